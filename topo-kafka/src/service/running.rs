//! A running service.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use topo_runtime::runner::{Codecs, Query, Rows};
use topo_runtime::{Stores, Topology};
use tracing::{error, info, info_span, warn};

use super::ending::Ending;
use super::handle::{Handle, ServiceView};
use crate::client::Environment;
use crate::config::Config;
use crate::model::{Error, Fault};
use crate::startup::Application;
use crate::state::StateFolder;
use crate::task::{TaskFactory, metrics};
use crate::threads::{Channels, Mailboxes, Supervisor};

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

impl Service {
    /// Checks the settings and the topics, creates the internal topics, and starts to process.
    ///
    /// It blocks while it talks to the cluster, and returns before the stores are restored. Beside a version that
    /// must stop first, it returns too, and the service [waits](crate::Status::Waiting).
    ///
    /// # Errors
    ///
    /// If a setting is invalid, the state folder is taken, the cluster does not answer or has no transactions, a right
    /// is missing, or the topics do not fit the topology. Also if going on would lose state, or lose or repeat records,
    /// unless that is [accepted](Config::accept).
    #[cfg(feature = "librdkafka")]
    pub fn start<S>(topology: &Topology<S>, settings: S, config: Config) -> Result<Self, Error>
    where
        S: Send + Sync + 'static,
    {
        use crate::state::{StateDir, claim_folder};

        Self::start_in(Environment::real(), topology, settings, config, |config| {
            if config.has_default_state_dir() {
                claim_folder(&config.state_dir)?;
            }
            Ok(Arc::new(StateDir::open(config.state_dir.join(&config.application_id))?))
        })
    }

    /// As `start`, on any cluster, clock and disk.
    #[doc(hidden)]
    pub fn start_in<S: Send + Sync + 'static>(
        environment: Environment,
        topology: &Topology<S>,
        settings: S,
        config: Config,
        open_folder: impl FnOnce(&Config) -> Result<Arc<dyn StateFolder>, Error>,
    ) -> Result<Self, Error> {
        let _entered = info_span!("topo", application = config.application_id).entered();
        for (setting, reason) in &config.ignored {
            warn!(setting, "a setting has no effect: {reason}");
        }
        let topology = &config.apply_settings(topology)?;
        config.check(&topology.description())?;
        metrics::describe();
        let folder = open_folder(&config)?;
        let application =
            Application::new(topology, &settings, config, folder, environment).map_err(Fault::into_error)?;
        Self::launch(Arc::new(application), Arc::new((*topology, settings)))
    }

    fn launch(application: Arc<Application>, factory: Arc<dyn TaskFactory>) -> Result<Self, Error> {
        let Application { description, config, codecs, environment, .. } = &*application;
        let (controls, directory) = Default::default();
        let channels = Channels { controls, mailboxes: Arc::new(Mailboxes::new(config.threads)), directory };
        let view = Arc::new(ServiceView {
            description: *description,
            codecs: codecs.clone(),
            has_endpoint: config.endpoint.is_some(),
            stop_timeout: config.stop_timeout,
            platform: Arc::clone(&environment.platform),
            channels: channels.clone(),
            ending: Ending::default(),
        });
        let mut supervisor = Supervisor { application, factory, channels, damaged_at: None };
        let started = supervisor.start().map_err(|fault| fault.with_note(supervisor.application.admin.last_error()))?;
        let Application { config: Config { threads, guarantee, .. }, folder, .. } = &*supervisor.application;
        info!(threads, ?guarantee, instance = folder.instance_id(), "starting");

        let handle = Handle(Arc::clone(&view));
        let run = move || {
            // The state folder and the settings are dropped first, so that whoever waits can start a successor at once.
            let result = catch_unwind(AssertUnwindSafe(move || supervisor.run(started)));
            let result = result.unwrap_or_else(|payload| Err(Fault::of_panic(None, &*payload).into_error()));
            match &result {
                Ok(()) => info!("stopped"),
                Err(reason) => error!("stopped: {reason}"),
            }
            view.finish(result);
        };
        handle.0.platform.spawn("supervisor", Box::new(run)).map_err(Fault::into_error)?;
        Ok(Self(handle))
    }

    fn await_end(&self) -> Result<(), Error> {
        let ServiceView { ending, platform, .. } = &*self.0.0;
        ending.wait(&**platform, Duration::MAX).unwrap_or(Ok(()))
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
        self.await_end()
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

impl Future for Service {
    type Output = Result<(), Error>;

    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        self.0.0.ending.poll(context.waker()).map_or(Poll::Pending, Poll::Ready)
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        self.0.stop();
        // An error has been logged.
        self.await_end().ok();
    }
}

impl Stores for Service {
    fn query(&self, store: &str, query: &Query, rows: &mut Rows) -> Result<(), topo_runtime::Error> {
        Stores::query(&self.0, store, query, rows)
    }

    fn codecs(&self) -> &Codecs {
        self.0.codecs()
    }
}
