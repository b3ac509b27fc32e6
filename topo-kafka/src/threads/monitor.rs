//! The thread that does an instance's periodic work. It waits for the cluster, so that no other has to.

use std::sync::mpsc::Receiver;
use std::time::Duration;

use tracing::{info, warn};

use super::drain::remaining;
use super::links::{Links, drain};
use super::mailbox::Mailbox;
use crate::client::{Admin, LogReader, OffsetSpec};
use crate::config::TIMING;
use crate::model::{Checkpoint, Fault, Migration, Moment, Offsets, Outcome, Partition, Status};
use crate::protocol::{Every, Position, StallDetector};
use crate::startup::migrations;
use crate::state::StorePartition;
use crate::task::{Lags, TaskContext};

pub enum MonitorMessage {
    /// Something suggests that the topics have changed. Listing them may be slow, so it is done once for all threads.
    CheckLayout,
    /// Committed offsets of repartition topics.
    Purgeable(Offsets),
}

pub struct Monitor<'a> {
    links: &'a Links,
    context: &'a TaskContext,
    purgeable: Offsets,
    is_layout_in_doubt: bool,
    layout_checked_at: Moment,
    listing_timeout: Duration,
    /// The migrations that some instance has yet to finish.
    migrations: Vec<(&'a Migration, i32)>,
    stall_detector: StallDetector,
    lags: Lags,
    /// Only during a drain.
    offset_reader: Option<LogReader>,
}

impl<'a> Monitor<'a> {
    pub fn new(links: &'a Links) -> Self {
        let context = &*links.context;
        Self {
            links,
            context,
            purgeable: Offsets::new(),
            is_layout_in_doubt: false,
            layout_checked_at: context.now(),
            listing_timeout: TIMING.request_timeout,
            migrations: context.layout().migrations().collect(),
            stall_detector: StallDetector::new(context.config().stall_timeout),
            lags: Lags::default(),
            offset_reader: None,
        }
    }

    /// Ends once every thread that can send to it has.
    pub fn run(mut self, inbox: &Receiver<MonitorMessage>) -> Outcome {
        let (Links { shutdown, channels, .. }, context) = (self.links, self.context);
        let layout_interval = context.clients().input_inspector().metadata_lifetime().max(TIMING.retry_pause);
        let interval = layout_interval.min(TIMING.monitor_interval);
        let lag_interval = TIMING.lag_interval.min(context.config().stall_timeout / 10);
        let [mut rounds, mut topic_ids, mut lags, mut purges] =
            [interval, TIMING.topic_id_interval, lag_interval, TIMING.purge_interval]
                .map(|it| Every::new(it, context.now()));
        let mut markers = Every::new(TIMING.marker_interval, Moment::default());
        while self.take_messages(inbox)? {
            self.links.platform().park(interval);
            if shutdown.is_halting() {
                continue;
            }
            warn_of(channels.directory.refresh(&context.application, context.layout()));
            if !rounds.is_due(context.now()) {
                continue;
            }
            context.application.admin.serve();
            warn_of(self.follow_drain());
            context.state.idle().iter().try_for_each(StorePartition::free_saved)?;
            if topic_ids.is_due(context.now()) {
                warn_if_retriable(context.prepared.check_topic_ids(&context.application))?;
            }
            if lags.is_due(context.now()) {
                self.look_for_stalls();
            }
            // While tasks are being handed out, every store looks unused.
            let is_running = channels.mailboxes.status() == Status::Running;
            if purges.is_due(context.now()) {
                self.purge();
                is_running.then(|| self.delete_unused_state()).transpose()?;
            }
            if is_running && !self.migrations.is_empty() && markers.is_due(context.now()) {
                warn_of(migrations::announce_finished(&context.application, &mut self.migrations));
            }
            self.check_layout(layout_interval)?;
        }
        if shutdown.outcome().is_ok() {
            self.purge();
        }
        Ok(())
    }

    fn take_messages(&mut self, inbox: &Receiver<MonitorMessage>) -> Outcome<bool> {
        drain(inbox, |message| {
            match message {
                MonitorMessage::CheckLayout => self.is_layout_in_doubt = true,
                MonitorMessage::Purgeable(offsets) => self.purgeable.extend(offsets),
            }
            Ok(())
        })
    }

    fn check_layout(&mut self, interval: Duration) -> Outcome {
        let TaskContext { application, prepared, .. } = self.context;
        if !self.is_layout_in_doubt && application.now() - self.layout_checked_at < interval {
            return Ok(());
        }
        self.layout_checked_at = application.now();
        let checked = prepared.check_layout(application, self.listing_timeout);
        self.is_layout_in_doubt = checked.is_err();
        if checked.is_err() {
            // A cluster with very many topics may need as long as it did at start-up.
            let longest = application.config.start_timeout.max(TIMING.request_timeout);
            self.listing_timeout = longest.min(self.listing_timeout + TIMING.request_timeout);
        }
        warn_if_retriable(checked)
    }

    fn follow_drain(&mut self) -> Outcome {
        let (controls, application) = (&self.links.channels.controls, &self.context.application);
        let Some(reader) = self.offset_reader.take().filter(|_| controls.is_draining()) else {
            let open = || LogReader::new(&application.environment, &application.clients().offset_reader());
            self.offset_reader = controls.is_draining().then(open).transpose()?;
            return Ok(());
        };
        let left = remaining(application, self.context.layout(), &reader)?;
        if controls.set_left_to_drain(left.clone()) {
            info!("{}", left.map_or("the application is drained".to_owned(), |left| format!("draining: {left}")));
        }
        self.offset_reader = Some(reader);
        Ok(())
    }

    /// A failure costs disk space on the brokers only, and the next purge makes up for it.
    fn purge(&mut self) {
        let offsets = std::mem::take(&mut self.purgeable);
        if !offsets.is_empty() {
            warn_of(self.context.application.admin.purge(&offsets));
        }
    }

    fn delete_unused_state(&self) -> Outcome {
        let TaskContext { application, prepared, state, .. } = self.context;
        let has_changelog = |it: &Checkpoint| !it.topic_id.differs_from(prepared.topic_id(&it.topic));
        state.delete_unused(
            application.description.stores(),
            TIMING.unused_state_lifetime,
            application.now(),
            has_changelog,
        )
    }

    /// It asks the brokers through clients of its own, since a task's consumer may be what has failed.
    fn look_for_stalls(&mut self) {
        let (Links { channels, .. }, application) = (self.links, &self.context.application);
        let (mut positions, now) = (channels.mailboxes.positions(), application.now());
        let backlogs = backlogs(&*application.admin, &positions);
        if let Ok(backlogs) = &backlogs {
            let inputs = channels.mailboxes.stream_threads.iter().flat_map(Mailbox::positions).flat_map(|it| it.next);
            self.lags.publish(
                application,
                &inputs.filter_map(|(it, _)| backlogs.get(&it).map(|&left| (it, left))).collect(),
            );
        }
        positions.retain(|_| !channels.controls.is_paused());
        let was_stalled = !self.stall_detector.stalled().is_empty();
        self.stall_detector.observe(positions, backlogs.as_ref().ok(), now);
        let (tasks, timeout) = (self.stall_detector.stalled().join(" "), application.config.stall_timeout);
        match (was_stalled, !tasks.is_empty(), backlogs) {
            (false, true, Ok(_)) => warn!(tasks, "tasks have input, but have made no progress for {timeout:?}"),
            (false, true, Err(fault)) => {
                warn!(tasks, "tasks have made no progress for {timeout:?}, and {}", fault.into_error())
            }
            (true, false, _) => info!("no task is stalled any more"),
            _ => {}
        }
        channels.mailboxes.monitor.reset(if tasks.is_empty() { Status::Running } else { Status::Stalled });
    }
}

/// For each partition, how many offsets are left to read.
fn backlogs(admin: &(dyn Admin + 'static), positions: &[Position]) -> Outcome<Offsets> {
    let next: Offsets = positions.iter().flat_map(|position| position.next.clone()).collect();
    let ends = admin.offsets(&Vec::from_iter(next.keys().cloned()), OffsetSpec::ReadableEnd)?;
    // Retention may have deleted all that was left.
    let starts =
        admin.starts(next.iter().filter(|&(input, next)| *next < ends[input]).map(|(input, _)| input.clone()))?;
    let backlog = |(input, next): (Partition, i64)| {
        let left = ends[&input] - starts.get(&input).map_or(next, |&start| start.max(next));
        (input, left)
    };
    Ok(next.into_iter().map(backlog).collect())
}

fn warn_of(outcome: Outcome) {
    if let Err(fault) = outcome {
        warn!("{}", fault.into_error());
    }
}

fn warn_if_retriable(outcome: Outcome) -> Outcome {
    let Err(Fault::Retriable(reason)) = outcome else { return outcome };
    warn!("{reason}");
    Ok(())
}
