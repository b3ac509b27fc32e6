//! A shape on one line, such as `{ cents: i64, shop?: string | null, state: "Open" | closed { Paid: [f64] } }`.

use std::fmt::{self, Display, Formatter};

use serde_json::Value;

use super::{Field, Kind, Shape};

const INTEGERS: [(&str, i128, i128); 8] = [
    ("i8", i8::MIN as i128, i8::MAX as i128),
    ("i16", i16::MIN as i128, i16::MAX as i128),
    ("i32", i32::MIN as i128, i32::MAX as i128),
    ("i64", i64::MIN as i128, i64::MAX as i128),
    ("u8", 0, u8::MAX as i128),
    ("u16", 0, u16::MAX as i128),
    ("u32", 0, u32::MAX as i128),
    ("u64", 0, u64::MAX as i128),
];
/// Far deeper than any shape that is written, and shallow enough for the stack.
const MAX_DEPTH: usize = 100;

impl Display for Shape {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(&join(&self.0, " | "))
    }
}

impl Display for Kind {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Any => out.write_str("any"),
            Self::Null => out.write_str("null"),
            Self::Bool => out.write_str("bool"),
            Self::Integer { min, max } => match INTEGERS.iter().find(|(_, least, most)| (least, most) == (min, max)) {
                Some((name, ..)) => out.write_str(name),
                None => write!(out, "{min}..{max}"),
            },
            Self::Float => out.write_str("number"),
            Self::Text => out.write_str("string"),
            Self::TextLike(example) => write!(out, "like {}", quoted(example)),
            Self::Literal(name) => out.write_str(&quoted(name)),
            Self::List(item) => write!(out, "[{item}]"),
            Self::Tuple(items) => write!(out, "({})", join(items, ", ")),
            Self::Map(item) => write!(out, "map [{item}]"),
            Self::Object { fields, closed } => {
                write!(out, "{}{{ {} }}", if *closed { "closed " } else { "" }, join(fields, ", "))
            }
        }
    }
}

impl Display for Field {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let spell =
            |name: &String| if !name.is_empty() && name.chars().all(in_word) { name.clone() } else { quoted(name) };
        let names: Vec<String> = [&self.name].into_iter().chain(&self.aliases).map(spell).collect();
        write!(out, "{}{}: {}", names.join(" or "), if self.optional { "?" } else { "" }, self.shape)
    }
}

fn join(items: &[impl Display], separator: &str) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join(separator)
}

fn quoted(text: &str) -> String {
    Value::from(text).to_string()
}

fn in_word(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || matches!(letter, '_' | '-' | '.')
}

impl Shape {
    pub fn parse(text: &str) -> Option<Self> {
        let mut parser = ShapeParser { rest: text, depth: 0 };
        parser.shape().filter(|_| parser.rest.trim().is_empty())
    }
}

struct ShapeParser<'a> {
    rest: &'a str,
    depth: usize,
}

impl<'a> ShapeParser<'a> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn word(&mut self) -> Option<&'a str> {
        let text = self.rest.trim_start();
        let (word, rest) = text.split_at(text.find(|letter| !in_word(letter)).unwrap_or(text.len()));
        self.rest = rest;
        Some(word).filter(|word| !word.is_empty())
    }

    fn string(&mut self) -> Option<String> {
        let mut strings = serde_json::Deserializer::from_str(self.rest).into_iter::<String>();
        let string = strings.next()?.ok()?;
        self.rest = &self.rest[strings.byte_offset()..];
        Some(string)
    }

    fn name(&mut self) -> Option<String> {
        self.word().map(str::to_owned).or_else(|| self.string())
    }

    fn list<T>(&mut self, closing: &str, item: fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(closing) {
            (items.is_empty() || self.eat(",")).then_some(())?;
            items.push(item(self)?);
        }
        Some(items)
    }

    fn shape(&mut self) -> Option<Shape> {
        self.depth = Some(self.depth + 1).filter(|&depth| depth <= MAX_DEPTH)?;
        let mut kinds = vec![self.kind()?];
        while self.eat("|") {
            kinds.push(self.kind()?);
        }
        self.depth -= 1;
        Some(Shape(kinds))
    }

    fn bracketed(&mut self) -> Option<Shape> {
        self.shape().filter(|_| self.eat("]"))
    }

    fn kind(&mut self) -> Option<Kind> {
        Some(match self.word() {
            None if self.eat("[") => Kind::List(self.bracketed()?),
            None if self.eat("(") => Kind::Tuple(self.list(")", Self::shape)?),
            None if self.eat("{") => Kind::Object { fields: self.list("}", Self::field)?, closed: false },
            None => Kind::Literal(self.string()?),
            Some("closed") if self.eat("{") => Kind::Object { fields: self.list("}", Self::field)?, closed: true },
            Some("map") if self.eat("[") => Kind::Map(self.bracketed()?),
            Some("like") => Kind::TextLike(self.string()?),
            Some("any") => Kind::Any,
            Some("null") => Kind::Null,
            Some("bool") => Kind::Bool,
            Some("number") => Kind::Float,
            Some("string") => Kind::Text,
            Some(word) => match (INTEGERS.iter().find(|(name, ..)| *name == word), word.split_once("..")) {
                (Some(&(_, min, max)), _) => Kind::Integer { min, max },
                (None, range) => Kind::Integer { min: range?.0.parse().ok()?, max: range?.1.parse().ok()? },
            },
        })
    }

    fn field(&mut self) -> Option<Field> {
        let (name, mut aliases) = (self.name()?, Vec::new());
        while self.eat("or ") {
            aliases.push(self.name()?);
        }
        let optional = self.eat("?");
        self.eat(":").then_some(())?;
        Some(Field { name, aliases, optional, shape: self.shape()? })
    }
}
