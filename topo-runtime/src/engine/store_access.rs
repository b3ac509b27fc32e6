//! How a task reaches each store of the topology.

use std::sync::{Arc, RwLock};

use topo_core::description::{Description, TopicKind};

use super::StoreId;
use crate::error::Result;
use crate::store::{Backend, Store, StoreNeeds};

type SharedStore = Arc<RwLock<Store>>;

/// The global stores of an instance. One task writes them, and the tasks of every thread read them.
#[derive(Clone)]
pub struct GlobalStores(Vec<Option<SharedStore>>);

/// Opens the backend of a store.
pub type OpenBackend<'a> = &'a mut dyn FnMut(StoreId) -> Result<Box<dyn Backend>>;

impl GlobalStores {
    pub fn open(description: &Description, open: OpenBackend<'_>) -> Result<Self> {
        let stores = description.stores().iter().enumerate().map(|(index, store)| {
            let opened = store
                .is_global()
                .then(|| Store::open(store, open(StoreId(index))?, StoreNeeds::default()))
                .transpose()?;
            Ok(opened.map(|store| Arc::new(RwLock::new(store))))
        });
        stores.collect::<Result<_>>().map(Self)
    }
}

/// How a task reaches one store of the topology.
pub(super) enum StoreAccess {
    Local {
        store: Box<Store>,
        logged: bool,
        /// Whether an input topic serves as its changelog.
        reuses_source: bool,
    },
    Global(SharedStore),
    /// It belongs to another sub-topology.
    OtherTask,
}

impl StoreAccess {
    pub fn open_all(
        description: &Description,
        wanted: &dyn Fn(&str) -> bool,
        needs: impl Fn(usize) -> StoreNeeds,
        global_stores: &GlobalStores,
        open: OpenBackend<'_>,
    ) -> Result<Vec<Self>> {
        let changelogs = description.internal_topics().iter().filter(|topic| topic.kind() == TopicKind::Changelog);
        let stores = description.stores().iter().zip(&global_stores.0).enumerate().map(|(index, (store, global))| {
            Ok(match global {
                Some(global) => Self::Global(Arc::clone(global)),
                None if wanted(store.name()) => Self::Local {
                    store: Box::new(Store::open(store, open(StoreId(index))?, needs(index))?),
                    logged: changelogs.clone().any(|topic| Some(topic.name()) == store.changelog()),
                    reuses_source: store.changelog().is_some_and(|topic| description.source_topics().contains(&topic)),
                },
                None => Self::OtherTask,
            })
        });
        stores.collect()
    }
}
