//! Sizes, without a font at hand. Names are set in a monospaced one, where a column has a known width.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::picture::{Label, Shape, ShapeKind};

pub(super) const LINE_HEIGHT: f64 = 15.0;
/// The height of the lid of a store's cylinder.
pub(super) const LID: f64 = 10.0;

const NAME_COLUMN: f64 = 7.3;
const CAPTION_COLUMN: f64 = 6.0;
const TITLE_COLUMN: f64 = 7.4;
const MOST_COLUMNS: usize = 72;
/// Edges from above pass to the right of a frame's title.
const LEAST_WIDTH: f64 = 232.0;

pub(super) type Point = (f64, f64);

#[derive(Clone, Copy)]
pub(super) struct Rectangle {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

impl Rectangle {
    pub fn of((width, height): (f64, f64)) -> Self {
        Self { x: 0.0, y: 0.0, width, height }
    }

    pub fn bottom(&self) -> f64 {
        self.y + self.height
    }

    pub fn centre(&self) -> Point {
        (self.x + self.width / 2.0, self.y + self.height / 2.0)
    }
}

pub(super) fn caption(text: &str) -> f64 {
    text.width() as f64 * CAPTION_COLUMN
}

pub(super) fn title(text: &str) -> f64 {
    text.width() as f64 * TITLE_COLUMN
}

pub(super) fn shape(shape: &Shape) -> (f64, f64) {
    let lines = lines(shape);
    // A former name is small, but mostly capitals.
    let widest = lines.iter().map(|line| line.text.width() as f64 * NAME_COLUMN).fold(0.0, f64::max);
    let lid = if shape.kind == ShapeKind::Store { LID } else { 0.0 };
    ((widest + 28.0).max(LEAST_WIDTH).ceil(), lines.len() as f64 * LINE_HEIGHT + 12.0 + lid)
}

/// The labels, with very long ones wrapped.
pub(super) fn lines(shape: &Shape) -> Vec<Label> {
    let mut lines = Vec::new();
    for Label { text, is_name } in shape.labels() {
        let (mut line, mut columns) = (String::new(), 0);
        for character in text.chars() {
            let width = character.width().unwrap_or(0);
            if columns + width > MOST_COLUMNS {
                lines.push(Label { text: std::mem::take(&mut line), is_name });
                columns = 0;
            }
            line.push(character);
            columns += width;
        }
        lines.push(Label { text: line, is_name });
    }
    lines
}
