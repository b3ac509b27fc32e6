//! Creates, restores and copies stores, away from the threads that run tasks.

pub mod active;
pub mod copy;
pub mod standby;
pub mod updater;
