//! A thread's tasks, from the group's assignment to each commit.

pub(super) mod offset_metadata;
pub(super) mod prefetch;
mod recovery;
pub(super) mod restore;
pub(super) mod state;
pub(super) mod stream_task;
mod task_commit;
pub(super) mod task_creator;
pub(super) mod task_factory;
pub(super) mod task_manager;
