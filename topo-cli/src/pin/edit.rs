//! Adds arguments to a call by inserting text, so that its comments and layout stay as they are.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;

use proc_macro2::{TokenStream, TokenTree};
use topo_core::program::{Call, Class, Slot};

use crate::document::Document;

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
pub struct CallPlace {
    /// Standard input has none.
    file: Option<PathBuf>,
    parenthesis: usize,
}

impl CallPlace {
    pub(super) fn new(document: &Document, parenthesis: usize) -> Self {
        Self { file: document.path.clone(), parenthesis }
    }
}

/// The text to insert into each call.
#[derive(Clone, Default)]
pub struct Edits(pub(super) BTreeMap<CallPlace, Vec<Insertion>>);

impl Edits {
    fn within(&self, document: &Document, bytes: &Range<usize>) -> impl Iterator<Item = &Vec<Insertion>> {
        self.0.range(CallPlace::new(document, bytes.start)..CallPlace::new(document, bytes.end)).map(|(_, call)| call)
    }

    pub fn calls_in(&self, document: &Document) -> usize {
        self.within(document, &(0..document.text.len())).count()
    }

    /// These bytes of `document`, edited.
    pub fn apply(&self, document: &Document, bytes: Range<usize>) -> String {
        let mut insertions: Vec<&Insertion> = self.within(document, &bytes).flatten().collect();
        insertions.sort_by_key(|insertion| insertion.at);
        let (mut edited, mut copied) = (String::new(), bytes.start);
        for Insertion { at, text } in insertions {
            edited.extend([&document.text[copied..*at], text]);
            copied = *at;
        }
        edited + &document.text[copied..bytes.end]
    }

    pub(super) fn at(&self, place: &CallPlace) -> &[Insertion] {
        self.0.get(place).map_or(&[], Vec::as_slice)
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
