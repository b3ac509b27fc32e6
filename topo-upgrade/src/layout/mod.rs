//! The part of a topology that outlives a deployment, and hints of how it came about.
//!
//! `build` makes it of a graph, with what `planned` knows from the source or `text` guesses from `describe()`.

mod action;
mod build;
mod flow;
mod lineage;
pub(super) mod lock_words;
mod nearby;
mod outline;
mod own_topics;
#[cfg(feature = "plan")]
mod planned;
mod spelling;
mod text;

use std::collections::BTreeSet;
use std::fmt;
use std::rc::Rc;

pub(super) use lineage::{Feed, Lineage, Overlap, Route};
pub(super) use nearby::{Bounds, EffectiveKeys, NearbyOperators, Tally};
pub(super) use outline::{NamedOperators, Neighbours, Outline, OutlineStep};
#[cfg(feature = "plan")]
pub use planned::{PlannedPart, TypeOf, planned_parts};

use super::contents::{Contents, Holder, Logic};
use crate::line::keywords;
use topo_core::description::{StoreKind, TopicKind, Window};
use topo_core::graph::{CallId, Changelog, Graph, Rebuild, StoreSettings};
use topo_core::rules::counter_in;

/// What a topology keeps on the cluster and on disk, and how it is divided into tasks.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    pub(super) made_from: MadeFrom,
    pub(super) application_id: Option<String>,
    /// Sorted, like the stores and the topics. Repartition topics are not among them.
    pub(super) sources: Vec<Source>,
    pub(super) stores: Vec<Item>,
    pub(super) repartitions: Vec<Item>,
    /// The sources that the topology also writes, with `to`.
    pub(super) own_topics: Vec<Item>,
    /// Disjoint groups of topics that must have one partition count, each sorted.
    pub(super) copartitioned: BTreeSet<Box<[String]>>,
    /// The topics that `to` writes with a partitioner of the user's own.
    pub(super) partitioned_outputs: BTreeSet<String>,
    pub(super) outline: Outline,
    /// From a lock file, or from a build.
    pub contents: Option<Contents>,
    /// From the source, where that was read. It is then newer than the one among the contents.
    pub logic: Option<Logic>,
    /// The stores that are gone, and whose changelogs may still be on the cluster.
    pub(super) retired: BTreeSet<String>,
    /// The oldest first.
    pub(super) accepted: Vec<Acceptance>,
}

/// A finding that `cargo topo lock` was told to go ahead with.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Acceptance {
    pub subject: String,
    pub rule: String,
    pub reason: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub(super) enum MadeFrom {
    Source,
    #[default]
    Lock,
    /// Kept, because the other side of a comparison may know better which topics are internal.
    Text(Rc<Graph>),
}

/// The id of a sub-topology. Those of global stores make no tasks, so their ids do not matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Place {
    Tasks(usize),
    Global,
}

#[derive(Clone, Debug)]
pub(super) struct Source {
    pub feed: Feed,
    pub place: Place,
    /// One entry for each way in which `stream` calls declare it.
    pub types: BTreeSet<String>,
    pub call: Option<CallId>,
}

keywords! {
    /// With the word that opens its entry in a lock file, in the order of those entries.
    pub enum ItemKind {
        Repartition "repartition",
        /// A topic that the topology writes with `to` and reads back.
        OwnTopic "own-topic",
        Store "store",
    }
}

/// A store, or a topic between two parts of the topology. `Display` writes "the store `totals`".
#[derive(Clone, Debug)]
pub(super) struct Item {
    pub kind: ItemKind,
    pub name: String,
    /// For a topic, that of its reader.
    pub place: Place,
    /// One of the [`lock_words`]. Text may leave several possible, or say nothing.
    pub operators: Vec<&'static str>,
    pub lineage: Lineage,
    /// Set by `Repartitioned`, on this topic or upstream of it.
    pub partitions: Option<u32>,
    /// How many partitioners of the user's own place the records of a topic, or those that reach a store's task.
    pub partitioners: usize,
    /// Its rank by outputs among the items with generated names that are otherwise like it.
    pub twin: Option<usize>,
    /// Absent for a topic, and in text.
    pub storage: Option<Storage>,
    pub nearby: NearbyOperators,
    pub hints: PlanHints,
}

#[derive(Clone, Debug)]
pub(super) struct Storage {
    pub kind: StoreKind,
    /// Kafka orders the files of such a store by time and not by key.
    pub emits_on_close: bool,
    pub window: Option<Window>,
    pub retention_ms: Option<i64>,
    pub changelog: Changelog,
    /// In memory and without a changelog. With one, it does not matter where a store lives.
    pub volatile: bool,
    /// The store whose state it takes over, and whether it converts the values.
    pub formerly: Option<String>,
    pub migrates: bool,
    /// What its backfill reads, and the repartition topics on the way from there.
    pub backfill: Option<BuiltFrom>,
    pub replayed_topics: BTreeSet<String>,
    pub types: BTreeSet<String>,
}

/// What a store with a backfill is built from.
#[derive(Clone, Debug)]
pub(super) enum BuiltFrom {
    Input,
    /// Those of the table that has this store.
    Rows(String),
    /// For a buffer of `until_window_closes`, the open windows of this store.
    Windows(String),
}

/// What helps to recognize an item, and is not in a lock file.
#[derive(Clone, Debug, Default)]
pub(super) struct PlanHints {
    pub call: Option<CallId>,
    /// Whether the name holds the counter and has not been pinned, which only source shows.
    pub shifts: bool,
    /// Whether a repartition topic lies upstream of a store.
    pub repartitioned: Option<bool>,
    /// Whether a foreign-key join subscribes with the hashes of the store's rows.
    pub is_hashed: bool,
    /// The first by name of the topics that it ends up in.
    pub sink: Option<String>,
    /// A hash of the functions and operator names upstream of it.
    pub fingerprint: Option<u64>,
    /// Present if the store could have a backfill.
    pub rebuild: Option<Rebuild>,
}

/// All that the layout says about an item but for its name. Items with equal keys could swap names unseen.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct SimilarityKey<'a> {
    operators: &'a [&'static str],
    inputs: Vec<(&'a Feed, Option<Route>)>,
    storage: Option<(StoreKind, Option<Window>)>,
}

impl Layout {
    pub fn application_id(&self) -> Option<&str> {
        self.application_id.as_deref()
    }

    /// The partition count that `Repartitioned` sets on a repartition topic, or on one upstream of it.
    pub fn partitions(&self, topic: &str) -> Option<u32> {
        self.repartition(topic)?.partitions
    }

    pub fn without_contents(&self) -> Self {
        Self { contents: None, ..self.clone() }
    }

    /// The names of the stores, sorted.
    pub fn stores(&self) -> impl Iterator<Item = &str> {
        self.stores.iter().map(|store| store.name.as_str())
    }

    /// The names of the stores that have `formerly`, sorted.
    pub fn stores_taking_over(&self) -> impl Iterator<Item = &str> {
        self.stores.iter().filter(|store| store.former_name().is_some()).map(|store| store.name.as_str())
    }

    /// The names of the stores that have `backfill`, sorted.
    pub fn stores_backfilled(&self) -> impl Iterator<Item = &str> {
        let asks = |store: &&Item| matches!(store.built_from(), Some(BuiltFrom::Input | BuiltFrom::Rows(_)));
        self.stores.iter().filter(asks).map(|store| store.name.as_str())
    }

    /// How many sources and stores both have, and one more for the same application id.
    pub fn names_in_common(&self, other: &Self) -> usize {
        let sources = self.sources.iter().filter(|source| other.source(&source.feed).is_some());
        let stores = self.stores.iter().filter(|store| other.store(&store.name).is_some());
        sources.count()
            + stores.count()
            + usize::from(self.application_id.is_some() && self.application_id == other.application_id)
    }

    /// The internal topics, sorted, with the kind, window and retention of a changelog's store.
    pub fn internal_topics(&self) -> Vec<(String, TopicKind, Option<StoreSettings>)> {
        let changelogs =
            self.stores.iter().filter_map(|store| {
                let settings = store.storage.as_ref().map(|&Storage { kind, window, retention_ms, .. }| {
                    StoreSettings { kind, window, retention_ms, options: Default::default() }
                });
                Some((store.internal_changelog()?, TopicKind::Changelog, settings))
            });
        let repartitions = self.repartitions.iter().map(|topic| (topic.name.clone(), TopicKind::Repartition, None));
        let mut topics: Vec<_> = changelogs.chain(repartitions).collect();
        topics.sort_by(|left, right| left.0.cmp(&right.0));
        topics
    }

    pub(super) fn is_text(&self) -> bool {
        matches!(self.made_from, MadeFrom::Text(_))
    }

    pub(super) fn is_lock(&self) -> bool {
        matches!(self.made_from, MadeFrom::Lock)
    }

    pub(super) fn store(&self, name: &str) -> Option<&Item> {
        find(&self.stores, name)
    }

    pub(super) fn repartition(&self, name: &str) -> Option<&Item> {
        find(&self.repartitions, name)
    }

    pub(super) fn own_topic(&self, name: &str) -> Option<&Item> {
        find(&self.own_topics, name)
    }

    pub(super) fn source(&self, feed: &Feed) -> Option<&Source> {
        self.sources.binary_search_by(|source| source.feed.cmp(feed)).ok().map(|index| &self.sources[index])
    }

    /// The call that makes a store or a topic, or reads a source.
    pub fn call_of(&self, holder: Holder, name: &str) -> Option<CallId> {
        match holder {
            Holder::Store => self.store(name)?.hints.call,
            Holder::Repartition => self.repartition(name)?.hints.call,
            Holder::Source => self.source(&Feed::Topic(name.into())).or(self.source(&Feed::Pattern(name.into())))?.call,
            Holder::Output => None,
        }
    }

    pub(super) fn similarity_key<'a>(&self, item: &'a Item) -> SimilarityKey<'a> {
        // In text, key changes are estimates that any named operator alters.
        item.similarity_key(!self.is_text())
    }

    pub(super) fn sort(&mut self) {
        self.sources.sort_by(|left, right| left.feed.cmp(&right.feed));
        for items in [&mut self.stores, &mut self.repartitions, &mut self.own_topics] {
            items.sort_by(|left, right| left.name.cmp(&right.name));
        }
    }
}

fn find<'a>(items: &'a [Item], name: &str) -> Option<&'a Item> {
    items.binary_search_by(|item| item.name.as_str().cmp(name)).ok().map(|index| &items[index])
}

impl Item {
    pub fn new(kind: ItemKind, name: &str, place: Place) -> Self {
        let (operators, lineage, partitions, twin, storage, nearby) = Default::default();
        let hints = PlanHints { shifts: counter_in(name).is_some(), ..PlanHints::default() };
        let name = name.to_owned();
        Self { kind, name, place, operators, lineage, partitions, partitioners: 0, twin, storage, nearby, hints }
    }

    pub fn is_store(&self) -> bool {
        self.kind == ItemKind::Store
    }

    pub fn noun(&self) -> &'static str {
        match self.kind {
            ItemKind::Repartition => "repartition topic",
            ItemKind::OwnTopic => "topic",
            ItemKind::Store => "store",
        }
    }

    /// Of a store. Text does not show logging, so there it is assumed.
    pub fn internal_changelog(&self) -> Option<String> {
        let logged = self.storage.as_ref().is_none_or(|storage| storage.changelog == Changelog::Internal);
        (logged && self.place != Place::Global).then(|| format!("{}-changelog", self.name))
    }

    pub fn similarity_key(&self, with_routes: bool) -> SimilarityKey<'_> {
        SimilarityKey {
            operators: &self.operators,
            inputs: self.lineage.routes.iter().map(|(feed, route)| (feed, with_routes.then_some(*route))).collect(),
            storage: self.storage.as_ref().map(|storage| (storage.kind, storage.window)),
        }
    }

    /// Whether both have the same key changes, apart from those that cannot matter. `None` if the layouts do not show it.
    pub fn has_same_keys(&self, other: &Self) -> Option<bool> {
        Some(self.effective_keys()? == other.effective_keys()?)
    }

    /// Where no key change is known to be harmless, they all count.
    fn effective_keys(&self) -> Option<EffectiveKeys> {
        let changes = self.lineage.most_key_changes();
        let is_single = |(_, route): &(_, Route)| route.fewest_key_changes == changes && route.key_changers == changes;
        let all = (!self.lineage.estimated && self.lineage.routes.iter().all(is_single))
            .then_some(EffectiveKeys { after_group_by: false, changes });
        self.nearby.effective_keys.or(all)
    }

    /// `operators` are [`lock_words`].
    pub fn belongs_to(&self, operators: &[&str]) -> bool {
        self.operators.iter().any(|operator| operators.contains(operator))
    }

    pub fn is_subscription(&self) -> bool {
        self.storage.as_ref().is_some_and(|storage| storage.kind == StoreKind::Subscription)
    }

    pub fn is_derived_from_table(&self) -> bool {
        let is_derived =
            |word: &&str| lock_words::TABLE_AGGREGATIONS.contains(word) || lock_words::DERIVED_TABLES.contains(word);
        !self.operators.is_empty() && self.operators.iter().all(is_derived)
    }

    pub fn has_counter(&self) -> bool {
        counter_in(&self.name).is_some()
    }

    pub fn former_name(&self) -> Option<&str> {
        self.storage.as_ref()?.formerly.as_deref()
    }

    pub fn built_from(&self) -> Option<&BuiltFrom> {
        self.storage.as_ref()?.backfill.as_ref()
    }
}

impl fmt::Display for Item {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "the {} `{}`", self.noun(), self.name)
    }
}
