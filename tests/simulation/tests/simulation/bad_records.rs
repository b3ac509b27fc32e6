//! Records that fail, and the retries of a handler.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed};
use std::time::Duration;

use simulation::{Disk, Fleet, Instance, Record, config, create_topic, for_each_seed, is_drained, now, pick, read};
use simulation::{send, send_to, sleep, until, wall_ms};
use topo::{BoxError, Failure, Headers, Json, OnDecodeError, OnError, OnProcessingError, OnProductionError, topology};
use topo_kafka::{Config, Error, Guarantee, Status};
use topo_runtime::runner::murmur;

const POISON: i64 = -1;

/// What the closures call.
#[derive(Default)]
struct Dependency {
    is_down: AtomicBool,
    /// If it is not zero, one call in so many fails.
    fails_one_in: AtomicI64,
    calls: AtomicI64,
}

impl Dependency {
    fn call(&self, n: i64) -> Result<i64, BoxError> {
        if n == POISON {
            std::panic::resume_unwind(Box::new("poison"));
        }
        let is_unlucky = (self.calls.fetch_add(1, Relaxed) + 1).checked_rem(self.fails_one_in.load(Relaxed)) == Some(0);
        if is_unlucky || self.is_down.load(Relaxed) { Err("it is down".into()) } else { Ok(n) }
    }
}

topology! {
    const CALLS: Topology<Arc<Dependency>> = |dependency| {
        let records = stream::<String, i64>("input");
        records.group_by_key().count(Materialized("counts")).to_stream().to("counts");
        records.try_map_values(|n| dependency.call(n), Named("call")).to("output");
        stream::<String, i64>("other").to("copies");
    };
}

fn create_topics() {
    ["input", "other", "counts", "output", "copies", "dead"].into_iter().for_each(|topic| create_topic(topic, 2));
}

fn send_number(topic: &str, key: &str, n: i64) {
    send(topic, key.as_bytes(), Some(&n.to_be_bytes()), wall_ms());
}

fn number(record: &Record) -> i64 {
    i64::from_be_bytes(record.value.as_deref().unwrap().try_into().unwrap())
}

fn numbers(topic: &str) -> Vec<i64> {
    let mut numbers: Vec<i64> = read(topic).iter().map(number).collect();
    numbers.sort_unstable();
    numbers
}

fn counted() -> i64 {
    BTreeMap::from_iter(read("counts").iter().map(|record| (record.key.clone(), number(record)))).into_values().sum()
}

/// Poison gets two retries, and any other failure as many as it takes.
fn retrying(failure: &Failure<'_>) -> OnError {
    match failure.error().is_panic() && failure.retries() >= 2 {
        true => OnError::DeadLetter("dead".into()),
        false => OnError::Retry(failure.back_off()),
    }
}

#[test]
fn a_panic_stops_the_service_at_its_record_and_a_policy_gets_past_it() {
    for_each_seed(0..2, || {
        create_topics();
        [1, POISON, 2].into_iter().for_each(|n| send_number("input", "k", n));
        let stopped = Instance::start(&CALLS, Arc::default(), config(), Disk::empty());
        until("the end", || stopped.result().is_some());
        let error = stopped.result().unwrap().unwrap_err();
        assert!(matches!(&error, Error::Panic { node: Some(node), .. } if node == "call"), "{error}");
        assert!(error.to_string().ends_with("offset 1: `call` failed: it panicked: poison"), "{error}");

        let config = config().on_processing_error(OnProcessingError::DeadLetter("dead".into()));
        let _instance = Instance::start(&CALLS, Arc::default(), config, stopped.kill());
        until("the end", || is_drained(&["input"]));
        assert_eq!((numbers("output"), numbers("dead"), counted()), (vec![1, 2], vec![POISON], 3));
    });
}

#[test]
fn whatever_strikes_a_retry_counts_nothing_twice() {
    for_each_seed(0..4, || {
        create_topics();
        let (dependency, mut sent) = (Arc::<Dependency>::default(), Vec::new());
        let start = |disk| Instance::start(&CALLS, Arc::clone(&dependency), config().on_error(retrying), disk);
        let mut fleet = Fleet::new(Vec::new(), start);
        fleet.run_with_faults(40, |_| {
            dependency.is_down.store(pick(0..4) == 0, Relaxed);
            sent.push(if pick(0..6) == 0 { POISON } else { sent.len() as i64 });
            send_number("input", &pick(0..5).to_string(), sent[sent.len() - 1]);
        });
        dependency.is_down.store(false, Relaxed);
        fleet.settle(|| is_drained(&["input"]));
        let (dead, good) = sent.iter().partition(|&&n| n == POISON);
        assert_eq!((numbers("dead"), numbers("output"), counted()), (dead, good, sent.len() as i64));
    });
}

#[test]
fn a_pause_holds_up_only_its_own_task() {
    for_each_seed(0..2, || {
        create_topics();
        let (dependency, pause) = (Arc::<Dependency>::default(), Duration::from_secs(40));
        dependency.is_down.store(true, Relaxed);
        let config = config().on_error(move |_| OnError::Retry(pause));
        let instance = Instance::start(&CALLS, Arc::clone(&dependency), config, Disk::empty());
        send_number("input", "k", 1);
        until("the failure", || dependency.calls.load(Relaxed) == 1);
        let failed_at = now();
        dependency.is_down.store(false, Relaxed);
        send_number("other", "k", 2);
        until("the other task", || numbers("copies") == [2] && instance.is_running());
        assert!(now() - failed_at < Duration::from_secs(5));
        until("the retry", || numbers("output") == [1]);
        assert!(now() - failed_at > pause - Duration::from_secs(1) && dependency.calls.load(Relaxed) == 2);
    });
}

#[test]
fn a_backlog_gets_through_a_dependency_that_fails_now_and_then() {
    for_each_seed(0..2, || {
        create_topics();
        let (dependency, guarantee) = (Arc::<Dependency>::default(), [Guarantee::ExactlyOnce, Guarantee::AtLeastOnce]);
        dependency.fails_one_in.store(10, Relaxed);
        (0..60).for_each(|n| send_number("input", "k", n));
        let config = config().guarantee(guarantee[pick(0..2) as usize]).on_error(retrying);
        let _instance = Instance::start(&CALLS, dependency, config, Disk::empty());
        until("the end", || is_drained(&["input"]));
        let mut output = numbers("output");
        output.dedup();
        assert!(output.into_iter().eq(0..60));
    });
}

#[test]
fn a_global_store_tries_its_record_again_after_the_pause() {
    topology! {
        const GLOBAL: Topology<Arc<Dependency>> = |dependency| {
            global_store::<String, i64>("input", "input", |record, store, context| {
                store.put(context, &record.key, &dependency.call(record.value.unwrap_or(0))?)
            });
            stream::<String, i64>("other").to("copies");
        };
    }
    for_each_seed(0..1, || {
        create_topics();
        let dependency = Arc::<Dependency>::default();
        dependency.is_down.store(true, Relaxed);
        send_number("input", "k", 7);
        let config = config().on_error(|_| OnError::Retry(Duration::from_secs(20)));
        let instance = Instance::start(&GLOBAL, Arc::clone(&dependency), config, Disk::empty());
        sleep(Duration::from_secs(30));
        assert_eq!((dependency.calls.load(Relaxed), instance.handle().unwrap().status()), (2, Status::Restoring));
        dependency.is_down.store(false, Relaxed);
        until("the start", || instance.is_running());
        let store: topo::KeyValueStore<String, i64> = topo::store!(GLOBAL, "input");
        assert_eq!(store.get(&instance.handle().unwrap(), "k").unwrap(), Some(7));
    });
}

#[test]
fn a_record_that_is_too_large_for_the_producer_is_a_dead_letter() {
    topology! {
        const LONG: Topology = { stream::<String, i64>("input").map_values(|n| "x".repeat(n as usize)).to("output"); };
    }
    for_each_seed(0..1, || {
        create_topics();
        [1900, 2100].into_iter().for_each(|n| send_number("input", "k", n));
        let config = config().set("producer.message.max.bytes", "2000");
        let config = config.on_production_error(OnProductionError::DeadLetter("dead".into()));
        let _instance = Instance::start(&LONG, (), config, Disk::empty());
        until("the end", || is_drained(&["input"]));
        assert_eq!((read("output").len(), numbers("dead")), (1, vec![2100]));
    });
}

#[test]
fn a_row_in_the_wrong_partition_stops_the_service_until_that_is_accepted() {
    topology! {
        const JOINED: Topology = {
            let rows = table::<Json<i64>, i64>("other");
            stream::<String, i64>("input").select_key(|_, n| Json(*n)).join(rows, |n, _| *n).to("output");
        };
    }
    for_each_seed(0..1, || {
        create_topics();
        let (key, value) = (Some(b"7".to_vec()), Some(vec![0; 8]));
        let row = |partition| Record {
            partition,
            key: key.clone(),
            value: value.clone(),
            timestamp: 1,
            headers: Headers::new(),
        };
        let right = murmur::partition(b"7", 2);
        [right, 1 - right].into_iter().for_each(|partition| send_to("other", row(partition)));
        let stopped = Instance::start(&JOINED, (), config(), Disk::empty());
        until("the end", || stopped.result().is_some());
        let error = stopped.result().unwrap().unwrap_err().to_string();
        assert!(error.starts_with(&format!("topic `other`, partition {}, offset 0", 1 - right)), "{error}");
        assert!(error.contains(r#".accept("other:wrong-partition")"#), "{error}");

        let config: Config = config().on_decode_error(OnDecodeError::DeadLetter("dead".into()));
        let _instance = Instance::start(&JOINED, (), config.accept("other:wrong-partition"), stopped.kill());
        until("the end", || is_drained(&["other"]));
        assert!(read("dead").is_empty());
    });
}
