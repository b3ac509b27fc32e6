//! Splits text into lines, and takes them out of the strings and escapes in which logs and APIs wrap them.

use std::borrow::Cow;

use anstream::adapter::strip_str;
use html_escape::decode_html_entities;

use super::Error;
use super::item::{first_keyword, starts_with_keyword};

/// A log shipper may quote a JSON log that quotes a JSON answer.
const DEEPEST_QUOTING: usize = 4;
/// Each takes some memory, and a log that is longer can be cut.
const MAX_LINES: usize = 4_000_000;
/// What loggers, syslog and web pages write for a line feed.
const LINE_FEEDS: [&str; 5] = ["\\n", "#012", "<br>", "<br/>", "<br />"];

pub(super) struct Line<'a> {
    /// The number of the line in the file. All lines from one quoted string have the same.
    pub number: usize,
    pub text: Cow<'a, str>,
}

pub(super) fn split(text: &str) -> Result<Vec<Line<'_>>, Error> {
    let mut lines = Vec::new();
    let in_xml = is_escaped_for_xml(text);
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
    if lines.len() == MAX_LINES {
        return Err(Error::too_large(line.number, MAX_LINES, "lines"));
    }
    if line.text.contains('\x1b') {
        line.text = strip_str(&line.text).to_string().into();
    }
    let contents = match depth {
        DEEPEST_QUOTING.. => Vec::new(),
        _ if in_xml && line.text.contains('&') => vec![decode_html_entities(&line.text).into_owned()],
        _ => wrapped_texts(&line)?,
    };
    if contents.is_empty() {
        lines.push(line);
        return Ok(());
    }
    for content in &contents {
        let in_xml = is_escaped_for_xml(content);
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
    // A quote after the first keyword belongs to a name or a pattern.
    while let Some(quote) = rest.find('"').filter(|&quote| first_keyword(&rest[..quote]).is_none()) {
        let mut strings = serde_json::Deserializer::from_str(&rest[quote..]).into_iter::<String>();
        match strings.next() {
            Some(Ok(content)) => contents.extend(first_keyword(&content).is_some().then_some(content)),
            Some(Err(error)) if error.is_eof() && breaks_at(rest, "\\n") => {
                return Err(Error::incomplete(line.number, "the string that holds the topology has no closing quote"));
            }
            _ => break,
        }
        rest = &rest[quote + strings.byte_offset()..];
    }
    if contents.is_empty()
        && breaks_at(text, "\\n")
        && let Ok(content) = serde_json::from_str(&format!("\"{text}\""))
    {
        contents.push(content);
    } else if contents.is_empty()
        && let Some(line_feed) = LINE_FEEDS.iter().find(|line_feed| breaks_at(text, line_feed))
    {
        contents.push(text.replace(line_feed, "\n"));
    }
    Ok(contents)
}

/// Whether `separator` stands between two lines of a description, as opposed to inside a pattern.
fn breaks_at(text: &str, separator: &str) -> bool {
    text.contains(separator) && text.split(separator).skip(1).any(starts_with_keyword)
}

/// Whether an arrow or a line end of a description is escaped, once or twice. If not, `&amp;` is part of a name.
fn is_escaped_for_xml(text: &str) -> bool {
    let signs = |text: &str| {
        text.matches("-->").count()
            + text.matches("<--").count()
            + text.lines().filter(|it| starts_with_keyword(it)).count()
    };
    text.contains('&') && signs(&decode_html_entities(&decode_html_entities(text))) > signs(text)
}
