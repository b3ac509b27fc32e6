//! What a codec learns from its context.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use topo::{BoxError, Codec, CodecContext, Driver, Error, ErrorKind, OnDecodeError, topology};

/// The subjects that Schema Registry would get.
type Seen = Arc<Mutex<BTreeSet<String>>>;

#[derive(Clone, Debug)]
struct Spy;

impl Codec for Spy {
    fn encode(&self, _: &mut Vec<u8>) -> Result<(), BoxError> {
        Err("it was given no context".into())
    }

    fn decode(_: &[u8]) -> Result<Self, BoxError> {
        Err("it was given no context".into())
    }

    fn encode_with(&self, context: &CodecContext<'_>, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        let subject = format!("{}-{}", context.topic(), if context.is_key() { "key" } else { "value" });
        let _ = context.value::<Seen>().ok_or("nobody is watching")?.lock().unwrap().insert(subject);
        bytes.push(b'a');
        Ok(())
    }

    fn decode_with(context: &CodecContext<'_>, _: &[u8]) -> Result<Self, BoxError> {
        Ok(context.value::<Seen>().map(|_| Self).ok_or_else(|| Error::unavailable("the key ring is away"))?)
    }
}

topology! {
    /// The twin of judge/src/Subjects.java.
    #[application_id = "app"]
    #[optimize(reuse_ktable_source_topics)]
    const EVERY_PLACE: Topology = {
        let left = stream::<Spy, Spy>("left");
        let right = stream::<Spy, Spy>("right");
        let reused = table::<Spy, Spy>("reused", Materialized("reused-rows"));
        let versions = right.to_table(Materialized("versions").versioned("1m"));
        let global = global_table::<Spy, Spy>("global", Materialized("global-rows"));

        let rows = left.group_by(|_, _| Spy, Grouped("by-value")).reduce(|_, value| value, Materialized("rows"));
        rows.suppress(Suppressed("held").until_time_limit("1s")).to_stream().to("suppressed");
        rows.group_by(|_, row| (Spy, row), Grouped("regrouped"))
            .reduce(|_, value| value, |total, _| total, Materialized("groups"));
        rows.join(reused, |_| Spy, |_, _| Spy, TableJoined("foreign"), Materialized("joined"));
        left.group_by_key().windowed_by(TimeWindows("1s")).reduce(|_, value| value, Materialized("windows"));
        left.group_by_key().windowed_by(SessionWindows("1s")).reduce(|_, value| value, Materialized("sessions"));
        left.group_by_key().reduce(|_, value| value, Materialized("unlogged").in_memory().logging(false));
        left.outer_join(right, |_, _| Spy, JoinWindows("1s"), StreamJoined().store_name("paired")).to("pairs");
        left.join(versions, |_, _| Spy, Joined("waiting").grace("1s")).to("late");
        left.join(global, |_, _| Spy, |_, _| Spy).to(|_, _| "computed");
    };
}

#[test]
fn a_codec_is_told_the_topic_that_kafka_tells_a_serializer() {
    let seen = Seen::default();
    let mut driver = Driver::builder(&EVERY_PLACE, &()).codec_value(Arc::clone(&seen)).start().unwrap();
    for (second, topic) in (1..).zip("global reused left right left right left".split(' ')) {
        driver.send_at(topic, "a", "a", second * 5_000).unwrap();
    }
    let kafkas: BTreeSet<String> = include_str!("../../subjects.txt").lines().map(str::to_owned).collect();
    let differences: Vec<String> = kafkas.symmetric_difference(&seen.lock().unwrap()).cloned().collect();
    // topo hashes the bytes that the left table has stored, where Kafka encodes the row once more.
    assert_eq!(differences, ["app-foreign-subscription-registration-topic-vh-value"]);
}

#[test]
fn a_codec_that_is_unavailable_lets_no_record_be_skipped() {
    let mut driver = Driver::builder(&EVERY_PLACE, &()).on_decode_error(OnDecodeError::Skip).start().unwrap();
    let error = driver.send("left", "a", "a").unwrap_err();
    assert!(error.kind() == ErrorKind::Unavailable && error.to_string().contains("the key ring is away"), "{error}");
    assert_eq!(driver.undecodable_records(), 0);
}

#[test]
fn a_processor_encodes_for_a_topic_with_the_values_of_its_service() {
    topology! {
        const WRAPS: Topology = {
            stream::<String, String>("in")
                .process(|record, context| {
                    let (key, value) = (context.encode_key("keys", &Spy)?, context.encode_value("values", &Spy)?);
                    context.forward(record.with_header("key", key).with_value(value))
                })
                .to("out");
            // One that forwards nothing needs no types for its results.
            stream::<String, String>("ends").process(|_, context| context.encode_value("values", &context.partition()).map(drop));
        };
    }
    let seen = Seen::default();
    let mut driver = Driver::builder(&WRAPS, &()).codec_value(Arc::clone(&seen)).start().unwrap();
    driver.send("in", "k", "v").unwrap();
    let record = driver.read_records::<String, String>("out").unwrap().remove(0);
    assert_eq!((record.headers.get("key"), &*record.value), (Some(&b"a"[..]), "a"));
    assert_eq!(*seen.lock().unwrap(), ["keys-key", "values-value"].map(str::to_owned).into());

    let error = Driver::new(&WRAPS, &()).unwrap().send("in", "k", "v").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Encode, "{error}");
}
