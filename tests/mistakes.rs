//! The harm of each mistake that a graph shows, in the driver, beside its cure. The planner's tests have more shapes.
#![cfg(feature = "runtime")]

use topo::{BoxError, Codec, Driver, Json, KeyValueStore, Topology, Windowed, topology};

const KEYS: usize = 30;

fn start(topology: &Topology) -> Driver<'static> {
    Driver::builder(topology, &()).partitions(3).keep_internal_topics(true).start().unwrap()
}

/// Sends a 1 for each key to each of `topics`, at time 0.
fn run(topology: &Topology, topics: &[&str]) -> Driver<'static> {
    let mut driver = start(topology);
    for topic in topics {
        (0..KEYS).for_each(|key| driver.send_at(topic, key.to_string(), 1_i64, 0).unwrap());
    }
    driver
}

fn count(driver: &mut Driver<'_>, topic: &str) -> usize {
    driver.read::<Vec<u8>, Vec<u8>>(topic).unwrap().len()
}

#[test]
fn each_is_a_compile_error_in_a_topology() {
    trybuild::TestCases::new().compile_fail("tests/mistakes/*.rs");
}

#[test]
fn an_unsound_merge_splits_a_count() {
    topology! {
        fn rekeyed(events: Stream) -> Stream {
            events.process(|record, context| context.forward(record.with_key("all".to_owned())))
        }

        // It has no `allow`, so this spells out what the optimizer builds: the topic precedes the last key change.
        const AS_MERGED: Topology = {
            let total = key_value_store::<String, i64>("total");
            rekeyed(stream::<String, i64>("in").repartition()).process(
                |record, context| {
                    let sum = total.get(context, &record.key)?.unwrap_or(0) + 1;
                    total.put(context, &record.key, &sum)
                },
                [total],
            );
        };

        #[optimize]
        const CURED: Topology = {
            rekeyed(stream::<String, i64>("in").map(|key, n| (key + "!", n)))
                .repartition()
                .group_by_key()
                .count(Materialized("total"));
        };
    }
    let totals = |topology| KeyValueStore::<String, i64>::named("total").all(&run(topology, &["in"])).unwrap();
    assert_eq!(totals(&AS_MERGED).len(), 3);
    assert_eq!(totals(&CURED), [("all".to_owned(), 30)]);
}

#[test]
fn a_store_after_a_new_key_misses_rows() {
    topology! {
        fn known(orders: Stream) {
            let users = table::<String, i64>("users", Materialized("users"));
            let found = orders.process(
                |record, context| match users.get(context, &record.key)? {
                    Some(_) => context.forward(record),
                    None => Ok(()),
                },
                [users],
            );
            found.to("out");
        }

        #[allow(store_after_rekey)]
        const MISTAKEN: Topology = {
            known(stream::<String, i64>("orders").select_key(|key, _| next(key)));
        };

        const CURED: Topology = {
            known(stream::<String, i64>("orders").select_key(|key, _| next(key)).repartition());
        };
    }
    fn next(key: &str) -> String {
        ((key.parse::<usize>().unwrap() + 1) % KEYS).to_string()
    }
    assert!(count(&mut run(&MISTAKEN, &["users", "orders"]), "out") < KEYS / 2);
    assert_eq!(count(&mut run(&CURED, &["users", "orders"]), "out"), KEYS);
}

#[test]
fn a_partitioner_on_one_side_loses_matches() {
    topology! {
        fn first(events: Stream) -> Stream {
            events.repartition(Repartitioned().partitioner(|_, _, _| 0))
        }

        const MISTAKEN: Topology = {
            #[allow(join_partitioned_differently)]
            first(stream::<String, i64>("in")).join(table::<String, i64>("rows"), |a, b| a + b).to("out");
        };

        const CURED: Topology = {
            let rows = first(stream::<String, i64>("rows")).to_table();
            first(stream::<String, i64>("in")).join(rows, |a, b| a + b).to("out");
        };
    }
    assert!(count(&mut run(&MISTAKEN, &["rows", "in"]), "out") < KEYS / 2);
    assert_eq!(count(&mut run(&CURED, &["rows", "in"]), "out"), KEYS);
}

#[test]
fn windowed_keys_that_are_repartitioned_on_one_side_lose_matches() {
    type Minute = Windowed<String, 60_000>;
    topology! {
        fn counts() -> Table {
            stream::<String, i64>("rows").group_by_key().windowed_by(TimeWindows("1m")).count()
        }

        fn asking() -> Stream {
            stream::<String, i64>("in").select_key(|key, _| Minute::new(key.clone(), 0))
        }

        #[allow(join_partitioned_differently)]
        const MISTAKEN: Topology = {
            asking().join(counts(), |a, b| a + b).to("out");
        };

        const BOTH_REPARTITIONED: Topology = {
            asking().join(counts().to_stream().repartition().to_table(), |a, b| a + b).to("out");
        };

        const THROUGH_OWN_TOPIC: Topology = {
            asking().to("asking");
            stream::<Minute, i64>("asking").join(counts(), |a, b| a + b).to("out");
        };
    }
    assert!(count(&mut run(&MISTAKEN, &["rows", "in"]), "out") < KEYS / 2);
    assert_eq!(count(&mut run(&BOTH_REPARTITIONED, &["rows", "in"]), "out"), KEYS);
    assert_eq!(count(&mut run(&THROUGH_OWN_TOPIC, &["rows", "in"]), "out"), KEYS);
}

#[test]
fn a_topic_that_is_read_in_another_format_gives_other_values() {
    topology! {
        #[allow(topic_format_mismatch)]
        const MISTAKEN: Topology = {
            stream::<String, i64>("in").to("counts");
            stream::<String, f64>("counts").to("out");
        };
    }
    assert_eq!(run(&MISTAKEN, &["in"]).read::<String, f64>("out").unwrap()[0].1, 5e-324);
}

#[test]
fn types_with_the_same_bytes_may_read_an_own_topic() {
    type Count = i64;
    struct Cents(i64);
    impl Codec for Cents {
        fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
            self.0.encode(bytes)
        }

        fn decode(bytes: &[u8]) -> Result<Self, BoxError> {
            i64::decode(bytes).map(Self)
        }
    }
    topology! {
        const INNOCENT: Topology = {
            stream::<String, i64>("in").map_values(|n| n + 1).to("alias");
            stream::<Option<String>, Count>("alias").to("unsigned");
            stream::<Vec<u8>, u64>("unsigned").to("custom");
            stream::<String, Cents>("custom").map(|_, cents| ("all", Json(cents.0))).to("text");
            table::<String, String>("text").to_stream().to("out");
        };
    }
    assert_eq!(run(&INNOCENT, &["in"]).read::<String, String>("out").unwrap()[0], ("all".to_owned(), "2".to_owned()));
}

#[test]
fn a_topic_that_is_copied_onto_itself_never_rests() {
    topology! {
        #[allow(topic_loop)]
        const MISTAKEN: Topology = {
            stream::<String, i64>("in").map_values(|n| n + 1).peek(|_, n| assert!(*n < 10_000, "circles")).to("in");
        };

        const CURED: Topology = {
            let counted = stream::<String, i64>("in").map_values(|n| n + 1).filter(|_, n| *n < 5);
            counted.to("in");
            counted.to("out");
        };
    }
    let panic = std::panic::catch_unwind(|| drop(run(&MISTAKEN, &["in"]))).unwrap_err();
    assert!(panic.downcast_ref::<String>().unwrap().contains("it panicked: circles"));
    assert_eq!(count(&mut run(&CURED, &["in"]), "out"), 3 * KEYS);
}

#[test]
fn one_record_updates_each_of_too_many_windows() {
    topology! {
        fn daily(advance: Duration) {
            let days = stream::<String, i64>("in").group_by_key().windowed_by(TimeWindows("1d").advance(advance));
            days.count().to_stream().to("out");
        }

        #[allow(too_many_windows)]
        const MISTAKEN: Topology = {
            daily("5s");
        };

        const CURED: Topology = {
            daily("5m");
        };
    }
    let updates = |topology| {
        let mut driver = start(topology);
        driver.send_at("in", "ann", 1_i64, 1_700_000_000_000).unwrap();
        count(&mut driver, "out")
    };
    assert_eq!((updates(&MISTAKEN), updates(&CURED)), (17_280, 288));
}

/// The records that passed repartition topics, and the entries of the store `counts`.
fn cost_and_result(topology: &Topology) -> (usize, Vec<(String, i64)>) {
    let mut driver = run(topology, &["in"]);
    let topics = topology.description().internal_topics().iter().filter(|topic| topic.name().ends_with("-repartition"));
    (topics.map(|topic| count(&mut driver, topic.name())).sum(), KeyValueStore::named("counts").all(&driver).unwrap())
}

#[test]
fn a_needless_repartition_writes_every_record_for_the_same_result() {
    topology! {
        const WASTEFUL: Topology = {
            stream::<String, i64>("in").map(|key, n| (key, n + 1)).group_by_key().count(Materialized("counts"));
        };

        const CURED: Topology = {
            stream::<String, i64>("in").map_values(|n| n + 1).group_by_key().count(Materialized("counts"));
        };
    }
    let (cost, result) = cost_and_result(&WASTEFUL);
    assert_eq!((cost, cost_and_result(&CURED)), (KEYS, (0, result)));
}

#[test]
fn a_duplicate_repartition_writes_every_record_twice_for_the_same_result() {
    topology! {
        fn both(rekeyed: Stream) {
            rekeyed.group_by_key().count(Materialized("counts"));
            rekeyed.group_by_key().reduce(i64::max);
        }

        const WASTEFUL: Topology = {
            both(stream::<String, i64>("in").select_key(|key, _| key.len().to_string()));
        };

        const CURED: Topology = {
            both(stream::<String, i64>("in").select_key(|key, _| key.len().to_string()).repartition());
        };
    }
    let (cost, result) = cost_and_result(&WASTEFUL);
    assert_eq!((cost, cost_and_result(&CURED)), (2 * KEYS, (KEYS, result)));
}

#[test]
fn a_table_of_windowed_keys_keeps_what_the_window_store_forgets() {
    topology! {
        const GROWING: Topology = {
            let minutes = stream::<String, i64>("in").group_by_key().windowed_by(TimeWindows("1m"));
            minutes.count(Materialized("recent")).map_values(|n| n, Materialized("all"));
        };
    }
    let mut driver = start(&GROWING);
    (0..100).for_each(|hour| driver.send_at("in", "ann", 1_i64, hour * 3_600_000).unwrap());
    assert_eq!(topo::WindowStore::<String, i64>::named("recent").fetch_all(&driver, ..).unwrap().len(), 1);
    assert_eq!(KeyValueStore::<Windowed<String, 60_000>, i64>::named("all").all(&driver).unwrap().len(), 100);
}

#[test]
fn the_records_of_an_unused_branch_are_lost() {
    topology! {
        const FORGETFUL: Topology = {
            let [long, short] = stream::<String, i64>("in").split().branch(|key, _| key.len() > 1).default_branch();
            short.to("out");
        };
    }
    assert_eq!(count(&mut run(&FORGETFUL, &["in"]), "out"), 10);
}
