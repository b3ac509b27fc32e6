//! The time-outs that follow from the user's settings.

use std::time::Duration;

use super::options::Config;
use super::timing::TIMING;

impl Config {
    pub(crate) fn session_timeout(&self) -> Duration {
        self.client.duration("session.timeout.ms").unwrap_or(TIMING.session_timeout)
    }

    pub(crate) fn max_poll_interval(&self) -> Duration {
        self.client.duration("max.poll.interval.ms").unwrap_or(TIMING.max_poll_interval)
    }

    pub(crate) fn transaction_timeout(&self) -> Duration {
        let twice = self.commits_every().saturating_mul(2);
        let default = twice.clamp(TIMING.shortest_transaction_timeout, TIMING.longest_transaction_timeout);
        self.client.duration("transaction.timeout.ms").unwrap_or(default)
    }

    /// How long after one rebalance all other members have joined for the next.
    pub(crate) fn rejoining_time(&self) -> Duration {
        let heartbeat_interval = self.client.duration("heartbeat.interval.ms").unwrap_or(TIMING.heartbeat_interval);
        let time = TIMING.join_backoff.max(heartbeat_interval) + TIMING.waking_interval * 3;
        time.min(self.max_poll_interval() / 4)
    }
}
