//! How other threads query a thread, and read its status.
//!
//! A query goes to the thread that has the store, so that no store needs a lock against its own task.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::task::Waker;
use std::time::Duration;

use topo_runtime::runner::{Query, Read, Rows, StoreId};
use tracing::warn;

use crate::client::Address;
use crate::model::{BackfillProgress, Moment, Status, TaskId, TimeWait, lock};
use crate::protocol::{Position, Tasks};

/// The rows of each partition that a thread has. One that is still being restored has none.
pub type Reply = Result<Vec<(i32, Option<Rows>)>, topo_runtime::Error>;

#[derive(Default)]
pub struct Mailbox(Mutex<Contents>);

#[derive(Default)]
struct Contents {
    status: Status,
    /// None while the thread answers no query.
    waker: Option<Waker>,
    queries: Vec<(StoreId, Query, Address<Reply>)>,
    group_changed: bool,
    /// When it last reported, which it does after each turn. None while it may wait for the cluster.
    last_turn: Option<Moment>,
    is_stuck: bool,
    running: Vec<TaskId>,
    positions: Vec<Position>,
}

impl Mailbox {
    pub fn status(&self) -> Status {
        lock(&self.0).status
    }

    /// With a waker, the thread takes queries. Without one, it rejects those that wait.
    pub fn report(&self, status: Status, waker: Option<&Waker>, now: Moment) {
        let mut contents = lock(&self.0);
        (contents.status, contents.waker, contents.last_turn) = (status, waker.cloned(), Some(now));
        if waker.is_none() {
            contents.queries.clear();
        }
    }

    pub fn report_positions(&self, running: Vec<TaskId>, positions: Vec<Position>) {
        let mut contents = lock(&self.0);
        (contents.running, contents.positions) = (running, positions);
    }

    /// The thread has no tasks, and takes no turns until it reports again.
    pub fn reset(&self, status: Status) {
        let mut contents = lock(&self.0);
        *contents = Contents { status, group_changed: contents.group_changed, ..Contents::default() };
    }

    pub fn positions(&self) -> Vec<Position> {
        lock(&self.0).positions.clone()
    }

    pub fn runs(&self, task: TaskId) -> bool {
        lock(&self.0).running.contains(&task)
    }

    pub fn tell_group_changed(&self) {
        let mut contents = lock(&self.0);
        contents.group_changed = true;
        contents.waker.iter().for_each(Waker::wake_by_ref);
    }

    pub fn take_group_changed(&self) -> bool {
        std::mem::take(&mut lock(&self.0).group_changed)
    }

    /// The address is dropped if the thread cannot answer.
    pub fn ask(&self, store: StoreId, query: &Query, asker: Address<Reply>) {
        let contents = &mut *lock(&self.0);
        if let Some(waker) = &contents.waker {
            contents.queries.push((store, query.clone(), asker));
            waker.wake_by_ref();
        }
    }

    pub fn has_scan(&self) -> bool {
        lock(&self.0).queries.iter().any(|(_, query, _)| is_scan(query))
    }

    /// Without `may_scan`, the queries that may take long stay where they are.
    pub fn answer(&self, may_scan: bool, mut answer: impl FnMut(StoreId, &Query) -> Reply) {
        let queries: Vec<_> = lock(&self.0).queries.extract_if(.., |(_, it, _)| may_scan || !is_scan(it)).collect();
        queries.into_iter().for_each(|(store, query, asker)| asker.send(answer(store, &query)));
    }
}

/// The one key that a query reads, if it is of that kind.
pub fn queried_key(query: &Query) -> Option<&[u8]> {
    match &query.read {
        Read::Key { key } | Read::Version { key, .. } => Some(key),
        Read::Windows { key, .. } | Read::Sessions { key, .. } => key.as_deref(),
        Read::Keys { .. } | Read::Sample => None,
    }
}

fn is_scan(query: &Query) -> bool {
    queried_key(query).is_none() && !matches!(query.read, Read::Sample)
}

/// What the state updaters share while a store is backfilled.
#[derive(Default)]
pub struct BackfillBoard {
    /// The tasks of each stream thread.
    pub threads: BTreeMap<usize, Tasks>,
    pub progress: Option<BackfillProgress>,
}

/// Those of an instance's threads.
pub struct Mailboxes {
    /// By the number of the stream thread, less one.
    pub stream_threads: Vec<Mailbox>,
    pub state_updaters: Vec<Mailbox>,
    pub global: Mailbox,
    pub standby: Mailbox,
    pub monitor: Mailbox,
    pub time_waits: Mutex<Vec<TimeWait>>,
    pub backfill: Mutex<BackfillBoard>,
}

impl Mailboxes {
    pub fn new(threads: usize) -> Self {
        let [stream_threads, state_updaters] = [(); 2].map(|()| (0..threads).map(|_| Mailbox::default()).collect());
        let (global, standby, monitor, time_waits, backfill) = Default::default();
        Self { stream_threads, state_updaters, global, standby, monitor, time_waits, backfill }
    }

    /// Each with the name of its thread.
    fn all(&self) -> impl Iterator<Item = ((&'static str, usize), &Mailbox)> {
        let numbered = [("stream thread", &self.stream_threads), ("state updater", &self.state_updaters)];
        let numbered = numbered.into_iter().flat_map(|(kind, all)| (1..).zip(all).map(move |(n, it)| ((kind, n), it)));
        numbered.chain([(("global thread", 1), &self.global), (("standby", 1), &self.standby)])
    }

    /// Whether a global table or a standby has yet to catch up, before which no thread joins the group.
    pub fn is_loading(&self) -> bool {
        [&self.global, &self.standby].iter().any(|mailbox| mailbox.status() == Status::Restoring)
    }

    /// That of the thread which is furthest from running.
    pub fn status(&self) -> Status {
        let any = |status| self.stream_threads.iter().any(|mailbox| mailbox.status() == status);
        if self.monitor.status() == Status::Stalled || self.all().any(|(_, mailbox)| lock(&mailbox.0).is_stuck) {
            Status::Stalled
        } else if lock(&self.backfill).progress.is_some() {
            Status::Backfilling
        } else if self.is_loading() {
            Status::Restoring
        } else {
            [Status::Rebalancing, Status::Restoring].into_iter().find(|&status| any(status)).unwrap_or(Status::Running)
        }
    }

    pub fn positions(&self) -> Vec<Position> {
        self.all().flat_map(|(_, mailbox)| mailbox.positions()).collect()
    }

    /// Never waits, so that it also works when all else does.
    pub fn look_for_stuck_threads(&self, timeout: Duration, now: Moment) {
        for ((kind, number), mailbox) in self.all() {
            let mut contents = lock(&mailbox.0);
            let is_stuck = contents.last_turn.is_some_and(|at| now - at >= timeout);
            if !std::mem::replace(&mut contents.is_stuck, is_stuck) && is_stuck {
                drop(contents);
                warn!(kind, number, "a thread has been in one closure or request for {timeout:?}");
            }
        }
    }
}
