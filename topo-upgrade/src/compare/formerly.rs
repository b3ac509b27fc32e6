//! `.formerly("old")`: a store takes over the state of one that had another name.

use std::collections::{HashMap, HashSet};

use topo_core::description::{StoreKind, Window};
use topo_core::operators::{Class, NamedBy, SIGNATURES, Slot};
use topo_core::rules::split_grace;

use super::Findings;
use crate::layout::{Item, Layout, lock_words};
use crate::wording::{self, STOP_FIRST};
use crate::{ChangeKind, Rule, Subject};

/// By the name of each store that takes over, the old store.
pub type Takeovers<'a> = HashMap<&'a str, &'a Item>;

pub fn takeovers<'a>(old: &'a Layout, new: &'a Layout) -> Takeovers<'a> {
    let fresh = new.stores.iter().filter(|store| old.store(&store.name).is_none());
    let pairs = fresh.filter_map(|store| Some((store.name.as_str(), old.store(store.former_name()?)?)));
    pairs.filter(|(_, old)| old.internal_changelog().is_some()).collect()
}

/// The old layout as if its stores already had their new names, so that all else about them is compared as usual.
pub fn taken_over(old: &Layout, new: &Layout, takeovers: &Takeovers<'_>) -> Option<Layout> {
    let new_names: HashMap<&str, &str> = takeovers.iter().map(|(new, old)| (old.name.as_str(), *new)).collect();
    let mut layout = (!takeovers.is_empty()).then(|| old.clone())?;
    layout.stores.retain(|store| !new_names.contains_key(store.name.as_str()));
    for (&name, &former) in takeovers {
        let mut store = Item { name: name.to_owned(), twin: None, ..former.clone() };
        // With `migrate` the user says what the old values mean, whatever made them.
        if let Some(new) = new.store(name).filter(|new| new.storage.as_ref().is_some_and(|storage| storage.migrates)) {
            store.operators.clone_from(&new.operators);
        }
        layout.stores.push(store);
    }
    for partner in layout.stores.iter_mut().filter_map(|store| store.nearby.joins_with.as_mut()) {
        new_names.get(partner.as_str()).into_iter().for_each(|&name| name.clone_into(partner));
    }
    layout.sort();
    Some(layout)
}

/// The text to add, so that `new` takes over the state of `old`.
pub fn advice(old: &Item, new: &Item) -> Option<String> {
    old.internal_changelog().and(new.internal_changelog()).filter(|_| entries_fit(old, new))?;
    if old.name.replace('.', "_") == new.name.replace('.', "_") {
        return Some("choose a name that differs in more than `.` and `_`, and take its state over".to_owned());
    }
    if new.former_name().is_some() {
        return Some(format!("give `.formerly` the exact name {:?}", old.name));
    }
    let (slot, suffix) = match new.storage.as_ref()?.kind {
        StoreKind::OuterJoin => {
            return Some("take over the state of its join's window stores, and it comes along".to_owned());
        }
        StoreKind::Subscription => (Slot::SubscriptionStore, "-subscription-store"),
        StoreKind::JoinBuffer => (Slot::Store, "-Buffer"),
        StoreKind::JoinWindow => (Slot::Store, "-join-store"),
        StoreKind::SuppressBuffer => (Slot::Store, "-store"),
        StoreKind::KeyValue | StoreKind::Versioned | StoreKind::Window | StoreKind::Session => (Slot::Store, ""),
        new => unreachable!("bug in topo: a {new:?} store has no advice"),
    };
    let is_its_operator = |operator: &_| lock_words::of_store(*operator) == new.operators.first().copied();
    let named_by = SIGNATURES.iter().map(|signature| signature.operator).find(is_its_operator)?.named_by(slot)?;
    let option = format!(".formerly({:?})", old.name);
    Some(match named_by.class() {
        Some(Class::Materialized) if new.hints.shifts => {
            format!(r#"give it a name, and take its state over: `Materialized("new-name"){option}`"#)
        }
        Some(class) if new.hints.shifts => {
            format!("give it a name in `{class:?}`, and take its state over with `{option}`")
        }
        // The class would add its suffix to any other name.
        Some(_) if !old.name.ends_with(suffix) && !old.has_counter() => {
            format!("take its state over: name it in `Pinned()`, and add `{option}` right after that name")
        }
        Some(class) => format!("take its state over: add `{option}` to its `{class:?}`"),
        None if named_by == NamedBy::Declaration => {
            format!("take its state over: add the argument `Materialized(){option}`")
        }
        None => return None,
    })
}

/// Whether the entries of `old` are where `new` would look for them.
fn entries_fit(old: &Item, new: &Item) -> bool {
    let layout = |store: &Item| {
        let storage = store.storage.as_ref()?;
        let window = storage.window.filter(|window| matches!(window, Window::Time { .. } | Window::Sliding { .. }));
        Some((
            storage.kind,
            storage.emits_on_close,
            window.map(|window| split_grace(window).0),
            store.partitions,
            store.partitioners,
            store.nearby.table_steps,
            store.nearby.unpartitioned,
        ))
    };
    layout(old).zip(layout(new)).is_none_or(|(old, new)| old == new) && old.lineage.key_change(&new.lineage).is_none()
}

impl Findings<'_> {
    /// `old` is the old layout with its own names. A copy back to a retired name replaces its stale entries.
    pub(super) fn retired_names(&mut self, old: &Layout, takeovers: &Takeovers<'_>) {
        let former: HashSet<&str> = old.stores.iter().filter_map(Item::former_name).collect();
        let is_retired = |store: &&Item| old.retired.contains(&store.name) || former.contains(&*store.name);
        let is_fresh = |store: &&Item| old.store(&store.name).is_none() && !takeovers.contains_key(&*store.name);
        for new in self.new.stores.iter().filter(is_retired).filter(is_fresh) {
            let Some(changelog) = new.internal_changelog() else { continue };
            let cause = format!("the new store `{}` has the name of one that was retired", new.name);
            let cost = format!("it does not start empty, but with the stale entries in `{changelog}`");
            let advice = format!("give it another name; or delete `{changelog}` and the store's files, and accept it");
            self.add(Rule::RetiredNameReused, &new.name, cause, cost, advice).at(None, new.hints.call);
        }
    }

    /// `old` is the old layout with its own names.
    pub(super) fn takeovers(&mut self, old: &Layout, takeovers: &Takeovers<'_>) {
        for new in &self.new.stores {
            let (Some(former), name) = (new.former_name(), &new.name) else { continue };
            if let Some(&old) = takeovers.get(name.as_str()) {
                let cause = format!("the store `{name}` takes over the state of `{former}`");
                let cost = format!(
                    "each task first copies its partition; a rollback must copy it back, with `.formerly({name:?})`"
                );
                self.add(Rule::StoreTakenOver, former, cause, cost, STOP_FIRST).between(old, new).new_group(true);
                self.note(Subject::Store, name, ChangeKind::Renamed { from: former.to_owned() });
                continue;
            }
            let problem = match (old.store(name), old.store(former)) {
                // Text does not show the option, so it may have been there all along.
                (Some(deployed), _) if deployed.former_name() == Some(former) || old.is_text() => continue,
                (Some(_), _) => "but it already has state of its own".to_owned(),
                (None, Some(_)) => "but that has no changelog of its own".to_owned(),
                (None, None) => {
                    let gone = old.stores.iter().filter(|store| self.new.store(&store.name).is_none());
                    let gone: Vec<String> = gone.map(|store| format!("`{}`", store.name)).collect();
                    let hint = (!gone.is_empty()).then(|| format!("; it has {}", wording::list(gone)));
                    format!("but the old version has no such store{}", hint.unwrap_or_default())
                }
            };
            let cause = format!("the store `{name}` is to take over `{former}`, {problem}");
            let advice = "give `.formerly` the exact name of the deployed store, or remove it";
            self.add(Rule::FormerStoreMissing, name, cause, "it does not get the state that it expects", advice)
                .at(None, new.hints.call);
        }
    }
}
