//! The decisions, as state machines: an event and the time go in, and actions come out. Nothing here does I/O.

mod backoff;
mod commit;
mod health;
mod membership;
mod migration;
mod pace;
mod pause_detector;
mod task_life;
#[cfg(test)]
mod tests;
mod transaction;

pub use backoff::{Backoff, Every};
pub use commit::{CommitAction, CommitCycle, CommitEvent};
pub use health::{Position, StallDetector};
pub use membership::{Membership, MembershipAction, MembershipEvent, Tasks, ThreadFacts};
pub use migration::{CopyAction, CopyEvent, CopyObstacle, CopyProtocol, TakenOver};
pub use pace::{Cadence, Lead, TaskLag, catching_up};
pub use pause_detector::{OwnershipCheck, PauseDetector};
pub use task_life::{TaskAction, TaskEvent, TaskLife, TaskLives};
pub use transaction::{Transaction, TransactionEvent, TransactionStep, TransactionTimeout};
