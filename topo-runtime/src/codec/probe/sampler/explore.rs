//! Finds all that a type accepts in each place of a draft that it accepts.

use serde_json::{Map, Value, json};
use topo_upgrade::contents::json::at;
use topo_upgrade::contents::{Field, Kind};

use super::draft::{Hint, Reason};
use super::explored::{Alternative, Explored};
use super::grow::{MAX_DEPTH, Sampler, at_mut, child, remove};
use super::leaves;

const MOSTS: [u64; 8] = [u64::MAX, i64::MAX as u64, u32::MAX as u64, i32::MAX as u64, 65_535, 32_767, 255, 127];
const LEASTS: [i64; 6] = [i64::MIN, i32::MIN as i64, -32_768, -128, 0, 1];

impl Sampler<'_> {
    /// The draft is accepted before, and is the same after.
    pub fn explore(&mut self, draft: &mut Value, path: &[String]) -> Explored {
        let original = at_mut(draft, path).clone();
        let mut explored = match self.is_recursive(draft, path) {
            true => Explored::default(),
            false => self.alternatives(draft, path, &original),
        };
        *at_mut(draft, path) = original.clone();
        if explored.0.is_empty() {
            explored.0.push(Alternative::leaf(Kind::Any, original));
        }
        explored
    }

    /// Whether the place is inside a struct or an enum that is itself inside one of the same type.
    fn is_recursive(&mut self, draft: &Value, path: &[String]) -> bool {
        let mut named = self.hints(draft, path)[..path.len()].to_vec();
        named.retain(|hint| matches!(hint, Hint::Struct(_) | Hint::Enum(_)));
        let repeats = |(index, step): (usize, &String)| {
            step.starts_with(char::is_alphabetic) && path[..index].iter().filter(|earlier| *earlier == step).count() > 1
        };
        path.len() >= MAX_DEPTH
            || named.iter().enumerate().any(|(index, hint)| named[..index].contains(hint))
            || path.iter().enumerate().any(repeats)
    }

    fn fits(&mut self, draft: &mut Value, path: &[String], value: &Value) -> bool {
        *at_mut(draft, path) = value.clone();
        self.accepts(draft)
    }

    fn grows(&mut self, draft: &mut Value, path: &[String], empty: Value) -> bool {
        self.put(draft, path, empty) && self.accepts(draft)
    }

    fn alternatives(&mut self, draft: &mut Value, path: &[String], original: &Value) -> Explored {
        let (variants, reason) = self.try_text(draft, path);
        let mut explored = Explored::default();
        if !variants.is_empty() {
            explored.0 = self.variants(draft, path, variants);
        } else if reason.is_none() && self.fits(draft, path, &json!([{ "a": [true] }, 1])) {
            return Explored(vec![Alternative::leaf(Kind::Any, leaves::text(path).into())]);
        } else {
            explored.0.extend(self.text(draft, path, reason.as_ref(), original));
            explored.0.extend(self.number(draft, path, original));
            if self.fits(draft, path, &json!(true)) {
                explored.0.push(Alternative::new(Kind::Bool, |_| vec![json!(true), json!(false)]));
            }
            // A struct also reads an array, which is not how it is written.
            let is_object =
                original.is_object() && self.fits(draft, path, original) || self.grows(draft, path, json!({}));
            if is_object {
                explored.absorb(self.object(draft, path));
            } else if self.grows(draft, path, json!([])) || original.is_array() && self.fits(draft, path, original) {
                explored.0.push(self.array(draft, path));
            }
        }
        let accepts_null = self.fits(draft, path, &Value::Null);
        let is_untagged =
            !self.fits(draft, path, &json!([[], {}, true])) && self.reason(draft) == Some(Reason::NoUntaggedVariant);
        // `()` refuses all else for its kind. Any other type that leaves only null has a format that was not found.
        let is_unknown = explored.0.is_empty() && (reason != Some(Reason::WrongKind) || !self.is_unit(draft, path));
        if is_untagged && reason != Some(Reason::WrongKind) || is_unknown && original.is_null() {
            self.unsampled.insert(field_names(path));
        }
        if accepts_null && !is_unknown {
            explored.0.push(Alternative::leaf(Kind::Null, Value::Null));
        }
        explored
    }

    fn is_unit(&mut self, draft: &mut Value, path: &[String]) -> bool {
        [json!({}), json!([]), json!(1)].into_iter().all(|other| {
            *at_mut(draft, path) = other;
            self.reason(draft) == Some(Reason::WrongKind)
        })
    }

    fn text(
        &mut self,
        draft: &mut Value,
        path: &[String],
        reason: Option<&Reason>,
        original: &Value,
    ) -> Option<Alternative> {
        if reason.is_none() {
            return Some(Alternative::leaf(Kind::Text, leaves::text(path).into()));
        }
        let others = leaves::other_texts(path).filter(|_| reason == Some(&Reason::Other));
        let mut texts = original.as_str().map(str::to_owned).into_iter().chain(others);
        let example = texts.find(|text| self.fits(draft, path, &text.as_str().into()))?;
        Some(Alternative::leaf(Kind::TextLike(example.clone()), example.into()))
    }

    fn number(&mut self, draft: &mut Value, path: &[String], original: &Value) -> Option<Alternative> {
        let floats = [leaves::float(path)].into_iter().chain(original.is_f64().then(|| original.clone()));
        if let Some(float) = floats.into_iter().find(|float| self.fits(draft, path, float)) {
            return Some(Alternative::leaf(Kind::Float, float));
        }
        let mut first =
            |candidates: Vec<Value>| candidates.into_iter().find(|candidate| self.fits(draft, path, candidate));
        let typical =
            first(leaves::integers(path).into_iter().chain(original.is_number().then(|| original.clone())).collect())?;
        let most = first(MOSTS.map(Value::from).into()).unwrap_or_else(|| typical.clone());
        let least = first(LEASTS.map(Value::from).into()).unwrap_or_else(|| typical.clone());
        let whole = |value: &Value| value.as_number().and_then(serde_json::Number::as_i128);
        let kind =
            Kind::Integer { min: whole(&least)?.min(whole(&typical)?), max: whole(&most)?.max(whole(&typical)?) };
        let values = [typical, most, least];
        Some(Alternative::new(kind, |with_limits| values[..if with_limits { 3 } else { 1 }].to_vec()))
    }

    fn variants(&mut self, draft: &mut Value, path: &[String], variants: &[&str]) -> Vec<Alternative> {
        let mut alternatives = Vec::new();
        for name in sorted(variants) {
            if self.fits(draft, path, &name.into()) {
                alternatives.push(Alternative::leaf(Kind::Literal(name.to_owned()), name.into()));
            } else if self.put_variant_with_data(draft, path, name) && self.accepts(draft) {
                let data = self.explore(draft, &child(path, name));
                let field = Field { name: name.to_owned(), aliases: Vec::new(), optional: false, shape: data.shape() };
                alternatives.push(Alternative::object(vec![(field, data)], true));
            } else {
                self.unsampled.insert(field_names(&child(path, name)));
            }
        }
        alternatives
    }

    fn array(&mut self, draft: &mut Value, path: &[String]) -> Alternative {
        let items = at_mut(draft, path).as_array().cloned().unwrap_or_default();
        let is_list = self.fits(draft, path, &json!([]))
            || items.first().is_some_and(|first| {
                self.fits(draft, path, &json!([first, first, first, first, first]))
                    && self.fits(draft, path, &json!([first]))
            });
        if !is_list {
            *at_mut(draft, path) = items.clone().into();
            let items = (0..items.len()).map(|index| self.explore(draft, &child(path, index)));
            return Alternative::tuple(&Vec::from_iter(items));
        }
        *at_mut(draft, path) = json!([items.first()]);
        let first = child(path, 0);
        if !items.is_empty() || self.fill(draft, &first) && self.accepts(draft) {
            let items = self.explore(draft, &first);
            return Alternative::collection(Kind::List(items.shape()), &items, |item| json!([item]), json!([]));
        }
        self.unsampled.insert(field_names(path));
        Alternative::leaf(Kind::Any, json!([]))
    }

    /// A struct, a map, or the variants of an enum that has its tag in a field.
    fn object(&mut self, draft: &mut Value, path: &[String]) -> Explored {
        let object = at_mut(draft, path).clone();
        for tag in keys(&object).into_iter().filter(|name| object[name].is_string()) {
            let tagged = self.tagged_variants(draft, path, &tag);
            *at_mut(draft, path) = object.clone();
            if let Some(tagged) = tagged {
                return tagged;
            }
        }
        let is_struct = matches!(self.hint(draft, path), Hint::Struct(_));
        let map = if !is_struct && self.fits(draft, path, &json!({})) { self.map(draft, path) } else { None };
        *at_mut(draft, path) = object;
        Explored(vec![map.unwrap_or_else(|| self.fields(draft, path, None))])
    }

    /// `None` unless the field `tag` decides which other fields there are.
    fn tagged_variants(&mut self, draft: &mut Value, path: &[String], tag: &str) -> Option<Explored> {
        let (variants, _) = self.try_text(draft, &child(path, tag));
        let (mut drafts, mut unreached) = (Vec::new(), Vec::new());
        for name in sorted(variants) {
            match self.grows(draft, path, json!({ tag: name })) {
                true => drafts.push((name, draft.clone())),
                false => unreached.push(field_names(&child(path, name))),
            }
        }
        let others = |sampler: &Self, draft: &Value| {
            let mut written = sampler.as_written(draft, path).or_else(|| at(draft, path).cloned())?;
            written.as_object_mut()?.remove(tag);
            Some(written)
        };
        let others: Vec<Option<Value>> = drafts.iter().map(|(_, draft)| others(self, draft)).collect();
        if others.windows(2).all(|pair| pair[0] == pair[1]) {
            return None;
        }
        self.unsampled.extend(unreached);
        Some(Explored(
            drafts.into_iter().map(|(name, mut draft)| self.fields(&mut draft, path, Some((tag, name)))).collect(),
        ))
    }

    /// The value at `path` as the codec writes it, which shows the fields that may be left out.
    fn as_written(&self, draft: &Value, path: &[String]) -> Option<Value> {
        let written: Value = serde_json::from_slice(&self.probe.reread(draft.to_string().as_bytes()).ok()?).ok()?;
        at(&written, path).cloned()
    }

    fn map(&mut self, draft: &mut Value, path: &[String]) -> Option<Alternative> {
        let plain = leaves::text(&child(path, "key"));
        *at_mut(draft, path) = json!({ &plain: null });
        let keys: Vec<String> = match self.reason(draft) {
            Some(Reason::UnknownVariant(variants)) => sorted(variants).into_iter().map(str::to_owned).collect(),
            _ => [plain].into_iter().chain(leaves::other_texts(path)).collect(),
        };
        keys.into_iter().find_map(|key| {
            *at_mut(draft, path) = json!({ &key: null });
            let entry = child(path, &key);
            // A buffered struct ignores the entry, where a map writes it back.
            let is_kept = self.fill(draft, &entry) && self.accepts(draft) && self.as_written(draft, &entry).is_some();
            let values = is_kept.then(|| self.explore(draft, &entry))?;
            Some(Alternative::collection(Kind::Map(values.shape()), &values, |it| json!({ &key: it }), json!({})))
        })
    }

    fn fields(&mut self, draft: &mut Value, path: &[String], tag: Option<(&str, &str)>) -> Alternative {
        let mut aliases = self.add_optional_fields(draft, path);
        let mut fields = Vec::new();
        for name in keys(at_mut(draft, path)) {
            let value = remove(draft, path, &name).unwrap_or_default();
            let optional = self.accepts(draft);
            at_mut(draft, path)[&name] = value;
            let explored = match tag {
                Some((tag, variant)) if tag == name => {
                    Explored(vec![Alternative::leaf(Kind::Literal(variant.to_owned()), variant.into())])
                }
                _ => self.explore(draft, &child(path, &name)),
            };
            let aliases = aliases.extract_if(.., |(_, of)| *of == name).map(|(alias, _)| alias).collect();
            fields.push((Field { name, aliases, optional, shape: explored.shape() }, explored));
        }
        at_mut(draft, path)["no such field"] = json!(1);
        let closed = self.reason(draft) == Some(Reason::UnknownField);
        remove(draft, path, "no such field");
        Alternative::object(fields, closed)
    }

    /// Adds the fields that the type names or writes, and the draft lacks. Returns each alias with its field.
    fn add_optional_fields(&mut self, draft: &mut Value, path: &[String]) -> Vec<(String, String)> {
        let written = self.as_written(draft, path).unwrap_or_default();
        let named = if let Hint::Struct(fields) = self.hint(draft, path) { fields } else { &[] };
        let mut aliases = Vec::new();
        // What is written comes first, so that an alias meets its field.
        for name in keys(&written).into_iter().chain(named.iter().map(|&name| name.to_owned())) {
            if at_mut(draft, path).get(&name).is_some() || aliases.iter().any(|(alias, _)| *alias == name) {
                continue;
            }
            let (before, place) = (at_mut(draft, path).clone(), child(path, &name));
            let is_filled = self.fill(draft, &place) && self.accepts(draft);
            if is_filled {
                aliases.extend(self.respell(draft, path, &name).map(|field| (name, field)));
                continue;
            }
            *at_mut(draft, path) = before;
            match self.field_of_alias(draft, path, &name) {
                Some(field) => aliases.push((name, field)),
                None if named.contains(&name.as_str()) => drop(self.unsampled.insert(field_names(&place))),
                None => {}
            }
        }
        aliases
    }

    /// If the field `name` is written under another name, gives it that one in the draft.
    fn respell(&mut self, draft: &mut Value, path: &[String], name: &str) -> Option<String> {
        let written = self.as_written(draft, path).filter(|written| written.get(name).is_none())?;
        let field = keys(&written).into_iter().find(|field| at_mut(draft, path).get(field).is_none())?;
        at_mut(draft, path)[&field] = remove(draft, path, name)?;
        Some(field)
    }

    /// The field of the draft that `name` is another name for.
    fn field_of_alias(&mut self, draft: &mut Value, path: &[String], name: &str) -> Option<String> {
        let object = at_mut(draft, path).clone();
        let field = keys(&object).into_iter().find(|field| {
            at_mut(draft, path)[name] = object[field].clone();
            let is_duplicate = matches!(self.reason(draft), Some(Reason::DuplicateField(_)));
            remove(draft, path, field);
            let stands_in = is_duplicate && self.accepts(draft);
            *at_mut(draft, path) = object.clone();
            stands_in
        });
        *at_mut(draft, path) = object;
        field
    }
}

fn keys(object: &Value) -> Vec<String> {
    let mut keys: Vec<String> = object.as_object().into_iter().flat_map(Map::keys).cloned().collect();
    keys.sort_unstable();
    keys
}

/// The order in which a type lists its variants is nothing to JSON.
fn sorted<'a>(names: &[&'a str]) -> Vec<&'a str> {
    let mut names = names.to_vec();
    names.sort_unstable();
    names
}

/// A path for people: without indexes, and without the keys that were made up for maps.
fn field_names(path: &[String]) -> String {
    let names = path.iter().filter(|step| step.parse::<usize>().is_err() && !step.starts_with("Key "));
    names.map(String::as_str).collect::<Vec<_>>().join(".")
}
