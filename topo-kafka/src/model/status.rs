//! What a service is doing.

/// What a service is doing. With several threads, it is that of the one furthest from running.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Waiting for the group to hand out tasks, or for the cluster.
    #[default]
    Rebalancing,
    /// Loading a global table, or reading a changelog into a store.
    Restoring,
    /// Processing records, and answering queries.
    Running,
    /// Ended, on request or by an error.
    Stopped,
    /// A task or a restore has input but makes no progress, or a thread is stuck, for longer than
    /// [`Config::stall_timeout`](crate::Config::stall_timeout). The log says which. The service keeps trying.
    ///
    /// A task or a restore also stalls if its brokers do not answer, and so do the standby and the global tables. A thread
    /// is stuck if it stays in one closure or one request.
    Stalled,
    /// As `Running`, but it processes no records, since [`Handle::pause`](crate::Handle::pause) was called.
    Paused,
    /// Building a store with `.backfill()`, or waiting for other instances to. No record is processed meanwhile.
    /// [`Handle::backfill`](crate::Handle::backfill) says how long that will take.
    Backfilling,
    /// Outside the group, until a version that it may not run beside has stopped.
    /// [`Handle::waits_for`](crate::Handle::waits_for) and the log say why.
    Waiting,
    /// As `Running`, but it reads only the application's own topics, since [`Handle::drain`](crate::Handle::drain) was called.
    Draining,
    /// The drain is done, on every instance of the application.
    Drained,
}
