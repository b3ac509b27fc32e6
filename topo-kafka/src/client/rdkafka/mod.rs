//! The traits on librdkafka, with every workaround for it, and all of the runner's `unsafe`.

pub mod admin;
pub mod batch_reader;
pub mod connector;
pub mod consumer;
pub mod create;
pub mod deliveries;
pub mod describe_topics;
pub mod errors;
pub mod logs;
pub mod member;
pub mod offsets;
pub mod producer;
pub mod properties;
#[cfg(test)]
pub mod properties_tests;
pub mod reset;
pub mod tokens;
pub mod undelivered;
