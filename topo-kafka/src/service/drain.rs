//! Emptying the application's own topics before a deployment.

use std::time::Duration;

use super::handle::Handle;
use crate::config::TIMING;
use crate::model::{Error, Status};

/// A [drain](Handle::drain) that has begun. Dropping it changes nothing.
#[derive(Clone, Debug)]
pub struct Drain(Handle);

impl Handle {
    /// Stops reading the inputs, and reads the application's own topics to their ends. It returns at once.
    ///
    /// **Call it on every instance.** Producers may go on. Once all tasks of the application have committed all that was
    /// in its repartition topics, and in the topics that it writes and reads back, each instance logs that, its
    /// [status](Self::status) is [`Drained`](Status::Drained), and it can be stopped for a deployment that needs `drain`.
    ///
    /// Schedules by the wall clock rest meanwhile. What a join, a window or `suppress` holds back stays in its store. It
    /// ends a [`pause`](Self::pause), and [`resume`](Self::resume) ends it.
    ///
    /// ```no_run
    /// # fn stop_for_upgrade(service: topo::kafka::Service) -> Result<(), topo::kafka::Error> {
    /// service.handle().drain().wait(std::time::Duration::from_secs(300))?;
    /// service.stop()
    /// # }
    /// ```
    pub fn drain(&self) -> Drain {
        self.0.channels.controls.set_draining(true);
        self.0.channels.controls.set_paused(false);
        Drain(self.clone())
    }
}

impl Drain {
    /// Blocks until the whole application is drained.
    ///
    /// # Errors
    ///
    /// With what is left, if `timeout` is over first, or the service ends or is resumed.
    pub fn wait(&self, timeout: Duration) -> Result<(), Error> {
        let (view, started) = (&self.0.0, self.0.0.platform.now());
        loop {
            let reason = match view.channels.controls.left_to_drain() {
                _ if view.status() == Status::Stopped => "the service has ended".to_owned(),
                _ if !view.channels.controls.is_draining() => "the service was resumed".to_owned(),
                None => return Ok(()),
                Some(left) if view.platform.now() - started >= timeout => left,
                Some(_) => {
                    view.platform.park(TIMING.retry_pause);
                    continue;
                }
            };
            return Err(Error::NotDrained(reason));
        }
    }
}
