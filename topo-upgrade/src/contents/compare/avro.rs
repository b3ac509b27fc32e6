//! What a type makes of the Avro bytes of another.
//!
//! With a registry, the codec resolves the writer's schema. Without one, everything goes by its position.

use std::collections::HashSet;

use super::Reading;
use crate::contents::avro::{Field, Kind, Purpose, Resolution, Schema, TypeId};

/// An `avro_enum!` has several schemas, and reads each record with the one of the writer's name.
pub(super) fn read(writers: &[String], readers: &[String], by_name: bool) -> Option<Reading> {
    let parse = |texts: &[String]| {
        let schemas: Option<Vec<Schema>> = texts.iter().map(|text| Schema::parse(text, &[]).ok()).collect();
        schemas.filter(|schemas| !schemas.is_empty())
    };
    let (writers, readers, mut all) = (parse(writers)?, parse(readers)?, Reading::default());
    for writer in &writers {
        let name = &writer[writer.root].name;
        let Some(reader) = readers.iter().find(|reader| readers.len() == 1 || reader[reader.root].name == *name) else {
            all.refuse(&[], format!("no variant has the type `{name}`"));
            continue;
        };
        // One type may well decode the records of another, but then takes them for its own.
        if writers.len() > 1 && reader[reader.root].name != *name {
            all.refuse(&[], format!("`{name}` is read as `{}`", reader[reader.root].name));
        }
        let Reading { refusal, skipped } = read_one(writer, reader, by_name);
        let place = if writers.len() > 1 { format!("in `{name}`, ") } else { String::new() };
        all.refusal = all.refusal.or(refusal.map(|reason| place + &reason));
        all.skipped = all.skipped.or(skipped);
    }
    Some(all)
}

fn read_one(writer: &Schema, reader: &Schema, by_name: bool) -> Reading {
    if by_name {
        return Resolution::new(writer, reader, Purpose::Read).reading;
    }
    let mut positions = Positions { writer, reader, seen: HashSet::new(), reading: Reading::default() };
    positions.compare(writer.root, reader.root, &[]);
    positions.reading
}

struct Positions<'a> {
    writer: &'a Schema,
    reader: &'a Schema,
    /// A record may hold itself.
    seen: HashSet<(TypeId, TypeId)>,
    reading: Reading,
}

impl<'a> Positions<'a> {
    fn compare(&mut self, old: TypeId, new: TypeId, path: &[String]) {
        let (written, read) = (&self.writer[old], &self.reader[new]);
        if !self.seen.insert((old, new)) {
            return;
        }
        if let Some(problem) = written.other_unit(read).or_else(|| written.narrower_meaning(read)) {
            return self.reading.refuse(path, problem);
        }
        match (&written.kind, &read.kind) {
            (Kind::Union(old), Kind::Union(new)) => {
                let names =
                    |schema: &'a Schema, ids: &[TypeId]| ids.iter().map(|&id| schema[id].simple_name()).collect();
                self.names("branch", names(self.writer, old), names(self.reader, new), path);
                old.iter().zip(new).for_each(|(&old, &new)| self.compare(old, new, path));
            }
            (Kind::Record(old), Kind::Record(new)) => self.fields(old, new, path),
            (Kind::Enum { symbols: old, .. }, Kind::Enum { symbols: new, .. }) => {
                let [old, new] = [old, new].map(|symbols| symbols.iter().map(String::as_str).collect());
                self.names("symbol", old, new, path);
            }
            (&Kind::Array(old), &Kind::Array(new)) | (&Kind::Map(old), &Kind::Map(new)) => self.compare(old, new, path),
            (Kind::Int, Kind::Long) | (Kind::String, Kind::Bytes) => {}
            (old, new) if old == new => {}
            _ => self.reading.refuse(path, format!("`{}` is read as `{}`", written.simple_name(), read.simple_name())),
        }
    }

    fn fields(&mut self, old: &[Field], new: &[Field], path: &[String]) {
        let [old_names, new_names] = [old, new].map(|fields| fields.iter().map(|it| &*it.name).collect::<Vec<_>>());
        if let Some(name) = new_names.iter().find(|name| old.len() < new.len() && !old_names.contains(name)) {
            let problem = format!("the field `{name}` was not written, and without a registry no default fills it");
            self.reading.refuse(path, problem);
        }
        self.names("field", old_names, new_names, path);
        for (written, read) in old.iter().zip(new) {
            self.compare(written.type_id, read.type_id, &[path, std::slice::from_ref(&read.name)].concat());
        }
    }

    /// A name that is gone from a list of the same length was only renamed.
    fn names(&mut self, noun: &str, old: Vec<&str>, new: Vec<&str>, path: &[String]) {
        for (position, name) in old.iter().enumerate() {
            match new.iter().position(|other| other == name) {
                Some(moved) if moved != position => {
                    self.reading.refuse(path, format!("the {noun} `{name}` has another position"))
                }
                None if new.len() < old.len() => self.reading.refuse(path, format!("the {noun} `{name}` is unknown")),
                _ => {}
            }
        }
    }
}
