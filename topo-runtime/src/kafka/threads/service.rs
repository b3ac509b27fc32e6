//! A running service, and the handle by which other threads reach it.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::thread;

use tracing::{error, info, info_span, warn};

use super::control::{Control, Status};
use super::supervisor::Supervisor;
use crate::codec::Codecs;
use crate::kafka::failure::fault::Fault;
use crate::kafka::failure::panic::panicked;
use crate::kafka::setup::application::{Application, Prepared};
use crate::kafka::setup::clients::{self, Clients};
use crate::kafka::setup::cluster::Cluster;
use crate::kafka::setup::limits::Limits;
use crate::kafka::tasks::state::{self, StateDir, StateManager};
use crate::kafka::{Config, Error};
use crate::store::{Query, Rows};
use crate::{Stores, Topology};

/// A topology that runs on a cluster, on threads of its own.
///
/// [`wait`](Self::wait) blocks until it ends, and awaiting it does the same in any async runtime. Dropping it stops
/// it, and blocks until it has committed. It is queried like a [`Handle`].
///
/// ```no_run
/// use topo::kafka::{Config, Service};
///
/// topo::topology! {
///     const COUNTS: Topology = {
///         stream::<String, String>("input").group_by_key().count(Materialized("counts")).to_stream().to("output");
///     };
/// }
///
/// let service = Service::start(&COUNTS, (), Config::new("purchases", "kafka-1:9092"))?;
/// let handle = service.handle();
/// std::thread::spawn(move || {
///     std::io::stdin().lines().count();
///     handle.stop();
/// });
/// service.wait()?;
/// # Ok::<(), topo::kafka::Error>(())
/// ```
#[doc(alias = "KafkaStreams")]
#[derive(Debug)]
#[must_use = "dropping a service stops it"]
pub struct Service(Handle);

/// Stops, watches and queries a [`Service`] from any thread.
///
/// A query gives the whole answer, uncommitted writes included, and blocks until the stream threads have answered. It
/// fails with [`NotLocal`](crate::ErrorKind::NotLocal) if it needs another instance's partitions, and with
/// [`Unavailable`](crate::ErrorKind::Unavailable) while the service rebalances or restores the store.
#[derive(Clone)]
pub struct Handle(pub(in crate::kafka) Arc<Control>);

impl Service {
    /// Checks the settings and the topics, creates the internal topics, and starts to process.
    ///
    /// It blocks while it talks to the cluster, and returns before the stores are restored.
    ///
    /// # Errors
    ///
    /// If a setting is invalid, the state folder is taken, the cluster does not answer or has no transactions, a right
    /// is missing, or the topics do not fit the topology. Also if going on would lose state, or lose or repeat records,
    /// unless that is [accepted](Config::accept).
    pub fn start<S>(topology: &Topology<S>, settings: S, config: Config) -> Result<Self, Error>
    where
        S: Send + Sync + 'static,
    {
        let span = info_span!("topo", application = config.application_id);
        let (supervisor, started) = span.in_scope(|| prepare(topology, &settings, config))?;

        let (control, task_factory) = (Arc::clone(&supervisor.control), (*topology, settings));
        let handle = Handle(Arc::clone(&control));
        let run = move || {
            let _entered = span.enter();
            // The state folder and the settings are dropped first, so that whoever waits can start a successor at once.
            let result = catch_unwind(AssertUnwindSafe(move || supervisor.run(&task_factory, started)));
            let result = result.unwrap_or_else(|payload| Err(panicked(None, &*payload).into_error()));
            match &result {
                Ok(()) => info!("stopped"),
                Err(reason) => error!("stopped: {reason}"),
            }
            control.finish(result);
        };
        let spawned = thread::Builder::new().name("topo".to_owned()).spawn(run);
        spawned.map(|_| Self(handle)).map_err(|error| Error::Config(format!("could not start a thread: {error}")))
    }

    /// A handle for other threads.
    #[must_use]
    pub fn handle(&self) -> Handle {
        self.0.clone()
    }

    /// Blocks until a handle stops the service, or it fails.
    ///
    /// # Errors
    ///
    /// What made it fail, or why the last commit did not succeed.
    pub fn wait(self) -> Result<(), Error> {
        self.0.0.wait()
    }

    /// Commits, leaves the group, and blocks until that is done or [`Config::stop_timeout`] is over.
    ///
    /// # Errors
    ///
    /// As [`wait`](Self::wait).
    pub fn stop(self) -> Result<(), Error> {
        self.0.stop();
        self.wait()
    }
}

fn prepare<S>(
    topology: &Topology<S>,
    _settings: &S,
    config: Config,
) -> Result<(Supervisor, (StateManager, Prepared)), Error> {
    let description = topology.description();
    for (setting, reason) in &config.ignored {
        warn!(setting, "a setting has no effect: {reason}");
    }
    config.check(&description)?;
    #[cfg(feature = "metrics")]
    crate::kafka::metrics::describe();
    if config.has_default_state_dir() {
        state::claim(&config.state_dir)?;
    }
    let state_dir = Arc::new(StateDir::open(config.state_dir.join(&config.application_id))?);
    let limits = Limits::default();
    let clients = Clients { config: &config, instance: &state_dir.instance, batch_bytes: limits.batch_bytes() };
    clients::validate_offline(&clients).map_err(Fault::into_error)?;
    let cluster = Cluster::new(&clients).map_err(Fault::into_error)?;
    let control = Arc::new(Control::new(description, &config));
    let application = Application {
        description,
        copartitioned: crate::partitioning::copartitioned(topology),
        #[cfg(feature = "registry")]
        topic_types: if topology.wiring.copartitioned.is_empty() {
            Vec::new()
        } else {
            topology.topic_types(_settings)
        },
        locks_formats: topology.locks_formats,
        config,
        instance_id: state_dir.instance.clone(),
        state_dir,
        cluster,
        limits: limits.into(),
    };

    let mut supervisor = Supervisor { application, control, damaged_at: None };
    let started = supervisor.start().map_err(|fault| match (fault, supervisor.application.cluster.last_error()) {
        (Fault::Retriable(reason), Some(cause)) => Error::Kafka(format!("{reason}\nnote: {cause}")),
        (fault, _) => fault.into_error(),
    })?;
    let Application { config: Config { threads, guarantee, .. }, instance_id, .. } = &supervisor.application;
    info!(threads, ?guarantee, instance = instance_id, "starting");
    Ok((supervisor, started))
}

impl Future for Service {
    type Output = Result<(), Error>;

    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        self.0.0.poll(context.waker())
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        self.0.stop();
        // An error has been logged.
        self.0.0.wait().ok();
    }
}

impl Handle {
    /// Asks the service to commit and end, and returns at once.
    pub fn stop(&self) {
        self.0.stop();
    }

    /// Lets each thread finish its turn, which takes about a tenth of a second, and then process no more records or
    /// schedules. The instance keeps its tasks, commits, restores, follows global tables and answers queries.
    pub fn pause(&self) {
        self.0.set_paused(true);
    }

    /// Ends a [`pause`](Self::pause).
    pub fn resume(&self) {
        self.0.set_paused(false);
    }

    /// What the service is doing, as for a readiness probe.
    #[must_use]
    pub fn status(&self) -> Status {
        self.0.status()
    }
}

impl Stores for Handle {
    fn query(&self, store: &str, query: &Query, rows: &mut Rows) -> Result<(), crate::Error> {
        self.0.query(self.0.codecs.store_id(store)?, query, rows)
    }

    fn codecs(&self) -> &Codecs {
        &self.0.codecs
    }
}

impl Stores for Service {
    fn query(&self, store: &str, query: &Query, rows: &mut Rows) -> Result<(), crate::Error> {
        self.0.query(store, query, rows)
    }

    fn codecs(&self) -> &Codecs {
        self.0.codecs()
    }
}

impl fmt::Debug for Handle {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Handle").field("status", &self.status()).finish_non_exhaustive()
    }
}
