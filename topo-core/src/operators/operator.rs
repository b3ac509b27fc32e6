//! What a call does, and what it yields.

enum_with_text! {
    pub enum Operator {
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
        MapValues => "Replaces each value by `f(value)` or `f(&key, value)`.",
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
        StreamJoin(JoinKind) => "With a stream: `f(&value, &other)` for records of one key that are close in time.",
        StreamTableJoin(JoinKind) => "With a table: `f(&value, &row)` for each record and the row of its key.",
        GlobalTableJoin(JoinKind) => "With a global table: `f(&value, &row)` for the row of `key_f(&key, &value)`.",

        Aggregate(Aggregation) => "Counts, reduces or aggregates each group of a grouped or a windowed stream.",
        /// `grouped.cogroup(f)`, or with `other` a further `.cogroup(grouped, f)`.
        Cogroup => "Adds an input to a joint aggregate, with its own `f(&key, &value, aggregate)`.",
        CogroupAggregate => "Folds all inputs of the cogroup into one table, from `init()`. `merge` joins sessions.",
        WindowedBy => "Aggregates each window apart. The window becomes part of the key.",
        EmitStrategy => "Chooses whether a window emits each update, or only its final result.",

        TableFilter => "Keeps the rows for which `f(&key, &value)` is true, and deletes the others.",
        TableFilterNot => "Deletes the rows for which `f(&key, &value)` is true.",
        TableMapValues => "Replaces each value by `f(value)` or `f(&key, value)`.",
        TransformValues => "Replaces each value by that of a function that may use the listed stores.",
        ToStream => "Makes a record of each update of the table.",
        /// `to_stream(key_f)`.
        ToKeyedStream => "Makes a record of each update of the table, with the key `key_f(&key, &value)`.",
        TableJoin(JoinKind) => "By key: `f(&value, &other)` for the rows of one key, whenever either changes.",
        ForeignKeyJoin(JoinKind) => "By foreign key: `f(&value, &other)` for the other row of `foreign_key_f(&value)`.",
        Suppress => "Holds updates back, and passes on only the latest of each key.",
        TableGroupBy => "Regroups the rows as the pairs `f(&key, value)`, through a repartition topic.",
        TableAggregate(Aggregation) => "Counts, reduces or aggregates each group of a grouped table.",
    }
    /// What an editor says of it.
    pub fn summary;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum JoinKind {
    Inner,
    Left,
    Outer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Aggregation {
    Count,
    Reduce,
    Aggregate,
}

enum_with_text! {
    /// What a call yields, which decides the calls that may follow.
    pub enum Kind {
        Stream => "a stream",
        Table => "a table",
        GlobalTable => "a global table",
        Store => "a store",
        GlobalStore => "a global store",
        Split => "an open split",
        Branches => "the branches of a split",
        GroupedStream => "a grouped stream",
        WindowedStream => "a windowed stream",
        SessionStream => "a stream in sessions",
        Cogroup => "a cogroup",
        WindowedCogroup => "a windowed cogroup",
        SessionCogroup => "a cogroup in sessions",
        GroupedTable => "a grouped table",
        Nothing => "a finished chain",
    }
    /// With its article, for messages.
    pub fn noun;
}

impl Operator {
    /// Whether its function gets a context, and so can use the stores that its call lists.
    pub fn takes_stores(self) -> bool {
        matches!(self, Self::Process | Self::ProcessValues | Self::TransformValues)
    }
}
