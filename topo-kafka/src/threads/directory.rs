//! Which instance has which task, as the group's coordinator tells it.

use std::collections::BTreeMap;
use std::sync::Mutex;

use topo_core::description::Description;
use topo_runtime::runner::StoreId;

use crate::config::TIMING;
use crate::model::{Layout, MemberMetadata, Moment, Outcome, lock};
use crate::startup::Application;

/// An instance of the application.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias("StreamsMetadata", "HostInfo"))]
pub struct InstanceInfo {
    /// What it has announced with [`Config::endpoint`](crate::Config::endpoint).
    pub endpoint: Option<String>,
    /// Whether it is the one that was asked.
    pub is_local: bool,
    /// Whether it can answer for every key, with [`Handle::with_standbys`](crate::Handle::with_standbys).
    pub is_hot_standby: bool,
    /// Its tasks, such as `0_3` for partition 3 of sub-topology 0.
    pub tasks: Vec<String>,
}

/// The monitor writes it, and queries read it.
#[derive(Default)]
pub struct Directory(Mutex<Entries>);

#[derive(Default)]
struct Entries {
    /// For each store that is not global, its sub-topology and its partition count. Empty until the service has
    /// a layout.
    stores: Vec<Option<(usize, i32)>>,
    instances: Option<(Vec<InstanceInfo>, Moment)>,
    /// Tells a list that was asked for before the last change.
    changes: u64,
    /// Whether a query has needed the list. An instance with an endpoint always keeps one.
    is_wanted: bool,
}

impl Directory {
    pub fn lay_out(&self, description: &Description, layout: &Layout) {
        let place = |store| {
            let mut local = layout.sub_topologies.iter().filter(|sub_topology| !sub_topology.global);
            local.find(|it| it.stores.iter().any(|(own, _)| *own == store)).map(|it| (it.id, it.tasks()))
        };
        lock(&self.0).stores = description.stores().iter().map(place).collect();
        self.forget_instances();
    }

    /// The store's sub-topology and partition count, unless it is global. The outer None is for lack of a layout.
    pub fn place_of(&self, store: StoreId) -> Option<Option<(usize, i32)>> {
        lock(&self.0).stores.get(store.0).copied()
    }

    /// None while the group rebalances. From now on the list is kept up to date.
    pub fn instances(&self) -> Option<Vec<InstanceInfo>> {
        let mut entries = lock(&self.0);
        entries.is_wanted = true;
        entries.instances.as_ref().map(|(instances, _)| instances.clone())
    }

    /// The group has changed.
    pub fn forget_instances(&self) {
        let mut entries = lock(&self.0);
        (entries.instances, entries.changes) = (None, entries.changes + 1);
    }

    /// Lists the group's members anew, if that is due.
    pub fn refresh(&self, application: &Application, layout: &Layout) -> Outcome {
        let (is_due, changes) = {
            let entries = lock(&self.0);
            let age = entries.instances.as_ref().map(|(_, at)| application.now() - *at);
            let is_wanted = entries.is_wanted || application.config.endpoint.is_some();
            (is_wanted && age.is_none_or(|age| age >= TIMING.directory_lifetime), entries.changes)
        };
        let Some(topic) = layout.subscription().pop().filter(|_| is_due) else { return Ok(()) };
        let (own, mut instances) = (application.member_metadata(layout, 1).instance, BTreeMap::new());
        let slots = layout.slots();
        for member in application.admin.members(&application.config.application_id, topic)? {
            let Some(partitions) = member.assignment else { return Ok(()) };
            let Some(MemberMetadata { instance, endpoint, is_hot_standby, .. }) =
                MemberMetadata::parse(&member.client_id)
            else {
                continue;
            };
            let (is_local, tasks) = (instance == own, Vec::new());
            let info = instances.entry(instance).or_insert(InstanceInfo { endpoint, is_local, is_hot_standby, tasks });
            info.tasks.extend(partitions.iter().filter_map(|it| slots.get(it)).map(|task| task.to_string()));
            info.tasks.sort();
        }
        let mut entries = lock(&self.0);
        if entries.changes == changes && instances.contains_key(&own) {
            entries.instances = Some((instances.into_values().collect(), application.now()));
        }
        Ok(())
    }
}
