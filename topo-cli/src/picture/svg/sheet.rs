//! Sets panels in rows like words on a page, and wires their topics together through the space between them.
//!
//! One layout of the whole graph would be a strip many screens long, with its edges in a tangle.

use super::measure::Point;
use super::panel::{Panel, PanelItem};
use crate::picture::ShapeId;

pub(super) const MARGIN: f64 = 20.0;
const GAP: f64 = 28.0;
const LANE: f64 = 9.0;
const LEAST_ROW_WIDTH: f64 = 1200.0;

pub(super) struct Sheet {
    pub width: f64,
    pub height: f64,
    /// The top left corner of each panel.
    pub origins: Vec<Point>,
    /// The corners on the way to each topic that one panel writes and another reads.
    pub wires: Vec<(ShapeId, Vec<Point>)>,
}

/// A point in a panel.
#[derive(Clone, Copy)]
struct Terminal {
    panel: usize,
    at: Point,
}

/// The line from the writer of a topic to its reader. It runs in the gutters, which are the spaces between rows.
struct Wire {
    topic: ShapeId,
    from: Terminal,
    to: Terminal,
    /// Absent if the two gutters are the same.
    riser: Option<Riser>,
}

/// The vertical part of a wire, which joins two gutters.
#[derive(Clone, Copy)]
struct Riser {
    /// The panel to whose left it runs, or `None` for the margin of the page.
    gap: Option<usize>,
    lane: usize,
}

/// A horizontal part of a wire.
struct Stretch {
    gutter: usize,
    lane: usize,
    start: f64,
    end: f64,
}

/// Parallel tracks, on each of which no two stretches overlap.
#[derive(Clone, Default)]
struct Lanes(Vec<Vec<(f64, f64)>>);

impl Lanes {
    fn take(&mut self, one_end: f64, other_end: f64) -> usize {
        let (start, end) = (one_end.min(other_end) - LANE, one_end.max(other_end) + LANE);
        let free = self.0.iter().position(|lane| lane.iter().all(|taken| taken.1 < start || end < taken.0));
        let lane = free.unwrap_or(self.0.len());
        self.0.resize(self.0.len().max(lane + 1), Vec::new());
        self.0[lane].push((start, end));
        lane
    }

    fn breadth(&self) -> f64 {
        self.0.len() as f64 * LANE
    }
}

impl Sheet {
    pub fn new(panels: &[Panel], top: f64) -> Self {
        let rows = rows(panels);
        let starts_row = |panel: usize| panel == 0 || rows[panel - 1] != rows[panel];
        let mut wires = wires(panels);

        let (mut margin, mut gaps) = (Lanes::default(), vec![Lanes::default(); panels.len()]);
        for wire in &mut wires {
            let (below, above) = (rows[wire.from.panel] + 1, rows[wire.to.panel]);
            let gap = (below == above + 1 && !starts_row(wire.to.panel)).then_some(wire.to.panel);
            let lanes = gap.map_or(&mut margin, |gap| &mut gaps[gap]);
            wire.riser =
                (below != above).then(|| Riser { gap, lane: lanes.take(below as f64 * GAP, above as f64 * GAP) });
        }

        let (mut lefts, mut right, mut width) = (Vec::new(), 0.0, 0.0_f64);
        for (index, panel) in panels.iter().enumerate() {
            let margin_end = MARGIN + margin.breadth() + if margin.0.is_empty() { 0.0 } else { LANE };
            lefts.push(if starts_row(index) { margin_end } else { right + GAP + gaps[index].breadth() });
            right = lefts[index] + panel.width;
            width = width.max(right + MARGIN);
        }

        let mut gutters = vec![Lanes::default(); rows.last().map_or(0, |last| last + 2)];
        let mut stretches = Vec::new();
        for Wire { from, to, riser, .. } in &wires {
            let riser = riser.map(|Riser { gap, lane }| {
                lane as f64 * LANE + gap.map_or(MARGIN, |gap| lefts[gap] - gaps[gap].breadth() - (GAP - LANE) / 2.0)
            });
            let ends = [Some(lefts[from.panel] + from.at.0), riser, Some(lefts[to.panel] + to.at.0)];
            let ends: Vec<f64> = ends.into_iter().flatten().collect();
            let legs = ends.windows(2).zip([rows[from.panel] + 1, rows[to.panel]]);
            let legs = legs.map(|(ends, gutter)| {
                let (start, end) = (ends[0], ends[1]);
                Stretch { gutter, lane: gutters[gutter].take(start, end), start, end }
            });
            stretches.push(legs.collect::<Vec<_>>());
        }

        let (mut gutter_tops, mut row_tops, mut bottom) = (Vec::new(), Vec::new(), top - GAP);
        for (row, gutter) in gutters.iter().enumerate() {
            gutter_tops.push(bottom + GAP * 0.6);
            row_tops.push(bottom + GAP + gutter.breadth());
            let heights = panels.iter().zip(&rows).filter(|(_, own)| **own == row).map(|(panel, _)| panel.height);
            bottom = row_tops[row] + heights.fold(0.0, f64::max);
        }

        let origins: Vec<Point> = lefts.iter().zip(&rows).map(|(&left, &row)| (left, row_tops[row])).collect();
        let place = |Terminal { panel, at }| (origins[panel].0 + at.0, origins[panel].1 + at.1);
        let trace = |(wire, legs): (&Wire, Vec<Stretch>)| {
            let corners = legs.into_iter().flat_map(|Stretch { gutter, lane, start, end }| {
                let y = gutter_tops[gutter] + lane as f64 * LANE;
                [(start, y), (end, y)]
            });
            (wire.topic, [place(wire.from)].into_iter().chain(corners).chain([place(wire.to)]).collect())
        };
        let wires = wires.iter().zip(stretches).map(trace).collect();
        Self { width: width.max(2.0 * MARGIN), height: bottom.max(top + MARGIN), origins, wires }
    }
}

/// The row of each panel, on a page that is somewhat wider than tall.
fn rows(panels: &[Panel]) -> Vec<usize> {
    let area: f64 = panels.iter().map(|panel| (panel.width + GAP) * (panel.height + GAP)).sum();
    let limit = (area * 2.0).sqrt().max(LEAST_ROW_WIDTH);
    let (mut row, mut filled) = (0, 0.0);
    let place = |panel: &Panel| {
        if filled > 0.0 && filled + panel.width > limit {
            (row, filled) = (row + 1, 0.0);
        }
        filled += panel.width + GAP;
        row
    };
    panels.iter().map(place).collect()
}

fn wires(panels: &[Panel]) -> Vec<Wire> {
    let mut wires = Vec::new();
    for (writer, panel) in panels.iter().enumerate() {
        for (item, exit) in &panel.items {
            if let &PanelItem::Exit { topic, reader } = item {
                let input = &panels[reader].items[&PanelItem::InputTopic(topic)];
                let from = Terminal { panel: writer, at: (exit.centre().0, exit.bottom() + 2.0) };
                let to = Terminal { panel: reader, at: (input.centre().0, input.y) };
                wires.push(Wire { topic, from, to, riser: None });
            }
        }
    }
    wires
}
