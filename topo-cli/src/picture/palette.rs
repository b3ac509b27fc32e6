//! The colours that all formats share.

use super::{Kind, Mark, Shape};

pub(super) struct Tone {
    /// Its name in SVG and Mermaid.
    pub class: &'static str,
    pub light: Colours,
    pub dark: Colours,
}

pub(super) struct Colours {
    pub fill: &'static str,
    pub stroke: &'static str,
}

const fn tone(class: &'static str, light: [&'static str; 2], dark: [&'static str; 2]) -> Tone {
    Tone {
        class,
        light: Colours { fill: light[0], stroke: light[1] },
        dark: Colours { fill: dark[0], stroke: dark[1] },
    }
}

/// Its fill is the paper, and its stroke the text.
pub(super) const PAGE: Tone = tone("page", ["#ffffff", "#1c2330"], ["#11151c", "#e6eaf0"]);
/// Its fill is for captions, and its stroke for edges.
pub(super) const FAINT: Tone = tone("faint", ["#4d586a", "#6b7688"], ["#b0b9c7", "#8d98a9"]);
pub(super) const PANEL: Tone = tone("panel", ["#f4f6f9", "#d3d9e2"], ["#191f29", "#323b4a"]);
pub(super) const REMOVED: Tone = tone("removed", ["#ffe5e3", "#c8312b"], ["#47201f", "#f47a72"]);

const PROCESSOR: Tone = tone("processor", ["#ffffff", "#9aa4b3"], ["#232b38", "#5d6a7d"]);
const SOURCE_OR_SINK: Tone = tone("boundary", ["#e6eaf0", "#9aa4b3"], ["#2f3949", "#5d6a7d"]);
const TOPIC: Tone = tone("topic", ["#e1efff", "#3a7fd0"], ["#16304f", "#5c9fef"]);
const STORE: Tone = tone("store", ["#eee7ff", "#7f5cd1"], ["#2e2550", "#a487ee"]);
const GENERATED: Tone = tone("generated", ["#fff4cf", "#b07c00"], ["#3d3212", "#dfb038"]);
const ADDED: Tone = tone("added", ["#dcf7e3", "#1f8a41"], ["#163a23", "#52c474"]);
const RENAMED: Tone = tone("renamed", ["#ffe3cc", "#cf5a0a"], ["#4a2a12", "#f7944d"]);
const CHANGED: Tone = Tone { class: "changed", ..RENAMED };

pub(super) const OF_SHAPES: [&Tone; 9] =
    [&PROCESSOR, &SOURCE_OR_SINK, &TOPIC, &STORE, &GENERATED, &ADDED, &REMOVED, &RENAMED, &CHANGED];

pub(super) fn of_mark(mark: Mark) -> &'static Tone {
    match mark {
        Mark::Added => &ADDED,
        Mark::Removed => &REMOVED,
        Mark::Renamed => &RENAMED,
        Mark::Changed => &CHANGED,
    }
}

pub(super) fn of_shape(shape: &Shape) -> &'static Tone {
    match (shape.mark, shape.kind) {
        (Some(mark), _) => of_mark(mark),
        _ if shape.generated => &GENERATED,
        (_, Kind::Processor) => &PROCESSOR,
        (_, Kind::SourceOrSink) => &SOURCE_OR_SINK,
        (_, Kind::Topic) => &TOPIC,
        (_, Kind::Store) => &STORE,
    }
}
