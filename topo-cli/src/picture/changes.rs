//! Marks what differs from an older topology, and draws in what that one had.

use std::collections::{HashMap, HashSet};

use topo_upgrade::{Change, ChangeKind, Subject};

use super::palette::{ADDED, CHANGED, REMOVED, RENAMED};
use super::{Edge, Picture, Shape, ShapeId, ShapeKind};

/// The shape in the new picture for each old name that has changed, or `None` if it was removed.
type NewShapes = HashMap<(Subject, String), Option<ShapeId>>;

impl Picture {
    /// There is no `old` picture if the old side is a lock file.
    pub fn mark_changes(&mut self, old: Option<&Self>, changes: &[Change]) {
        let new_shapes = self.apply(changes);
        match old {
            Some(old) => self.draw_removed(old, &new_shapes),
            None => self.list_removed(changes),
        }
    }

    fn apply(&mut self, changes: &[Change]) -> NewShapes {
        let mut new_shapes = NewShapes::new();
        for Change { subject, name, kind } in changes {
            let space = *subject;
            let key = (space, name.clone());
            let Some(&id) = self.by_name.get(&key).filter(|_| *kind != ChangeKind::Removed) else {
                new_shapes.insert(key, None);
                continue;
            };
            let shape = &mut self.shapes[id];
            match kind {
                ChangeKind::Renamed { from } => {
                    new_shapes.insert((space, from.clone()), Some(id));
                    // One edit renumbers every node after it, at no cost.
                    if space != Subject::Node || !differ_in_digits_only(from, name) {
                        (shape.mark, shape.former_name) = (Some(&RENAMED), Some(from.clone()));
                    }
                }
                ChangeKind::Added => shape.mark = Some(&ADDED),
                _ => shape.mark = shape.mark.or(Some(&CHANGED)),
            }
        }
        new_shapes
    }

    fn draw_removed(&mut self, old: &Self, new_shapes: &NewShapes) {
        let new_shape =
            |shape: &Shape| new_shapes.get(&shape.key()).copied().unwrap_or(self.by_name.get(&shape.key()).copied());
        let survivors: Vec<Option<ShapeId>> = old.shapes.iter().map(new_shape).collect();

        // The comparison leaves out some shapes, such as the topics that are only written.
        let survived: HashSet<ShapeId> = survivors.iter().flatten().copied().collect();
        for (_, shape) in self.shapes.iter_mut().enumerate().filter(|(id, _)| !survived.contains(id)) {
            shape.mark.get_or_insert(&ADDED);
        }

        let mut panels = Vec::new();
        for (title, members) in old.panels.iter().zip(old.members()) {
            let same_panel = members.iter().find_map(|&member| self.shapes[survivors[member]?].panel);
            panels.push(same_panel.unwrap_or_else(|| self.add_panel(format!("Removed {}", title.to_lowercase()))));
        }
        let mut place = |(shape, survivor): (&Shape, &Option<ShapeId>)| {
            survivor.unwrap_or_else(|| {
                self.add_removed(Shape { panel: shape.panel.map(|old| panels[old]), ..shape.clone() })
            })
        };
        let shapes: Vec<ShapeId> = old.shapes.iter().zip(&survivors).map(&mut place).collect();

        for edge in old.edges.iter().filter(|edge| survivors[edge.from].is_none() || survivors[edge.to].is_none()) {
            let (from, to) = (shapes[edge.from], shapes[edge.to]);
            let (start, end) = (self.shapes[from].panel, self.shapes[to].panel);
            // Only a topic joins two panels. A survivor may have moved to another.
            if start == end || start.is_none() || end.is_none() {
                self.edges.push(Edge { from, to, removed: true });
            }
        }
    }

    fn list_removed(&mut self, changes: &[Change]) {
        let mut panel = None;
        for change in changes.iter().filter(|change| change.kind == ChangeKind::Removed) {
            let panel = *panel.get_or_insert_with(|| self.add_panel("Removed".to_owned()));
            let is_store = change.subject == Subject::Store;
            let (kind, caption) = if is_store { (ShapeKind::Store, "store") } else { (ShapeKind::Topic, "topic") };
            self.add_removed(Shape::new(kind, caption, &change.name, Some(panel)));
        }
    }

    fn add_panel(&mut self, title: String) -> usize {
        self.panels.push(title);
        self.panels.len() - 1
    }

    /// Its name may now belong to another shape, so it cannot be looked up.
    fn add_removed(&mut self, shape: Shape) -> ShapeId {
        self.shapes.push(Shape { mark: Some(&REMOVED), generated: false, ..shape });
        self.shapes.len() - 1
    }
}

fn differ_in_digits_only(left: &str, right: &str) -> bool {
    let letters = |name: &str| name.replace(|character: char| character.is_ascii_digit(), "");
    left.len() == right.len() && letters(left) == letters(right)
}
