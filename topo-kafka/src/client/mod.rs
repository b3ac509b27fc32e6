//! What the runner needs of a cluster and of the operating system, as traits. Nothing here knows of tasks.

mod admin;
mod connector;
mod consumer;
mod log_reader;
mod member;
mod messages;
mod outbox;
mod platform;
mod producer;
#[cfg(feature = "librdkafka")]
mod rdkafka;
mod record_queue;

#[cfg(feature = "librdkafka")]
pub use self::rdkafka::{connector::Librdkafka, properties::check_setting, reset::ResetClient};
pub use admin::{Admin, MemberDescription, NewTopic, OffsetSpec};
pub use connector::{Connector, Environment};
pub use consumer::{Consumer, Fetched, PartitionReader};
pub use log_reader::LogReader;
pub use member::{Generation, GroupMember};
pub use messages::{Address, Background};
pub use outbox::{Outbox, ProducerRecord};
pub use platform::{OperatingSystem, Platform};
pub use producer::{ChangelogTails, Producer};
pub use record_queue::RecordQueue;
