use topo::{Clock, Driver, KeyValueStore, Record, topology};

use crate::pairs;

mod common {
    topo::fragment! {
        /// Counts a stream's records under a new key.
        pub fn counted(events: Stream, name: Name, size: Duration, key: Function) -> Table {
            events
                .group_by(key, Grouped(name))
                .windowed_by(TimeWindows(size))
                .count(Materialized(concat!(name, "-counts")))
        }

        pub(crate) fn positive(topic: Name) -> Stream {
            stream::<String, i64>(topic).filter(|_, n| *n > 0)
        }
    }
}

// The same text as in `common`, for another purpose.
mod other {
    topo::fragment! {
        pub fn counted(events: Stream) -> Table {
            events.group_by_key().count()
        }
    }
}

#[test]
fn the_types_of_a_fragment_are_inferred_at_each_call() {
    topology! {
        use crate::reuse::common::{counted, positive};

        #[stable]
        const COUNTS: Topology = {
            let texts = stream::<String, String>("texts");
            counted(texts, "by-text", "1s", |_, text| text.clone()).to_stream(|window, _| window.key.clone()).to("a");
            counted(positive("numbers"), "by-parity", "1m", |_, n| n % 2).to_stream(|window, _| window.end).to("b");
        };
    }
    let mut driver = Driver::new(&COUNTS, &()).unwrap();
    driver.send("texts", "k", "tea").unwrap();
    for number in [1_i64, -1, 3] {
        driver.send("numbers", "k", number).unwrap();
    }
    assert_eq!(driver.read("a").unwrap(), pairs(&[("tea", 1_i64)]));
    assert_eq!(driver.read::<i64, i64>("b").unwrap(), [(60_000, 1), (60_000, 2)]);
}

#[test]
fn a_call_has_the_names_of_its_statements_written_out() {
    topology! {
        use common::positive;
        use self::other::counted as tally;

        const CALLED: Description = {
            for topic in ["a", "b"] {
                tally(positive(topic));
            }
        };

        const WRITTEN_OUT: Description = {
            stream("a").filter(_).group_by_key().count();
            stream("b").filter(_).group_by_key().count();
        };
    }
    assert_eq!(CALLED, WRITTEN_OUT);
}

#[test]
fn the_names_in_a_fragment_of_another_crate_keep_their_meaning() {
    fn label(text: &str) -> String {
        format!("caller {text}")
    }
    topology! {
        use topo_behaviour_tests::fragments::labelled;

        const LABELLED: Topology = {
            labelled("in", |text| label(&text)).to("out");
        };
    }
    let mut driver = Driver::new(&LABELLED, &()).unwrap();
    driver.send("in", "k", r#""""#).unwrap();
    driver.send("in", "k", r#""tea""#).unwrap();
    assert_eq!(driver.read("out").unwrap(), pairs(&[("k", "caller library library tea from in".to_owned())]));
}

#[test]
fn closures_see_parameters_and_the_variables_of_loops() {
    topology! {
        fn reported(events: Stream, sums: Store, every: Duration, weigh: Function) -> Stream {
            events.process(
                |context| {
                    let _ = context.schedule(Clock::Wall, every, move |now, context| {
                        sums.all(context)?.into_iter().try_for_each(|(key, sum)| context.forward(Record::new(key, sum, now)))
                    });
                    move |record, context| sums.put(context, &record.key, &weigh(record.value))
                },
                [sums],
            )
        }

        const REGIONS: Topology<i64> = |offset| {
            for (region, factor) in [("eu", 10), ("us", -1)] {
                let sums = key_value_store::<String, i64>(concat!("sums-", region));
                reported(stream::<String, i64>(region), sums, "1s", |n: i64| n * factor + offset)
                    .select_key(|key, _| format!("{region}/{key}"))
                    .to("out");
            }
        };
    }
    let mut driver = Driver::new(&REGIONS, &5).unwrap();
    driver.send("eu", "k", 2_i64).unwrap();
    driver.send("us", "k", 2_i64).unwrap();
    driver.advance_clock(std::time::Duration::from_millis(999)).unwrap();
    assert_eq!(driver.read::<String, i64>("out").unwrap(), []);
    driver.advance_clock(std::time::Duration::from_millis(1)).unwrap();
    assert_eq!(driver.read("out").unwrap(), pairs(&[("eu/k", 25_i64), ("us/k", 3)]));
}

#[test]
fn a_function_and_its_caller_each_see_their_own_variables() {
    topology! {
        // Its closure has a field and a parameter that are called like its `Function`.
        fn noted(events: Stream, outer: Store, key: Function, note: Function) -> Stream {
            let seen = key_value_store::<String, i64>("inner");
            events
                .select_key(key)
                .filter(|key, _| !key.is_empty())
                .process(|record, context| {
                    seen.put(context, &record.key, &1)?;
                    context.forward(record)
                }, [seen])
                .process(note, [outer])
        }

        #[allow(store_after_rekey)]
        const SCOPES: Topology = {
            let seen = key_value_store::<String, i64>("outer");
            let events = stream::<String, i64>("in");
            noted(events, seen, |key, _| key.to_uppercase(), |record, context| {
                seen.put(context, &record.key, &2)?;
                context.forward(record)
            })
            .split()
            .branch(|_, n| *n > 0, |events| events.to("positive"))
            .no_default_branch();
            events.process(|record, context| seen.put(context, &record.key, &3), [seen]);
        };
    }
    let mut driver = Driver::new(&SCOPES, &()).unwrap();
    driver.send("in", "k", 7_i64).unwrap();
    assert_eq!(KeyValueStore::named("inner").all(&driver).unwrap(), pairs(&[("K", 1_i64)]));
    assert_eq!(KeyValueStore::named("outer").all(&driver).unwrap(), pairs(&[("K", 2_i64), ("k", 3)]));
    assert_eq!(driver.read("positive").unwrap(), pairs(&[("K", 7_i64)]));
}

#[test]
fn concat_stands_wherever_a_literal_does() {
    topology! {
        #[application_id = concat!("shop", '-', 2)]
        const JOINED: Description = {
            for hours in [2] {
                stream(Pattern(concat!("in-", r"\d", concat!("{", hours, "}"))))
                    .group_by_key()
                    .windowed_by(TimeWindows(concat!(hours, "h")))
                    .count(Materialized(concat!("last-", hours, "-", true)));
            }
        };
    }
    assert_eq!(JOINED.nodes()[0].pattern(), Some(r"in-\d{2}"));
    assert_eq!(JOINED.stores()[0].retention_ms(), Some(7_200_000));
    assert_eq!(JOINED.internal_topics()[0].full_name(), Some("shop-2-last-2-true-changelog"));
}
