//! Behind a repartition topic, a backlog gives the results of a batch computation, and live results come soon.

use std::collections::BTreeMap;
use std::time::Duration;

use simulation::{
    Disk, Fleet, Instance, chance, create_topic, for_each_seed, is_drained, now, pick, read, send, simulate, sleep,
    until, wall_ms,
};
use simulation::{Record, send_to, set_slow_fetches};
use topo::{Headers, topology};
use topo_kafka::{Guarantee, Handle, Status};

use crate::shop::any_config;

const MINUTE: i64 = 60_000;
const WINDOW: i64 = 10 * MINUTE;
const HOUR: i64 = 60 * MINUTE;

topology! {
    /// The value of a click or a sale is its id.
    const CLICKS: Topology = {
        let clicks = stream::<String, i64>("clicks");
        let sales = stream::<String, i64>("sales");
        clicks
            .group_by(|_, id| id % 5)
            .windowed_by(TimeWindows("10m"))
            .count()
            .suppress(Suppressed().until_window_closes())
            .to_stream(|window, _| format!("{} {}", window.key, window.start))
            .to("counted");
        clicks
            .left_join(sales, |id, _| *id, JoinWindows("5m"))
            .group_by(|_, id| id % 5)
            .windowed_by(TimeWindows("10m"))
            .emit_strategy(OnWindowClose)
            .count()
            .to_stream(|window, _| format!("{} {}", window.key, window.start))
            .to("joined");
        clicks
            .select_key(|_, id| (id % 5).to_string())
            .join(sales.select_key(|_, id| (id % 5).to_string()), |click, sale| click * sale, JoinWindows("5m"))
            .to("pairs");
    };
}

#[derive(Clone, Copy)]
struct Event {
    customer: u64,
    id: i64,
    time: i64,
}

fn create_topics(partitions: i32) {
    ["clicks", "sales", "counted", "joined", "pairs"].into_iter().for_each(|topic| create_topic(topic, partitions));
}

fn send_event(topic: &str, event: Event) -> Event {
    send(topic, event.customer.to_string().as_bytes(), Some(&event.id.to_be_bytes()), event.time);
    event
}

/// One for each group, all into one partition.
fn move_time_to(time: i64) {
    (0..5).for_each(|id| _ = send_event("clicks", Event { customer: 99, id, time }));
}

fn output(topic: &str) -> Vec<(String, i64)> {
    let number = |bytes: Vec<u8>| i64::from_be_bytes(bytes.try_into().unwrap());
    let records =
        read(topic).into_iter().map(|it| (String::from_utf8(it.key.unwrap()).unwrap(), number(it.value.unwrap())));
    sorted(records)
}

fn sorted(rows: impl IntoIterator<Item = (String, i64)>) -> Vec<(String, i64)> {
    let mut rows = Vec::from_iter(rows);
    rows.sort();
    rows
}

fn counts(events: impl Iterator<Item = Event>) -> Vec<(String, i64)> {
    let mut counts = BTreeMap::new();
    events.for_each(|Event { id, time, .. }| {
        *counts.entry(format!("{} {}", id % 5, time - time % WINDOW)).or_default() += 1
    });
    sorted(counts)
}

fn catch_up(guarantee: Guarantee) {
    create_topics(pick(2..5) as i32);
    let (mut clicks, mut sales, mut time) = (Vec::new(), Vec::new(), wall_ms() - 600 * MINUTE);
    let mut feed = |customers: u64| {
        time += pick(0..2 * MINUTE as u64) as i64;
        let event = Event { customer: pick(0..customers), id: (clicks.len() + sales.len()) as i64, time };
        if chance(0.7) { clicks.push(send_event("clicks", event)) } else { sales.push(send_event("sales", event)) }
    };
    (0..200).for_each(|_| feed(12));
    let mut fleet = Fleet::new(Vec::new(), |disk| Instance::start(&CLICKS, (), any_config(guarantee), disk));
    // The other partitions fall idle, with unmatched clicks. At least once, a fault may repeat records.
    if guarantee == Guarantee::ExactlyOnce {
        fleet.run_with_faults(40, |_| feed(2));
    }
    let end = time + 2 * WINDOW;
    [end, end + WINDOW - end % WINDOW - 1 + WINDOW].into_iter().for_each(move_time_to);

    let is_near = |click: &Event, sale: &Event| (click.time - sale.time).abs() <= 5 * MINUTE;
    let joined = counts(clicks.iter().flat_map(|click| {
        let partners = sales.iter().filter(|sale| sale.customer == click.customer && is_near(click, sale));
        let times: Vec<i64> = partners.map(|sale| sale.time.max(click.time)).collect();
        let times = if times.is_empty() { vec![click.time] } else { times };
        times.into_iter().map(|time| Event { time, ..*click })
    }));
    let pairs = sorted(clicks.iter().flat_map(|click| {
        let partners = sales.iter().filter(|sale| sale.id % 5 == click.id % 5 && is_near(click, sale));
        partners.map(|sale| ((click.id % 5).to_string(), click.id * sale.id))
    }));
    let real = |topic: &str| {
        let is_real = |(key, _): &(String, i64)| key[2..].parse::<i64>().unwrap() < end - WINDOW;
        Vec::from_iter(output(topic).into_iter().filter(is_real))
    };
    fleet.settle(|| is_drained(&["clicks", "sales"]));
    sleep(Duration::from_secs(10));
    assert_eq!((real("counted"), real("joined"), output("pairs")), (counts(clicks.iter().copied()), joined, pairs));
}

#[test]
fn a_backlog_gives_the_results_of_a_batch_whatever_strikes() {
    for_each_seed(0..6, || catch_up(Guarantee::ExactlyOnce));
}

#[test]
fn a_backlog_gives_the_results_of_a_batch_without_transactions() {
    for_each_seed(0..2, || catch_up(Guarantee::AtLeastOnce));
}

#[test]
fn a_live_result_takes_at_most_a_commit_interval_and_a_second_beside_idle_partitions() {
    simulate(0, || {
        create_topics(4);
        let instance = Instance::start(&CLICKS, (), simulation::config(), Disk::empty());
        move_time_to(wall_ms() - WINDOW);
        until("the service to be idle", || instance.is_running() && is_drained(&["clicks", "sales"]));
        let sent = now();
        move_time_to(wall_ms());
        until("the final counts", || output("counted").len() == 5);
        assert!(now() - sent <= Duration::from_millis(100 + 1000), "{:?}", now() - sent);
    });
}

topology! {
    const CHAINED: Topology = {
        let first = stream::<String, i64>("clicks").select_key(|_, id| (id % 3).to_string()).repartition();
        let second = first.select_key(|_, id| (id % 2).to_string()).repartition();
        let third = second.select_key(|_, id| (id % 5).to_string()).repartition();
        third.to("joined");
        let windows = third.group_by_key().windowed_by(TimeWindows("10m")).emit_strategy(OnWindowClose);
        windows.count().to_stream(|window, _| window.key.clone()).to("counted");
    };
}

/// How much later than the records that close them the windows behind three repartitions arrive.
fn delay_of_windows(config: fn() -> topo_kafka::Config) -> Duration {
    create_topics(4);
    let instances = [(); 2].map(|()| Instance::start(&CHAINED, (), config(), Disk::empty()));
    move_time_to(wall_ms() - WINDOW);
    until("the service to be idle", || instances.iter().all(Instance::is_running) && is_drained(&["clicks"]));
    sleep(Duration::from_millis(pick(5_000..35_000)));
    move_time_to(wall_ms());
    let deadline = now() + Duration::from_secs(120);
    let [records, windows] = [("joined", 10), ("counted", 5)].map(|(topic, count)| {
        while read(topic).len() < count && now() < deadline {
            sleep(Duration::from_millis(10));
        }
        now()
    });
    assert_eq!(output("counted").len(), 5);
    windows - records
}

#[test]
fn a_chain_of_repartitions_also_takes_at_most_a_commit_interval_and_a_second() {
    for_each_seed(0..4, || {
        let delay = delay_of_windows(simulation::config);
        assert!(delay <= Duration::from_millis(100 + 1000), "{delay:?}");
    });
    for_each_seed(0..2, || {
        let delay = delay_of_windows(|| simulation::config().guarantee(Guarantee::AtLeastOnce));
        assert!(delay <= Duration::from_secs(30 + 1), "{delay:?}");
    });
}

#[test]
fn the_status_names_the_partition_that_time_waits_for() {
    simulate(0, || {
        create_topics(2);
        let instances = [(); 2].map(|()| Instance::start(&CLICKS, (), simulation::config(), Disk::empty()));
        until("both to run", || instances.iter().all(Instance::is_running));
        sleep(Duration::from_secs(5));
        let [paused, running] = instances.each_ref().map(|instance| instance.handle().unwrap());
        paused.pause();
        sleep(Duration::from_secs(1));
        let before = simulation::committed_offsets();
        for (time, id) in [wall_ms() - WINDOW, wall_ms()].into_iter().flat_map(|time| (0..20).map(move |id| (time, id)))
        {
            send_event("clicks", Event { customer: id as u64, id, time });
        }
        sleep(Duration::from_secs(5));
        let is_unread = |partition| simulation::committed_offsets()[&partition] == before[&partition];
        let waits = running.time_waits();
        assert!(!waits.is_empty() && output("counted").is_empty());
        assert!(waits.iter().all(|wait| wait.topic == "clicks" && is_unread((wait.topic.clone(), wait.partition))));

        paused.resume();
        until("the final counts", || output("counted").iter().map(|(_, count)| count).sum::<i64>() == 20);
    });
}

/// That bounds the open windows, and with them the memory, however long the backlog is.
#[test]
fn a_task_with_a_week_to_catch_up_waits_for_one_that_stands_still() {
    topology! {
        const HOURLY: Topology = {
            // Few records cross, which keeps the test quick.
            let sampled = stream::<String, i64>("clicks").filter(|_, id| id % 100 == 0);
            let hours = sampled.group_by(|_, _| "all".to_owned()).windowed_by(TimeWindows("1h"));
            hours.emit_strategy(OnWindowClose).count().to_stream(|hour, _| hour.start.to_string()).to("counted");
        };
    }
    const RECORDS: i64 = 168 * 200;
    simulate(0, || {
        create_topics(2);
        let config = || simulation::config().stall_timeout(Duration::from_secs(10));
        // Each gets one task.
        let instances = [(); 4].map(|()| Instance::start(&HOURLY, (), config(), Disk::empty()));
        sleep(Duration::from_secs(15));
        let handles = instances.each_ref().map(|instance| instance.handle().unwrap());
        handles.iter().for_each(Handle::pause);
        set_slow_fetches(true);
        let start = (wall_ms() / HOUR - 169) * HOUR;
        for (partition, id) in (0..2).flat_map(|partition| (0..=RECORDS).map(move |id| (partition, id))) {
            let (value, timestamp) = (Some(id.to_be_bytes().into()), start + id * HOUR / 200);
            send_to("clicks", Record { partition, key: Some(vec![]), value, timestamp, headers: Headers::new() });
        }
        let read_so_far = || (0..2).map(|it| simulation::committed_offsets()[&("clicks".to_owned(), it)]).sum::<i64>();
        let reading = handles.iter().find(|handle| {
            handle.resume();
            sleep(Duration::from_secs(10));
            read_so_far() > 0
        });
        let lead = read_so_far();
        sleep(Duration::from_secs(15));
        assert!(lead < RECORDS / 10 && read_so_far() == lead, "{lead}, and then {}", read_so_far());
        assert_eq!(reading.unwrap().status(), Status::Running, "waiting is no stall");

        set_slow_fetches(false);
        handles.iter().for_each(Handle::resume);
        until("every hour", || read("counted").len() == 168);
        assert!(output("counted").iter().all(|(_, count)| *count == 4));
    });
}
