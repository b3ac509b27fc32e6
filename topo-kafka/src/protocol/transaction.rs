//! A transactional producer's epoch and its open transaction.
//!
//! librdkafka repeats a request under the same epoch (it lacks KIP-890), and does not say so. The first copy could
//! arrive during the next transaction, and commit half of that (KAFKA-17754). A repeat takes time, so after a slow call
//! the producer is replaced before it writes again. Only a new producer gets a new epoch.

use std::time::Duration;

use tracing::warn;

use crate::config::{Config, TIMING};
use crate::model::{Error, Fault, Outcome};

/// How often one transaction is written again.
const MOST_REWRITES: u32 = 3;
/// How often work may outlast a time-out that cannot be raised, without a commit in between.
const MOST_OVERRUNS: u32 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Uninitialized,
    Ready,
    Open {
        may_have_repeated: bool,
    },
    /// A request of the last transaction may still be on its way.
    Unfenced,
}

/// A time is how long the call took.
pub enum TransactionEvent {
    Initialized,
    Begun,
    SentOffsets(Duration),
    Committed(Duration),
    Aborted(Duration),
}

/// What must happen before the next write.
#[derive(Debug, PartialEq, Eq)]
pub enum TransactionStep {
    ReplaceProducer,
    Initialize,
    Begin,
    Write,
}

pub struct Transaction {
    state: State,
    /// A call that takes this long may have repeated its request.
    shortest_retry: Duration,
    rewrites: u32,
}

impl Transaction {
    pub fn new(shortest_retry: Duration) -> Self {
        Self { state: State::Uninitialized, shortest_retry, rewrites: 0 }
    }

    pub fn on(&mut self, event: TransactionEvent) {
        let was_slow = self.state == State::Open { may_have_repeated: true };
        let is_slow = |took| was_slow || took >= self.shortest_retry;
        self.state = match event {
            TransactionEvent::Initialized => State::Ready,
            TransactionEvent::Begun => State::Open { may_have_repeated: false },
            TransactionEvent::SentOffsets(took) => State::Open { may_have_repeated: is_slow(took) },
            TransactionEvent::Committed(took) | TransactionEvent::Aborted(took) => {
                self.rewrites = if matches!(event, TransactionEvent::Aborted(_)) { self.rewrites + 1 } else { 0 };
                if is_slow(took) { State::Unfenced } else { State::Ready }
            }
        };
    }

    pub fn next_step(&self) -> TransactionStep {
        match self.state {
            State::Unfenced => TransactionStep::ReplaceProducer,
            State::Uninitialized => TransactionStep::Initialize,
            State::Ready => TransactionStep::Begin,
            State::Open { .. } => TransactionStep::Write,
        }
    }

    pub fn is_open(&self) -> bool {
        matches!(self.state, State::Open { .. })
    }

    /// Whether a transaction whose offsets met a new generation may be aborted and written again.
    pub fn may_rewrite(&self) -> bool {
        self.rewrites < MOST_REWRITES
    }
}

/// The time-out of a thread's transactions, which grows with its work.
pub struct TransactionTimeout {
    pub current: Duration,
    overruns: u32,
}

impl TransactionTimeout {
    pub fn new(config: &Config) -> Self {
        Self { current: config.transaction_timeout(), overruns: 0 }
    }

    /// Follows a failure. Work that outlasts its transaction would do so at every attempt.
    pub fn fit(&mut self, config: &Config, longest_work: Duration, has_committed: bool) -> Outcome {
        let (needed, timeout) = (longest_work + config.commits_every(), self.current);
        if has_committed {
            self.overruns = 0;
        }
        if needed < timeout || !config.is_transactional() {
            return Ok(());
        }
        if config.client.get("transaction.timeout.ms").is_none() && timeout < TIMING.longest_transaction_timeout {
            self.current = TIMING.longest_transaction_timeout.min(needed * 2);
            warn!(?needed, raised_to = ?self.current, "processing outlasted the transaction's time-out");
            return Ok(());
        }
        self.overruns += 1;
        if self.overruns < MOST_OVERRUNS {
            return Ok(());
        }
        Err(Fault::Fatal(Error::Config(format!(
            "processing takes {needed:.1?} between two commits, but `transaction.timeout.ms` allows {timeout:?}\n\
             help: raise it, or do less for one record or punctuation"
        ))))
    }
}
