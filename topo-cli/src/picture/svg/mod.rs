//! A self-contained SVG image, which follows the viewer's light or dark scheme.

mod measure;
mod panel;
mod route;
mod sheet;

use std::fmt::{self, Display, Formatter};

use measure::{LID, LINE_HEIGHT, Point, Rectangle};
use panel::{Panel, PanelItem};
use sheet::{MARGIN, Sheet};

use super::palette::{self, Colours, FAINT, PAGE, PANEL, REMOVED, Tone};
use super::{Picture, Shape, ShapeKind};

const TITLE_HEIGHT: f64 = 36.0;
const CORNER: f64 = 8.0;
const ARROWHEAD: f64 = 7.0;
const STYLE: &str = r#"text { font: 10.5px system-ui, "Segoe UI", Helvetica, Arial, sans-serif; text-anchor: middle }
.name { font: 12px ui-monospace, Menlo, "DejaVu Sans Mono", Consolas, monospace }
.title { font-size: 12px; font-weight: 600; text-anchor: start; paint-order: stroke; stroke-width: 5 }
.edge { fill: none; stroke-width: 1.3 }
.attachment { stroke-dasharray: 1 3; stroke-linecap: round }
.unstable, .gone { stroke-dasharray: 5 3 }"#;

pub struct Svg<'a> {
    picture: &'a Picture,
    panels: Vec<Panel>,
}

impl Display for Svg<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Self { picture, panels } = self;
        let sheet = Sheet::new(panels, MARGIN + if picture.title.is_some() { TITLE_HEIGHT } else { 0.0 });
        let title = picture.title.as_deref();
        let (width, height) = (sheet.width.max(measure::title(title.unwrap_or("")) + 2.0 * MARGIN), sheet.height);

        let size = format!(r#"width="{width:.0}" height="{height:.0}""#);
        writeln!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width:.0} {height:.0}">"#)?;
        writeln!(out, "<title>{}</title>", escape(title.unwrap_or("Topology")))?;
        definitions(out)?;
        writeln!(out, r#"<rect class="page" {size} rx="{CORNER}"/>"#)?;
        if let Some(title) = title {
            text(out, "title", (MARGIN, MARGIN + 10.0), title)?;
        }
        for ((panel, title), (x, y)) in panels.iter().zip(&picture.panels).zip(&sheet.origins) {
            writeln!(out, r#"<g transform="translate({x:.1} {y:.1})">"#)?;
            self.panel(out, panel, title)?;
            writeln!(out, "</g>")?;
        }
        for (topic, corners) in &sheet.wires {
            edge(out, &rounded(corners), false, picture.shapes[*topic].mark == Some(&REMOVED))?;
        }
        writeln!(out, "</svg>")
    }
}

impl<'a> Svg<'a> {
    /// Fails with the reason why the picture is too large to lay out.
    pub fn new(picture: &'a Picture) -> Result<Self, String> {
        Ok(Self { picture, panels: panel::lay_out(picture)? })
    }

    fn panel(&self, out: &mut Formatter<'_>, panel: &Panel, title: &str) -> fmt::Result {
        let picture = self.picture;
        rectangle(out, PANEL.class, &panel.frame, CORNER)?;
        for (link, points) in &panel.routes {
            edge(out, &smooth(points), picture.is_attachment(link), link.removed)?;
        }
        text(out, "title", (12.0, panel.frame.y + 19.0), title)?;
        panel.items.iter().try_for_each(|(&item, area)| match item {
            PanelItem::InputTopic(id) | PanelItem::Member(id) | PanelItem::OutputTopic(id) => {
                shape(out, &picture.shapes[id], area)
            }
            PanelItem::Exit { reader, .. } => {
                text(out, "caption", (area.centre().0, area.bottom() - 3.0), &panel::exit_label(picture, reader))
            }
        })
    }
}

/// The rules are written out twice, since not every viewer knows CSS variables.
fn definitions(out: &mut Formatter<'_>) -> fmt::Result {
    writeln!(out, "<style>\n{STYLE}")?;
    colours(out, |tone| &tone.light)?;
    writeln!(out, "@media (prefers-color-scheme: dark) {{")?;
    colours(out, |tone| &tone.dark)?;
    writeln!(out, "}}\n</style>")?;
    for id in ["head", "gone-head"] {
        let geometry = r#"viewBox="0 0 8 8" refX="7" refY="4" markerWidth="6" markerHeight="6" orient="auto""#;
        writeln!(out, r#"<marker id="{id}" {geometry}><path class="{id}" d="M0 0L8 4L0 8z"/></marker>"#)?;
    }
    Ok(())
}

fn colours(out: &mut Formatter<'_>, scheme: fn(&Tone) -> &Colours) -> fmt::Result {
    let (page, faint, removed) = (scheme(&PAGE), scheme(&FAINT), scheme(&REMOVED).stroke);
    writeln!(
        out,
        ".page {{ fill: {} }} text {{ fill: {} }} .caption {{ fill: {} }}",
        page.fill, page.stroke, faint.fill
    )?;
    writeln!(out, ".edge {{ stroke: {0} }} .head {{ fill: {0} }}", faint.stroke)?;
    // A long title hides the edge that passes behind it.
    writeln!(out, ".title {{ stroke: {} }}", scheme(&PANEL).fill)?;
    writeln!(out, ".gone {{ stroke: {removed} }} .gone-head {{ fill: {removed} }}")?;
    [&PANEL].into_iter().chain(palette::OF_SHAPES).try_for_each(|tone| {
        let Colours { fill, stroke } = scheme(tone);
        writeln!(out, ".{} {{ fill: {fill}; stroke: {stroke} }}", tone.class)
    })
}

fn shape(out: &mut Formatter<'_>, shape: &Shape, area: &Rectangle) -> fmt::Result {
    let class = [palette::of_shape(shape).class, if shape.generated { " unstable" } else { "" }].concat();
    let lines = measure::lines(shape);
    writeln!(out, "<g>")?;
    if let Some(name) = shape.labels().iter().find(|label| label.is_name) {
        // A long name is wrapped, and can still be found here.
        writeln!(out, "<title>{}</title>", escape(&name.text))?;
    }
    match shape.kind {
        ShapeKind::Processor | ShapeKind::SourceOrSink => rectangle(out, &class, area, 3.0)?,
        ShapeKind::Topic => rectangle(out, &class, area, (area.height / 2.0).min(21.0))?,
        ShapeKind::Store => cylinder(out, &class, area)?,
    }
    for (from_bottom, line) in lines.iter().enumerate().map(|(index, line)| (lines.len() - 1 - index, line)) {
        let baseline = area.bottom() - 9.5 - from_bottom as f64 * LINE_HEIGHT;
        text(out, if line.is_name { "name" } else { "caption" }, (area.centre().0, baseline), &line.text)?;
    }
    writeln!(out, "</g>")
}

fn rectangle(out: &mut Formatter<'_>, class: &str, area: &Rectangle, radius: f64) -> fmt::Result {
    let Rectangle { x, y, width, height } = area;
    writeln!(
        out,
        r#"<rect class="{class}" x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" rx="{radius}"/>"#
    )
}

fn cylinder(out: &mut Formatter<'_>, class: &str, area: &Rectangle) -> fmt::Result {
    let Rectangle { x, y, width, height } = *area;
    let (top, side, arc) = (y + LID / 2.0, height - LID, format!("a{} {} 0 0", width / 2.0, LID / 2.0));
    let body = format!("M{x:.1} {top:.1}{arc} 1 {width} 0v{side}{arc} 1 -{width} 0z");
    writeln!(out, r#"<path class="{class}" d="{body}"/><path class="{class}" d="M{x:.1} {top:.1}{arc} 0 {width} 0"/>"#)
}

fn text(out: &mut Formatter<'_>, class: &str, (x, y): Point, content: &str) -> fmt::Result {
    writeln!(out, r#"<text class="{class}" x="{x:.1}" y="{y:.1}">{}</text>"#, escape(content))
}

fn edge(out: &mut Formatter<'_>, path: &str, attachment: bool, removed: bool) -> fmt::Result {
    let (class, head) = match (attachment, removed) {
        (true, true) => ("edge gone", ""),
        (true, false) => ("edge attachment", ""),
        (false, true) => ("edge gone", r#" marker-end="url(#gone-head)""#),
        (false, false) => ("edge", r#" marker-end="url(#head)""#),
    };
    writeln!(out, r#"<path class="{class}" d="{path}"{head}/>"#)
}

fn at((x, y): Point) -> String {
    format!("{x:.1} {y:.1}")
}

/// A line through `corners`, each of them rounded.
fn rounded(corners: &[Point]) -> String {
    let toward = |from: Point, to: Point| {
        let share = (CORNER / (to.0 - from.0).hypot(to.1 - from.1)).min(0.5);
        at((from.0 + (to.0 - from.0) * share, from.1 + (to.1 - from.1) * share))
    };
    let turn = |turn: &[Point]| format!("L{}Q{} {}", toward(turn[1], turn[0]), at(turn[1]), toward(turn[1], turn[2]));
    format!(
        "M{}{}L{}",
        at(corners[0]),
        corners.windows(3).map(turn).collect::<String>(),
        at(corners[corners.len() - 1])
    )
}

/// A curve that is vertical at each of `points`, and has room for an arrowhead there.
fn smooth(points: &[Point]) -> String {
    let step = |step: &[Point]| match (step[0], step[1]) {
        (from, to) if from == to => String::new(),
        (from, to) if from.0 == to.0 => format!("L{}", at(to)),
        (from, to) => {
            let straight = (to.0, to.1 - ARROWHEAD.copysign(to.1 - from.1));
            let middle = from.1.midpoint(straight.1);
            format!("C{} {} {}L{}", at((from.0, middle)), at((to.0, middle)), at(straight), at(to))
        }
    };
    format!("M{}{}", at(points[0]), points.windows(2).map(step).collect::<String>())
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
