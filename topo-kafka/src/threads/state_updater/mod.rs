//! Creates, restores, copies and backfills stores, away from the threads that run tasks.

pub mod active;
pub mod backfill;
pub mod copy;
pub mod standby;
pub mod updater;
