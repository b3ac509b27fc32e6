//! Whether the new version can go on with the bytes that the old one left.

mod avro;
mod formats;
mod logic;
mod outputs;
mod protobuf;
mod rehearsal;
mod writes;

use std::collections::BTreeSet;

use super::{Contents, Datum, Holder, ItemName, Kept, Part, Reading, UNSTABLE, Unchecked, json};
use crate::{Finding, Rule, Verdict};

#[derive(Clone, Debug, Default)]
pub struct ContentsDiff {
    pub findings: Vec<Finding>,
    pub unchecked: Vec<Unchecked>,
    /// The old items into which both versions put the same keys and values, for every sample record.
    pub rehearsed_alike: BTreeSet<ItemName>,
    /// The items for which the old records took every path in both versions, so that a change would have shown.
    rehearsed: BTreeSet<ItemName>,
}

impl ContentsDiff {
    /// Whether a finding of the layout falls away, given that a rehearsal may overrule it.
    pub fn overrules(&self, finding: &Finding) -> bool {
        finding.item().is_some_and(|item| self.rehearsed_alike.contains(&item))
    }
}

pub fn compare(old: &Contents, new: &Contents, kept: &[Kept]) -> ContentsDiff {
    let mut diff = ContentsDiff { unchecked: new.unchecked(), ..ContentsDiff::default() };
    rehearsal::compare(old, new, kept, &mut diff);
    for kept in kept {
        formats::compare(old, new, kept, &mut diff);
    }
    outputs::compare(old, new, &mut diff);
    diff.findings.extend(flaws(old, new, kept).chain(migrations(old, new)).chain(new.replay.found.iter().cloned()));
    logic::compare(old, new, kept, &mut diff);
    advise_backfills(kept, &mut diff.findings);
    diff
}

/// A backfill does not mend an unsound type, and needs a new version that reads the old input.
fn advise_backfills(kept: &[Kept], findings: &mut [Finding]) {
    if findings.iter().any(|it| it.holder == Some(Holder::Source) && it.verdict >= Verdict::Drain) {
        return;
    }
    for finding in findings.iter_mut().filter(|it| it.verdict >= Verdict::Review && it.rule != Rule::FormatUnsound) {
        let store = kept.iter().find(|kept| finding.is_about(&kept.old_name()));
        finding.advice.extend(store.and_then(|store| store.backfill_advice.as_deref()));
    }
}

/// The laws that the new types break. A flaw that the old lock file has too was accepted then.
fn flaws<'a>(old: &'a Contents, new: &'a Contents, kept: &'a [Kept]) -> impl Iterator<Item = Finding> {
    let parts = new.formats.iter().flat_map(|(item, parts)| parts.iter().map(move |part| (item, part)));
    parts.filter_map(|(item, Part { role, format, .. })| {
        let flaw = format.flaw.as_ref()?;
        let item = kept.iter().find(|kept| kept.new_name() == *item).map_or(item.clone(), Kept::old_name);
        let is_known = old.part(&item, *role).is_some_and(|old| old.format.flaw.as_ref() == Some(flaw));
        let (cost, advice) = match flaw == UNSTABLE {
            true => {
                ("one key gets several entries", "use `BTreeMap` and `BTreeSet` in place of `HashMap` and `HashSet`")
            }
            false => ("the service fails on what it has written", "give a field that is left out `#[serde(default)]`"),
        };
        let cause = format!("the {} of {item} {flaw}", role.plural());
        (!is_known).then(|| Finding::about(item, Rule::FormatUnsound, cause, cost, advice))
    })
}

/// What each `migrate` does now, against what it did when it was locked.
fn migrations<'a>(old: &'a Contents, new: &'a Contents) -> impl Iterator<Item = Finding> {
    new.migrations.iter().flat_map(|(store, values)| {
        let locked = |value: &Datum| old.migrations.get(store)?.get(value);
        let item = || ItemName::new(Holder::Store, store);
        let failed = values.iter().find(|(value, result)| result.is_none() && locked(value) != Some(&None));
        let failed = failed.map(|(value, _)| {
            let cause = format!("the `migrate` of {} fails on the old value {}", item(), value.excerpt());
            let cost = "no task gets past such an entry, so the store is never filled";
            Finding::about(item(), Rule::MigrateFails, cause, cost, "make it return a value for every old one")
        });
        let changed = values.iter().find_map(|(value, result)| {
            let (from, to) = locked(value)?.as_ref().zip(result.as_ref()).filter(|(from, to)| from != to)?;
            (!json::agree(from, to)).then(|| {
                let (value, from, to) = (value.excerpt(), from.excerpt(), to.excerpt());
                let cause = format!("the `migrate` of {} now makes {to} of {value}, not {from}", item());
                let (cost, advice) =
                    ("the store would start with other values", "accept it if the new result is right");
                Finding::about(item(), Rule::ValueChanged, cause, cost, advice)
            })
        });
        failed.into_iter().chain(changed)
    })
}
