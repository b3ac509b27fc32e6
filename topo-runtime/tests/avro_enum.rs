//! Several Avro types in one topic, in a driver.

#![cfg(all(feature = "avro", feature = "registry"))]

use apache_avro::AvroSchema;
use serde::{Deserialize, Serialize};
use topo::{Driver, ErrorKind, topology};
use topo_runtime::Avro;
use topo_runtime::registry::{Registered, SchemaRegistry, avro_enum};

macro_rules! amounts {
    ($($name:ident)*) => {$(
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize, AvroSchema)]
        #[avro(namespace = "shop")]
        struct $name {
            cents: i64,
        }
    )*};
}

// Only their names tell them apart.
amounts!(Paid Refunded Tipped);

#[derive(Serialize, Deserialize, AvroSchema)]
#[serde(rename = "Paid")]
#[avro(namespace = "shop")]
struct EarlierPaid {
    till: String,
    cents: i32,
}

avro_enum! {
    #[derive(Clone, Debug, PartialEq)]
    enum Event {
        Paid(Paid),
        /// Money goes back.
        Refunded(Refunded),
    }
}

topology! {
    const LATEST: Topology = {
        stream::<String, Event>("in").group_by_key().reduce(|_, event| event, Materialized("latest")).to_stream().to("out");
    };

    const BYTES: Topology = {
        stream::<String, Vec<u8>>("in").to("out");
    };

    const ENVELOPES: Topology = {
        stream::<String, i64>("in")
            .process(|record, context| {
                let payload = context.encode_value("payments", &Registered(Avro(Paid { cents: record.value })))?;
                context.forward(record.with_value(payload))
            })
            .to("out");
    };
}

#[test]
fn a_record_becomes_the_variant_of_its_writers_name() {
    let mut driver = Driver::new(&LATEST, &()).unwrap();
    driver.send("in", "a", Registered(Avro(Refunded { cents: 1 }))).unwrap();
    driver.send("in", "a", Registered(Avro(EarlierPaid { till: "north".into(), cents: 2 }))).unwrap();
    let events = [Event::from(Refunded { cents: 1 }), Paid { cents: 2 }.into()];
    assert_eq!(driver.read::<String, Event>("out").unwrap(), events.map(|event| ("a".to_owned(), event)));

    let error = driver.send("in", "a", Registered(Avro(Tipped { cents: 3 }))).unwrap_err();
    assert!(error.kind() == ErrorKind::Decode && error.to_string().contains("`shop.Tipped`, for which"), "{error}");
}

#[test]
fn a_variant_has_the_bytes_of_its_own_type() {
    let mut driver = Driver::new(&BYTES, &()).unwrap();
    driver.send("in", "a", Event::from(Paid { cents: 1 })).unwrap();
    driver.send("in", "a", Event::from(Refunded { cents: 1 })).unwrap();
    driver.send("in", "a", Registered(Avro(Paid { cents: 1 }))).unwrap();
    driver.send("in", "a", Registered(Avro(Refunded { cents: 1 }))).unwrap();
    let records = driver.read::<String, Vec<u8>>("out").unwrap();
    assert_eq!(records[..2], records[2..]);
    assert_ne!(records[0], records[1]);
}

#[test]
fn types_that_would_share_a_subject_or_a_name_are_refused() {
    avro_enum! { enum Twins { New(Paid), Old(EarlierPaid) } }
    let error = Driver::new(&BYTES, &()).unwrap().send("in", "a", Twins::from(Paid { cents: 1 })).unwrap_err();
    assert!(error.to_string().contains("two of its types are called `shop.Paid`"), "{error}");

    // It is refused before the registry is asked.
    let mut driver = Driver::builder(&BYTES, &()).codec_value(SchemaRegistry::new("")).start().unwrap();
    let error = driver.send("in", "a", Event::from(Paid { cents: 1 })).unwrap_err();
    assert!(error.kind() == ErrorKind::Usage && error.to_string().contains("value_subjects"), "{error}");
}

#[test]
fn a_processor_encodes_a_registered_value() {
    let mut driver = Driver::new(&ENVELOPES, &()).unwrap();
    driver.send("in", "a", 5_i64).unwrap();
    assert_eq!(driver.read::<String, Event>("out").unwrap(), [("a".to_owned(), Paid { cents: 5 }.into())]);
}
