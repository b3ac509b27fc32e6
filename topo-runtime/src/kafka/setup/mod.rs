//! Before a service runs: its settings, and the topics that they lead to.

pub(super) mod application;
mod client_settings;
pub(super) mod clients;
pub(super) mod cluster;
pub(super) mod config;
mod drain;
pub(super) mod layout;
pub(super) mod limits;
pub(super) mod logs;
pub(super) mod oauth;
mod properties;
#[cfg(feature = "registry")]
mod registered_keys;
mod shifted_names;
pub(super) mod survey;
pub(super) mod topic_descriptions;
pub(super) mod topics;
