//! All that a type accepts in one place, with a value for each alternative.

use serde_json::{Value, json};
use topo_upgrade::contents::{Field, Kind, Shape};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Explored(pub Vec<Alternative>);

#[derive(Clone, Debug, PartialEq)]
pub enum Alternative {
    Leaf { kind: Kind, typical: Vec<Value>, limits: Vec<Value> },
    List(Explored),
    Tuple(Vec<Explored>),
    Map { key: String, values: Explored },
    Object { fields: Vec<ExploredField>, closed: bool },
}

#[derive(Clone, Debug, PartialEq)]
pub struct ExploredField {
    pub name: String,
    pub aliases: Vec<String>,
    pub optional: bool,
    pub explored: Explored,
}

impl ExploredField {
    pub fn required(name: &str, explored: Explored) -> Self {
        Self { name: name.to_owned(), aliases: Vec::new(), optional: false, explored }
    }
}

impl Explored {
    pub fn absorb(&mut self, other: Self) {
        for alternative in other.0 {
            if self.0.iter().all(|own| own.kind() != alternative.kind()) {
                self.0.push(alternative);
            }
        }
    }

    pub fn shape(&self) -> Shape {
        Shape(self.0.iter().map(Alternative::kind).collect())
    }

    /// As few values as show every alternative of every place. The first has every field, and no null.
    pub fn values(&self, with_limits: bool) -> Vec<Value> {
        self.0.iter().flat_map(|alternative| alternative.values(with_limits)).collect()
    }
}

impl Alternative {
    pub fn leaf(kind: Kind, value: Value) -> Self {
        Self::Leaf { kind, typical: vec![value], limits: Vec::new() }
    }

    fn kind(&self) -> Kind {
        match self {
            Self::Leaf { kind, .. } => kind.clone(),
            Self::List(items) => Kind::List(items.shape()),
            Self::Tuple(items) => Kind::Tuple(items.iter().map(Explored::shape).collect()),
            Self::Map { values, .. } => Kind::Map(values.shape()),
            Self::Object { fields, closed } => {
                let field = |ExploredField { name, aliases, optional, explored }: &ExploredField| Field {
                    name: name.clone(),
                    aliases: aliases.clone(),
                    optional: *optional,
                    shape: explored.shape(),
                };
                Kind::Object { fields: fields.iter().map(field).collect(), closed: *closed }
            }
        }
    }

    fn values(&self, with_limits: bool) -> Vec<Value> {
        match self {
            Self::Leaf { typical, limits, .. } => {
                typical.iter().chain(limits.iter().filter(|_| with_limits)).cloned().collect()
            }
            Self::List(items) => {
                items.values(with_limits).into_iter().map(|item| json!([item])).chain([json!([])]).collect()
            }
            Self::Map { key, values } => {
                values.values(with_limits).into_iter().map(|value| json!({ key: value })).chain([json!({})]).collect()
            }
            Self::Tuple(items) => side_by_side(items.iter(), with_limits).into_iter().map(Value::from).collect(),
            Self::Object { fields, .. } => {
                let rows = side_by_side(fields.iter().map(|field| &field.explored), with_limits);
                rows.into_iter().map(|row| fields.iter().map(|field| field.name.clone()).zip(row).collect()).collect()
            }
        }
    }
}

/// Row n has the nth value of each place, or its first once it has run out.
fn side_by_side<'a>(places: impl Iterator<Item = &'a Explored>, with_limits: bool) -> Vec<Vec<Value>> {
    let columns: Vec<Vec<Value>> = places.map(|place| place.values(with_limits)).collect();
    let rows = columns.iter().map(Vec::len).max().unwrap_or(1);
    (0..rows).map(|row| columns.iter().map(|column| column.get(row).unwrap_or(&column[0]).clone()).collect()).collect()
}
