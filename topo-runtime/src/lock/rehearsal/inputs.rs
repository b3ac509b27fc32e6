//! The sample records of each source.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use topo_upgrade::contents::{CUSTOM, Clue, Holder, JSON, Kind, Logic, Shape, UUID};

use crate::codec::probe::encode_scalar;
use crate::lock::formats::SampledTypes;
use crate::lock::{TypeProbe, sampler, values};

/// Enough for the variants and the optional fields of most types.
const MOST_ALTERNATIVES: usize = 30;

pub struct SampledSource {
    /// As the topology subscribes to it: a topic or a pattern.
    pub name: String,
    pub topic: String,
    pub is_table: bool,
    pub key: SampleValues,
    pub value: SampleValues,
}

/// What can be sent as one type.
pub struct SampleValues {
    pub probe: TypeProbe,
    /// For a user's codec without examples, a built-in one whose bytes it reads.
    codec: &'static str,
    /// A built-in codec's value is a leaf of JSON here, and an example is a text that stands for it.
    pub typical: Vec<Value>,
    pub shape: Shape,
    /// The examples of a user's codec, whose bytes cannot be varied.
    examples: Vec<Vec<u8>>,
}

/// Sorted by name. A source is left out if its types cannot be sampled.
pub fn sources(types: &mut SampledTypes<'_>, logic: &Logic) -> Vec<SampledSource> {
    let parts: Vec<_> = types.parts.iter().copied().filter(|(plan, _)| plan.item.holder == Holder::Source).collect();
    let words = logic.clues.iter().flat_map(|clues| &clues.words);
    let members: BTreeSet<&str> =
        words.filter_map(|clue| if let Clue::Member(name) = clue { Some(&**name) } else { None }).collect();
    let mut sources = Vec::new();
    for pair in parts.chunks(2) {
        let [(plan, key), (_, value)] = pair else { continue };
        let (key, mut value) = (SampleValues::new(*key, "key", types), SampleValues::new(*value, "value", types));
        value.add_members(&members);
        if !key.typical.is_empty() && !value.typical.is_empty() {
            let (name, topic) = (plan.item.name.clone(), topic_matching(&plan.item.name));
            sources.push(SampledSource { name, topic, is_table: plan.table, key, value });
        }
    }
    sources.sort_by(|one, other| one.name.cmp(&other.name));
    sources
}

impl SampledSource {
    pub fn record(&self) -> Value {
        json!({ "key": self.key.typical[0], "value": self.value.typical[0] })
    }

    /// Each other variant, `None`, truth value and empty list, with its place in a record.
    pub fn alternatives(&self) -> Vec<(String, Value)> {
        let mut found = Vec::new();
        for (pointer, SampleValues { typical, .. }) in [("/value", &self.value), ("/key", &self.key)] {
            for difference in typical.iter().flat_map(|other| values::differences(pointer, &typical[0], other)) {
                found.extend((!found.contains(&difference)).then_some(difference));
            }
        }
        found.truncate(MOST_ALTERNATIVES);
        found
    }

    pub fn fields(&self) -> BTreeSet<String> {
        let fields = self.key.shape.fields().chain(self.value.shape.fields());
        fields.flat_map(|field| field.aliases.iter().chain([&field.name])).cloned().collect()
    }
}

impl SampleValues {
    pub fn new(probe: TypeProbe, name: &str, types: &mut SampledTypes<'_>) -> Self {
        let path = [name.to_owned()];
        let typical_of = |codec: &str| match codec {
            UUID => vec![sampler::uuid(&path).into()],
            "string" | "bytes" => vec![sampler::text(&path).into()],
            "bool" => vec![true.into(), false.into()],
            _ => vec![sampler::number(&path).into()],
        };
        let examples = types.examples.of(probe.type_id).to_vec();
        let mut values =
            Self { probe, codec: probe.codec(), typical: Vec::new(), shape: Shape::default(), examples: Vec::new() };
        match probe.codec() {
            JSON => {
                let sampled = types.sampled(&probe).expect("the type is JSON");
                (values.typical, values.shape) = (sampled.typical.clone(), sampled.shape.clone().unwrap_or_default());
            }
            _ if let Some(view) = probe.view() => values.typical = view.typical(),
            CUSTOM if !examples.is_empty() => {
                (values.typical, values.examples) =
                    ((0..examples.len()).map(|index| json!(format!("example {index}."))).collect(), examples);
            }
            CUSTOM => {
                for codec in ["string", UUID, "i64", "i32"] {
                    values.codec = codec;
                    values.typical = typical_of(codec).into_iter().filter(|it| values.encode(it).is_some()).collect();
                    if !values.typical.is_empty() {
                        break;
                    }
                }
            }
            codec => values.typical = typical_of(codec),
        }
        values
    }

    /// Gives each map and each untyped value the members that the closures look up. As numbers, they are a variant.
    fn add_members(&mut self, members: &BTreeSet<&str>) {
        let Some(first) = self.typical.first().filter(|_| !members.is_empty()) else { return };
        let with = |leaf: fn(&[String]) -> Value| {
            values::rebuilt(first, &self.shape, &|value, shape| {
                let made_up = members.iter().map(|&name| (name.to_owned(), leaf(&[name.to_owned()])));
                match value.as_object().and_then(|entries| entries.values().next()) {
                    Some(entry) if shape.has(|kind| matches!(kind, Kind::Map(_))) => {
                        let entry = |name: &str| values::other(entry, name).unwrap_or_else(|| entry.clone());
                        members.iter().map(|&name| (name, entry(name))).collect()
                    }
                    None if shape.has(|kind| *kind == Kind::Any) && value.is_string() => made_up.collect(),
                    _ => value,
                }
            })
        };
        let filled = [with(|path| sampler::text(path).into()), with(|path| sampler::number(path).into())];
        let filled: Vec<Value> =
            filled.into_iter().filter(|value| value != first && self.encode(value).is_some()).collect();
        self.typical.splice(..0, filled);
    }

    /// `None` if the type does not read it.
    pub fn encode(&self, value: &Value) -> Option<Vec<u8>> {
        let bytes = match value {
            _ if !self.examples.is_empty() => {
                self.examples.get(self.typical.iter().position(|it| it == value)?).cloned()
            }
            _ if self.probe.is_structured() => self.probe.write_json(value),
            Value::String(text) if matches!(self.codec, "string" | "bytes" | UUID) => Some(text.clone().into_bytes()),
            other => encode_scalar(self.codec, &other.to_string()),
        };
        let is_checked = self.probe.is_structured() || !self.examples.is_empty();
        let mut bytes = bytes.filter(|bytes| is_checked || self.probe.reread(bytes).is_ok())?;
        bytes.resize(bytes.len() + self.probe.format.window_bytes(), 0);
        Some(bytes)
    }

    /// Only a codec that needs no context can be asked.
    pub fn reads(&self, bytes: &[u8]) -> bool {
        match self.probe.is_structured() {
            true => self.probe.read_json(bytes).is_some_and(|value| self.probe.write_json(&value).is_some()),
            false => !self.examples.is_empty() || self.probe.reread(bytes).is_ok(),
        }
    }

    /// An old record with a value in each field that `is_new`, which the old version would have ignored.
    pub fn completed(&self, old: &Value, is_new: impl Fn(&str) -> bool) -> Value {
        fn complete(old: &mut Value, typical: &Value, is_new: &dyn Fn(&str) -> bool) {
            match (old, typical) {
                (Value::Object(fields), Value::Object(typical)) => {
                    for (name, value) in typical {
                        match fields.get_mut(name) {
                            Some(own) => complete(own, value, is_new),
                            None => fields.extend(is_new(name).then(|| (name.clone(), value.clone()))),
                        }
                    }
                }
                (Value::Array(items), Value::Array(typical)) => {
                    let pairs = items.iter_mut().zip(typical.iter().cycle());
                    pairs.for_each(|(own, typical)| complete(own, typical, is_new));
                }
                _ => {}
            }
        }
        // Of the variants of an enum, only its own fills it so that it is read.
        let filled = self.typical.iter().map(|typical| {
            let mut value = old.clone();
            complete(&mut value, typical, &is_new);
            value
        });
        filled.into_iter().find(|value| self.encode(value).is_some()).unwrap_or_else(|| old.clone())
    }
}

/// A topic's name is itself. For a pattern this is a guess, and a wrong one leaves its stores unreached.
fn topic_matching(pattern: &str) -> String {
    let is_literal = topo_core::rules::check_name(pattern).is_ok();
    let (mut topic, mut letters) = (String::new(), pattern.chars());
    while let Some(letter) = letters.next() {
        match letter {
            _ if is_literal => topic.push(letter),
            '\\' => topic.extend(letters.next().map(|escaped| if escaped == 'd' { '1' } else { escaped })),
            '[' => {
                let class: String = letters.by_ref().take_while(|&letter| letter != ']').collect();
                topic.extend(
                    class.chars().find(char::is_ascii_alphanumeric).filter(|_| !class.starts_with('^')).or(Some('x')),
                );
            }
            // Of alternatives the first is taken, and a look-ahead adds nothing.
            '|' => drop(letters.by_ref().find(|&letter| letter == ')')),
            '(' if letters.as_str().starts_with("?:") => drop(letters.nth(1)),
            '(' if letters.as_str().starts_with('?') => drop(letters.by_ref().find(|&letter| letter == ')')),
            '{' => {
                let bounds: String = letters.by_ref().take_while(|&letter| letter != '}').collect();
                let least = bounds.split(',').next().and_then(|least| least.parse().ok()).unwrap_or(1_usize).min(64);
                topic.extend(topic.chars().last().into_iter().cycle().take(least.saturating_sub(1)));
            }
            '.' => topic.push('x'),
            '(' | ')' | '*' | '+' | '?' | '^' | '$' => {}
            _ => topic.push(letter),
        }
    }
    topic
}

#[cfg(test)]
mod tests {
    use super::topic_matching;

    #[test]
    fn a_topic_is_found_for_common_patterns() {
        let cases = [
            ("orders.eu", "orders.eu"),
            (r"orders\..*", "orders.x"),
            (r"audit-\d{4}-(eu|us)", "audit-1111-eu"),
            ("(?!audit-)[a-z]+-events", "a-events"),
            ("a|b", "a"),
        ];
        for (pattern, topic) in cases {
            assert_eq!(topic_matching(pattern), topic);
        }
    }
}
