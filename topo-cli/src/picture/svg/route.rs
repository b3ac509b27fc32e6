//! The way of an edge inside a panel.

use std::collections::BTreeMap;

use super::measure::{Point, Rectangle};

/// The height that one rank takes up. Edges run straight through it, and swing sideways only between two.
#[derive(Clone, Copy)]
pub(super) struct Band {
    top: f64,
    bottom: f64,
}

impl Band {
    /// By the height of their middle. That of the `first` rank in the frame includes the frame's heading.
    pub fn all<'a>(areas: impl Iterator<Item = &'a Rectangle>, first: &Rectangle, heading: f64) -> BTreeMap<i64, Self> {
        let mut bands = BTreeMap::new();
        for area in areas {
            let key = Self::key(area.centre().1);
            let top = area.y - if key == Self::key(first.centre().1) { heading } else { 0.0 };
            let band = bands.entry(key).or_insert(Self { top, bottom: area.bottom() });
            *band = Self { top: band.top.min(top), bottom: band.bottom.max(area.bottom()) };
        }
        bands
    }

    fn key(middle: f64) -> i64 {
        (middle * 4.0).round() as i64
    }
}

pub(super) fn route(
    bands: &BTreeMap<i64, Band>,
    from: &Rectangle,
    bends: &[dagre::Point],
    to: &Rectangle,
) -> Vec<Point> {
    let band = |middle: f64| bands.get(&Band::key(middle)).copied();
    let crossings: Vec<(f64, Band)> = bends.iter().filter_map(|bend| Some((bend.x, band(bend.y)?))).collect();
    // Edges fan out along the side of a box, each toward where it goes.
    let port = |area: &Rectangle, toward: Option<&(f64, Band)>, other: &Rectangle| {
        let ((x, y), reach) = (area.centre(), area.width / 2.0 - 24.0);
        let offset = toward.map_or(other.centre().0, |(x, _)| *x) - x;
        let own = Band { top: area.y, bottom: area.bottom() };
        (x + reach * offset / (offset.abs() + reach), band(y).unwrap_or(own))
    };
    let (start, end) = (port(from, crossings.first(), to), port(to, crossings.last(), from));
    let downward = from.y < to.y;
    let through = |&(x, Band { top, bottom }): &(f64, Band)| {
        if downward { [(x, top), (x, bottom)] } else { [(x, bottom), (x, top)] }
    };
    let mut points: Vec<Point> = [start].iter().chain(&crossings).chain([&end]).flat_map(through).collect();
    let last = points.len() - 1;
    (points[0].1, points[last].1) = if downward { (from.bottom(), to.y) } else { (from.y, to.bottom()) };
    points
}
