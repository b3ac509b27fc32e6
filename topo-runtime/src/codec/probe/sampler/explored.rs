//! All that a type accepts in one place, with a value for each alternative.

use serde_json::Value;
use topo_upgrade::contents::{Field, Kind, Shape};

#[derive(Default)]
pub struct Explored(pub Vec<Alternative>);

pub struct Alternative {
    kind: Kind,
    typical: Vec<Value>,
    /// The same, with the least and the most of each number.
    with_limits: Vec<Value>,
}

impl Explored {
    pub fn absorb(&mut self, other: Self) {
        for alternative in other.0 {
            if self.0.iter().all(|own| own.kind != alternative.kind) {
                self.0.push(alternative);
            }
        }
    }

    pub fn shape(&self) -> Shape {
        Shape(self.0.iter().map(|alternative| alternative.kind.clone()).collect())
    }

    /// As few values as show every alternative of every place. The first has every field, and no null.
    pub fn values(&self, with_limits: bool) -> Vec<Value> {
        self.0.iter().flat_map(|it| if with_limits { &it.with_limits } else { &it.typical }).cloned().collect()
    }
}

impl Alternative {
    /// `values` is told whether to include the limits.
    pub fn new(kind: Kind, values: impl Fn(bool) -> Vec<Value>) -> Self {
        Self { kind, typical: values(false), with_limits: values(true) }
    }

    pub fn leaf(kind: Kind, value: Value) -> Self {
        Self::new(kind, |_| vec![value.clone()])
    }

    /// A list or a map: one with each of `entries`, and an empty one.
    pub fn collection(kind: Kind, entries: &Explored, of_one: impl Fn(Value) -> Value, empty: Value) -> Self {
        Self::new(kind, |limits| entries.values(limits).into_iter().map(&of_one).chain([empty.clone()]).collect())
    }

    pub fn tuple(items: &[Explored]) -> Self {
        let kind = Kind::Tuple(items.iter().map(Explored::shape).collect());
        Self::new(kind, |limits| side_by_side(items, limits).map(Value::from).collect())
    }

    pub fn object(fields: Vec<(Field, Explored)>, closed: bool) -> Self {
        let (fields, places): (Vec<Field>, Vec<Explored>) = fields.into_iter().unzip();
        let object = |row: Vec<Value>| Value::from_iter(fields.iter().map(|field| &field.name).zip(row));
        let kind = Kind::Object { fields: fields.clone(), closed };
        Self::new(kind, |limits| side_by_side(&places, limits).map(object).collect())
    }
}

/// Row n has the nth value of each place, or its first once it has run out.
fn side_by_side(places: &[Explored], with_limits: bool) -> impl Iterator<Item = Vec<Value>> {
    let columns: Vec<Vec<Value>> = places.iter().map(|place| place.values(with_limits)).collect();
    let rows = columns.iter().map(Vec::len).max().unwrap_or(1);
    (0..rows).map(move |row| columns.iter().map(|column| column.get(row).unwrap_or(&column[0]).clone()).collect())
}
