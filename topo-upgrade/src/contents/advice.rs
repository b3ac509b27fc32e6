//! What a difference in the contents costs, what to do about it, and what could not be checked.

use std::fmt;

use super::{AVRO, CUSTOM, Contents, Holder, ItemName, JSON, Kept, PROTOBUF, REGISTRY, Role, UUID};
use crate::wording::{self, DRAIN_FIRST};
use crate::{Finding, Rule, Verdict};

impl Kept {
    /// The difference when the new version cannot use what the old one wrote in `role`, with `old_codec`.
    pub fn loss(&self, rule: Rule, role: Role, old_codec: &str, cause: String, cost: &str) -> Finding {
        let (verdict, advice) = match self.holder {
            Holder::Source => (Verdict::Drain, "undo the change, or first consume the old records".to_owned()),
            Holder::Repartition => (Verdict::Drain, format!("undo the change, or {DRAIN_FIRST}")),
            Holder::Output => {
                (Verdict::Review, "accept it once its readers are ready, or write to a new topic".to_owned())
            }
            Holder::Store if rule.verdict() == Verdict::Review => (Verdict::Review, self.review(old_codec)),
            Holder::Store if role.is_exact() || !self.migratable => {
                (Verdict::StateLoss, wording::start_anew(&self.old))
            }
            Holder::Store => (Verdict::StateLoss, format!("undo the change, or {}", self.migration(old_codec))),
        };
        Finding { verdict, ..Finding::about(self.old_name(), rule, cause, cost, &advice) }
    }

    fn review(&self, old_codec: &str) -> String {
        let can_migrate = self.migratable && !old_codec.is_empty();
        let otherwise = if can_migrate { format!(", or {}", self.migration(old_codec)) } else { String::new() };
        format!("accept it if the stored entries stay right under the new logic; otherwise undo the change{otherwise}")
    }

    pub fn codec_changed(&self, role: Role, old: &str, new: &str) -> Finding {
        let cause = format!("the {} of {} change from `{old}` to `{new}`", role.plural(), self.old_name());
        let cost = match role.is_exact() && self.holder == Holder::Store {
            true => "the new version looks for other bytes, so it does not find the old entries",
            false => "bytes that were written in the old format are read as the new one",
        };
        self.loss(Rule::TypeChanged, role, old, cause, cost)
    }

    fn migration(&self, old_codec: &str) -> String {
        let old_type = rust_type(old_codec);
        let name = if self.old == self.new { wording::next_version(&self.old) } else { self.new.clone() };
        let options = format!(".formerly({:?}).migrate(|old: {old_type}| ..)", self.old);
        match self.declared {
            true => format!("convert the old values: declare the store with `({name:?}, Materialized(){options})`"),
            false => format!("convert the old values: `Materialized({name:?}){options}`"),
        }
    }
}

fn rust_type(codec: &str) -> String {
    if let Some(inner) = codec.strip_prefix(REGISTRY) {
        return format!("Registered<{}>", rust_type(inner));
    }
    let name = match codec {
        "string" => "String",
        "bytes" => "Vec<u8>",
        UUID => "Uuid",
        JSON => "Json<OldType>",
        AVRO => "Avro<OldType>",
        PROTOBUF => "Protobuf<OldType>",
        other if other == CUSTOM || other.contains(' ') => "OldType",
        number => number,
    };
    name.to_owned()
}

/// Something about a store or a topic that no sample shows. `Display` says what, and what to add.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unchecked {
    pub item: ItemName,
    pub what: String,
    pub help: &'static str,
}

impl fmt::Display for Unchecked {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "not checked: {}; {}", self.what, self.help)
    }
}

impl Contents {
    /// The types that could not be sampled, and the stores and topics that the rehearsal does not reach.
    pub fn unchecked(&self) -> Vec<Unchecked> {
        let mut unchecked = Vec::new();
        for (item, parts) in self.formats.iter().filter(|(item, _)| item.holder != Holder::Output) {
            for part in parts.iter().filter(|part| !part.format.unsampled.is_empty()) {
                let (paths, plural) = (&part.format.unsampled, part.role.plural());
                let what = match paths.iter().any(String::is_empty) {
                    true if part.format.samples.is_empty() => format!("the {plural} of {item} cannot be sampled"),
                    true => format!("the {plural} of {item} can be sampled only in part"),
                    false => {
                        let fields = wording::list(paths.iter().map(|path| format!("`{path}`")));
                        format!("{fields} in the {plural} of {item} cannot be sampled in full")
                    }
                };
                let help = "supply values of that type with `#[examples(function)]`";
                unchecked.push(Unchecked { item: item.clone(), what, help });
            }
        }
        for item in &self.unreached {
            let what = match self.writes().any(|(written, _)| written == item) {
                true => format!("no sample record takes one of the paths to {item}"),
                false => format!("no sample record reaches {item}"),
            };
            let help = "send records that do with `#[rehearse(function)]`";
            unchecked.push(Unchecked { item: item.clone(), what, help });
        }
        if let Some(store) = self.formats.keys().find(|item| item.holder == Holder::Store && self.rehearsal.is_none()) {
            let what = "what the closures compute, since they are not run and only their text is compared".to_owned();
            let help = "they run unless there is `#[rehearse(false)]`, or their settings need `#[rehearse(function)]`";
            unchecked.push(Unchecked { item: store.clone(), what, help });
        }
        unchecked
    }
}
