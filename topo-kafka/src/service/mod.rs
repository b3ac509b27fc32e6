//! What users hold: the service, its handles and their queries.

mod ending;
mod handle;
mod local;
mod owners;
mod queries;
mod running;
mod standby;

pub use handle::Handle;
pub use local::Local;
pub use running::Service;
pub use standby::{Answer, WithStandbys};

pub use crate::threads::InstanceInfo;
