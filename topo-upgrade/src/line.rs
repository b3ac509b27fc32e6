//! The words on a line of a lock file, and how users' text is quoted among them.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter, Write};

use crate::wording::is_plain;

/// The lines that say something, trimmed, with their numbers.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let lines = text.trim_start_matches('\u{feff}').lines().map(str::trim);
    (1..).zip(lines).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

/// Users' text, quoted unless it could be a topic's name.
pub struct Word<'a>(pub &'a str);

impl Display for Word<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        if is_plain(self.0) {
            return out.write_str(self.0);
        }
        out.write_char('"')?;
        for letter in self.0.chars() {
            match letter {
                '"' | '\\' => write!(out, "\\{letter}")?,
                _ if letter.is_control() => write!(out, "{}", letter.escape_unicode())?,
                _ => out.write_char(letter)?,
            }
        }
        out.write_char('"')
    }
}

/// The words of a line. One in double quotes loses them, and one in backticks keeps them.
fn split(mut line: &str) -> Option<Vec<Cow<'_, str>>> {
    let mut words = Vec::new();
    while !line.is_empty() {
        let (word, rest) = match line.as_bytes()[0] {
            b'"' => unquote(&line[1..]).map(|(word, rest)| (word.into(), rest))?,
            first => {
                let end = if first == b'`' { line[1..].find('`')? + 2 } else { line.find(' ').unwrap_or(line.len()) };
                (line[..end].into(), &line[end..])
            }
        };
        words.push(word);
        line = if rest.is_empty() { rest } else { rest.strip_prefix(' ')? };
    }
    Some(words)
}

/// Hands `read` the words of a line.
pub fn with_words<T>(line: &str, read: impl FnOnce(&[&str]) -> Option<T>) -> Option<T> {
    read(&split(line)?.iter().map(AsRef::as_ref).collect::<Vec<_>>())
}

/// Makes a value of a text that has nothing but its lines.
pub fn read_all<T: Default>(text: &str, read_line: fn(&mut T, &[&str]) -> Option<()>) -> Option<T> {
    let mut value = T::default();
    lines(text).try_for_each(|(_, line)| with_words(line, |words| read_line(&mut value, words))).map(|()| value)
}

/// Each as a word, with a space between them.
pub fn spaced(words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    words.into_iter().map(|word| Word(word.as_ref()).to_string()).collect::<Vec<_>>().join(" ")
}

/// Reads up to the closing quote, and returns what follows it too.
fn unquote(text: &str) -> Option<(String, &str)> {
    let (mut word, mut letters) = (String::new(), text.chars());
    loop {
        word.push(match letters.next()? {
            '"' => return Some((word, letters.as_str())),
            '\\' => match letters.next()? {
                'u' => {
                    let digits: String = letters.by_ref().skip(1).take_while(|&letter| letter != '}').collect();
                    char::from_u32(u32::from_str_radix(&digits, 16).ok()?)?
                }
                escaped => escaped,
            },
            letter => letter,
        });
    }
}

/// What follows the first word of a line. It is spelt as nothing where the line is left out.
pub trait Words: Sized {
    fn spell(&self) -> String;
    fn read(words: &[&str]) -> Option<Self>;
}

impl Words for String {
    fn spell(&self) -> String {
        Word(self).to_string()
    }

    fn read(words: &[&str]) -> Option<Self> {
        if let [word] = *words { Some(word.to_owned()) } else { None }
    }
}

/// A field that has a line for each of its values.
pub trait LineField {
    fn values(&self) -> Vec<String>;
    fn add(&mut self, words: &[&str]) -> Option<()>;
}

impl<T: Words> LineField for T {
    fn values(&self) -> Vec<String> {
        Vec::from_iter(Some(self.spell()).filter(|words| !words.is_empty()))
    }

    fn add(&mut self, words: &[&str]) -> Option<()> {
        T::read(words).map(|value| *self = value)
    }
}

macro_rules! collections {
    ($($collection:ident $add:ident $(+ $bound:ident)?),*) => {$(
        impl<T: Words $(+ $bound)?> LineField for $collection<T> {
            fn values(&self) -> Vec<String> {
                self.iter().map(T::spell).collect()
            }

            fn add(&mut self, words: &[&str]) -> Option<()> {
                self.$add(T::read(words)?);
                Some(())
            }
        }
    )*};
}

collections!(Option replace, Vec push, BTreeSet insert + Ord);

/// Declares lines of a lock file, in their order, and makes their writer and their reader.
///
/// `"kind" => kind, "emit-on-close" emits_on_close;` stands for the line `kind WORDS [emit-on-close]`.
macro_rules! declare_lines {
    ($type:ty: $write:ident, $read:ident { $($word:literal => $($field:ident).+ $(, $flag:literal $is_set:ident)?;)* }) => {
        impl $type {
            pub(crate) fn $write(&self, indent: &str) -> String {
                let mut text = String::new();
                $(for value in $crate::line::LineField::values(&self.$($field).+) {
                    text.extend([indent, $word, " ", &value, $(if self.$is_set { concat!(" ", $flag) } else { "" },)? "\n"]);
                })*
                text
            }

            pub(crate) fn $read(&mut self, words: &[&str]) -> Option<()> {
                match words {
                    $(
                        $([$word, words @ .., $flag] if !words.is_empty() => {
                            self.$is_set = true;
                            self.$read(&[&[$word], words].concat())
                        })?
                        [$word, words @ ..] => $crate::line::LineField::add(&mut self.$($field).+, words),
                    )*
                    _ => None,
                }
            }
        }
    };
}

/// Each type with how it is spelt, and then what each list of words means.
macro_rules! declare_words {
    ($($type:ty: |$value:ident| $spelt:expr, { $($words:pat => $read:expr),* $(,)? })*) => {$(
        impl $crate::line::Words for $type {
            fn spell(&self) -> String {
                let $value = self;
                $spelt
            }

            fn read(words: &[&str]) -> Option<Self> {
                Some(match *words { $($words => $read,)* _ => return None })
            }
        }
    )*};
}

/// Declares an enum whose variants each have a word that never changes.
macro_rules! keywords {
    ($(#[$doc:meta])* pub enum $name:ident { $($(#[$variant_doc:meta])* $variant:ident $id:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $name { $($(#[$variant_doc])* $variant,)* }

        #[allow(dead_code, reason = "not every enum needs all of them")]
        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn id(self) -> &'static str {
                match self { $(Self::$variant => $id,)* }
            }

            pub fn from_id(id: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|known| known.id() == id)
            }
        }
    };
}

pub(crate) use {declare_lines, declare_words, keywords};

pub fn is_conflict_marker(line: &str) -> bool {
    ["<<<<<<<", "|||||||", "=======", ">>>>>>>"].iter().any(|marker| line.starts_with(marker))
}
