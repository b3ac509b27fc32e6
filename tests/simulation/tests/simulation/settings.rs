//! The values of `Setting`s, a changelog's own settings, and a declared store's cache.

use simulation::{
    Disk, Fleet, Instance, create_topic, for_each_seed, is_drained, pick, read, send, simulate, topic_exists,
    topic_setting, until, wall_ms,
};
use topo::{Topology, WindowStore, store, topology};
use topo_kafka::{Config, Guarantee};

use crate::shop::{any_config, stored};

topology! {
    const WINDOWS: Topology = {
        stream::<String, i64>("in")
            .group_by_key()
            .windowed_by(TimeWindows(Setting("window", "1h")).grace(Setting("grace", "1m")))
            .count(Materialized("counts").changelog_setting("segment.ms", "600000"));
    };

    const EXPIRING: Topology = {
        table::<String, i64>("in", Materialized("rows").changelog_setting("cleanup.policy", "compact,delete"));
    };

    const CACHED: Topology = {
        let sums = key_value_store::<String, i64>("sums", Materialized().caching(true));
        stream::<String, i64>("in").process(
            |record, context| {
                let sum = sums.scan_prefix(context, &record.key)?.next(context)?.map_or(0, |entry| entry.value);
                sums.put(context, &record.key, &(sum + record.value))
            },
            [sums],
        );
    };
}

const COUNTS: WindowStore<String, i64> = store!(WINDOWS, "counts");

fn refusal(topology: &Topology, config: Config) -> String {
    let instance = Instance::start(topology, (), config, Disk::empty());
    until("a refusal", || instance.result().is_some());
    instance.result().unwrap().unwrap_err().to_string()
}

/// Runs until the input is read, and gives the windows of `ann`.
fn windows(config: impl Fn() -> Config) -> Vec<(i64, i64)> {
    let mut fleet = Fleet::new(vec![Disk::empty()], |disk| Instance::start(&WINDOWS, (), config(), disk));
    fleet.settle(|| is_drained(&["in"]));
    let mut found = None;
    until("an answer", || {
        found = fleet.handles().iter().find_map(|handle| COUNTS.fetch(handle, "ann", ..).ok());
        found.is_some()
    });
    fleet.stop();
    found.unwrap()
}

#[test]
fn a_setting_shapes_the_store_and_its_changelog_and_cannot_be_forgotten() {
    simulate(0, || {
        create_topic("in", 1);
        let start = wall_ms() / 10_000 * 10_000 - 20_000;
        [0, 1, 10_000].into_iter().for_each(|offset| send("in", b"ann", Some(&[0; 8]), start + offset));
        let short = || simulation::config().setting("window", "10s");
        assert!(refusal(&WINDOWS, short().setting("windw", "1s")).contains("no setting called `windw`"));
        assert_eq!(windows(short), [(start, 2), (start + 10_000, 1)]);
        let created = ["retention.ms", "segment.ms"].map(|key| topic_setting("app-counts-changelog", key).unwrap());
        assert_eq!(created, ["86470000", "600000"]);

        assert!(refusal(&WINDOWS, simulation::config()).contains("counts:window-changed"));
        send("in", b"ann", Some(&[0; 8]), start + 2);
        assert_eq!(windows(|| short().setting("grace", "50s")), [(start, 3), (start + 10_000, 1)]);
    });
}

#[test]
fn a_changelog_that_would_expire_entries_is_created_only_once_that_is_accepted() {
    simulate(0, || {
        create_topic("in", 1);
        let accept = "app-rows-changelog:loses-records";
        let refused = refusal(&EXPIRING, simulation::config());
        assert!(refused.contains("`cleanup.policy=compact,delete`") && refused.contains(accept), "{refused}");
        assert!(!topic_exists("app-rows-changelog"));

        let _instance = Instance::start(&EXPIRING, (), simulation::config().accept(accept), Disk::empty());
        until("the changelog", || topic_exists("app-rows-changelog"));
        assert_eq!(topic_setting("app-rows-changelog", "cleanup.policy").unwrap(), "compact,delete");
    });
}

#[test]
fn a_declared_store_loses_no_cached_write() {
    for_each_seed(0..4, || {
        create_topic("in", pick(1..4) as i32);
        let config = || any_config(Guarantee::ExactlyOnce);
        let mut fleet = Fleet::new(Vec::new(), |disk| Instance::start(&CACHED, (), config(), disk));
        let one = || send("in", format!("k{}", pick(0..5)).as_bytes(), Some(&1_i64.to_be_bytes()), wall_ms());
        fleet.run_with_faults(30, |_| (0..10).for_each(|_| one()));
        fleet.settle(|| is_drained(&["in"]));
        assert_eq!(stored::<i64>(&fleet, "sums").iter().map(|(_, sum)| *sum as usize).sum::<usize>(), read("in").len());
    });
}
