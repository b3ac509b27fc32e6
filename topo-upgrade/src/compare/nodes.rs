//! Which nodes are added, removed or renamed. That costs nothing, but pictures show it.

use std::collections::{HashMap, VecDeque};

use crate::layout::{Layout, Neighbours, OutlineStep};
use crate::{Change, ChangeKind, Subject};

type MatchBy = for<'a> fn(&'a OutlineStep) -> (&'a str, &'a str, Neighbours);

/// From the closest resemblance to the loosest.
const KEYS: [MatchBy; 5] = [
    |step| (&step.detail, &step.root, step.neighbours),
    |step| (&step.detail, &step.root, Neighbours { predecessors: 0, ..step.neighbours }),
    |step| (&step.detail, &step.root, Neighbours { successors: 0, ..step.neighbours }),
    |step| (&step.detail, &step.root, Neighbours::default()),
    |step| (&step.detail, "", Neighbours::default()),
];

pub fn changes(old: &Layout, new: &Layout) -> Vec<Change> {
    if old.is_lock() || new.is_lock() {
        return Vec::new();
    }
    let change = |step: &OutlineStep, kind| Change { subject: Subject::Node, name: step.label.clone(), kind };
    let mut changes = Vec::new();
    let mut removed: Vec<&OutlineStep> = old.outline.nodes.iter().collect();
    let mut added: Vec<&OutlineStep> = new.outline.nodes.iter().collect();
    for key in KEYS {
        let mut candidates: HashMap<_, VecDeque<&OutlineStep>> = HashMap::new();
        removed.iter().for_each(|&step| candidates.entry(key(step)).or_default().push_back(step));
        added.retain(|step| {
            let Some(old) = candidates.get_mut(&key(step)).and_then(VecDeque::pop_front) else { return true };
            if old.label != step.label {
                changes.push(change(step, ChangeKind::Renamed { from: old.label.clone() }));
            }
            false
        });
        removed = candidates.into_values().flatten().collect();
        removed.sort_by_key(|&step| (step.position, &step.label));
    }
    changes.extend(added.into_iter().map(|step| change(step, ChangeKind::Added)));
    changes.extend(removed.into_iter().map(|step| change(step, ChangeKind::Removed)));
    changes
}
