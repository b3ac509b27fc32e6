//! Findings about the keys that reach a store or a topic, and about the partitions that they are in.

use super::Findings;
use super::items::empty_first;
use crate::Rule;
use crate::layout::{Bounds, Item, Overlap, Route, lock_words};

impl Findings<'_> {
    pub(super) fn keys(&mut self, old: &Item, new: &Item) {
        if let Some(cause) = key_change(old, new) {
            let keeps_partitions = !old.is_store() || is_partitioned_alike(old, new);
            if keeps_partitions && old.has_same_keys(new) == Some(true) {
                return;
            }
            let (rule, cost) = match old.is_store() {
                true => (Rule::KeyChanged, "its entries keep their old keys, and may be in the wrong partitions"),
                false => (Rule::RepartitionReassigned, "records that are still in it have the old keys"),
            };
            // A processor keys its store as it likes, so equal entries do not show that they are in the same tasks.
            let entries_show_keys =
                old.operators != lock_words::PROCESSOR || [old, new].into_iter().all(is_partitioned_as_input);
            // Samples that happen to agree do not show that a function leaves every key as it is.
            let both_compute_keys = [old, new].iter().all(|item| item.lineage.most_key_changes() > 0);
            let finding = self.add(rule, &old.name, format!("{cause} upstream of {old}"), cost, empty_first(old));
            finding.between(old, new).unless_rehearsed_alike =
                keeps_partitions && entries_show_keys && both_compute_keys;
        } else if old.is_store()
            && old.lineage.overlap(&new.lineage) == Overlap::Same
            && !old.lineage.loose
            && !new.lineage.loose
        {
            let (before, after) = (old.nearby.unpartitioned, new.nearby.unpartitioned);
            let cause = match (after.is_below(before), before.is_below(after)) {
                (true, _) => format!("the records of {old} are now repartitioned after their key has changed"),
                (_, true) => format!("the records of {old} are no longer repartitioned after their key has changed"),
                _ => return,
            };
            let cost = "its entries stay in the partitions of one key, and records now go to those of another";
            self.add(Rule::PartitioningChanged, &old.name, cause, cost, empty_first(old)).between(old, new);
        }
    }
}

fn key_change(old: &Item, new: &Item) -> Option<String> {
    if let Some((feed, appears)) = old.lineage.key_change(&new.lineage) {
        let verb = if appears { "is added to" } else { "is removed from" };
        return Some(format!("a key change {verb} the records from {feed},"));
    }
    // A named operator hides whether it changes the key, but the repartition topic that it forces does not.
    let hides = |item: &Item, other: &Item| {
        let could = |(_, own, others): (_, Route, Route)| own.most_key_changes > others.fewest_key_changes;
        item.lineage.estimated
            && !item.lineage.loose
            && !other.lineage.loose
            && item.hints.repartitioned == Some(true)
            && other.hints.repartitioned == Some(false)
            && item.lineage.shared(&other.lineage).any(could)
    };
    let verb = if hides(new, old) { "appears" } else { hides(old, new).then_some("goes")? };
    Some(format!("a repartition topic, and with it most likely a key change, {verb}"))
}

fn is_partitioned_as_input(store: &Item) -> bool {
    store.nearby.unpartitioned == Bounds::exactly(store.lineage.most_key_changes())
}

/// Whether a record that has the same key in both versions also has the same partition.
fn is_partitioned_alike(old: &Item, new: &Item) -> bool {
    let is_partitioned_by_key = |store: &Item| store.nearby.unpartitioned.most == 0;
    [old, new].into_iter().all(is_partitioned_by_key) || [old, new].into_iter().all(is_partitioned_as_input)
}
