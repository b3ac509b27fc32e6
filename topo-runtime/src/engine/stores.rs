//! The stores of a task, and the logging of their writes.

use std::sync::PoisonError;

use topo_core::description::StoreKind;

use super::state::State;
use super::store_access::StoreAccess;
use super::{Destination, NodeContext, Outgoing, Partition, StoreId};
use crate::codec::Types;
use crate::error::{Error, ErrorKind, Result};
use crate::record::Headers;
use crate::record_context::RecordContext;
use crate::store::{CacheEntry, Query, Rows, Store, StoreNeeds, Written};

impl State<'_> {
    #[inline]
    pub fn store_name(&self, store: StoreId) -> &'static str {
        self.description.stores()[store.0].name()
    }

    /// Whether an input topic serves as the store's changelog.
    pub fn is_restored_from_source(&self, store: StoreId) -> bool {
        matches!(self.stores[store.0], StoreAccess::Local { reuses_source: true, .. })
    }

    #[inline]
    pub fn read<T>(&self, store: StoreId, read: impl FnOnce(&Store) -> Result<T>) -> Result<T> {
        match &self.stores[store.0] {
            StoreAccess::Local { store, .. } => read(store),
            // No user code runs under the lock, so a panic cannot leave the store half written.
            StoreAccess::Global(store) => read(&store.read().unwrap_or_else(PoisonError::into_inner)),
            StoreAccess::OtherTask => Err(self.other_task_error(store)),
        }
    }

    /// The store of one of the task's own operators.
    #[inline]
    pub fn local(&mut self, store: StoreId) -> &mut Store {
        let StoreAccess::Local { store, .. } = &mut self.stores[store.0] else {
            unreachable!("bug in topo: an operator's store is in another task")
        };
        store
    }

    /// Changes a store without logging.
    pub fn modify<T>(&mut self, store: StoreId, modify: impl FnOnce(&mut Store) -> Result<T>) -> Result<T> {
        match &mut self.stores[store.0] {
            StoreAccess::Local { store, .. } => modify(store),
            StoreAccess::Global(store) => modify(&mut store.write().unwrap_or_else(PoisonError::into_inner)),
            StoreAccess::OtherTask => Err(self.other_task_error(store)),
        }
    }

    pub fn query(&self, store: StoreId, query: &Query, rows: &mut Rows) -> Result<()> {
        self.read(store, |store| store.query(&query.read, &query.page, rows))?;
        self.check_types(store, &query.types)
    }

    /// Refuses a handle whose types would misread the store.
    pub fn check_types(&self, store: StoreId, handle: &Types) -> Result<()> {
        self.formats[store.0].types.map_or(Ok(()), |types| types.check_handle(handle, self.store_name(store)))
    }

    /// Refuses a write through a handle of this kind and these types, unless they are the store's.
    pub fn check_write(&self, store: StoreId, kind: StoreKind, handle: &Types) -> Result<()> {
        let actual = self.description.stores()[store.0].kind();
        if actual != kind && (actual, kind) != (StoreKind::Versioned, StoreKind::KeyValue) {
            return Err(self.read(store, |store| Ok(store.mismatch(kind)))?);
        }
        self.check_types(store, handle)
    }

    #[inline]
    pub fn needs(&self, store: StoreId) -> StoreNeeds {
        if let StoreAccess::Local { store, .. } = &self.stores[store.0] { store.needs } else { StoreNeeds::default() }
    }

    pub(super) fn cached_bytes(&self) -> usize {
        self.stores
            .iter()
            .map(|access| if let StoreAccess::Local { store, .. } = access { store.cached_bytes() } else { 0 })
            .sum()
    }

    #[cold]
    fn other_task_error(&self, store: StoreId) -> Error {
        Error::new(ErrorKind::Usage, format!("the store `{}` belongs to another task", self.store_name(store)))
    }
}

impl<'a> NodeContext<'a, '_> {
    /// The stores of the tables that the running processor lists.
    pub fn listed_tables(&self) -> &'a [StoreId] {
        &self.stages[self.node_id().0].tables
    }

    /// Lets the running processor scan what its tables still have in their caches.
    #[inline]
    pub fn expose_listed_tables(&mut self) -> Result<()> {
        self.listed_tables().iter().try_for_each(|&store| self.state.modify(store, Store::expose_cached_writes))
    }

    /// Writes to a store and, unless its cache holds the write, to its changelog.
    #[inline]
    pub fn put(&mut self, store: StoreId, key: &[u8], value: Option<&[u8]>, timestamp: i64) -> Result<Written> {
        value.map_or(Ok(()), |value| self.check_size(Destination::Changelog(store), key.len() + value.len()))?;
        let written = match &mut self.state.stores[store.0] {
            StoreAccess::Local { store, .. } => store.put(key, value, timestamp, &self.state.record_context)?,
            _ => self.state.modify(store, |store| store.put(key, value, timestamp, &RecordContext::default()))?,
        };
        match written {
            Written::Cached => self.state.dirty = true,
            _ => self.log(store, key, value, timestamp)?,
        }
        Ok(written)
    }

    /// As [`put`](Self::put), for a processor. A cache then holds back only the changelog record.
    pub fn put_declared(&mut self, store: StoreId, key: &[u8], value: Option<&[u8]>, timestamp: i64) -> Result<()> {
        match self.put(store, key, value, timestamp)? {
            Written::Cached => self.state.local(store).apply_cached_writes(),
            _ => Ok(()),
        }
    }

    /// Logs what is still cached once the operators have flushed: the writes to declared stores.
    pub(super) fn flush_declared_stores(&mut self) -> Result<()> {
        for store in (0..self.state.stores.len()).map(StoreId) {
            if matches!(&self.state.stores[store.0], StoreAccess::Local { store, .. } if store.cached_bytes() > 0) {
                self.flush_store(store, false, |_, _, _| Ok(()))?;
            }
        }
        Ok(())
    }

    /// Writes to the changelog alone.
    #[inline]
    pub fn log(&mut self, id: StoreId, key: &[u8], value: Option<&[u8]>, timestamp: i64) -> Result<()> {
        let State { stores, record_context, now, logs_every_store, .. } = &*self.state;
        let (timestamp, headers) = match &stores[id.0] {
            StoreAccess::Local { store, logged, .. } if *logged || *logs_every_store => {
                store.changelog_timestamp_and_headers(value.is_none(), timestamp, record_context, *now)
            }
            StoreAccess::Global(_) if *logs_every_store => (timestamp, Headers::new()),
            _ => return Ok(()),
        };
        let (destination, partition) = (Destination::Changelog(id), Partition::Exact(self.state.partition));
        self.output.send(Outgoing { destination, partition, timestamp, headers: &headers, key: Some(key), value })
    }

    /// Empties the cache of a store. Each write is logged, then given to `forward` in the context of its record.
    pub fn flush_store(
        &mut self,
        store: StoreId,
        with_replaced: bool,
        mut forward: impl FnMut(&mut Self, &[u8], &CacheEntry) -> Result<()>,
    ) -> Result<()> {
        for (key, mut entry) in self.state.modify(store, |store| store.write_back(with_replaced))? {
            self.with_record_context(std::mem::take(&mut entry.record_context), |context| {
                context.log(store, &key, entry.value.as_deref(), entry.timestamp)?;
                context.forward_update(store, &key, |context| forward(context, &key, &entry))
            })?;
        }
        Ok(())
    }

    /// Runs `forward`, which hands on the update of `key`. From then on, joins see the write behind it.
    #[inline]
    pub fn forward_update(
        &mut self,
        store: StoreId,
        key: &[u8],
        forward: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if !self.state.needs(store).is_joined {
            return forward(self);
        }
        self.state.local(store).begin_forward(key);
        let result = forward(self);
        self.state.local(store).end_forward(result.is_err());
        result
    }

    #[inline]
    pub fn store_kind(&self, store: StoreId) -> StoreKind {
        self.state.description.stores()[store.0].kind()
    }
}
