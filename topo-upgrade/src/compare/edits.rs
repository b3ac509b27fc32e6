//! Names the edit that shifted a generated name: what differs among the operators that draw from the counter before it.

use std::collections::{BTreeMap, HashMap, HashSet};

use topo_core::rules::counter_in;

use super::pairing::Pairing;
use crate::layout::{Item, Layout, OutlineStep};
use crate::{Change, ChangeKind, Subject, wording};

/// For each old item, why its successor has another name.
pub fn explain(before: &Layout, after: &Layout, pairing: &Pairing<'_>, changes: &[Change]) -> Vec<Option<String>> {
    let by_call = !before.outline.calls.is_empty() && !after.outline.calls.is_empty();
    let (old_steps, new_steps) = match by_call {
        true => (&before.outline.calls, &after.outline.calls),
        false => (&before.outline.nodes, &after.outline.nodes),
    };
    let steps_ahead = |steps: &[OutlineStep], item: &Item, counter: u64| {
        let position = item.hints.call.filter(|_| by_call).map_or(counter, |call| call.0 as u64);
        steps.partition_point(|step| step.position < position)
    };

    let mut edits = vec![None; pairing.old.len()];
    let mut shifts = Vec::new();
    for (index, (old, successor)) in pairing.old.iter().zip(&pairing.successors).enumerate() {
        let Some(new) = successor.map(|successor| &pairing.new[successor]) else { continue };
        let (Some((_, from)), Some((_, to))) = (counter_in(&old.name), counter_in(&new.name)) else { continue };
        if from != to {
            let direction = if to > from { "more" } else { "fewer" };
            let (count, plural) = (to.abs_diff(from), if to.abs_diff(from) == 1 { "" } else { "s" });
            edits[index] =
                Some(format!("its counter moved: the operators before it draw {count} {direction} name{plural}"));
            shifts.push((steps_ahead(old_steps, old, from), steps_ahead(new_steps, new, to), index));
        }
    }
    if shifts.is_empty() || before.is_lock() || after.is_lock() {
        return edits;
    }

    shifts.sort();
    let mut old = Prefix::new(old_steps, -1, changes, ChangeKind::Removed);
    let mut new = Prefix::new(new_steps, 1, changes, ChangeKind::Added);
    let mut balance = Balance::new();
    // Items mostly keep their order, and few steps differ. Otherwise the last get only the plain account above.
    let mut budget = 100_000 + 8 * new_steps.len();
    for (old_end, new_end, index) in shifts {
        let Some(rest) = budget.checked_sub(new.end.abs_diff(new_end) + balance.len()) else { continue };
        budget = rest;
        old.move_end(old_end, &mut balance);
        new.move_end(new_end, &mut balance);
        let clause = |side: &Prefix<'_>, verb| Some(format!("{verb} {}", side.surplus(&balance, by_call)?));
        let clauses = Vec::from_iter(clause(&new, "adding").into_iter().chain(clause(&old, "removing")));
        if !clauses.is_empty() {
            edits[index] = Some(format!("its counter was shifted by {}", clauses.join(", and by ")));
        }
    }
    edits
}

/// The kind, the root and the detail of a step.
type Identity<'a> = (&'a str, &'a str, &'a str);

/// How many more steps of each identity the new prefix has than the old one. Zero is left out.
type Balance<'a> = BTreeMap<Identity<'a>, isize>;

/// The steps of one side up to a point.
struct Prefix<'a> {
    steps: &'a [OutlineStep],
    end: usize,
    /// What each of its steps adds to the balance.
    sign: isize,
    /// The nodes that only this side has. Of several like steps, these are the ones to name.
    unmatched: HashSet<&'a str>,
    /// One step to name for each identity.
    examples: HashMap<Identity<'a>, &'a OutlineStep>,
}

impl<'a> Prefix<'a> {
    fn new(steps: &'a [OutlineStep], sign: isize, changes: &'a [Change], kind: ChangeKind) -> Self {
        let nodes = changes.iter().filter(|change| change.subject == Subject::Node && change.kind == kind);
        Self { steps, end: 0, sign, unmatched: nodes.map(|change| &*change.name).collect(), examples: HashMap::new() }
    }

    fn move_end(&mut self, end: usize, balance: &mut Balance<'a>) {
        let start = std::mem::replace(&mut self.end, end);
        for step in &self.steps[start.min(end)..start.max(end)] {
            let identity = (&*step.kind, &*step.root, &*step.detail);
            let example = self.examples.entry(identity).or_insert(step);
            if !self.unmatched.contains(&*example.label) {
                *example = step;
            }
            let count = balance.remove(&identity).unwrap_or(0) + if end > start { self.sign } else { -self.sign };
            balance.extend((count != 0).then_some((identity, count)));
        }
    }

    /// Lists the steps that this side has more of. Those of one kind cancel out, since renaming an operator shifts nothing.
    fn surplus(&self, balance: &Balance<'a>, by_call: bool) -> Option<String> {
        const SHOWN: usize = 4;
        let (mut steps, mut total) = (Vec::new(), 0);
        let counts = Vec::from_iter(balance.iter().map(|(identity, count)| (identity, count * self.sign)));
        for kind in counts.chunk_by(|((kind, ..), _), ((next, ..), _)| kind == next) {
            let more = usize::try_from(kind.iter().map(|(_, count)| count).sum::<isize>()).unwrap_or(0);
            let own = kind.iter().filter(|(_, count)| *count > 0).map(|(identity, _)| self.examples[*identity]);
            steps.extend(own.take(more.min(SHOWN)));
            total += more;
        }
        steps.sort_by_key(|step| step.position);
        steps.truncate(SHOWN - 1 + usize::from(total <= SHOWN));
        let label = |step: &&OutlineStep| if by_call { step.label.clone() } else { format!("`{}`", step.label) };
        let rest = (total > steps.len()).then(|| format!("{} more", total - steps.len()));
        (!steps.is_empty()).then(|| wording::list(Vec::from_iter(steps.iter().map(label).chain(rest))))
    }
}
