//! A model of a Kafka cluster and of librdkafka's clients. `contract` holds it to a real broker.

mod admin;
mod broker;
mod connector;
mod consumer;
mod coordinator;
mod log;
mod member;
mod network;
mod producer;

pub use broker::{cluster, reset};
pub use connector::environment;
pub use log::{Fate, Record};
