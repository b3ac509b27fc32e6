//! What a call does, and what it yields.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Stream,
    Table,
    GlobalTable,
    KeyValueStore,
    WindowStore,
    SessionStore,
    GlobalStore,

    Filter,
    FilterNot,
    Map,
    MapValues,
    FlatMap,
    FlatMapValues,
    SelectKey,
    Peek,
    Foreach,
    Merge,
    Process,
    ProcessValues,
    Split,
    Branch,
    DefaultBranch,
    NoDefaultBranch,
    /// To a topic, or with a function to a computed one.
    To,
    Print,
    Repartition,
    ToTable,
    GroupByKey,
    GroupBy,
    StreamJoin(JoinKind),
    StreamTableJoin(JoinKind),
    GlobalTableJoin(JoinKind),

    /// Of a grouped or a windowed stream.
    Aggregate(Aggregation),
    /// `grouped.cogroup(f)`, or with `other` a further `.cogroup(grouped, f)`.
    Cogroup,
    CogroupAggregate,
    WindowedBy,
    EmitStrategy,

    TableFilter,
    TableFilterNot,
    TableMapValues,
    TransformValues,
    ToStream,
    /// `to_stream(key_f)`.
    ToKeyedStream,
    TableJoin(JoinKind),
    ForeignKeyJoin(JoinKind),
    Suppress,
    TableGroupBy,
    TableAggregate(Aggregation),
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

/// What a call yields, which decides the calls that may follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Stream,
    Table,
    GlobalTable,
    Store,
    GlobalStore,
    Split,
    Branches,
    GroupedStream,
    WindowedStream,
    SessionStream,
    Cogroup,
    WindowedCogroup,
    SessionCogroup,
    GroupedTable,
    Nothing,
}

impl Operator {
    /// Whether its function gets a context, and so can use the stores that its call lists.
    pub fn takes_stores(self) -> bool {
        matches!(self, Self::Process | Self::ProcessValues | Self::TransformValues)
    }
}

impl Kind {
    /// With its article, for messages.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Stream => "a stream",
            Self::Table => "a table",
            Self::GlobalTable => "a global table",
            Self::Store => "a store",
            Self::GlobalStore => "a global store",
            Self::Split => "an open split",
            Self::Branches => "the branches of a split",
            Self::GroupedStream => "a grouped stream",
            Self::WindowedStream => "a windowed stream",
            Self::SessionStream => "a stream in sessions",
            Self::Cogroup => "a cogroup",
            Self::WindowedCogroup => "a windowed cogroup",
            Self::SessionCogroup => "a cogroup in sessions",
            Self::GroupedTable => "a grouped table",
            Self::Nothing => "a finished chain",
        }
    }
}
