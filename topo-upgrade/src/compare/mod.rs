//! The one comparison, which the macro, `diff`, `lock`, `pin` and start-up share.
//!
//! It has three steps. The old layout is rewritten as if it already had the new names of sources and of stores that are
//! taken over. [`Pairing`] then decides which new store or topic each old one has become. Last, each module adds the
//! findings of its rules to [`Findings`], and some look at those that are already there, so their order matters.

mod backfill;
mod contents;
mod crossing;
mod declarations;
mod declared_types;
mod edits;
mod formerly;
mod items;
mod keys;
mod nodes;
mod pairing;
mod partitioners;
mod renamed_source;
mod self_join;
mod storage;
mod tables;
mod tasks;

use std::borrow::Cow;
use std::cmp::Reverse;

use topo_core::graph::CallId;

use super::contents::{Holder, Unchecked};
use super::layout::{Item, ItemKind, Layout};
use super::{BlindSpot, Change, ChangeKind, Comparison, Finding, Rule, Subject, Verdict};
use pairing::Pairing;

/// What it takes to deploy `new` where `old` runs.
pub fn compare(old: &Layout, new: &Layout) -> Comparison {
    let (corrected_old, corrected_new) = (revised(old, old.corrected_by(new)), revised(new, new.corrected_by(old)));
    let (old, new) = (&*corrected_old, &*corrected_new);
    let (whole_old, whole_new) = (revised(old, old.through_own_topics(new)), revised(new, new.through_own_topics(old)));
    let (old, new) = (&*whole_old, &*whole_new);
    let renamed = renamed_source::find(old, new);
    let deployed = &*revised(old, renamed.map(|(from, to)| renamed_source::apply(old, from, to)));
    let takeovers = formerly::takeovers(deployed, new);
    let old = &*revised(deployed, formerly::taken_over(deployed, new, &takeovers));
    let mut report =
        Findings { old, new, findings: Vec::new(), unchecked: Vec::new(), changes: nodes::changes(old, new) };

    let stores = Pairing::new(old, new, &old.stores, &new.stores);
    let topics = Pairing::new(old, new, &old.repartitions, &new.repartitions);
    report.application_id();
    report.items(&stores);
    report.hidden_rows(&stores);
    report.incomplete_stores(&stores);
    // `--accept` takes the name under which the state is kept today.
    for finding in &mut report.findings {
        takeovers.get(finding.subject.as_str()).into_iter().for_each(|old| finding.subject.clone_from(&old.name));
    }
    report.takeovers(deployed, &takeovers);
    report.retired_names(deployed, &takeovers);
    report.items(&topics);
    report.own_topics();
    report.partitioned_outputs();
    report.sources();
    renamed.into_iter().for_each(|(from, to)| report.renamed_source(from, to));
    report.failing_backfills();
    report.advise_backfills(&stores, &takeovers);
    report.collisions();
    report.tasks(&stores, &topics);
    let kept = report.kept_items(&stores, &topics, &takeovers, renamed);
    #[cfg(feature = "contents")]
    report.contents(&kept);

    let blind_spots = report.blind_spots();
    let Findings { mut findings, unchecked, changes, .. } = report;
    findings.sort_by_key(|finding| Reverse(finding.verdict));
    Comparison { findings, blind_spots, unchecked, kept, changes }
}

fn revised(layout: &Layout, revision: Option<Layout>) -> Cow<'_, Layout> {
    revision.map_or(Cow::Borrowed(layout), Cow::Owned)
}

struct Findings<'a> {
    old: &'a Layout,
    new: &'a Layout,
    findings: Vec<Finding>,
    unchecked: Vec<Unchecked>,
    changes: Vec<Change>,
}

impl Findings<'_> {
    /// Whether both sides show settings, which text does not.
    fn shows_settings(&self) -> bool {
        !self.old.is_text() && !self.new.is_text()
    }

    fn blind_spots(&self) -> Vec<BlindSpot> {
        let (old, new) = (self.old, self.new);
        let has_shift = self.findings.iter().any(|finding| finding.edit.is_some());
        let functions = match old.contents.as_ref().zip(new.contents.as_ref()) {
            Some((old, new)) if old.rehearsal.is_some() && new.rehearsal.is_some() => BlindSpot::FunctionsBeyondSamples,
            Some(_) => BlindSpot::Functions,
            None if old.logic.is_some() && new.logic.is_some() => BlindSpot::Formats,
            None => BlindSpot::FunctionsAndFormats,
        };
        let spots = [
            (BlindSpot::Text, old.is_text() || new.is_text()),
            (BlindSpot::Lock, has_shift && (old.is_lock() || new.is_lock())),
            (functions, true),
        ];
        spots.into_iter().filter_map(|(spot, applies)| applies.then_some(spot)).collect()
    }

    fn add(
        &mut self,
        rule: Rule,
        subject: &str,
        cause: String,
        cost: impl Into<String>,
        advice: impl Into<String>,
    ) -> &mut Finding {
        self.findings.push_mut(Finding::new(rule, subject, cause, cost, advice))
    }

    fn note(&mut self, subject: Subject, name: &str, kind: ChangeKind) {
        self.changes.push(Change { subject, name: name.to_owned(), kind });
    }

    fn note_item(&mut self, item: &Item, kind: ChangeKind) {
        self.note(if item.is_store() { Subject::Store } else { Subject::Topic }, &item.name, kind);
    }
}

impl Finding {
    fn at(&mut self, old: Option<CallId>, new: Option<CallId>) -> &mut Self {
        (self.old_call, self.call) = (old, new);
        self
    }

    fn between(&mut self, old: &Item, new: &Item) -> &mut Self {
        self.holder = match old.kind {
            ItemKind::Store => Some(Holder::Store),
            ItemKind::Repartition => Some(Holder::Repartition),
            ItemKind::OwnTopic => None,
        };
        self.at(old.hints.call, new.hints.call)
    }

    /// A streams group keeps each sub-topology's id, source topics, internal topics with their settings, and
    /// co-partitioning. Brokers up to 4.4 refuse a member that differs in any of them.
    fn new_group(&mut self, needed: bool) -> &mut Self {
        self.needs_new_group = needed;
        self
    }

    fn at_most(&mut self, verdict: Verdict) -> &mut Self {
        self.verdict = self.verdict.min(verdict);
        self
    }
}
