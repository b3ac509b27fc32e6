//! The errors of `try_` operators and processors.

use std::num::ParseIntError;

use topo::{BoxError, Driver, ErrorKind, KeyValueStore, OnProcessingError, Record, Topology, topology};

use crate::pairs;

fn double(text: String) -> Result<i64, ParseIntError> {
    text.into_boxed_str().parse().map(|n: i64| 2 * n)
}

topology! {
    const PARSE: Topology = {
        let texts = stream::<String, String>("in");
        texts.map_values(|text| text + "0").try_map_values(|text| text.parse::<i64>(), Named("parse")).to("out");
        texts.to("copy");
    };
}

fn with(topology: &Topology, policy: OnProcessingError) -> Driver<'static> {
    Driver::builder(topology, &()).on_processing_error(policy).start().unwrap()
}

#[test]
fn a_function_may_fail_with_any_error_or_leave_its_type_open() {
    topology! {
        const FORMS: Topology = {
            stream::<String, String>("in")
                .try_filter(|_, text| Ok(text.parse::<i64>()? > 0))
                .try_map_values(double)
                .try_map_values(|key, n| if key.is_empty() { Err("no key") } else { Ok(n + 1) })
                .try_map(|key, n| Ok((key, u16::try_from(n)?)))
                .try_flat_map_values(|n| Ok::<_, String>([n, n + 1]))
                .try_flat_map(|key, n| if n == 0 { Err("zero".into()) } else { Ok(vec![(key, i64::from(n))]) })
                .to("out");
            stream::<String, String>("in").try_foreach(|_, text| text.parse::<i64>().map(drop));
        };
    }
    let mut driver = with(&FORMS, OnProcessingError::Skip);
    for (key, text) in [("k", "2"), ("k", "-1"), ("", "2"), ("k", "70000"), ("k", "x")] {
        driver.send("in", key, text).unwrap();
    }
    assert_eq!(driver.read("out").unwrap(), pairs(&[("k", 5_i64), ("k", 6)]));
    assert_eq!((driver.failed_records(), driver.undecodable_records()), (4, 0));
}

#[test]
fn by_default_an_error_stops_the_task_and_says_where() {
    let error = Driver::new(&PARSE, &()).unwrap().send("in", "k", "x").unwrap_err();
    assert_eq!(error.to_string(), "topic `in`, partition 0, offset 0: `parse` failed: invalid digit found in string");
    assert_eq!(error.kind(), ErrorKind::Processor);
    assert!(error.cause().unwrap().is::<ParseIntError>());
}

#[test]
fn a_dead_letter_is_the_input_with_its_headers_and_the_reason() {
    let mut driver = with(&PARSE, OnProcessingError::DeadLetter("dead".into()));
    driver.send("in", "k", "1").unwrap();
    driver.send_record("in", Record::new("k", "x", 5).with_header("trace", "7")).unwrap();
    let expected = Record::new("k".to_owned(), "x".to_owned(), 5)
        .with_header("trace", "7")
        .with_header("__streams.errors.message", "`parse` failed: invalid digit found in string")
        .with_header("__streams.errors.topic", "in")
        .with_header("__streams.errors.partition", "0")
        .with_header("__streams.errors.offset", "1");
    assert_eq!(driver.read_records("dead").unwrap(), [expected]);
    assert_eq!(driver.read("out").unwrap(), pairs(&[("k", 10_i64)]));
    assert_eq!(driver.read::<String, String>("copy").unwrap().len(), 2);

    let looping = Driver::builder(&PARSE, &()).on_processing_error(OnProcessingError::DeadLetter("in".into())).start();
    assert_eq!(looping.unwrap_err().to_string(), "`in` cannot take dead letters, since the topology reads it");
}

#[test]
fn no_policy_hides_an_error_that_is_not_the_records() {
    topology! {
        const SETUP: Topology = {
            stream::<String, i64>("in").process(|_| {
                let factor: i64 = "x".parse()?;
                |record, context| context.forward(record.map_value(|n| n * factor))
            });
        };

        const MISUSE: Topology = {
            stream::<String, i64>("unknown-store").process(|record, context| {
                KeyValueStore::<String, i64>::named("missing").put(context, &record.key, &record.value)
            });
            stream::<String, i64>("wrapped").process(|record, context| {
                context.forward(Record::new(record.key, 0_i64, -1)).map_err(|error| format!("wrapped: {error}").into())
            });
        };
    }
    assert!(Driver::builder(&SETUP, &()).on_processing_error(OnProcessingError::Skip).start().is_err());
    let mut driver = with(&MISUSE, OnProcessingError::Skip);
    for topic in ["unknown-store", "wrapped"] {
        assert!(driver.send(topic, "k", 1_i64).is_err(), "{topic}");
    }
    assert_eq!(driver.failed_records(), 0);
}

#[test]
fn an_unavailable_service_never_makes_a_record_be_skipped() {
    fn away() -> topo::Error {
        topo::Error::unavailable("away")
    }
    topology! {
        const CALLS: Topology = {
            stream::<String, String>("try").try_map_values(|_| Err::<String, _>(away())).to("out");
            stream::<String, String>("wrapped").try_foreach(|_, _| Err(std::io::Error::other(away())));
            stream::<String, String>("process").process(|record, context| {
                context.forward(record)?;
                Err(std::io::Error::other(away()).into())
            });
            stream::<String, String>("bad").try_foreach(|_, _| Err(std::io::Error::other("away")));
        };
    }
    for policy in [OnProcessingError::Skip, OnProcessingError::DeadLetter("dead".to_owned())] {
        let mut driver = Driver::builder(&CALLS, &()).on_processing_error(policy).start().unwrap();
        for topic in ["try", "wrapped", "process"] {
            assert_eq!(driver.send(topic, "a", "x").unwrap_err().kind(), ErrorKind::Unavailable, "{topic}");
        }
        driver.send("bad", "a", "x").unwrap();
        assert_eq!(driver.failed_records(), 1);
    }
}

#[test]
fn a_parser_in_a_closure_does_not_quote_the_record() {
    topology! {
        const PARSED: Topology = {
            stream::<String, String>("in").try_map_values(|text| serde_json::from_str::<i64>(&text)).to("out");
        };
    }
    let error = Driver::new(&PARSED, &()).unwrap().send("in", "ann", r#""4111 1111""#).unwrap_err();
    assert!(!format!("{error} {error:?}").contains("4111"), "{error}");
    assert!(error.cause().unwrap().to_string().contains("4111"));
}

#[test]
fn a_codec_that_wraps_an_unavailable_service_skips_no_record() {
    struct Remote;

    impl topo::Codec for Remote {
        fn encode(&self, _: &mut Vec<u8>) -> Result<(), BoxError> {
            Ok(())
        }

        fn decode(_: &[u8]) -> Result<Self, BoxError> {
            Err(std::io::Error::other(topo::Error::unavailable("away")).into())
        }
    }
    topology! {
        const READ: Topology = { stream::<String, Remote>("in").to("out"); };
    }
    let mut driver = Driver::builder(&READ, &()).on_decode_error(topo::OnDecodeError::Skip).start().unwrap();
    assert_eq!(driver.send("in", "ann", "x").unwrap_err().kind(), ErrorKind::Unavailable);
}
