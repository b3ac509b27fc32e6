//! Lays out one sub-topology: its frame, the topics that it reads above that, and those that it writes below.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use dagre::graph::{Graph, GraphOptions};
use dagre::{EdgeLabel, GraphLabel, LayoutOptions, NodeLabel};

use super::measure::{self, Point, Rectangle};
use super::route::{Band, route};
use crate::picture::{Edge, Picture, ShapeId};

const PADDING: f64 = 16.0;
/// From the top of the frame to its first rank.
const HEADING: f64 = 30.0;
/// Between two ranks of a chain.
const NARROW_RANK_GAP: f64 = 28.0;
/// Between two ranks of a graph whose edges have far to go sideways.
const WIDE_RANK_GAP: f64 = 48.0;
/// Outweighs every real edge, and so holds the topics in the first and the last rank.
const ANCHOR_WEIGHT: i32 = 1000;
/// A panel with more shapes keeps its topics beside their nodes. Edges to its border would fill most of it.
const LARGE_PANEL_SHAPES: usize = 60;
const MAX_SHAPES: usize = 10_000;
const MAX_PANEL_SHAPES: usize = 2_000;
/// For a panel's shapes times the places where two paths meet again. Each of those may take an edge past every rank.
const MAX_TANGLE: usize = 20_000;

/// Coordinates start at its top left corner.
pub(super) struct Panel {
    pub width: f64,
    pub height: f64,
    pub frame: Rectangle,
    pub items: BTreeMap<PanelItem, Rectangle>,
    pub routes: Vec<(Edge, Vec<Point>)>,
}

/// A topic may be shown twice in one panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum PanelItem {
    InputTopic(ShapeId),
    Member(ShapeId),
    OutputTopic(ShapeId),
    /// Stands for a topic that is shown as the input of the panel `reader`.
    Exit {
        topic: ShapeId,
        reader: usize,
    },
}

type Link = (Edge, PanelItem, PanelItem);

/// Fails with the limit that the picture exceeds.
pub(super) fn lay_out(picture: &Picture) -> Result<Vec<Panel>, String> {
    if picture.shapes.len() > MAX_SHAPES {
        return Err(format!("it has {} nodes, stores and topics, and the limit is {MAX_SHAPES}", picture.shapes.len()));
    }
    let panel_of = |shape: ShapeId| picture.shapes[shape].panel;
    let members = picture.members();
    // A wire needs a free way out of one panel and into the other.
    let wired = |shape: ShapeId| panel_of(shape).filter(|&panel| members[panel].len() <= LARGE_PANEL_SHAPES);
    let mut readers = HashMap::new();
    for edge in &picture.edges {
        if let (None, Some(panel)) = (panel_of(edge.from), wired(edge.to)) {
            readers.entry(edge.from).or_insert(panel);
        }
    }
    let mut links = vec![Vec::new(); picture.panels.len()];
    for &edge in &picture.edges {
        let Edge { from, to, .. } = edge;
        let (panel, from, to) = match (panel_of(from), panel_of(to), wired(from).and(readers.get(&to))) {
            (Some(panel), Some(_), _) => (panel, PanelItem::Member(from), PanelItem::Member(to)),
            (Some(panel), None, Some(&reader)) => {
                (panel, PanelItem::Member(from), PanelItem::Exit { topic: to, reader })
            }
            (Some(panel), None, None) => (panel, PanelItem::Member(from), PanelItem::OutputTopic(to)),
            (None, Some(panel), _) => (panel, PanelItem::InputTopic(from), PanelItem::Member(to)),
            (None, None, _) => continue,
        };
        links[panel].push((edge, from, to));
    }
    for (links, title) in links.iter().zip(&picture.panels) {
        let (title, shapes) =
            (title.to_lowercase(), BTreeSet::from_iter(links.iter().flat_map(|it| [it.1, it.2])).len());
        let meetings = (links.len() + 1).saturating_sub(shapes);
        if shapes > MAX_PANEL_SHAPES {
            return Err(format!("{title} has {shapes} nodes, stores and topics, and the limit is {MAX_PANEL_SHAPES}"));
        } else if meetings * shapes > MAX_TANGLE {
            let limit = MAX_TANGLE / shapes;
            return Err(format!("paths meet again {meetings} times in {title}, and the limit at its size is {limit}"));
        }
    }
    let panels = members.iter().zip(links).zip(&picture.panels);
    Ok(panels.map(|((members, links), title)| Panel::new(picture, title, members, &links)).collect())
}

pub(super) fn exit_label(picture: &Picture, reader: usize) -> String {
    format!("to {}", picture.panels[reader].to_lowercase())
}

impl PanelItem {
    fn key(self) -> String {
        format!("{self:?}")
    }

    fn size(self, picture: &Picture) -> (f64, f64) {
        match self {
            Self::InputTopic(id) | Self::Member(id) | Self::OutputTopic(id) => measure::shape(&picture.shapes[id]),
            Self::Exit { reader, .. } => (measure::caption(&exit_label(picture, reader)), measure::LINE_HEIGHT),
        }
    }
}

impl Panel {
    fn new(picture: &Picture, title: &str, members: &[ShapeId], links: &[Link]) -> Self {
        let ends = links.iter().flat_map(|&(_, from, to)| [from, to]);
        let items = members.iter().map(|&id| PanelItem::Member(id)).chain(ends);
        let mut items: BTreeMap<PanelItem, Rectangle> =
            items.map(|item| (item, Rectangle::of(item.size(picture)))).collect();
        let is_large = members.len() > LARGE_PANEL_SHAPES;
        let graph = ranked(&items, links, is_large);
        for (item, rectangle) in &mut items {
            let centre = graph.node(&item.key()).and_then(|node| node.x.zip(node.y)).unwrap_or_default();
            rectangle.x = centre.0 - rectangle.width / 2.0;
            rectangle.y = centre.1 - rectangle.height / 2.0;
        }
        let framed =
            || items.iter().filter(|(item, _)| is_large || matches!(item, PanelItem::Member(_))).map(|(_, area)| area);
        let first =
            framed().min_by(|one, other| one.y.total_cmp(&other.y)).copied().unwrap_or(Rectangle::of((0.0, 0.0)));
        let frame_bottom = framed().map(Rectangle::bottom).fold(0.0, f64::max) + PADDING;
        let bands = Band::all(items.values(), &first, HEADING);
        let route = |&(edge, from, to): &Link| {
            let points = graph.edge(&from.key(), &to.key(), None).map_or(&[][..], |label| &label.points);
            let bends = points.get(1..points.len().saturating_sub(1)).unwrap_or_default();
            (edge, route(&bands, &items[&from], bends, &items[&to]))
        };
        let routes = links.iter().map(route).collect();
        let width = graph.graph_label::<GraphLabel>().map_or(0.0, |label| label.width);
        let width = width.max(measure::title(title) + 2.0 * PADDING);
        let frame = Rectangle { x: 0.0, y: first.y - HEADING, width, height: frame_bottom - first.y + HEADING };
        let top = items.values().fold(frame.y, |top, area| top.min(area.y));
        let height = items.values().map(Rectangle::bottom).fold(frame_bottom, f64::max) - top;
        Self { width, height, frame, items, routes }.raised_by(top)
    }

    fn raised_by(mut self, distance: f64) -> Self {
        self.items.values_mut().chain([&mut self.frame]).for_each(|area| area.y -= distance);
        self.routes.iter_mut().flat_map(|(_, points)| points).for_each(|point| point.1 -= distance);
        self
    }
}

type Ranks = Graph<NodeLabel, EdgeLabel>;

/// An edge that spans at least `minlen` ranks, and is shortened with the force `weight`.
fn weighted_edge(minlen: i32, weight: i32) -> Option<EdgeLabel> {
    Some(EdgeLabel { minlen, weight, ..EdgeLabel::default() })
}

fn ranked(items: &BTreeMap<PanelItem, Rectangle>, links: &[Link], is_large: bool) -> Ranks {
    let mut graph = Ranks::with_options(GraphOptions { directed: true, multigraph: true, compound: false });
    for (item, area) in items {
        graph.set_node(item.key(), Some(NodeLabel { width: area.width, height: area.height, ..NodeLabel::default() }));
    }
    for &(_, from, to) in links {
        // The border of the frame needs a rank for itself. Nodes gather at the top.
        let label = match (from, to) {
            (PanelItem::InputTopic(_), _) if !is_large => weighted_edge(2, 3),
            (_, PanelItem::OutputTopic(_) | PanelItem::Exit { .. }) if !is_large => weighted_edge(2, 1),
            _ => weighted_edge(1, 2),
        };
        graph.set_edge(from.key(), to.key(), label, None);
    }
    let is_simple = links.len() < items.len() && graph.sinks().len() + graph.sources().len() <= 5;
    if !is_large {
        anchor_topics(&mut graph, items.keys().copied());
    }
    let ranksep = if is_simple { NARROW_RANK_GAP } else { WIDE_RANK_GAP };
    let options = LayoutOptions { nodesep: 24.0, edgesep: 14.0, ranksep, marginx: PADDING, ..Default::default() };
    dagre::layout(&mut graph, Some(options));
    graph
}

/// Gives the topics the first and the last rank to themselves.
fn anchor_topics(graph: &mut Ranks, items: impl Iterator<Item = PanelItem>) {
    let (roots, leaves) = (graph.sources(), graph.sinks());
    graph.set_node("top", Some(NodeLabel::default())).set_node("bottom", Some(NodeLabel::default()));
    for item in items {
        let key = item.key();
        let tie =
            || if matches!(item, PanelItem::Member(_)) { weighted_edge(3, 0) } else { weighted_edge(1, ANCHOR_WEIGHT) };
        if roots.contains(&key) {
            graph.set_edge("top", &key, tie(), None);
        }
        if leaves.contains(&key) {
            graph.set_edge(&key, "bottom", tie(), None);
        }
    }
}
