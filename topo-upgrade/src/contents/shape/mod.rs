//! The JSON that a type reads, with no name of any type in it.
//!
//! The old version's code is gone when the new one is compared with it. Its shape stands in for it.

mod text;

use serde_json::{Map, Value};

/// The kinds of JSON that are accepted in one place.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Shape(pub Vec<Kind>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Also where a recursive type repeats, and where nothing could be found out.
    Any,
    Null,
    Bool,
    Integer {
        min: i128,
        max: i128,
    },
    Float,
    Text,
    /// Text with a format of its own, such as a date. This is an example.
    TextLike(String),
    /// The name of a variant.
    Literal(String),
    List(Shape),
    Tuple(Vec<Shape>),
    Map(Shape),
    /// A closed object refuses other fields. A variant with data is a closed object of one field.
    Object {
        fields: Vec<Field>,
        closed: bool,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    pub name: String,
    pub aliases: Vec<String>,
    pub optional: bool,
    pub shape: Shape,
}

/// Why a value is refused, and where in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ShapeRefusal {
    pub path: Vec<String>,
    pub problem: String,
}

impl ShapeRefusal {
    pub fn explain(self) -> String {
        let Self { path, problem } = self;
        if path.is_empty() { problem } else { format!("at `{}`, {problem}", path.join(".")) }
    }

    fn within(mut self, step: &str) -> Self {
        self.path.insert(0, step.to_owned());
        self
    }
}

impl Shape {
    /// What a type of this shape keeps of `value`.
    pub fn read(&self, value: &Value) -> Result<Value, ShapeRefusal> {
        let mut refusal: Option<ShapeRefusal> = None;
        for kind in &self.0 {
            match kind.read(value) {
                Some(Ok(kept)) => return Ok(kept),
                Some(Err(own)) => refusal = refusal.or(Some(own)),
                None => {}
            }
        }
        Err(refusal.unwrap_or_else(|| ShapeRefusal { path: Vec::new(), problem: format!("{value} is not `{self}`") }))
    }

    /// This shape and all within it.
    pub fn kinds(&self) -> Vec<&Kind> {
        let mut kinds: Vec<&Kind> = self.0.iter().collect();
        let mut visited = 0;
        while let Some(&kind) = kinds.get(visited) {
            visited += 1;
            match kind {
                Kind::List(inner) | Kind::Map(inner) => kinds.extend(&inner.0),
                Kind::Tuple(items) => kinds.extend(items.iter().flat_map(|item| &item.0)),
                Kind::Object { fields, .. } => kinds.extend(fields.iter().flat_map(|field| &field.shape.0)),
                _ => {}
            }
        }
        kinds
    }

    pub fn change_kinds(&mut self, change: &dyn Fn(&mut Kind)) {
        for kind in &mut self.0 {
            change(kind);
            match kind {
                Kind::List(inner) | Kind::Map(inner) => inner.change_kinds(change),
                Kind::Tuple(items) => items.iter_mut().for_each(|item| item.change_kinds(change)),
                Kind::Object { fields, .. } => fields.iter_mut().for_each(|field| field.shape.change_kinds(change)),
                _ => {}
            }
        }
    }

    /// The shape of a member or an item.
    pub fn within(&self, step: &str) -> Self {
        let shapes = self.0.iter().filter_map(|kind| match kind {
            Kind::List(shape) | Kind::Map(shape) => Some(shape),
            Kind::Tuple(shapes) => shapes.get(step.parse::<usize>().ok()?),
            Kind::Object { fields, .. } => fields.iter().find(|field| field.name == step).map(|field| &field.shape),
            Kind::Any => Some(self),
            _ => None,
        });
        Self(shapes.flat_map(|shape| shape.0.clone()).collect())
    }

    pub fn has(&self, is_wanted: impl Fn(&Kind) -> bool) -> bool {
        self.0.iter().any(is_wanted)
    }

    /// The fields of all objects within it.
    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.kinds().into_iter().flat_map(|kind| if let Kind::Object { fields, .. } = kind { &fields[..] } else { &[] })
    }
}

impl Kind {
    /// `None` if the value is of another kind altogether, or another variant.
    fn read(&self, value: &Value) -> Option<Result<Value, ShapeRefusal>> {
        let fits = match (self, value) {
            (Self::List(item), Value::Array(values)) => {
                return Some(read_items(values.iter().map(|value| (item, value))));
            }
            (Self::Tuple(items), Value::Array(values)) if items.len() == values.len() => {
                return Some(read_items(items.iter().zip(values)));
            }
            (Self::Map(item), Value::Object(entries)) => {
                let read = |(key, value): (&String, _)| Ok((key.clone(), item.read(value)?));
                return Some(entries.iter().map(read).collect::<Result<_, _>>().map(Value::Object));
            }
            (Self::Object { fields, closed }, Value::Object(entries)) => {
                return (!is_other_variant(fields, *closed, entries)).then(|| read_object(fields, *closed, entries));
            }
            (Self::Integer { min, max }, Value::Number(number)) => {
                number.as_i128().is_some_and(|number| (*min..=*max).contains(&number))
            }
            (Self::TextLike(example), Value::String(text)) => punctuation(example).eq(punctuation(text)),
            (Self::Literal(name), Value::String(text)) => name == text,
            (Self::Any, _)
            | (Self::Null, Value::Null)
            | (Self::Bool, Value::Bool(_))
            | (Self::Float, Value::Number(_))
            | (Self::Text, Value::String(_)) => true,
            _ => false,
        };
        fits.then(|| Ok(value.clone()))
    }
}

fn punctuation(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|letter| !letter.is_alphanumeric())
}

fn read_items<'a>(items: impl Iterator<Item = (&'a Shape, &'a Value)>) -> Result<Value, ShapeRefusal> {
    items
        .enumerate()
        .map(|(index, (shape, value))| shape.read(value).map_err(|refusal| refusal.within(&index.to_string())))
        .collect()
}

/// Whether the object is named or tagged as another variant than the one that has these fields.
fn is_other_variant(fields: &[Field], closed: bool, entries: &Map<String, Value>) -> bool {
    let has_other_tag = |field: &Field| match (&field.shape.0[..], entries.get(&field.name)) {
        ([Kind::Literal(tag)], Some(Value::String(found))) => tag != found,
        _ => false,
    };
    match fields {
        [only] if closed && entries.len() == 1 && only.find(entries).is_none() => true,
        _ => fields.iter().any(has_other_tag),
    }
}

fn read_object(fields: &[Field], closed: bool, entries: &Map<String, Value>) -> Result<Value, ShapeRefusal> {
    let refuse =
        |name: &str, problem: &str| Err(ShapeRefusal { path: vec![name.to_owned()], problem: problem.to_owned() });
    let mut kept = Map::new();
    for field in fields {
        match field.find(entries) {
            Some((name, value)) => {
                kept.insert(name.clone(), field.shape.read(value).map_err(|refusal| refusal.within(name))?);
            }
            None if field.optional => {}
            None => return refuse(&field.name, "the field is missing"),
        }
    }
    match entries.keys().find(|name| closed && !kept.contains_key(*name)) {
        Some(unknown) => refuse(unknown, "the field is unknown"),
        None => Ok(Value::Object(kept)),
    }
}

impl Field {
    fn find<'a>(&self, entries: &'a Map<String, Value>) -> Option<(&'a String, &'a Value)> {
        [&self.name].into_iter().chain(&self.aliases).find_map(|name| entries.get_key_value(name))
    }
}
