//! Splits text into lines, and takes them out of the strings and escapes in which logs and APIs wrap them.

use std::borrow::Cow;

use super::item::{first_marker, starts_with_marker};
use super::{Error, xml};

/// A log shipper may quote a JSON log that quotes a JSON answer.
const DEEPEST_QUOTING: usize = 4;
/// What syslog and web pages write for a line feed.
const LINE_FEEDS: [&str; 4] = ["#012", "<br>", "<br/>", "<br />"];

pub(super) struct Line<'a> {
    /// The number of the line in the file. All lines from one quoted string have the same.
    pub number: usize,
    pub text: Cow<'a, str>,
}

pub(super) fn split(text: &str) -> Result<Vec<Line<'_>>, Error> {
    let mut lines = Vec::new();
    let in_xml = xml::is_escaped(text);
    for (index, line) in physical_lines(text).enumerate() {
        unwrap(Line { number: index + 1, text: line.into() }, in_xml, 0, &mut lines)?;
    }
    Ok(lines)
}

fn physical_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| line.trim_end_matches('\r').split(['\r', '\u{2028}']))
}

/// `in_xml` is decided for the whole text around the line, since most lines have no arrow to tell by.
fn unwrap<'a>(mut line: Line<'a>, in_xml: bool, depth: usize, lines: &mut Vec<Line<'a>>) -> Result<(), Error> {
    if line.text.contains('\x1b') {
        line.text = without_colours(&line.text).into();
    }
    let contents = match depth {
        DEEPEST_QUOTING.. => Vec::new(),
        _ if in_xml && line.text.contains('&') => vec![xml::unescape(&line.text)],
        _ => wrapped_texts(&line)?,
    };
    if contents.is_empty() {
        lines.push(line);
        return Ok(());
    }
    for content in &contents {
        let in_xml = xml::is_escaped(content);
        for inner in physical_lines(content) {
            unwrap(Line { number: line.number, text: inner.to_owned().into() }, in_xml, depth + 1, lines)?;
        }
    }
    Ok(())
}

/// The parts of a description that the line holds in an escaped form.
fn wrapped_texts(line: &Line<'_>) -> Result<Vec<String>, Error> {
    let text = &*line.text;
    let mut contents = Vec::new();
    let mut rest = text;
    // A quote after the first marker belongs to a name or a pattern.
    while let Some((_, string)) = rest.split_once('"').filter(|(before, _)| first_marker(before).is_none()) {
        let Some(length) = string_length(string) else {
            if breaks_at(string, "\\n") {
                return Err(Error::incomplete(line.number, "the string that holds the topology has no closing quote"));
            }
            break;
        };
        let content = unescape(&string[..length]);
        if first_marker(&content).is_some() {
            contents.push(content);
        }
        rest = &string[length + 1..];
    }
    if contents.is_empty() && breaks_at(text, "\\n") {
        contents.push(unescape(text));
    } else if contents.is_empty()
        && let Some(line_feed) = LINE_FEEDS.iter().find(|line_feed| breaks_at(text, line_feed))
    {
        contents.push(text.replace(line_feed, "\n"));
    }
    Ok(contents)
}

/// Whether `separator` stands between two lines of a description, as opposed to inside a pattern.
fn breaks_at(text: &str, separator: &str) -> bool {
    text.contains(separator) && text.split(separator).skip(1).any(starts_with_marker)
}

/// The distance to the closing quote.
fn string_length(string: &str) -> Option<usize> {
    let mut escaped = false;
    string.bytes().position(|byte| {
        let closes = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    })
}

/// JSON's escapes. Any other stays as it is, for the sake of patterns.
fn unescape(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut rest = text;
    while let Some((before, escape)) = rest.split_once('\\') {
        plain.push_str(before);
        let (character, length) = match escape.bytes().next() {
            Some(b'n') => ('\n', 1),
            Some(b'r') => ('\r', 1),
            Some(b't') => ('\t', 1),
            Some(byte @ (b'"' | b'\\' | b'/')) => (char::from(byte), 1),
            _ => unicode_escape(escape).unwrap_or(('\\', 0)),
        };
        plain.push(character);
        rest = &escape[length..];
    }
    plain + rest
}

/// Reads `uXXXX`, or a surrogate pair of them.
fn unicode_escape(escape: &str) -> Option<(char, usize)> {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix('u')?.get(..4)?, 16).ok();
    let first = unit(escape)?;
    let second = escape[5..].strip_prefix('\\').and_then(unit);
    let character = char::decode_utf16([first].into_iter().chain(second)).next()?.ok()?;
    Some((character, 6 * character.len_utf16() - 1))
}

fn without_colours(text: &str) -> String {
    let mut pieces = text.split("\x1b[");
    let first = pieces.next().unwrap_or_default();
    let rest = pieces.map(|piece| piece.split_once(|end: char| end.is_ascii_alphabetic()).map_or("", |(_, text)| text));
    [first].into_iter().chain(rest).collect()
}
