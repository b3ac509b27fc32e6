//! `.backfill()`: a new store is built from the input that was already read, or from the rows of a table.

use std::collections::HashMap;

use topo_core::graph::Rebuild;

use super::Findings;
use super::formerly::Takeovers;
use super::pairing::Pairing;
use crate::layout::{BuiltFrom, Item, Overlap};
use crate::wording::{self, DRAIN_FIRST, STOP_FIRST};
use crate::{ChangeKind, Rule, Verdict};

/// What follows the other advice of a finding about `store`, if a backfill of it would compile.
pub fn advice(store: &Item, has_new_name: bool) -> Option<String> {
    let Rebuild { has_derived_stores, has_buffers } = store.hints.rebuild?;
    let name = match (store.has_counter(), has_new_name) {
        (true, _) => "new-name".to_owned(),
        (false, true) => store.name.clone(),
        (false, false) => wording::next_version(&store.name),
    };
    let clauses = [
        (store.former_name().is_some(), ", with no `.formerly`"),
        (has_derived_stores, ", and likewise each store that is derived from its rows"),
        (has_buffers, ", and give the `Suppressed` after it a new name"),
    ];
    let clauses: String = clauses.into_iter().filter_map(|(applies, clause)| applies.then_some(clause)).collect();
    Some(format!("; or keep the results by computing them again: `Materialized({name:?}).backfill()`{clauses}"))
}

impl Findings<'_> {
    /// Whether the new version builds the store before its first record.
    pub(super) fn is_backfilled(&self, store: &Item) -> bool {
        let is_new = |store: &Item| self.old.store(&store.name).is_none();
        match store.built_from() {
            Some(BuiltFrom::Windows(table)) => is_new(store) && self.new.store(table).is_some_and(is_new),
            built_from => built_from.is_some() && is_new(store),
        }
    }

    /// `new` does the work of `old`, if there is one.
    pub(super) fn backfilled(&mut self, old: Option<&Item>, new: &Item) {
        let (Some(storage), name) = (&new.storage, &new.name) else { return };
        let from = match &storage.backfill {
            Some(BuiltFrom::Rows(table)) => format!("from the rows of `{table}`"),
            Some(BuiltFrom::Windows(table)) => format!("with `{table}`"),
            _ => format!("from {}", wording::list(new.lineage.feeds())),
        };
        let replaced = old.map(|old| format!(", and replaces `{}`", old.name)).unwrap_or_default();
        let cause = format!("the new store `{name}` is backfilled {from}{replaced}");
        let cost = "nothing is processed until that is done";
        let (verdict, cost, advice) = match storage.replayed_topics.iter().find(|it| self.old.repartition(it).is_some())
        {
            Some(topic) => {
                (Verdict::Drain, format!("{cost}; records still in `{topic}` would count twice"), DRAIN_FIRST)
            }
            None => (Verdict::Restart, cost.to_owned(), STOP_FIRST),
        };
        let finding = self.add(Rule::StoreBackfilled, name, cause, cost, advice).at_most(verdict).new_group(true);
        finding.at(old.and_then(|old| old.hints.call), new.hints.call);
        if old.is_none() {
            self.note_item(new, ChangeKind::Added);
        }
    }

    /// The backfills that a service would refuse.
    pub(super) fn failing_backfills(&mut self) {
        for new in self.new.stores.iter().filter(|_| !self.old.is_text()) {
            let is_pending = |name: &str| self.new.store(name).is_some_and(|store| self.is_backfilled(store));
            let was_read = |table: &Item| table.lineage.feeds().any(|feed| self.old.source(feed).is_some());
            let name = &new.name;
            let (problem, advice) = match (new.built_from(), self.old.store(name)) {
                (Some(BuiltFrom::Windows(table)), Some(_)) if is_pending(table) => (
                    format!("it is filled with `{table}`, but already has state of its own"),
                    "give its `Suppressed` a new name".to_owned(),
                ),
                (Some(BuiltFrom::Input | BuiltFrom::Rows(_)), Some(old)) if old.built_from().is_none() => (
                    "it already has state of its own".to_owned(),
                    format!("give it a new name: `Materialized({:?}).backfill()`", wording::next_version(name)),
                ),
                (Some(BuiltFrom::Rows(table)), None)
                    if self.old.store(table).is_none()
                        && self.new.store(table).is_some_and(|it| it.built_from().is_none() && was_read(it))
                        && self.new.store(table).is_some_and(|it| it.internal_changelog().is_some()) =>
                {
                    (
                        format!("the table `{table}` is new too, and has no rows"),
                        "give that table a `Materialized` with `.backfill()` as well".to_owned(),
                    )
                }
                _ => continue,
            };
            let cause = format!("the store `{name}` cannot be backfilled: {problem}");
            self.add(Rule::BackfillFails, name, cause, "the service refuses to start", advice).at(None, new.hints.call);
        }
    }

    /// Offers a backfill in each finding that it would end. Old records of another type would not decode in one.
    pub(super) fn advise_backfills(&mut self, stores: &Pairing<'_>, takeovers: &Takeovers<'_>) {
        let mut heirs: HashMap<&str, (&Item, bool)> = stores.added().map(|new| (&*new.name, (new, true))).collect();
        for ((old, namesake), successor) in stores.old.iter().zip(&stores.namesakes).zip(&stores.successors) {
            let ((Some((new, _)), None) | (None, Some(new))) = (namesake, successor) else { continue };
            let (new, former) = (&stores.new[*new], takeovers.get(&*old.name));
            if old.lineage.overlap(&new.lineage) != Overlap::Different {
                heirs.insert(&former.unwrap_or(&old).name, (new, former.is_some() || successor.is_some()));
            }
        }
        let retyped = self.findings.iter().filter(|finding| finding.rule == Rule::TypeChanged);
        let retyped: Vec<String> = retyped.map(|finding| finding.subject.clone()).collect();
        for finding in self.findings.iter_mut().filter(|finding| finding.verdict >= Verdict::Review) {
            let Some(&(store, has_new_name)) = heirs.get(&*finding.subject) else { continue };
            let has_own_remedy = matches!(
                finding.rule,
                Rule::StoreAmbiguous | Rule::BackfillFails | Rule::RetiredNameReused | Rule::PartitionsChanged
            );
            let is_retyped =
                store.lineage.feeds().any(|feed| retyped.iter().any(|name| name == feed.name() && *name != store.name));
            finding.advice.extend(advice(store, has_new_name).filter(|_| !has_own_remedy && !is_retyped));
        }
    }
}
