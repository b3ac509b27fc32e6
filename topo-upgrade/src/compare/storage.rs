//! Findings about the settings of a store that keeps its name and its operator.

use topo_core::description::{StoreKind, Window};
use topo_core::duration;
use topo_core::graph::Changelog;
use topo_core::rules::{CHANGELOG_MARGIN_MS, lifetime_ms, split_grace, store_kind_word};

use super::Findings;
use crate::contents::{Holder, ItemName};
use crate::layout::{Item, Place, Storage};
use crate::wording::{STOP_FIRST, start_anew};
use crate::{Rule, Verdict};

/// The files of Kafka Streams depend on a store's kind and retention, and topo's do not.
const STOP_AND_CLEAR: &str = "stop all instances, and if they run Kafka Streams, delete their state folders";

/// Whether the internal changelogs of two stores differ in existence or in the settings of their topics.
pub fn changelog_differs(old: &Item, new: &Item) -> bool {
    let settings = |store: &Item| {
        let storage = store.storage.as_ref().filter(|storage| storage.changelog == Changelog::Internal)?;
        let policy = matches!(storage.kind, StoreKind::Versioned | StoreKind::JoinWindow).then_some(storage.kind);
        // The retention of other kinds does not reach their topics.
        let timed = policy.is_some() || matches!(storage.kind, StoreKind::Window | StoreKind::Session);
        Some((policy, storage.retention_ms.filter(|_| timed)))
    };
    settings(old) != settings(new)
}

fn kind(store: &Item) -> String {
    let scope = if store.place == Place::Global { "global " } else { "" };
    let Some(storage) = &store.storage else { return format!("a {scope}store") };
    let emit = if storage.emits_on_close { " that emits on close" } else { "" };
    format!("a {scope}{} store{emit}", store_kind_word(storage.kind))
}

/// What a store needs when its entries stay valid and only its retention may change.
fn retention_steps(store: &str, before: &Storage, after: &Storage) -> (Verdict, String) {
    if before.retention_ms == after.retention_ms {
        return (Verdict::Restart, STOP_FIRST.to_owned());
    }
    match (&before.changelog, after.retention_ms > before.retention_ms) {
        (Changelog::Disabled, _) if before.volatile => (Verdict::Restart, STOP_FIRST.to_owned()),
        (Changelog::Disabled, _) => (
            Verdict::StateLoss,
            "keep the retention: the store's files are sized by it, and no changelog restores them".to_owned(),
        ),
        (_, false) => (Verdict::Restart, STOP_AND_CLEAR.to_owned()),
        (_, true) => (Verdict::Restart, format!("{STOP_AND_CLEAR}; then {}", raise_retention(store, after))),
    }
}

fn is_of_a_join(storage: &Storage) -> bool {
    matches!(storage.window, Some(Window::Join { .. }))
}

fn more_grace(before: &Storage, needed_ms: i64) -> String {
    let wait = duration::spell(needed_ms.saturating_sub(before.retention_ms.unwrap_or(0)));
    match is_of_a_join(before) {
        true => {
            format!("nothing needs rebuilding: accept it if late records may miss their partners for the first {wait}")
        }
        false => format!(
            "first deploy `.retention({:?})` with the old grace; after {wait} of stream time, raise the grace",
            duration::spell(needed_ms)
        ),
    }
}

fn raise_retention(store: &str, storage: &Storage) -> String {
    let setting = if storage.kind == StoreKind::Versioned { "min.compaction.lag.ms" } else { "retention.ms" };
    let ms = storage.retention_ms.unwrap_or(0).saturating_add(CHANGELOG_MARGIN_MS);
    format!("set `{setting}` of `{store}-changelog` to at least {ms}")
}

impl Findings<'_> {
    pub(super) fn storage(&mut self, old: &Item, new: &Item) {
        let name = &old.name;
        let settings = old.storage.as_ref().zip(new.storage.as_ref());
        let other_kind =
            |(old, new): (&Storage, &Storage)| (old.kind, old.emits_on_close) != (new.kind, new.emits_on_close);
        let other_scope = (old.place == Place::Global) != (new.place == Place::Global);
        if other_scope || settings.is_some_and(other_kind) {
            let cause = format!("`{name}` changes from {} to {}", kind(old), kind(new));
            let finding = match settings.filter(|_| !other_scope) {
                Some((before, after))
                    if (before.kind, after.kind) == (StoreKind::KeyValue, StoreKind::Versioned)
                        && before.changelog != Changelog::Disabled =>
                {
                    let cost = "it is restored from the same topic, where a key's latest timestamp now wins over its last write; \
                                a write that came later than the history allows is dropped";
                    let mut steps = STOP_AND_CLEAR.to_owned();
                    if after.changelog == Changelog::Internal {
                        steps += &format!("; then {}", raise_retention(name, after));
                    }
                    self.add(Rule::StoreKindChanged, name, cause, cost, steps).at_most(Verdict::Restart)
                }
                _ => self.add(Rule::StoreKindChanged, name, cause, "it cannot read its old entries", start_anew(name)),
            };
            finding.between(old, new).new_group(other_scope || changelog_differs(old, new));
        } else if let Some((before, after)) = settings {
            if before.window == after.window {
                self.retention(old, new, before, after);
            } else {
                self.window(old, new, before, after);
            }
        }
        if let Some((before, after)) = settings {
            self.durability(old, new, before, after);
            // `migrate` converts the values, and the test of the lock checks its parameter.
            if !after.migrates || before.migrates {
                let item = ItemName::new(Holder::Store, name);
                self.declared_types(item, &before.types, &after.types).map(|finding| finding.between(old, new));
            }
        }
        // Either side may be the one that shows that there is no changelog.
        let only_on_disk = |storage: &Storage| storage.changelog == Changelog::Disabled && !storage.volatile;
        if let (Place::Tasks(from), Place::Tasks(to)) = (old.place, new.place)
            && from != to
            && old.storage.as_ref().or(new.storage.as_ref()).is_some_and(only_on_disk)
        {
            let cause = format!("the store `{name}` has no changelog, and moves from sub-topology {from} to {to}");
            let cost = "its files stay in the folders of its old tasks, and nothing restores it";
            let advice = "keep the order of the sub-topologies, by adding new sources last";
            self.add(Rule::LocalStateLost, name, cause, cost, advice).between(old, new);
        }
    }

    fn window(&mut self, old: &Item, new: &Item, before: &Storage, after: &Storage) {
        let spell = |storage: &Storage| storage.window.map_or("none".to_owned(), duration::spell_window);
        let cause =
            format!("the window of the store `{}` changes from `{}` to `{}`", old.name, spell(before), spell(after));
        let (from, to) = (before.window.map(split_grace), after.window.map(split_grace));
        let needed_ms = after.window.map(lifetime_ms);
        let (verdict, cost, advice) = match from.zip(to) {
            // A join stores records by their own time, whatever its window.
            Some(((shape, grace), (new_shape, new_grace))) if shape == new_shape || is_of_a_join(before) => {
                let expired_ms = needed_ms.zip(before.retention_ms).map_or(0, |(needed, kept)| needed - kept);
                let is_logged = before.changelog == Changelog::Internal && expired_ms <= CHANGELOG_MARGIN_MS;
                // topo keeps a closed window closed, and Kafka Streams restores it from the changelog.
                if new_grace > grace && expired_ms > 0 && !is_logged {
                    let cost = "late records reopen windows whose state has already expired";
                    let verdict =
                        if before.changelog == Changelog::Disabled { Verdict::StateLoss } else { Verdict::Review };
                    (verdict, cost, more_grace(before, needed_ms.unwrap_or(0)))
                } else {
                    let (verdict, steps) = retention_steps(&old.name, before, after);
                    (verdict, "what it holds is kept; records that had left the old window do not come back", steps)
                }
            }
            // A session is stored with its own start and end, whatever the gap.
            Some(((Window::Session { gap_ms, .. }, _), (Window::Session { gap_ms: new_gap_ms, .. }, _))) => {
                let (verdict, steps) = retention_steps(&old.name, before, after);
                match new_gap_ms > gap_ms {
                    true => (verdict, "its sessions are kept, and new records may join them", steps),
                    false => {
                        let advice = format!("accept it if the open sessions may stay whole; then {steps}");
                        (verdict.max(Verdict::Review), "its sessions keep pauses that would now end them", advice)
                    }
                }
            }
            // One side is a processor's own store, which has no gap.
            None if before.kind == StoreKind::Session => {
                let (verdict, steps) = retention_steps(&old.name, before, after);
                (verdict, "its sessions are kept", steps)
            }
            _ => (Verdict::StateLoss, "its old entries are taken for windows that they are not", start_anew(&old.name)),
        };
        let finding = self.add(Rule::WindowChanged, &old.name, cause, cost, advice);
        finding.between(old, new).at_most(verdict).new_group(changelog_differs(old, new));
        if verdict == Verdict::Review {
            self.retention(old, new, before, after);
        }
    }

    fn retention(&mut self, old: &Item, new: &Item, before: &Storage, after: &Storage) {
        if before.retention_ms == after.retention_ms {
            return;
        }
        let spell = |storage: &Storage| storage.retention_ms.map_or("none".to_owned(), duration::spell);
        let cause =
            format!("the retention of the store `{}` changes from {} to {}", old.name, spell(before), spell(after));
        let cost = match after.retention_ms < before.retention_ms {
            true => "entries that are older than that expire",
            false => "entries that have already expired do not come back",
        };
        let (verdict, steps) = retention_steps(&old.name, before, after);
        let finding = self.add(Rule::RetentionChanged, &old.name, cause, cost, steps);
        finding.between(old, new).at_most(verdict).new_group(changelog_differs(old, new));
    }

    fn durability(&mut self, old: &Item, new: &Item, before: &Storage, after: &Storage) {
        let name = &old.name;
        let topic = |changelog: &Changelog| match changelog {
            Changelog::Source(topic) => format!("its source topic `{topic}`"),
            _ => format!("`{name}-changelog`"),
        };
        let finding = match (&before.changelog, &after.changelog) {
            (from, to) if from == to && before.volatile == after.volatile => return,
            (Changelog::Disabled, Changelog::Disabled) if after.volatile => {
                let cause = format!("the store `{name}` has no changelog, and moves into memory");
                let cost = "it starts empty, now and after every restart";
                self.add(Rule::LocalStateLost, name, cause, cost, "keep it on disk")
            }
            (Changelog::Disabled, to) => {
                let cause = match to {
                    Changelog::Disabled => format!("the store `{name}` has no changelog, and moves to disk"),
                    _ => format!("the store `{name}` is now restored from {}", topic(to)),
                };
                self.add(Rule::DurabilityAdded, name, cause, "what it holds today is not backed up by that", STOP_FIRST)
            }
            (from, Changelog::Disabled) => {
                let cause = format!("the store `{name}` is no longer restored from {}", topic(from));
                let cost = "it starts empty wherever a task moves or its files are gone";
                self.add(Rule::ChangelogRemoved, name, cause, cost, "leave logging on")
            }
            (from, to) => {
                let cause = format!("the store `{name}` is now restored from {}, not from {}", topic(to), topic(from));
                let cost = "what only the old topic holds is lost when the store is restored";
                self.add(Rule::ChangelogRemoved, name, cause, cost, "leave `reuse_ktable_source_topics` as it was")
            }
        };
        finding.between(old, new).new_group(changelog_differs(old, new));
    }
}
