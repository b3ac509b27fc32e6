//! Names the edit that shifted a generated name: what differs among the operators that draw from the counter before it.

use std::collections::{BTreeMap, HashMap, HashSet};

use topo_core::rules::counter_in;

use super::pairing::Pairing;
use crate::layout::{Item, Layout, Step};
use crate::{Change, ChangeKind, Subject, words};

/// For each old item, why its successor has another name.
pub fn explain(before: &Layout, after: &Layout, pairing: &Pairing<'_>, changes: &[Change]) -> Vec<Option<String>> {
    let by_call = !before.outline.calls.is_empty() && !after.outline.calls.is_empty();
    let (old_steps, new_steps) = match by_call {
        true => (&before.outline.calls, &after.outline.calls),
        false => (&before.outline.nodes, &after.outline.nodes),
    };
    let steps_ahead = |steps: &[Step], item: &Item, counter: u64| {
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
    let mut balance = Balance::new(old_steps, new_steps, changes);
    // Items mostly keep their order. When they are shuffled, the last get only the plain account above.
    let mut budget = 1_000 + 8 * new_steps.len();
    for (old_end, new_end, index) in shifts {
        let Some(rest) = budget.checked_sub(balance.new.end.abs_diff(new_end)) else { continue };
        budget = rest;
        balance.move_ends(old_end, new_end);
        edits[index] = balance.describe(by_call).or(edits[index].take());
    }
    edits
}

type NodeIdentity<'a> = (&'a str, &'a str, &'a str);

fn identity(step: &Step) -> NodeIdentity<'_> {
    (&step.kind, &step.root, &step.detail)
}

/// Compares the first steps of the old topology with the first steps of the new one.
struct Balance<'a> {
    old: Prefix<'a>,
    new: Prefix<'a>,
    /// How many more steps of each kind the new side has. They cancel out, since renaming an operator shifts nothing.
    kinds: HashMap<&'a str, isize>,
    /// The same for each identity.
    counts: HashMap<NodeIdentity<'a>, isize>,
}

/// The steps of one side up to a point.
#[derive(Default)]
struct Prefix<'a> {
    steps: &'a [Step],
    end: usize,
    /// The nodes that only this side has. Of several like steps, these are the ones to name.
    unmatched: HashSet<&'a str>,
    /// One step to name for each identity.
    examples: HashMap<NodeIdentity<'a>, &'a Step>,
    /// By kind, the examples of which this side has more than the other.
    surplus: BTreeMap<&'a str, BTreeMap<NodeIdentity<'a>, &'a Step>>,
}

impl<'a> Prefix<'a> {
    fn new(steps: &'a [Step], changes: &'a [Change], kind: ChangeKind) -> Self {
        let nodes = changes.iter().filter(|change| change.subject == Subject::Node && change.kind == kind);
        Self { steps, unmatched: nodes.map(|change| change.name.as_str()).collect(), ..Self::default() }
    }

    /// Returns the steps that the end passes, with 1 if they come in and -1 if they go out.
    fn move_end(&mut self, end: usize) -> (&'a [Step], isize) {
        let start = std::mem::replace(&mut self.end, end);
        let passed = &self.steps[start.min(end)..start.max(end)];
        for step in passed {
            let example = self.examples.entry(identity(step)).or_insert(step);
            if !self.unmatched.contains(&*example.label) {
                *example = step;
            }
        }
        (passed, if end > start { 1 } else { -1 })
    }

    fn set_surplus(&mut self, step: &'a Step, has_more: bool) {
        let surplus = self.surplus.entry(&step.kind).or_default();
        match self.examples.get(&identity(step)).filter(|_| has_more) {
            Some(example) => surplus.insert(identity(step), example),
            None => surplus.remove(&identity(step)),
        };
    }
}

impl<'a> Balance<'a> {
    fn new(old: &'a [Step], new: &'a [Step], changes: &'a [Change]) -> Self {
        let (old, new) = (Prefix::new(old, changes, ChangeKind::Removed), Prefix::new(new, changes, ChangeKind::Added));
        Self { old, new, kinds: HashMap::new(), counts: HashMap::new() }
    }

    fn move_ends(&mut self, old_end: usize, new_end: usize) {
        let (passed, change) = self.old.move_end(old_end);
        self.count(passed, -change);
        let (passed, change) = self.new.move_end(new_end);
        self.count(passed, change);
    }

    fn count(&mut self, steps: &'a [Step], change: isize) {
        for step in steps {
            *self.kinds.entry(&step.kind).or_default() += change;
            let count = self.counts.entry(identity(step)).or_default();
            *count += change;
            self.old.set_surplus(step, *count < 0);
            self.new.set_surplus(step, *count > 0);
        }
    }

    fn describe(&self, by_call: bool) -> Option<String> {
        const SHOWN: usize = 4;
        let clause = |side: &Prefix<'_>, sign: isize, verb: &str| {
            let (mut steps, mut total) = (Vec::new(), 0);
            for (kind, surplus) in &side.surplus {
                let count = usize::try_from(self.kinds[kind] * sign).unwrap_or(0);
                total += count;
                steps.extend(surplus.values().take(count.min(SHOWN)));
            }
            steps.sort_by_key(|step: &&Step| step.position);
            steps.truncate(SHOWN - 1 + usize::from(total <= SHOWN));
            let label = |step: &&Step| if by_call { step.label.clone() } else { format!("`{}`", step.label) };
            let mut labels: Vec<String> = steps.iter().map(label).collect();
            if total > labels.len() {
                labels.push(format!("{} more", total - labels.len()));
            }
            (!steps.is_empty()).then(|| format!("{verb} {}", words::list(labels.into_iter())))
        };
        let clauses: Vec<String> =
            clause(&self.new, 1, "adding").into_iter().chain(clause(&self.old, -1, "removing")).collect();
        (!clauses.is_empty()).then(|| format!("its counter was shifted by {}", clauses.join(", and by ")))
    }
}
