//! Searches for records that take every path through one component of the graph.
//!
//! It starts with one typical record for each source. Each group that gets further than all before it is kept, and varied
//! in turn: by the alternatives of its types, by making fields equal for joins, and by the literals of the closures that
//! stand between it and what is still to be reached. The effort is a count, so every machine finds the same.

use std::cmp::Reverse;
use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

use serde_json::Value;
use topo_upgrade::contents::{Clue, Clues};

use super::START_MS;
use super::coverage::{Coverage, Graph};
use super::drafts::{DraftGroup, RecordDraft, ScriptWriter, Style, replaced};
use super::inputs::SampledSource;
use super::literals;
use super::runner::{ScriptResult, ScriptRunner};
use crate::lock::{sampler, values};

/// How many mixtures of its literals are tried for one closure and one group.
const MIXTURES: u64 = 60;

pub struct Search<'a, Settings> {
    pub runner: &'a ScriptRunner<'a, Settings>,
    pub graph: &'a Graph,
    pub writer: &'a ScriptWriter,
    pub clues: &'a [Clues],
    /// With the sources of global tables, which any group may look into.
    pub sources: Vec<&'a SampledSource>,
    pub wanted: Coverage,
    /// The value of [`ScriptRunner::effort`] at which it gives up.
    pub most_effort: usize,
}

/// A group, and what it reaches.
pub struct Attempt<'a> {
    pub group: DraftGroup<'a>,
    pub reached: Coverage,
    /// The nodes that were entered, also by a record that then failed.
    entered: BTreeSet<usize>,
}

impl<'a, Settings> Search<'a, Settings> {
    /// As few groups as reach all that was reached.
    pub fn run(&self) -> Vec<Attempt<'a>> {
        let apart = |source: &&'a SampledSource| {
            let is_apart = |pointer: &str| self.sources.len() > 1 && pointer.starts_with("/value");
            let is_date = |leaf: &Value| leaf.as_str().is_some_and(values::is_date);
            RecordDraft::new(source).changed(|pointer, leaf| {
                values::other(leaf, &source.name).filter(|_| is_apart(pointer) && !is_date(leaf))
            })
        };
        let first: DraftGroup<'a> = self.sources.iter().map(apart).collect();
        let mut attempts = vec![self.attempt(self.with_rows(first.clone()))];
        // A source whose records fail keeps the others from being sent.
        if first.len() > 1 && attempts[0].entered != attempts[0].reached.nodes {
            attempts.extend(first.into_iter().map(|draft| self.attempt(vec![draft])));
        }
        let mut missing =
            attempts.iter().fold(self.wanted.clone(), |missing, attempt| missing.without(&attempt.reached));
        let mut entered_by_any: BTreeSet<usize> = attempts.iter().flat_map(|attempt| attempt.entered.clone()).collect();
        // For each attempt, the closures whose literals have been tried on it. `None` stands for the other variations.
        let mut tried: Vec<BTreeSet<Option<usize>>> = Vec::new();
        while !self.is_over(&missing) {
            tried.resize(attempts.len(), BTreeSet::new());
            // Each attempt gets its turn before any gets another, the one that has come furthest first.
            let mut turns: Vec<usize> = (0..attempts.len()).collect();
            turns.sort_by_key(|&index| (tried[index].len(), Reverse(attempts[index].entered.len())));
            let next = |index: usize| {
                let closures = self.obstacles(&attempts[index].entered, &missing).into_iter().map(Some);
                [None].into_iter().chain(closures).find(|it| !tried[index].contains(it)).map(|it| (index, it))
            };
            let Some((index, closure)) = turns.into_iter().find_map(next) else { break };
            tried[index].insert(closure);
            let parent = attempts[index].group.clone();
            for candidate in closure.map_or_else(|| self.reshaped(&parent), |it| self.guided(&parent, &self.clues[it]))
            {
                if self.is_over(&missing) {
                    break;
                }
                let attempt = self.attempt(candidate);
                // A group that gets further before it fails is worth varying too.
                if missing.without(&attempt.reached).len() < missing.len()
                    || !attempt.entered.is_subset(&entered_by_any)
                {
                    let attempt = self.attempt(self.with_rows(self.relaxed(attempt, &parent)));
                    missing = missing.without(&attempt.reached);
                    entered_by_any.extend(&attempt.entered);
                    attempts.push(attempt);
                }
            }
        }
        self.fewest(attempts)
    }

    fn is_over(&self, missing: &Coverage) -> bool {
        missing.len() == 0 || self.runner.effort() > self.most_effort
    }

    fn attempt(&self, group: DraftGroup<'a>) -> Attempt<'a> {
        let ScriptResult { reached, entered, .. } = self.runner.play(&self.writer.twice_and_end(&group));
        Attempt { group, reached, entered }
    }

    /// The closures that records with `entered` have run, and that lie before something that is missing, the nearest first.
    fn obstacles(&self, entered: &BTreeSet<usize>, missing: &Coverage) -> Vec<usize> {
        let writers = missing.items.iter().flat_map(|item| &self.graph.writers[item]);
        let (mut distances, mut pending) =
            (BTreeMap::new(), VecDeque::from_iter(missing.nodes.iter().chain(writers).map(|&it| (it, 0))));
        while let Some((node, distance)) = pending.pop_front() {
            if let Entry::Vacant(unseen) = distances.entry(node) {
                unseen.insert(distance);
                pending.extend(self.graph.inputs[node].iter().map(|&input| (input, distance + 1)));
            }
        }
        let distance = |clues: &Clues| {
            let run = clues.nodes.iter().filter(|&&node| entered.contains(&node) || self.graph.is_source(node));
            run.filter_map(|node| distances.get(node)).min()
        };
        let obstacles = self.clues.iter().enumerate().filter_map(|(index, clues)| Some((distance(clues)?, index)));
        obstacles.collect::<BTreeSet<_>>().into_iter().map(|(_, index)| index).collect()
    }

    /// The variations that need no literal.
    fn reshaped(&self, group: &[RecordDraft<'a>]) -> Vec<DraftGroup<'a>> {
        let same = |text: String| -> DraftGroup<'a> {
            let each = |draft: &RecordDraft<'a>| {
                draft.changed(|pointer, leaf| match leaf {
                    _ if draft.pinned.contains(pointer) => None,
                    Value::String(_) => Some(text.as_str().into()),
                    _ => leaf.is_i64().then(|| 42.into()),
                })
            };
            group.iter().map(each).collect()
        };
        let styled = Style::VARIATIONS.map(|style| self.writer.styled(group, style, true));
        [same("42".to_owned()), same(sampler::uuid(&[]))].into_iter().chain(styled).chain(alternatives(group)).collect()
    }

    /// Each literal of a closure in each field that it mentions, and then mixtures of them for an `a && b`.
    fn guided(&self, group: &[RecordDraft<'a>], clues: &Clues) -> Vec<DraftGroup<'a>> {
        let settings = self.clues.iter().filter(|clues| clues.nodes.is_empty()).flat_map(|clues| &clues.words);
        let literals: BTreeSet<&Clue> = clues.words.iter().chain(settings).collect();
        let (mut candidates, mut choices) = (Vec::new(), Vec::new());
        for (index, pointer, leaf) in literals::places(group, clues, self.writer) {
            let mut own = Vec::new();
            for literal in &literals {
                let forms = literals::forms(literal, &leaf);
                let groups = forms.iter().filter_map(|form| group[index].with(&pointer, form.clone()));
                candidates.extend(groups.map(|draft| replaced(group, index, draft)));
                let likelihood = if literals::stand_together(clues, literal, &pointer) { 8 } else { 1 };
                own.extend(std::iter::repeat_n(forms.into_iter().take(3), likelihood).flatten());
            }
            own.extend(
                [1_000, 0, -1].into_iter().filter_map(|factor| values::scaled(&leaf, factor, 0)).chain([leaf.clone()]),
            );
            choices.push((index, pointer, own));
        }
        for (index, draft) in group.iter().enumerate() {
            let mentioned =
                |(pointer, _): &(String, Value)| clues.words.contains(&Clue::Field(values::field_of(pointer)));
            let alternatives: Vec<_> = draft.source.alternatives().into_iter().filter(mentioned).collect();
            for pointer in alternatives.iter().map(|(pointer, _)| pointer).collect::<BTreeSet<_>>() {
                let others = alternatives.iter().filter(|(own, _)| own == pointer).map(|(_, other)| other);
                choices.retain(|(own, place, all)| (*own, place) != (index, pointer) || all.len() > 1);
                choices.push((index, pointer.clone(), others.chain(draft.record.pointer(pointer)).cloned().collect()));
            }
        }
        for mixture in (0..MIXTURES).filter(|_| choices.len() > 1) {
            let mut group = group.to_vec();
            for (position, (index, pointer, all)) in choices.iter().enumerate() {
                let choice = scrambled(mixture * 1_000 + position as u64) % all.len() as u64;
                if let Some(draft) = group[*index].with(pointer, all[choice as usize].clone()) {
                    group[*index] = draft;
                }
            }
            candidates.push(group);
        }
        candidates
    }

    /// Takes back each change that is not needed, so that fields can be told apart again, and pins the others.
    fn relaxed(
        &self,
        Attempt { mut group, reached, entered }: Attempt<'a>,
        parent: &[RecordDraft<'a>],
    ) -> DraftGroup<'a> {
        for (index, before) in parent.iter().enumerate() {
            for (pointer, original) in values::differences("", &group[index].record, &before.record) {
                match group[index].with(&pointer, original).map(|draft| self.attempt(replaced(&group, index, draft))) {
                    Some(attempt) if attempt.reached.contains(&reached) && attempt.entered.is_superset(&entered) => {
                        group = attempt.group
                    }
                    _ => drop(group[index].pinned.insert(pointer)),
                }
            }
        }
        group
    }

    /// Adds the rows that the other records look up. A left join goes on without one, and only its result shows it.
    fn with_rows(&self, mut group: DraftGroup<'a>) -> DraftGroup<'a> {
        for &table in self.sources.iter().filter(|source| source.is_table && self.sources.len() > 1) {
            let outcome = |group: &[RecordDraft<'a>]| {
                let (rows, others): (DraftGroup<'a>, DraftGroup<'a>) =
                    group.iter().cloned().partition(|it| it.source.name == table.name);
                let (rows, others) =
                    (self.writer.script(&[rows], START_MS - 1_000), self.writer.twice(&others, START_MS));
                let ScriptResult { writes, reached, .. } = self.runner.play_twice(&[&rows[..], &others].concat(), &[]);
                (writes.into_iter().skip(rows.len()).flatten().collect::<Vec<_>>(), reached.nodes)
            };
            let mut known = outcome(&group);
            // A key that a closure puts together shows where it is written.
            let written = known.0.iter().filter_map(|(_, entry)| String::from_utf8(entry.key.as_ref()?.bytes()).ok());
            let written = written.flat_map(|key| serde_json::from_str(&key).into_iter().chain([key.into()]));
            let leaves = group.iter().filter(|draft| draft.source.name != table.name).flat_map(RecordDraft::leaves);
            let leaves = leaves.filter(|(pointer, _)| self.writer.is_read(pointer)).map(|(_, leaf)| leaf);
            let own = group.iter().find(|draft| draft.source.name == table.name).cloned();
            let own = own.unwrap_or_else(|| RecordDraft::new(table));
            let mut rows: DraftGroup<'a> = Vec::new();
            for row in leaves.chain(written).filter_map(|key| own.with("/key", key)) {
                let is_like =
                    |it: &RecordDraft<'a>| it.source.name == table.name && it.record["key"] == row.record["key"];
                rows.extend((!group.iter().chain(&rows).any(is_like)).then_some(row));
            }
            if outcome(&[&group[..], &rows].concat()) == known {
                continue;
            }
            for row in rows {
                let more = [&group[..], &[row]].concat();
                let found = outcome(&more);
                if found != known {
                    (group, known) = (more, found);
                }
            }
        }
        group
    }

    /// The widest first, each without the records that it does not need for what it adds.
    fn fewest(&self, mut attempts: Vec<Attempt<'a>>) -> Vec<Attempt<'a>> {
        attempts.sort_by_key(|attempt| Reverse(attempt.reached.len()));
        let (mut missing, mut fewest) = (self.wanted.clone(), Vec::new());
        for Attempt { mut group, reached, .. } in attempts {
            let gain = missing.without(&missing.without(&reached));
            if gain.len() == 0 {
                continue;
            }
            missing = missing.without(&gain);
            let values = |group: &[RecordDraft<'a>]| {
                let ScriptResult { writes, reached, .. } =
                    self.runner.play_twice(&self.writer.twice_and_end(group), &[]);
                let writes = writes.into_iter().flatten().filter(|(item, _)| gain.items.contains(item));
                let entries = Vec::from_iter(writes.map(|(item, entry)| (item, entry.key, entry.value)));
                (entries, reached.contains(&gain))
            };
            let all = values(&group);
            for index in (0..group.len()).rev() {
                let fewer = [&group[..index], &group[index + 1..]].concat();
                if !fewer.is_empty() && values(&fewer) == all {
                    group = fewer;
                }
            }
            fewest.push(self.attempt(group));
        }
        fewest
    }
}

/// `group` with one change each: another variant, an absent field, more entries, or a null for a value.
pub fn alternatives<'a>(group: &[RecordDraft<'a>]) -> Vec<DraftGroup<'a>> {
    let each = |(index, draft): (usize, &RecordDraft<'a>)| {
        let others = draft.source.alternatives().into_iter().filter_map(|(pointer, other)| draft.with(&pointer, other));
        let others = others.chain([draft.widened(), draft.tombstone()]).filter(|other| other.record != draft.record);
        others.map(|other| replaced(group, index, other)).collect::<Vec<_>>()
    };
    group.iter().enumerate().flat_map(each).collect()
}

/// The finalizer of SplitMix64.
fn scrambled(seed: u64) -> u64 {
    let mixed = (seed ^ seed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ mixed >> 31
}
