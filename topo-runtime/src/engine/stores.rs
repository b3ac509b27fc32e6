//! The stores of a task, and the logging of their writes.

use std::sync::{Arc, PoisonError, RwLock};

use topo_core::description::{Description, StoreKind, TopicKind};

use super::flow::State;
use super::{Destination, Flow, Origin, Outgoing, Partition};
use crate::codec::Types;
use crate::error::{Error, ErrorKind, Result};
use crate::store::{Backend, Held, Query, Rows, Store, Written};

type Shared = Arc<RwLock<Store>>;

/// The global stores of an instance. One task writes them, and the tasks of every thread read them.
#[derive(Clone)]
pub(crate) struct Globals(Vec<Option<Shared>>);

/// Opens the backend of the store at an index of `Description::stores`.
pub(crate) type Opener<'a> = &'a mut dyn FnMut(usize) -> Result<Box<dyn Backend>>;

impl Globals {
    pub fn open(description: &Description, open: Opener<'_>) -> Result<Self> {
        let stores = description.stores().iter().enumerate().map(|(index, store)| {
            let opened = store.is_global().then(|| Store::open(store, open(index)?, false)).transpose()?;
            Ok(opened.map(|store| Arc::new(RwLock::new(store))))
        });
        stores.collect::<Result<_>>().map(Self)
    }
}

/// How a task has a store of its topology.
pub(super) enum Kept {
    Local {
        store: Box<Store>,
        logged: bool,
    },
    Global(Shared),
    /// It belongs to another sub-topology.
    Elsewhere,
}

impl Kept {
    pub fn open_all(
        description: &Description,
        wanted: &dyn Fn(&str) -> bool,
        caching: bool,
        globals: &Globals,
        open: Opener<'_>,
    ) -> Result<Vec<Self>> {
        let changelogs = description.internal_topics().iter().filter(|topic| topic.kind() == TopicKind::Changelog);
        let stores = description.stores().iter().zip(&globals.0).enumerate().map(|(index, (store, global))| {
            Ok(match global {
                Some(global) => Self::Global(Arc::clone(global)),
                None if wanted(store.name()) => Self::Local {
                    store: Box::new(Store::open(store, open(index)?, caching)?),
                    logged: changelogs.clone().any(|topic| Some(topic.name()) == store.changelog()),
                },
                None => Self::Elsewhere,
            })
        });
        stores.collect()
    }
}

impl State<'_> {
    pub fn store_index(&self, name: &str) -> Result<usize> {
        let stores = self.description.stores();
        stores.iter().position(|store| store.name() == name).ok_or_else(|| {
            let known: Vec<String> = stores.iter().map(|store| format!("`{}`", store.name())).collect();
            let known = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
            Error::new(ErrorKind::Usage, format!("the topology has no store called `{name}`; it has {known}"))
        })
    }

    #[inline]
    pub fn store_name(&self, store: usize) -> &'static str {
        self.description.stores()[store].name()
    }

    #[inline]
    pub fn read<T>(&self, store: usize, read: impl FnOnce(&Store) -> Result<T>) -> Result<T> {
        match &self.stores[store] {
            Kept::Local { store, .. } => read(store),
            // No user code runs under the lock, so a panic cannot leave the store half written.
            Kept::Global(store) => read(&store.read().unwrap_or_else(PoisonError::into_inner)),
            Kept::Elsewhere => Err(self.elsewhere(store)),
        }
    }

    /// Changes a store without logging.
    pub fn modify<T>(&mut self, store: usize, modify: impl FnOnce(&mut Store) -> Result<T>) -> Result<T> {
        match &mut self.stores[store] {
            Kept::Local { store, .. } => modify(store),
            Kept::Global(store) => modify(&mut store.write().unwrap_or_else(PoisonError::into_inner)),
            Kept::Elsewhere => Err(self.elsewhere(store)),
        }
    }

    pub fn query(&self, store: usize, query: &Query, rows: &mut Rows) -> Result<()> {
        self.read(store, |store| store.query(&query.read, rows))?;
        self.admit(store, &query.types)
    }

    /// Refuses a handle whose types would misread the store.
    pub fn admit(&self, store: usize, handle: &Types) -> Result<()> {
        self.store_types[store].map_or(Ok(()), |types| types.admit(handle, "store", self.store_name(store)))
    }

    pub(super) fn cached_bytes(&self) -> usize {
        self.stores.iter().map(|kept| if let Kept::Local { store, .. } = kept { store.cached_bytes() } else { 0 }).sum()
    }

    #[cold]
    fn elsewhere(&self, store: usize) -> Error {
        Error::new(ErrorKind::Usage, format!("the store `{}` belongs to another task", self.store_name(store)))
    }
}

impl Flow<'_, '_> {
    /// Writes to a store and, unless its cache holds the write, to its changelog.
    #[inline]
    pub fn put(&mut self, store: usize, key: &[u8], value: Option<&[u8]>, timestamp: i64) -> Result<Written> {
        let written = match &mut self.state.stores[store] {
            Kept::Local { store, .. } => store.put(key, value, timestamp, &self.state.origin)?,
            _ => self.state.modify(store, |store| store.put(key, value, timestamp, &Origin::default()))?,
        };
        match written {
            Written::Held => self.state.dirty = true,
            _ => self.log(store, key, value, timestamp)?,
        }
        Ok(written)
    }

    /// Writes to the changelog alone.
    #[inline]
    pub fn log(&mut self, index: usize, key: &[u8], value: Option<&[u8]>, timestamp: i64) -> Result<()> {
        let Kept::Local { store, logged: true } = &self.state.stores[index] else { return Ok(()) };
        let (timestamp, headers) = store.stamp(value.is_none(), timestamp, &self.state.origin, self.state.now);
        let (destination, partition) = (Destination::Changelog(index), Partition::Exact(self.state.partition));
        self.output.send(Outgoing { destination, partition, timestamp, headers: &headers, key: Some(key), value })
    }

    /// Empties the cache of a store. Each write is logged, then given to `forward` on behalf of its record.
    pub fn flush_store(
        &mut self,
        store: usize,
        with_replaced: bool,
        mut forward: impl FnMut(&mut Self, &[u8], &Held) -> Result<()>,
    ) -> Result<()> {
        for (key, mut held) in self.state.modify(store, |store| store.write_back(with_replaced))? {
            self.resume(std::mem::take(&mut held.origin), |flow| {
                flow.log(store, &key, held.value.as_deref(), held.timestamp)?;
                forward(flow, &key, &held)
            })?;
        }
        Ok(())
    }

    #[inline]
    pub fn store_kind(&self, store: usize) -> StoreKind {
        self.state.description.stores()[store].kind()
    }
}
