//! What an application has run with, as its cluster remembers it, and whether another version may go on from there.
//!
//! The record is a compacted topic with two kinds of keys:
//!
//! | key | value | written |
//! | --- | --- | --- |
//! | `version-{id}` | a [`Version`] | before an instance joins the group, so that the others can compare with it |
//! | `deployed-{number}-{id}` | the version that last held tasks, the stores that are gone, and the acceptances in use | before a task's first write |
//!
//! Of the latter, the first with the highest number counts. So a write that arrives late undoes nothing.
//!
//! Versions are compared by [`compare`](crate::compare), as a lock file is with its source.

mod refusals;
mod version;

use std::collections::{BTreeMap, BTreeSet};

pub use refusals::{Cluster, Copied, Refusal};
pub use version::{RecordedStore, Version};

use crate::line::{declare_lines, declare_words, read_all, spaced};

const HEAD_KEY: &str = "deployed-";
const VERSION_KEY: &str = "version-";
const FORMAT: &str = "topo-deployed 1";

/// The record of one application. It is empty after a Java application, an earlier release, or a reset.
#[derive(Clone, Debug, Default)]
pub struct Deployed {
    head: Head,
    /// By id.
    versions: BTreeMap<String, Version>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Head {
    /// One more than that of the head which it replaces.
    number: usize,
    /// The id of the version that last held tasks.
    current: Option<String>,
    retired: BTreeSet<Retired>,
    /// The oldest first.
    accepted: Vec<AcceptedChange>,
}

/// A store that the current version does not have.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Retired {
    store: String,
    /// The id of the last version that had it.
    version: String,
    /// The store that took it over.
    heir: Option<String>,
}

/// Ties what `accept` was given to one change, so that it lets no later one pass.
#[derive(Clone, Debug, PartialEq, Eq)]
struct AcceptedChange {
    finding: String,
    /// It spells the old and the new format.
    cause: String,
}

declare_lines!(Head: lines, read_line {
    "number" => number;
    "current" => current;
    "retired" => retired;
    "accepted" => accepted;
});

declare_words! {
    Retired: |it| spaced([&it.store, &it.version].into_iter().chain(&it.heir)), {
        [store, version] => Self { store: store.to_owned(), version: version.to_owned(), heir: None },
        [store, version, heir] => Self { heir: Some(heir.to_owned()), ..Self::read(&[store, version])? },
    }
    AcceptedChange: |it| spaced([&it.finding, &it.cause]), {
        [finding, cause] => Self { finding: finding.to_owned(), cause: cause.to_owned() },
    }
}

/// The key and the value of a record of the topic.
pub type Entry = (String, String);

impl Deployed {
    /// Reads the records of the topic, in their order. `None` if one that matters is damaged, or is of a later release.
    pub fn read(entries: &[Entry]) -> Option<Self> {
        let mut deployed = Self::default();
        for (key, value) in entries {
            let text = value.strip_prefix(FORMAT).and_then(|text| text.strip_prefix('\n'));
            if key.starts_with(HEAD_KEY) {
                let head = read_all(text?, Head::read_line)?;
                if head.number > deployed.head.number {
                    deployed.head = head;
                }
            } else if let Some((id, text)) = key.strip_prefix(VERSION_KEY).zip(text) {
                deployed.versions.insert(id.to_owned(), Version::from_text(text));
            }
        }
        let Head { current, retired, .. } = &deployed.head;
        let needed: BTreeSet<&String> = current.iter().chain(retired.iter().map(|it| &it.version)).collect();
        let is_whole = needed.into_iter().all(|id| deployed.version(id).is_some_and(Version::is_readable));
        is_whole.then_some(deployed)
    }

    /// The version that last held tasks.
    pub fn current(&self) -> Option<&Version> {
        self.version(self.head.current.as_ref()?)
    }

    pub fn version(&self, id: &str) -> Option<&Version> {
        self.versions.get(id)
    }

    /// The version that has last written a store, if any has.
    pub fn last_with(&self, store: &str) -> Option<&Version> {
        let retired = self.head.retired.iter().find(|retired| retired.store == store);
        retired.map_or(self.current(), |retired| self.version(&retired.version))
    }

    /// Makes a version known, and returns what to write unless it was.
    pub fn announce(&mut self, version: &Version) -> Option<Entry> {
        let is_new = self.versions.insert(version.id(), version.clone()).is_none();
        is_new.then(|| (format!("{VERSION_KEY}{}", version.id()), format!("{FORMAT}\n{}", version.text())))
    }

    /// Notes that `version` holds tasks in spite of `accepted`, and returns what to write, in its order.
    pub fn succeed(&mut self, version: &Version, accepted: &[Refusal]) -> Vec<Entry> {
        let mut head = Head { current: Some(version.id()), ..self.head.clone() };
        if head.current != self.head.current {
            head.retired = self.retired_under(version);
        }
        let changes = accepted.iter().map(|refusal| &refusal.change);
        head.accepted.extend(changes.filter(|change| !self.head.accepted.contains(change)).cloned());
        let changed = (head != self.head).then(|| {
            head.number += 1;
            (format!("{HEAD_KEY}{}-{}", head.number, version.id()), format!("{FORMAT}\n{}", head.lines("")))
        });
        self.head = head;
        self.announce(version).into_iter().chain(changed).collect()
    }

    fn retired_under(&self, version: &Version) -> BTreeSet<Retired> {
        let mut retired = self.head.retired.clone();
        if let Some(old) = self.current() {
            let retire = |store: &str| Retired { store: store.to_owned(), version: old.id(), heir: None };
            retired.extend(old.layout().stores().map(retire));
        }
        let new = version.layout();
        let heirs: BTreeMap<&str, &String> =
            new.stores.iter().filter_map(|store| Some((store.former_name()?, &store.name))).collect();
        let with_heir = |it: Retired| Retired { heir: heirs.get(&*it.store).copied().cloned().or(it.heir), ..it };
        retired.into_iter().filter(|it| new.store(&it.store).is_none()).map(with_heir).collect()
    }
}
