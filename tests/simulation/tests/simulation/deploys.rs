//! One version after another: refusals, enforced restarts, rollbacks and drains, whatever strikes meanwhile.

use std::time::Duration;

use simulation::{
    Disk, Fleet, Instance, chance, create_topic, for_each_seed, is_drained, pick, read, send, simulate, sleep,
    topic_exists, until, wall_ms,
};
use topo::{Topology, topology};
use topo_kafka::{Guarantee, Status};

use crate::shop::{any_config, stored};

topology! {
    pub const SUMS: Topology = {
        stream::<String, i64>("in").group_by_key().reduce(|sum, n| sum + n, Materialized("sums"));
    };
    const FILTERED: Topology = {
        stream::<String, i64>("in").filter(|_, n| *n > 0).group_by_key().reduce(|sum, n| sum + n, Materialized("sums"));
    };
    pub const FLOATS: Topology = {
        stream::<String, i64>("in").map_values(|n| n as f64).group_by_key().reduce(|sum, n| sum + n, Materialized("sums"));
    };
    pub const MIGRATED: Topology = {
        let floats = stream::<String, i64>("in").map_values(|n| n as f64).group_by_key();
        floats.reduce(|sum, n| sum + n, Materialized("floats").formerly("sums").migrate(|old: i64| old as f64));
    };
    const MIGRATED_BACK: Topology = {
        let numbers = stream::<String, i64>("in").group_by_key();
        numbers.reduce(|sum, n| sum + n, Materialized("sums").formerly("floats").migrate(|old: f64| old as i64));
    };

    pub const REGROUPED: Topology = {
        let by_size = stream::<String, i64>("in").group_by(|_, n| (n % 3).to_string(), Grouped("first"));
        let counts = by_size.count(Materialized("counts")).group_by(|_, count| ("all".to_owned(), count), Grouped("second"));
        counts.reduce(|sum, n| sum + n, |sum, n| sum - n, Materialized("sums"));
    };
    pub const REGROUPED_ANEW: Topology = {
        let by_size = stream::<String, i64>("in").group_by(|_, n| (n % 3).to_string(), Grouped("one"));
        let counts = by_size.count(Materialized("counts")).group_by(|_, count| ("all".to_owned(), count), Grouped("two"));
        counts.reduce(|sum, n| sum + n, |sum, n| sum - n, Materialized("sums"));
    };
}

/// Sends this many ones.
pub fn feed(count: u64) {
    (0..count).for_each(|_| send("in", format!("k{}", pick(0..40)).as_bytes(), Some(&1_i64.to_be_bytes()), wall_ms()));
}

fn fleet(topology: &'static Topology, disks: Vec<Disk>) -> Fleet<'static> {
    Fleet::new(disks, |disk| Instance::start(topology, (), any_config(Guarantee::ExactlyOnce), disk))
}

fn assert_nothing_is_lost(mut fleet: Fleet<'_>, store: &'static str) {
    fleet.settle(|| is_drained(&["in"]));
    let total = match store {
        "floats" => stored::<f64>(&fleet, store).iter().map(|(_, sum)| *sum as usize).sum::<usize>(),
        _ => stored::<i64>(&fleet, store).iter().map(|(_, sum)| *sum as usize).sum(),
    };
    assert_eq!(total, read("in").len());
}

/// Runs a version on all the input so far, and stops it.
pub fn run(topology: &'static Topology) -> Vec<Disk> {
    let mut fleet = fleet(topology, Vec::new());
    fleet.settle(|| is_drained(&["in"]));
    fleet.stop()
}

fn status(instance: &Instance) -> Option<Status> {
    instance.handle().map(|handle| handle.status())
}

#[test]
fn another_codec_is_refused_after_a_kill_at_any_point() {
    for_each_seed(0..6, || {
        create_topic("in", 2);
        feed(50);
        let old = fleet(&SUMS, Vec::new());
        until("a first entry", || topic_exists("app-sums-changelog") && !read("app-sums-changelog").is_empty());
        sleep(Duration::from_millis(pick(0..300)));
        let disks = old.kill();
        let new = Instance::start(&FLOATS, (), simulation::config(), Disk::empty());
        until("a refusal", || new.result().is_some());
        assert!(new.result().unwrap().unwrap_err().to_string().ends_with(r#"`config.accept("sums:type-changed")`"#));
        assert_nothing_is_lost(fleet(&SUMS, disks), "sums");
    });
}

#[test]
fn a_rolling_change_runs_beside_the_old_version() {
    simulate(0, || {
        create_topic("in", 4);
        let [old, new] = [&SUMS, &FILTERED].map(|it| Instance::start(it, (), simulation::config(), Disk::empty()));
        until("both to run", || old.is_running() && new.is_running());
    });
}

#[test]
fn a_canary_with_formerly_waits_and_leaves_no_trace() {
    for_each_seed(0..4, || {
        create_topic("in", 4);
        feed(100);
        let mut old = fleet(&SUMS, Vec::new());
        old.settle(|| is_drained(&["in"]));
        let canary = Instance::start(&MIGRATED, (), any_config(Guarantee::ExactlyOnce), Disk::empty());
        until("the canary to wait", || status(&canary) == Some(Status::Waiting));
        assert!(canary.handle().unwrap().waits_for().unwrap().contains("restart[store-taken-over]"));
        feed(100);
        sleep(Duration::from_secs(10));
        assert_eq!(status(&canary), Some(Status::Waiting));
        let _ = if chance(0.5) { canary.kill() } else { canary.stop().1 };
        assert!(!topic_exists("app-floats-changelog"));
        assert_nothing_is_lost(old, "sums");
    });
}

/// The old instances come and go, are paused and are cut off, so the new version may get its turn at any time.
#[test]
fn an_old_version_never_counts_on_a_store_that_was_taken_over() {
    for_each_seed(0..10, || {
        create_topic("in", pick(1..5) as i32);
        feed(100);
        let mut disks = run(&SUMS);
        let start_old = |disk| Instance::start(&SUMS, (), any_config(Guarantee::ExactlyOnce), disk);
        let mut old = vec![start_old(disks.pop().unwrap())];
        let mut new = fleet(&MIGRATED, Vec::new());
        new.run_with_faults(40, |_| {
            feed(3);
            let outage = Duration::from_millis(pick(100..12_000));
            match pick(0..20) {
                0 => old.push(start_old(Disk::empty())),
                1 if let Some(instance) = old.pop() => old.push(start_old(instance.kill())),
                2 => old.iter().for_each(|instance| instance.pause(outage)),
                3 => old.iter().for_each(|instance| instance.cut_off(outage)),
                _ => {}
            }
        });
        for error in old.into_iter().filter_map(|instance| instance.stop().0.err()).map(|error| error.to_string()) {
            assert!(error.contains("sums:retired-name-reused") || !error.contains("help:"), "{error}");
        }
        assert_nothing_is_lost(new, "floats");
    });
}

/// Each version is killed at any point, also before or in the middle of its copy.
#[test]
fn a_migration_goes_back_and_forth_without_loss() {
    for_each_seed(0..12, || {
        create_topic("in", pick(1..5) as i32);
        feed(200);
        let (mut disks, last) = (run(&SUMS), pick(1..5) as usize);
        let versions = [(&MIGRATED, "floats"), (&MIGRATED_BACK, "sums")];
        simulation::set_slow_fetches(chance(0.6));
        for (topology, _) in versions.into_iter().cycle().take(last) {
            let mut current = fleet(topology, disks);
            until("a first start", || current.handles().iter().any(|handle| handle.status() != Status::Waiting));
            current.run_with_faults(pick(1..25) as usize, |_| feed(3));
            disks = current.kill();
        }
        simulation::set_slow_fetches(false);
        let (topology, store) = versions[last % 2];
        let mut current = fleet(topology, disks);
        current.settle(|| is_drained(&["in"]));
        current.stop();
        // The changelog alone must have it all.
        assert_nothing_is_lost(fleet(topology, Vec::new()), store);
    });
}

#[test]
fn the_old_version_starts_as_it_is_while_nothing_was_copied() {
    topology! {
        const FAILING: Topology = {
            let numbers = stream::<String, i64>("in").group_by_key();
            numbers.reduce(|sum, n| sum + n, Materialized("new").formerly("sums").migrate(|_: i64| Err::<i64, _>("no")));
        };
    }
    simulate(0, || {
        create_topic("in", 2);
        feed(100);
        let disks = run(&SUMS);
        let failing = Instance::start(&FAILING, (), simulation::config(), Disk::empty());
        until("the copy to fail", || failing.result().is_some_and(|result| result.is_err()));
        feed(10);
        assert_nothing_is_lost(fleet(&SUMS, disks), "sums");
    });
}

#[test]
fn a_drain_ends_while_producers_run() {
    for_each_seed(0..8, || {
        create_topic("in", pick(1..5) as i32);
        let mut old = fleet(&REGROUPED, Vec::new());
        old.run_with_faults(20, |_| feed(5));
        // An instance that replaces a killed one is told too.
        let is_drained = |fleet: &mut Fleet<'_>| {
            feed(2);
            fleet.look_after();
            fleet.handles().iter().for_each(|handle| drop(handle.drain()));
            fleet.instances.iter().all(|instance| status(instance) == Some(Status::Drained))
        };
        for _ in 0..pick(0..4) {
            is_drained(&mut old);
            sleep(Duration::from_millis(pick(0..1500)));
            old.strike();
        }
        until("the drain", || is_drained(&mut old));
        let disks = old.kill();
        assert_nothing_is_lost(fleet(&REGROUPED_ANEW, disks), "sums");
    });
}

#[test]
fn a_drain_waits_for_every_instance_and_resume_ends_it() {
    simulate(0, || {
        create_topic("in", 4);
        let config = || simulation::config().guarantee(Guarantee::AtLeastOnce);
        let instances = [(); 2].map(|()| Instance::start(&REGROUPED, (), config(), Disk::empty()));
        until("both to run", || instances.iter().all(Instance::is_running));
        sleep(Duration::from_secs(5));
        let [first, second] = instances.each_ref().map(|instance| instance.handle().unwrap());
        feed(50);
        let error = first.drain().wait(Duration::from_secs(10)).unwrap_err().to_string();
        assert!(error.contains("call `drain` on every instance") && first.status() == Status::Draining, "{error}");
        second.drain().wait(Duration::from_secs(10)).unwrap();
        first.drain().wait(Duration::from_secs(10)).unwrap();

        feed(50);
        sleep(Duration::from_secs(5));
        assert!(!is_drained(&["in"]) && second.status() == Status::Drained);
        first.resume();
        until("the other to notice", || second.status() == Status::Draining);
        second.resume();
        until("the rest to be read", || is_drained(&["in"]));
    });
}
