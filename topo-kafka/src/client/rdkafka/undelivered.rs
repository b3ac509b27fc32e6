//! Without transactions, the records that an outage kept from the broker. Computing them again would repeat the others.

use std::collections::HashSet;

use rdkafka::error::{KafkaError, RDKafkaErrorCode as Code};
use rdkafka::message::{BorrowedMessage, Headers as _, Message, OwnedMessage};
use topo_runtime::Headers;

use crate::client::outbox::{Outbox, ProducerRecord};
use crate::model::Partition;

/// What goes with a record to librdkafka, and comes back with its report. It sorts in the order of sending.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ticket(pub usize);

impl Ticket {
    /// `is_tail` marks the last record of a changelog in its outbox.
    pub fn new(sequence: usize, is_changelog: bool, is_tail: bool) -> Self {
        Self(sequence << 2 | usize::from(is_changelog) << 1 | usize::from(is_tail))
    }

    pub fn is_tail(self) -> bool {
        self.0 & 1 != 0
    }

    fn is_changelog(self) -> bool {
        self.0 & 2 != 0
    }
}

#[derive(Default)]
pub struct Undelivered {
    records: Vec<(Ticket, OwnedMessage)>,
    partitions: HashSet<Partition>,
}

impl Undelivered {
    pub fn is_cause(error: &KafkaError) -> bool {
        matches!(error.rdkafka_error_code(), Some(Code::MessageTimedOut | Code::PurgeQueue))
    }

    /// Also keeps a record that was delivered after a failed one of its partition, so that it is still the later one.
    pub fn report(&mut self, ticket: Ticket, message: &BorrowedMessage<'_>, has_failed: bool) {
        let partition = (message.topic().to_owned(), message.partition());
        if has_failed || self.partitions.contains(&partition) {
            self.partitions.insert(partition);
            self.records.push((ticket, message.detach()));
        }
    }

    pub fn into_outbox(mut self) -> Outbox {
        self.records.sort_by_key(|&(ticket, _)| ticket);
        let mut outbox = Outbox::default();
        for (ticket, message) in &self.records {
            let mut headers = Headers::new();
            for header in message.headers().iter().flat_map(|headers| headers.iter()) {
                headers.push(header.key, header.value.map(<[u8]>::to_vec));
            }
            outbox.push(ProducerRecord {
                topic: message.topic(),
                partition: Some(message.partition()).filter(|&partition| partition >= 0),
                key: message.key(),
                value: message.payload(),
                timestamp: message.timestamp().to_millis().unwrap_or(-1),
                headers: &headers,
                is_changelog: ticket.is_changelog(),
            });
        }
        outbox
    }
}
