//! Cuts a picture down to a part of its topology, and keeps a crowded one legible.

use std::collections::BTreeSet;

use topo_upgrade::Subject;

use super::{Picture, ShapeId, ShapeKind};

/// How many nodes before and after the processors of a store are drawn around it.
const STEPS_AROUND_STORE: usize = 2;
/// A store with more processors is named in each of them, since that many lines would hide all else.
const MAX_ATTACHMENTS: usize = 8;

impl Picture {
    /// Keeps these sub-topologies, by their ids.
    pub fn keep_sub_topologies(&mut self, ids: &[usize]) {
        let is_inside = |&id: &ShapeId| self.shapes[id].panel.is_some_and(|panel| ids.contains(&panel));
        self.keep(&(0..self.shapes.len()).filter(is_inside).collect());
    }

    /// Keeps the processors of a store and the nodes near them. Returns whether there is such a store.
    pub fn keep_around_store(&mut self, name: &str) -> bool {
        let Some(&store) = self.by_name.get(&(Subject::Store, name.to_owned())) else { return false };
        let mut nodes: BTreeSet<ShapeId> = self.neighbours(&[store].into()).collect();
        for _ in 0..STEPS_AROUND_STORE {
            nodes.extend(self.neighbours(&nodes).filter(|&id| self.is_node(id)).collect::<Vec<_>>());
        }
        self.keep(&nodes);
        true
    }

    pub fn name_crowded_stores(&mut self) {
        let mut attachments = vec![0; self.shapes.len()];
        self.edges.iter().filter(|edge| self.is_attachment(edge)).for_each(|edge| attachments[edge.to] += 1);
        for edge in self.edges.extract_if(.., |edge| attachments[edge.to] > MAX_ATTACHMENTS) {
            let detail = format!("uses {}", self.shapes[edge.to].name);
            self.shapes[edge.from].details.push(detail);
        }
    }

    fn is_node(&self, id: ShapeId) -> bool {
        matches!(self.shapes[id].kind, ShapeKind::Processor | ShapeKind::SourceOrSink)
    }

    fn neighbours(&self, shapes: &BTreeSet<ShapeId>) -> impl Iterator<Item = ShapeId> {
        let ends = self.edges.iter().flat_map(|edge| [(edge.from, edge.to), (edge.to, edge.from)]);
        ends.filter(|(one, _)| shapes.contains(one)).map(|(_, other)| other)
    }

    /// Keeps these shapes, with the topics and stores that they touch.
    fn keep(&mut self, chosen: &BTreeSet<ShapeId>) {
        let kept: BTreeSet<ShapeId> =
            self.neighbours(chosen).filter(|&id| !self.is_node(id)).chain(chosen.clone()).collect();
        let panels = Vec::from_iter(kept.iter().filter_map(|&id| self.shapes[id].panel).collect::<BTreeSet<_>>());
        let kept = Vec::from_iter(kept);
        self.edges.retain_mut(|edge| match (kept.binary_search(&edge.from), kept.binary_search(&edge.to)) {
            (Ok(from), Ok(to)) => {
                (edge.from, edge.to) = (from, to);
                true
            }
            _ => false,
        });
        self.shapes = kept.iter().map(|&id| self.shapes[id].clone()).collect();
        self.shapes
            .iter_mut()
            .for_each(|shape| shape.panel = shape.panel.and_then(|it| panels.binary_search(&it).ok()));
        self.panels = panels.iter().map(|&panel| self.panels[panel].clone()).collect();
        self.by_name.clear();
    }
}
