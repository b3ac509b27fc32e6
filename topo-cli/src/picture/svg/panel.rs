//! Lays out one sub-topology: its frame, the topics that it reads above that, and those that it writes below.

use std::collections::{BTreeMap, HashMap};

use dagre::graph::Graph;
use dagre::{EdgeLabel, GraphLabel, LayoutOptions, NodeLabel};

use super::measure::{self, Point, Rectangle};
use crate::picture::{Edge, Picture, ShapeId};

const PADDING: f64 = 16.0;
const TITLE_HEIGHT: f64 = 14.0;
/// Between two ranks of a chain, and of a graph whose edges have far to go sideways.
const RANK_GAPS: (f64, f64) = (28.0, 48.0);
/// Outweighs every real edge, and so holds the topics in the first and the last rank.
const ANCHOR_WEIGHT: i32 = 1000;

/// Coordinates start at its top left corner.
pub(super) struct Panel {
    pub width: f64,
    pub height: f64,
    pub frame: Rectangle,
    pub items: BTreeMap<Item, Rectangle>,
    pub routes: Vec<(Edge, Vec<Point>)>,
}

/// A topic may be shown twice in one panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Item {
    Input(ShapeId),
    Member(ShapeId),
    Output(ShapeId),
    /// Stands for a topic that is shown as the input of the panel `reader`.
    Exit {
        topic: ShapeId,
        reader: usize,
    },
}

type Link = (Edge, Item, Item);

pub(super) fn lay_out(picture: &Picture) -> Vec<Panel> {
    let panel_of = |shape: ShapeId| picture.shapes[shape].panel;
    let mut readers = HashMap::new();
    for edge in &picture.edges {
        if let (None, Some(panel)) = (panel_of(edge.from), panel_of(edge.to)) {
            readers.entry(edge.from).or_insert(panel);
        }
    }
    let mut links = vec![Vec::new(); picture.panels.len()];
    for &edge in &picture.edges {
        let Edge { from, to, .. } = edge;
        let (panel, from, to) = match (panel_of(from), panel_of(to), readers.get(&to)) {
            (Some(panel), Some(_), _) => (panel, Item::Member(from), Item::Member(to)),
            (Some(panel), None, Some(&reader)) => (panel, Item::Member(from), Item::Exit { topic: to, reader }),
            (Some(panel), None, None) => (panel, Item::Member(from), Item::Output(to)),
            (None, Some(panel), _) => (panel, Item::Input(from), Item::Member(to)),
            (None, None, _) => continue,
        };
        links[panel].push((edge, from, to));
    }
    let panels = picture.members().into_iter().zip(links).zip(&picture.panels);
    panels.map(|((members, links), title)| Panel::new(picture, title, &members, &links)).collect()
}

pub(super) fn exit_label(picture: &Picture, reader: usize) -> String {
    format!("to {}", picture.panels[reader].to_lowercase())
}

impl Item {
    fn key(self) -> String {
        format!("{self:?}")
    }

    fn size(self, picture: &Picture) -> (f64, f64) {
        match self {
            Self::Input(id) | Self::Member(id) | Self::Output(id) => measure::shape(&picture.shapes[id]),
            Self::Exit { reader, .. } => (measure::caption(&exit_label(picture, reader)), measure::LINE_HEIGHT),
        }
    }
}

impl Panel {
    fn new(picture: &Picture, title: &str, members: &[ShapeId], links: &[Link]) -> Self {
        let ends = links.iter().flat_map(|&(_, from, to)| [from, to]);
        let items = members.iter().map(|&id| Item::Member(id)).chain(ends);
        let mut items: BTreeMap<Item, Rectangle> =
            items.map(|item| (item, Rectangle::of(item.size(picture)))).collect();
        let graph = ranked(&items, links);
        for (item, rectangle) in &mut items {
            let centre = graph.node(&item.key()).and_then(|node| node.x.zip(node.y)).unwrap_or_default();
            rectangle.x = centre.0 - rectangle.width / 2.0;
            rectangle.y = centre.1 - rectangle.height / 2.0;
        }
        let bands = Band::all(&items);
        let route = |&(edge, from, to): &Link| {
            let points = graph.edge(&from.key(), &to.key(), None).map_or(&[][..], |label| &label.points);
            let bends = points.get(1..points.len().saturating_sub(1)).unwrap_or_default();
            (edge, route(&bands, &items[&from], bends, &items[&to]))
        };
        let routes = links.iter().map(route).collect();
        let width = graph.graph_label::<GraphLabel>().map_or(0.0, |label| label.width);
        let width = width.max(measure::title(title) + 2.0 * PADDING);
        let mut panel = Self { width, height: 0.0, frame: Rectangle::of((width, 0.0)), items, routes };
        panel.fit();
        panel
    }

    /// Draws the frame between the topics, and moves the topmost thing to zero.
    fn fit(&mut self) {
        let extent = |wanted: fn(&Item) -> bool| {
            let chosen = self.items.iter().filter(|(item, _)| wanted(item)).map(|(_, area)| (area.y, area.bottom()));
            chosen.reduce(|left, right| (left.0.min(right.0), left.1.max(right.1)))
        };
        let (first, last) = extent(|item| matches!(item, Item::Member(_))).unwrap_or_default();
        let (frame_top, frame_bottom) = (first - PADDING - TITLE_HEIGHT, last + PADDING);
        let (top, bottom) = extent(|_| true).unwrap_or_default();
        let top = top.min(frame_top);
        self.frame = Rectangle { y: frame_top - top, height: frame_bottom - frame_top, ..self.frame };
        self.height = bottom.max(frame_bottom) - top;
        self.items.values_mut().for_each(|area| area.y -= top);
        self.routes.iter_mut().flat_map(|(_, points)| points).for_each(|point| point.1 -= top);
    }
}

fn ranked(items: &BTreeMap<Item, Rectangle>, links: &[Link]) -> Graph<NodeLabel, EdgeLabel> {
    let mut graph =
        Graph::with_options(dagre::graph::GraphOptions { directed: true, multigraph: true, compound: false });
    let edge = |minlen, weight| Some(EdgeLabel { minlen, weight, ..EdgeLabel::default() });
    for (item, area) in items {
        graph.set_node(item.key(), Some(NodeLabel { width: area.width, height: area.height, ..NodeLabel::default() }));
    }
    for &(_, from, to) in links {
        // The border of the frame needs a rank for itself. Nodes gather at the top.
        let label = match (from, to) {
            (Item::Member(_), Item::Member(_)) => edge(1, 1),
            (Item::Input(_), _) => edge(2, 2),
            _ => edge(2, 0),
        };
        graph.set_edge(from.key(), to.key(), label, None);
    }
    let leaves: Vec<String> = graph.sinks();
    let roots: Vec<String> = graph.sources();
    for anchor in ["top", "bottom"] {
        graph.set_node(anchor, Some(NodeLabel::default()));
    }
    for &item in items.keys() {
        let key = item.key();
        match item {
            Item::Input(_) => _ = graph.set_edge("top", key, edge(1, ANCHOR_WEIGHT), None),
            Item::Output(_) | Item::Exit { .. } => _ = graph.set_edge(key, "bottom", edge(1, ANCHOR_WEIGHT), None),
            Item::Member(_) => {
                if roots.contains(&key) {
                    graph.set_edge("top", key.clone(), edge(3, 0), None);
                }
                if leaves.contains(&key) {
                    graph.set_edge(key, "bottom", edge(3, 0), None);
                }
            }
        }
    }
    let ranksep = if links.len() >= items.len() || leaves.len() + roots.len() > 5 { RANK_GAPS.1 } else { RANK_GAPS.0 };
    let options = LayoutOptions { nodesep: 24.0, edgesep: 14.0, ranksep, marginx: PADDING, ..Default::default() };
    dagre::layout(&mut graph, Some(options));
    graph
}

/// The height that one rank takes up. Edges run straight through it, and swing sideways only between two.
#[derive(Clone, Copy)]
struct Band {
    top: f64,
    bottom: f64,
}

impl Band {
    /// By the height of their middle.
    fn all(items: &BTreeMap<Item, Rectangle>) -> BTreeMap<i64, Self> {
        let mut bands = BTreeMap::new();
        let members = items.iter().filter(|(item, _)| matches!(item, Item::Member(_)));
        let first = members.map(|(_, area)| Self::key(area.centre().1)).min();
        for area in items.values() {
            let key = Self::key(area.centre().1);
            let top = area.y - if Some(key) == first { PADDING + TITLE_HEIGHT } else { 0.0 };
            let band = bands.entry(key).or_insert(Self { top, bottom: area.bottom() });
            *band = Self { top: band.top.min(top), bottom: band.bottom.max(area.bottom()) };
        }
        bands
    }

    fn key(middle: f64) -> i64 {
        (middle * 4.0).round() as i64
    }
}

fn route(bands: &BTreeMap<i64, Band>, from: &Rectangle, bends: &[dagre::Point], to: &Rectangle) -> Vec<Point> {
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
