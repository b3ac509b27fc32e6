//! The service and its threads.

pub(super) mod control;
mod global_thread;
pub(super) mod instance;
pub(super) mod pause_detector;
pub(super) mod service;
pub(super) mod stall_detector;
mod standby_thread;
mod stream_thread;
mod supervisor;
mod transaction_timeout;
