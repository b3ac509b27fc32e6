//! Which schema a type gets in a subject that has a past, on a real registry under the rule `BACKWARD`.

use apache_avro::{AvroSchema, Schema};
use reqwest::Method;
use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use topo::kafka::{Config, Service};
use topo::registry::{Registered, SchemaRegistry, SubjectNameStrategy};
use topo::{Avro, Codec, Json, Topology, topology};
use topo_kafka_tests::{App, broker};

use crate::confluent::{decode, encode, encode_record, subjects};
use crate::python::Serializers;
use crate::{apicurio, assert_mentions};

fn registry() -> SchemaRegistry {
    SchemaRegistry::new(apicurio::url())
}

fn id(bytes: &[u8]) -> u64 {
    u32::from_be_bytes(bytes[1..5].try_into().unwrap()).into()
}

fn register(subject: &str, schema_type: &str, text: &str) -> u64 {
    let body = json!({ "schemaType": schema_type, "schema": text });
    apicurio::call(&apicurio::url(), Method::POST, &format!("subjects/{subject}/versions"), &body)["id"]
        .as_u64()
        .unwrap()
}

fn text_of(id: u64) -> Value {
    apicurio::call(&apicurio::url(), Method::GET, &format!("schemas/ids/{id}"), &Value::Null)["schema"].take()
}

macro_rules! versions {
    ($($module:ident { $($total:tt)* } { $($shop:tt)* })*) => {$(
        mod $module {
            use super::*;

            #[derive(Default, Serialize, Deserialize, JsonSchema)]
            pub struct Total { cents: i64, shops: Vec<Shop>, best: Option<Shop>, $($total)* }

            #[derive(Default, Serialize, Deserialize, JsonSchema)]
            pub struct Shop { name: String, $($shop)* }
        }
    )*};
}

versions! {
    first {} {}
    second { note: Option<String>, #[serde(default)] orders: u32 } { city: Option<String> }
    required { note: String } {}
}

/// Confluent's deserializer must find the record valid by the schema whose id it has.
#[track_caller]
fn written<T: Default>(python: &mut Serializers, topic: &str) -> u64
where
    Registered<Json<T>>: Codec,
{
    let bytes = encode(&registry(), topic, Registered(Json(T::default()))).unwrap();
    python.decode(json!({ "format": "json" }), &bytes);
    id(&bytes)
}

/// What version 0.2 registered.
fn open_schema<T: JsonSchema>() -> String {
    let mut schema = SchemaSettings::draft07().into_generator().into_root_schema_for::<T>().to_value();
    schema.sort_all_objects();
    schema.to_string()
}

#[test]
fn json_gains_and_loses_optional_fields_but_gains_no_required_one() {
    let python = &mut Serializers::start(&apicurio::url(), "in");
    let old = written::<first::Total>(python, "in-closed");
    let new = written::<second::Total>(python, "in-closed");
    assert_mentions(text_of(new), &["note", "city"]);
    assert_eq!(written::<first::Total>(python, "in-closed"), old);

    let released = register("in-open-value", "JSON", &open_schema::<first::Total>());
    assert_eq!(written::<second::Total>(python, "in-fewer"), new);
    assert_eq!(written::<first::Total>(python, "in-fewer"), released);
    assert_eq!(written::<first::Total>(python, "in-open"), released);
    assert_eq!(written::<second::Total>(python, "in-open"), released);
    for topic in ["in-closed", "in-open"] {
        let refusal = encode(&registry(), topic, Registered(Json(required::Total::default()))).unwrap_err();
        assert_mentions(refusal, &["it answered 409: Incompatible"]);
    }
    let (key, _) = encode_record(&registry(), "in-closed", Registered(Json(first::Total::default())), "").unwrap();
    assert_eq!(id(&key), released);
}

#[test]
fn json_stays_open_where_a_closed_schema_would_refuse_it() {
    #[derive(Default, Serialize, Deserialize, JsonSchema)]
    struct Flattened {
        id: i64,
        #[serde(flatten)]
        event: Event,
    }

    #[derive(Default, Serialize, Deserialize, JsonSchema)]
    #[serde(tag = "kind")]
    enum Event {
        #[default]
        Opened,
        Paid(first::Total),
    }

    #[derive(Default, Serialize, Deserialize, JsonSchema)]
    struct Computed {
        id: i64,
        #[serde(skip_deserializing)]
        sum: i64,
    }
    let python = &mut Serializers::start(&apicurio::url(), "in");
    written::<Flattened>(python, "in-flattened");
    written::<Computed>(python, "in-computed");
    let paid = encode(&registry(), "in-tagged", Registered(Json(Event::Paid(first::Total::default())))).unwrap();
    assert_eq!(python.decode(json!({ "format": "json" }), &paid)["kind"], "Paid");
}

#[test]
fn a_key_gets_the_id_that_java_gave_it() {
    const AVSC: &str = r#"{"type":"record","name":"Key","namespace":"shop","fields":[
        {"name":"id","type":{"type":"string","avro.java.string":"String"}}]}"#;

    #[derive(Serialize, Deserialize)]
    struct Key {
        id: String,
    }

    impl AvroSchema for Key {
        fn get_schema() -> Schema {
            Schema::parse_str(AVSC).unwrap()
        }
    }
    let key = |registry: &SchemaRegistry, topic| {
        id(&encode_record(registry, topic, Registered(Avro(Key { id: "a".to_owned() })), "").unwrap().0)
    };
    let javas = register("in-java-key", "AVRO", AVSC);
    assert_eq!(key(&registry(), "in-java"), javas);
    assert_eq!(key(&registry().avro_schema(AVSC), "in-fresh"), javas);

    // A subject in which topo has already written keeps that id.
    let own = key(&registry(), "in-released");
    register("in-released-key", "AVRO", AVSC);
    assert_eq!((key(&registry(), "in-released"), own == javas), (own, false));
}

#[test]
fn a_renamed_avro_record_is_registered_and_read_both_ways() {
    #[derive(Serialize, Deserialize, AvroSchema)]
    struct Total {
        cents: i64,
    }

    #[derive(Serialize, Deserialize, AvroSchema)]
    struct Sum {
        cents: i64,
    }
    let old = encode(&registry(), "in-renamed", Registered(Avro(Total { cents: 1 }))).unwrap();
    let new = encode(&registry(), "in-renamed", Registered(Avro(Sum { cents: 2 }))).unwrap();
    assert_eq!(decode::<Registered<Avro<Sum>>>(&registry(), &old).unwrap().cents, 1);
    assert_eq!(decode::<Registered<Avro<Total>>>(&registry(), &new).unwrap().cents, 2);
}

#[test]
fn a_subjects_name_stays_text() {
    #[derive(Serialize, Deserialize, JsonSchema)]
    #[schemars(rename = "odd #1?a=%41/b")]
    struct Odd {
        id: i64,
    }
    encode(&registry().value_subjects(SubjectNameStrategy::RecordName), "in", Registered(Json(Odd { id: 1 }))).unwrap();
    assert_eq!(subjects("odd"), ["odd #1?a=%41/b"]);
}

#[test]
fn a_join_of_keys_with_different_schema_ids_does_not_start() {
    type Key = Registered<Avro<String>>;
    topology! {
        const DIRECT: Topology = {
            stream::<Key, i64>("left").join(table::<Key, i64>("right"), |left, right| left + right).to("output");
        };
        const REKEYED: Topology = {
            stream::<String, i64>("left")
                .select_key(|key, _| Registered(Avro(key.clone())))
                .join(table::<Key, i64>("right"), |left, right| left + right)
                .to("output");
        };
        const MENDED: Topology = {
            let right = stream::<Key, i64>("right").repartition().to_table();
            stream::<Key, i64>("left").repartition().join(right, |left, right| left + right).to("output");
        };
    }
    let (plain, javas) = (r#""string""#, r#"{"type":"string","avro.java.string":"String"}"#);
    let cases: [(&Topology, _, _, _); 7] = [
        (&DIRECT, 2, Some(javas), false),
        (&REKEYED, 2, Some(javas), false),
        (&DIRECT, 2, Some(plain), true),
        (&REKEYED, 2, Some(plain), true),
        (&DIRECT, 2, None, true),
        (&DIRECT, 1, Some(javas), true),
        (&MENDED, 2, Some(javas), true),
    ];
    let app = App::new(&[("output", 1)]);
    for (case, (topology, partitions, right, starts)) in cases.into_iter().enumerate() {
        let mut config = Config::new(format!("{}-{case}", app.id), broker::address()).state_dir(app.path("a"));
        for (side, schema) in [("left", Some(plain)), ("right", right)] {
            let name = format!("{side}-{case}");
            app.create(&name, partitions, &[]);
            schema.map(|schema| register(&(app.topic(&name) + "-key"), "AVRO", schema));
            config = config.topic(side, app.topic(&name));
        }
        match Service::start(topology, (), config.topic("output", app.topic("output")).schema_registry(registry())) {
            Ok(_) => assert!(starts, "{case}"),
            Err(error) => {
                assert!(!starts && error.to_string().contains(":join-partitioned-differently"), "{case}: {error}")
            }
        }
    }
}
