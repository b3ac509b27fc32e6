//! Decides once, for a writer's schema and a reader's, what becomes of each part of a value.

use std::collections::HashMap;
use std::mem::discriminant;

use super::binary::{MAX_DEPTH, encode_default};
use super::{Field, Kind, Schema, Type, TypeId};
use crate::contents::Reading;

/// How the bytes of one schema become those of another.
pub struct Resolution {
    /// The first is for the whole value. There are none if the bytes stay as they are.
    pub(super) steps: Vec<Conversion>,
    pub reading: Reading,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// A field that the reader lacks is dropped, and an unknown symbol becomes the reader's default.
    Read,
    /// Either is an error.
    Write,
}

/// An index into the steps of a [`Resolution`].
pub(super) type StepId = usize;

pub(super) enum Conversion {
    /// This many bytes stay as they are.
    Copy(usize),
    Long,
    Sized,
    LongToFloat,
    LongToDouble,
    FloatToDouble,
    /// The reader's index for each of the writer's symbols.
    Symbols(Vec<Option<usize>>),
    Array(StepId),
    Map(StepId),
    /// One for each branch of the writer's union.
    Branches(Vec<StepId>),
    /// The value goes into this branch of the reader's union.
    IntoBranch(usize, StepId),
    Record {
        written: Vec<(String, StepId)>,
        read: Vec<FieldSource>,
    },
    Refuse(String),
}

/// Where a field of the reader comes from.
pub(super) enum FieldSource {
    /// With its position among the writer's.
    Written(usize),
    Default(Vec<u8>),
}

impl Resolution {
    pub fn new(writer: &Schema, reader: &Schema, purpose: Purpose) -> Self {
        let (steps, planned, path, reading) = Default::default();
        let mut planner = Planner { writer, purpose, steps, planned, path, reading };
        if writer != reader {
            planner.plan(writer.root, reader, reader.root);
        }
        Self { steps: planner.steps, reading: planner.reading }
    }
}

struct Planner<'a> {
    writer: &'a Schema,
    purpose: Purpose,
    steps: Vec<Conversion>,
    /// A record may hold itself, so each pair of types is planned once.
    planned: HashMap<(TypeId, *const Type), StepId>,
    path: Vec<String>,
    reading: Reading,
}

impl Planner<'_> {
    fn plan(&mut self, written: TypeId, reader: &Schema, read: TypeId) -> StepId {
        let next = self.steps.len();
        let id = *self.planned.entry((written, &reader[read])).or_insert(next);
        if id == next {
            self.steps.push(Conversion::Copy(0));
            self.steps[id] = self.step(written, reader, read);
        }
        id
    }

    fn step(&mut self, written_id: TypeId, reader: &Schema, read_id: TypeId) -> Conversion {
        let (written, read) = (&self.writer[written_id], &reader[read_id]);
        if let Some(problem) = written.other_unit(read) {
            return self.refuse(problem);
        }
        written.narrower_meaning(read).into_iter().for_each(|problem| self.reading.refuse(&self.path, problem));
        let changed = || format!("`{}` is read as `{}`", written.simple_name(), read.simple_name());
        let is_rounded =
            matches!((&written.kind, &read.kind), (Kind::Int, Kind::Float) | (Kind::Long, Kind::Float | Kind::Double));
        if is_rounded {
            self.reading.refuse(&self.path, format!("{}, which rounds large numbers", changed()));
        }
        match (&written.kind, &read.kind) {
            (Kind::Union(branches), _) => Conversion::Branches(
                branches.iter().map(|&branch| self.branch(branch, branches, reader, read_id)).collect(),
            ),
            (_, Kind::Union(branches)) => self.choose_branch(written_id, &[], reader, branches),
            (Kind::Null, Kind::Null) => Conversion::Copy(0),
            (Kind::Boolean, Kind::Boolean) => Conversion::Copy(1),
            (Kind::Float, Kind::Float) => Conversion::Copy(4),
            (Kind::Double, Kind::Double) => Conversion::Copy(8),
            (Kind::Fixed(size), Kind::Fixed(other)) if size == other => Conversion::Copy(*size),
            (Kind::Int, Kind::Int | Kind::Long) | (Kind::Long, Kind::Long) => Conversion::Long,
            (Kind::Int | Kind::Long, Kind::Float) => Conversion::LongToFloat,
            (Kind::Int | Kind::Long, Kind::Double) => Conversion::LongToDouble,
            (Kind::Float, Kind::Double) => Conversion::FloatToDouble,
            (Kind::String | Kind::Bytes, Kind::Bytes) | (Kind::String, Kind::String) => Conversion::Sized,
            (Kind::Bytes, Kind::String) => {
                self.reading.refuse(&self.path, format!("{}, which fails unless they are UTF-8", changed()));
                Conversion::Sized
            }
            (Kind::Enum { symbols: old, .. }, Kind::Enum { symbols, default }) => self.symbols(old, symbols, default),
            (&Kind::Array(old), &Kind::Array(new)) => Conversion::Array(self.plan(old, reader, new)),
            (&Kind::Map(old), &Kind::Map(new)) => Conversion::Map(self.plan(old, reader, new)),
            (Kind::Record(old), Kind::Record(new)) => self.record(old, reader, new),
            _ => self.refuse(changed()),
        }
    }

    fn branch(&mut self, written: TypeId, siblings: &[TypeId], reader: &Schema, read: TypeId) -> StepId {
        let Kind::Union(branches) = &reader[read].kind else {
            if self.is_meant_for_sibling(written, siblings, &reader[read]) {
                let step = self.refuse(format!("nothing reads the branch `{}`", self.writer[written].simple_name()));
                return self.add(step);
            }
            return self.plan(written, reader, read);
        };
        let step = self.choose_branch(written, siblings, reader, branches);
        self.add(step)
    }

    /// A Rust type is often not called as the writer's record is, so names only choose among several of one kind.
    fn choose_branch(&mut self, id: TypeId, siblings: &[TypeId], reader: &Schema, branches: &[TypeId]) -> Conversion {
        let written = &self.writer[id];
        let candidates = || branches.iter().map(|&branch| &reader[branch]).enumerate();
        let alike = || candidates().filter(|(_, read)| discriminant(&read.kind) == discriminant(&written.kind));
        let chosen = (alike().find(|(_, read)| read.name == written.name))
            .or_else(|| alike().find(|(_, read)| read.answers_to(written)))
            .or_else(|| {
                alike().find(|(_, read)| alike().count() == 1 && !self.is_meant_for_sibling(id, siblings, read))
            })
            .or_else(|| candidates().find(|(_, read)| promotes(&written.kind, &read.kind)));
        match chosen {
            Some((index, _)) => Conversion::IntoBranch(index, self.plan(id, reader, branches[index])),
            None => self.refuse(format!("no branch of the union reads `{}`", written.simple_name())),
        }
    }

    /// Of the union `[Paid, Refund]`, a reader of `Paid` must not take a `Refund` that has the same fields.
    fn is_meant_for_sibling(&self, written: TypeId, siblings: &[TypeId], read: &Type) -> bool {
        let written = &self.writer[written];
        discriminant(&written.kind) == discriminant(&read.kind)
            && !read.answers_to(written)
            && siblings.iter().any(|&sibling| read.answers_to(&self.writer[sibling]))
    }

    fn symbols(&mut self, written: &[String], read: &[String], default: &Option<String>) -> Conversion {
        let indexes: HashMap<&String, usize> = read.iter().zip(0..).collect();
        if let Some(unknown) = written.iter().find(|symbol| !indexes.contains_key(symbol)) {
            self.reading.refuse(&self.path, format!("the symbol `{unknown}` is unknown"));
        }
        let default = default.as_ref().filter(|_| self.purpose == Purpose::Read).and_then(|it| indexes.get(it));
        Conversion::Symbols(written.iter().map(|symbol| indexes.get(symbol).or(default).copied()).collect())
    }

    fn record(&mut self, old: &[Field], reader: &Schema, new: &[Field]) -> Conversion {
        // A writer's field goes to the reader's of its name, or else to the first that has an alias for it.
        let mut untaken: HashMap<&String, usize> = old.iter().map(|field| &field.name).zip(0..).collect();
        let by_name: Vec<Option<usize>> = new.iter().map(|field| untaken.remove(&field.name)).collect();
        let (mut steps, mut read, mut refusal) = (vec![None; old.len()], Vec::new(), None);
        for (field, position) in new.iter().zip(by_name) {
            self.path.push(field.name.clone());
            if let Some(position) = position.or_else(|| field.aliases.iter().find_map(|alias| untaken.remove(alias))) {
                steps[position] = Some(self.plan(old[position].type_id, reader, field.type_id));
                read.push(FieldSource::Written(position));
                self.path.pop();
                continue;
            }
            if old.iter().any(|written| written.aliases.contains(&field.name)) {
                self.reading.refuse(&self.path, "the field was written under another name");
            }
            self.path.pop();
            match field.default.as_ref().and_then(|json| encode_default(reader, field.type_id, json, MAX_DEPTH)) {
                Some(bytes) => read.push(FieldSource::Default(bytes)),
                None => {
                    let problem = format!("the field `{}` was not written, and has no default of its type", field.name);
                    refusal = refusal.or(Some(self.refuse(problem)));
                }
            }
        }
        let mut written = Vec::new();
        for (field, step) in old.iter().zip(steps) {
            if step.is_none() && self.purpose == Purpose::Write {
                return self.refuse(format!("the field `{}` would be lost", field.name));
            }
            if step.is_none() && !new.iter().any(|read| field.aliases.contains(&read.name)) {
                self.reading
                    .skipped
                    .get_or_insert_with(|| [&self.path[..], std::slice::from_ref(&field.name)].concat());
            }
            // To pass over a field, it is read by the writer's own schema.
            let step = step.unwrap_or_else(|| self.plan(field.type_id, self.writer, field.type_id));
            written.push((field.name.clone(), step));
        }
        refusal.unwrap_or(Conversion::Record { written, read })
    }

    fn add(&mut self, step: Conversion) -> StepId {
        self.steps.push(step);
        self.steps.len() - 1
    }

    fn refuse(&mut self, problem: String) -> Conversion {
        self.reading.refuse(&self.path, &problem);
        Conversion::Refuse(problem)
    }
}

fn promotes(written: &Kind, read: &Kind) -> bool {
    use Kind::{Bytes, Double, Float, Int, Long, String};
    matches!(
        (written, read),
        (Int, Long) | (Int | Long, Float) | (Int | Long | Float, Double) | (String, Bytes) | (Bytes, String)
    )
}
