//! Grows a draft until the type accepts it.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};

use serde_json::{Value, json};
use topo_upgrade::contents::json::{Path, at};

use super::draft::{Draft, DraftHints, DraftRefusal, Hint, Names, Reason};
use super::{Trace, leaves};
use crate::codec::probe::TypeProbe;

/// Deeper than this, a type is taken to be recursive.
pub const MAX_DEPTH: usize = 12;
/// How often one type is asked. It is a count and not a time, so that every machine makes the same samples.
const MAX_READINGS: usize = 100_000;

pub struct Sampler<'a> {
    pub probe: &'a TypeProbe,
    trace: Trace,
    readings: usize,
    pub unsampled: BTreeSet<String>,
}

pub fn at_mut<'a>(draft: &'a mut Value, path: &[String]) -> &'a mut Value {
    path.iter().fold(draft, |value, step| match step.parse::<usize>() {
        Ok(index) if value.is_array() => &mut value[index],
        _ => &mut value[step],
    })
}

pub fn child(path: &[String], step: impl ToString) -> Path {
    [path, &[step.to_string()]].concat()
}

pub fn remove(draft: &mut Value, path: &[String], field: &str) -> Option<Value> {
    at_mut(draft, path).as_object_mut()?.remove(field)
}

/// How often a variant is chosen further out, by its name or by a tag.
fn uses_on_the_way(draft: &Value, path: &[String], variant: &str) -> usize {
    let objects = (0..path.len()).filter_map(|length| at(draft, &path[..length])?.as_object());
    objects.flatten().filter(|(name, value)| *name == variant || *value == variant).count()
}

impl<'a> Sampler<'a> {
    pub fn new(probe: &'a TypeProbe, trace: Trace) -> Self {
        Self { probe, trace, readings: 0, unsampled: BTreeSet::new() }
    }

    pub fn first_value(&mut self) -> Option<Value> {
        let mut draft = Value::Null;
        (self.fill(&mut draft, &[]) && self.accepts(&draft)).then_some(draft)
    }

    fn read(&mut self, draft: &Value, hints: &DraftHints) -> Result<(), DraftRefusal> {
        self.readings += 1;
        if self.readings > MAX_READINGS {
            self.unsampled.insert(String::new());
            return Err(Reason::Other.into());
        }
        catch_unwind(AssertUnwindSafe(|| (self.trace)(Draft::new(draft, hints)))).unwrap_or(Err(Reason::Other.into()))
    }

    fn refusal(&mut self, draft: &Value) -> Option<DraftRefusal> {
        self.read(draft, &DraftHints::default()).err()
    }

    pub fn reason(&mut self, draft: &Value) -> Option<Reason> {
        self.refusal(draft).map(|refusal| refusal.reason)
    }

    pub fn accepts(&mut self, draft: &Value) -> bool {
        self.refusal(draft).is_none()
    }

    /// What the type asks for at each place on the way to `path`, that one included.
    pub fn hints(&mut self, draft: &Value, path: &[String]) -> Vec<Hint> {
        let hints = DraftHints::default();
        let _ = self.read(draft, &hints);
        let hint = |length: usize| hints.borrow().get(&std::ptr::from_ref(at(draft, &path[..length])?)).copied();
        (0..=path.len()).map(|length| hint(length).unwrap_or(Hint::Other)).collect()
    }

    pub fn hint(&mut self, draft: &Value, path: &[String]) -> Hint {
        self.hints(draft, path)[path.len()]
    }

    /// Tries a text at `path`. Returns the variants that the type wants there instead, and why it refused.
    pub fn try_text(&mut self, draft: &mut Value, path: &[String]) -> (Names, Option<Reason>) {
        *at_mut(draft, path) = leaves::text(path).into();
        let reason = self.reason(draft);
        match (self.hint(draft, path), &reason) {
            (Hint::Enum(variants), _) | (_, &Some(Reason::UnknownVariant(variants))) => (variants, reason),
            _ => (&[], reason),
        }
    }

    /// Puts something at `path` that the type accepts there. The rest of the draft may still lack fields.
    pub fn fill(&mut self, draft: &mut Value, path: &[String]) -> bool {
        if path.len() > MAX_DEPTH {
            return false;
        }
        let (variants, reason) = self.try_text(draft, path);
        if !variants.is_empty() {
            // In a recursive type, a variant that has not led here is likelier to end it. So is one without data.
            let mut variants = variants.to_vec();
            variants.sort_by_key(|name| uses_on_the_way(draft, path, name));
            return variants.iter().any(|&name| self.put(draft, path, name.into()))
                || variants.iter().any(|name| self.put_variant_with_data(draft, path, name));
        }
        let other_texts = leaves::other_texts(path).filter(|_| reason == Some(Reason::Other)).map(Value::from);
        let candidates = [leaves::text(path).into()].into_iter().chain(other_texts).chain([leaves::float(path)]);
        let mut candidates =
            candidates.chain(leaves::integers(path)).chain([json!(true), json!({}), json!([]), Value::Null]);
        candidates.any(|candidate| self.put(draft, path, candidate))
    }

    pub fn put_variant_with_data(&mut self, draft: &mut Value, path: &[String], name: &str) -> bool {
        *at_mut(draft, path) = json!({ name: null });
        self.fill(draft, &child(path, name))
    }

    /// Puts `value` at `path`, and adds the fields or items that the type misses in it.
    pub fn put(&mut self, draft: &mut Value, path: &[String], value: Value) -> bool {
        *at_mut(draft, path) = value;
        loop {
            let Some(refusal) = self.refusal(draft) else { return true };
            let step = match (&refusal.reason, at_mut(draft, path)) {
                (Reason::MissingField(name), Value::Object(fields)) if !fields.contains_key(*name) => {
                    (*name).to_owned()
                }
                (Reason::TooShort(length), Value::Array(items)) if items.len() == *length => length.to_string(),
                // What is missing belongs to a place further out.
                (Reason::MissingField(_) | Reason::TooShort(_), _) => return true,
                _ => return false,
            };
            // Inside what serde has buffered, only trying shows whose field it is.
            if refusal.depth.unwrap_or(0) < path.len() && self.hint(draft, path) != Hint::Any {
                return true;
            }
            let before = at_mut(draft, path).clone();
            match at_mut(draft, path) {
                Value::Array(items) => items.push(Value::Null),
                fields => fields[&step] = Value::Null,
            }
            if self.refusal(draft).is_some_and(|again| again == refusal || again.reason == Reason::UnknownField) {
                *at_mut(draft, path) = before;
                return true;
            }
            if !self.fill(draft, &child(path, step)) {
                return false;
            }
        }
    }
}
