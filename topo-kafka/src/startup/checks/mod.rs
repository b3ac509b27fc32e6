//! Whether a service may go on from what it finds. These functions only judge: they ask nothing, and change nothing.

pub mod changelog_settings;
pub mod inputs;
pub mod partitions;
pub mod stores;
pub mod topic_settings;
pub mod windows;
