//! Compares what one record writes to one store or topic in each version.

use serde_json::Value;

use super::json;
use crate::contents::{CUSTOM, Contents, Datum, Entry, Format, Holder, Kept, Kind, Role, Shape};
use crate::wording::STOP_FIRST;
use crate::{Finding, Rule, Verdict};

const MIXED: &str = "old and new values would be mixed, as if they meant the same";

/// One store or topic in both versions.
pub struct Writes<'a> {
    pub kept: &'a Kept,
    old: &'a Contents,
    new: &'a Contents,
    /// Of the old values.
    shape: Shape,
}

impl<'a> Writes<'a> {
    pub fn new(old: &'a Contents, new: &'a Contents, kept: &'a Kept) -> Self {
        let shape = old.part(&kept.old_name(), Role::Value).and_then(|part| part.format.parsed_shape());
        Self { kept, old, new, shape: shape.unwrap_or_default() }
    }

    fn formats(&self, role: Role) -> Option<(&Format, &Format)> {
        Some((&self.old.part(&self.kept.old_name(), role)?.format, &self.new.part(&self.kept.new_name(), role)?.format))
    }

    /// Whether the difference only repeats that a codec has changed, which has a finding of its own.
    pub fn is_of_codec(&self, finding: &Finding) -> bool {
        let role = match finding.rule {
            Rule::KeyChanged => Role::Key,
            Rule::ValueChanged if !self.is_migrated() => Role::Value,
            _ => return false,
        };
        self.formats(role).is_some_and(|(old, new)| old.codec != new.codec)
    }

    fn is_migrated(&self) -> bool {
        self.kept.old != self.kept.new && self.new.part(&self.kept.new_name(), Role::FormerValue).is_some()
    }

    pub fn keys(&self, old: &[&Entry], new: &[&Entry]) -> Option<Finding> {
        let (kept, item) = (self.kept, self.kept.old_name());
        let lacks = |entries: &[&Entry], entry: &Entry| entries.iter().all(|other| other.key != entry.key);
        // With more or fewer entries, some may have been filtered out. Then one side still has all keys of the other.
        let gone = old.iter().find(|entry| lacks(new, entry));
        if let Some((gone, added)) = gone.zip(new.iter().find(|entry| lacks(old, entry))) {
            let cause =
                format!("a record now reaches {item} under the key {}, not {}", spell(&added.key), spell(&gone.key));
            return Some(kept.loss(Rule::KeyChanged, Role::Key, "", cause, "what is in it stays under the old keys"));
        }
        let mut partitions = old.iter().zip(new).filter_map(|(old, new)| old.partition.zip(new.partition));
        let (from, to) = partitions.find(|(from, to)| from != to).filter(|_| old.len() == new.len())?;
        let cause = format!("a record now goes to partition {to} of {item}, not {from}");
        Some(kept.loss(Rule::PartitionerChanged, Role::Key, "", cause, "its key moves to another task"))
    }

    pub fn times(&self, old: &[&Entry], new: &[&Entry]) -> Option<Finding> {
        let latest = |entries: &[&Entry]| entries.iter().map(|entry| entry.timestamp).max().flatten();
        let (from, to) = latest(old).zip(latest(new)).filter(|(from, to)| from != to)?;
        let cause = format!("a record now reaches {} at the time {to}, not {from}", self.kept.old_name());
        let loss =
            self.kept.loss(Rule::TimestampChanged, Role::Key, "", cause, "what is in it was placed by the old clock");
        if self.kept.timed || self.kept.holder != Holder::Store {
            return Some(loss);
        }
        let cost = "its values are kept, but their timestamps are those of the old clock".to_owned();
        Some(Finding { verdict: Verdict::Restart, cost, advice: STOP_FIRST.to_owned(), ..loss })
    }

    /// With `is_guess`, the new code has written both, so the fields that it has gained do not count.
    pub fn values(&self, old: &Entry, new: &Entry, is_guess: bool) -> Option<Finding> {
        let (written, after) = (old.value.as_ref()?, new.value.as_ref()?);
        let (old_format, new_format) = self.formats(Role::Value)?;
        if self.is_migrated() && !is_guess {
            return self.migrated(written, after);
        }
        if written == after || old_format.codec == CUSTOM && self.is_respelt() {
            return None;
        }
        let (kept, item, codec) = (self.kept, self.kept.old_name(), &old_format.codec);
        let changed = |cause: String| Some(kept.loss(Rule::ValueChanged, Role::Value, codec, cause, MIXED));
        let whole = format!("the same records now leave {} in {item}, not {}", after.excerpt(), written.excerpt());
        let is_json = old_format.is_structured() || matches!(&**codec, "f32" | "f64");
        let values = json::parse(written).zip(json::parse(after)).filter(|_| is_json && *codec == new_format.codec);
        let Some((before, after)) = values else { return changed(whole) };

        match json::own_member(&before, &after, &self.shape) {
            Some((path, within)) if within.has(|kind| *kind == Kind::Any) && !is_guess => {
                let cause = format!("the values of {item} no longer have the member `{}`", path.join("."));
                let cost = "the old ones hold their data there, where the new version does not look";
                return Some(kept.loss(Rule::FormatChanged, Role::Value, codec, cause, cost));
            }
            Some(_) => return changed(whole),
            None => {}
        }
        if json::own_member(&after, &before, &self.shape).is_some_and(|(_, within)| !within.has(|it| *it == Kind::Any))
        {
            return changed(whole);
        }
        let before = match is_guess {
            true => self.shape.read(&before).unwrap_or(before),
            false => self.as_read(written).map_or(before.clone(), |read| json::without_defaults(&read, &before)),
        };
        let (path, from, to) = json::differs(&before, &after)?;
        changed(format!("the same records now leave `{to}` in {} of {item}, not `{from}`", json::field(&path)))
    }

    /// What the new type makes of an old value.
    fn as_read(&self, written: &Datum) -> Option<Value> {
        json::parse(self.new.replay.rereads.get(&(self.kept.old_name(), Role::Value, written.clone()))?.as_ref().ok()?)
    }

    /// The upgrade must commute: `migrate` gives for an old entry what the new version makes of the same records.
    fn migrated(&self, written: &Datum, after: &Datum) -> Option<Finding> {
        let migrated = self.new.migrations.get(&self.kept.new)?.get(written)?.as_ref()?;
        let is_dropped_on_purpose = json::parse(migrated) == Some(Value::Null);
        (!is_dropped_on_purpose && !json::agree(migrated, after)).then(|| {
            let (written, migrated, after) = (written.excerpt(), migrated.excerpt(), after.excerpt());
            let item = self.kept.old_name();
            let cause =
                format!("`migrate` makes {migrated} of {written} in {item}, but the same records now leave {after}");
            let advice = "make `migrate` give that value, or accept it if the old values cannot tell";
            Finding::about(item, Rule::ValueChanged, cause, MIXED, advice)
        })
    }

    /// Whether a user's codec now writes its old examples differently, so that bytes cannot be compared.
    fn is_respelt(&self) -> bool {
        let item = self.kept.old_name();
        let mut rereads =
            self.new.replay.rereads.iter().filter(|((of, role, _), _)| *of == item && *role == Role::Value);
        rereads.any(|((.., sample), again)| again.as_ref().is_ok_and(|again| again != sample))
    }
}

pub fn spell(datum: &Option<Datum>) -> String {
    datum.as_ref().map_or("null".to_owned(), Datum::excerpt)
}
