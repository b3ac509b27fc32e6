//! The lock files that only `cargo topo lock` reads: those in an older format, and those that a merge has left.

use topo_core::description::StoreKind;

use super::read::{Twins, read};
use super::{LockError, VERSION, check_lock_size};
use crate::layout::{Bounds, Item, Layout, lock_words};

/// One way to read a lock file.
pub struct Recovered {
    pub version: u32,
    pub is_merged: bool,
    pub(super) layout: Layout,
}

impl Recovered {
    /// One reading, unless a merge has left the file in a state that can be read in several ways.
    pub fn read(text: &str) -> Result<Vec<Self>, LockError> {
        check_lock_size(text)?;
        read(text, Twins::Checked).map(|only| vec![only]).or_else(|error| Self::from_merge(text).ok_or(error))
    }

    pub fn is_proper(&self) -> bool {
        self.version == VERSION && !self.is_merged
    }

    /// All that the file holds. What its format has no lines for is taken to be as in `source`.
    pub fn migrated(&self, source: &Layout) -> Layout {
        let mut layout = self.layout.clone();
        if self.version == 1 {
            let is_read = |topic: &&Item| self.layout.sources.iter().any(|source| source.feed.name() == topic.name);
            layout.own_topics = source.own_topics.iter().filter(is_read).cloned().collect();
            layout.repartitions.iter_mut().for_each(|topic| fill_in(topic, source.repartition(&topic.name)));
            for store in &mut layout.stores {
                fill_in(store, source.store(&store.name));
                store.nearby.joins_with = self.partner(store);
            }
        }
        layout
    }

    /// The file shows by its stores whether a join kept both of its sides in one.
    fn partner(&self, store: &Item) -> Option<String> {
        let now = store.nearby.joins_with.as_ref()?;
        let is_other_side = |other: &&Item| match *now == store.name {
            true => {
                let is_of_a_join = other.storage.as_ref().is_some_and(|storage| storage.kind == StoreKind::JoinWindow);
                is_of_a_join && other.name != store.name && other.lineage.routes == store.lineage.routes
            }
            false => other.name == *now,
        };
        Some(self.layout.stores.iter().find(is_other_side).unwrap_or(store).name.clone())
    }
}

/// Format 1 lists no nearby operators. Its key changes and its sub-topologies still show some of them.
fn fill_in(item: &mut Item, now: Option<&Item>) {
    let Some(now) = now else { return };
    item.nearby = now.nearby.clone();
    item.nearby.effective_keys.take_if(|_| item.lineage.key_change(&now.lineage).is_some());
    if item.operators == lock_words::PROCESSOR {
        let most = item.lineage.most_key_changes();
        let least = if item.hints.repartitioned == Some(false) { most } else { 0 };
        item.nearby.unpartitioned = Bounds { least, most };
    }
}
