//! Runs the planned graph. The driver and the Kafka runner both feed a [`Task`], and take what it sends.

mod builder;
mod flow;
mod io;
mod stores;
mod task;
mod timers;

pub use builder::{At, Builder};
pub(crate) use flow::{Flow, Operator, Origin, Slot, Source, peek, take};
pub(crate) use io::{Destination, Incoming, Outgoing, Output, Partition, TOPIC_RULE, is_topic_name};
pub(crate) use stores::Globals;
pub(crate) use task::{Progress, Scope, SourceId, Task, TaskOptions};
pub(crate) use timers::Timer;
pub use timers::{Clock, Schedule};
