//! A backfill counts each record once, whatever strikes, and refuses where it cannot.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use simulation::{
    Disk, Fleet, Instance, chance, committed_offsets, create_topic, delete_records, delete_topic, for_each_seed,
    is_drained, pick, read, send, set_slow_fetches, set_topic_setting, simulate, sleep, topic_exists, until, wall_ms,
};
use topo::{Driver, OnError, Topology, WindowStore, topology};
use topo_kafka::{Config, Guarantee, Service, Status};

use crate::shop::{self, expected, stored};

topology! {
    const BEFORE: Topology = {
        stream::<String, i64>("orders").group_by(|_, id| (id % 5).to_string(), Grouped("shelves")).count(Materialized("old"));
        table::<String, i64>("limits", Materialized("limits"));
    };

    const EVERY_SHAPE: Topology = {
        let orders = stream::<String, i64>("orders");
        let shelves = orders.group_by(|_, id| (id % 5).to_string(), Grouped("shelves"));
        shelves.reduce(|sum, id| sum + id, Materialized("sums").backfill()).to_stream().to("totals");
        let by_customer = orders.group_by_key();
        by_customer.reduce(|hash, id| (hash * 31 + id) % 10_007, Materialized("hashes").backfill());
        by_customer
            .windowed_by(TimeWindows("1s"))
            .count(Materialized("seconds").backfill())
            .suppress(Suppressed("final").until_window_closes())
            .to_stream(|window, _| format!("{}@{}", window.key, window.start))
            .to("finals");
        table::<String, i64>("limits", Materialized("limits"))
            .group_by(|_, limit| ((limit % 3).to_string(), limit), Grouped("classes"))
            .reduce(|sum, limit| sum + limit, |sum, limit| sum - limit, Materialized("classes").backfill());
    };

    const SUMS: Topology = {
        stream::<String, i64>("orders")
            .group_by(|_, id| (id % 5).to_string(), Grouped("shelves"))
            .reduce(|sum, id| sum + id, Materialized("sums").backfill());
    };

    const SETTLED_SUMS: Topology = {
        stream::<String, i64>("orders")
            .group_by(|_, id| (id % 5).to_string(), Grouped("shelves"))
            .reduce(|sum, id| sum + id, Materialized("sums"));
    };

    const COPY: Topology = {
        stream::<String, i64>("orders").to("totals");
    };

    const FAILING_ONCE: Topology<AtomicU32> = |calls| {
        stream::<String, i64>("orders")
            .filter(|_, _| calls.fetch_add(1, Relaxed) != 5 || panic!("a dependency is down"))
            .group_by(|_, id| (id % 5).to_string(), Grouped("shelves"))
            .reduce(|sum, id| sum + id, Materialized("sums").backfill());
    };

    const BOTH: Topology = {
        stream::<String, i64>("orders").to("totals");
        stream::<String, i64>("limits").to("totals");
    };

    const MERGED: Topology = {
        stream::<String, i64>("orders")
            .merge(stream::<String, i64>("limits"))
            .group_by_key()
            .windowed_by(TimeWindows("1s"))
            .emit_strategy(OnWindowClose)
            .count(Materialized("merged").backfill())
            .to_stream(|window, _| window.key.clone())
            .to("finals");
    };

    const WINDOWS: Topology = {
        stream::<String, i64>("orders")
            .group_by(|_, _| "all".to_owned(), Grouped("all"))
            .windowed_by(TimeWindows("1s"))
            .count(Materialized("windows").retention("1h").backfill());
    };
}

/// Creates the topics, and a driver that has `topology` from the first record on.
fn prepare(topology: &Topology, partitions: u32) -> Driver<'static> {
    ["orders", "limits", "totals", "finals"].into_iter().for_each(|topic| create_topic(topic, partitions as i32));
    Driver::builder(topology, &()).partitions(partitions).start().unwrap()
}

fn feed(driver: &mut Driver<'_>, topic: &str, records: u64) {
    for _ in 0..records {
        sleep(Duration::from_millis(pick(1..40)));
        let (key, value) =
            (format!("k{}", pick(0..20)), (topic == "orders" || chance(0.8)).then(|| pick(1..999) as i64));
        send(topic, key.as_bytes(), value.map(i64::to_be_bytes).as_ref().map(|it| &it[..]), wall_ms());
        driver.send_at(topic, key, value, wall_ms()).unwrap();
    }
}

/// Runs a version without faults, until it has read all of `inputs`.
fn run<'a>(topology: &'a Topology, inputs: &[&str], config: impl Fn() -> Config + 'a) -> Fleet<'a> {
    let mut fleet = Fleet::new(Vec::new(), move |disk| Instance::start(topology, (), config(), disk));
    fleet.settle(|| is_drained(inputs));
    fleet
}

#[track_caller]
fn assert_refused(topology: &Topology, reason: &str) {
    let instance = Instance::start(topology, (), simulation::config(), Disk::empty());
    until("a refusal", || instance.result().is_some());
    let text = instance.result().unwrap().unwrap_err().to_string();
    assert!(text.contains(reason), "{text}");
}

#[test]
fn each_store_ends_as_if_it_had_been_there_from_the_first_record() {
    for_each_seed(0..8, || {
        let mut always = prepare(&EVERY_SHAPE, pick(1..5) as u32);
        feed(&mut always, "orders", 300);
        feed(&mut always, "limits", 40);
        let disks = run(&BEFORE, shop::INPUTS, simulation::config).stop();
        always.read::<String, i64>("finals").unwrap();

        // Under `AtLeastOnce` only the backfill is exact, so no record follows it.
        let (guarantee, later) = if chance(0.7) { (Guarantee::ExactlyOnce, 2) } else { (Guarantee::AtLeastOnce, 0) };
        feed(&mut always, "orders", later * 5);
        let mut fleet = Fleet::new(disks, |disk| Instance::start(&EVERY_SHAPE, (), shop::any_config(guarantee), disk));
        set_slow_fetches(chance(0.7));
        fleet.make_network_flaky();
        for _ in 0..pick(1..9) {
            sleep(Duration::from_millis(pick(0..6000)));
            fleet.strike();
        }
        fleet.run_with_faults(20, |step| feed(&mut always, shop::INPUTS[step % 2], later));
        set_slow_fetches(false);
        fleet.settle(|| is_drained(shop::INPUTS));

        // A class whose rows have all gone is 0 live, and absent after a backfill.
        let nonzero = |all: Vec<(String, i64)>| Vec::from_iter(all.into_iter().filter(|(_, sum)| *sum != 0));
        for store in ["sums", "hashes", "classes"] {
            assert_eq!(nonzero(stored(&fleet, store)), nonzero(expected(&always, store)), "{store}");
        }
        let finals = read("finals").into_iter().map(|it| (it.key.unwrap(), it.value.unwrap()));
        let mut finals = [finals.collect(), always.read::<Vec<u8>, Vec<u8>>("finals").unwrap()];
        finals.iter_mut().for_each(|records| records.sort());
        assert_eq!(finals[0], finals[1]);
        assert_eq!(read("totals").is_empty(), later == 0);
    });
}

#[test]
fn it_shows_its_progress_goes_on_after_a_kill_and_must_stay_until_it_is_done() {
    simulate(0, || {
        let mut always = prepare(&SUMS, 2);
        feed(&mut always, "orders", 3000);
        run(&COPY, &["orders"], simulation::config).stop();
        let plan = Service::plan_in(simulation::environment(), &SUMS, (), simulation::config()).unwrap().to_string();
        assert!(plan.contains("backfill  the store `sums`, from 3000 records of `orders`"), "{plan}");
        let offsets = committed_offsets();
        set_slow_fetches(true);
        let progress = |instance: &Instance| instance.handle()?.backfill();
        let first = Instance::start(&SUMS, (), simulation::config(), Disk::empty());
        until("a time left", || progress(&first).is_some_and(|it| it.time_left.is_some()));
        let reached = progress(&first).unwrap();
        assert_eq!(
            (first.handle().unwrap().status(), reached.store, reached.total),
            (Status::Backfilling, "sums", 3000)
        );
        first.kill();

        assert_refused(&SETTLED_SUMS, "keep its `.backfill()`");
        let second = Instance::start(&SUMS, (), simulation::config(), Disk::empty());
        until("its progress", || progress(&second).is_some());
        assert!((reached.replayed..3000).contains(&progress(&second).unwrap().replayed));
        assert_eq!(committed_offsets(), offsets);
        set_slow_fetches(false);
        until("the end of the backfill", || second.is_running());
        second.stop().0.unwrap();
        assert_eq!(
            stored::<i64>(&run(&SETTLED_SUMS, &["orders"], simulation::config), "sums"),
            expected(&always, "sums")
        );
    });
}

#[test]
fn an_input_that_lacks_records_is_refused_unless_that_is_accepted() {
    simulate(0, || {
        let mut always = prepare(&SUMS, 1);
        feed(&mut Driver::new(&SUMS, &()).unwrap(), "orders", 10);
        feed(&mut always, "orders", 10);
        run(&COPY, &["orders"], simulation::config).stop();
        set_topic_setting("orders", "cleanup.policy", "compact");
        assert_refused(&SUMS, "`orders` is compacted");
        set_topic_setting("orders", "cleanup.policy", "delete");
        delete_records("orders", 10);
        assert_refused(&SUMS, &format!("on (timestamp {})", read("orders")[0].timestamp));
        assert!(!topic_exists("app-sums-backfill"));

        let fleet = run(&SUMS, &["orders"], || simulation::config().accept("sums:input-cut"));
        assert_eq!(stored::<i64>(&fleet, "sums"), expected(&always, "sums"));
        fleet.stop();
        // Once it is done, it needs its input no more.
        delete_records("orders", 20);
        assert_eq!(stored::<i64>(&run(&SUMS, &["orders"], simulation::config), "sums"), expected(&always, "sums"));
    });
}

#[test]
fn after_a_rollback_it_is_refused_until_it_is_made_anew() {
    simulate(0, || {
        let mut always = prepare(&SUMS, 2);
        let config = || simulation::config().accept("app-sums-changelog:changelog-abandoned");
        for version in [&BEFORE, &SUMS, &BEFORE] {
            feed(&mut always, "orders", 20);
            run(version, &["orders"], config).stop();
        }
        assert_refused(&SUMS, "as after a rollback");
        delete_topic("app-sums-changelog");
        assert_refused(&SUMS, "`app-sums-changelog` has been deleted");
        delete_topic("app-sums-backfill");
        let fleet = run(&SUMS, &["orders"], simulation::config);
        assert_eq!(stored::<i64>(&fleet, "sums"), expected(&always, "sums"));
        fleet.stop();
        delete_topic("app-sums-backfill");
        assert_refused(&SUMS, "has records of its own");
    });
}

#[test]
fn partitions_are_merged_by_time_and_windows_wait_for_one_that_was_read_less_far() {
    simulate(0, || {
        prepare(&WINDOWS, 2);
        let hour = wall_ms() / 1000 * 1000 - 10_000;
        let send_all = |partition, seconds: std::ops::Range<i64>| {
            for timestamp in seconds.map(|second| hour + second * 1000) {
                let (key, value) = (Some(b"k".into()), Some(1_i64.to_be_bytes().into()));
                simulation::send_to(
                    "orders",
                    simulation::Record { partition, key, value, timestamp, headers: <_>::default() },
                );
            }
        };
        send_all(0, 0..6);
        send_all(1, 0..3);
        run(&COPY, &["orders"], simulation::config).stop();
        send_all(1, 3..6);
        let instance = Instance::start(&WINDOWS, (), simulation::config(), Disk::empty());
        until("the unread records", || instance.is_running() && is_drained(&["orders"]));
        let windows = WindowStore::<String, i64>::named("windows").fetch_all(&instance.handle().unwrap(), ..).unwrap();
        assert_eq!(Vec::from_iter(windows.iter().map(|window| window.2)), [2; 6]);
    });
}

#[test]
fn without_a_repartition_windows_wait_too_for_a_topic_that_was_read_less_far() {
    for_each_seed(0..3, || {
        prepare(&MERGED, 1);
        let start = wall_ms() / 1000 * 1000 - 20_000;
        let send_all = |topic, seconds: std::ops::Range<i64>| {
            seconds.for_each(|second| send(topic, b"k", Some(&1_i64.to_be_bytes()), start + second * 1000));
        };
        send_all("orders", 0..9);
        send_all("limits", 0..3);
        run(&BOTH, shop::INPUTS, simulation::config).stop();
        send_all("limits", 3..10);
        run(&MERGED, shop::INPUTS, simulation::config).stop();
        let counts = read("finals").into_iter().map(|it| i64::from_be_bytes(it.value.unwrap().try_into().unwrap()));
        assert_eq!(Vec::from_iter(counts), [2; 6], "the windows from the third second on");
    });
}

#[test]
fn a_retry_waits_for_the_handlers_pause_and_counts_nothing_twice() {
    simulate(0, || {
        let mut always = prepare(&SUMS, 2);
        feed(&mut always, "orders", 20);
        run(&COPY, &["orders"], simulation::config).stop();
        let (started, pause) = (simulation::now(), Duration::from_secs(30));
        let config = || simulation::config().on_error(move |_| OnError::Retry(pause));
        let mut fleet =
            Fleet::new(Vec::new(), |disk| Instance::start(&FAILING_ONCE, AtomicU32::new(0), config(), disk));
        fleet.settle(|| true);
        assert!(simulation::now() - started > pause);
        assert_eq!(stored::<i64>(&fleet, "sums"), expected(&always, "sums"));
    });
}
