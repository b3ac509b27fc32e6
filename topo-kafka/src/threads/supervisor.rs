//! Starts a service's threads, and starts them anew when the topics have changed or the stores are damaged.

use std::sync::Arc;
use std::sync::mpsc::TryRecvError;

use tracing::warn;

use super::changelog_sample::check_changelog_tails;
use super::global_thread::GlobalThread;
use super::links::{Channels, Links};
use super::monitor::Monitor;
use super::shutdown::Shutdown;
use super::state_updater::standby::run_standby;
use super::stream_thread::{Peers, StreamThread};
use super::time_thread::TimeThread;
use crate::client::Environment;
use crate::config::TIMING;
use crate::model::{Error, Fault, Moment, Outcome, Status, only_on_disk};
use crate::protocol::{Every, PauseDetector};
use crate::startup::checks::stores;
use crate::startup::{Application, Prepared, retry, retry_within};
use crate::state::{STORES, StateManager, StorePartition, unusable_folder};
use crate::task::{TaskContext, TaskFactory};

pub struct Supervisor {
    pub application: Arc<Application>,
    pub factory: Arc<dyn TaskFactory>,
    pub channels: Channels,
    /// When it last moved damaged files out of the way.
    pub damaged_at: Option<Moment>,
}

impl Supervisor {
    /// Opens the stores, and makes every check that precedes the first task. Nothing is prepared if it must wait.
    pub fn start(&mut self) -> Outcome<(StateManager, Option<Prepared>)> {
        self.with_stores(|this @ Self { application, .. }, state| {
            let (platform, timeout) = (&*application.environment.platform, application.config.start_timeout);
            retry_within(platform, timeout, || this.prepare(&state)).map(|prepared| (state, prepared))
        })
    }

    pub fn run(mut self, (state, prepared): (StateManager, Option<Prepared>)) -> Result<(), Error> {
        self.channels.controls.wake_on_stop(self.application.environment.platform.waker());
        let mut outcome = self.run_on(state, prepared);
        if let Err(Fault::Damaged(reason)) = &outcome {
            self.set_aside(reason)?;
            outcome = self.with_stores(|this, state| this.run_on(state, None));
        }
        match outcome {
            Ok(()) | Err(Fault::Halted) => Ok(()),
            Err(fault) => Err(fault.into_error()),
        }
    }

    /// None while a version is running that must stop first.
    fn prepare(&self, state: &StateManager) -> Outcome<Option<Prepared>> {
        let inspection = self.application.inspect(state)?.unless_refused(&self.application)?;
        self.channels.controls.set_waiting(inspection.waits_for.clone());
        inspection.waits_for.iter().for_each(|reason| warn!("{reason}"));
        inspection.waits_for.is_none().then(|| self.application.prepare(inspection, state)).transpose()
    }

    /// All is checked anew once the other version has left, since it has gone on working.
    fn prepare_in_turn(&self, state: &StateManager) -> Outcome<Prepared> {
        let (application, controls) = (&self.application, &self.channels.controls);
        let (mut looks, mut logs) = (
            Every::new(TIMING.waiting_interval, application.now()),
            Every::new(TIMING.waiting_log_interval, application.now()),
        );
        while !controls.is_stopping() {
            match controls.waiting() {
                None if let Some(prepared) = self.prepare(state)? => return Ok(prepared),
                Some(reason) if logs.is_due(application.now()) => warn!("{reason}"),
                Some(_) if looks.is_due(application.now()) => controls.set_waiting(application.still_waits_for()?),
                _ => application.environment.platform.park(TIMING.retry_pause),
            }
        }
        Err(Fault::Halted)
    }

    /// Begins again with empty stores whenever their files are damaged.
    fn with_stores<T>(&mut self, work: impl Fn(&Self, StateManager) -> Outcome<T>) -> Outcome<T> {
        loop {
            match StateManager::open(&*self.application.folder).and_then(|state| work(self, state)) {
                Err(Fault::Damaged(reason)) => self.set_aside(&reason)?,
                outcome => return outcome,
            }
        }
    }

    fn set_aside(&mut self, reason: &str) -> Result<(), Error> {
        let (Application { description, config, folder, .. }, now) = (&*self.application, self.application.now());
        if self.damaged_at.replace(now).is_some_and(|at| now - at < TIMING.shortest_life_of_files) {
            return Err(unusable_folder(folder.path(), reason));
        }
        let files = folder.path().join(STORES);
        config.refuse(only_on_disk(description).map(|store| stores::damaged(store, &files, reason)))?;
        folder.set_aside(reason)
    }

    /// The stores stay open from one layout to the next.
    fn run_on(&self, state: StateManager, mut first: Option<Prepared>) -> Outcome {
        let is_stopping = || self.channels.controls.is_stopping();
        retry(&*self.application.environment.platform, is_stopping, || {
            let prepared = first.take().map_or_else(|| self.prepare_in_turn(&state), Ok)?;
            let outcome = self.run_threads(&state, prepared);
            // After a failure, what was committed may not have been saved yet.
            let idle = state.idle();
            let saved = idle.iter().try_for_each(StorePartition::begin_save);
            outcome.and(saved.and_then(|()| idle.iter().try_for_each(StorePartition::finish_save)))?;
            if is_stopping() {
                Ok(())
            } else {
                Err(Fault::Retriable("the topics or the deployed version have changed".to_owned()))
            }
        })
    }

    fn run_threads(&self, state: &StateManager, prepared: Prepared) -> Outcome {
        let Application { description, config, environment: Environment { platform, .. }, .. } = &*self.application;
        let Channels { controls, mailboxes, directory } = &self.channels;
        directory.lay_out(description, &prepared.layout);
        let open_global = || GlobalThread::open(&self.application, &prepared, state);
        let (global, global_stores) = retry(&**platform, || controls.is_stopping(), open_global)?;
        let shutdown = Arc::<Shutdown>::default();
        let mut context =
            TaskContext::new(&self.application, Arc::clone(&self.factory), state, prepared, global_stores);
        // Starting over would repeat the records since the last commit at every attempt, so a codec waits for what is
        // unavailable. A transaction prevents the repeats, and would time out in a wait.
        Arc::make_mut(&mut context.codecs).halting =
            (!config.is_transactional()).then(|| Arc::clone(&shutdown.is_halting));
        let context = Arc::new(context);
        if self.application.locks_formats {
            // Each task checks its own stores too, so a partition without a leader need not hold up the others.
            match check_changelog_tails(&context) {
                Err(Fault::Retriable(reason)) => warn!("could not sample the changelogs: {reason}"),
                outcome => outcome?,
            }
        }

        let (supervisor, inbox) = platform.inbox();
        let links = Links { context, shutdown: Arc::clone(&shutdown), channels: self.channels.clone(), supervisor };
        let pause_detector = PauseDetector::new(config, platform.now());
        // It never waits for anything but the clock, so that it notices a pause of the process and a stuck thread.
        let watch_while = |condition: &dyn Fn() -> bool| {
            while condition() {
                pause_detector.tick(platform.now());
                if controls.is_stopping() {
                    shutdown.halt(Fault::Halted);
                }
                mailboxes.look_for_stuck_threads(config.stall_timeout, platform.now());
                platform.park(TIMING.retry_pause);
            }
        };
        let started = start_helpers(&links, global, &pause_detector).and_then(|peers| {
            watch_while(&|| mailboxes.is_loading() && !shutdown.is_halting());
            (1..=config.threads).try_for_each(|number| {
                let peers = peers.clone();
                links
                    .spawn::<()>(&number.to_string(), move |links, _| StreamThread::new(links, peers, number).run())
                    .map(drop)
            })
        });
        started.unwrap_or_else(|fault| shutdown.halt(fault));
        drop(links);
        watch_while(&|| inbox.try_recv() != Err(TryRecvError::Disconnected));
        [&mailboxes.global, &mailboxes.standby, &mailboxes.monitor].iter().for_each(|it| it.reset(Status::Rebalancing));
        shutdown.outcome()
    }
}

/// Starts the threads that come before the stream threads.
fn start_helpers(links: &Links, global: GlobalThread, pause_detector: &Arc<PauseDetector>) -> Outcome<Peers> {
    let mailboxes = &links.channels.mailboxes;
    let monitor = links.spawn("monitor", |links, inbox| Monitor::new(links).run(&inbox))?;
    if !global.is_empty() {
        mailboxes.global.reset(Status::Restoring);
        links.spawn::<()>("global", |links, _| global.run(links))?;
    }
    if let Some(time) = TimeThread::new(&links.context) {
        links.spawn::<()>("time", |links, _| time.run(links))?;
    }
    let standby = links.context.config().hot_standby.then(|| {
        mailboxes.standby.reset(Status::Restoring);
        let monitor = monitor.clone();
        links.spawn("standby", |links, inbox| run_standby(links, &inbox, monitor))
    });
    Ok(Peers { standby: standby.transpose()?, monitor, pause_detector: Arc::clone(pause_detector) })
}
