//! Adds arguments to a call by inserting text, so that its comments and layout stay as they are.

use proc_macro2::{TokenStream, TokenTree};

use crate::program::{Call, Class, Slot};

pub(super) enum Addition {
    Name(Class, String),
    Pin(Slot, String),
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Insertion {
    at: usize,
    text: String,
}

pub(super) fn insertions(source: &str, call: &Call, additions: &[Addition]) -> Vec<Insertion> {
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
        insertions.push(append(source, call, &appended.join(", ")));
    }
    insertions
}

fn append(source: &str, call: &Call, arguments: &str) -> Insertion {
    let parentheses = call.parentheses.byte_range();
    let start = parentheses.start + 1;
    let inside = &source[start..parentheses.end - 1];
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

pub(super) fn apply(source: &str, insertions: &[Insertion]) -> String {
    let mut insertions: Vec<&Insertion> = insertions.iter().collect();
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
