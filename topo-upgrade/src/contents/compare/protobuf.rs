//! Protobuf's rules for reading the bytes of one message with another: fields go by their numbers.

use super::Reading;
use crate::contents::protobuf::{Field, Label, Scalar};

/// With `is_exact`, the reader must also write the same bytes again.
pub(super) fn read(writer: &[String], reader: &[String], is_exact: bool) -> Option<Reading> {
    let parse = |lines: &[String]| lines.iter().map(|line| Field::parse(line)).collect::<Option<Vec<Field>>>();
    let (writer, reader, mut reading) = (parse(writer)?, parse(reader)?, Reading::default());
    for old in &writer {
        let around = writer.iter().filter(|outer| old.path.starts_with(&outer.path));
        let path: Vec<String> = around.map(|field| field.name.clone()).collect();
        let Some(new) = reader.iter().find(|new| new.path == old.path) else {
            reading.skipped.get_or_insert(path);
            continue;
        };
        let siblings = || reader.iter().filter(|other| other.parent() == old.parent() && other.path != old.path);
        if let Some(moved) = siblings().find(|other| other.name == old.name && new.name != old.name) {
            reading.refuse(&path, format!("the number is {}, not {}", moved.number(), old.number()));
        }
        if old.scalar != new.scalar && !old.scalar.zip(new.scalar).is_some_and(widens) {
            reading.refuse(&path, format!("`{}` is read as `{}`", old.type_word(), new.type_word()));
        }
        if old.label.is_repeated() && !new.label.is_repeated() {
            reading.refuse(&path, "only the last of several values is kept");
        }
        match (old.label, new.label) {
            (Label::Single, Label::Optional | Label::Repeated | Label::Packed) if old.scalar.is_some() => {
                reading.refuse(&path, "a zero was never written, and is now read as no value");
            }
            (Label::Optional, Label::Single) => reading.refuse(&path, "no value is now read as a zero"),
            _ => {}
        }
        if is_exact && old.label != new.label {
            let (from, to) = (old.label.id(), new.label.id());
            reading.refuse(&path, format!("a field that is `{to}` has other bytes than one that is `{from}`"));
        }
        let was_beside = |other: &&Field| {
            writer.iter().any(|it| it.path == other.path && (old.oneof().is_none() || it.oneof() != old.oneof()))
        };
        if let Some(rival) =
            siblings().filter(|other| new.oneof().is_some() && other.oneof() == new.oneof()).find(was_beside)
        {
            reading.refuse(&path, format!("it shares a `oneof` with `{}`, so only one of them is kept", rival.name));
        }
        for (number, name) in &old.values {
            if let Some((moved, _)) = new.values.iter().find(|(other, same)| same == name && other != number) {
                reading.refuse(&path, format!("`{name}` is {moved}, not {number}"));
            }
        }
    }
    Some(reading)
}

/// Protobuf calls more types compatible, but cuts off or reinterprets some of their values.
fn widens(change: (Scalar, Scalar)) -> bool {
    use Scalar::{Bool, Bytes, Int32, Int64, Sint32, Sint64, String, Uint32, Uint64};
    matches!(
        change,
        (Bool, Int32 | Uint32)
            | (Bool | Int32 | Uint32, Int64)
            | (Bool | Uint32, Uint64)
            | (Sint32, Sint64)
            | (String, Bytes)
    )
}

#[test]
fn a_field_that_gains_or_loses_presence_changes_its_zeros() {
    let refusal = |old: &str, new: &str| read(&[format!("1 {old}")], &[format!("1 {new}")], false).unwrap().refusal;
    for new in ["cents optional int64", "price.Cents optional int64", "cents packed int64"] {
        assert!(refusal("cents single int64", new).unwrap().contains("a zero was never written"), "{new}");
    }
    assert!(refusal("cents optional int64", "cents single int64").is_some());
    assert_eq!(refusal("cents optional int64", "price.Cents optional int64"), None);
    assert_eq!(refusal("price single message", "prices repeated message"), None);
}
