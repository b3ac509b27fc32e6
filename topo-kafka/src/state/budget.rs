//! Bounds the memory of the writes that one thread's stores have not put on disk yet.

use topo_core::description::Store;
use topo_runtime::runner::is_timed;

use super::store_partition::StorePartition;
use crate::model::Outcome;

/// For all threads together, up to four.
const STAGED_BYTES: usize = 44 << 20;
/// The same if all stores on disk are laid out by time. Their entries expire, so larger saves spare little compaction.
const TIMED_STAGED_BYTES: usize = 32 << 20;

/// Two thirds are for unsaved writes. The rest lets a thread go on while some are being saved.
#[derive(Clone, Copy)]
pub struct StagingBudget(usize);

impl StagingBudget {
    pub fn of_one_thread(threads: usize, stores: &[Store]) -> Self {
        let are_timed = stores.iter().all(|store| store.is_in_memory() || is_timed(store.kind()));
        Self(if are_timed { TIMED_STAGED_BYTES } else { STAGED_BYTES } / threads.min(4))
    }

    /// For the stores that restore beside running tasks.
    pub fn half(self) -> Self {
        Self(self.0 / 2)
    }

    fn unsaved_bytes(self) -> usize {
        self.0 / 3 * 2
    }

    /// Whether the stores should commit, and then [`save_largest`](Self::save_largest).
    pub fn is_exceeded<'s>(self, stores: impl Iterator<Item = &'s StorePartition>) -> bool {
        stores.map(StorePartition::unsaved_bytes).sum::<usize>() > self.unsaved_bytes()
    }

    /// Begins to save the stores with the most committed writes, until they leave half of the room.
    pub fn save_largest<'s>(self, stores: impl Iterator<Item = &'s StorePartition>) -> Outcome {
        let mut stores: Vec<_> = stores.map(|store| (store.unsaved_bytes(), store)).collect();
        stores.sort_by_key(|&(bytes, _)| bytes);
        let mut left: usize = stores.iter().map(|(bytes, _)| bytes).sum();
        while let Some((bytes, store)) = stores.pop().filter(|_| left > self.unsaved_bytes() / 2) {
            store.begin_save()?;
            left -= bytes;
        }
        Ok(())
    }

    /// Frees saved writes when their memory is needed. If the disk lags, this is what slows the thread.
    pub fn reclaim<'s>(self, stores: impl Iterator<Item = &'s StorePartition> + Clone) -> Outcome {
        let mut used: usize = stores.clone().map(|store| store.unsaved_bytes() + store.saving_bytes()).sum();
        for store in stores.clone().filter(|store| !store.is_saving()).chain(stores) {
            if used <= self.0 {
                break;
            }
            used -= store.saving_bytes();
            store.finish_save()?;
        }
        Ok(())
    }
}
