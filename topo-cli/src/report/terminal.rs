//! Problems in the manner of the compiler, with the lines concerned.

use annotate_snippets::{AnnotationKind, Element, Group, Level, Origin, Renderer, Snippet};
use anstream::adapter::strip_str;

use super::{Place, Problem};
use crate::excerpt::{self, printable};

/// The lines of a place are shown whole up to this size.
const WHOLE_BYTES: usize = 1_000;
/// Of longer ones, this much is shown before the place, of it, and after it.
const PART_BYTES: usize = 40;

impl Problem {
    /// With colours, which the output drops unless it is a terminal. It ends with a line feed.
    pub fn to_terminal(&self) -> String {
        let Self { message, place, related, notes, helps, .. } = self.shortened();
        let mut level = if self.fails { Level::ERROR } else { Level::WARNING };
        if let Some(name) = self.level {
            level = level.with_name(name);
        }
        let mut title = level.primary_title(printable(&message));
        if let Some(rule) = self.rule {
            title = title.id(rule);
        }
        let group = Group::with_title(title)
            .elements(place.iter().flat_map(|place| place.snippet(AnnotationKind::Primary, None)))
            .elements(related.iter().flat_map(|(place, label)| place.snippet(AnnotationKind::Context, Some(label))))
            .elements(notes.iter().map(|note| Level::NOTE.message(printable(note))))
            .elements(helps.iter().map(|help| Level::HELP.message(printable(help))));
        // The renderer gives an excerpt, which has no path of its own, an empty heading.
        let is_empty_heading = |line: &str| line.contains(":::") && strip_str(line).to_string().trim() == ":::";
        let rendered = Renderer::styled().render(&[group]);
        rendered.lines().filter(|line| !is_empty_heading(line)).flat_map(|line| [line, "\n"]).collect()
    }
}

impl Place {
    /// The renderer gets only the lines of the place, since its time grows with the source that it is given.
    fn snippet<'a>(&'a self, kind: AnnotationKind, label: Option<&'a str>) -> Vec<Element<'a>> {
        let Self { document, bytes } = self;
        let (text, path, line) = (&document.text, printable(&document.label), self.line());
        let mark = |start: usize, length: usize| kind.span(start..start + length).label(label.map(printable));
        let first_line = document.line(line);
        let end = document.line(document.line_of(bytes.end)).end.max(bytes.end);
        if end - first_line.start <= WHOLE_BYTES {
            let snippet = Snippet::source(&text[first_line.start..end]).line_start(line).path(path);
            return vec![snippet.annotation(mark(bytes.start - first_line.start, bytes.len())).into()];
        }
        let line_end = first_line.end.max(bytes.start);
        let marked_end = bytes.end.min(line_end);
        let before = excerpt::tail(&text[first_line.start..bytes.start], PART_BYTES);
        let marked = excerpt::head(&text[bytes.start..marked_end], PART_BYTES);
        let after = excerpt::head(&text[marked_end..line_end], PART_BYTES);
        let snippet = Snippet::source(format!("{before}{marked}{after}")).line_start(line);
        // The renderer would count the column in the excerpt.
        let origin = Origin::path(path).line(line).char_column(self.column());
        vec![origin.into(), snippet.annotation(mark(before.len(), marked.len())).into()]
    }
}
