//! What must not hold up a running task, and what must show as a stall.

use std::time::Duration;

use simulation::{Disk, Instance, Record, config, create_topic, environment, for_each_seed, is_drained, now, read};
use simulation::{send_to, simulate, sleep, until, wall_ms};
use topo::{ErrorKind, Headers, KeyValueStore, topology};
use topo_kafka::client::{Outbox, Producer, ProducerRecord};
use topo_kafka::config::ClientSetups;
use topo_kafka::{Config, Guarantee, Status};
use topo_runtime::runner::murmur;

topology! {
    const COUNTS: Topology = {
        stream::<String, String>("input").group_by_key().count(Materialized("counts")).to_stream().to("output");
    };
}

const STORE: KeyValueStore<String, i64> = KeyValueStore::named("counts");

fn keys_of(partition: i32) -> impl Iterator<Item = String> {
    (0..).map(|number| format!("k{number}")).filter(move |key| murmur::partition(key.as_bytes(), 2) == partition)
}

fn send(partition: i32, key: String) {
    let (key, value) = (Some(key.into_bytes()), Some(Vec::new()));
    send_to("input", Record { partition, key, value, timestamp: wall_ms(), headers: Headers::new() });
}

/// Runs the application once, and leaves a transaction open in partition 1 of its changelog, as a dead member would.
fn hold_up_a_task() -> Box<dyn Producer> {
    ["input", "output"].into_iter().for_each(|topic| create_topic(topic, 2));
    let first = Instance::start(&COUNTS, (), config(), Disk::empty());
    until("the first commit", || first.is_running() && simulation::committed_offsets().len() == 2);
    first.stop().0.unwrap();

    let setup = ClientSetups::new(&config(), "dead").producer(1, Duration::from_secs(900));
    let (mut producer, mut outbox) = (environment().connector.producer(&setup).unwrap(), Outbox::default());
    let (topic, key, headers) = ("app-counts-changelog", Some(&b"lost"[..]), &Headers::new());
    outbox.push(ProducerRecord {
        topic,
        partition: Some(1),
        key,
        value: None,
        timestamp: 1,
        headers,
        is_changelog: true,
    });
    producer.initialize(Duration::from_secs(5)).and_then(|()| producer.send(&mut outbox, &|_| Ok(()))).unwrap();
    while producer.await_deliveries().unwrap() {}
    producer
}

/// Has one instance run partition 0, and then get partition 1, whose task cannot be created.
fn run_beside_a_task_that_waits(config: Config) -> (Instance, Box<dyn Producer>) {
    let open_transaction = hold_up_a_task();
    let instance = Instance::start(&COUNTS, (), config, Disk::empty());
    keys_of(0).take(20).for_each(|key| send(0, key));
    until("the first output", || read("output").len() == 20);
    (instance, open_transaction)
}

#[test]
fn a_running_task_does_not_wait_for_the_creation_of_another() {
    for_each_seed(0..3, || {
        let (_instance, _open_transaction) = run_beside_a_task_that_waits(config());
        for (count, key) in (21..).zip(keys_of(0).take(30)) {
            let sent_at = now();
            send(0, key);
            until("the output", || read("output").len() == count);
            assert!(now() - sent_at < Duration::from_secs(1));
        }
    });
}

#[test]
fn a_key_is_read_beside_a_partition_that_is_not_ready() {
    for_each_seed(0..3, || {
        let (instance, _open_transaction) = run_beside_a_task_that_waits(config());
        let get = |partition, nth| STORE.get(&instance.handle().unwrap(), &keys_of(partition).nth(nth).unwrap());
        assert_eq!([get(0, 0).unwrap(), get(0, 50).unwrap()], [Some(1), None]);
        assert_eq!(get(1, 0).unwrap_err().kind(), ErrorKind::Unavailable);
    });
}

#[test]
fn a_restore_that_hangs_is_a_stall_until_it_moves() {
    for_each_seed(0..2, || {
        let (instance, mut open_transaction) = run_beside_a_task_that_waits(config());
        sleep(Duration::from_secs(50));
        assert_eq!(instance.handle().unwrap().status(), Status::Rebalancing);
        until("the stall", || instance.handle().unwrap().status() == Status::Stalled);
        open_transaction.abort(Duration::from_secs(5)).unwrap();
        until("the end of the stall", || instance.is_running());
    });
}

#[test]
fn a_standby_that_hangs_is_a_stall() {
    for_each_seed(0..2, || {
        let _open_transaction = hold_up_a_task();
        let standby = Instance::start(&COUNTS, (), config().hot_standby(true), Disk::empty());
        until("the stall", || standby.handle().is_some_and(|handle| handle.status() == Status::Stalled));
    });
}

#[test]
fn only_a_scan_that_could_outlast_the_transaction_waits_for_a_commit() {
    for (interval, commits) in [(8, 1), (60, 0)] {
        simulate(interval, move || {
            ["input", "output"].into_iter().for_each(|topic| create_topic(topic, 2));
            let config = Config::new("app", "model").cache_bytes(0).commit_interval(Duration::from_secs(interval));
            let config = config.set("transaction.timeout.ms", (interval * 1200).to_string());
            let (instance, key) = (Instance::start(&COUNTS, (), config, Disk::empty()), keys_of(0).next().unwrap());
            send(0, key.clone());
            until("the count", || instance.handle().is_some_and(|it| matches!(STORE.get(&it, &key), Ok(Some(1)))));
            sleep(Duration::from_secs(1));
            assert!(read("output").is_empty());
            assert_eq!(STORE.all(&instance.handle().unwrap()).unwrap().len(), 1);
            sleep(Duration::from_secs(1));
            assert_eq!(read("output").len(), commits);
        });
    }
}

/// Wherever it stands still, it then finds that another has run its tasks, and has purged their input.
#[test]
fn an_instance_that_wakes_after_a_purge_takes_it_for_no_loss() {
    topology! {
        const SHUFFLED: Topology = {
            stream::<String, String>("input").repartition().to("output");
        };
    }
    for_each_seed(0..12, || {
        ["input", "output"].into_iter().for_each(|topic| create_topic(topic, 2));
        let start = || Instance::start(&SHUFFLED, (), config(), Disk::empty());
        let run_alone = |records| {
            let instance = start();
            keys_of(0).take(records).for_each(|key| send(0, key));
            until("the end", || is_drained(&["input"]));
            instance.stop().0.unwrap();
        };
        run_alone(1);
        let sleeper = start();
        sleep(Duration::from_micros(simulation::pick(0..400_000)));
        sleeper.pause(Duration::from_secs(30));
        run_alone(50);
        send(0, "last".to_owned());
        until("the last record", || read("output").len() == 52 || sleeper.result().is_some());
        assert!(sleeper.result().is_none(), "{:?}", sleeper.result());
    });
}

#[test]
fn without_transactions_an_outage_alone_repeats_nothing() {
    for_each_seed(0..6, || {
        ["input", "output"].into_iter().for_each(|topic| create_topic(topic, 2));
        let config = config().guarantee(Guarantee::AtLeastOnce).cache_bytes(0).commit_interval(Duration::from_secs(1));
        let instance = Instance::start(&COUNTS, (), config, Disk::empty());
        let outage_at = simulation::pick(20..60) as usize;
        for (index, key) in keys_of(0).take(80).enumerate() {
            send(0, key);
            sleep(Duration::from_micros(simulation::pick(0..if index == outage_at { 8000 } else { 100_000 })));
            if index == outage_at {
                instance.cut_off(Duration::from_secs(simulation::pick(1..20)));
            }
        }
        until("the end", || is_drained(&["input"]));
        assert_eq!(read("output").len(), 80);
    });
}

#[test]
fn after_an_outage_a_task_does_not_repeat_what_another_has_done_meanwhile() {
    for_each_seed(0..3, || {
        ["input", "output"].into_iter().for_each(|topic| create_topic(topic, 2));
        let config =
            || config().guarantee(Guarantee::AtLeastOnce).cache_bytes(0).commit_interval(Duration::from_secs(1));
        let process = |records| {
            keys_of(0).take(records).for_each(|key| send(0, key));
            until("the end", || is_drained(&["input"]));
        };
        let first = Instance::start(&COUNTS, (), config(), Disk::empty());
        process(5);
        first.cut_off(Duration::from_secs(20));
        let second = Instance::start(&COUNTS, (), config(), Disk::empty());
        process(5);
        second.stop().0.unwrap();
        process(1);
        assert_eq!(read("output").len(), 11);
    });
}
