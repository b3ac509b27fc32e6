//! The bytes and subjects of `Registered`, against the serializers of Python's confluent-kafka and a real registry.

use std::collections::BTreeMap;
use std::fmt::Debug;

use apache_avro::AvroSchema;
use reqwest::Method;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use topo::registry::{ProtobufSchema, Registered, SchemaRegistry, SubjectNameStrategy};
use topo::{Avro, Codec, Driver, Encode, ErrorKind, Json, KeyValueStore, Protobuf, topology};

use crate::python::{Serializers, StandIn};
use crate::{apicurio, assert_mentions};

topology! {
    const COPY: Topology = {
        stream::<Vec<u8>, Vec<u8>>(Pattern("in.*")).to("out");
    };
}

fn driver(registry: &SchemaRegistry) -> Driver<'static> {
    Driver::builder(&COPY, &()).codec_value(registry.clone()).start().unwrap()
}

/// The key and the value of a record of `topic`, whose name starts with `in`.
pub fn encode_record(
    registry: &SchemaRegistry,
    topic: &str,
    key: impl Encode,
    value: impl Encode,
) -> Result<(Vec<u8>, Vec<u8>), topo::Error> {
    let mut driver = driver(registry);
    driver.send(topic, key, value)?;
    Ok(driver.read("out")?.remove(0))
}

pub fn encode(registry: &SchemaRegistry, topic: &str, value: impl Codec) -> Result<Vec<u8>, topo::Error> {
    encode_record(registry, topic, "", value).map(|(_, value)| value)
}

pub fn decode<T: Codec>(registry: &SchemaRegistry, bytes: &[u8]) -> Result<T, topo::Error> {
    let mut driver = driver(registry);
    driver.send("in", "", bytes)?;
    Ok(driver.read::<Vec<u8>, T>("out")?.remove(0).1)
}

/// Those of the real registry that contain `part`.
pub fn subjects(part: &str) -> Vec<String> {
    let all = apicurio::call(&apicurio::url(), Method::GET, "subjects", &Value::Null);
    let mut subjects: Vec<String> = serde_json::from_value(all).unwrap();
    subjects.retain(|subject| subject.contains(part));
    subjects.sort();
    subjects
}

struct Pair {
    topic: &'static str,
    python: Serializers,
    registry: SchemaRegistry,
}

impl Pair {
    fn start(topic: &'static str) -> Self {
        Self::at(&apicurio::url(), topic)
    }

    fn at(url: &str, topic: &'static str) -> Self {
        Self { topic, python: Serializers::start(url, topic), registry: SchemaRegistry::new(url) }
    }

    /// Each side reads what the other has written. Returns topo's bytes and Python's.
    #[track_caller]
    fn exchange<T: Codec + Clone + PartialEq + Debug>(
        &mut self,
        request: Value,
        ours: T,
        theirs: Value,
    ) -> [Vec<u8>; 2] {
        let written = [
            encode(&self.registry, self.topic, ours.clone()).unwrap(),
            self.python.encode(request.clone(), theirs.clone()),
        ];
        assert_eq!(self.python.decode(request, &written[0]), theirs);
        assert_eq!(decode::<T>(&self.registry, &written[1]).unwrap(), ours);
        written
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, AvroSchema)]
#[avro(namespace = "shop")]
pub enum State {
    Open,
    Paid,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, AvroSchema)]
#[avro(namespace = "shop")]
pub struct Order {
    #[serde(alias = "buyer")]
    customer: String,
    cents: i64,
    #[avro(default = r#""Open""#)]
    state: State,
    note: Option<String>,
    #[avro(default = "[]")]
    items: Vec<i32>,
}

pub fn order() -> Registered<Avro<Order>> {
    let (customer, note) = ("françois".to_owned(), Some("☕".to_owned()));
    Registered(Avro(Order { customer, cents: i64::MIN, state: State::Paid, note, items: vec![1, -70] }))
}

fn order_as_json() -> Value {
    serde_json::to_value(order().0.0).unwrap()
}

fn avro(schema: impl Serialize) -> Value {
    json!({ "format": "avro", "schema": schema })
}

fn record(fields: Value) -> Value {
    json!({ "type": "record", "name": "Order", "namespace": "shop", "fields": fields })
}

#[test]
fn avro_has_the_same_bytes_id_and_subject() {
    let mut pair = Pair::start("in-avro");
    let theirs = pair.python.encode(avro(Order::get_schema()), order_as_json());
    assert_eq!(pair.exchange(avro(Order::get_schema()), order(), order_as_json()), [theirs.clone(), theirs]);
    assert_eq!(subjects("in-avro"), ["in-avro-value"]);
}

#[test]
fn a_value_that_is_only_bytes_has_no_length_and_a_string_has_one() {
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    #[serde(transparent)]
    struct Blob(#[serde(with = "apache_avro::serde::bytes")] Vec<u8>);

    impl AvroSchema for Blob {
        fn get_schema() -> apache_avro::Schema {
            apache_avro::Schema::Bytes
        }
    }
    let mut pair = Pair::start("in-string");
    let [ours, text] = pair.exchange(avro(json!({ "type": "string" })), Registered(Avro("é".to_owned())), json!("é"));
    assert_eq!(ours[5..], text[5..]);
    let bytes = encode(&pair.registry, "in-bytes", Registered(Avro(Blob("é".into())))).unwrap();
    assert_eq!(&bytes[5..], "é".as_bytes());
    for written in [text, bytes] {
        assert_eq!(decode::<Registered<Avro<Blob>>>(&pair.registry, &written).unwrap().0.0, Blob("é".into()));
        assert_eq!(decode::<Registered<Avro<String>>>(&pair.registry, &written).unwrap().0.0, "é");
    }
}

#[test]
fn avro_is_resolved_from_the_writers_schema() {
    // Apicurio takes no Avro references.
    let stand_in = StandIn::start(&[]);
    let mut pair = Pair::at(&stand_in.url, "in");
    // Another order, a narrower number, an old name, an unknown field, a reference, and two missing fields.
    let fields = json!([
        { "name": "weights", "type": { "type": "map", "values": "double" } },
        { "name": "cents", "type": "int" },
        { "name": "state", "type": "shop.State" },
        { "name": "buyer", "type": "string" },
    ]);
    let mut request = avro(record(fields));
    request["references"] =
        json!({ "shop.State": { "type": "enum", "name": "shop.State", "symbols": ["Paid", "Lost"] } });
    let value = |state| json!({ "weights": { "a": 1.5 }, "cents": -3, "state": state, "buyer": "ann" });

    let bytes = pair.python.encode(request.clone(), value("Paid"));
    let expected = Order { customer: "ann".to_owned(), cents: -3, state: State::Paid, note: None, items: Vec::new() };
    assert_eq!(decode::<Registered<Avro<Order>>>(&pair.registry, &bytes).unwrap().0.0, expected);
    let bytes = pair.python.encode(request, value("Lost"));
    let error = decode::<Registered<Avro<Order>>>(&pair.registry, &bytes).unwrap_err();
    assert!(error.to_string().ends_with("the symbol is unknown, at `state`"), "{error}");

    let ours = encode(&pair.registry, pair.topic, order()).unwrap();
    let older = avro(record(json!([{ "name": "cents", "type": "long" }])));
    assert_eq!(pair.python.decode(older, &ours), json!({ "cents": i64::MIN }));
}

#[test]
fn without_registering_a_schema_is_looked_up_or_is_the_latest() {
    let mut pair = Pair::start("in-latest");
    let strict = pair.registry.clone().auto_register(false);
    assert_mentions(encode(&strict, pair.topic, order()).unwrap_err(), &["`in-latest-value` does not have its schema"]);
    assert!(subjects("in-latest").is_empty());
    let theirs = pair.python.encode(avro(Order::get_schema()), order_as_json());
    assert_eq!(encode(&strict, pair.topic, order()).unwrap(), theirs);

    let (mut schema, mut value) = (serde_json::to_value(Order::get_schema()).unwrap(), order_as_json());
    schema["fields"].as_array_mut().unwrap().insert(0, json!({ "name": "shop", "type": "int", "default": 7 }));
    value["shop"] = json!(7);
    let theirs = pair.python.encode(avro(schema), value);
    assert_eq!(encode(&strict.clone().use_latest_version(true), pair.topic, order()).unwrap(), theirs);

    pair.python.encode(avro(record(json!([{ "name": "cents", "type": "long" }]))), json!({ "cents": 1 }));
    assert_mentions(
        encode(&strict.use_latest_version(true), pair.topic, order()).unwrap_err(),
        &["`customer` would be lost"],
    );
}

#[test]
fn each_strategy_names_the_subject_that_confluents_does() {
    let mut pair = Pair::start("in-named");
    let (mut expected, made) = (Vec::new(), || [subjects("in-named-key"), subjects("shop.Order")].concat());
    for (ours, theirs, subject) in [
        (SubjectNameStrategy::TopicName, "topic", "in-named-key"),
        (SubjectNameStrategy::TopicRecordName, "topic_record", "in-named-shop.Order"),
        (SubjectNameStrategy::RecordName, "record", "shop.Order"),
    ] {
        expected.push(subject);
        encode_record(&pair.registry.clone().key_subjects(ours), pair.topic, order(), "").unwrap();
        assert_eq!(made(), expected);
        let mut request = avro(Order::get_schema());
        (request["strategy"], request["is_key"]) = (json!(theirs), json!(true));
        pair.python.encode(request, order_as_json());
        assert_eq!(made(), expected);
    }
}

#[test]
fn several_avro_types_share_a_topic() {
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize, AvroSchema)]
    #[avro(namespace = "till")]
    struct Opened {
        clerk: String,
    }

    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize, AvroSchema)]
    #[avro(namespace = "till")]
    struct Closed {
        cents: i64,
    }

    topo::registry::avro_enum! {
        #[derive(Clone, Debug, PartialEq)]
        enum Event { Opened(Opened), Closed(Closed) }
    }
    let mut pair = Pair::start("in-several");
    for (ours, theirs) in
        [(SubjectNameStrategy::RecordName, "record"), (SubjectNameStrategy::TopicRecordName, "topic_record")]
    {
        pair.registry = pair.registry.clone().value_subjects(ours);
        for (schema, event, value) in [
            (Opened::get_schema(), Event::from(Opened { clerk: "ann".to_owned() }), json!({ "clerk": "ann" })),
            (Closed::get_schema(), Event::from(Closed { cents: -7 }), json!({ "cents": -7 })),
        ] {
            let mut request = avro(schema);
            request["strategy"] = json!(theirs);
            let written = pair.python.encode(request.clone(), value.clone());
            assert_eq!(pair.exchange(request, event, value), [written.clone(), written]);
        }
    }
    assert_eq!(subjects("till."), ["in-several-till.Closed", "in-several-till.Opened", "till.Closed", "till.Opened"]);
}

#[test]
fn json_passes_the_schema_that_topo_has_registered() {
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
    struct Basket {
        owner: Option<String>,
        amounts: BTreeMap<String, u8>,
    }
    let basket = Basket { owner: None, amounts: [("thé".to_owned(), 2)].into() };
    let schema = schemars::generate::SchemaSettings::draft07().into_generator().into_root_schema_for::<Basket>();
    let request = json!({ "format": "json", "schema": schema });
    Pair::start("in-json").exchange(
        request,
        Registered(Json(basket)),
        json!({ "owner": null, "amounts": { "thé": 2 } }),
    );
}

macro_rules! messages {
    ($($name:ident $full_name:literal { $($fields:tt)* })*) => {$(
        #[derive(Clone, PartialEq, prost::Message)]
        struct $name { $($fields)* }

        impl ProtobufSchema for $name {
            const FULL_NAME: &str = $full_name;
            const FILE_DESCRIPTOR_SET: &[u8] = include_bytes!("../../proto/shop.binpb");
        }
    )*};
}

messages! {
    Money "money.Money" { #[prost(sint64, tag = "1")] cents: i64 }
    Customer "shop.Customer" { #[prost(string, tag = "1")] name: String }
    Note "shop.Order.Note" { #[prost(string, tag = "1")] text: String }
    Purchase "shop.Order" {
        #[prost(string, tag = "1")] customer: String,
        #[prost(message, optional, tag = "2")] price: Option<Money>,
        #[prost(int32, repeated, tag = "3")] items: Vec<i32>,
    }
}

#[test]
fn protobuf_has_the_same_indexes_bytes_and_references() {
    let mut pair = Pair::start("in-protobuf");
    let request = |message| json!({ "format": "protobuf", "message": message });
    let purchase = Purchase { customer: "ann".to_owned(), price: Some(Money { cents: -5 }), items: vec![1, 300] };
    let as_json = json!({ "customer": "ann", "price": { "cents": "-5" }, "items": [1, 300] });
    let (customer, note) = (Customer { name: "ann".to_owned() }, Note { text: "hi".to_owned() });
    for [ours, theirs] in [
        pair.exchange(request("shop.Customer"), Registered(Protobuf(customer)), json!({ "name": "ann" })),
        pair.exchange(request("shop.Order"), Registered(Protobuf(purchase)), as_json),
        pair.exchange(request("shop.Order.Note"), Registered(Protobuf(note)), json!({ "text": "hi" })),
    ] {
        assert_eq!(ours, theirs);
    }
    assert_eq!([subjects("in-protobuf"), subjects(".proto")].concat(), ["in-protobuf-value", "money.proto"]);
}

#[test]
fn protobuf_goes_by_the_indexes_of_the_registered_file() {
    let (url, customer) = (apicurio::url(), || Registered(Protobuf(Customer { name: "ann".to_owned() })));
    let register = |subject: &str, messages: &str| {
        let schema =
            json!({ "schemaType": "PROTOBUF", "schema": format!("syntax = 'proto3'; package shop; {messages}") });
        apicurio::call(&url, Method::POST, &format!("subjects/{subject}/versions"), &schema);
    };
    register("in-moved-value", "message Refund { string reason = 1; } message Customer { string name = 1; }");
    let latest = SchemaRegistry::new(&url).auto_register(false).use_latest_version(true);
    let bytes = encode(&latest, "in-moved", customer()).unwrap();
    assert_eq!(&bytes[5..], b"\x02\x02\x0a\x03ann");
    assert_eq!(decode::<Registered<Protobuf<Customer>>>(&latest, &bytes).unwrap(), customer());

    let refund = [&bytes[..5], &[0], &bytes[7..]].concat();
    let error = decode::<Registered<Protobuf<Customer>>>(&latest, &refund).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Decode);
    assert_mentions(error, &["it is a `shop.Refund`, not a `shop.Customer`"]);
    register("in-absent-value", "message Refund { string reason = 1; }");
    assert_mentions(encode(&latest, "in-absent", customer()).unwrap_err(), &["has no `shop.Customer`"]);
}

#[test]
fn a_store_is_read_after_its_message_was_renamed() {
    topology! {
        const OLD: Topology = {
            stream::<String, String>("in")
                .map_values(|_, name| Registered(Protobuf(Customer { name })))
                .to_table(Materialized("rows"));
        };
        const NEW: Topology = {
            stream::<String, String>("in")
                .map_values(|_, text| Registered(Protobuf(Note { text })))
                .to_table(Materialized("rows"));
        };
    }
    let mut old = Driver::new(&OLD, &()).unwrap();
    old.send("in", "a", "ann").unwrap();
    let new = Driver::builder(&NEW, &()).restore(old.snapshot().unwrap()).start().unwrap();
    let row = KeyValueStore::<String, Registered<Protobuf<Note>>>::named("rows").get(&new, "a");
    assert_eq!(row.unwrap().unwrap().text, "ann");
}
