//! A topology as shapes and edges, which each format then writes in its own way.

mod changes;
pub mod dot;
pub mod mermaid;
mod palette;
mod part;
pub mod svg;

use std::collections::{HashMap, HashSet};

use topo_core::graph::{Body, Changelog, Graph, Name, Node, Part, Store};
use topo_core::program::Program;
use topo_core::{duration, rules};
use topo_upgrade::Subject;

use palette::Tone;

use crate::excerpt::{self, printable};
use crate::vocabulary;

/// An index into [`Picture::shapes`].
type ShapeId = usize;

#[derive(Default)]
pub struct Picture {
    title: Option<String>,
    /// The titles of the frames: one for each sub-topology.
    panels: Vec<String>,
    shapes: Vec<Shape>,
    edges: Vec<Edge>,
    /// A node, a store and a topic may have the same name.
    by_name: HashMap<(Subject, String), ShapeId>,
}

#[derive(Clone)]
struct Shape {
    kind: ShapeKind,
    /// The kind in words, such as `repartition topic`.
    caption: String,
    name: String,
    /// Lines below the name, such as a window.
    details: Vec<String>,
    /// A topic is in no panel.
    panel: Option<usize>,
    /// A persistent name that a stateless edit can change.
    generated: bool,
    /// How it differs from the older topology.
    mark: Option<&'static Tone>,
    former_name: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ShapeKind {
    Processor,
    SourceOrSink,
    Topic,
    Store,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Edge {
    from: ShapeId,
    to: ShapeId,
    removed: bool,
}

/// One line of a shape's text.
struct Label {
    text: String,
    is_name: bool,
}

impl Picture {
    /// With its `program`, nodes show their operators.
    pub fn new(graph: &Graph, program: Option<&Program>, title: Option<String>) -> Self {
        let mut picture = Self { title, ..Self::default() };
        let mut nodes = vec![0; graph.nodes.len()];
        for (panel, sub_topology) in graph.sub_topologies.iter().enumerate() {
            picture.panels.push(format!("Sub-topology {}", sub_topology.id));
            for &id in &sub_topology.nodes {
                nodes[id] = picture.add_node(graph, program, &graph.nodes[id], panel);
            }
        }
        for &id in graph.sub_topologies.iter().flat_map(|sub_topology| &sub_topology.nodes) {
            graph.nodes[id].successors.iter().for_each(|&successor| picture.connect(nodes[id], nodes[successor]));
        }
        let mut seen = HashSet::new();
        picture.edges.retain(|&edge| seen.insert(edge));
        picture
    }

    /// Adds the node with the topics and stores that it touches.
    fn add_node(&mut self, graph: &Graph, program: Option<&Program>, node: &Node, panel: usize) -> ShapeId {
        let call = program.zip(node.role).map(|(program, role)| (&program.calls[role.call], role.part));
        let is_repartition = matches!(call, Some((_, Part::Repartition { .. })));
        let operator =
            call.map(|(call, _)| format!("{}{}", if is_repartition { "repartition for " } else { "" }, call.method));
        let window = call.filter(|_| !is_repartition).and_then(|(call, _)| call.arguments.window);
        let (kind, caption) = match &node.body {
            Body::Processor { .. } => (ShapeKind::Processor, operator.as_deref().unwrap_or_default()),
            Body::DynamicSink { .. } => (ShapeKind::SourceOrSink, "sink to computed topics"),
            body => (ShapeKind::SourceOrSink, vocabulary::node_kind(body)),
        };
        let details = window.map(duration::spell_window).into_iter().collect();
        let id = self.add(Shape { details, ..Shape::new(kind, caption, &node.name.text, Some(panel)) });
        for topic in node.body.topics() {
            let topic = self.add(match graph.internal_topic(topic) {
                Some(internal) if graph.is_repartition_topic(topic) => {
                    Shape::persistent(ShapeKind::Topic, "repartition topic", &internal.name, None)
                }
                _ => Shape::new(ShapeKind::Topic, "topic", topic, None),
            });
            if node.body.is_source() { self.connect(topic, id) } else { self.connect(id, topic) }
        }
        if let Body::PatternSource { pattern } = &node.body {
            let topics = self.add(Shape::new(ShapeKind::Topic, "topic pattern", pattern, None));
            self.connect(topics, id);
        }
        for store in node.body.stores().iter().map(|&store| &graph.stores[store]) {
            let store = self.add(Shape::persistent(ShapeKind::Store, &store_caption(store), &store.name, Some(panel)));
            self.connect(id, store);
        }
        id
    }

    fn add(&mut self, shape: Shape) -> ShapeId {
        *self.by_name.entry(shape.key()).or_insert_with(|| {
            self.shapes.push(shape);
            self.shapes.len() - 1
        })
    }

    fn connect(&mut self, from: ShapeId, to: ShapeId) {
        self.edges.push(Edge { from, to, removed: false });
    }

    pub fn panel_count(&self) -> usize {
        self.panels.len()
    }

    pub fn shape_count(&self) -> usize {
        self.shapes.len()
    }

    /// The shapes of each panel.
    fn members(&self) -> Vec<Vec<ShapeId>> {
        let mut members = vec![Vec::new(); self.panels.len()];
        for (id, shape) in self.shapes.iter().enumerate() {
            if let Some(panel) = shape.panel {
                members[panel].push(id);
            }
        }
        members
    }

    fn topics(&self) -> impl Iterator<Item = ShapeId> {
        (0..self.shapes.len()).filter(|&id| self.shapes[id].panel.is_none())
    }

    /// Whether it joins a processor to a store, and so has no direction.
    fn is_attachment(&self, edge: &Edge) -> bool {
        self.shapes[edge.to].kind == ShapeKind::Store
    }
}

fn store_caption(store: &Store) -> String {
    let global = if store.global { "global " } else { "" };
    let kind = store.settings.map(|settings| rules::store_kind_word(settings.kind).to_owned() + " ");
    let logging = if store.changelog == Changelog::Disabled { ", no changelog" } else { "" };
    format!("{global}{}store{logging}", kind.unwrap_or_default())
}

impl Shape {
    fn new(kind: ShapeKind, caption: &str, name: &str, panel: Option<usize>) -> Self {
        let (caption, name) = (caption.to_owned(), name.to_owned());
        Self { kind, caption, name, details: Vec::new(), panel, generated: false, mark: None, former_name: None }
    }

    fn persistent(kind: ShapeKind, caption: &str, name: &Name, panel: Option<usize>) -> Self {
        Self { generated: !name.is_explicit(), ..Self::new(kind, caption, &name.text, panel) }
    }

    fn key(&self) -> (Subject, String) {
        let space = match self.kind {
            ShapeKind::Processor | ShapeKind::SourceOrSink => Subject::Node,
            ShapeKind::Topic => Subject::Topic,
            ShapeKind::Store => Subject::Store,
        };
        (space, self.name.clone())
    }

    /// Words repeat what colours show, for readers who cannot tell them apart.
    fn labels(&self) -> Vec<Label> {
        let mark = self.mark.map(|mark| mark.class);
        let generated = if self.generated { ", generated name" } else { "" };
        let caption = format!("{} {}{generated}", mark.unwrap_or_default(), self.caption).trim().to_owned();
        let caption = (!caption.is_empty()).then_some(Label { text: caption, is_name: false });
        let shown = |name: &str| printable(&excerpt::value(name)).into_owned();
        let name = Label { text: shown(&self.name), is_name: true };
        let details = self.details.iter().cloned().chain(self.former_name.iter().map(|name| format!("was {name}")));
        caption
            .into_iter()
            .chain([name])
            .chain(details.map(|text| Label { text: shown(&text), is_name: false }))
            .collect()
    }
}
