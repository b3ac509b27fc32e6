//! Tries the samples of each version on the types of the other.

use serde_json::Value;

use super::{ContentsDiff, Reading, avro, json, protobuf};
use crate::contents::shape::ShapeRefusal;
use crate::contents::{
    AVRO, CUSTOM, Contents, Datum, Field, Format, Holder, JSON, Kept, Kind, Logic, PROTOBUF, Part, REGISTRY, Role,
    Shape, UUID, Unchecked,
};
use crate::wording::STOP_FIRST;
use crate::{Finding, Rule, Verdict};

const NOT_FOUND: &str = "they are recognized by their exact bytes, so the new version does not find the old ones";

pub fn compare(old: &Contents, new: &Contents, kept: &Kept, diff: &mut ContentsDiff) {
    let new_parts = new.parts(&kept.new_name());
    for before in old.parts(&kept.old_name()) {
        let Some(reader) = kept.reader_of(before.role, new_parts.iter().map(|part| part.role)) else { continue };
        let after = &new_parts[reader];
        let change =
            TypeChange { kept, before, after, old, new, is_alike: diff.rehearsed_alike.contains(&kept.old_name()) };
        diff.findings.extend(change.unit().into_iter().chain(change.finding()));
        diff.unchecked.extend(change.unchecked());
    }
}

/// One type of a store or a topic, in both versions.
struct TypeChange<'a> {
    kept: &'a Kept,
    before: &'a Part,
    after: &'a Part,
    old: &'a Contents,
    new: &'a Contents,
    /// Whether the rehearsal wrote the same bytes to it in both.
    is_alike: bool,
}

/// The same number in another unit of time has the same bytes, and only the attributes of its field show it.
pub fn unit_change(old: &Contents, new: &Contents, format: &Format) -> Option<String> {
    format.parsed_shape()?.fields().find_map(|field| {
        let units = [old, new].map(|contents| contents.logic.traits(&field.name));
        let other = |own: usize| units[own].difference(&units[1 - own]).find(|unit| **unit != Logic::SKIPPED);
        other(0).zip(other(1)).map(|(from, to)| format!("have the field `{}` in {to}, not in {from}", field.name))
    })
}

fn worst(findings: impl Iterator<Item = Finding>) -> Option<Finding> {
    findings.reduce(|worst, other| if other.verdict > worst.verdict { other } else { worst })
}

impl TypeChange<'_> {
    fn unit(&self) -> Option<Finding> {
        let change =
            unit_change(self.old, self.new, &self.before.format).filter(|_| self.after.role != Role::FormerValue)?;
        Some(self.loss(format!("{} {change}", self.subject()), "the old ones still decode, but to another time"))
    }

    fn has_same_bytes(&self) -> bool {
        let (old, new) = (&self.before.format, &self.after.format);
        let reads_all = matches!((&*old.codec, &*new.codec), (_, "bytes") | (UUID | JSON, "string"));
        let is_input = self.kept.holder == Holder::Source;
        let reads_samples = || old.samples.iter().all(|sample| self.reread(sample).is_some_and(Result::is_ok));
        is_input && reads_all || self.is_alike && reads_samples() && old.may_share_bytes(new)
    }

    fn finding(&self) -> Option<Finding> {
        let (old, new) = (&self.before.format, &self.after.format);
        if old.codec != new.codec {
            return (!self.has_same_bytes()).then(|| self.kept.codec_changed(self.before.role, &old.codec, &new.codec));
        }
        if old.registered.as_ref().zip(new.registered.as_ref()).is_some_and(|(old, new)| old != new) {
            let cause = format!("{} get another schema, and so another id from the registry", self.subject());
            let cost = "the id is part of their bytes, so the new version does not find the old ones";
            return Some(self.loss(cause, cost));
        }
        let (is_exact, has_writer) = (self.before.role.is_exact(), old.codec.contains(REGISTRY));
        match old.inner_codec() {
            AVRO => self.schemas(|writer, reader| avro::read(writer, reader, has_writer)),
            PROTOBUF => self.schemas(|writer, reader| protobuf::read(writer, reader, is_exact)),
            JSON => worst(self.old_json_in_new_type().into_iter().chain(self.new_json_in_old_type())),
            CUSTOM => self.examples(),
            _ => None,
        }
    }

    fn unchecked(&self) -> Option<Unchecked> {
        let (old, new) = (&self.before.format, &self.after.format);
        let is_sampled_at_last = old.samples.is_empty() && !old.unsampled.is_empty() && !new.samples.is_empty();
        is_sampled_at_last.then(|| Unchecked {
            item: self.kept.old_name(),
            what: format!("the old lock has no samples of {}", self.subject()),
            help: "add the examples to the deployed source, and lock that first",
        })
    }

    fn subject(&self) -> String {
        format!("the {} of {}", self.before.role.plural(), self.kept.old_name())
    }

    fn reread(&self, sample: &Datum) -> Option<&Result<Datum, String>> {
        self.new.replay.rereads.get(&(self.kept.old_name(), self.before.role, sample.clone()))
    }

    fn loss(&self, cause: String, cost: &str) -> Finding {
        self.kept.loss(Rule::FormatChanged, self.before.role, &self.before.format.codec, cause, cost)
    }

    fn unreadable(&self, sample: &Datum, reason: &str) -> Finding {
        let cause = format!("{} no longer decode: {reason}", self.subject());
        self.loss(cause, &format!("the new version fails on an old one such as {}", sample.excerpt()))
    }

    fn respelt(&self, sample: &Datum, again: &Datum, field: Option<String>) -> Finding {
        let place = field.map(|field| format!(", in {field}")).unwrap_or_default();
        let cause =
            format!("{} change their bytes{place}: {} becomes {}", self.subject(), sample.excerpt(), again.excerpt());
        self.loss(cause, NOT_FOUND)
    }

    fn needs_restart(&self, cause: String, cost: &str) -> Finding {
        let advice = format!("{STOP_FIRST}; once it has run, there is no way back to the old version");
        Finding { verdict: Verdict::Restart, advice, ..self.loss(cause, cost) }
    }

    /// The new code has the last word. Where it was not run, its shape stands in.
    fn old_json_in_new_type(&self) -> Option<Finding> {
        let shape = self.after.format.parsed_shape();
        let is_alias = |name: &str| {
            shape.iter().flat_map(Shape::kinds).any(|kind| matches!(kind, Kind::Literal(known) if known == name))
        };
        worst(self.before.format.samples.iter().enumerate().filter_map(|(index, sample)| {
            let value = json::parse(sample)?;
            let by_shape = shape.as_ref().map(|shape| shape.read(&value));
            if let Some(Err(refusal)) = &by_shape
                && self.is_never_negative(&value, &refusal.path)
            {
                return None;
            }
            let by_shape = by_shape.map(|read| read.map_err(ShapeRefusal::explain));
            let (kept, bytes) = match (self.reread(sample), by_shape) {
                // The shape says where the trouble is, and serde does not.
                (Some(Err(_)) | None, Some(Err(reason))) => return Some(self.unreadable(sample, &reason)),
                (Some(Err(error)), _) => return Some(self.unreadable(sample, error)),
                (Some(Ok(again)), _) => (json::parse(again)?, Some(again)),
                (None, Some(Ok(kept))) => (kept, self.typical_bytes(sample).filter(|_| index == 0)),
                (None, None) => return None,
            };
            let lost = json::lost(&value, &kept, &is_alias);
            if let Some(again) = bytes.filter(|again| self.before.role.is_exact() && *again != sample) {
                let field = lost.or_else(|| other_field(&value, &json::parse(again)?));
                return Some(self.respelt(sample, again, field.map(|path| json::field(&path))));
            }
            let old_shape = self.before.format.parsed_shape().unwrap_or_default();
            let is_added = |field: &Field| old_shape.fields().all(|old| old.name != field.name);
            let lost = lost?;
            let is_dropped = shape.as_ref().is_some_and(|shape| {
                json::at(&kept, &lost).is_none()
                    && !shape.fields().any(is_added)
                    && old_shape.fields().any(|old| lost.last() == Some(&old.name))
            });
            Some(self.field_lost(&lost, is_dropped))
        }))
    }

    /// Whether only the least number of the old type is refused, where all that was rehearsed counts up from zero.
    fn is_never_negative(&self, sample: &Value, path: &[String]) -> bool {
        let is_negative = |value: &Value| json::leaves(value).iter().any(|leaf| leaf.as_i64().is_some_and(|it| it < 0));
        let item = self.kept.old_name();
        let mut written = self
            .old
            .writes()
            .filter(|(own, _)| *own == item)
            .filter_map(|(_, entry)| json::parse(entry.value.as_ref()?));
        self.is_alike
            && !self.before.from_input
            && self.before.role == Role::Value
            && json::at(sample, path).is_some_and(|leaf| leaf.is_number() && is_negative(leaf))
            && written.all(|value| !json::at(&value, path).is_some_and(is_negative))
    }

    /// A field that is gone with all its uses costs only the way back. One that may have a new name loses its data.
    fn field_lost(&self, path: &[String], is_dropped: bool) -> Finding {
        let cause = format!("{} lose {}", self.subject(), json::field(path));
        let is_skipped = path.last().is_some_and(|name| self.new.logic.traits(name).contains(Logic::SKIPPED));
        match is_dropped && !is_skipped && !self.before.role.is_exact() {
            true => self.needs_restart(cause, "the new version has no use for it, but an old instance would miss it"),
            false => self.loss(cause, "the old ones still decode, but not with all their data"),
        }
    }

    /// How the new type spells the most typical sample, if not as the old one did.
    fn typical_bytes(&self, sample: &Datum) -> Option<&Datum> {
        let samples = &self.after.format.samples;
        samples.first().filter(|_| !samples.contains(sample))
    }

    fn new_json_in_old_type(&self) -> Option<Finding> {
        let (old_shape, new_shape) = (self.before.format.parsed_shape()?, self.after.format.parsed_shape()?);
        let was_renamed = |path: &[String]| {
            let mut fields = new_shape.fields().filter(|field| Some(&field.name) == path.last());
            fields.any(|field| old_shape.fields().any(|old| field.aliases.contains(&old.name)))
        };
        let fresh = self.after.format.samples.iter().filter(|sample| !self.before.format.samples.contains(sample));
        let findings = fresh.filter_map(|sample| {
            let value = json::parse(sample)?;
            let reason = match old_shape.read(&value).map(|kept| json::lost(&value, &kept, &|_| false)) {
                Ok(Some(path)) if was_renamed(&path) => format!("it does not know {}", json::field(&path)),
                Ok(path) => return self.field_gained(&path?),
                Err(refusal) => refusal.explain(),
            };
            self.one_way(&reason)
        });
        worst(findings)
    }

    /// A store under a new name is never read by the old version.
    fn is_shared(&self) -> bool {
        self.kept.old == self.kept.new && self.after.role != Role::FormerValue
    }

    fn one_way(&self, reason: &str) -> Option<Finding> {
        let cause = format!("the old version cannot read {} that the new one writes: {reason}", self.subject());
        self.is_shared().then(|| self.needs_restart(cause, "nothing is lost, but an old instance would fail on them"))
    }

    /// `read` applies a format's own rules to the schemas of a writer and a reader.
    fn schemas(&self, read: impl Fn(&[String], &[String]) -> Option<Reading>) -> Option<Finding> {
        let (old, new) = (&self.before.format.schema, &self.after.format.schema);
        if old == new {
            return None;
        }
        let Some((forward, backward)) = read(old, new).zip(read(new, old)) else {
            let cause = format!("a schema of {} cannot be read", self.subject());
            return Some(self.loss(cause, "it has changed, and may not fit the old bytes"));
        };
        if let Some(reason) = forward.refusal {
            let cause = format!("{} are no longer read as they were written: {reason}", self.subject());
            return Some(self.loss(cause, "the new version fails on the old ones, or misreads them"));
        }
        if let Some(path) = forward.skipped {
            return Some(self.field_lost(&path, backward.skipped.is_none()));
        }
        let gained = backward.skipped.and_then(|path| match self.before.role.is_exact() {
            true => Some(self.loss(format!("{} gain {}", self.subject(), json::field(&path)), NOT_FOUND)),
            false => self.field_gained(&path),
        });
        gained.or_else(|| self.one_way(&backward.refusal?))
    }

    /// A field is added that may be missing. A record in a topic is read only once, so there that costs nothing.
    fn field_gained(&self, path: &[String]) -> Option<Finding> {
        match (self.kept.holder, self.before.from_input && self.after.from_input) {
            (Holder::Store, true) => Some(self.thrown_away(path)),
            (Holder::Store, false) if self.is_shared() => {
                let cause = format!("{} gain {}", self.subject(), json::field(path));
                let cost = "nothing is lost, but an old instance would erase it from each entry that it updates";
                Some(self.needs_restart(cause, cost))
            }
            _ => None,
        }
    }

    /// A field is added to a type that is read from a source and written back.
    fn thrown_away(&self, path: &[String]) -> Finding {
        let cause =
            format!("{} gain {}, which the old version dropped from its input", self.subject(), json::field(path));
        let loss = self.loss(cause, "if producers have been sending it, the old entries are now read without it");
        if self.kept.restored_from_source {
            let advice =
                format!("{STOP_FIRST}, and delete the state folders, so that the store is read anew from its topic");
            return Finding { verdict: Verdict::Restart, advice, ..loss };
        }
        let advice = "if they never sent it, nothing is lost: accept it; otherwise have the rows sent again";
        Finding { advice: advice.to_owned(), ..loss }
    }

    /// Nothing is known about the bytes of a user's codec, but that an example stands for the same value in each version.
    fn examples(&self) -> Option<Finding> {
        let new_samples = &self.after.format.samples;
        let findings = self.before.format.samples.iter().enumerate().filter_map(|(index, sample)| {
            match (self.reread(sample), new_samples.get(index).filter(|_| !new_samples.contains(sample))) {
                (Some(Err(error)), _) => Some(self.unreadable(sample, error)),
                (Some(Ok(again)), _) if again != sample && self.before.role.is_exact() => {
                    Some(self.respelt(sample, again, None))
                }
                (Some(Ok(again)), now) if again != sample && now.is_none_or(|now| now == again) => {
                    let (old, new) = (sample.excerpt(), again.excerpt());
                    let cause = format!("{} are now written as {new}, not as {old}", self.subject());
                    let cost = "the old bytes still decode, but an old instance may fail on the new ones";
                    Some(self.needs_restart(cause, cost))
                }
                (_, Some(now)) => {
                    let (number, old, new) = (index + 1, sample.excerpt(), now.excerpt());
                    let cause = format!("example {number} of {} is now written as {new}, not as {old}", self.subject());
                    Some(self.loss(cause, "unless the example itself was edited, the old bytes now mean another value"))
                }
                (_, None) => None,
            }
        });
        worst(findings)
    }
}

/// A field that only the new spelling has, even if it is null.
fn other_field(old: &Value, new: &Value) -> Option<json::Path> {
    new.as_object()?.iter().find_map(|(name, value)| {
        let inner = old.get(name).map_or(Some(json::Path::new()), |old| other_field(old, value))?;
        Some([vec![name.clone()], inner].concat())
    })
}
