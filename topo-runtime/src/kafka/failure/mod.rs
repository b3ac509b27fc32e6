//! What goes wrong, and what is retried.

pub(super) mod error;
pub(super) mod fault;
pub(super) mod panic;
pub(super) mod refusal;
pub(super) mod retry;
