#![allow(dead_code, reason = "the fields are only read and written by serde")]

use std::collections::{BTreeMap, HashMap, HashSet};
use std::net::IpAddr;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::*;
use crate::codec::{Codec, Json};

fn sampled<T: Serialize + DeserializeOwned + 'static>(examples: Vec<Value>) -> Sampled {
    let probe = Json::<T>::type_probe();
    sample(&probe, probe.trace.unwrap(), examples)
}

/// Also checks that the shape reads every sample whole, and that a second run gives the same.
#[track_caller]
fn assert_shape<T: Serialize + DeserializeOwned + 'static>(expected: &str) {
    let Sampled { shape, samples, unsampled, .. } = sampled::<T>(Vec::new());
    let shape = shape.unwrap();
    assert_eq!((shape.to_string().as_str(), unsampled), (expected, vec![]));
    assert_eq!(Shape::parse(expected).as_ref(), Some(&shape));
    for sample in &samples {
        let value: Value = serde_json::from_slice(sample).unwrap();
        assert_eq!(shape.read(&value), Ok(value));
    }
    assert_eq!(sampled::<T>(Vec::new()).samples, samples);
}

macro_rules! types {
    ($($item:item)*) => { $(#[derive(Serialize, Deserialize)] $item)* };
}

#[test]
fn plain_types() {
    types! {
        struct Id(u32);
        struct Inner { id: Id, ok: bool }
        struct Outer { id: String, inner: Inner, ratio: f32, small: i8, pair: (u8, char), nothing: (), maybe: Option<i64> }
    }
    assert_shape::<i64>("i64");
    assert_shape::<Outer>(
        r#"{ id: string, inner: { id: u32, ok: bool }, maybe?: i64 | null, nothing: null, pair: (u8, like "c"), ratio: number, small: i8 }"#,
    );
}

#[test]
fn collections() {
    types! {
        #[derive(PartialEq, Eq, PartialOrd, Ord)] enum Side { Buy, Sell }
        struct All { list: Vec<Vec<u16>>, set: HashSet<String>, by_id: HashMap<u8, bool>, by_side: BTreeMap<Side, f64>, four: [i32; 2] }
    }
    assert_shape::<All>("{ by_id: map [bool], by_side: map [number], four: (i32, i32), list: [[u16]], set: [string] }");
}

#[test]
fn attributes_of_fields() {
    types! {
        #[serde(rename_all = "camelCase", deny_unknown_fields)]
        struct Totals {
            #[serde(alias = "cents")] total_amount: i64,
            #[serde(default)] order_count: u32,
            #[serde(alias = "a", skip_serializing_if = "Option::is_none")] last_shop: Option<String>,
            #[serde(skip)] cache: u8,
        }
    }
    assert_shape::<Totals>("closed { lastShop or a?: string | null, orderCount?: u32, totalAmount or cents: i64 }");
}

#[test]
fn enums_in_each_representation() {
    types! {
        enum External { Paid { cents: i64 }, Open, Moved(String), Split(u8, u8) }
        #[serde(tag = "type")] enum Internal { Click { x: i32, note: Option<String> }, View, Buy { items: Vec<Item> } }
        struct Item { sku: String, state: State }
        enum State { New, Old }
        #[serde(tag = "t", content = "c")] enum Adjacent { Count(u32), Name(String), None }
    }
    assert_shape::<External>(
        r#"closed { Moved: string } | "Open" | closed { Paid: { cents: i64 } } | closed { Split: (u8, u8) }"#,
    );
    assert_shape::<Internal>(
        r#"{ items: [{ sku: string, state: "New" | "Old" }], type: "Buy" } | { note?: string | null, type: "Click", x: i32 } | { type: "View" }"#,
    );
    assert_shape::<Adjacent>(r#"{ c: u32, t: "Count" } | { c: string, t: "Name" } | { c?: null, t: "None" }"#);
}

#[test]
fn flattened_structs_texts_with_a_format_and_any_json() {
    types! {
        struct Meta { host: IpAddr, note: Option<bool> }
        struct Event { id: u64, #[serde(flatten)] meta: Meta, extra: Value, took: Duration }
    }
    assert_shape::<Event>(
        r#"{ extra: any, host: like "192.0.2.197", id: u64, note?: bool | null, took: closed { nanos: u32, secs: u64 } }"#,
    );
}

#[test]
fn recursive_types_end() {
    types! {
        struct Tree { name: String, children: Vec<Tree> }
        enum Sum { Add(Box<Sum>, Box<Sum>), Number(u8) }
        #[serde(tag = "op")] enum Filter { Not { inner: Box<Filter> }, Is { name: String } }
    }
    assert_shape::<Tree>("{ children: [{ children: any, name: any }], name: string }");
    for Sampled { samples, unsampled, .. } in [sampled::<Sum>(Vec::new()), sampled::<Filter>(Vec::new())] {
        assert!((2..40).contains(&samples.len()), "{}", samples.len());
        assert_eq!(unsampled, [""; 0]);
    }
}

#[test]
fn what_cannot_be_found_out_is_named_until_there_are_examples() {
    types! {
        #[serde(untagged)] enum Either { Point { x: i64, y: i64 }, Named { name: String } }
        #[serde(untagged)] enum Partly { Number(i64), Point { x: i64 } }
        #[serde(try_from = "String")] struct Iban(String);
        struct Required { either: Either }
        struct Optional { id: u8, iban: Option<Iban>, partly: Partly }
    }
    impl TryFrom<String> for Iban {
        type Error = &'static str;

        fn try_from(text: String) -> Result<Self, Self::Error> {
            if text.starts_with("DE") { Ok(Self(text)) } else { Err("no IBAN") }
        }
    }
    let required = sampled::<Required>(Vec::new());
    assert_eq!((required.samples.len(), required.unsampled), (0, vec![String::new()]));
    assert_eq!(sampled::<Optional>(Vec::new()).unsampled, ["iban", "partly"]);

    let required = sampled::<Required>(vec![json!({"either": {"x": 1, "y": 2}}), json!({"either": {"name": "a"}})]);
    assert_eq!(required.shape.unwrap().to_string(), "{ either: { x: i64, y: i64 } } | { either: { name: string } }");
    assert_eq!(required.unsampled, [""; 0]);
}

#[test]
fn samples_have_the_limits_and_typical_values_do_not() {
    let Sampled { samples, typical, .. } = sampled::<Option<i16>>(Vec::new());
    let typical_number = number(&[]).to_string();
    let samples: Vec<&str> = samples.iter().map(|bytes| str::from_utf8(bytes).unwrap()).collect();
    assert_eq!(samples, [&typical_number, "32767", "-32768", "null"]);
    assert_eq!(typical, [json!(number(&[])), Value::Null]);
}
