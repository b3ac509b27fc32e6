//! Avro's schema resolution.

use serde_json::{Value, json};
use topo_upgrade::contents::avro::{Purpose, Resolution, Schema};

fn record(name: &str, fields: Value) -> Value {
    json!({ "type": "record", "name": name, "fields": fields })
}

fn holding(schema: Value) -> Value {
    record("Order", json!([{ "name": "a", "type": schema }]))
}

fn resolution(writer: &Value, reader: &Value, purpose: Purpose) -> Resolution {
    let [writer, reader] = [writer, reader].map(|schema| Schema::parse(&schema.to_string(), &[]).unwrap());
    Resolution::new(&writer, &reader, purpose)
}

fn read(writer: &Value, reader: &Value, bytes: &[u8]) -> Result<Vec<u8>, String> {
    resolution(writer, reader, Purpose::Read).rewrite(bytes).map(Vec::from)
}

fn decimal(precision: u8, scale: u8) -> Value {
    json!({ "type": "bytes", "logicalType": "decimal", "precision": precision, "scale": scale })
}

#[test]
fn a_default_is_encoded_by_its_type() {
    let fixed = json!({ "type": "fixed", "name": "Two", "size": 2 });
    let inner =
        record("Inner", json!([{ "name": "b", "type": "bytes" }, { "name": "c", "type": "int", "default": 1 }]));
    let cases: [(_, _, &[u8]); 9] = [
        (decimal(9, 2), json!("\u{0}\u{c8}"), &[4, 0, 200]),
        (fixed, json!("\u{ff}\u{80}"), &[255, 128]),
        (json!("string"), json!("\u{c8}"), &[4, 0xc3, 0x88]),
        (json!(["bytes", "null"]), json!("\u{c8}"), &[0, 2, 200]),
        (json!(["long", "null"]), json!(null), &[2]),
        (json!({ "type": "array", "items": "bytes" }), json!(["\u{c8}"]), &[2, 2, 200, 0]),
        (json!({ "type": "map", "values": "bytes" }), json!({ "k": "\u{c8}" }), &[2, 2, b'k', 2, 200, 0]),
        (inner, json!({ "b": "\u{c8}" }), &[2, 200, 2]),
        (json!("float"), json!("-Infinity"), &[0, 0, 0x80, 0xff]),
    ];
    let with = |schema: &Value, default| record("Order", json!([{ "name": "a", "type": schema, "default": default }]));
    for (schema, default, bytes) in cases {
        assert_eq!(read(&record("Order", json!([])), &with(&schema, default), &[]).unwrap(), bytes, "{schema}");
    }
    let error = read(&record("Order", json!([])), &with(&json!("bytes"), json!("\u{100}")), &[]).unwrap_err();
    assert_eq!(error, "the field `a` was not written, and has no default of its type");
}

#[test]
fn a_writers_names_and_defaults_are_not_checked() {
    let writer = json!({ "type": "record", "name": "1-order", "namespace": "my-db.dbo", "fields": [
        { "name": "größe-2", "type": ["null", "long"], "default": "null" },
        { "name": "state", "type": { "type": "enum", "name": "State", "symbols": ["on-hold"], "default": "gone" } },
        { "name": "again", "type": "my-db.dbo.State", "default": 7 },
        { "name": "a", "type": { "type": "int", "logicalType": "decimal" }, "default": null },
    ]});
    assert_eq!(read(&writer, &holding(json!("long")), &[2, 9, 0, 0, 6]).unwrap(), [6]);
    assert!(Schema::parse(&holding(json!("Gone")).to_string(), &[]).is_err_and(|error| error.contains("`Gone`")));
}

#[test]
fn fields_are_reordered_widened_and_passed_over() {
    let writer = record(
        "Old",
        json!([
            { "name": "list", "type": { "type": "array", "items": "int" } },
            { "name": "next", "type": ["null", "Old"] },
            { "name": "rate", "type": "float" },
        ]),
    );
    let reader = record(
        "New",
        json!([
            { "name": "factor", "aliases": ["rate"], "type": ["null", "double"] },
            { "name": "list", "type": { "type": "array", "items": "long" } },
        ]),
    );
    // The first block has a negative count, and so a size.
    let bytes = [&[3, 4, 2, 4, 2, 6, 0][..], &[2, 0, 0, 0, 0, 0, 0], &1.5_f32.to_le_bytes()].concat();
    assert_eq!(
        read(&writer, &reader, &bytes).unwrap(),
        [&[2][..], &1.5_f64.to_le_bytes(), &[4, 2, 4, 2, 6, 0]].concat()
    );
    assert_eq!(resolution(&writer, &reader, Purpose::Read).reading.skipped.unwrap(), ["next"]);
    let written = resolution(&writer, &reader, Purpose::Write).rewrite(&bytes);
    assert_eq!(written.unwrap_err(), "the field `next` would be lost");
    for length in 0..bytes.len() {
        assert!(read(&writer, &reader, &bytes[..length]).is_err(), "{length}");
    }
}

#[test]
fn one_record_of_a_union_is_not_taken_for_another() {
    let [paid, refund, payment] =
        ["Paid", "Refund", "Payment"].map(|it| record(it, json!([{ "name": "a", "type": "int" }])));
    let events = json!([paid, refund]);
    for reader in [json!([paid, "null"]), paid.clone()] {
        assert!(read(&events, &reader, &[0, 6]).is_ok());
        assert!(read(&events, &reader, &[2, 6]).unwrap_err().contains("`Refund`"));
    }
    assert_eq!(read(&json!(["null", paid]), &json!([payment, "null"]), &[2, 6]).unwrap(), [0, 6]);
}

#[test]
fn endless_input_is_refused_at_once() {
    let nulls = |name| record(name, json!([{ "name": "a", "type": { "type": "array", "items": "null" } }]));
    assert!(read(&nulls("Old"), &nulls("New"), &[&[0xfe; 8][..], &[1, 0]].concat()).is_err());
    let list = |name| record(name, json!([{ "name": "a", "type": ["null", name] }]));
    assert!(read(&list("Old"), &list("New"), &[2; 100_000]).unwrap_err().starts_with("it is nested too deeply"));
    assert!(read(&list("Old"), &list("New"), &[&[2; 100][..], &[0]].concat()).is_ok());
}

#[test]
fn what_changes_a_value_is_a_fault_and_what_keeps_it_is_none() {
    let time = |unit: &str| json!({ "type": "long", "logicalType": format!("timestamp-{unit}") });
    let fault = |writer, reader| resolution(&holding(writer), &holding(reader), Purpose::Read).reading.refusal;
    for (writer, reader, sign) in [
        (decimal(9, 2), decimal(4, 2), "9 digits"),
        (decimal(9, 2), decimal(9, 3), "scale 3"),
        (time("millis"), json!(["null", time("micros")]), "timestamp-micros"),
        (json!("long"), json!("float"), "rounds"),
        (json!("long"), json!(["null", "double"]), "rounds"),
        (json!("int"), json!("float"), "rounds"),
        (json!("bytes"), json!("string"), "UTF-8"),
    ] {
        let problem = fault(writer, reader).unwrap();
        assert!(problem.starts_with("at `a`, ") && problem.contains(sign), "{problem}");
    }
    for (writer, reader) in [
        (decimal(4, 2), decimal(9, 2)),
        (json!("long"), time("millis")),
        (json!("int"), json!("double")),
        (record("Total", json!([])), record("Sum", json!([]))),
    ] {
        assert_eq!(fault(writer, reader), None);
    }
    assert!(read(&time("millis"), &time("micros"), &[2]).is_err());
}
