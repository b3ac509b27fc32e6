//! Runs the backfill of each new store: it must read the old records, and end with the entries that they leave live.

use std::panic::{AssertUnwindSafe, catch_unwind};

use serde_json::Value;
use topo_upgrade::contents::{CLOCK, Contents, Datum, Entry, Field, Holder, ItemName, Role, Shape, Step, json};
use topo_upgrade::{Finding, Rule, Verdict};

use super::inputs::SampledSource;
use super::runner::SentRecord;
use super::spelling;
use super::upgrade::UpgradeRehearsal;
use crate::driver::Snapshot;
use crate::engine::{Backfill, SourceId, visits};
use crate::error::Result;
use crate::lock::values;

type Entries = Vec<(ItemName, Entry)>;

impl<Settings> UpgradeRehearsal<'_, Settings> {
    pub fn backfills(&self, backfills: &[Backfill], new: &Contents) -> Vec<Finding> {
        let finding = |&backfill: &Backfill| {
            let item = ItemName::new(Holder::Store, self.description.stores()[backfill.store().0].name());
            let is_new = !self.old.formats.contains_key(&item);
            let found = is_new
                .then(|| self.unread_input(backfill, &item, new).or_else(|| self.other_entry(backfill, &item, new)));
            found.flatten().map(|found| Finding { verdict: Verdict::Review, ..found })
        };
        backfills.iter().filter_map(finding).collect()
    }

    fn is_replayed(&self, backfill: Backfill, source: &SampledSource) -> bool {
        let mut nodes = self.description.nodes().iter().enumerate().filter(|&(id, _)| backfill.reads(SourceId(id)));
        nodes.any(|(_, node)| node.topics().contains(&&*source.name) || node.pattern() == Some(&source.name))
    }

    /// A new type of an input is harmless once the old records are consumed, unless a backfill reads them again.
    fn unread_input(&self, backfill: Backfill, store: &ItemName, new: &Contents) -> Option<Finding> {
        let is_unread = |source: &&SampledSource| {
            let item = ItemName::new(Holder::Source, &source.name);
            let has_other_codec = |role| {
                let formats = self.old.part(&item, role).zip(new.part(&item, role));
                formats.is_some_and(|(old, new)| {
                    old.format.codec != new.format.codec && !old.format.may_share_bytes(&new.format)
                })
            };
            let steps = self.old.rehearsal.iter().flatten().flat_map(|scenario| &scenario.steps);
            let mut values =
                steps.filter(|step| step.topic == source.topic).filter_map(|step| step.record.value.as_ref());
            let bytes = |value: &Datum| {
                self.runner.spellings(&source.topic)[1].map_or_else(|| value.bytes(), |it| it.input_bytes(value))
            };
            has_other_codec(Role::Key)
                || has_other_codec(Role::Value)
                || values.any(|value| !source.value.reads(&bytes(value)))
                || self.needs_new_field(source)
        };
        let source = self.sources.iter().filter(|source| self.is_replayed(backfill, source)).find(is_unread)?;
        let cause =
            format!("the backfill of {store} cannot decode records of `{}` that the old version read", source.name);
        let cost = "it stops at the first of them, or skips them all";
        let advice =
            "let the type read the old records too, as with `#[serde(default)]`; or accept it if the topic has none";
        Some(Finding::about(store.clone(), Rule::BackfillFails, cause, cost, advice))
    }

    /// It goes by the names of the old fields, since a version without stores has recorded no scenario.
    fn needs_new_field(&self, SampledSource { name, value, .. }: &SampledSource) -> bool {
        let Some(known) = self.old.input_fields.get(name).filter(|_| value.probe.is_structured()) else { return false };
        let without_new_fields = |mut part: Value, shape: &Shape| {
            let is_new = |field: &&Field| !field.aliases.iter().chain([&field.name]).any(|name| known.contains(name));
            if let Some(fields) = part.as_object_mut() {
                shape.fields().filter(is_new).for_each(|field| drop(fields.remove(&field.name)));
            }
            part
        };
        value.typical.iter().all(|it| value.encode(&values::rebuilt(it, &value.shape, &without_new_fields)).is_none())
    }

    fn other_entry(&self, backfill: Backfill, store: &ItemName, new: &Contents) -> Option<Finding> {
        let scenarios = self.old.rehearsal.iter().chain(&new.rehearsal).flatten();
        let (entry, live) = scenarios.into_iter().find_map(|scenario| {
            let is_record = |step: &&Step| step.topic != CLOCK;
            let script: Vec<SentRecord> =
                scenario.steps.iter().filter(is_record).map(|it| self.input(it, new)).collect();
            // Between two topics, the order of a backfill is as good as that of the script.
            let is_sent = |source: &&SampledSource| {
                self.is_replayed(backfill, source) && script.iter().any(|it| it.topic == source.topic)
            };
            if self.sources.iter().filter(is_sent).count() > 1 {
                return None;
            }
            let play = || catch_unwind(AssertUnwindSafe(|| self.live_and_backfilled(backfill, &script))).ok()?.ok();
            let ([live, backfilled], [live_again, backfilled_again]) = (play()?, play()?);
            let live = spelling::repeatable(live, &live_again);
            spelling::repeatable(backfilled, &backfilled_again).into_iter().find_map(|(_, entry)| {
                let mut likes = live.iter().map(|(_, like)| like).filter(|like| like.key == entry.key).peekable();
                let first = likes.peek().and_then(|like| like.value.clone());
                let is_same =
                    |like: &Entry| like.value.as_ref().zip(entry.value.as_ref()).is_none_or(|(a, b)| json::agree(a, b));
                (!likes.any(is_same)).then_some((entry, first))
            })
        })?;
        let spell = |datum: Option<Datum>| datum.map_or("nothing".to_owned(), |datum| datum.excerpt());
        let cause = format!("the backfill of {store} ends with other entries than the same records leave live");
        let record = format!("for {} it gives {}, not {}", spell(entry.key), spell(entry.value), spell(live));
        let cost = match backfill.table {
            Some(_) => "it sees only the table's present rows, and the result depends on rows that were replaced",
            None => "a closure depends on more than its record",
        };
        let advice = "accept it if the backfill's result will do; otherwise reset the application in its place";
        let finding = Finding::about(store.clone(), Rule::BackfillFails, cause, cost, advice);
        Some(Finding { record: Some(record), ..finding })
    }

    /// The entries of the store after a script, and after a restart that finds its changelog empty.
    fn live_and_backfilled(&self, backfill: Backfill, script: &[SentRecord]) -> Result<[Entries; 2]> {
        let mut live = self.runner.driver(Snapshot::default())?;
        for SentRecord { topic, key, value, timestamp } in script {
            live.send_bytes(topic, key.as_deref(), value.as_deref(), *timestamp)?;
            visits::take();
        }
        let mut snapshot = live.snapshot()?;
        let changelogs = backfill.stores().filter_map(|store| self.description.stores()[store.0].changelog());
        changelogs.for_each(|changelog| snapshot.remove_changelog(changelog));
        let backfilled = self.runner.driver(snapshot)?;
        Ok([live.entries(backfill.store())?, backfilled.entries(backfill.store())?].map(|it| self.runner.entries(it)))
    }
}
