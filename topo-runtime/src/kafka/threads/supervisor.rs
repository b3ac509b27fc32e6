//! Starts a service's threads, and starts them anew when the topics have changed or the stores are damaged.

use std::sync::Arc;
use std::thread::{self, Scope, ScopedJoinHandle};
use std::time::{Duration, Instant};

use tracing::{Span, info_span, warn};

use super::control::{Control, Status};
use super::global_thread::GlobalThread;
use super::instance::Instance;
use super::stall_detector::StallDetector;
use super::{standby_thread, stream_thread};
use crate::kafka::checks::stores;
use crate::kafka::failure::fault::{Fault, Outcome};
use crate::kafka::failure::retry::{retry, retry_within};
use crate::kafka::migration::checks;
use crate::kafka::queries::directory;
use crate::kafka::setup::application::{Application, Prepared};
use crate::kafka::setup::cluster::{REQUEST_TIMEOUT, RETRY_PAUSE};
use crate::kafka::tasks::state::{Checkpoint, StateManager, StorePartition};
use crate::kafka::tasks::task_factory::TaskFactory;
use crate::kafka::{Error, lock};

/// Kafka Streams' default.
const PURGE_INTERVAL: Duration = Duration::from_secs(30);
/// How long the state of a task that has left is kept for its return, as in Kafka Streams.
const GRACE: Duration = Duration::from_secs(600);
/// How often an instance that has made its own copies looks whether the others have too.
const MARKER_INTERVAL: Duration = Duration::from_secs(10);
/// How often it looks whether a topic that it reads has been made anew.
const TOPIC_ID_INTERVAL: Duration = Duration::from_secs(3);
/// Files that are damaged again this soon point at the disk, and starting over would go on for ever.
const SHORTEST_LIFE_OF_FILES: Duration = Duration::from_secs(3600);

pub(in crate::kafka) struct Supervisor {
    pub application: Application,
    pub control: Arc<Control>,
    /// When it last moved damaged files out of the way.
    pub damaged_at: Option<Instant>,
}

impl Supervisor {
    /// Opens the stores, and makes every check that precedes the first task.
    pub fn start(&mut self) -> Outcome<(StateManager, Prepared)> {
        self.with_stores(|Self { application, .. }, state| {
            retry_within(application.config.start_timeout, || application.prepare(&state)).map(|it| (state, it))
        })
    }

    pub fn run(
        mut self,
        task_factory: &dyn TaskFactory,
        (state, prepared): (StateManager, Prepared),
    ) -> Result<(), Error> {
        let mut outcome = self.run_on(state, task_factory, Some(prepared));
        if let Err(Fault::Damaged(reason)) = &outcome {
            self.set_aside(reason)?;
            outcome = self.with_stores(|this, state| this.run_on(state, task_factory, None));
        }
        match outcome {
            Ok(()) | Err(Fault::Halted) => Ok(()),
            Err(fault) => Err(fault.into_error()),
        }
    }

    /// Begins again with empty stores whenever their files are damaged.
    fn with_stores<T>(&mut self, work: impl Fn(&Self, StateManager) -> Outcome<T>) -> Outcome<T> {
        loop {
            match StateManager::open(&self.application.state_dir).and_then(|state| work(self, state)) {
                Err(Fault::Damaged(reason)) => self.set_aside(&reason)?,
                outcome => return outcome,
            }
        }
    }

    fn set_aside(&mut self, reason: &str) -> Result<(), Error> {
        let Application { description, config, state_dir, .. } = &self.application;
        if self.damaged_at.replace(Instant::now()).is_some_and(|at| at.elapsed() < SHORTEST_LIFE_OF_FILES) {
            return Err(state_dir.error(reason));
        }
        config.refuse(
            stores::only_on_disk(description).map(|store| stores::damaged(store, &state_dir.stores(), reason)),
        )?;
        state_dir.set_aside(reason)
    }

    /// The stores stay open from one layout to the next.
    fn run_on(&self, state: StateManager, task_factory: &dyn TaskFactory, mut first: Option<Prepared>) -> Outcome {
        retry(&|| self.control.is_stopping(), &mut || {
            let prepared = first.take().map_or_else(|| self.application.prepare(&state), Ok)?;
            let instance = Instance::new(&self.application, task_factory, &self.control, &prepared, &state);
            instance.run_thread(|| run_threads(&instance));
            instance.outcome()?;
            if self.control.is_stopping() {
                Ok(())
            } else {
                Err(Fault::Retriable("the topics have changed".to_owned()))
            }
        })
    }
}

fn run_threads<'a>(instance: &'a Instance<'a>) -> Outcome {
    let control = instance.control;
    control.set_other_threads(vec![thread::current()]);
    let (global, global_stores) = GlobalThread::open(instance)?;
    let global_stores = &global_stores;
    thread::scope(|scope| {
        let mut threads = Vec::new();
        let loading = control.global_mailbox();
        if !global.is_empty() {
            loading.set_status(Status::Restoring);
            threads.extend(spawn(scope, instance, "global", || global.run(global_stores)));
        }
        let standby = control.standby_mailbox();
        if instance.application.config.hot_standby {
            standby.set_status(Status::Restoring);
            threads.extend(spawn(scope, instance, "standby", || standby_thread::run(instance, global_stores)));
        }
        threads.extend(spawn(scope, instance, "chores", || housekeeping(instance)));
        control.set_other_threads(threads.iter().map(|it| it.thread().clone()).chain([thread::current()]).collect());

        let tick_while = |condition: &dyn Fn() -> bool| {
            while condition() {
                instance.pause_detector.tick();
                if control.is_stopping() {
                    instance.interrupt_codecs();
                }
                control.look_for_stuck_threads();
                thread::park_timeout(RETRY_PAUSE);
            }
        };
        tick_while(&|| control.is_loading() && !instance.is_halting());
        for number in 1..=instance.application.config.threads {
            threads.extend(spawn(scope, instance, &number.to_string(), move || {
                stream_thread::run(instance, global_stores, number)
            }));
        }
        tick_while(&|| !threads.iter().all(ScopedJoinHandle::is_finished));
        [loading, standby].iter().for_each(|mailbox| mailbox.set_status(Status::Rebalancing));
        control.set_stalled_tasks(false);
    });
    if instance.outcome().is_ok() {
        purge(instance);
    }
    // After a failure, what was committed may not have been saved yet.
    instance.state.for_each_idle(StorePartition::begin_save)?;
    instance.state.for_each_idle(StorePartition::finish_save)
}

fn spawn<'scope>(
    scope: &'scope Scope<'scope, '_>,
    instance: &'scope Instance<'_>,
    name: &str,
    work: impl FnOnce() -> Outcome + Send + 'scope,
) -> Option<ScopedJoinHandle<'scope, ()>> {
    let span = info_span!(parent: Span::current(), "thread", name);
    let builder = thread::Builder::new().name(format!("topo-{name}")).stack_size(crate::kafka::STACK_BYTES);
    let spawned = builder.spawn_scoped(scope, move || span.in_scope(|| instance.run_thread(work)));
    let refuse =
        |error| instance.run_thread(|| Err(Error::Config(format!("could not start a thread: {error}")).into()));
    spawned.map_err(refuse).ok()
}

/// What may block, and so must stay off the threads that process records.
fn housekeeping(instance: &Instance<'_>) -> Outcome {
    let Application { description, config, cluster, .. } = instance.application;
    let refresh_interval = instance.application.clients().input_inspector().metadata_lifetime().max(RETRY_PAUSE);
    let [mut purged, mut refreshed, mut identified] = [Instant::now(); 3];
    let (mut migrations, mut asked): (Vec<_>, _) = (instance.layout.migrations().collect(), None::<Instant>);
    let (mut stall_detector, mut listing_timeout) = (StallDetector::default(), REQUEST_TIMEOUT);
    loop {
        thread::park_timeout(refresh_interval.min(Duration::from_secs(1)));
        if instance.is_halting() {
            return Ok(());
        }
        cluster.drain_logs();
        instance.state.for_each_idle(StorePartition::free_saved)?;
        if let Err(fault) = directory::refresh(instance) {
            warn!("{}", fault.into_error());
        }
        if identified.elapsed() >= TOPIC_ID_INTERVAL {
            identified = Instant::now();
            match instance.check_topic_ids() {
                Err(Fault::Retriable(reason)) => warn!("{reason}"),
                outcome => outcome?,
            }
        }
        stall_detector.look(instance);
        if purged.elapsed() >= PURGE_INTERVAL {
            purged = Instant::now();
            purge(instance);
            // While tasks are being handed out, every store looks unused.
            if instance.control.status() == Status::Running {
                let has_changelog = |it: &Checkpoint| !it.topic_id.differs_from(instance.prepared.topic_id(&it.topic));
                instance.state.delete_unused(description.stores(), GRACE, has_changelog)?;
            }
        }
        let may_have_finished = !migrations.is_empty() && instance.control.status() == Status::Running;
        if may_have_finished && asked.is_none_or(|at| at.elapsed() >= MARKER_INTERVAL) {
            asked = Some(Instant::now());
            if let Err(fault) = checks::announce_finished(instance.application, &mut migrations) {
                warn!("{}", fault.into_error());
            }
        }
        let since = refreshed.elapsed();
        if since >= refresh_interval || (since >= Duration::from_secs(1) && instance.take_layout_request()) {
            refreshed = Instant::now();
            match instance.check_layout(listing_timeout) {
                Err(Fault::Retriable(reason)) => {
                    warn!("{reason}");
                    // A cluster with very many topics may need as long as it did at start-up.
                    listing_timeout =
                        (listing_timeout + REQUEST_TIMEOUT).min(config.start_timeout.max(REQUEST_TIMEOUT));
                    instance.request_layout_check();
                }
                outcome => outcome?,
            }
        }
    }
}

/// A failure costs disk space on the brokers only, and the next purge makes up for it.
fn purge(instance: &Instance<'_>) {
    let consumed = std::mem::take(&mut *lock(&instance.consumed));
    if !consumed.is_empty()
        && let Err(fault) = instance.application.cluster.admin(REQUEST_TIMEOUT).and_then(|admin| admin.purge(consumed))
    {
        warn!("{}", fault.into_error());
    }
}
