//! What an editor says of each operator, class and option. No match has a catch-all arm, so none can be forgotten.

use topo_core::operators::{Makes, Setting, Signature, WindowClass};
use topo_core::program::{Aggregation, Class, Operator};

pub const EMITS: [(&str, &str); 2] = [
    ("OnWindowUpdate", "Emits a window's result each time that it changes. This is the default."),
    ("OnWindowClose", "Emits a window's result once, when its grace is over."),
];

pub const SETTING: &str = "A duration that `setting(name, value)` of a `Config` or a driver can change.\n\n\
                           `Setting(\"window\", \"1h\")`";

pub fn operator(signature: &Signature) -> &'static str {
    use Aggregation::{Aggregate as Fold, Count, Reduce};
    use Operator::*;
    match signature.operator {
        _ if signature.name.starts_with("try_") => {
            "As the operator without `try_`, for an `f` that returns a `Result`."
        }
        Stream => "Reads topics as a stream of independent records.",
        Table => "Reads a topic as a table: the latest value of each key. A null value deletes.",
        GlobalTable => "Reads all partitions of a topic into a table that every instance has whole.",
        KeyValueStore => "Declares a store with one value for each key, for the processors that list it.",
        WindowStore => "Declares a store with one value for each key and window, for the processors that list it.",
        SessionStore => "Declares a store with one value for each key and session, for the processors that list it.",
        GlobalStore => "Declares a store that every instance has whole. `f` fills it from the topic.",
        Filter => "Keeps the records for which `f(&key, &value)` is true.",
        FilterNot => "Drops the records for which `f(&key, &value)` is true.",
        Map => "Replaces each record by `f(key, value)`, a pair. A later join or aggregation repartitions.",
        MapValues | TableMapValues => "Replaces each value by `f(value)` or `f(&key, value)`.",
        FlatMap => "Replaces each record by the pairs of `f(key, value)`. A later join or aggregation repartitions.",
        FlatMapValues => "Makes a record with the same key for each item of `f(value)` or `f(&key, value)`.",
        SelectKey => "Replaces each key by `f(&key, &value)`. A later join or aggregation repartitions.",
        Peek => "Calls `f(&key, &value)` for each record, and passes the record on.",
        Foreach => "Calls `f(key, value)` for each record, and ends the chain.",
        Merge => "Passes on the records of both streams.",
        Process => "Calls `f(record, context)`, which may use the listed stores and forward any records.",
        ProcessValues => "As `process`, but the key stays, so nothing is repartitioned after it.",
        Split => "Starts branches. Each record takes the first `branch` that wants it.",
        Branch => "Takes the records for which `f(&key, &value)` is true, and that no earlier branch took.",
        DefaultBranch => "Ends a split with a branch for all other records.",
        NoDefaultBranch => "Ends a split, and drops all other records.",
        To => "Writes each record to the topic, or to the one that `f(&key, &value)` names.",
        Print => "Prints each record to standard output.",
        Repartition => "Sends the records through an internal topic, so that equal keys reach one task.",
        ToTable => "Takes the records as the updates of a table.",
        GroupByKey => "Groups the records by their key, for an aggregation.",
        GroupBy => "Groups the records by the key `f(&key, &value)`, through a repartition topic.",
        StreamJoin(_) => "With a stream: `f(&value, &other)` for records of one key that are close in time.",
        StreamTableJoin(_) => "With a table: `f(&value, &row)` for each record and the row of its key.",
        GlobalTableJoin(_) => "With a global table: `f(&value, &row)` for the row of `key_f(&key, &value)`.",
        Aggregate(Count) | TableAggregate(Count) => "Counts the records of each group, as an `i64`.",
        Aggregate(Reduce) => "Folds the values of each group with `f(aggregate, value)`.",
        Aggregate(Fold) => "Folds each group with `f(&key, &value, aggregate)`, from `init()`. `merge` joins sessions.",
        Cogroup => "Adds an input to a joint aggregate, with its own `f(&key, &value, aggregate)`.",
        CogroupAggregate => "Folds all inputs of the cogroup into one table, from `init()`. `merge` joins sessions.",
        WindowedBy => "Aggregates each window apart. The window becomes part of the key.",
        EmitStrategy => "Chooses whether a window emits each update, or only its final result.",
        TableFilter => "Keeps the rows for which `f(&key, &value)` is true, and deletes the others.",
        TableFilterNot => "Deletes the rows for which `f(&key, &value)` is true.",
        TransformValues => "Replaces each value by that of a function that may use the listed stores.",
        ToStream => "Makes a record of each update of the table.",
        ToKeyedStream => "Makes a record of each update of the table, with the key `key_f(&key, &value)`.",
        TableJoin(_) => "By key: `f(&value, &other)` for the rows of one key, whenever either changes.",
        ForeignKeyJoin(_) => "By foreign key: `f(&value, &other)` for the other row of `foreign_key_f(&value)`.",
        Suppress => "Holds updates back, and passes on only the latest of each key.",
        TableGroupBy => "Regroups the rows as the pairs `f(&key, value)`, through a repartition topic.",
        TableAggregate(Reduce) => {
            "Folds each group. A changed row is taken out with `subtract`, and put in with `add`."
        }
        TableAggregate(Fold) => {
            "Folds each group from `init()`, with `subtract` for an old row and `add` for a new one."
        }
    }
}

pub fn class(makes: Makes) -> &'static str {
    match makes {
        Makes::Naming(Class::Named) => "Names the operator's node.",
        Makes::Naming(Class::Consumed) => "Names a source, and sets where its timestamps come from.",
        Makes::Naming(Class::Produced) => "Names a sink, and sets its partitioner.",
        Makes::Naming(Class::Printed) => "Names the node that prints.",
        Makes::Naming(Class::Branched) => "Names a branch, after the name of its split.",
        Makes::Naming(Class::Repartitioned) => "Names a repartition topic, and sets its partitions.",
        Makes::Naming(Class::Grouped) => "Names the repartition topic of a grouping.",
        Makes::Naming(Class::StreamJoined) => "Names a join's nodes and topics. `.store_name(..)` names its stores.",
        Makes::Naming(Class::Joined) => "Names a join with a table, and its repartition topic.",
        Makes::Naming(Class::TableJoined) => "Names the topics and the subscription store of a foreign-key join.",
        Makes::Naming(Class::Suppressed) => "Names the buffer of `suppress`, and says how long it holds an update.",
        Makes::Naming(Class::Materialized) => "Names a state store and its changelog, and sets how it is kept.",
        Makes::Naming(Class::Pinned) => "Sets persistent names outright, to keep those that are deployed.",
        Makes::Window(WindowClass::TimeWindows) => r#"Windows of one size, such as `"1h"`, aligned to the epoch."#,
        Makes::Window(WindowClass::SlidingWindows) => "A window for each set of records within `difference`.",
        Makes::Window(WindowClass::SessionWindows) => "Windows that end when their key has no record for `gap`.",
        Makes::Window(WindowClass::JoinWindows) => "Joins records whose times are at most `difference` apart.",
        Makes::Pattern => "Subscribes to each topic whose whole name matches, in Java's syntax.",
    }
}

pub fn option(setting: Setting) -> &'static str {
    match setting {
        Setting::Logging => "Whether the store has a changelog, from which it is restored.",
        Setting::ChangelogSetting => "A setting with which the changelog is created, such as `segment.bytes`.",
        Setting::Caching => "Whether updates of one key are combined before they are logged and go downstream.",
        Setting::InMemory => "Keeps the store in memory, not on disk.",
        Setting::Retention => "How long the store keeps a window.",
        Setting::Versioned => "Keeps the earlier values of each key for this long.",
        Setting::Grace => "How long to wait for records that are out of order.",
        Setting::Partitions => "The partition count of the topic.",
        Setting::Partitioner => "Picks each record's partition: `f(&key, &value, count)`.",
        Setting::StoreName => "Names the stores of the join.",
        Setting::UntilWindowCloses => "Emits only the final result of each window.",
        Setting::UntilTimeLimit => "Holds the updates of a key for this long.",
        Setting::TimestampWithPartitionTime => {
            "Takes each record's time from `f(&record, partition_time)`. That is the highest time so far in the \
             record's partition, or `None` before the first."
        }
        Setting::PartitionerOrDefault => {
            "Sends each record to the partition `f(&key, &value, count)`, or for `None` where it would go by default."
        }
        Setting::Timestamp => "Takes each record's time, in milliseconds, from `f(&record)`.",
        Setting::Pin(slot) if slot.is_store() => "The whole name of this store of the call.",
        Setting::Pin(_) => "The name of this topic of the call, without the application id.",
        Setting::Formerly => "Takes over the state of the store that had this name.",
        Setting::Migrate => "Converts each value that `formerly` takes over.",
        Setting::Backfill => "Builds a new store from the input that was already read, and sends nothing downstream.",
        Setting::Advance => "The time between the starts of two windows, which then overlap.",
        Setting::Before => "How much earlier the other record may be.",
        Setting::After => "How much later the other record may be.",
    }
}
