//! Adds what the formats and the rehearsal show to a comparison.

use topo_core::description::StoreKind;
use topo_core::graph::Changelog;

use super::Findings;
use super::formerly::Takeovers;
use super::pairing::Pairing;
use crate::contents::{Holder, Kept};
use crate::layout::{Feed, Item, Place, lock_words};

impl Findings<'_> {
    /// The stores and topics whose old bytes the new version reads.
    pub(super) fn kept_items(
        &self,
        stores: &Pairing<'_>,
        topics: &Pairing<'_>,
        takeovers: &Takeovers<'_>,
        renamed: Option<(&Feed, &Feed)>,
    ) -> Vec<Kept> {
        let item = |(_, new): (&Item, &Item)| {
            let holder = if new.is_store() { Holder::Store } else { Holder::Repartition };
            let storage = new.storage.as_ref();
            let kind = storage.map(|storage| storage.kind);
            let former = takeovers.get(new.name.as_str()).filter(|_| holder == Holder::Store);
            Kept {
                holder,
                old: former.map_or(&new.name, |former| &former.name).clone(),
                new: new.name.clone(),
                sub_topology: if let Place::Tasks(id) = new.place { Some(id) } else { None },
                timed: !matches!(kind, None | Some(StoreKind::KeyValue | StoreKind::Subscription)),
                migratable: new.internal_changelog().is_some()
                    && !new.hints.is_hashed
                    && matches!(
                        kind,
                        Some(StoreKind::KeyValue | StoreKind::Versioned | StoreKind::Window | StoreKind::Session)
                    ),
                restored_from_source: storage.is_some_and(|storage| matches!(storage.changelog, Changelog::Source(_))),
                from_table: new.is_derived_from_table(),
                declared: new.operators == lock_words::PROCESSOR,
                backfill_advice: super::backfill::advice(new, former.is_some()),
            }
        };
        let sources = self.new.sources.iter().filter(|source| self.old.source(&source.feed).is_some());
        let sources = sources.map(|source| {
            let kept = Kept::plain(Holder::Source, source.feed.name());
            let old = renamed.filter(|(_, new)| **new == source.feed).map(|(old, _)| old.name().to_owned());
            Kept { old: old.unwrap_or(kept.old), ..kept }
        });
        stores.kept().chain(topics.kept()).map(item).chain(sources).collect()
    }

    #[cfg(feature = "contents")]
    pub(super) fn contents(&mut self, kept: &[Kept]) {
        use std::collections::{BTreeMap, HashSet};

        use crate::contents::{self, Contents, ItemName};
        use crate::{ChangeKind, Layout, Rule, Subject, Verdict};

        let [old, new] = [self.old, self.new].map(|Layout { contents, logic, .. }| {
            let contents = contents.clone().unwrap_or_default();
            Contents { logic: logic.clone().unwrap_or(contents.logic), ..contents }
        });
        let diff = contents::compare(&old, &new, kept);
        self.findings.retain(|finding| !(finding.unless_rehearsed_alike && diff.overrules(finding)));
        self.unchecked.extend(diff.unchecked);

        let new_names: BTreeMap<ItemName, &str> =
            kept.iter().map(|kept| (kept.old_name(), kept.new.as_str())).collect();
        let known: HashSet<(String, Rule, Verdict)> =
            self.findings.iter().map(|it| (it.subject.clone(), it.rule, it.verdict)).collect();
        for mut finding in diff.findings {
            let (item, rule) =
                (finding.item().expect("the contents have only findings about their items"), finding.rule);
            // The layout may have shown the same change already.
            let repeated = match rule {
                Rule::LogicChanged => &[Rule::KeyChanged, Rule::StoreReassigned, Rule::TableInputChanged][..],
                Rule::KeyChanged => &[Rule::KeyChanged, Rule::RepartitionReassigned],
                _ => &[rule],
            };
            let is_known = |rule: &Rule| known.contains(&(item.name.clone(), *rule, rule.verdict()));
            if repeated.iter().any(is_known) {
                continue;
            }
            let name = new_names.get(&item).copied().unwrap_or(&item.name);
            finding.at(self.old.call_of(item.holder, name), self.new.call_of(item.holder, name));
            self.findings.push(finding);
            let subject = if item.holder == Holder::Store { Subject::Store } else { Subject::Topic };
            self.note(subject, name, ChangeKind::Altered);
        }
    }
}
