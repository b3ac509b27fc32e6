//! What the text of the closures says, and that of the package's functions which they name.

use std::collections::BTreeSet;

use crate::line::{Word, declare_lines, declare_words, read_all, spaced};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Logic {
    /// Sorted by store.
    pub fingerprints: Vec<Fingerprint>,
    /// Fields with what serde's attributes do to them: a unit of time, or [`SKIPPED`](Self::SKIPPED).
    pub fields: BTreeSet<(String, String)>,
    pub literals: BTreeSet<String>,
    /// Never in a lock file.
    pub clues: Vec<Clues>,
}

/// Hashes of all that lies upstream of a store.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fingerprint {
    pub store: String,
    pub whole: u32,
    /// Without the filters and branches of streams, which decide only whether a record arrives.
    pub shaping: u32,
}

/// What the functions of one call mention, in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clues {
    /// The indexes of the call's nodes.
    pub nodes: Vec<usize>,
    pub words: Vec<Clue>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Clue {
    /// A field, or a variable that may be called after one.
    Field(String),
    /// A text that is looked up in a map.
    Member(String),
    Text(String),
    Number(String),
}

declare_lines!(Logic: lines, read_line {
    "closures" => fingerprints;
    "field" => fields;
    "clues" => clues;
});

declare_words! {
    Fingerprint: |it| format!("{} {:08x} {:08x}", Word(&it.store), it.whole, it.shaping), {
        [store, whole, shaping] => Self {
            store: store.to_owned(),
            whole: u32::from_str_radix(whole, 16).ok()?,
            shaping: u32::from_str_radix(shaping, 16).ok()?,
        },
    }
    (String, String): |pair| spaced([&pair.0, &pair.1]), { [one, other] => (one.to_owned(), other.to_owned()) }
    Clues: |it| spaced(it.nodes.iter().map(usize::to_string).chain(it.words.iter().map(Clue::spell))), {
        [ref words @ .., last] => {
            let nodes: Vec<usize> = words.iter().map_while(|word| word.parse().ok()).collect();
            Self { words: words[nodes.len()..].iter().chain([&last]).map(|it| Clue::read(it)).collect::<Option<_>>()?, nodes }
        },
    }
}

impl Logic {
    pub const SKIPPED: &str = "skipped";

    pub fn new(fingerprints: Vec<Fingerprint>, fields: BTreeSet<(String, String)>, clues: Vec<Clues>) -> Self {
        let words = clues.iter().flat_map(|clues| &clues.words);
        Self { literals: words.filter_map(Clue::literal).map(str::to_owned).collect(), fingerprints, fields, clues }
    }

    pub fn of(&self, store: &str) -> Option<&Fingerprint> {
        self.fingerprints.iter().find(|fingerprint| fingerprint.store == store)
    }

    /// What serde's attributes do to the fields of this name.
    pub fn traits(&self, field: &str) -> BTreeSet<&str> {
        let field = Self::field_name(field);
        self.fields.iter().filter(|(name, _)| *name == field).map(|(_, what)| what.as_str()).collect()
    }

    /// The same in Rust and under any `rename_all`.
    pub fn field_name(name: &str) -> String {
        name.to_lowercase().replace(['_', '-'], "")
    }

    /// As the macro hands it to the test.
    pub fn to_text(&self) -> String {
        self.lines("")
    }

    pub fn parse(text: &str) -> Option<Self> {
        read_all(text, Self::read_line).map(|read| Self::new(read.fingerprints, read.fields, read.clues))
    }
}

impl Clue {
    pub fn literal(&self) -> Option<&str> {
        match self {
            Self::Text(literal) | Self::Number(literal) => Some(literal),
            Self::Field(_) | Self::Member(_) => None,
        }
    }

    /// The name of a field or a member.
    pub fn field(&self) -> Option<&str> {
        if let Self::Field(name) | Self::Member(name) = self { Some(name) } else { None }
    }

    fn spell(&self) -> String {
        match self {
            Self::Field(name) => format!("f{name}"),
            Self::Member(name) => format!("m{name}"),
            Self::Text(text) => format!("t{text}"),
            Self::Number(number) => format!("n{number}"),
        }
    }

    fn read(word: &str) -> Option<Self> {
        let (kind, text) = word.split_at_checked(1)?;
        let kind = match kind {
            "f" => Self::Field,
            "m" => Self::Member,
            "t" => Self::Text,
            _ => Self::Number,
        };
        Some(kind(text.to_owned()))
    }
}
