//! Records that are too large or in the wrong partition, and the retries of a handler.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rdkafka::ClientConfig;
use topo::kafka::Service;
use topo::registry::Registered;
use topo::{BoxError, Driver, ErrorRecord, Json, OnDecodeError, OnError, OnProductionError, topology};
use topo_kafka_tests::{App, Message, broker};

use crate::{assert_mentions, failure, running};

#[test]
fn a_record_that_its_topic_would_refuse_is_a_dead_letter_and_the_largest_that_fits_is_written() {
    topology! {
        const LONG: Topology = {
            let texts = stream::<String, String>("input").map_values(|length| "x".repeat(length.parse().unwrap()));
            texts.to("tiny");
            texts.to("output");
            texts.group_by_key().reduce(|_, text| text, Materialized("last"));
        };
    }
    let app = App::new(&[("input", 1), ("output", 1), ("dead", 1)]);
    app.create("tiny", 1, &[("max.message.bytes", "2000")]);
    app.send("input", [1_919, 2_000, 1_048_507, 1_048_588].map(|length| Message::new("k", length)));
    let _service = running(&LONG, app.config("a").on_production_error(OnProductionError::DeadLetter("dead".into())));
    app.settle(&["input"]);
    let lengths = |topic| Vec::from_iter(app.read(topic).iter().map(|message| message.text().len()));
    assert_eq!([lengths("tiny"), lengths("output")], [&[1_919][..], &[1_919, 2_000, 1_048_507]]);
    assert_eq!(lengths("-last-changelog").last(), Some(&1_048_507));
    assert!(app.read("dead").iter().map(Message::text).eq(["2000", "1048507", "1048588", "1048588", "1048588"]));
}

#[test]
fn a_retry_counts_nothing_twice_and_a_handler_sends_its_own_records() {
    fn call(failures_left: &AtomicU32, word: &str) -> Result<(), BoxError> {
        let is_down = || failures_left.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1)).is_ok();
        if word == "poison" || (word == "flaky" && is_down()) { Err("it fails".into()) } else { Ok(()) }
    }
    topology! {
        const CALLS: Topology<AtomicU32> = |failures_left| {
            let words = stream::<String, String>("input");
            words.group_by_key().count(Materialized("counts"));
            words.to("output");
            words.try_foreach(|_, word| call(failures_left, &word));
        };
    }
    let app = App::new(&[("input", 1), ("output", 1), ("given-up", 1)]);
    let words = ["a", "flaky", "b", "poison", "c"];
    app.send("input", words.map(|word| Message::new("k", word)));
    let config = app.defaults("a").on_error(|failure| match failure.retries() {
        ..2 => OnError::Retry(failure.back_off()),
        _ => OnError::Send(vec![ErrorRecord::new("given-up", failure.dead_letter())]),
    });
    let service = Service::start(&CALLS, AtomicU32::new(2), config).unwrap();
    app.settle(&["input"]);
    assert!(app.read("output").iter().map(Message::text).eq(words));
    assert!(app.read("given-up").iter().map(Message::text).eq(["poison"]));
    let store: topo::KeyValueStore<String, i64> = topo::store!(CALLS, "counts");
    assert_eq!(store.get(&service.handle(), "k").unwrap(), Some(5));
}

#[test]
fn the_rows_of_a_producer_with_librdkafkas_default_partitioner_are_refused() {
    topology! {
        const JOINED: Topology = {
            let rows = table::<String, String>("rows");
            stream::<String, String>("input").select_key(|_, key| key.clone()).join(rows, |_, row| row.clone()).to("output");
        };
    }
    let app = App::new(&[("input", 5), ("rows", 5), ("output", 1), ("dead", 1)]);
    let producer = ClientConfig::new().set("bootstrap.servers", broker::address()).create().unwrap();
    app.send_with(&producer, "rows", (0..30).map(|key| Message::new(key, key)));
    let accept = format!("{}:wrong-partition", app.topic("rows"));
    let error = failure(Service::start(&JOINED, (), app.config("a")).unwrap());
    assert_mentions(error, &["librdkafka's default partitioner", &accept]);

    let _service = running(&JOINED, app.config("a").on_decode_error(OnDecodeError::DeadLetter("dead".into())));
    app.settle(&["rows"]);
    app.send("input", (0..30).map(|key| Message::new("", key)));
    app.settle(&["input"]);
    let [joined, refused] = ["output", "dead"].map(|topic| app.read(topic).len());
    assert!(joined + refused == 30 && refused > 15, "{joined} {refused}");
}

#[test]
fn a_key_of_another_schema_is_named_as_the_cause() {
    #[derive(Clone, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
    struct Id(i64);
    #[derive(serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
    struct ProducersId(i64);
    topology! {
        const JOINED: Topology = {
            let rows = table::<Registered<Json<Id>>, i64>("rows");
            stream::<String, i64>("input").select_key(|_, n| Registered(Json(Id(*n)))).join(rows, |n, _| *n).to("output");
        };
    }
    let mut driver = Driver::builder(&JOINED, &()).partitions(5).start().unwrap();
    (0..20).for_each(|id| driver.send("rows", Registered(Json(Id(id))), id).unwrap());
    let error = (0..20).find_map(|id| driver.send("rows", Registered(Json(ProducersId(id))), id).err()).unwrap();
    assert!(error.to_string().contains("its key has the schema"), "{error}");
}
