//! Records that make a closure panic, or whose results cannot be encoded or are too large.

#![allow(
    clippy::cast_precision_loss,
    clippy::cast_possible_truncation,
    clippy::cast_sign_loss,
    clippy::float_cmp,
    reason = "the numbers are small and whole"
)]
#![allow(clippy::trivially_copy_pass_by_ref, reason = "operators lend their values")]

use std::cell::Cell;
use std::time::Duration;

use topo::{
    BoxError, Clock, Codec, Driver, DriverBuilder, ErrorKind, Json, KeyValueStore, OnDecodeError, OnError,
    OnProcessingError, OnProductionError, Record, Topology, topology,
};

use crate::pairs;

const POISON: i64 = 13;

fn sound(n: i64) -> i64 {
    assert!(n != POISON, "poison");
    n
}

fn skipping(topology: &Topology) -> DriverBuilder<'static, ()> {
    Driver::builder(topology, &()).on_processing_error(OnProcessingError::DeadLetter("dead".into()))
}

fn send_all(driver: &mut Driver<'_>, records: &[(&str, &str, i64)]) {
    for &(topic, key, value) in records {
        driver.send(topic, key, value).unwrap();
    }
}

fn values(driver: &mut Driver<'_>, topic: &str) -> Vec<Option<i64>> {
    driver.read::<Option<Vec<u8>>, _>(topic).unwrap().into_iter().map(|(_, value)| value).collect()
}

topology! {
    /// Each of `TOPICS` leads to one closure that panics.
    const CLOSURES: Topology = {
        stream::<String, i64>("extractor", Consumed().timestamp(|record| sound(record.value))).to("out");
        stream::<String, i64>("filter").filter(|_, n| sound(*n) > 0).to("out");
        stream::<String, i64>("map").map(|key, n| (key, sound(n))).to("out");
        stream::<String, i64>("map_values").map_values(sound).to("out");
        stream::<String, i64>("try_map_values").try_map_values(|n| Ok(sound(n))).to("out");
        stream::<String, i64>("select_key").select_key(|_, n| sound(*n).to_string()).to("out");
        stream::<String, i64>("flat_map").flat_map(|key, n| std::iter::once_with(move || (key, sound(n)))).to("out");
        stream::<String, i64>("flat_map_values").flat_map_values(|n| [n].into_iter().map(sound)).to("out");
        stream::<String, i64>("peek").peek(|_, n| assert!(sound(*n) > 0)).to("out");
        stream::<String, i64>("topic").to(|_, n| if sound(*n) > 0 { "out" } else { "" });
        stream::<String, i64>("partitioner").to("out", Produced().partitioner(|_, n, _| u32::from(sound(*n) < 0)));
        stream::<String, i64>("process").process(|record, context| context.forward(record.map_value(sound))).to("out");
        stream::<String, i64>("reduce").group_by_key().reduce(|_, n| sound(n)).to_stream().to("out");
        table::<String, i64>("table").map_values(sound, Materialized("mapped")).to_stream().to("out");
        let rows = table::<String, i64>("rows");
        let global = global_table::<String, i64>("global");
        stream::<String, i64>("join").left_join(rows, |n, _| sound(*n)).to("out");
        stream::<String, i64>("global_key").left_join(global, |_, n| sound(*n).to_string(), |n, _| *n).to("out");
        stream::<String, i64>("global_join").left_join(global, |key, _| key.clone(), |n, _| sound(*n)).to("out");
        table::<String, i64>("table_join").left_join(rows, |n, _| sound(*n)).to_stream().to("out");
    };
}

const TOPICS: &str = "extractor filter map map_values try_map_values select_key flat_map flat_map_values peek topic \
                      partitioner process reduce table join global_key global_join table_join";

#[test]
fn a_panic_in_any_closure_stops_at_its_record_or_goes_to_the_policy() {
    for topic in TOPICS.split(' ') {
        let mut driver = Driver::new(&CLOSURES, &()).unwrap();
        driver.send(topic, "k", 1_i64).unwrap();
        let error = driver.send(topic, "k", POISON).unwrap_err();
        let position = error.position().map(|it| (&*it.topic, it.partition, it.offset));
        assert_eq!((position, error.kind(), error.is_panic()), (Some((topic, 0, 1)), ErrorKind::Processor, true));

        let mut driver = skipping(&CLOSURES).start().unwrap();
        send_all(&mut driver, &[(topic, "k", 1), (topic, "k", POISON), (topic, "k", 2)]);
        assert_eq!(values(&mut driver, "out"), [Some(1), Some(2)], "{topic}");
        assert_eq!(driver.read("dead").unwrap(), pairs(&[("k", POISON)]), "{topic}");
    }
}

#[test]
fn a_panic_does_not_quote_the_record() {
    topology! {
        const CUT: Topology = { stream::<String, String>("in").map_values(|text| text[..20].to_owned(), Named("cut")).to("out"); };
        const QUOTE: Topology = { stream::<String, String>("in").foreach(|_, text| panic!("not {text}")); };
    }
    let error = Driver::new(&QUOTE, &()).unwrap().send("in", "k", "secret").unwrap_err();
    assert!(!format!("{error} {error:?}").contains("secret"), "{error}");
    assert_eq!(error.cause().unwrap().to_string(), "not secret");

    let error = Driver::new(&CUT, &()).unwrap().send("in", "k", "secret").unwrap_err().to_string();
    assert_eq!(error, "topic `in`, partition 0, offset 0: `cut` failed: it panicked; `Error::cause` has the message");
}

#[test]
fn a_record_whose_branch_fails_takes_no_later_branch() {
    topology! {
        const SPLIT: Topology = {
            let [small, rest] = stream::<String, i64>("in").split().branch(|_, n| sound(*n) < 5).default_branch();
            small.to("small");
            rest.to("rest");
        };
    }
    let mut driver = skipping(&SPLIT).start().unwrap();
    send_all(&mut driver, &[("in", "k", 1), ("in", "k", POISON), ("in", "k", 20)]);
    assert_eq!(["small", "rest", "dead"].map(|topic| values(&mut driver, topic)), [1, 20, POISON].map(|n| [Some(n)]));
}

/// It is not a number once the total has reached `POISON`, so a record can fail in one window and not in another.
fn add(_: &String, n: &i64, Json(total): Json<f64>) -> Json<f64> {
    Json(Some(total + *n as f64).filter(|&total| total != POISON as f64).unwrap_or(f64::NAN))
}

topology! {
    const TOTALS: Topology = {
        let grouped = stream::<String, i64>("in").group_by_key();
        grouped.count(Materialized("earlier"));
        grouped.windowed_by(TimeWindows("20ms").advance("10ms")).aggregate(|| Json(0.0), add, Materialized("hopping"));
        grouped.windowed_by(SlidingWindows("20ms").grace("1s")).aggregate(|| Json(0.0), add, Materialized("sliding"));
        grouped.windowed_by(SessionWindows("20ms")).aggregate(|| Json(0.0), add, |_, _, more| more, Materialized("sessions"));
        grouped.aggregate(|| Json(0.0), add, Materialized("total"));
    };
}

#[test]
fn a_total_that_does_not_encode_leaves_every_window_of_its_store_unchanged() {
    for caching in [false, true] {
        let mut driver = skipping(&TOTALS).caching(caching).keep_internal_topics(true).start().unwrap();
        driver.send_at("in", "k", 10_i64, 125).unwrap();
        let stores = ["earlier", "hopping", "sliding", "sessions", "total"];
        let writes = |driver: &mut Driver<'_>| {
            stores.map(|store| driver.read::<Vec<u8>, Option<Vec<u8>>>(&format!("{store}-changelog")).unwrap().len())
        };
        assert_eq!(writes(&mut driver), [1, 2, 1, 1, 1]);
        driver.send_at("in", "k", 3_i64, 118).unwrap();
        assert_eq!((writes(&mut driver), driver.failed_records()), ([1, 0, 0, 0, 0], 4));
        assert_eq!(KeyValueStore::<String, Json<f64>>::named("total").get(&driver, "k").unwrap(), Some(Json(10.0)));
    }
}

#[test]
fn a_failure_in_a_flush_names_the_record_that_last_wrote_the_entry() {
    topology! {
        const SUMS: Topology = {
            stream::<String, i64>("in").group_by_key().reduce(|sum, n| sum + n).to_stream().map_values(sound).to("out");
        };
    }
    let fill = |builder: DriverBuilder<'static, ()>| {
        let mut driver = builder.caching(true).step_by_step().start().unwrap();
        for (key, n) in [("a", 10_i64), ("a", 3), ("b", 1)] {
            driver.send("in", key, n).unwrap();
            assert_eq!(driver.waiting_partitions(), 1);
            driver.step(0).unwrap();
        }
        driver
    };
    assert_eq!(fill(Driver::builder(&SUMS, &())).commit(|| true).unwrap_err().position().unwrap().offset, 1);

    let mut driver = fill(skipping(&SUMS));
    assert!(driver.commit(|| true).unwrap());
    assert_eq!(driver.read("dead").unwrap(), pairs(&[("a", 3_i64)]));
    assert_eq!(driver.read("out").unwrap(), pairs(&[("b", 1_i64)]));
}

#[test]
fn a_join_of_streams_loses_only_the_pairs_that_fail() {
    fn joiner(left: &i64, right: Option<&i64>) -> i64 {
        sound(*left) * 100 + right.map_or(0, |right| sound(*right))
    }
    topology! {
        const JOINED: Topology = {
            let rights = stream::<String, i64>("right");
            stream::<String, i64>("left").left_join(rights, joiner, JoinWindows("10ms")).to("out");
        };
    }
    let mut driver = skipping(&JOINED).start().unwrap();
    send_all(&mut driver, &[("right", "a", POISON), ("right", "a", 2), ("left", "a", 1), ("right", "a", 3)]);
    assert_eq!(values(&mut driver, "out"), [Some(102), Some(103)]);
    assert_eq!(driver.read("dead").unwrap(), pairs(&[("a", 1_i64)]));

    // The records that close the window are innocent, and the poison goes out only once.
    send_all(&mut driver, &[("left", "b", POISON), ("left", "c", 4)]);
    for time in [100, 101] {
        driver.send_at("right", "d", 5_i64, time).unwrap();
        driver.send_at("left", "d", 6_i64, time).unwrap();
    }
    assert_eq!(values(&mut driver, "out"), [400, 605, 605, 605, 605].map(Some));
    assert_eq!(values(&mut driver, "dead"), [None]);
}

#[test]
fn a_record_that_fails_after_a_joins_grace_leaves_its_buffer() {
    topology! {
        const WAITING: Topology = {
            let rows = table::<String, i64>("rows", Materialized("rows").versioned("1s"));
            stream::<String, i64>("in").left_join(rows, |n, _| sound(*n), Joined().grace("10ms")).to("out");
        };
    }
    let mut driver = skipping(&WAITING).start().unwrap();
    for (n, time) in [(POISON, 0), (1, 1), (2, 50), (3, 100)] {
        driver.send_at("in", "k", n, time).unwrap();
    }
    assert_eq!((values(&mut driver, "out"), driver.failed_records()), (vec![Some(1), Some(2)], 1));
}

#[test]
fn a_row_that_fails_never_spoils_the_totals_of_a_table() {
    topology! {
        const SUMS: Topology = {
            let rows = table::<String, i64>("rows");
            let others = table::<String, i64>("others");
            rows.map_values(sound).group_by(|_, n| (0_i64, n)).reduce(|a, b| a + b, |a, b| a - b, Materialized("mapped"));
            rows.group_by(|_, n| (0_i64, sound(n))).reduce(|a, b| a + b, |a, b| a - b, Materialized("grouped"));
            rows.left_join(others, |n, _| sound(*n))
                .group_by(|_, n| (0_i64, n))
                .reduce(|a, b| a + b, |a, b| a - b, Materialized("joined"));
            rows.join(others, |n| sound(*n).signum().to_string(), |n, _| *n)
                .group_by(|_, n| (0_i64, n))
                .reduce(|a, b| a + b, |a, b| a - b, Materialized("foreign"));
            rows.group_by(|_, n| (0_i64, Json(if n == POISON { f64::NAN } else { n as f64 })))
                .aggregate(|| 0_i64, |_, n, sum| sum + n.0 as i64, |_, n, sum| sum - n.0 as i64, Materialized("encoded"));
        };
    }
    let mut driver = skipping(&SUMS).on_production_error(OnProductionError::Skip).start().unwrap();
    send_all(&mut driver, &[("others", "1", 0), ("rows", "other", 100)]);
    for (n, sum) in [(Some(1), 101), (Some(POISON), 100), (Some(2), 102), (Some(POISON), 100), (None, 100)] {
        driver.send("rows", "k", n).unwrap();
        driver.send("others", "k", 0_i64).unwrap();
        for store in ["mapped", "grouped", "joined", "foreign", "encoded"] {
            assert_eq!(KeyValueStore::<i64, i64>::named(store).get(&driver, &0).unwrap(), Some(sum), "{store} {n:?}");
        }
    }
}

/// Its bytes do not decode if it is `POISON`.
#[derive(Clone)]
struct WriteOnly(i64);

impl Codec for WriteOnly {
    fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        self.0.encode(bytes)
    }

    fn decode(bytes: &[u8]) -> Result<Self, BoxError> {
        Ok(Self(sound(i64::decode(bytes)?)))
    }
}

topology! {
    /// Each topic leads to a total that cannot take the update from 1 to `POISON`, or the next one.
    const FRAGILE_TOTALS: Topology = {
        table::<String, i64>("subtractor").group_by(|_, n| (0_i64, n)).reduce(|sum, n| sum + n, |sum, n| sum - sound(n));
        table::<String, i64>("encoded")
            .group_by(|_, n| (String::new(), n))
            .aggregate(|| Json(0.0), add, |_, n, Json(sum)| Json(sum - *n as f64));
        table::<String, i64>("decoded").group_by(|_, n| (0_i64, WriteOnly(n))).count();
        table::<String, i64>("suppressed")
            .map_values(|n| add(&String::new(), &n, Json(0.0)))
            .suppress(Suppressed().until_time_limit("0ms"))
            .group_by(|_, n| (0_i64, n))
            .count();
        table::<String, i64>("rows").group_by(|_, n| (0_i64, "x".repeat(n as usize))).count(Materialized("counts"));
    };
}

fn skipping_everything() -> DriverBuilder<'static, ()> {
    let builder = skipping(&FRAGILE_TOTALS).max_record_bytes(1000);
    builder.on_decode_error(OnDecodeError::Skip).on_production_error(OnProductionError::Skip)
}

#[test]
fn no_policy_skips_an_update_that_a_tables_total_cannot_do_without() {
    for topic in ["subtractor", "encoded", "decoded", "suppressed"] {
        for builder in [skipping_everything(), skipping_everything().on_error(|_| OnError::Send(Vec::new()))] {
            let mut driver = builder.start().unwrap();
            driver.send(topic, "k", 1_i64).unwrap();
            let error = [POISON, 2].into_iter().try_for_each(|n| driver.send(topic, "k", n)).expect_err(topic);
            assert!(error.position().is_some() && error.to_string().contains("no policy can skip"), "{topic}: {error}");
            assert_eq!(values(&mut driver, "dead"), [], "{topic}");
        }
    }
}

#[test]
fn a_row_that_an_adder_cannot_take_is_left_out_of_its_total() {
    topology! {
        const TOTALS: Topology = {
            let rows = table::<String, i64>("rows");
            let groups = rows.group_by(|_, n| (0_i64, n));
            groups.aggregate(|| 0_i64, |_, n, sum| sum + sound(*n), |_, n, sum| sum - n).to_stream().to("adder");
            groups.aggregate(|| 0_i64, |_, n, sum| sum + sound(*n), |_, n, sum| sum - sound(*n)).to_stream().to("both");
            groups.reduce(|sum, n| sum + sound(n), |sum, n| sum - sound(n)).to_stream().to("reduced");
            rows.group_by(|_, n| (0_i64, if n == POISON { f64::NAN } else { n as f64 }))
                .aggregate(|| Json(0.0), |_, n, Json(sum)| Json(sum + n), |_, n, Json(sum)| Json(sum - n))
                .to_stream()
                .map_values(|sum| sum.map(|sum| sum.0 as i64))
                .to("encoded");
            groups
                .aggregate(String::new, |_, n, text| text + &"x".repeat(*n as usize * 100), |_, n, text| {
                    text[text.len().min(*n as usize * 100)..].to_owned()
                })
                .to_stream()
                .map_values(|text| text.map(|text| i64::try_from(text.len() / 100).unwrap()))
                .to("large");
        };
    }
    let builder = skipping(&TOTALS).max_record_bytes(1000).on_production_error(OnProductionError::Skip);
    let (mut driver, mut totals) = (builder.start().unwrap(), [0; 5]);
    let steps =
        [("a", POISON, 0), ("b", 1, 1), ("a", 2, 3), ("b", POISON, 2), ("b", POISON, 2), ("b", 4, 6), ("a", 3, 7)];
    for (key, value, expected) in steps {
        driver.send("rows", key, value).unwrap();
        for (topic, total) in ["adder", "both", "reduced", "encoded", "large"].into_iter().zip(&mut totals) {
            *total = values(&mut driver, topic).pop().flatten().unwrap_or(*total);
        }
        assert_eq!(totals, [expected; 5], "after {key} = {value}");
    }
    assert!(!driver.read_records::<Option<Vec<u8>>, Option<Vec<u8>>>("dead").unwrap().is_empty());
}

#[test]
fn a_row_that_is_too_large_is_left_out_of_a_total_unless_only_its_headers_are() {
    let mut driver = skipping_everything().start().unwrap();
    for (length, count) in [(600_i64, 1), (601, 1), (2000, 0), (1, 1)] {
        driver.send("rows", "k", length).unwrap();
        assert_eq!(KeyValueStore::<i64, i64>::named("counts").get(&driver, &0).unwrap(), Some(count), "{length}");
    }
    let deletion = Record::new("k", None::<i64>, 0).with_header("trace", [0; 1000]);
    assert!(driver.send_record("rows", deletion).unwrap_err().to_string().contains("no policy can skip"));
}

#[test]
fn an_adder_of_a_table_can_be_retried() {
    topology! {
        const FLAKY: Topology<Cell<i64>> = |next| {
            table::<String, i64>("rows")
                .group_by(|_, n| (0_i64, n))
                .aggregate(|| 0_i64, |_, n, sum| sum + n + sound(next.replace(0)), |_, n, sum| sum - n)
                .to_stream()
                .to("out");
        };
    }
    let next = Cell::new(POISON);
    let mut driver = Driver::builder(&FLAKY, &next).on_error(|it| OnError::Retry(it.back_off())).start().unwrap();
    send_all(&mut driver, &[("rows", "k", 1), ("rows", "k", 2)]);
    assert_eq!(values(&mut driver, "out"), [Some(1), Some(2)]);
}

#[test]
fn a_stored_table_keeps_its_row_and_a_computed_one_fails_the_record_that_looks_it_up() {
    topology! {
        const LOOKUPS: Topology = {
            let rows = table::<String, i64>("rows");
            let stored = rows.map_values(sound, Materialized("stored"));
            stored.group_by(|_, n| (0_i64, n)).count();
            let transformed = rows.transform_values(|_, n, _| if n == Some(POISON) { Err("poison".into()) } else { Ok(0_i64) });
            stream::<String, i64>("in").join(transformed, |n, _| *n).to("out");
            global_store::<String, i64>("global", "global", |record, store, context| {
                store.put(context, &record.key, &sound(record.value.unwrap_or(0)))
            });
        };
    }
    let mut driver = skipping(&LOOKUPS).start().unwrap();
    for topic in ["rows", "global"] {
        send_all(&mut driver, &[(topic, "k", 1), (topic, "k", POISON)]);
    }
    for store in ["stored", "global"] {
        assert_eq!(KeyValueStore::<String, i64>::named(store).get(&driver, "k").unwrap(), Some(1), "{store}");
    }
    assert_eq!(values(&mut driver, "dead"), [Some(POISON); 3]);
    driver.send("in", "k", 7_i64).unwrap();
    assert_eq!([values(&mut driver, "out"), values(&mut driver, "dead")], [vec![], vec![Some(7)]]);
}

#[test]
fn the_writes_of_a_processor_are_undone_after_a_panic_but_not_after_its_own_error() {
    topology! {
        const LEDGER: Topology = {
            let accounts = key_value_store::<String, Json<f64>>("accounts");
            stream::<String, i64>("in").process(
                |context| {
                    let _ = context.schedule(Clock::Wall, Duration::from_secs(1), move |_, context| {
                        accounts.delete(context, "debit")?;
                        panic!("poison")
                    });
                    move |record, context| {
                        accounts.put(context, "debit", &Json(record.value as f64))?;
                        accounts.put(context, &record.key, &Json(1.0))?;
                        accounts.put(context, "credit", &Json(1.0 / sound(record.value) as f64))?;
                        if record.value < 0 { Err("negative".into()) } else { Ok(()) }
                    }
                },
                [accounts],
            );
        };
    }
    let accounts = KeyValueStore::<String, Json<f64>>::named("accounts");
    let mut driver = skipping(&LEDGER).start().unwrap();
    send_all(&mut driver, &[("in", "a", 2), ("in", "b", POISON), ("in", "c", 0)]);
    driver.advance_clock(Duration::from_secs(1)).unwrap();
    assert_eq!(accounts.all(&driver).unwrap(), pairs(&[("a", Json(1.0)), ("credit", Json(0.5)), ("debit", Json(2.0))]));
    driver.send("in", "a", -1_i64).unwrap();
    assert_eq!((accounts.get(&driver, "debit").unwrap(), driver.failed_records()), (Some(Json(-1.0)), 4));
}

#[test]
fn the_panic_of_a_codec_is_its_error() {
    struct Touchy(i64);

    impl Codec for Touchy {
        fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
            sound(self.0 + 1).encode(bytes)
        }

        fn decode(bytes: &[u8]) -> Result<Self, BoxError> {
            Ok(Self(sound(i64::decode(bytes)?)))
        }
    }
    topology! {
        const COPY: Topology = { stream::<String, Touchy>("in").to("out"); };
    }
    let mut driver = Driver::new(&COPY, &()).unwrap();
    for (n, kind) in [(POISON, ErrorKind::Decode), (POISON - 1, ErrorKind::Encode)] {
        let error = driver.send("in", "k", n).unwrap_err();
        assert_eq!((error.kind(), error.is_panic(), error.position().is_some()), (kind, true, true));
    }
}

topology! {
    const OUTPUTS: Topology = {
        stream::<String, i64>("ratios").map_values(|n| Json(1.0 / n as f64)).to("out");
        stream::<String, i64>("texts").map_values(|n| "x".repeat(n as usize)).to("long", Produced("writer"));
        stream::<String, String>("routed").to(|_, topic| topic.clone());
        stream::<String, String>("parts").group_by_key().reduce(|all, part| all + &part, Materialized("all"));
        stream::<String, String>("unlogged").group_by_key().reduce(|all, part| all + &part, Materialized("own").logging(false));
    };
}

#[test]
fn an_output_that_cannot_be_written_goes_to_the_policy_for_production_errors() {
    let limited = || skipping(&OUTPUTS).max_record_bytes(400);
    let error = limited().start().unwrap().send("texts", "k", 400_i64).unwrap_err().to_string();
    assert_eq!(
        error,
        "topic `texts`, partition 0, offset 0: `writer` made a record of 401 bytes, but `long` takes 400"
    );
    assert_eq!(limited().start().unwrap().send("ratios", "k", 0_i64).unwrap_err().kind(), ErrorKind::Encode);

    let mut driver = limited().on_production_error(OnProductionError::DeadLetter("unsent".into())).start().unwrap();
    send_all(&mut driver, &[("ratios", "a", 0), ("ratios", "b", 1), ("texts", "c", 400), ("texts", "d", 399)]);
    assert_eq!(driver.read("unsent").unwrap(), pairs(&[("a", 0_i64), ("c", 400)]));
    assert_eq!(driver.read("out").unwrap(), pairs(&[("b", Json(1.0))]));
    assert_eq!(driver.read("long").unwrap(), pairs(&[("d", "x".repeat(399))]));
    driver.send("routed", "e", "no topic").unwrap();
    driver.send_record("texts", Record::new("f", 300_i64, 0).with_header("trace", [0; 100])).unwrap();
    assert_eq!((driver.unwritten_records(), driver.failed_records()), (4, 0));
}

#[test]
fn a_total_that_its_changelog_would_refuse_is_not_stored_and_its_dead_letter_always_fits() {
    let builder = Driver::builder(&OUTPUTS, &()).max_record_bytes(400).caching(true);
    let mut driver = builder.on_production_error(OnProductionError::DeadLetter("dead".into())).start().unwrap();
    for topic in ["parts", "unlogged"] {
        for length in [300, 390, 2] {
            driver.send(topic, "k", "x".repeat(length)).unwrap();
        }
    }
    let length = |store| KeyValueStore::<String, String>::named(store).get(&driver, "k").unwrap().unwrap().len();
    assert_eq!([length("all"), length("own")], [302, 692]);
    let [letter] = &driver.read_records::<Option<String>, Option<String>>("dead").unwrap()[..] else { panic!() };
    assert_eq!((&letter.value, letter.headers.get("__streams.errors.offset")), (&None, Some(&b"1"[..])));
}
