//! What every task is built on. It stays as it is until the topics change.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use topo_core::description::{Description, Store};
use topo_runtime::Topology;
use topo_runtime::runner::{
    Codecs, ErrorHandling, GlobalStores, OpenBackend, Promises, Scope, SourceId, StoreId, Task, TaskOptions, Timing,
};
use tracing::warn;

use super::collector::Routes;
use super::retries::Retries;
use crate::config::{ClientSetups, Config};
use crate::model::{Checkpoint, Error, Fault, Layout, Moment, Outcome, Partition, Risk, SubTopologyLayout, TaskId};
use crate::protocol::Cadence;
use crate::startup::{Application, Prepared};
use crate::state::{StagingBudget, StateManager};

/// Hides the type of the settings, so that the runner is compiled once.
pub trait TaskFactory: Send + Sync {
    fn task(
        &self,
        timing: Arc<Timing>,
        options: TaskOptions,
        global_stores: &GlobalStores,
        open: OpenBackend<'_>,
    ) -> Result<Task<'_>, topo_runtime::Error>;
}

impl<S: Send + Sync> TaskFactory for (Topology<S>, S) {
    fn task(
        &self,
        timing: Arc<Timing>,
        options: TaskOptions,
        global_stores: &GlobalStores,
        open: OpenBackend<'_>,
    ) -> Result<Task<'_>, topo_runtime::Error> {
        Task::new(&self.0, &self.1, timing, options, global_stores, open)
    }
}

pub struct TaskContext {
    pub application: Arc<Application>,
    pub prepared: Prepared,
    pub factory: Arc<dyn TaskFactory>,
    pub state: StateManager,
    pub global_stores: GlobalStores,
    pub routes: Routes,
    pub codecs: Arc<Codecs>,
    pub error_handling: Arc<ErrorHandling>,
    pub retries: Retries,
    /// That of one thread.
    pub staging_budget: StagingBudget,
    /// The latest, once there is one.
    pub time: Mutex<Option<Arc<TimeRound>>>,
}

/// What one look at the group's offsets has shown.
pub struct TimeRound {
    pub promises: Promises,
    /// The time that has come for each input that meets another, although it has no records.
    pub floors: BTreeMap<Partition, i64>,
    /// The tasks that catch up, each with the stream time of the slowest that it must wait for.
    pub catching_up: BTreeMap<TaskId, i64>,
}

impl TaskContext {
    pub fn new(
        application: &Arc<Application>,
        factory: Arc<dyn TaskFactory>,
        state: &StateManager,
        prepared: Prepared,
        global_stores: GlobalStores,
    ) -> Self {
        let Application { description, config, codecs, .. } = &**application;
        Self {
            application: Arc::clone(application),
            error_handling: Arc::new(ErrorHandling::new(config.policies.clone(), prepared.limits.of_records(config))),
            retries: Retries::default(),
            prepared,
            factory,
            state: state.clone(),
            global_stores,
            routes: Routes::new(description, config),
            codecs: Arc::new(codecs.clone()),
            time: Mutex::default(),
            staging_budget: StagingBudget::of_one_thread(config.threads, description.stores()),
        }
    }

    pub fn config(&self) -> &Config {
        &self.application.config
    }

    pub fn layout(&self) -> &Layout {
        &self.prepared.layout
    }

    pub fn now(&self) -> Moment {
        self.application.now()
    }

    pub fn cadence(&self) -> Cadence {
        Cadence::new(self.config().commits_every(), self.application.timing.commits_to_share_time())
    }

    pub fn clients(&self) -> ClientSetups<'_> {
        ClientSetups { batch_bytes: self.prepared.limits.batch_bytes(), ..self.application.clients() }
    }

    pub fn source_id(&self, name: &str) -> SourceId {
        let index = self.application.description.nodes().iter().position(|node| node.name() == name);
        SourceId(index.expect("the layout takes its sources from the description"))
    }

    /// Whether the tasks of a sub-topology go by the time of several topics. One of those may seem to be at its end only
    /// because its records have not been fetched yet, as just after an outage.
    pub fn merges_time(&self, sub_topology: &SubTopologyLayout) -> bool {
        let inputs = sub_topology.inputs.iter().map(|input| self.source_id(input.source));
        inputs.filter(|&source| self.application.timing.leads_to_time(source)).count() > 1
    }

    pub fn task(&self, options: TaskOptions, open: OpenBackend<'_>) -> Result<Task<'_>, topo_runtime::Error> {
        self.factory.task(Arc::clone(&self.application.timing), options, &self.global_stores, open)
    }

    pub fn options(&self, scope: Scope, partition: i32, cache_bytes: usize) -> TaskOptions {
        TaskOptions {
            codecs: Arc::clone(&self.codecs),
            side_effects: true,
            scope,
            partition,
            cache_bytes,
            error_handling: Arc::clone(&self.error_handling),
        }
    }

    pub fn checkpoint(&self, topic: &str, offsets: Vec<i64>, last_record: Option<u64>) -> Checkpoint {
        Checkpoint::new(topic, self.prepared.topic_id(topic), offsets, last_record, self.application.wall_ms())
    }

    pub fn fault_of(&self, error: topo_runtime::Error) -> Fault {
        self.state.fault_of(error)
    }

    /// Decodes some entries of a store. A key that does not fit is refused, since a lookup would silently miss it. A
    /// value fails when it is read, so it is refused only where a lock has vouched for it.
    pub fn check_sample(&self, task: &mut Task<'_>, store: StoreId) -> Outcome {
        task.work_on(store);
        let Err(error) = catch_panic(task, |task| Ok(task.check_sample(store)))? else { return Ok(()) };
        let of_keys = catch_panic(task, |task| Ok(task.check_sampled_keys(store)))?.err();
        self.state.check()?;
        let (is_refused, error) = (of_keys.is_some() || self.application.locks_formats, of_keys.unwrap_or(error));
        if !error.is_about_data() {
            return Err(self.fault_of(error));
        }
        let store = self.application.description.stores()[store.0].name();
        if is_refused && !self.config().accepts(Risk::EntriesUnreadable, store) {
            return Err(Error::UnreadableStore { store: store.to_owned(), reason: error.to_string() }.into());
        }
        warn!(store, "a store has entries that this version cannot use: {error}");
        Ok(())
    }
}

pub fn store_id(description: &Description, store: &Store) -> StoreId {
    let index = description.stores().iter().position(|own| own == store);
    StoreId(index.expect("the layout takes its stores from the description"))
}

/// Runs user code, and turns its panic into an error that names the node.
pub fn catch_panic<'s, T>(task: &mut Task<'s>, work: impl FnOnce(&mut Task<'s>) -> Outcome<T>) -> Outcome<T> {
    let outcome = catch_unwind(AssertUnwindSafe(|| work(task)));
    outcome.unwrap_or_else(|payload| Err(Fault::of_panic(Some(task.running_node()), &*payload)))
}
