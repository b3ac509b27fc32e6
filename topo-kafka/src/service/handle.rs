//! The handle by which other threads reach a service.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use topo_core::description::Description;
use topo_runtime::runner::Codecs;
use tracing::{error, warn};

use super::ending::Ending;
use crate::client::Platform;
use crate::model::{BackfillProgress, Error, Status, TimeWait, lock};
use crate::threads::Channels;

/// Stops, watches and queries a [`Service`](crate::Service) from any thread.
///
/// A query gives the whole answer, uncommitted writes included, and blocks until the stream threads have answered. It
/// fails with [`NotLocal`](topo_runtime::ErrorKind::NotLocal) if it needs another instance's partitions, and with
/// [`Unavailable`](topo_runtime::ErrorKind::Unavailable) while the service rebalances or restores the store.
///
/// A key that is not found is `None` if Java's default partitioner would place it on this instance. That rule is
/// checked on a sample of the instance's keys, unless it has only a few. If they lie elsewhere, as after a partitioner
/// of your own or librdkafka's default one, every key that is not found here is `NotLocal`, and a store's `owner` does
/// not apply: ask each instance for its [`local`](Self::local) part.
#[derive(Clone)]
pub struct Handle(pub(crate) Arc<ServiceView>);

/// What a handle has of its service. It holds neither the state folder nor a client, so it may outlive them.
pub(crate) struct ServiceView {
    pub description: Description,
    pub codecs: Codecs,
    pub has_endpoint: bool,
    pub stop_timeout: Duration,
    pub platform: Arc<dyn Platform>,
    pub channels: Channels,
    pub ending: Ending,
}

impl ServiceView {
    pub fn status(&self) -> Status {
        let controls = &self.channels.controls;
        match self.channels.mailboxes.status() {
            _ if self.ending.has_come() => Status::Stopped,
            Status::Rebalancing if controls.waiting().is_some() => Status::Waiting,
            Status::Running if controls.is_draining() && controls.left_to_drain().is_none() => Status::Drained,
            Status::Running if controls.is_paused() => Status::Paused,
            Status::Running if controls.is_draining() => Status::Draining,
            status => status,
        }
    }

    pub fn finish(&self, result: Result<(), Error>) {
        self.channels.directory.forget_instances();
        self.ending.finish(result);
    }

    /// Neither a closure nor every call of librdkafka can be interrupted, so the threads are left behind.
    fn limit_stop(&self) {
        if self.ending.wait(&*self.platform, self.stop_timeout).is_none() {
            let reason = Error::StopTimedOut(self.stop_timeout);
            error!("{reason}");
            self.finish(Err(reason));
        }
    }
}

impl Handle {
    /// Asks the service to commit and end, and returns at once.
    pub fn stop(&self) {
        if self.0.channels.controls.stop() && !self.0.ending.has_come() {
            let view = Arc::clone(&self.0);
            if let Err(fault) = self.0.platform.spawn("stop", Box::new(move || view.limit_stop())) {
                warn!("nothing limits how long the stop takes: {}", fault.into_error());
            }
        }
    }

    /// Lets each thread finish its turn, which takes about a tenth of a second, and then process no more records or
    /// schedules. The instance keeps its tasks, commits, restores, follows global tables and answers queries.
    pub fn pause(&self) {
        self.0.channels.controls.set_paused(true);
    }

    /// Ends a [`pause`](Self::pause) or a [`drain`](Self::drain).
    pub fn resume(&self) {
        self.0.channels.controls.set_draining(false);
        self.0.channels.controls.set_paused(false);
    }

    /// What the service is doing, as for a readiness probe.
    #[must_use]
    pub fn status(&self) -> Status {
        self.0.status()
    }

    /// The partitions that keep windows, joins and buffers open, one for each repartition topic whose time waits.
    ///
    /// Every instance gives the answer for the whole application. Under live input, time often waits for one commit.
    #[must_use]
    pub fn time_waits(&self) -> Vec<TimeWait> {
        lock(&self.0.channels.mailboxes.time_waits).clone()
    }

    /// How far a backfill has come, while the status is [`Backfilling`](Status::Backfilling).
    #[must_use]
    pub fn backfill(&self) -> Option<BackfillProgress> {
        lock(&self.0.channels.mailboxes.backfill).progress
    }

    /// While the status is [`Waiting`](Status::Waiting), which member of the group it waits for, and why.
    #[must_use]
    pub fn waits_for(&self) -> Option<String> {
        self.0.channels.controls.waiting().filter(|_| self.status() == Status::Waiting)
    }
}

impl fmt::Debug for Handle {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Handle").field("status", &self.status()).finish_non_exhaustive()
    }
}
