//! Findings about the names and the inputs of stores and repartition topics.

use topo_core::graph::Changelog;

use super::pairing::{Match, Pairing};
use super::{Findings, edits, formerly, self_join};
use crate::layout::{Feed, Item, Layout, Lineage, Overlap, Place, lock_words};
use crate::words::{DRAIN_FIRST, STOP_FIRST, start_anew};
use crate::{ChangeKind, Finding, Rule, Subject, Verdict, words};

pub fn noun(subject: Subject, item: &Item) -> &'static str {
    match subject {
        Subject::Store => "store",
        _ if item.operators == [lock_words::OWN_RECORDS] => "topic",
        _ => "repartition topic",
    }
}

fn feeds(lineage: &Lineage) -> String {
    words::list(lineage.feeds().map(ToString::to_string))
}

fn operator(item: &Item) -> String {
    item.operators.iter().map(|operator| format!("`{operator}`")).collect::<Vec<_>>().join(" or ")
}

/// Whether a streams group knows of it.
fn is_on_cluster(subject: Subject, item: &Item) -> bool {
    subject == Subject::Topic || item.internal_changelog().is_some()
}

impl Findings<'_> {
    pub(super) fn items(&mut self, subject: Subject, pairing: &Pairing<'_>) {
        let edits = edits::explain(self.old, self.new, pairing, &self.changes);
        for (index, (old, edit)) in pairing.old.iter().zip(edits).enumerate() {
            let successor = pairing.successors[index].map(|successor| &pairing.new[successor]);
            if let Some(new) = successor {
                self.note(subject, &new.name, ChangeKind::Renamed { from: old.name.clone() });
            }
            let earlier = self.findings.len();
            match (pairing.namesakes[index], successor) {
                (None, None) if self_join::is_redundant(old, pairing) => self.redundant(old),
                (None, None) => self.removed(subject, old),
                (None, Some(new)) if subject == Subject::Store && self.is_backfilled(new) => {
                    self.backfilled(Some(old), new)
                }
                (None, Some(new)) => self.renamed(subject, old, new).edit = edit,
                (Some((new, matched @ Match::OtherAggregation)), None) => {
                    self.reassigned(subject, old, &pairing.new[new], matched, None).unless_rehearsed_alike = true;
                    self.kept(subject, old, &pairing.new[new]);
                }
                (Some((new, matched)), _) if matched.is_foreign() => {
                    self.reassigned(subject, old, &pairing.new[new], matched, successor).edit = edit;
                }
                (Some((new, matched)), _) => {
                    if let Match::Ambiguous(twin) = matched {
                        self.ambiguous(subject, old, &pairing.new[new], &pairing.new[twin]);
                    }
                    self.kept(subject, old, &pairing.new[new]);
                }
            }
            if pairing.namesakes[index].is_some() && self.findings.len() > earlier {
                self.note(subject, &old.name, ChangeKind::Altered);
            }
        }
        for new in pairing.added() {
            match self_join::first_half(new, pairing) {
                Some(first) => self.second_half(first, new),
                None if subject == Subject::Store && self.is_backfilled(new) => self.backfilled(None, new),
                None => self.added(subject, new),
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
    fn keep_or_take_over(&self, subject: Subject, old: &Item, successor: &Item) -> String {
        let otherwise = match subject {
            Subject::Store => {
                let lose = format!("run `cargo topo lock{}`, which loses its state", words::accept_option(&old.name));
                formerly::advice(old, successor)
                    .map_or(lose.clone(), |way| format!("{way}; or, if its keys change too, {lose}"))
            }
            _ => DRAIN_FIRST.to_owned(),
        };
        format!("{}; or {otherwise}", self.keep_name(old))
    }

    fn redundant(&mut self, old: &Item) {
        let cause = format!("the store `{}` is removed, since its join now keeps both sides in one store", old.name);
        let finding = self.add(
            Rule::StoreRemoved,
            &old.name,
            cause,
            "nothing is lost: the other store has the same records",
            STOP_FIRST,
        );
        finding.at(old.hints.call, None).at_most(Verdict::Restart).new_group(is_on_cluster(Subject::Store, old));
        self.note(Subject::Store, &old.name, ChangeKind::Removed);
    }

    fn second_half(&mut self, first: &Item, new: &Item) {
        let cause =
            format!("the join that kept both sides in `{}` now keeps one in the new store `{}`", first.name, new.name);
        let cost = "that starts empty, so new records miss those that are waiting";
        let finding = self.add(Rule::JoinSideEmpty, &new.name, cause, cost, "leave `single_store_self_join` on");
        finding.at(None, new.hints.call).new_group(is_on_cluster(Subject::Store, new));
        self.note(Subject::Store, &new.name, ChangeKind::Added);
    }

    fn added(&mut self, subject: Subject, new: &Item) {
        let (rule, cost) = match (subject, new.place) {
            (Subject::Store, Place::Global) => (Rule::StoreAdded, "each instance fills it from its topic as it starts"),
            (Subject::Store, _) if source_changelog(new).is_some() => {
                (Rule::StoreAdded, "it starts empty, and is restored from its source topic")
            }
            (Subject::Store, _) => {
                (Rule::StoreAdded, "it starts empty: records that were already consumed are not in it")
            }
            _ => (Rule::RepartitionAdded, "old and new instances disagree about their tasks"),
        };
        let cause = format!("the {} `{}` is added", noun(subject, new), new.name);
        let finding = self.add(rule, &new.name, cause, cost, STOP_FIRST);
        finding.at(None, new.hints.call).new_group(is_on_cluster(subject, new));
        self.note(subject, &new.name, ChangeKind::Added);
    }

    fn removed(&mut self, subject: Subject, old: &Item) {
        let cause = format!("the {} `{}` is removed", noun(subject, old), old.name);
        let finding = if subject == Subject::Store {
            let advice = "keep the store; or, if nothing needs its state, stop all instances and delete what is left";
            self.add(Rule::StoreRemoved, &old.name, cause, left_behind(old), advice)
        } else {
            let cost = "records that are still in it are never processed";
            self.add(Rule::RepartitionRemoved, &old.name, format!("{cause} or merged away"), cost, DRAIN_FIRST)
        };
        finding.at(old.hints.call, None).new_group(is_on_cluster(subject, old));
        self.note(subject, &old.name, ChangeKind::Removed);
    }

    fn renamed(&mut self, subject: Subject, old: &Item, new: &Item) -> &mut Finding {
        let cause = format!("the {} `{}` is renamed to `{}`", noun(subject, old), old.name, new.name);
        let (rule, cost) = match subject {
            Subject::Store => (Rule::StoreRenamed, format!("it starts empty; {}", left_behind(old))),
            _ => (Rule::RepartitionRenamed, "records that are still in the old topic are never processed".to_owned()),
        };
        let finding = self.add(rule, &old.name, cause, cost, self.keep_or_take_over(subject, old, new));
        finding.between(old, new).new_group(is_on_cluster(subject, old) || is_on_cluster(subject, new))
    }

    fn reassigned(
        &mut self,
        subject: Subject,
        old: &Item,
        new: &Item,
        matched: Match,
        successor: Option<&Item>,
    ) -> &mut Finding {
        let (from, to) = (feeds(&old.lineage), feeds(&new.lineage));
        let how = match matched {
            Match::OtherOperator if subject == Subject::Topic => {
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
        let mut cause = format!("the {} `{}` {how}", noun(subject, old), old.name);
        if let Some(successor) = successor {
            cause.push_str(&format!("; its old owner now has `{}`", successor.name));
        }
        let (rule, cost, advice) = match subject {
            Subject::Store => {
                (Rule::StoreReassigned, "its new owner reads state that is not its own", start_anew(&old.name))
            }
            _ => (
                Rule::RepartitionReassigned,
                "records that are still in it go to the wrong operator",
                DRAIN_FIRST.to_owned(),
            ),
        };
        let advice = match (successor, matched) {
            // The finding stands at the new owner, which must not take that state over.
            (Some(_), _) if subject == Subject::Store => self.keep_name(old),
            (Some(successor), _) => self.keep_or_take_over(subject, old, successor),
            (None, Match::OtherAggregation) => format!(
                "if it stores the same values, the rehearsal of `#[lock]` shows that; if not, convert them: \
                 `Materialized({:?}).formerly({:?}).migrate(|old| ..)`",
                words::next_version(&old.name),
                old.name
            ),
            (None, Match::OtherInput) if subject == Subject::Store => {
                format!("if the new input carries on the old one, the state is sound: accept it; otherwise {advice}")
            }
            (None, _) => advice,
        };
        let regroup = super::storage::changelog_differs(old, new) || old.partitions != new.partitions;
        let regroup = regroup && self.shows_settings();
        self.add(rule, &old.name, cause, cost, advice).between(old, new).new_group(regroup)
    }

    fn ambiguous(&mut self, subject: Subject, old: &Item, new: &Item, twin: &Item) {
        let cause = format!(
            "`{}` and the new {} `{}` have the same operator and input, so either may be the old one",
            old.name,
            noun(subject, old),
            twin.name
        );
        let cost = "if the added operator comes first in the source, it takes over the name and what it holds";
        let rule = if subject == Subject::Store { Rule::StoreAmbiguous } else { Rule::RepartitionReassigned };
        self.add(rule, &old.name, cause, cost, format!("give the added {} a name", noun(subject, old)))
            .between(old, new);
    }

    fn kept(&mut self, subject: Subject, old: &Item, new: &Item) {
        let (name, is_store) = (&old.name, subject == Subject::Store);
        let it = format!("the {} `{name}`", noun(subject, old));
        self.keys(subject, old, new);
        self.partitioners(subject, old, new);
        if old.lineage.overlap(&new.lineage) == Overlap::Nested {
            let cause = format!("{it} is now fed by {}, and was by {}", feeds(&new.lineage), feeds(&old.lineage));
            let cost = "it keeps what it got from the old inputs";
            self.add(Rule::InputsChanged, name, cause, cost, STOP_FIRST).between(old, new);
        }
        let is_settled = || is_store && follows_source(self.old, old) && follows_source(self.new, new);
        if self.shows_settings() && old.partitions != new.partitions && !is_settled() {
            let count =
                |item: &Item| item.partitions.map_or("those of its input".to_owned(), |count| count.to_string());
            let cause = format!("the partitions of {it} change from {} to {}", count(old), count(new));
            let (verdict, cost, advice) = match is_store {
                true => (
                    Verdict::StateLoss,
                    "unless the count stays the same, its keys move to other tasks",
                    start_anew(name),
                ),
                false => (
                    Verdict::Drain,
                    "Kafka Streams does not start while the topic has another count",
                    format!("{DRAIN_FIRST}, and delete the topic"),
                ),
            };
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
