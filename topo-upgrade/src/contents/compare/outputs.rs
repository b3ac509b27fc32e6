//! Whether those who read an output topic can read what the new version writes. Its old format stands in for them.

use super::{ContentsDiff, avro, json, protobuf};
use crate::Rule;
use crate::contents::shape::ShapeRefusal;
use crate::contents::{AVRO, Contents, Format, Holder, JSON, Kept, Kind, PROTOBUF, Part, REGISTRY, UUID};

pub fn compare(old: &Contents, new: &Contents, diff: &mut ContentsDiff) {
    for (item, parts) in new.formats.iter().filter(|(item, _)| item.holder == Holder::Output) {
        for after in parts {
            // Several statements may write one topic, each with a type of its own.
            let before = old.parts(item).iter().filter(|before| before.role == after.role);
            let problems: Option<Vec<String>> = before.map(|before| problem(old, new, before, after, diff)).collect();
            if let Some(problem) = problems.and_then(|problems| problems.into_iter().next()) {
                let cause = format!("the {} of {item} {problem}", after.role.plural());
                let cost = "its readers may fail on the new records, or misread them";
                let kept = Kept::plain(Holder::Output, &item.name);
                diff.findings.push(kept.loss(Rule::OutputChanged, after.role, "", cause, cost));
            }
        }
    }
}

fn problem(old: &Contents, new: &Contents, before: &Part, after: &Part, diff: &ContentsDiff) -> Option<String> {
    let (from, to) = (&before.format, &after.format);
    if from.codec != to.codec {
        // The rehearsal does not record outputs, but it may have shown the same change to leave a store's bytes alone.
        let changes_alike = |item| {
            let codec = |contents: &Contents| Some(contents.part(item, after.role)?.format.codec.clone());
            codec(old).as_ref() == Some(&from.codec) && codec(new).as_ref() == Some(&to.codec)
        };
        let is_text =
            matches!((&*from.codec, &*to.codec), ("string", UUID) | ("string", "bytes") | ("bytes", "string"));
        let is_same = is_text || diff.rehearsed_alike.iter().any(changes_alike);
        return (!is_same).then(|| format!("change from `{}` to `{}`", from.codec, to.codec));
    }
    let reading = match from.inner_codec() {
        JSON => return super::formats::unit_change(old, new, from).or_else(|| json_problem(from, to)),
        _ if from.schema == to.schema => return None,
        AVRO => avro::read(&to.schema, &from.schema, from.codec.contains(REGISTRY))?,
        PROTOBUF => protobuf::read(&to.schema, &from.schema, false)?,
        _ => return None,
    };
    reading.refusal.map(|reason| format!("no longer fit their old schema: {reason}"))
}

fn json_problem(from: &Format, to: &Format) -> Option<String> {
    let (mut old, new) = (from.parsed_shape()?, to.parsed_shape()?);
    // The limits of a Rust type say little of the numbers that are sent.
    old.change_kinds(&|kind| {
        if let Kind::Integer { min, max } = kind {
            (*min, *max) = (i128::MIN, i128::MAX);
        }
    });
    let mut fresh = to.samples.iter().filter(|sample| !from.samples.contains(sample)).filter_map(json::parse);
    let refused = fresh.find_map(|value| old.read(&value).err()).map(ShapeRefusal::explain);
    let gone = old.fields().find(|field| new.fields().all(|other| other.name != field.name));
    refused
        .map(|reason| format!("no longer fit their old shape: {reason}"))
        .or_else(|| gone.map(|field| format!("lose the field `{}`", field.name)))
}
