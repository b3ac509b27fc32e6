//! Runs the upgrade itself: the old records through the new code, the old values through `migrate`, and a restart in
//! which the new stores are still empty.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};

use topo_core::description::Description;
use topo_upgrade::contents::{CLOCK, Contents, Datum, Entry, Holder, ItemName, Role, Scenario, Shape, Step, json};
use topo_upgrade::{Finding, Rule, Verdict};

use super::START_MS;
use super::drafts::{DraftGroup, ScriptWriter, Style};
use super::inputs::{SampleValues, SampledSource};
use super::runner::{RESTART, ScriptRunner, SentRecord};
use super::spelling::Spelling;
use crate::driver::Snapshot;
use crate::lock::formats::SampledTypes;
use crate::lock::values;

/// Enough for each variant and each kind of number.
const MOST_MIGRATED: usize = 100;

pub struct UpgradeRehearsal<'a, Settings> {
    /// It writes entries down as the old version did.
    pub runner: &'a ScriptRunner<'a, Settings>,
    pub description: Description,
    pub sources: &'a [SampledSource],
    pub old: &'a Contents,
}

impl<Settings> UpgradeRehearsal<'_, Settings> {
    /// Sends the old scenarios, and gives the old values to the types that now read them.
    pub fn replay(&self, new: &mut Contents) {
        let mut is_read: BTreeMap<&str, bool> = BTreeMap::new();
        for Scenario { covers, steps } in self.old.rehearsal.iter().flatten() {
            let script: Vec<SentRecord> = steps.iter().map(|step| self.input(step, new)).collect();
            for (step, input) in steps.iter().zip(&script) {
                if let Some((source, bytes)) = self.source(&input.topic).zip(input.value.as_ref()) {
                    *is_read.entry(&step.topic).or_default() |= source.value.reads(bytes);
                }
            }
            let step = |(step, writes): (&Step, _)| Step { writes, ..step.clone() };
            let steps = steps.iter().zip(self.runner.replay(&script, steps).writes).map(step).collect();
            new.replay.scenarios.push(Scenario { covers: *covers, steps });
        }
        for (topic, _) in is_read.into_iter().filter(|(_, is_read)| !is_read) {
            let item = ItemName::new(Holder::Source, topic);
            let codec = |contents: &Contents| contents.part(&item, Role::Value).map(|part| part.format.codec.clone());
            if codec(self.old) == codec(new) {
                let cause = format!("the records of {item} that the old version read no longer decode");
                let cost =
                    "the new version fails on those that are unread, and nothing shows what it stores for others";
                let advice =
                    "accept it if the producers change too, and the old version first reads the topic to its end";
                let finding = Finding::about(item, Rule::FormatChanged, cause, cost, advice);
                new.replay.found.push(Finding { verdict: Verdict::Review, ..finding });
            }
        }
        let heirs: BTreeMap<&str, &str> =
            self.description.stores().iter().filter_map(|store| Some((store.formerly()?, store.name()))).collect();
        for (item, Entry { value, .. }) in self.old.writes() {
            let heir = heirs.get(&*item.name).map(|heir| ItemName::new(item.holder, heir));
            let again = || self.runner.values_of(heir.as_ref().unwrap_or(item))?.reread(value.as_ref()?);
            if let Some((value, again)) = value.clone().zip(again()) {
                new.replay.rereads.entry((item.clone(), Role::Value, value)).or_insert(Ok(again));
            }
        }
    }

    fn source(&self, topic: &str) -> Option<&SampledSource> {
        let named = self.sources.binary_search_by(|source| source.name.as_str().cmp(topic)).ok();
        named.map(|index| &self.sources[index]).or_else(|| self.sources.iter().find(|source| source.topic == topic))
    }

    pub fn input(&self, Step { topic, record, .. }: &Step, new: &Contents) -> SentRecord {
        let mut added =
            self.sources.iter().filter(|it| !self.old.formats.contains_key(&ItemName::new(Holder::Source, &it.name)));
        let is_gone = topic != CLOCK
            && self.source(topic).is_none()
            && !new.formats.contains_key(&ItemName::new(Holder::Source, topic));
        // The only new source takes the place of one that is gone.
        let source = self.source(topic).or_else(|| added.next().filter(|_| is_gone && added.next().is_none()));
        let known = source.and_then(|source| self.old.input_fields.get(if is_gone { topic } else { &source.name }));
        let topic = source.map_or(topic, |source| &source.topic);
        let bytes = |datum: &Option<Datum>, spelling: Option<&Spelling>, values: Option<&SampleValues>| {
            let datum = datum.as_ref()?;
            let as_it_was = spelling.map_or_else(|| datum.bytes(), |spelling| spelling.input_bytes(datum));
            let completed = || {
                let (values, fields) = (values.filter(|values| values.probe.is_structured())?, source?.fields());
                let is_new = |name: &str| match known {
                    // Where a field has gone too, the new one may be that under another name.
                    Some(known) => known.is_subset(&fields) && fields.contains(name) && !known.contains(name),
                    None => !values.reads(&as_it_was),
                };
                let old = json::parse(datum)?;
                values.encode(&Some(values.completed(&old, is_new)).filter(|completed| *completed != old)?)
            };
            Some(completed().unwrap_or(as_it_was))
        };
        let [keys, values] = self.runner.spellings(topic);
        let key = bytes(&record.key, keys, None);
        let value = bytes(&record.value, values, source.map(|source| &source.value));
        SentRecord { topic: topic.clone(), key, value, timestamp: record.timestamp.unwrap_or(0) }
    }

    /// What each `migrate` makes of the values of its former store. The lock keeps those for as long as it is there.
    pub fn migrations(&self, types: &mut SampledTypes<'_>) -> BTreeMap<String, BTreeMap<Datum, Option<Datum>>> {
        let mut migrations = BTreeMap::new();
        for (plan, probe) in types.parts.clone().into_iter().filter(|(plan, _)| plan.role == Role::FormerValue) {
            let (name, former) = (&plan.item.name, SampleValues::new(probe, "value", types));
            let store = self.description.stores().iter().find(|store| store.name() == name);
            let is_former = |item: &ItemName| {
                item.holder == Holder::Store && store.is_some_and(|it| it.formerly() == Some(&item.name))
            };
            let written =
                self.old.writes().filter(|(item, _)| is_former(item)).filter_map(|(_, entry)| entry.value.as_ref());
            let (spelling, mut old) = (Spelling::new(probe, Shape::default()), BTreeSet::new());
            for value in self.old.migrations.get(name).into_iter().flat_map(BTreeMap::keys).chain(written) {
                old.extend((old.len() < MOST_MIGRATED).then(|| value.clone()));
            }
            let made_up = former.typical.first().and_then(|value| former.encode(value)).filter(|_| old.is_empty());
            old.extend(made_up.map(|bytes| spelling.of_input(&bytes)));
            let migrate = |value: Datum| {
                // The time of day has been left out of it.
                let parsed = json::parse(&value).filter(|_| probe.is_structured());
                let bytes = Some(spelling.input_bytes(&value)).filter(|bytes| former.reads(bytes));
                let bytes = bytes.or_else(|| former.encode(&former.completed(parsed.as_ref()?, |_| true)))?;
                let run = || self.runner.driver(Snapshot::default())?.migrate(name, &bytes);
                let spell = || match catch_unwind(AssertUnwindSafe(run)).ok().and_then(Result::ok) {
                    None => Some(None),
                    Some(None) => Some(Some(Datum::new(b"null"))),
                    Some(Some(new)) => self.runner.values_of(&plan.item)?.of_value(&new).map(Some),
                };
                // A list has been sorted, so what depends on its order cannot be compared.
                let result = spell().filter(|result| {
                    result.is_none() || !parsed.as_ref().is_some_and(|it| values::has_order(it, &former.shape))
                });
                Some((value, result.filter(|result| spell().as_ref() == Some(result))?))
            };
            migrations.insert(name.clone(), old.into_iter().filter_map(migrate).collect());
        }
        migrations
    }

    /// The new stores of a processor are empty at the upgrade, while its old ones are full. That must not matter.
    ///
    /// Each group is sent, and the service restarts with and without the entries of those stores. Then either the same
    /// records come again, or time passes.
    pub fn incomplete_stores(&self, groups: &[DraftGroup<'_>], writer: &ScriptWriter) -> Vec<Finding> {
        let is_old = |name: &str| self.old.formats.contains_key(&ItemName::new(Holder::Store, name));
        let mut found = Vec::new();
        for store in self.description.stores().iter().filter(|it| !is_old(it.name()) && it.formerly().is_none()) {
            let users = self.description.nodes().iter().filter(|node| node.stores().contains(&store.name()));
            let beside: Vec<&str> = users.flat_map(|node| node.stores()).copied().filter(|name| is_old(name)).collect();
            let Some(changelog) = store.changelog().filter(|_| !beside.is_empty()) else { continue };
            let differs = |group: &DraftGroup<'_>, time_passes: bool| {
                let after = match time_passes {
                    true => writer.ending(&writer.styled(group, Style::Stranger, true)),
                    false => writer.twice(group, START_MS + 10_000),
                };
                let restart = SentRecord { topic: RESTART.to_owned(), ..SentRecord::default() };
                let script = [writer.twice(group, START_MS), vec![restart], after].concat();
                let [whole, upgraded] = [&[][..], &[changelog]].map(|lost| {
                    let mut writes = self.runner.play_twice(&script, lost).writes;
                    writes.iter_mut().for_each(|step| {
                        step.retain(|(item, _)| item.holder == Holder::Store && beside.contains(&&*item.name))
                    });
                    writes
                });
                let (whole, upgraded) = whole.into_iter().zip(upgraded).find(|(whole, upgraded)| whole != upgraded)?;
                // A record that is let through once more, as by a new filter for duplicates, harms no entry.
                let is_harm = time_passes || whole.len() == upgraded.len();
                whole.iter().find(|write| !upgraded.contains(write)).or(upgraded.first()).filter(|_| is_harm).cloned()
            };
            let Some((other, entry)) =
                groups.iter().find_map(|group| differs(group, true).or_else(|| differs(group, false)))
            else {
                continue;
            };
            let item = ItemName::new(Holder::Store, store.name());
            let cause =
                format!("the new store `{}` starts empty, but the entries of {other} depend on it", store.name());
            let key = entry.key.map(|key| key.excerpt()).unwrap_or_default();
            let fate = if entry.value.is_some() { "updated" } else { "deleted" };
            let record =
                format!("the entry {key}, if it is from before the upgrade, is not {fate} as a later one would be");
            let advice = "accept it once the processor fills the new store from the old one, or if the old entries do not matter";
            let finding =
                Finding::about(item, Rule::StoreIncomplete, cause, "the old entries are missing from it", advice);
            found.push(Finding { record: Some(record), ..finding });
        }
        found
    }
}
