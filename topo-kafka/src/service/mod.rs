//! What users hold: the service, its handles and their queries.

mod drain;
mod ending;
mod handle;
mod local;
mod owners;
mod plan;
mod print_state;
mod queries;
mod running;
mod standby;

pub use drain::Drain;
pub use handle::Handle;
pub use local::Local;
pub use print_state::StateRequest;
#[cfg(feature = "librdkafka")]
pub use print_state::print_state;
pub use running::Service;
pub use standby::{Answer, WithStandbys};

pub use crate::threads::InstanceInfo;
