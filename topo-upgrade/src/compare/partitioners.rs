//! Findings about a partitioner that comes or goes. Only a rehearsal sees one that changes.

use super::Findings;
use super::items::noun;
use crate::layout::Item;
use crate::words::{DRAIN_FIRST, STOP_FIRST, start_anew};
use crate::{Rule, Subject, Verdict};

impl Findings<'_> {
    pub(super) fn partitioners(&mut self, subject: Subject, old: &Item, new: &Item) {
        if !self.shows_settings() || old.partitioners == new.partitioners {
            return;
        }
        let change = if old.partitioners < new.partitioners { "now" } else { "no longer" };
        let cause = format!("a partitioner {change} places the records of the {} `{}`", noun(subject, old), old.name);
        let (verdict, cost, advice) = match subject {
            Subject::Store => (
                Verdict::StateLoss,
                "its keys move to other tasks, and their entries stay behind",
                start_anew(&old.name),
            ),
            _ => (Verdict::Drain, "the new records of a key can overtake its unread ones", DRAIN_FIRST.to_owned()),
        };
        self.add(Rule::PartitionerChanged, &old.name, cause, cost, advice).between(old, new).at_most(verdict);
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
