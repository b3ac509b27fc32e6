//! Where in the group a key is.

use topo_runtime::runner::Locate;
use topo_runtime::{Error, ErrorKind, Stores};

use super::handle::Handle;
use super::queries::{default_partition, rebalancing};
use crate::model::TaskId;
use crate::threads::InstanceInfo;

impl Handle {
    /// The instances of the application, this one included.
    ///
    /// # Errors
    ///
    /// If this instance has no [`Config::endpoint`](crate::Config::endpoint), or with
    /// [`ErrorKind::Unavailable`] while the group rebalances.
    #[doc(alias = "metadataForAllStreamsClients")]
    pub fn instances(&self) -> Result<Vec<InstanceInfo>, Error> {
        if !self.0.has_endpoint {
            return Err(Error::new(ErrorKind::Usage, "only an instance with a `Config::endpoint` lists the others"));
        }
        self.0.channels.directory.instances().ok_or_else(rebalancing)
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
        let Some((sub_topology, count)) = self.0.place_of(store)? else {
            return instances.into_iter().find(|instance| instance.is_local).ok_or_else(rebalancing);
        };
        let task = TaskId { sub_topology, partition: partition(count.max(1)) };
        if !(0..count).contains(&task.partition) {
            return Err(Error::new(ErrorKind::Usage, format!("the store `{name}` has {count} partitions")));
        }
        instances.into_iter().find(|instance| instance.tasks.contains(&task.to_string())).ok_or_else(rebalancing)
    }
}

impl Locate for Handle {
    type Instance = InstanceInfo;

    fn stores(&self) -> &impl Stores {
        self
    }

    fn owner_of_key(&self, store: &str, key: &[u8], window_bytes: usize) -> Result<InstanceInfo, Error> {
        self.owner(store, |count| default_partition(key, window_bytes, count))
    }
}
