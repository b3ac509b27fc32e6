//! A topology of numbers, as a list of steps. A step names its inputs by their places in the list.

#[derive(Clone, Debug)]
pub struct Program {
    pub steps: Vec<Step>,
    /// The steps whose results go to a topic.
    pub outputs: Vec<usize>,
    /// How far the input may be out of order. No grace is shorter, so no input is late.
    pub disorder_ms: i64,
    pub optimizes: bool,
    pub may_lag: Lag,
}

/// Which topics may have a backlog. `to_table` and a lookup without a grace period go by the order in which records
/// arrive and not by their timestamps, so a backlog before them rightly changes their results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lag {
    None,
    Repartitions,
    All,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub operator: Operator,
    pub store: Store,
    pub shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Store {
    Unnamed,
    Named,
    Uncached,
    InMemory,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Stream,
    /// `is_final` says that each window must be emitted exactly once.
    Table {
        window: Option<Window>,
        is_final: bool,
    },
}

#[derive(Clone, Debug)]
pub enum Operator {
    /// Each source reads a topic that is named after its step.
    Stream,
    Table {
        versioned: bool,
    },
    Stateless(usize, Stateless),
    Merge(usize, usize),
    StreamJoin {
        left: usize,
        right: usize,
        kind: Join,
        before_ms: i64,
        after_ms: i64,
        grace_ms: i64,
    },
    StreamTableJoin {
        stream: usize,
        table: usize,
        kind: Join,
        grace_ms: Option<i64>,
    },
    /// It reads a global table of its own.
    GlobalJoin {
        stream: usize,
        kind: Join,
    },
    ToTable(usize),
    /// A processor that sums in a store, and forwards each sum.
    RunningSum(usize),
    Aggregate {
        stream: usize,
        fold: Fold,
        window: Option<Window>,
        grace_ms: i64,
        on_close: bool,
    },
    Derive(usize, Derive),
    TableJoin {
        left: usize,
        right: usize,
        kind: Join,
    },
    ForeignKeyJoin {
        left: usize,
        right: usize,
        kind: Join,
    },
    Regroup(usize, Fold),
    Suppress {
        table: usize,
        limit_ms: Option<i64>,
    },
    /// The final windows as a stream, by their keys without the windows.
    FinalWindows(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stateless {
    Filter,
    FilterNot,
    MapValues,
    TryMapValues,
    ProcessValues,
    FlatMapValues,
    Peek,
    /// Two branches, one of which maps its values, merged again.
    Split,
    Repartition,
    SelectKey,
    Map,
    FlatMap,
    Process,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Derive {
    Filter,
    FilterNot,
    MapValues,
    MapValuesToNull,
    TransformValues,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Join {
    Inner,
    Left,
    Outer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fold {
    Count,
    Reduce,
    Aggregate,
    /// With a second stream.
    Cogroup(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Window {
    Time { size_ms: i64, advance_ms: i64 },
    Sliding { difference_ms: i64 },
    Session { gap_ms: i64 },
}

/// How long a versioned table keeps its versions.
pub const HISTORY_MS: i64 = 12;

impl Program {
    /// Whether the updates of a table include older versions, so that their timestamps say which is the last.
    pub fn has_versions(&self, step: usize) -> bool {
        match self.steps[step] {
            Step { operator: Operator::Table { versioned }, .. } => versioned,
            Step { operator: Operator::Derive(input, _), store: Store::Unnamed, .. } => self.has_versions(input),
            _ => false,
        }
    }
}

/// Whether the source of a stream at this step moves each record up to the latest time of its partition.
pub fn takes_partition_time(step: usize) -> bool {
    step % 3 == 1
}

impl Operator {
    pub fn inputs(&self) -> Vec<usize> {
        match *self {
            Self::Stream | Self::Table { .. } => vec![],
            Self::Merge(left, right)
            | Self::StreamJoin { left, right, .. }
            | Self::StreamTableJoin { stream: left, table: right, .. }
            | Self::Aggregate { stream: left, fold: Fold::Cogroup(right), .. }
            | Self::TableJoin { left, right, .. }
            | Self::ForeignKeyJoin { left, right, .. } => vec![left, right],
            Self::Stateless(input, _)
            | Self::GlobalJoin { stream: input, .. }
            | Self::ToTable(input)
            | Self::RunningSum(input)
            | Self::Aggregate { stream: input, .. }
            | Self::Derive(input, _)
            | Self::Regroup(input, _)
            | Self::Suppress { table: input, .. }
            | Self::FinalWindows(input) => vec![input],
        }
    }

    /// How often time must jump at its input until it jumps at its output.
    pub fn rounds_to_close(&self) -> i64 {
        match self {
            // A key that is emitted in one round is only buffered in the next.
            Self::Suppress { limit_ms: Some(_), .. } => 3,
            Self::StreamJoin { .. }
            | Self::StreamTableJoin { grace_ms: Some(_), .. }
            | Self::Aggregate { on_close: true, .. }
            | Self::Suppress { .. } => 1,
            _ => 0,
        }
    }

    pub fn reads_a_topic(&self) -> bool {
        matches!(self, Self::Stream | Self::Table { .. } | Self::GlobalJoin { .. })
    }
}
