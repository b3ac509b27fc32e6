//! Follows each locked scenario through both versions.
//!
//! A stream's record that one version drops is no finding, but from then on the two have different state. So what
//! differs later in that scenario proves nothing, and only leaves its store to the comparison of the closures' text.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::ContentsDiff;
use super::writes::{Writes, spell};
use crate::contents::{CLOCK, Contents, Entry, Guess, Holder, ItemName, Kept, Role, Scenario, Step, Unchecked};
use crate::{Finding, Rule, Verdict};

pub fn compare(old: &Contents, new: &Contents, kept: &[Kept], diff: &mut ContentsDiff) {
    let (Some(scenarios), Some(own)) = (&old.rehearsal, &new.rehearsal) else { return };
    let internal = kept.iter().filter(|kept| kept.holder.is_internal());
    let items: Vec<_> = internal.map(|kept| (Writes::new(old, new, kept), Seen::default())).collect();
    let mut by_name: HashMap<&str, Vec<usize>> = HashMap::new();
    for (index, (Writes { kept, .. }, _)) in items.iter().enumerate() {
        [&kept.old, &kept.new].into_iter().for_each(|name| by_name.entry(name).or_default().push(index));
    }
    let mut comparison = RehearsalDiff { items, by_name, in_scenario: BTreeSet::new(), guessed: None };
    let mut sources: BTreeMap<&str, bool> = BTreeMap::new();
    for (index, scenario) in scenarios.iter().enumerate() {
        // A replay ends where it fails. Between two lock files there is no replay, but most of their scripts are equal.
        let begins_it =
            |other: &&Scenario| other.steps.iter().zip(&scenario.steps).all(|(one, other)| is_same(one, other));
        let replay = new.replay.scenarios.get(index).filter(begins_it).or_else(|| {
            let others = new.replay.scenarios.iter().chain(own).filter(begins_it);
            others.max_by_key(|other| (other.steps.len() == scenario.steps.len(), other.steps.len()))
        });
        let steps = replay.map_or(&[][..], |replay| &replay.steps);
        comparison.scenario(scenario, steps);
        for (index, step) in scenario.steps.iter().enumerate() {
            *sources.entry(&step.topic).or_insert(true) &= index < steps.len();
        }
    }
    comparison.find_swaps();
    for Guess { literal, scenarios } in &new.replay.guesses {
        if let [predicted, found] = &scenarios[..] {
            comparison.guessed = Some(literal);
            comparison.scenario(predicted, &found.steps);
        }
    }
    let read = sources.into_iter().filter(|(_, is_read)| *is_read);
    diff.rehearsed_alike.extend(read.map(|(topic, _)| ItemName::new(Holder::Source, topic)));
    comparison.conclude(old, new, diff);
}

fn is_same(one: &Step, other: &Step) -> bool {
    (&one.topic, &one.record) == (&other.topic, &other.record)
}

struct RehearsalDiff<'a> {
    items: Vec<(Writes<'a>, Seen<'a>)>,
    /// The indexes of the items that have a name in either version.
    by_name: HashMap<&'a str, Vec<usize>>,
    /// Those of the items that the current scenario writes in either version.
    in_scenario: BTreeSet<usize>,
    /// The literal, while the scenarios are those of a [`Guess`].
    guessed: Option<&'a str>,
}

/// What the scenarios showed of one item.
#[derive(Default)]
struct Seen<'a> {
    old: History<'a>,
    new: History<'a>,
    /// Whether both versions wrote to it in one step.
    compared: bool,
    /// Whether only one version wrote to it, or the two not equally often.
    diverged: bool,
    /// Whether a change could have gone unseen.
    doubtful: bool,
    /// The first finding of each rule.
    findings: Vec<Finding>,
    now: ScenarioState,
}

/// The same, within one scenario.
#[derive(Clone, Copy, Default)]
struct ScenarioState {
    written: bool,
    compared: bool,
    diverged: bool,
}

/// The entries that each step wrote, by the address of the step.
type History<'a> = Vec<(*const Step, Vec<&'a Entry>)>;

fn writes_by_item(step: &Step) -> BTreeMap<(Holder, &str), Vec<&Entry>> {
    let mut writes: BTreeMap<_, Vec<&Entry>> = BTreeMap::new();
    step.writes.iter().for_each(|(item, entry)| writes.entry((item.holder, &*item.name)).or_default().push(entry));
    writes
}

impl<'a> RehearsalDiff<'a> {
    fn scenario(&mut self, old: &'a Scenario, new: &'a [Step]) {
        let written = old.steps.iter().chain(new).flat_map(|step| &step.writes);
        self.in_scenario = written.filter_map(|(item, _)| self.by_name.get(&*item.name)).flatten().copied().collect();
        let mut in_step = true;
        for (index, before) in old.steps.iter().enumerate() {
            in_step &= self.step(before, new.get(index), in_step);
        }
        for &index in &self.in_scenario {
            let (_, seen) = &mut self.items[index];
            let ScenarioState { written, compared, diverged } = std::mem::take(&mut seen.now);
            if self.guessed.is_none() {
                seen.compared |= compared;
                seen.diverged |= diverged;
                seen.doubtful |= old.covers && written && !compared;
            }
        }
    }

    /// Returns whether both versions keep state for this record alike. There is no `after` if the new one has failed.
    fn step(&mut self, before: &'a Step, after: Option<&'a Step>, in_step: bool) -> bool {
        let (mut old_writes, mut new_writes) = (writes_by_item(before), after.map(writes_by_item).unwrap_or_default());
        let (mut found, mut written, mut diverged) = (Vec::new(), Vec::new(), Vec::new());
        for &index in &self.in_scenario {
            let (writes, seen) = &mut self.items[index];
            let Kept { holder, old: old_name, new: new_name, .. } = writes.kept;
            let old_name = if self.guessed.is_some() { new_name } else { old_name };
            let old = old_writes.remove(&(*holder, old_name)).unwrap_or_default();
            let new = new_writes.remove(&(*holder, new_name)).unwrap_or_default();
            if old.is_empty() && new.is_empty() {
                continue;
            }
            // Under other keys, later values differ whatever they mean.
            let keys = writes.keys(&old, &new);
            let is_comparable = old.len() == new.len() && (keys.is_none() || !seen.now.written && old.len() == 1);
            let pairs = old.iter().zip(&new).filter(|_| is_comparable);
            let values = pairs.filter_map(|(old, new)| writes.values(old, new, self.guessed.is_some())).next();
            let times = writes.times(&old, &new).filter(|_| is_comparable);
            let has_other_keys = keys.is_some();
            let findings = keys.into_iter().chain(values).chain(times);
            match in_step && !seen.now.diverged {
                true => found.extend(findings.map(|finding| (index, finding))),
                false => seen.doubtful |= !seen.now.diverged && self.guessed.is_none() && findings.count() > 0,
            }
            let holds = |entries: &[&Entry]| entries.iter().any(|entry| entry.value.is_some());
            if old.len() != new.len() || writes.kept.from_table && holds(&old) != holds(&new) {
                diverged.push((index, holds(&new) && !holds(&old), holds(&old) && !holds(&new)));
            }
            written.push(index);
            seen.now.written |= !old.is_empty();
            seen.now.compared |= !old.is_empty() && !new.is_empty();
            seen.now.diverged |= old.len() != new.len() || has_other_keys;
            if self.guessed.is_none() {
                seen.old.extend((!old.is_empty()).then(|| (std::ptr::from_ref(before), old)));
                seen.new.extend((!new.is_empty()).then(|| (std::ptr::from_ref(before), new)));
            }
        }
        found.extend(self.moved(&found, &written));
        if in_step && after.is_some() {
            found.extend(self.rows(&diverged));
        }
        for (index, finding) in found {
            let seen = &mut self.items[index].1;
            if seen.findings.iter().all(|known| known.rule != finding.rule) {
                seen.findings.extend(shown(finding, before, self.guessed));
            }
        }
        diverged.is_empty()
    }

    /// A processor may key its store as it likes, but the topic's key decides which task has the entry.
    fn moved(&self, found: &[(usize, Finding)], written: &[usize]) -> Vec<(usize, Finding)> {
        let moved = |&index: &usize| {
            let store = Some(self.items[index].0.kept).filter(|kept| kept.holder == Holder::Store)?;
            found.iter().find_map(|(topic, finding)| {
                let writes = &self.items[*topic].0;
                let (change, cost) = match finding.rule {
                    _ if writes.kept.holder == Holder::Store || writes.kept.sub_topology != store.sub_topology => None,
                    Rule::KeyChanged => Some(("keys change", "its entries stay in the partitions of the old keys")),
                    Rule::PartitionerChanged => {
                        Some(("partitioner changes", "its entries stay in their old partitions"))
                    }
                    _ => None,
                }?;
                let cause =
                    format!("{} gets its records through {}, whose {change}", store.old_name(), writes.kept.old_name());
                Some((index, store.loss(finding.rule, Role::Key, "", cause, cost)))
            })
        };
        written.iter().filter_map(moved).collect()
    }

    /// A row that is already stored is not sent again when a table's filter changes, as a stream's record would be.
    ///
    /// Each item that diverged comes with whether it gains the record, and whether it loses it.
    fn rows(&self, diverged: &[(usize, bool, bool)]) -> Vec<(usize, Finding)> {
        let stores = diverged.iter().map(|&(index, gains, loses)| (index, self.items[index].0.kept, gains, loses));
        let stores: Vec<_> = stores.filter(|(_, kept, ..)| kept.holder == Holder::Store).collect();
        let tables_agree = stores.iter().all(|(_, kept, ..)| kept.from_table);
        let finding = |(index, kept, gains, loses): (usize, &Kept, bool, bool)| {
            let verb = if gains { "now reaches" } else { loses.then_some("no longer reaches")? };
            let cause = format!("a row of a table {verb} {}", kept.old_name());
            let cost = "it holds the stored rows as the old version took them, and an update does not correct that";
            let review = kept.loss(Rule::LogicChanged, Role::Value, "", cause, cost);
            Some((index, Finding { rule: Rule::TableInputChanged, ..review }))
        };
        stores.into_iter().filter(|_| tables_agree).filter_map(finding).collect()
    }

    /// Two stores have exchanged their names if each gets all that the other got.
    fn find_swaps(&mut self) {
        let is_changed =
            |(writes, seen): &(Writes<'_>, Seen<'_>)| writes.kept.holder == Holder::Store && seen.old != seen.new;
        let changed: Vec<usize> = (0..self.items.len()).filter(|&index| is_changed(&self.items[index])).collect();
        for &index in &changed {
            let (Writes { kept, .. }, own) = &self.items[index];
            let mut others = changed.iter().map(|&other| &self.items[other]);
            let Some((other, _)) = others.find(|(_, other)| other.new == own.old && other.old == own.new) else {
                continue;
            };
            let (item, other) = (kept.old_name(), &other.kept.new);
            let cause = format!("{item} now gets what `{other}` got from the sample records, and the other way round");
            let (cost, advice) = ("each reads state that is not its own", "exchange the two names again");
            self.items[index].1.findings = vec![Finding::about(item, Rule::StoreReassigned, cause, cost, advice)];
        }
    }

    fn conclude(self, old: &Contents, new: &Contents, diff: &mut ContentsDiff) {
        for (writes, seen) in self.items {
            let item = writes.kept.old_name();
            let is_rehearsed = seen.compared && !seen.doubtful && old.reaches(&item);
            if is_rehearsed && !seen.diverged && seen.findings.iter().all(|it| it.verdict <= Verdict::Restart) {
                diff.rehearsed_alike.insert(item.clone());
            }
            diff.findings.extend(seen.findings.into_iter().filter(|it| !writes.is_of_codec(it)));
            if is_rehearsed {
                diff.rehearsed.insert(item);
            } else if new.reaches(&writes.kept.new_name()) && writes.kept.holder == Holder::Store {
                let what = format!("the locked records do not take every path to {item} in both versions");
                diff.unchecked.push(Unchecked { item, what, help: "`cargo topo lock` records some that do" });
            }
        }
    }
}

/// With the record that shows it. What the old code did with a new literal is a guess, and so at most for review.
fn shown(finding: Finding, step: &Step, guessed: Option<&str>) -> Option<Finding> {
    let record = match step.topic == CLOCK {
        true => "that is written by a schedule, once the clock has moved on".to_owned(),
        false => format!("the record is {} {} in `{}`", spell(&step.record.key), spell(&step.record.value), step.topic),
    };
    let Some(literal) = guessed else { return Some(Finding { record: Some(record), ..finding }) };
    let advice =
        "accept it if no such record has been processed yet, or if the stored entries stay right; otherwise undo it";
    (finding.holder == Some(Holder::Store) && finding.verdict >= Verdict::Review).then(|| Finding {
        verdict: Verdict::Review,
        record: Some(format!("{record}, if the old version took the new literal `{literal}` like any other value")),
        advice: advice.to_owned(),
        ..finding
    })
}
