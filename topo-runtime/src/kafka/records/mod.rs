//! Records on their way in from the consumer and out to the producer.

pub(super) mod batch_reader;
pub(super) mod outbox;
mod partition_counts;
pub(super) mod partition_queue;
pub(super) mod producer;
pub(super) mod record_collector;
pub(super) mod record_queue;
mod sender;
mod shared_client;
mod undelivered;
