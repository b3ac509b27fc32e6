//! Which instance has which task, as the group's coordinator tells it.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use crate::codec::{self, ByteReader, Codec};
use crate::engine::StoreId;
use crate::error::{Error, ErrorKind, Result};
use crate::kafka::Handle;
use crate::kafka::failure::fault::Outcome;
use crate::kafka::group::roster::Badge;
use crate::kafka::setup::application::Application;
use crate::kafka::setup::cluster::{Partition, REQUEST_TIMEOUT};
use crate::kafka::setup::layout::Layout;
use crate::kafka::tasks::stream_task::TaskId;
use crate::kafka::threads::instance::Instance;
use crate::processor::{AsKey, KeyValueStore, SessionStore, WindowStore};

/// Each rebalance renews the listing at once. This is for an instance that has been out of touch.
const LISTING_LIFETIME: Duration = Duration::from_secs(30);

/// An instance of the application.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias("StreamsMetadata", "HostInfo"))]
pub struct InstanceInfo {
    /// What it has announced with [`Config::endpoint`](crate::kafka::Config::endpoint).
    pub endpoint: Option<String>,
    /// Whether it is the one that was asked.
    pub is_local: bool,
    /// Whether it can answer for every key, with [`Handle::with_standbys`].
    pub is_hot_standby: bool,
    /// Its tasks, such as `0_3` for partition 3 of sub-topology 0.
    pub tasks: Vec<String>,
}

#[derive(Default)]
pub(in crate::kafka) struct Directory {
    /// For each store that is not global, its sub-topology and its partition count. Empty until the service has
    /// a layout.
    pub(super) stores: Vec<Option<(usize, i32)>>,
    listing: Option<(Vec<InstanceInfo>, Instant)>,
    /// Tells a listing that was asked for before the last change.
    changes: u64,
    /// Whether a query has needed the listing. An instance with an endpoint always keeps one.
    is_wanted: bool,
}

impl Directory {
    pub fn lay_out(&mut self, application: &Application, layout: &Layout) {
        let place = |store| {
            let mut local = layout.sub_topologies.iter().filter(|sub_topology| !sub_topology.global);
            local.find(|it| it.stores.iter().any(|(own, _)| *own == store)).map(|it| (it.id, it.tasks()))
        };
        self.stores = application.description.stores().iter().map(place).collect();
        self.forget();
    }

    /// The group has changed.
    pub fn forget(&mut self) {
        (self.listing, self.changes) = (None, self.changes + 1);
    }

    /// Names the instances that have these partitions of a store, unless one of them is between owners.
    pub(super) fn others_with(&mut self, store: StoreId, partitions: &[i32]) -> Option<String> {
        self.is_wanted = true;
        let ((sub_topology, _), (instances, _)) = self.stores[store.0].zip(self.listing.as_ref())?;
        let owner = |&partition: &i32| {
            let task = TaskId { sub_topology, partition }.to_string();
            Some(match &instances.iter().find(|it| !it.is_local && it.tasks.contains(&task))?.endpoint {
                Some(endpoint) => format!("the instance at `{}`", endpoint.escape_debug()),
                None => "an instance without a `Config::endpoint`".to_owned(),
            })
        };
        Some(Vec::from_iter(partitions.iter().map(owner).collect::<Option<BTreeSet<_>>>()?).join(" and "))
    }
}

/// Lists the group's members anew, if that is due.
pub(in crate::kafka) fn refresh(instance: &Instance<'_>) -> Outcome {
    let (Application { config, cluster, instance_id, .. }, layout) = (instance.application, instance.layout);
    let (is_due, changes) = {
        let directory = instance.control.directory();
        let is_fresh = directory.listing.as_ref().is_some_and(|(_, at)| at.elapsed() < LISTING_LIFETIME);
        ((directory.is_wanted || config.endpoint.is_some()) && !is_fresh, directory.changes)
    };
    let Some(topic) = layout.subscription().pop().filter(|_| is_due) else {
        return Ok(());
    };
    let own = Badge::new(layout, 1, instance_id, config);
    let mut instances = BTreeMap::new();
    for member in cluster.members(&config.application_id, topic, REQUEST_TIMEOUT)? {
        // Without an assignment, the group is rebalancing.
        let Ok(partitions) = assigned_partitions(&member.assignment) else { return Ok(()) };
        let Some(Badge { instance, endpoint, is_hot_standby, .. }) = Badge::parse(&member.client_id) else { continue };
        let is_local = instance == own.instance;
        let info =
            instances.entry(instance).or_insert(InstanceInfo { endpoint, is_local, is_hot_standby, tasks: Vec::new() });
        info.tasks
            .extend(partitions.iter().filter_map(|partition| layout.task_of(partition)).map(|task| task.to_string()));
        info.tasks.sort();
    }
    let mut directory = instance.control.directory();
    if directory.changes == changes && instances.contains_key(&own.instance) {
        directory.listing = Some((instances.into_values().collect(), Instant::now()));
    }
    Ok(())
}

/// After a version, each topic has its name and its partitions.
fn assigned_partitions(assignment: &[u8]) -> Result<Vec<Partition>> {
    let (mut reader, mut partitions) = (ByteReader::new(assignment), Vec::new());
    reader.take(2)?;
    for _ in 0..reader.i32()? {
        let length = u16::from_be_bytes(reader.array()?);
        let topic = String::from_utf8_lossy(reader.take(length.into())?);
        for _ in 0..reader.i32()? {
            partitions.push((topic.to_string(), reader.i32()?));
        }
    }
    Ok(partitions)
}

impl Handle {
    /// The instances of the application, this one included.
    ///
    /// # Errors
    ///
    /// If this instance has no [`Config::endpoint`](crate::kafka::Config::endpoint), or with
    /// [`ErrorKind::Unavailable`] while the group rebalances.
    #[doc(alias = "metadataForAllStreamsClients")]
    pub fn instances(&self) -> Result<Vec<InstanceInfo>, Error> {
        if !self.0.has_endpoint {
            return Err(Error::new(ErrorKind::Usage, "only an instance with a `Config::endpoint` lists the others"));
        }
        let instances = self.0.directory().listing.as_ref().map(|(instances, _)| instances.clone());
        instances.ok_or_else(rebalancing)
    }

    /// The instance that has one partition of a store. Use it where a partitioner of your own places the keys.
    ///
    /// # Errors
    ///
    /// As [`instances`](Self::instances), or if the store has no such partition.
    pub fn owner_of_partition(&self, store: &str, partition: u32) -> Result<InstanceInfo, Error> {
        self.owner(store, |_| partition.cast_signed())
    }

    fn owner(&self, name: &str, partition: impl FnOnce(i32) -> i32) -> Result<InstanceInfo, Error> {
        let (store, instances) = (self.0.codecs.store_id(name)?, self.instances()?);
        // Every instance has a global store.
        let Some((sub_topology, count)) = self.0.directory().stores[store.0] else {
            return instances.into_iter().find(|instance| instance.is_local).ok_or_else(rebalancing);
        };
        let task = TaskId { sub_topology, partition: partition(count.max(1)) };
        if !(0..count).contains(&task.partition) {
            return Err(Error::new(ErrorKind::Usage, format!("the store `{name}` has {count} partitions")));
        }
        instances.into_iter().find(|instance| instance.tasks.contains(&task.to_string())).ok_or_else(rebalancing)
    }
}

pub(super) fn rebalancing() -> Error {
    Error::new(ErrorKind::Unavailable, "the owners of the tasks are not known yet, as while the group rebalances")
}

macro_rules! owners {
    ($($handle:ident),*) => {$(
        impl<K: Codec, V: Codec> $handle<K, V> {
            /// The instance that has `key`, if records reach the store as Java's default partitioner places them.
            ///
            /// # Errors
            ///
            /// As [`Handle::instances`].
            #[doc(alias = "queryMetadataForKey")]
            pub fn owner(self, service: &Handle, key: &(impl AsKey<K> + ?Sized)) -> Result<InstanceInfo, Error> {
                let key = self.key_bytes(service, key)?;
                service.owner(self.name, |count| super::partition(&key, codec::window_bytes::<K>(), count))
            }
        }
    )*};
}

owners!(KeyValueStore, WindowStore, SessionStore);
