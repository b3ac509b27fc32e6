//! Graphviz's language.

use std::fmt::{self, Display, Formatter};

use super::palette::{self, Colours, FAINT, PAGE, PANEL, REMOVED};
use super::{Picture, ShapeId, ShapeKind};

pub struct Dot<'a>(pub &'a Picture);

impl Display for Dot<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let picture = self.0;
        let Colours { fill: paper, stroke: text } = PAGE.light;
        let font = format!(r#"fontname="Helvetica", fontsize=11, fontcolor="{text}""#);
        let title = escape(picture.title.as_deref().unwrap_or_default());
        writeln!(out, "digraph topology {{")?;
        writeln!(
            out,
            r#"  graph [label="{title}", labelloc=t, labeljust=l, bgcolor="{paper}", {font}, ranksep=0.35];"#
        )?;
        writeln!(out, "  node [{font}];")?;
        writeln!(out, r#"  edge [color="{}", arrowsize=0.7];"#, FAINT.light.stroke)?;
        for (panel, (title, members)) in picture.panels.iter().zip(picture.members()).enumerate() {
            let Colours { fill, stroke } = PANEL.light;
            writeln!(out, "  subgraph cluster_{panel} {{")?;
            writeln!(
                out,
                r#"    graph [label="{title}", style="rounded,filled", fillcolor="{fill}", color="{stroke}"];"#
            )?;
            members.into_iter().try_for_each(|id| self.shape(out, "    ", id))?;
            writeln!(out, "  }}")?;
        }
        picture.topics().try_for_each(|id| self.shape(out, "  ", id))?;
        for edge in &picture.edges {
            write!(out, "  n{} -> n{}", edge.from, edge.to)?;
            if picture.is_attachment(edge) {
                out.write_str(" [dir=none, style=dotted]")?;
            }
            if edge.removed {
                write!(out, r#" [color="{}", style=dashed]"#, REMOVED.light.stroke)?;
            }
            writeln!(out, ";")?;
        }
        writeln!(out, "}}")
    }
}

impl Dot<'_> {
    fn shape(&self, out: &mut Formatter<'_>, indentation: &str, id: ShapeId) -> fmt::Result {
        let shape = &self.0.shapes[id];
        let label = shape.labels().iter().map(|label| escape(&label.text)).collect::<Vec<_>>().join("\\n");
        let (outline, style) = match shape.kind {
            ShapeKind::Processor | ShapeKind::SourceOrSink => ("box", "filled"),
            ShapeKind::Topic => ("box", "filled,rounded"),
            ShapeKind::Store => ("cylinder", "filled"),
        };
        let dashes = if shape.generated { ",dashed" } else { "" };
        let Colours { fill, stroke } = palette::of_shape(shape).light;
        let look = format!(r#"shape={outline}, style="{style}{dashes}", fillcolor="{fill}", color="{stroke}""#);
        writeln!(out, r#"{indentation}n{id} [label="{label}", {look}];"#)
    }
}

/// Graphviz expands both `\N` and `&amp;` in a label.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
