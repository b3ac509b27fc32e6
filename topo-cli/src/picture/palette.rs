//! The colours that all formats share.

use super::{Shape, ShapeKind};

#[derive(PartialEq)]
pub(super) struct Tone {
    /// Its name in SVG and Mermaid.
    pub class: &'static str,
    pub light: Colours,
    pub dark: Colours,
}

#[derive(PartialEq)]
pub(super) struct Colours {
    pub fill: &'static str,
    pub stroke: &'static str,
}

const fn colours(fill: &'static str, stroke: &'static str) -> Colours {
    Colours { fill, stroke }
}

/// Its fill is the background, and its stroke is the colour of text.
pub(super) const PAGE: Tone =
    Tone { class: "page", light: colours("#ffffff", "#1c2330"), dark: colours("#11151c", "#e6eaf0") };
/// Its fill is for captions, and its stroke for edges.
pub(super) const FAINT: Tone =
    Tone { class: "faint", light: colours("#4d586a", "#6b7688"), dark: colours("#b0b9c7", "#8d98a9") };
pub(super) const PANEL: Tone =
    Tone { class: "panel", light: colours("#f4f6f9", "#d3d9e2"), dark: colours("#191f29", "#323b4a") };
pub(super) const REMOVED: Tone =
    Tone { class: "removed", light: colours("#ffe5e3", "#c8312b"), dark: colours("#47201f", "#f47a72") };

const PROCESSOR: Tone =
    Tone { class: "processor", light: colours("#ffffff", "#9aa4b3"), dark: colours("#232b38", "#5d6a7d") };
const SOURCE_OR_SINK: Tone =
    Tone { class: "boundary", light: colours("#e6eaf0", "#9aa4b3"), dark: colours("#2f3949", "#5d6a7d") };
const TOPIC: Tone = Tone { class: "topic", light: colours("#e1efff", "#3a7fd0"), dark: colours("#16304f", "#5c9fef") };
const STORE: Tone = Tone { class: "store", light: colours("#eee7ff", "#7f5cd1"), dark: colours("#2e2550", "#a487ee") };
const GENERATED: Tone =
    Tone { class: "generated", light: colours("#fff4cf", "#b07c00"), dark: colours("#3d3212", "#dfb038") };
pub(super) const ADDED: Tone =
    Tone { class: "added", light: colours("#dcf7e3", "#1f8a41"), dark: colours("#163a23", "#52c474") };
pub(super) const RENAMED: Tone =
    Tone { class: "renamed", light: colours("#ffe3cc", "#cf5a0a"), dark: colours("#4a2a12", "#f7944d") };
pub(super) const CHANGED: Tone = Tone { class: "changed", ..RENAMED };

pub(super) const OF_SHAPES: [&Tone; 9] =
    [&PROCESSOR, &SOURCE_OR_SINK, &TOPIC, &STORE, &GENERATED, &ADDED, &REMOVED, &RENAMED, &CHANGED];

pub(super) fn of_shape(shape: &Shape) -> &'static Tone {
    match (shape.mark, shape.kind) {
        (Some(mark), _) => mark,
        _ if shape.generated => &GENERATED,
        (_, ShapeKind::Processor) => &PROCESSOR,
        (_, ShapeKind::SourceOrSink) => &SOURCE_OR_SINK,
        (_, ShapeKind::Topic) => &TOPIC,
        (_, ShapeKind::Store) => &STORE,
    }
}
