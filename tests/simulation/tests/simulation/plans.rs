//! A plan says what a start then does, and changes nothing.

use std::time::Duration;

use simulation::{
    Disk, Instance, create_topic, delete_topic, environment, everything, is_drained, send, send_to, simulate, sleep,
    until, wall_ms,
};
use topo::{Headers, Json, Topology, topology};
use topo_kafka::{Config, Filling, Plan, Service};

use crate::deploys::{FLOATS, MIGRATED, REGROUPED, REGROUPED_ANEW, SUMS, feed, run};

topology! {
    const RENAMED: Topology = { stream::<String, i64>("in").group_by_key().reduce(|sum, n| sum + n, Materialized("other")); };
    const WITH_SINK: Topology = { stream::<String, i64>("in").to("missing"); };
    const WITH_SOURCE: Topology = { stream::<String, i64>("missing").foreach(|_, _| ()); };
    const FAILING: Topology = {
        let numbers = stream::<String, i64>("in").group_by_key();
        numbers.reduce(|sum, n| sum + n, Materialized("new").formerly("sums").migrate(|_: i64| Err::<i64, _>("no")));
    };
    const COPIED: Topology = {
        stream::<String, i64>("in").group_by_key().reduce(|sum, n| sum + n, Materialized("new").formerly("sums"));
    };
    const CONVERTED_LATE: Topology = {
        let numbers = stream::<String, i64>("in").group_by_key();
        numbers.reduce(|sum, n| sum + n, Materialized("new").formerly("sums").migrate(|sum: i64| sum * 2));
    };
    const NUMBER_KEYS: Topology = { stream::<i32, i64>("in").group_by_key().reduce(|sum, n| sum + n, Materialized("sums")); };
    const MERGED: Topology = { stream::<String, i64>("in").merge(stream::<String, i64>("wide")).group_by_key().count(Materialized("n")); };
    const JOINED: Topology = {
        let rows = table::<Json<Vec<i64>>, i64>("wide", Materialized("rows"));
        stream::<String, i64>("in").select_key(|_, n| Json(vec![*n, *n])).join(rows, |a, b| a + b).foreach(|_, _| ());
    };
}

fn plan(topology: &Topology, config: Config) -> Plan {
    let before = everything();
    let plan = Service::plan_in(environment(), topology, (), config).unwrap();
    assert!(before == everything(), "the plan has changed the cluster");
    plan
}

#[test]
fn each_refusal_is_predicted() {
    fn migrate() {
        run(&MIGRATED);
    }
    let cases: [(fn(), &Topology, &str); 15] = [
        (|| (), &FLOATS, "sums:type-changed"),
        (migrate, &SUMS, "sums:retired-name-reused"),
        (|| (), &RENAMED, "a store's name may have shifted"),
        (|| (), &WITH_SINK, "`missing`"),
        (|| (), &WITH_SOURCE, "`missing`"),
        (|| (), &MERGED, "n:partitioned-differently"),
        (|| (), &FAILING, "`migrate` failed: no"),
        (|| drop(run(&COPIED)), &CONVERTED_LATE, "without `migrate`"),
        (|| delete_topic("app-topo-deployed"), &NUMBER_KEYS, "sums:entries-unreadable"),
        (|| delete_topic("app-sums-changelog"), &SUMS, "sums:state-lost"),
        (|| send("app-topo-deployed", b"deployed-9-a", Some(b"topo-deployed 2\n"), 0), &SUMS, "record-unreadable"),
        (simulation::delete_offsets, &SUMS, "in:offsets-lost"),
        (|| create_topic("app-new-changelog", 7), &COPIED, "has 7 partitions"),
        (|| (delete_topic("in"), create_topic("in", 2)).0, &SUMS, "in:input-replaced"),
        (
            || (create_topic("app-gone-repartition", 1), send("app-gone-repartition", b"k", Some(b"v"), 0)).0,
            &SUMS,
            "1 unread record",
        ),
    ];
    for (prepare, topology, expected) in cases {
        simulate(0, move || {
            create_topic("in", 2);
            create_topic("wide", 4);
            feed(20);
            run(&SUMS);
            prepare();
            let config = || {
                simulation::config().abandon_changelog(if expected.starts_with("n:") {
                    "app-sums-changelog"
                } else {
                    ""
                })
            };
            let plan = plan(topology, config());
            assert!(!plan.would_start() && plan.refusals[0].to_string().contains(expected), "{expected}: {plan}");
            let instance = Instance::start(topology, (), config(), Disk::empty());
            until("a refusal", || instance.result().is_some());
            let error = instance.result().unwrap().unwrap_err().to_string();
            assert!(error.contains(expected), "{expected}: {error}");
        });
    }
}

#[test]
fn it_lists_the_work_while_the_old_version_runs() {
    simulate(0, || {
        create_topic("in", 2);
        (0..30).for_each(|key| send("in", format!("k{key}").as_bytes(), Some(&1_i64.to_be_bytes()), wall_ms()));
        let first = plan(&SUMS, simulation::config());
        assert_eq!(first.topics_to_create, [("app-sums-changelog".to_owned(), 2), ("app-topo-deployed".to_owned(), 1)]);

        let old = Instance::start(&SUMS, (), simulation::config(), Disk::empty());
        until("the old version to catch up", || old.is_running() && is_drained(&["in"]));
        old.handle().unwrap().pause();
        sleep(Duration::from_secs(1));
        feed(5);
        create_topic("app-gone-changelog", 1);
        let plan = plan(&MIGRATED, simulation::config());
        assert!(plan.would_start() && plan.waits_for.is_some() && plan.stores[0].filling == Filling::Copy);
        let text = plan.to_string();
        assert_eq!(
            Vec::from_iter(text.lines().filter(|line| !line.starts_with("wait"))),
            [
                "create    `app-floats-formerly`, with 2 partitions",
                "create    `app-floats-changelog`, with 2 partitions",
                "copy      the store `floats`, from 30 records of `app-sums-changelog`",
                "unread    5 records of `in`",
                "orphaned  `app-gone-changelog`",
                "unchecked the instances' state folders, and transactions",
                "verdict: it would start once the running version has stopped",
            ]
        );
    });
}

#[test]
fn a_version_that_needs_a_drain_is_refused_only_once_the_old_one_has_left_records() {
    simulate(0, || {
        create_topic("in", 2);
        let old = Instance::start(&REGROUPED, (), simulation::config(), Disk::empty());
        until("the old version to run", || old.is_running());
        old.handle().unwrap().pause();
        sleep(Duration::from_secs(1));
        send("app-first-repartition", b"0", Some(&1_i64.to_be_bytes()), wall_ms());
        let waiting = plan(&REGROUPED_ANEW, simulation::config());
        assert!(waiting.would_start() && waiting.unread_records == [("app-first-repartition".to_owned(), 1)]);
        let new = Instance::start(&REGROUPED_ANEW, (), simulation::config(), Disk::empty());
        until("the new version to wait", || new.handle().is_some());
        old.stop().0.unwrap();
        until("a refusal", || new.result().is_some());
        assert!(new.result().unwrap().unwrap_err().to_string().contains("`handle.drain()`"));
    });
}

#[test]
fn it_samples_the_inputs_for_keys_in_the_wrong_partition() {
    simulate(0, || {
        create_topic("in", 4);
        create_topic("wide", 4);
        (0..20).for_each(|n| send("wide", format!("[{n},{n}]").as_bytes(), Some(&1_i64.to_be_bytes()), wall_ms()));
        assert!(plan(&JOINED, simulation::config()).problems.is_empty());
        for partition in 0..4 {
            let (key, value) = (Some(b"[1, 1]".into()), Some(1_i64.to_be_bytes().into()));
            send_to("wide", simulation::Record { partition, key, value, timestamp: 0, headers: Headers::new() });
        }
        let problems = plan(&JOINED, simulation::config()).problems;
        assert!(problems.len() == 1 && problems[0].contains("wide:wrong-partition"), "{problems:?}");
        assert!(plan(&JOINED, simulation::config().accept("wide:wrong-partition")).problems.is_empty());
    });
}
