//! A thread for each producer, so that its owner need not wait for the brokers.

pub mod handle;
pub mod messages;
pub mod thread;
