//! A driver with several partitions.

use std::time::Duration;

use topo::{Clock, Driver, KeyValueStore, Record, Topology, topology};

use crate::pairs;

topology! {
    #[allow(store_after_rekey)]
    const FORGETS_TO_REPARTITION: Topology = {
        let seen = key_value_store::<String, i64>("seen");
        stream::<String, String>("in").select_key(|_, page| page.clone()).process(
            |record, context| {
                let count = seen.get(context, &record.key)?.unwrap_or(0) + 1;
                seen.put(context, &record.key, &count)
            },
            [seen],
        );
    };

    const COUNTS: Topology = {
        stream::<String, String>("in").group_by(|_, page| page.clone()).count(Materialized("seen"));
    };

    const WHERE_READ: Topology = {
        stream::<String, i64>("in")
            .repartition(Repartitioned("wide").partitions(10))
            .process(|record, context| context.forward(record.with_value(context.position().unwrap().partition)))
            .to("out");
    };
}

const SEEN: KeyValueStore<String, i64> = KeyValueStore::named("seen");

fn after_visits(topology: &Topology, partitions: u32) -> Driver<'static> {
    let mut driver = Driver::builder(topology, &()).partitions(partitions).start().unwrap();
    (0..20).for_each(|user| driver.send("in", user.to_string(), "home").unwrap());
    driver
}

#[test]
fn a_forgotten_repartition_splits_the_state_of_a_key() {
    assert_eq!(SEEN.all(&after_visits(&FORGETS_TO_REPARTITION, 1)).unwrap(), pairs(&[("home", 20)]));
    assert_eq!(SEEN.all(&after_visits(&FORGETS_TO_REPARTITION, 3)).unwrap().len(), 3);
    assert_eq!(SEEN.get(&after_visits(&COUNTS, 3), "home").unwrap(), Some(20));
}

#[test]
fn keys_go_where_kafka_sends_them() {
    let mut driver = Driver::builder(&WHERE_READ, &()).partitions(2).start().unwrap();
    // What Kafka's own `murmur2` gives for ten partitions.
    let expected = pairs(&[("a", 4), ("al", 6), ("bob", 8), ("cleo", 5), ("dinah", 5), ("françois", 8)]);
    for (key, _) in &expected {
        driver.send("in", key, 0_i64).unwrap();
    }
    assert_eq!(driver.read::<String, i32>("out").unwrap(), expected);
}

#[test]
fn a_snapshot_keeps_its_partition_count() {
    let snapshot = after_visits(&COUNTS, 3).snapshot().unwrap();
    let mut driver = Driver::builder(&COUNTS, &()).restore(snapshot.clone()).start().unwrap();
    driver.send("in", "ann", "home").unwrap();
    assert_eq!(SEEN.all(&driver).unwrap(), pairs(&[("home", 21)]));

    let error = Driver::builder(&COUNTS, &()).partitions(4).restore(snapshot).start().unwrap_err();
    assert_eq!(error.to_string(), "`seen-changelog` has 3 partitions in the snapshot, but the topology calls for 4");
}

#[test]
fn counts_that_cannot_work_are_refused() {
    topology! {
        const UNEVEN: Topology = {
            let rates = table::<String, i64>("rates");
            stream::<String, i64>("in").repartition(Repartitioned("r").partitions(2)).join(rates, |a, b| a * b).to("out");
        };
    }
    let start = |count| Driver::builder(&UNEVEN, &()).partitions(count).start().map(drop).map_err(|it| it.to_string());
    assert_eq!(start(2), Ok(()));
    assert!(start(3).unwrap_err().contains("topics that are joined must have the same number"));
    assert!([0, u32::MAX].iter().all(|&count| start(count).unwrap_err().contains("1 to 1024 partitions")));
}

#[test]
fn each_task_has_its_own_stream_time_also_after_a_restore() {
    topology! {
        const TIMES: Topology = {
            stream::<Option<String>, i64>("in")
                .process(|record, context| context.forward(Record::new("", context.stream_time(), record.timestamp)))
                .to("out");
        };
    }
    // Records without a key take the partitions in turn.
    let times = |driver: &mut Driver<'_>, sent: [i64; 2]| -> Vec<i64> {
        for time in sent {
            driver.send_at("in", None::<String>, 0_i64, time).unwrap();
        }
        driver.read::<String, i64>("out").unwrap().into_iter().map(|(_, time)| time).collect()
    };
    let mut driver = Driver::builder(&TIMES, &()).partitions(2).start().unwrap();
    assert_eq!(times(&mut driver, [90, 50]), [90, 50]);
    let mut driver = Driver::builder(&TIMES, &()).restore(driver.snapshot().unwrap()).start().unwrap();
    assert_eq!(times(&mut driver, [1, 1]), [90, 50]);
}

#[test]
fn foreign_key_and_global_joins_reach_across_partitions() {
    topology! {
        const BILLS: Topology = {
            let rates = global_table::<String, i64>("rates", Materialized("rates"));
            table::<String, String>("orders")
                .join(table::<String, i64>("prices"), |item| item.clone(), |_, price| *price)
                .to_stream()
                .join(rates, |_, _| "vat".to_owned(), |price, rate| price * rate)
                .to_table(Materialized("seen"));
        };
    }
    let mut driver = Driver::builder(&BILLS, &()).partitions(5).start().unwrap();
    driver.send("rates", "vat", 2_i64).unwrap();
    (0..12).for_each(|order| driver.send("orders", order.to_string(), "tea").unwrap());
    let mut driver = Driver::builder(&BILLS, &()).restore(driver.snapshot().unwrap()).start().unwrap();
    driver.send("prices", "tea", 7_i64).unwrap();
    assert_eq!(SEEN.all(&driver).unwrap().into_iter().map(|(_, bill)| bill).collect::<Vec<_>>(), [14; 12]);
    assert_eq!(KeyValueStore::<String, i64>::named("rates").all(&driver).unwrap(), pairs(&[("vat", 2)]));
}

#[test]
fn a_partitioner_decides_which_task_gets_a_record() {
    topology! {
        const BY_VALUE: Topology = {
            stream::<String, u32>("in")
                .repartition(Repartitioned("wide").partitions(4).partitioner(|_, value, count| count - 1 - value / 2))
                .process(|record, context| context.forward(record.with_value(context.position().unwrap().partition)))
                .to("out", Produced().partitioner(|key, _, count| if key == "beyond" { count } else { 0 }));
        };
    }
    let mut driver = Driver::builder(&BY_VALUE, &()).partitions(2).start().unwrap();
    for value in [0_u32, 3, 7] {
        driver.send("in", "a", value).unwrap();
    }
    assert_eq!(driver.read::<String, i32>("out").unwrap(), pairs(&[("a", 3), ("a", 2), ("a", 0)]));
    let error = driver.send("in", "beyond", 0_u32).unwrap_err();
    assert!(
        error.kind() == topo::ErrorKind::Output && error.to_string().contains("chose 2, of 2 partitions"),
        "{error}"
    );
}

#[test]
fn a_record_that_is_read_shows_its_partition() {
    topology! {
        const ROUTED: Topology = {
            let input = stream::<String, i64>("in");
            input.to("chosen", Produced().partitioner(|_, number, count| u32::try_from(*number).unwrap() % count));
            input.to("by-key");
            input.group_by_key().count(Materialized("s"));
        };
    }
    let mut driver = Driver::builder(&ROUTED, &()).partitions(3).keep_internal_topics(true).start().unwrap();
    (0..9_i64).for_each(|number| driver.send("in", number.to_string(), number).unwrap());
    let [chosen, by_key, logged] = ["chosen", "by-key", "s-changelog"].map(|topic| {
        driver.read_records::<String, i64>(topic).unwrap().iter().map(|it| it.partition().unwrap()).collect::<Vec<_>>()
    });
    assert_eq!(chosen, [0, 1, 2, 0, 1, 2, 0, 1, 2]);
    assert_eq!(by_key, logged);
    assert!((0..3).all(|partition| by_key.contains(&partition)), "{by_key:?}");
}

#[test]
fn a_processor_knows_its_partition_at_the_start_and_in_a_schedule() {
    topology! {
        const TICKS: Topology = {
            stream::<String, i64>("in")
                .process(|context| {
                    let at_start = context.partition().to_string();
                    let _ = context.schedule(Clock::Wall, Duration::from_secs(1), move |time, context| {
                        context.forward(Record::new(at_start.clone(), context.partition(), time))
                    });
                    |_, _| Ok(())
                })
                .to("out");
        };
    }
    let mut driver = Driver::builder(&TICKS, &()).partitions(3).start().unwrap();
    driver.advance_clock(Duration::from_secs(1)).unwrap();
    assert_eq!(driver.read::<String, i32>("out").unwrap(), pairs(&[("0", 0), ("1", 1), ("2", 2)]));
}

#[test]
fn a_partitioner_can_leave_a_record_to_the_default() {
    topology! {
        const ROUTED: Topology = {
            let input = stream::<String, i64>("in");
            input.to("by-key");
            input.to("chosen", Produced().partitioner_or_default(|_, number, count| (*number < 0).then_some(count - 1)));
            input
                .repartition(Repartitioned("spread").partitioner_or_default(|_, number, _| (*number < 0).then_some(2)))
                .process(|record, context| context.forward(record.with_value(context.partition())))
                .to("tasks");
            // The type of this result comes from the option alone.
            input.to("parsed", Produced().partitioner(|_, _, _| "0".parse().unwrap()));
        };
    }
    let mut driver = Driver::builder(&ROUTED, &()).partitions(3).start().unwrap();
    (-9..9_i64).for_each(|number| driver.send("in", number.abs().to_string(), number).unwrap());
    let [by_key, chosen] = ["by-key", "chosen"].map(|topic| {
        driver.read_records::<String, i64>(topic).unwrap().iter().map(|it| it.partition().unwrap()).collect::<Vec<_>>()
    });
    assert!((0..3).all(|partition| by_key[9..].contains(&partition)), "{by_key:?}");
    assert_eq!(chosen, [&[2; 9], &by_key[9..]].concat());
    assert_eq!(
        driver.read::<String, i32>("tasks").unwrap().into_iter().map(|(_, task)| task).collect::<Vec<_>>(),
        chosen
    );
}
