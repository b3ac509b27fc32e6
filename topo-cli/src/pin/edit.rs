//! Adds arguments to a call by inserting text, so that its comments and layout stay as they are.

use std::collections::{BTreeMap, BTreeSet, btree_map};

use proc_macro2::{TokenStream, TokenTree};
use topo_core::program::{Call, Class, Slot};

use super::Sources;

pub(super) enum Addition {
    Name(Class, String),
    Pin(Slot, String),
}

#[derive(Clone, PartialEq, Eq)]
pub struct Insertion {
    at: usize,
    text: String,
}

/// Where a call is written.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place<F> {
    file: F,
    parenthesis: usize,
}

impl<F> Place<F> {
    pub(super) fn of(sources: &impl Sources<File = F>, index: usize, call: &Call) -> Self {
        Self { file: sources.file_of(index, call), parenthesis: call.parentheses.byte_range().start }
    }
}

/// The text to insert into each call, in files of the type `F`.
#[derive(Clone)]
pub struct Edits<F>(BTreeMap<Place<F>, Vec<Insertion>>);

impl<F: Ord> Edits<F> {
    pub fn files(&self) -> BTreeSet<&F> {
        self.0.keys().map(|place| &place.file).collect()
    }

    pub fn calls_in(&self, file: &F) -> usize {
        self.0.keys().filter(|place| place.file == *file).count()
    }

    /// `source` is the text of `file`.
    pub fn apply(&self, file: &F, source: &str) -> String {
        let own = self.0.iter().filter(|(place, _)| place.file == *file);
        let mut insertions: Vec<&Insertion> = own.flat_map(|(_, insertions)| insertions).collect();
        insertions.sort_by_key(|insertion| insertion.at);
        let mut edited = String::with_capacity(source.len());
        let mut copied = 0;
        for Insertion { at, text } in insertions {
            edited.push_str(&source[copied..*at]);
            edited.push_str(text);
            copied = *at;
        }
        edited + &source[copied..]
    }

    pub(super) fn at(&self, place: &Place<F>) -> &[Insertion] {
        self.0.get(place).map_or(&[], Vec::as_slice)
    }

    pub(super) fn replace(&mut self, place: Place<F>, insertions: Vec<Insertion>) -> Vec<Insertion> {
        self.0.insert(place, insertions).unwrap_or_default()
    }
}

impl<F> Default for Edits<F> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<F: Ord> FromIterator<(Place<F>, Vec<Insertion>)> for Edits<F> {
    fn from_iter<I: IntoIterator<Item = (Place<F>, Vec<Insertion>)>>(edits: I) -> Self {
        Self(edits.into_iter().collect())
    }
}

impl<F> IntoIterator for Edits<F> {
    type Item = (Place<F>, Vec<Insertion>);
    type IntoIter = btree_map::IntoIter<Place<F>, Vec<Insertion>>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

pub(super) fn insertions(call: &Call, additions: &[Addition]) -> Vec<Insertion> {
    let arguments = &call.arguments;
    let mut insertions = Vec::new();
    let mut appended = Vec::new();
    let mut pins = String::new();
    for addition in additions {
        match addition {
            Addition::Pin(slot, name) => pins += &format!(".{}({name:?})", slot.option()),
            Addition::Name(class, name) => {
                match arguments.naming.iter().chain(&arguments.materialized).find(|naming| naming.class == *class) {
                    Some(naming) => {
                        let at = naming.parentheses.byte_range().start + 1;
                        insertions.push(Insertion { at, text: format!("{name:?}") });
                    }
                    None => appended.push(format!("{class:?}({name:?})")),
                }
            }
        }
    }
    match &arguments.pinned {
        _ if pins.is_empty() => {}
        Some(pinned) => insertions.push(Insertion { at: pinned.parentheses.byte_range().end, text: pins }),
        None => appended.push(format!("Pinned(){pins}")),
    }
    if !appended.is_empty() {
        insertions.push(append(call, &appended.join(", ")));
    }
    insertions
}

fn append(call: &Call, arguments: &str) -> Insertion {
    let start = call.parentheses.byte_range().start + 1;
    let written = call.parentheses.source_text().expect("`pin` works on tokens that were read from text");
    let inside = &written[1..written.len() - 1];
    let last = inside.parse::<TokenStream>().unwrap_or_default().into_iter().last();
    let Some(last) = last else { return Insertion { at: start, text: arguments.to_owned() } };
    let end = last.span().byte_range().end;
    if !matches!(&last, TokenTree::Punct(punct) if punct.as_char() == ',') {
        return Insertion { at: start + end, text: format!(", {arguments}") };
    }
    // With one argument a line, the new ones get a line of their own, below any comment.
    let above_closing = inside.trim_end_matches([' ', '\t']);
    match above_closing.strip_suffix('\n').map(|rest| rest.trim_end_matches('\r').len()) {
        Some(line_end) => {
            let line = inside[..end].rsplit('\n').next().unwrap_or_default();
            let indent = &line[..line.len() - line.trim_start().len()];
            Insertion { at: start + line_end, text: format!("{}{indent}{arguments},", &above_closing[line_end..]) }
        }
        None => Insertion { at: start + end, text: format!(" {arguments},") },
    }
}
