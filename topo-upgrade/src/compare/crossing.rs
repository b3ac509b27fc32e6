//! Findings about the records that are still in a topic between two sub-topologies.

use super::Findings;
use crate::layout::{Bounds, Feed, Item, NamedOperators, NearbyOperators, Tally};
use crate::wording::DRAIN_FIRST;
use crate::{ChangeKind, Rule};

/// Which way an operator has crossed a topic.
#[derive(Clone, Copy)]
enum CrossedTo {
    Downstream,
    Upstream,
}

impl Findings<'_> {
    /// A topic that the topology writes with `to` and reads back strands records as a repartition topic does.
    pub(super) fn own_topics(&mut self) {
        for old in &self.old.own_topics {
            let name = &old.name;
            if let Some(new) = self.new.own_topic(name) {
                let earlier = self.findings.len();
                self.keys(old, new);
                self.crossing(old, new);
                if self.findings.len() > earlier {
                    self.note_item(new, ChangeKind::Altered);
                }
            } else if self.new.source(&Feed::Topic(name.as_str().into())).is_none() {
                let cause = format!("the topic `{name}`, which the topology wrote and read back, is no longer read");
                let cost = "records that are still in it are never processed";
                self.add(Rule::OwnTopicStranded, name, cause, cost, DRAIN_FIRST).at(old.hints.call, None);
            }
        }
    }

    pub(super) fn crossing(&mut self, old: &Item, new: &Item) {
        let counted = || self.counted_crossing(&old.nearby, &new.nearby);
        let Some((operator, direction)) = self.named_crossing(&old.name).or_else(counted) else { return };
        let (from, to, fate) = match direction {
            CrossedTo::Downstream => ("upstream", "downstream", "pass that operator twice"),
            CrossedTo::Upstream => ("downstream", "upstream", "never pass that operator"),
        };
        let cause = format!("{operator} moves from {from} of {old} to {to} of it");
        let cost = format!("records that are still in it would {fate}");
        self.add(Rule::OperatorCrossed, &old.name, cause, cost, DRAIN_FIRST).between(old, new);
    }

    /// Operators have no identity in a lock file, so one has crossed if one side of the topic loses what the other gains.
    fn counted_crossing(&self, old: &NearbyOperators, new: &NearbyOperators) -> Option<(String, CrossedTo)> {
        type Count = fn(Tally) -> usize;
        let kinds: [(&str, Count); 2] = [("changes", |tally| tally.mappers), ("drops", |tally| tally.filters)];
        kinds.into_iter().find_map(|(verb, count)| {
            // Two texts leave out the same named operators, which `named_crossing` follows.
            let is_exact = self.old.is_text() == self.new.is_text();
            let bounds = |tally: Tally| if is_exact { Bounds::exactly(count(tally)) } else { tally.bounds(count) };
            let has_moved = |from: &NearbyOperators, to: &NearbyOperators| {
                bounds(to.upstream).is_below(bounds(from.upstream))
                    && bounds(from.downstream).is_below(bounds(to.downstream))
            };
            let direction = if has_moved(old, new) {
                CrossedTo::Downstream
            } else {
                has_moved(new, old).then_some(CrossedTo::Upstream)?
            };
            Some((format!("an operator that {verb} records"), direction))
        })
    }

    /// Text does not show what a named operator does, but it shows where it is.
    fn named_crossing(&self, topic: &str) -> Option<(String, CrossedTo)> {
        let (old, new) = (self.old.outline.named.get(topic)?, self.new.outline.named.get(topic)?);
        // In a loop, an operator is on both sides.
        let moved = |from: &NamedOperators, to: &NamedOperators| {
            let mut names = from.upstream.difference(&to.upstream);
            names
                .find(|name| to.downstream.contains(*name) && !from.downstream.contains(*name))
                .map(|name| format!("`{name}`"))
        };
        let downstream = moved(old, new).map(|name| (name, CrossedTo::Downstream));
        downstream.or_else(|| moved(new, old).map(|name| (name, CrossedTo::Upstream)))
    }
}
