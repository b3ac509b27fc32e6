//! Findings about stores that are derived from a table.
//!
//! An update of a table carries the value that it replaces. Between two stores, that value is not remembered but
//! computed again, by the operators of the new version. So with other operators it is not what the old version passed on.

use std::collections::HashSet;

use super::Findings;
use super::pairing::Pairing;
use crate::Rule;
use crate::layout::{Feed, Item, Overlap, Tally, lock_words};
use crate::wording::start_anew;

impl Findings<'_> {
    pub(super) fn table_steps(&mut self, old: &Item, new: &Item) {
        let (before, after) = (old.nearby.table_steps, new.nearby.table_steps);
        if old.lineage.loose || new.lineage.loose {
            return;
        }
        let is_mixed = self.old.is_text() != self.new.is_text();
        let is_aggregate = [old, new].into_iter().any(|store| store.belongs_to(&lock_words::TABLE_AGGREGATIONS));
        let needs_values = is_aggregate || old.is_subscription() || new.is_subscription();
        type Count = fn(Tally) -> usize;
        let kinds: [(&str, Count, bool); 3] = [
            ("a table's `filter`", |tally| tally.filters, true),
            ("an operator that changes a table's values", |tally| tally.mappers, needs_values),
            ("an operator on a table", |tally| tally.filters.saturating_add(tally.mappers), is_aggregate),
        ];
        let change = kinds.into_iter().filter(|(.., matters)| *matters).find_map(|(what, count, _)| {
            let (before, after) = (before.bounds(count), after.bounds(count));
            let verb = if before.is_below(after) { "added" } else { after.is_below(before).then_some("removed")? };
            Some((what, verb))
        });
        // Every operator between a table's store and its aggregation is one on that table, whatever its name hides.
        // Only a join or a `suppress` has nodes that source would not count.
        let counts_alike = || !is_mixed || !self.has_store_of(&lock_words::TABLE_PASSERS);
        let named = (is_aggregate && before.total() != after.total() && counts_alike())
            .then(|| ("a named operator on a table", if before.total() < after.total() { "added" } else { "removed" }));
        let Some((what, verb)) = change.or(named) else { return };
        // Text takes the store of a `transform_values` or of subscriptions for that of a table.
        if is_mixed && self.has_store_of(&[lock_words::PROCESSOR, lock_words::FOREIGN_KEY_JOIN].concat()) {
            return;
        }
        let cause = format!("{what} is {verb} upstream of the store `{}`", old.name);
        let cost = match needs_values {
            true => {
                "an update takes out a row's old value as the new version computes it, which is not what was put in"
            }
            false => "it keeps the rows that the old version let through, and an update may not correct them",
        };
        let finding = self.add(Rule::TableInputChanged, &old.name, cause, cost, start_anew(&old.name));
        finding.between(old, new).unless_rehearsed_alike = before.filters == after.filters;
    }

    fn has_store_of(&self, operators: &[&str]) -> bool {
        self.old.stores.iter().chain(&self.new.stores).any(|store| store.belongs_to(operators))
    }

    /// New stores that are derived from a table which is not new itself.
    pub(super) fn incomplete_stores(&mut self, stores: &Pairing<'_>) {
        let is_base = |store: &&Item| !store.is_derived_from_table() && store.operators != lock_words::PROCESSOR;
        let new_bases: HashSet<&Feed> =
            stores.added().filter(is_base).flat_map(|store| store.lineage.feeds()).collect();
        let read_more = stores.kept().filter(|(old, new)| new.nearby.readers > old.nearby.readers);
        let read_more: HashSet<&Feed> = read_more.flat_map(|(_, new)| new.lineage.feeds()).collect();
        let has_rows =
            |feed: &Feed| self.old.source(feed).is_some() && !new_bases.contains(feed) || read_more.contains(feed);
        let reported: HashSet<&str> =
            self.findings.iter().filter(|it| it.rule == Rule::TableInputChanged).map(|it| &*it.subject).collect();
        let derived = stores.added().filter(|store| store.is_derived_from_table() && !reported.contains(&*store.name));
        let derived = derived.filter(|store| !self.is_backfilled(store));
        for new in derived.filter(|store| store.lineage.feeds().any(has_rows)).collect::<Vec<_>>() {
            let cause = format!("the new store `{}` is derived from a table that already has rows", new.name);
            let cost = "it lacks each row until that is updated, and an aggregate then subtracts what it never added";
            let advice = "accept it if the table is still empty; otherwise read the rows from a new topic, and send them all to that";
            self.add(Rule::StoreIncomplete, &new.name, cause, cost, advice).at(None, new.hints.call);
        }
    }

    /// A table that was computed from a full store, and is now read from an empty one.
    pub(super) fn hidden_rows(&mut self, stores: &Pairing<'_>) {
        let readers = |store: &Item| store.nearby.readers;
        let abandoned: Vec<&Item> =
            stores.kept().filter(|(old, new)| readers(new) < readers(old)).map(|(_, new)| new).collect();
        if abandoned.is_empty() || !self.shows_settings() {
            return;
        }
        let empty: Vec<&Item> = stores.added().filter(|new| !self.is_backfilled(new)).collect();
        for new in empty.into_iter().filter(|new| new.belongs_to(&lock_words::DERIVED_TABLES) && readers(new) > 0) {
            let is_input =
                |base: &&&Item| base.place == new.place && base.lineage.overlap(&new.lineage) != Overlap::Different;
            let Some(base) = abandoned.iter().find(is_input) else { continue };
            let cause = format!(
                "rows that were computed from the store `{}` are now read from the new store `{}`",
                base.name, new.name
            );
            let cost = "that starts empty, so joins and aggregations miss each row until it is updated";
            let advice = "leave the table without a `Materialized`, or have all its rows sent again";
            self.add(Rule::TableInputChanged, &new.name, cause, cost, advice).at(None, new.hints.call);
        }
    }
}
