//! What a producer learns from its delivery reports.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock};

use rdkafka::message::{DeliveryResult, Message};
use rdkafka::producer::ProducerContext;

use super::logs::{Logs, forward_logs};
use super::undelivered::{Ticket, Undelivered};
use crate::client::producer::ChangelogTails;
use crate::model::{Fault, fingerprint, lock};

pub struct Deliveries {
    logs: Logs,
    /// Nothing is sent after it.
    pub first_failure: OnceLock<Fault>,
    pub tails: Mutex<ChangelogTails>,
    /// Whether a record that expires is kept, and is no failure.
    pub keeps_undelivered: AtomicBool,
    pub undelivered: OnceLock<Mutex<Undelivered>>,
}

forward_logs!(Deliveries);

impl Deliveries {
    pub fn new(logs: Logs) -> Self {
        let (first_failure, tails, keeps_undelivered, undelivered) = Default::default();
        Self { logs, first_failure, tails, keeps_undelivered, undelivered }
    }
}

impl ProducerContext for Deliveries {
    /// A [`Ticket`].
    type DeliveryOpaque = usize;

    fn delivery(&self, result: &DeliveryResult<'_>, ticket: usize) {
        let ticket = Ticket(ticket);
        if let Some((undelivered, message)) = self.undelivered.get().zip(result.as_ref().ok()) {
            lock(undelivered).report(ticket, message, false);
        }
        match result {
            // A batch that was sent twice may be acknowledged without its offset.
            Ok(message) if ticket.is_tail() && message.offset() >= 0 => {
                let (key, value) = (message.key().unwrap_or_default(), message.payload().unwrap_or_default());
                let tail = (message.offset() + 1, fingerprint(key, value));
                let mut tails = lock(&self.tails);
                let known = tails.entry((message.topic().to_owned(), message.partition())).or_insert(tail);
                *known = tail.max(*known);
            }
            Ok(_) => {}
            Err((error, message)) if Undelivered::is_cause(error) && self.keeps_undelivered.load(Ordering::Relaxed) => {
                lock(self.undelivered.get_or_init(Mutex::default)).report(ticket, message, true);
            }
            Err((error, message)) => {
                self.first_failure.get_or_init(|| Fault::kafka(format!("write to `{}`", message.topic()), error));
            }
        }
    }
}
