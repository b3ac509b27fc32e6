//! What the threads of a service share, until the layout of the topics changes.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tracing::warn;

use super::control::Control;
use super::pause_detector::PauseDetector;
use crate::ErrorKind;
use crate::codec::Codecs;
use crate::engine::{Scope, SourceId, StoreId, Task, TaskOptions};
use crate::kafka::failure::fault::{Fault, Outcome};
use crate::kafka::failure::panic::{catch_panic, panicked};
use crate::kafka::failure::refusal::Risk;
use crate::kafka::failure::retry::retry;
use crate::kafka::records::record_collector::Routes;
use crate::kafka::setup::application::{Application, Prepared};
use crate::kafka::setup::cluster::Offsets;
use crate::kafka::setup::layout::Layout;
use crate::kafka::setup::topics;
use crate::kafka::tasks::state::{Lease, StagingBudget, StateManager};
use crate::kafka::tasks::stream_task::TaskId;
use crate::kafka::tasks::task_factory::TaskFactory;
use crate::kafka::{Error, checks, lock};

pub(in crate::kafka) struct Instance<'a> {
    pub application: &'a Application,
    pub task_factory: &'a dyn TaskFactory,
    pub control: &'a Control,
    pub prepared: &'a Prepared,
    pub layout: &'a Layout,
    pub state: &'a StateManager,
    pub staging_budget: StagingBudget,
    pub routes: Routes<'a>,
    pub pause_detector: Arc<PauseDetector>,
    /// The committed offsets of repartition topics that have not been purged yet.
    pub consumed: Mutex<Offsets>,
    /// The tasks that the group has assigned, by the number of their thread.
    owned: Mutex<BTreeMap<usize, BTreeSet<TaskId>>>,
    /// The threads whose first stores are still to be sampled. Until then no task starts, so that a version which is
    /// refused processes nothing.
    unsampled: Mutex<BTreeSet<usize>>,
    rebalances: AtomicU64,
    layout_is_doubted: AtomicBool,
    halting: Arc<AtomicBool>,
    codecs: Arc<Codecs>,
    fault: Mutex<Option<Fault>>,
}

impl<'a> Instance<'a> {
    pub fn new(
        application: &'a Application,
        task_factory: &'a dyn TaskFactory,
        control: &'a Control,
        prepared: &'a Prepared,
        state: &'a StateManager,
    ) -> Self {
        let layout = &prepared.layout;
        let routes = Routes::new(&application.description, &application.config);
        let pause_detector = Arc::new(PauseDetector::new(&application.config));
        let unsampled = Mutex::new((1..=application.config.threads).filter(|_| application.locks_formats).collect());
        let (consumed, owned, rebalances, layout_is_doubted, fault) = Default::default();
        let (halting, mut codecs) = (Arc::default(), control.codecs.clone());
        // Starting over would repeat the records since the last commit at every attempt. A transaction prevents that,
        // and would time out in a wait.
        codecs.halting = (!application.config.is_transactional()).then(|| Arc::clone(&halting));
        control.directory().lay_out(application, layout);
        Self {
            application,
            task_factory,
            control,
            prepared,
            layout,
            state,
            staging_budget: StagingBudget::of_one_thread(application.config.threads, application.description.stores()),
            routes,
            pause_detector,
            consumed,
            owned,
            unsampled,
            rebalances,
            layout_is_doubted,
            halting,
            codecs: Arc::new(codecs),
            fault,
        }
    }

    pub fn owned(&self) -> BTreeSet<TaskId> {
        lock(&self.owned).values().flatten().copied().collect()
    }

    pub fn set_owned(&self, thread: usize, tasks: &BTreeSet<TaskId>) {
        lock(&self.owned).insert(thread, tasks.clone());
        self.control.directory().forget();
        self.control.wake_all();
    }

    pub fn sampled(&self, thread: usize) {
        lock(&self.unsampled).remove(&thread);
    }

    pub fn may_start_tasks(&self) -> bool {
        lock(&self.unsampled).is_empty()
    }

    /// Changes whenever a thread has been through a rebalance.
    pub fn rebalances(&self) -> u64 {
        self.rebalances.load(Ordering::Relaxed)
    }

    pub fn count_rebalance(&self) {
        self.rebalances.fetch_add(1, Ordering::Relaxed);
        #[cfg(feature = "metrics")]
        crate::kafka::metrics::rebalance(self.application);
        self.request_layout_check();
    }

    /// Listing the topics may be slow, so it is done once for all threads, and by none of them.
    pub fn request_layout_check(&self) {
        self.layout_is_doubted.store(true, Ordering::Relaxed);
    }

    pub fn take_layout_request(&self) -> bool {
        self.layout_is_doubted.swap(false, Ordering::Relaxed)
    }

    /// Asks every thread to commit and end.
    pub fn halt(&self) {
        self.interrupt_codecs();
        self.control.wake_all();
    }

    /// As [`halt`](Self::halt), but it wakes nobody. It ends the wait for a codec that is unavailable.
    pub fn interrupt_codecs(&self) {
        self.halting.store(true, Ordering::Relaxed);
    }

    pub fn is_halting(&self) -> bool {
        self.halting.load(Ordering::Relaxed) || self.control.is_stopping()
    }

    /// Runs the whole work of a thread. If it fails, the others halt.
    pub fn run_thread(&self, work: impl FnOnce() -> Outcome) {
        let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| Err(panicked(None, &*payload)));
        outcome.unwrap_or_else(|fault| self.fail(fault));
        self.control.wake_all();
    }

    /// Halts, and ends with this fault unless there is an earlier one.
    pub fn fail(&self, fault: Fault) {
        let mut first = lock(&self.fault);
        if matches!(*first, None | Some(Fault::Halted | Fault::Retriable(_))) && !matches!(fault, Fault::Halted) {
            *first = Some(fault);
        }
        self.halt();
    }

    pub fn outcome(&self) -> Outcome {
        lock(&self.fault).clone().map_or(Ok(()), Err)
    }

    /// Repeats `attempt` after each retriable fault, with growing pauses, until the service halts.
    pub fn retry<T>(&self, mut attempt: impl FnMut() -> Outcome<T>) -> Outcome<T> {
        retry(&|| self.is_halting(), &mut attempt)
    }

    /// Halts if topics were created, deleted or given more partitions, so that the service resolves a new layout.
    pub fn check_layout(&self, timeout: Duration) -> Outcome {
        let Application { description, copartitioned, config, cluster, .. } = self.application;
        let partition_counts = cluster.partition_counts(timeout)?;
        if Layout::new(description, copartitioned, config, &partition_counts)? == *self.layout
            && topics::all_exist(self.layout, &partition_counts)
        {
            return Ok(());
        }
        self.halt();
        Err(Fault::Halted)
    }

    /// A client takes a topic that was made anew for the old one. For an input that fails, and otherwise it halts, so
    /// that the service checks its stores against the new topic.
    pub fn check_topic_ids(&self) -> Outcome {
        let inputs = self.layout.leaders().flat_map(|(sub_topology, _)| &sub_topology.inputs);
        let external: BTreeSet<&str> = inputs.filter(|it| it.repartition.is_none()).map(|it| &*it.topic).collect();
        let read = self.layout.inputs().map(|input| &*input.topic).chain(topics::internal_names(self.layout));
        let now = self.application.cluster.describe(&read.map(str::to_owned).collect())?;
        let replaced: Vec<_> =
            now.iter().filter(|(topic, it)| it.id.differs_from(self.prepared.topic_id(topic))).collect();
        let inputs = replaced.iter().filter(|(topic, _)| external.contains(topic.as_str()));
        self.application.config.refuse(inputs.map(|(topic, _)| checks::inputs::replaced(topic)))?;
        if replaced.is_empty() && topics::internal_names(self.layout).all(|topic| now.contains_key(topic)) {
            return Ok(());
        }
        self.halt();
        Err(Fault::Halted)
    }

    pub fn source(&self, name: &str) -> SourceId {
        let index = self.application.description.nodes().iter().position(|node| node.name() == name);
        SourceId(index.expect("the layout takes its sources from the description"))
    }

    pub fn store_id(&self, lease: &Lease<'_>) -> StoreId {
        let index = self.application.description.stores().iter().position(|store| store == lease.store);
        StoreId(index.expect("the layout takes its stores from the description"))
    }

    pub fn options(&self, scope: Scope, partition: i32, cache_bytes: usize) -> TaskOptions {
        TaskOptions {
            codecs: Arc::clone(&self.codecs),
            side_effects: true,
            scope,
            partition,
            cache_bytes,
            on_decode_error: self.application.config.on_decode_error.clone(),
            on_processing_error: self.application.config.on_processing_error.clone(),
        }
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
        if is_refused && !self.application.config.accepts(Risk::EntriesUnreadable, store) {
            return Err(Error::UnreadableStore { store: store.to_owned(), reason: error.to_string() }.into());
        }
        warn!(store, "a store has entries that this version cannot use: {error}");
        Ok(())
    }

    /// Turns a task's error into a fault. If a store has failed, that failure is the cause, and is reported instead.
    pub fn fault_of(&self, error: crate::Error) -> Fault {
        self.state.check().err().unwrap_or_else(|| match error.kind() {
            ErrorKind::Unavailable => Fault::Retriable(error.to_string()),
            _ => Error::Processing(error.into()).into(),
        })
    }
}
