//! A Mermaid flowchart.

use std::fmt::{self, Display, Formatter, Write};

use super::palette::{self, Colours, PAGE, REMOVED};
use super::{Picture, ShapeId, ShapeKind};

/// Mermaid finds line breaks, formulas and icons even after it has decoded entities.
const LATE_SYNTAX: [&str; 3] = ["\\n", "$$", ":fa-"];
/// Invisible, and keeps two characters apart.
const WORD_JOINER: &str = "#8288;";

pub struct Mermaid<'a>(pub &'a Picture);

impl Display for Mermaid<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let picture = self.0;
        writeln!(out, "flowchart TB")?;
        for (panel, (title, members)) in picture.panels.iter().zip(picture.members()).enumerate() {
            writeln!(out, r#"  subgraph s{panel} ["{title}"]"#)?;
            members.into_iter().try_for_each(|id| self.shape(out, "    ", id))?;
            writeln!(out, "  end")?;
        }
        picture.topics().try_for_each(|id| self.shape(out, "  ", id))?;
        for edge in &picture.edges {
            let link = if picture.is_attachment(edge) { "-.-" } else { "-->" };
            writeln!(out, "  n{} {link} n{}", edge.from, edge.to)?;
        }
        self.styles(out)
    }
}

impl Mermaid<'_> {
    fn shape(&self, out: &mut Formatter<'_>, indentation: &str, id: ShapeId) -> fmt::Result {
        let shape = &self.0.shapes[id];
        let label = shape.labels().iter().map(|label| escape(&label.text)).collect::<Vec<_>>().join("<br>");
        let (open, close) = match shape.kind {
            ShapeKind::Processor | ShapeKind::SourceOrSink => ("[", "]"),
            ShapeKind::Topic => ("([", "])"),
            ShapeKind::Store => ("[(", ")]"),
        };
        writeln!(out, r#"{indentation}n{id}{open}"{label}"{close}"#)
    }

    /// Shapes set their fill and their text together, so they read well in any theme. Frames follow the theme.
    fn styles(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Picture { shapes, edges, panels, .. } = self.0;
        for tone in palette::OF_SHAPES {
            let members = list("n", shapes.iter().map(|shape| palette::of_shape(shape).class == tone.class));
            if !members.is_empty() {
                let (class, Colours { fill, stroke }) = (tone.class, &tone.light);
                writeln!(out, "  classDef {class} fill:{fill},stroke:{stroke},color:{}", PAGE.light.stroke)?;
                writeln!(out, "  class {members} {class}")?;
            }
        }
        if !panels.is_empty() {
            writeln!(out, "  classDef panel fill:#8d98a91a,stroke:#8d98a9")?;
            writeln!(out, "  class {} panel", list("s", panels.iter().map(|_| true)))?;
        }
        let removed = list("", edges.iter().map(|edge| edge.removed));
        if removed.is_empty() {
            return Ok(());
        }
        writeln!(out, "  linkStyle {removed} stroke:{},stroke-dasharray:5 3", REMOVED.light.stroke)
    }
}

fn list(prefix: &str, chosen: impl Iterator<Item = bool>) -> String {
    let ids = chosen.enumerate().filter(|(_, chosen)| *chosen).map(|(id, _)| format!("{prefix}{id}"));
    ids.collect::<Vec<_>>().join(",")
}

/// A label passes through Mermaid's lexer, Markdown and HTML. All that any of them could act on becomes an entity.
fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for (at, character) in text.char_indices() {
        let (before, after) = (&text[..at], &text[at + character.len_utf8()..]);
        let inside_word = before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric);
        let plain = match character {
            '_' => inside_word,
            '.' => inside_word && !before.to_ascii_lowercase().ends_with("www"),
            '-' | ',' => at > 0,
            ' ' => at > 0 && !before.ends_with("direction"),
            _ => character.is_ascii_alphanumeric(),
        };
        if plain {
            escaped.push(character);
        } else {
            let _ = write!(escaped, "#{};", u32::from(character));
        }
        if LATE_SYNTAX.iter().any(|syntax| text[at..].starts_with(syntax)) {
            escaped.push_str(WORD_JOINER);
        }
    }
    escaped
}
