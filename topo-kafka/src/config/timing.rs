//! Every time constant of the runner.

use std::time::Duration;

/// Declares each field with its value, so that the two stand together.
macro_rules! timing {
    ($($(#[$doc:meta])* $name:ident = $milliseconds:expr,)*) => {
        pub struct Timing {
            $($(#[$doc])* pub $name: Duration,)*
        }

        pub const TIMING: Timing = Timing { $($name: Duration::from_millis($milliseconds),)* };
    };
}

const SECOND: u64 = 1000;

timing! {
    // Requests.

    /// How long a running service waits for one answer, before it looks whether it should stop and asks again.
    request_timeout = 5 * SECOND,
    /// librdkafka's limit for the time-out of a request.
    longest_request = 3600 * SECOND,
    /// How long a partition may take to be read to its end.
    scan_timeout = 20 * SECOND,
    /// For a look-up that only speeds up the next request.
    metadata_timeout = SECOND,
    /// librdkafka's default for `topic.metadata.refresh.interval.ms`.
    metadata_lifetime = 300 * SECOND,
    /// How long a broker may take to create a topic that was asked for by name.
    auto_creation_timeout = 2 * SECOND,
    /// The first pause before a failed request is made again.
    retry_pause = 100,
    longest_retry_pause = 3 * SECOND,
    /// The most that the handler of `on_error` gets, which keeps a deadline within the clock's range.
    longest_handler_pause = 86_400 * SECOND,
    start_retry_pause = 500,

    // The group.

    /// The default of `session.timeout.ms`.
    session_timeout = 45 * SECOND,
    /// The default of `max.poll.interval.ms`.
    max_poll_interval = 300 * SECOND,
    /// A member learns of a rebalance from a heartbeat, and the group waits for it until then.
    heartbeat_interval = 250,
    /// librdkafka sends a heartbeat only when its main thread wakes, which is once a second unless it is asked something.
    waking_interval = 50,
    /// librdkafka joins at most this often, unless the member has just given up partitions or changed its subscription.
    join_backoff = SECOND,
    /// A task moves in two rebalances. This is how long a thread expects the second, once all can have joined for it.
    second_rebalance = SECOND,
    /// How long a member that leaves gives librdkafka to tell the group, which librdkafka does not report.
    leaving_time = 300,
    /// How often an instance that waits for another version looks whether that has left, and how often it logs why.
    waiting_interval = SECOND,
    waiting_log_interval = 30 * SECOND,

    // Stream threads.

    /// Records, answers and queries wake a thread. This is for logs and for punctuation by the wall clock.
    idle_wait = 20,
    /// How long slow tasks may keep their thread from the group and from queries.
    longest_turn = 100,
    /// How long a task with a backlog fetches while others wait. What it has not taken by then is fetched again.
    fetch_share = SECOND,
    /// For how long after the last sign of a backlog a task still counts as having one.
    backlog_memory = 500,
    /// A thread that is stuck in a closure answers no query.
    query_timeout = 10 * SECOND,

    // Writing and committing.

    /// How long records gather before they go to the sender, if their thread is idle.
    idle_gathering = 5,
    busy_gathering = 20,
    /// How often delivery reports are taken in while records are on their way.
    delivery_report_interval = 5,
    /// rdkafka's `poll` never returns early, so a wait for delivery reports is made of short ones.
    delivery_wait = 1,
    /// How soon a commit that fell between two generations is made again.
    recommit_pause = 20,
    /// The broker expires the offsets of inputs that the group does not subscribe to, after a minute at the earliest.
    offset_renewal = 30 * SECOND,
    /// Kafka Streams' default for `transaction.timeout.ms`.
    shortest_transaction_timeout = 10 * SECOND,
    librdkafka_transaction_timeout = 60 * SECOND,
    /// The brokers' default for `transaction.max.timeout.ms`.
    longest_transaction_timeout = 900 * SECOND,
    longest_transaction_call = 30 * SECOND,
    /// How long after its time-out a call of librdkafka is given up for lost.
    call_grace = 2 * SECOND,
    /// For the abort of a producer that is closed.
    abort_timeout = 2 * SECOND,
    /// librdkafka's wait before it sends a transaction's offsets again, whatever the settings say.
    offsets_retry_backoff = 500,

    // State.

    /// At most this much of a changelog, beyond one commit interval, is read again after a crash.
    save_interval = 10 * SECOND,
    /// How often a store that follows a topic is given a checkpoint.
    checkpoint_interval = SECOND,
    /// Well within any time-out of a transaction.
    copy_commit_interval = SECOND,
    /// Each commit of a backfill empties its caches.
    backfill_commit_interval = 2 * SECOND,
    /// How often a new task looks whether another thread has let go of its stores.
    handover_wait = 5,
    longest_wait_for_compactor = 5 * SECOND,
    compactor_wait = 10,
    /// How long the state of a task that has left is kept for its return, as in Kafka Streams.
    unused_state_lifetime = 600 * SECOND,
    /// Files that are damaged again this soon point at the disk, and starting over would go on for ever.
    shortest_life_of_files = 3600 * SECOND,

    // Time behind repartition topics.

    /// The pause between two looks at the group's offsets.
    time_interval = 250,
    /// How much later than one commit interval a live result may come, for the looks and for further commits.
    time_for_looks = 500,
    time_for_commits = 300,
    /// For how long a task that catches up works beyond the time of the slowest. It outlasts a commit and a look.
    longest_lead = 2 * SECOND,
    /// The other tasks go by the commits of one that catches up, so it makes them this often whatever the setting is.
    catch_up_commit_interval = 500,
    /// A task whose stream time is older, by more than a commit interval, is catching up.
    age_of_live_records = 60 * SECOND,

    // Monitoring.

    monitor_interval = SECOND,
    /// How often a thread publishes its positions and its metrics.
    report_interval = 250,
    progress_log_interval = 5 * SECOND,
    lag_interval = 6 * SECOND,
    /// How often an instance looks whether a topic that it reads has been made anew.
    topic_id_interval = 3 * SECOND,
    /// How often an instance looks whether the others have finished their copies.
    marker_interval = 10 * SECOND,
    /// Kafka Streams' default.
    purge_interval = 30 * SECOND,
    /// Each rebalance renews the list of instances at once. This is for an instance that has been out of touch.
    directory_lifetime = 30 * SECOND,
}
