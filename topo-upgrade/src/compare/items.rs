//! Findings about the names and the inputs of stores and repartition topics.

use topo_core::graph::Changelog;

use super::pairing::{Match, Pairing};
use super::{Findings, edits, formerly, self_join};
use crate::layout::{Feed, Item, Layout, Overlap, Place};
use crate::wording::{DRAIN_FIRST, STOP_FIRST, start_anew};
use crate::{ChangeKind, Finding, Rule, Verdict, wording};

/// The way on where nothing that `item` holds fits the new version.
pub fn empty_first(item: &Item) -> String {
    if item.is_store() { start_anew(&item.name) } else { DRAIN_FIRST.to_owned() }
}

fn operator(item: &Item) -> String {
    item.operators.iter().map(|operator| format!("`{operator}`")).collect::<Vec<_>>().join(" or ")
}

/// Whether a streams group knows of it.
fn is_on_cluster(item: &Item) -> bool {
    !item.is_store() || item.internal_changelog().is_some()
}

impl Findings<'_> {
    pub(super) fn items(&mut self, pairing: &Pairing<'_>) {
        let edits = edits::explain(self.old, self.new, pairing, &self.changes);
        for (index, (old, edit)) in pairing.old.iter().zip(edits).enumerate() {
            let successor = pairing.successors[index].map(|successor| &pairing.new[successor]);
            if let Some(new) = successor {
                self.note_item(new, ChangeKind::Renamed { from: old.name.clone() });
            }
            let earlier = self.findings.len();
            match (pairing.namesakes[index], successor) {
                (None, None) if self_join::is_redundant(old, pairing) => self.redundant(old),
                (None, None) => self.removed(old),
                (None, Some(new)) if self.is_backfilled(new) => self.backfilled(Some(old), new),
                (None, Some(new)) => self.renamed(old, new).edit = edit,
                (Some((new, matched @ Match::OtherAggregation)), None) => {
                    self.reassigned(old, &pairing.new[new], matched, None).unless_rehearsed_alike = true;
                    self.kept(old, &pairing.new[new]);
                }
                (Some((new, matched)), _) if matched.is_foreign() => {
                    self.reassigned(old, &pairing.new[new], matched, successor).edit = edit;
                }
                (Some((new, matched)), _) => {
                    if let Match::Ambiguous(twin) = matched {
                        self.ambiguous(old, &pairing.new[new], &pairing.new[twin]);
                    }
                    self.kept(old, &pairing.new[new]);
                }
            }
            if pairing.namesakes[index].is_some() && self.findings.len() > earlier {
                self.note_item(old, ChangeKind::Altered);
            }
        }
        for new in pairing.added() {
            match self_join::first_half(new, pairing) {
                Some(first) => self.second_half(first, new),
                None if self.is_backfilled(new) => self.backfilled(None, new),
                None => self.added(new),
            }
        }
    }

    fn keep_name(&self, old: &Item) -> String {
        let how = match (old.has_counter(), self.new.is_text()) {
            (false, _) => "",
            (true, true) => ", by giving it explicitly",
            (true, false) if self.old.is_lock() => ": run `cargo topo pin`",
            (true, false) => ": run `cargo topo pin --from` with the old version",
        };
        format!("keep the old name{how}")
    }

    /// `successor` does the work of `old` under another name.
    fn keep_or_take_over(&self, old: &Item, successor: &Item) -> String {
        let otherwise = match old.is_store() {
            true => {
                let lose = format!("run `cargo topo lock{}`, which loses its state", wording::accept_option(&old.name));
                formerly::advice(old, successor)
                    .map_or(lose.clone(), |way| format!("{way}; or, if its keys change too, {lose}"))
            }
            false => DRAIN_FIRST.to_owned(),
        };
        format!("{}; or {otherwise}", self.keep_name(old))
    }

    fn redundant(&mut self, old: &Item) {
        let cause = format!("the store `{}` is removed, since its join now keeps both sides in one store", old.name);
        let cost = "nothing is lost: the other store has the same records";
        let finding = self.add(Rule::StoreRemoved, &old.name, cause, cost, STOP_FIRST);
        finding.at(old.hints.call, None).at_most(Verdict::Restart).new_group(is_on_cluster(old));
        self.note_item(old, ChangeKind::Removed);
    }

    fn second_half(&mut self, first: &Item, new: &Item) {
        let cause =
            format!("the join that kept both sides in `{}` now keeps one in the new store `{}`", first.name, new.name);
        let cost = "that starts empty, so new records miss those that are waiting";
        let finding = self.add(Rule::JoinSideEmpty, &new.name, cause, cost, "leave `single_store_self_join` on");
        finding.at(None, new.hints.call).new_group(is_on_cluster(new));
        self.note_item(new, ChangeKind::Added);
    }

    fn added(&mut self, new: &Item) {
        let rule = if new.is_store() { Rule::StoreAdded } else { Rule::RepartitionAdded };
        let cost = match new.place {
            _ if !new.is_store() => "old and new instances disagree about their tasks",
            Place::Global => "each instance fills it from its topic as it starts",
            _ if source_changelog(new).is_some() => "it starts empty, and is restored from its source topic",
            _ => "it starts empty: records that were already consumed are not in it",
        };
        let cause = format!("{new} is added");
        let finding = self.add(rule, &new.name, cause, cost, STOP_FIRST);
        finding.at(None, new.hints.call).new_group(is_on_cluster(new));
        self.note_item(new, ChangeKind::Added);
    }

    fn removed(&mut self, old: &Item) {
        let cause = format!("{old} is removed");
        let finding = if old.is_store() {
            let advice = "keep the store; or, if nothing needs its state, stop all instances and delete what is left";
            self.add(Rule::StoreRemoved, &old.name, cause, left_behind(old), advice)
        } else {
            let cost = "records that are still in it are never processed";
            self.add(Rule::RepartitionRemoved, &old.name, format!("{cause} or merged away"), cost, DRAIN_FIRST)
        };
        finding.at(old.hints.call, None).new_group(is_on_cluster(old));
        self.note_item(old, ChangeKind::Removed);
    }

    fn renamed(&mut self, old: &Item, new: &Item) -> &mut Finding {
        let cause = format!("{old} is renamed to `{}`", new.name);
        let (rule, cost) = match old.is_store() {
            true => (Rule::StoreRenamed, format!("it starts empty; {}", left_behind(old))),
            false => (Rule::RepartitionRenamed, "records that are still in the old topic are never processed".into()),
        };
        let finding = self.add(rule, &old.name, cause, cost, self.keep_or_take_over(old, new));
        finding.between(old, new).new_group(is_on_cluster(old) || is_on_cluster(new))
    }

    fn reassigned(&mut self, old: &Item, new: &Item, matched: Match, successor: Option<&Item>) -> &mut Finding {
        let (from, to) = (wording::list(old.lineage.feeds()), wording::list(new.lineage.feeds()));
        let how = match matched {
            Match::OtherOperator if !old.is_store() => {
                format!("now carries {}, not {}", operator(new), operator(old))
            }
            Match::OtherOperator | Match::OtherAggregation => {
                format!("now belongs to {}, not to {}", operator(new), operator(old))
            }
            Match::OtherStage => "now has a different number of aggregations upstream of it".to_owned(),
            Match::Exchanged => format!("now belongs to a similar operator on {to}"),
            Match::Reordered => format!("now belongs to a similar operator on {to}, unless only their outputs changed"),
            _ if from == to => format!("now gets other records from {to}"),
            _ => format!("is now fed by {to}, not by {from}"),
        };
        let mut cause = format!("{old} {how}");
        if let Some(successor) = successor {
            cause.push_str(&format!("; its old owner now has `{}`", successor.name));
        }
        let (rule, cost) = match old.is_store() {
            true => (Rule::StoreReassigned, "its new owner reads state that is not its own"),
            false => (Rule::RepartitionReassigned, "records that are still in it go to the wrong operator"),
        };
        let advice = empty_first(old);
        let advice = match (successor, matched) {
            // The finding stands at the new owner, which must not take that state over.
            (Some(_), _) if old.is_store() => self.keep_name(old),
            (Some(successor), _) => self.keep_or_take_over(old, successor),
            (None, Match::OtherAggregation) => format!(
                "if it stores the same values, the rehearsal of `#[lock]` shows that; if not, convert them: \
                 `Materialized({:?}).formerly({:?}).migrate(|old| ..)`",
                wording::next_version(&old.name),
                old.name
            ),
            (None, Match::OtherInput) if old.is_store() => {
                format!("if the new input carries on the old one, the state is sound: accept it; otherwise {advice}")
            }
            (None, _) => advice,
        };
        let regroup = super::storage::changelog_differs(old, new) || old.partitions != new.partitions;
        let regroup = regroup && self.shows_settings();
        self.add(rule, &old.name, cause, cost, advice).between(old, new).new_group(regroup)
    }

    fn ambiguous(&mut self, old: &Item, new: &Item, twin: &Item) {
        let (name, noun, twin) = (&old.name, old.noun(), &twin.name);
        let cause = format!(
            "`{name}` and the new {noun} `{twin}` have the same operator and input, so either may be the old one"
        );
        let cost = "if the added operator comes first in the source, it takes over the name and what it holds";
        let rule = if old.is_store() { Rule::StoreAmbiguous } else { Rule::RepartitionReassigned };
        self.add(rule, name, cause, cost, format!("give the added {noun} a name")).between(old, new);
    }

    fn kept(&mut self, old: &Item, new: &Item) {
        let (name, is_store) = (&old.name, old.is_store());
        self.keys(old, new);
        self.partitioners(old, new);
        if old.lineage.overlap(&new.lineage) == Overlap::Nested {
            let [from, to] = [old, new].map(|item| wording::list(item.lineage.feeds()));
            let cause = format!("{old} is now fed by {to}, and was by {from}");
            let cost = "it keeps what it got from the old inputs";
            self.add(Rule::InputsChanged, name, cause, cost, STOP_FIRST).between(old, new);
        }
        let is_settled = || is_store && follows_source(self.old, old) && follows_source(self.new, new);
        if self.shows_settings() && old.partitions != new.partitions && !is_settled() {
            let count =
                |item: &Item| item.partitions.map_or("those of its input".to_owned(), |count| count.to_string());
            let cause = format!("the partitions of {old} change from {} to {}", count(old), count(new));
            let (verdict, cost) = match is_store {
                true => (Verdict::StateLoss, "unless the count stays the same, its keys move to other tasks"),
                false => (Verdict::Drain, "Kafka Streams does not start while the topic has another count"),
            };
            let advice = empty_first(old) + if is_store { "" } else { ", and delete the topic" };
            let finding = self.add(Rule::PartitionsChanged, name, cause, cost, advice);
            finding.between(old, new).at_most(verdict).new_group(!is_store);
        }
        if is_store {
            self.storage(old, new);
            self.table_steps(old, new);
        } else {
            self.crossing(old, new);
        }
    }
}

/// Whether a store has the partition count of its source topics. A join refuses a repartition topic with another.
fn follows_source(layout: &Layout, store: &Item) -> bool {
    let is_joined =
        |feed: &Feed| layout.copartitioned.iter().any(|group| group.iter().any(|topic| topic == feed.name()));
    let is_read_here = |feed: &Feed| layout.source(feed).is_some_and(|source| source.place == store.place);
    store.partitions.is_none() || store.lineage.feeds().all(|feed| is_read_here(feed) && is_joined(feed))
}

fn source_changelog(store: &Item) -> Option<&str> {
    match &store.storage.as_ref()?.changelog {
        Changelog::Source(topic) => Some(topic),
        _ => None,
    }
}

fn left_behind(store: &Item) -> String {
    match (store.internal_changelog(), source_changelog(store)) {
        (Some(changelog), _) => format!("its state stays behind in `{changelog}`"),
        (_, Some(topic)) => format!("its files are abandoned, and only what `{topic}` still holds can be restored"),
        _ => "its files are abandoned".to_owned(),
    }
}
