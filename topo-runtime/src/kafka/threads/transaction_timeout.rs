//! The time-out of a thread's transactions, which grows with its work.

use std::time::Duration;

use tracing::warn;

use crate::kafka::failure::fault::{Fault, Outcome};
use crate::kafka::setup::clients::{self, LONGEST_TRANSACTION};
use crate::kafka::tasks::task_manager::TaskManager;
use crate::kafka::{Config, Error};

/// How often work may outlast a time-out that cannot be raised, without a commit in between.
const MOST_OVERRUNS: u32 = 3;

pub(super) struct TransactionTimeout {
    pub current: Duration,
    overruns: u32,
}

impl TransactionTimeout {
    pub fn new(config: &Config) -> Self {
        Self { current: clients::transaction_timeout(config), overruns: 0 }
    }

    /// Follows a failure. Work that outlasts its transaction would do so at every attempt.
    pub fn fit(&mut self, config: &Config, manager: &TaskManager<'_>) -> Outcome {
        if !config.is_transactional() {
            return Ok(());
        }
        let (needed, timeout) = (manager.longest_work + config.commits_every(), self.current);
        if manager.has_committed {
            self.overruns = 0;
        }
        if needed < timeout {
            return Ok(());
        }
        if config.client.get("transaction.timeout.ms").is_none() && timeout < LONGEST_TRANSACTION {
            self.current = LONGEST_TRANSACTION.min(needed * 2);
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
