//! Findings about a partitioner that comes or goes. Only a rehearsal sees one that changes.

use super::Findings;
use super::items::empty_first;
use crate::layout::Item;
use crate::wording::STOP_FIRST;
use crate::{Rule, Verdict};

impl Findings<'_> {
    pub(super) fn partitioners(&mut self, old: &Item, new: &Item) {
        if !self.shows_settings() || old.partitioners == new.partitioners {
            return;
        }
        let change = if old.partitioners < new.partitioners { "now" } else { "no longer" };
        let cause = format!("a partitioner {change} places the records of {old}");
        let (verdict, cost) = match old.is_store() {
            true => (Verdict::StateLoss, "its keys move to other tasks, and their entries stay behind"),
            false => (Verdict::Drain, "the new records of a key can overtake its unread ones"),
        };
        self.add(Rule::PartitionerChanged, &old.name, cause, cost, empty_first(old)).between(old, new).at_most(verdict);
    }

    pub(super) fn partitioned_outputs(&mut self) {
        let (old, new) = (&self.old.partitioned_outputs, &self.new.partitioned_outputs);
        if !self.shows_settings() {
            return;
        }
        for topic in old.symmetric_difference(new) {
            let change = if new.contains(topic) { "now" } else { "no longer" };
            let cause = format!("a partitioner {change} places the records of the output `{topic}`");
            let cost = "its readers find a key in another partition, which splits any state that they keep for it";
            self.add(Rule::PartitionerChanged, topic, cause, cost, STOP_FIRST).at_most(Verdict::Restart);
        }
    }
}
