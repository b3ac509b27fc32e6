use topo::{Driver, ErrorKind, Json, OnDecodeError, Record, topology};
use topo_behaviour_tests::cases;
use topo_behaviour_tests::script::Random;

use crate::pairs;

topology! {
    const COPY: Topology = {
        stream::<String, i64>("in").repartition(Repartitioned("step")).to("out");
    };
}

fn with(policy: OnDecodeError) -> Driver<'static> {
    Driver::builder(&COPY, &()).on_decode_error(policy).start().unwrap()
}

#[test]
fn a_record_that_does_not_decode_fails_with_its_position() {
    let mut driver = with(OnDecodeError::Fail);
    driver.send("in", "a", 1_i64).unwrap();
    let error = driver.send("in", "b", "text").unwrap_err();
    assert_eq!(
        error.to_string(),
        "topic `in`, partition 0, offset 1: the value does not decode as `i64`: expected 8 bytes, found 4"
    );
    assert_eq!((error.kind(), error.position().unwrap().offset), (ErrorKind::Decode, 1));

    assert_eq!(
        driver.send("in", None::<&str>, 2_i64).unwrap_err().to_string(),
        "topic `in`, partition 0, offset 2: the key does not decode as `String`: it is null; to accept that, declare `Option<String>`"
    );
    assert!(driver.send_at("in", "c", 3_i64, -1).unwrap_err().to_string().contains("the timestamp is negative"));
    driver.send("in", "d", 4_i64).unwrap();
    assert_eq!(driver.read("out").unwrap(), pairs(&[("a", 1_i64), ("d", 4)]));
}

#[test]
fn a_skipped_record_is_counted() {
    let mut driver = with(OnDecodeError::Skip);
    driver.send("in", "a", "text").unwrap();
    driver.send("in", "b", 2_i64).unwrap();
    assert_eq!(driver.read("out").unwrap(), pairs(&[("b", 2_i64)]));
    assert_eq!(driver.undecodable_records(), 1);
}

#[test]
fn a_dead_letter_keeps_its_bytes_and_says_why() {
    let mut driver = with(OnDecodeError::DeadLetter("dead".into()));
    assert_eq!(driver.read::<String, String>("dead").unwrap(), []);
    driver.send_record("in", Record::new(None::<&str>, "text", 7).with_header("trace", "1")).unwrap();
    let letter = driver.read_records::<Option<String>, String>("dead").unwrap().remove(0);
    assert_eq!((letter.key, &*letter.value, letter.timestamp), (None, "text", 7));
    let header = |name: &str| str::from_utf8(letter.headers.get(name).unwrap()).unwrap();
    assert_eq!(["trace", "__streams.errors.topic", "__streams.errors.offset"].map(header), ["1", "in", "0"]);
    assert!(header("__streams.errors.message").starts_with("the key does not decode"));

    for topic in ["in", "dead letters"] {
        let refused = Driver::builder(&COPY, &()).on_decode_error(OnDecodeError::DeadLetter(topic.into())).start();
        assert_eq!(refused.unwrap_err().kind(), ErrorKind::Usage);
    }
}

#[test]
fn a_mistyped_topic_is_an_error() {
    let mut driver = with(OnDecodeError::Fail);
    let message = driver.send("inn", "a", 1_i64).unwrap_err().to_string();
    assert_eq!(message, "the topology reads no topic called `inn`; it reads `in`");
    assert!(driver.send("out", "a", 1_i64).is_err());
    driver.send("in", "a", 1_i64).unwrap();
    let mut failure = |topic| driver.read::<String, i64>(topic).unwrap_err().to_string();
    assert_eq!(failure("in"), "the topology writes no topic called `in`; it writes `out`");
    assert!(failure("step-repartition").contains("keep_internal_topics"));
}

#[test]
fn a_read_of_the_wrong_type_takes_nothing() {
    let mut driver = with(OnDecodeError::Fail);
    driver.send("in", "a", 1_i64).unwrap();
    assert_eq!(driver.read::<String, i32>("out").unwrap_err().kind(), ErrorKind::Usage);
    let message = driver.read::<Json<i64>, i64>("out").unwrap_err().to_string();
    assert!(message.starts_with("topic `out`, partition 0, offset 0: the key does not decode"), "{message}");
    assert_eq!(driver.read("out").unwrap(), pairs(&[("a", 1_i64)]));
}

#[test]
fn a_computed_topic_must_have_a_legal_name() {
    topology! {
        const ROUTED: Topology = { stream::<String, i64>("in").to(|key, _| key.clone(), Produced("route")); };
    }
    let message = Driver::new(&ROUTED, &()).unwrap().send("in", "a\nb", 1_i64).unwrap_err().to_string();
    assert!(message.contains("`route` computed a topic of 3 bytes, but a name must be"), "{message}");
}

/// Before the cache is flushed, 10^14 empty segments lie between the two times.
#[test]
fn a_stray_timestamp_does_not_stall_a_cached_store() {
    topology! {
        const STRAY: Topology = {
            stream::<String, i64>("in")
                .process_values(|record, context| {
                    let mut times = [10, i64::MAX - 1, 20].into_iter();
                    times.try_for_each(|time| context.forward(Record::new(record.key.clone(), time, time)))
                })
                .group_by_key()
                .windowed_by(SessionWindows("1s").grace("1s"))
                .count()
                .to_stream()
                .flat_map(|session, count| count.map(|count| (session.end, count)))
                .to("out");
        };
    }
    let mut driver = Driver::builder(&STRAY, &()).caching(true).start().unwrap();
    driver.send("in", "a", 0_i64).unwrap();
    assert_eq!(driver.read("out").unwrap(), [(10_i64, 1_i64), (i64::MAX - 1, 1)]);
}

/// Internal topics get them too, with times at both ends of their range.
#[test]
fn no_bytes_and_no_time_make_an_operator_panic() {
    let (mut random, mut refused) = (Random(5), 0);
    // These do arithmetic of their own on timestamps.
    let own_times = ["TIMESTAMP_EXTRACTOR", "PROCESS", "PUNCTUATE", "WINDOW_STORE", "SESSION_STORE"];
    for case in cases::all().filter(|case| !own_times.contains(&case.name)) {
        let nodes = case.topology.description().nodes().iter().filter(|node| node.predecessors().is_empty());
        let topics: Vec<&str> = nodes.map(|node| node.topics().first().copied().unwrap_or("a")).collect();
        let mut driver = case.driver().start().unwrap();
        for round in 0..300 {
            let mut pick = |bound: usize| usize::try_from(random.below(bound as u64)).unwrap();
            let mut bytes = |longest| {
                (pick(8) > 0)
                    .then(|| (0..pick(longest)).map(|_| [0, 1, 2, 3, 0x61, 0x62, 0x81][pick(7)]).collect::<Vec<u8>>())
            };
            let (key, value) = (bytes(2), bytes(if round % 2 == 0 { 3 } else { 30 }));
            let time = if round < 200 { [0, round, -1][pick(3)] } else { [i64::MAX, i64::MAX - 7, 0][pick(3)] };
            if let Err(error) = driver.send_at(topics[pick(topics.len())], key, value, time) {
                assert_eq!(
                    (error.kind(), error.position().is_some()),
                    (ErrorKind::Decode, true),
                    "{}: {error}",
                    case.name
                );
                refused += 1;
            }
        }
    }
    assert!(refused > 1000, "{refused}");
}
