//! Bytes as text on one line.

use std::fmt::{self, Write};

/// Bytes, with `\xNN` for each that is not printable text, and for backticks and backslashes.
///
/// `Display` puts it in backticks, as the lock file and messages do.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Datum(String);

impl Datum {
    pub fn new(bytes: &[u8]) -> Self {
        let mut text = String::with_capacity(bytes.len());
        let escape = |text: &mut String, bytes: &[u8]| {
            bytes.iter().for_each(|byte| write!(text, "\\x{byte:02x}").expect("a string takes any text"));
        };
        for chunk in bytes.utf8_chunks() {
            for letter in chunk.valid().chars() {
                if letter.is_control() || matches!(letter, '`' | '\\' | '\u{2028}'..='\u{202e}' | '\u{feff}') {
                    escape(&mut text, letter.encode_utf8(&mut [0; 4]).as_bytes());
                } else {
                    text.push(letter);
                }
            }
            escape(&mut text, chunk.invalid());
        }
        Self(text)
    }

    /// From a word of a lock file.
    pub(super) fn read(word: &str) -> Option<Self> {
        Some(Self(word.strip_prefix('`')?.strip_suffix('`')?.to_owned()))
    }

    /// The word for a datum that may be absent.
    pub(super) fn or_dash(datum: &Option<Self>) -> String {
        datum.as_ref().map_or("-".to_owned(), Self::to_string)
    }

    pub(super) fn read_or_dash(word: &str) -> Option<Option<Self>> {
        if word == "-" { Some(None) } else { Self::read(word).map(Some) }
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut pieces = self.0.split("\\x");
        let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
        for piece in pieces {
            let byte = piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
            bytes.extend(byte);
            bytes.extend_from_slice(&piece.as_bytes()[if byte.is_some() { 2 } else { 0 }..]);
        }
        bytes
    }

    /// For a message, which need not have all of a long one.
    pub fn excerpt(&self) -> String {
        match self.0.char_indices().nth(120) {
            Some((end, _)) => format!("`{}...`", &self.0[..end]),
            None => self.to_string(),
        }
    }
}

impl fmt::Display for Datum {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "`{}`", self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_bytes_come_back_from_one_line() {
        let all: Vec<u8> = (0..=255).collect();
        for bytes in [&all[..], b"", br#"{"a":"\x41 `"}"#, "é\u{2028}\n".as_bytes()] {
            let word = Datum::new(bytes).to_string();
            assert_eq!((word.lines().count(), word.matches('`').count()), (1, 2), "{word}");
            assert_eq!(Datum::read(&word).unwrap().bytes(), bytes);
        }
    }
}
