//! Runs real services against a model of Kafka, a disk and a clock, on one thread.
//!
//! Each thread of a service is a coroutine, which gives way whenever it waits or makes a request. A seed decides who
//! runs next, how long each request takes, and which faults strike. So a run replays exactly.

mod cluster;
pub mod contract;
mod disk;
mod faults;
mod instance;
mod seeds;
mod topics;
mod world;

pub use cluster::{Record, environment};
pub use disk::Disk;
pub use faults::Fleet;
pub use instance::{Instance, config};
pub use seeds::{for_each_seed, simulate};
pub use topics::{
    commits, committed_offsets, create_topic, delete_offsets, delete_records, delete_topic, everything, is_drained,
    read, send, send_to, set_topic_setting, topic_exists, topic_setting,
};
pub use world::{Fault, chance, count_fault, now, pick, set_slow_fetches, sleep, until, wall_ms};
