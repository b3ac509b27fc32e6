//! Every overload of every operator.

use super::Aggregation::{Aggregate as Fold, Count, Reduce};
use super::JoinKind::{Inner, Left, Outer};
use super::Parameter::{self, Consumer, Emit, Pattern, Retention, Size, StoreName, Stores, Topic, Topics};
use super::{Class, Kind, Operator, Signature, WindowClass};

const F: Parameter = Parameter::Function("f");
const KEY_F: Parameter = Parameter::Function("key_f");
const FOREIGN_KEY_F: Parameter = Parameter::Function("foreign_key_f");
const INIT: Parameter = Parameter::Function("init");
const MERGE: Parameter = Parameter::Function("merge");
const ADD: Parameter = Parameter::Function("add");
const SUBTRACT: Parameter = Parameter::Function("subtract");
const STREAM: Parameter = Parameter::Input(Kind::Stream);
const TABLE: Parameter = Parameter::Input(Kind::Table);
const GLOBAL_TABLE: Parameter = Parameter::Input(Kind::GlobalTable);
const GROUPED: Parameter = Parameter::Input(Kind::GroupedStream);
const TIME_WINDOWS: Parameter = Parameter::Window(WindowClass::TimeWindows);
const SLIDING_WINDOWS: Parameter = Parameter::Window(WindowClass::SlidingWindows);
const SESSION_WINDOWS: Parameter = Parameter::Window(WindowClass::SessionWindows);
const JOIN_WINDOWS: Parameter = Parameter::Window(WindowClass::JoinWindows);

macro_rules! signatures {
    ($(
        [$($receiver:ident),*] $name:ident($($parameter:expr),*) [$($class:ident),*]
            => $operator:ident $(($variant:expr))?, $yields:ident;
    )*) => {
        pub const SIGNATURES: &[Signature] = &[$(Signature {
            receivers: &[$(Kind::$receiver),*],
            name: stringify!($name),
            parameters: &[$($parameter),*],
            classes: &[$(Class::$class),*],
            operator: Operator::$operator $(($variant))?,
            yields: Kind::$yields,
        }),*];
    };
}

// [receivers] name(parameters) [naming classes] => operator, what it yields
signatures! {
    [] stream(Topic) [Consumed] => Stream, Stream;
    [] stream(Topics) [Consumed] => Stream, Stream;
    [] stream(Pattern) [Consumed] => Stream, Stream;
    [] table(Topic) [Consumed, Materialized, Pinned] => Table, Table;
    [] global_table(Topic) [Consumed, Materialized, Pinned] => GlobalTable, GlobalTable;
    [] key_value_store(StoreName) [Materialized] => KeyValueStore, Store;
    [] window_store(StoreName, Size, Retention) [Materialized] => WindowStore, Store;
    [] session_store(StoreName, Retention) [Materialized] => SessionStore, Store;
    [] global_store(StoreName, Topic, F) [Consumed, Materialized] => GlobalStore, GlobalStore;

    [Stream] filter(F) [Named] => Filter, Stream;
    [Stream] filter_not(F) [Named] => FilterNot, Stream;
    [Stream] map(F) [Named] => Map, Stream;
    [Stream] map_values(F) [Named] => MapValues, Stream;
    [Stream] flat_map(F) [Named] => FlatMap, Stream;
    [Stream] flat_map_values(F) [Named] => FlatMapValues, Stream;
    [Stream] select_key(F) [Named] => SelectKey, Stream;
    [Stream] peek(F) [Named] => Peek, Stream;
    [Stream] try_filter(F) [Named] => Filter, Stream;
    [Stream] try_map(F) [Named] => Map, Stream;
    [Stream] try_map_values(F) [Named] => MapValues, Stream;
    [Stream] try_flat_map(F) [Named] => FlatMap, Stream;
    [Stream] try_flat_map_values(F) [Named] => FlatMapValues, Stream;
    [Stream] foreach(F) [Named] => Foreach, Nothing;
    [Stream] try_foreach(F) [Named] => Foreach, Nothing;
    [Stream] merge(STREAM) [Named] => Merge, Stream;
    [Stream] process(F) [Named] => Process, Stream;
    [Stream] process(F, Stores) [Named] => Process, Stream;
    [Stream] process_values(F) [Named] => ProcessValues, Stream;
    [Stream] process_values(F, Stores) [Named] => ProcessValues, Stream;
    [Stream] split() [Named] => Split, Split;
    [Stream] to(Topic) [Produced] => To, Nothing;
    [Stream] to(F) [Produced] => To, Nothing;
    [Stream] print() [Printed] => Print, Nothing;
    [Stream] repartition() [Repartitioned, Pinned] => Repartition, Stream;
    [Stream] to_table() [Named, Materialized, Pinned] => ToTable, Table;
    [Stream] group_by_key() [Grouped] => GroupByKey, GroupedStream;
    [Stream] group_by(F) [Grouped] => GroupBy, GroupedStream;
    [Stream] join(STREAM, F, JOIN_WINDOWS) [StreamJoined, Pinned] => StreamJoin(Inner), Stream;
    [Stream] left_join(STREAM, F, JOIN_WINDOWS) [StreamJoined, Pinned] => StreamJoin(Left), Stream;
    [Stream] outer_join(STREAM, F, JOIN_WINDOWS) [StreamJoined, Pinned] => StreamJoin(Outer), Stream;
    [Stream] join(TABLE, F) [Joined, Pinned] => StreamTableJoin(Inner), Stream;
    [Stream] left_join(TABLE, F) [Joined, Pinned] => StreamTableJoin(Left), Stream;
    [Stream] join(GLOBAL_TABLE, KEY_F, F) [Named] => GlobalTableJoin(Inner), Stream;
    [Stream] left_join(GLOBAL_TABLE, KEY_F, F) [Named] => GlobalTableJoin(Left), Stream;

    [Split] branch(F) [Branched] => Branch, Split;
    [Split] branch(F, Consumer) [Branched] => Branch, Split;
    [Split] default_branch() [Branched] => DefaultBranch, Branches;
    [Split] default_branch(Consumer) [Branched] => DefaultBranch, Branches;
    [Split] no_default_branch() [] => NoDefaultBranch, Branches;

    [GroupedStream, WindowedStream, SessionStream] count() [Named, Materialized, Pinned] => Aggregate(Count), Table;
    [GroupedStream, WindowedStream, SessionStream] reduce(F) [Named, Materialized, Pinned] => Aggregate(Reduce), Table;
    [GroupedStream, WindowedStream] aggregate(INIT, F) [Named, Materialized, Pinned] => Aggregate(Fold), Table;
    [SessionStream] aggregate(INIT, F, MERGE) [Named, Materialized, Pinned] => Aggregate(Fold), Table;
    [GroupedStream] windowed_by(TIME_WINDOWS) [] => WindowedBy, WindowedStream;
    [GroupedStream] windowed_by(SLIDING_WINDOWS) [] => WindowedBy, WindowedStream;
    [GroupedStream] windowed_by(SESSION_WINDOWS) [] => WindowedBy, SessionStream;
    [WindowedStream] emit_strategy(Emit) [] => EmitStrategy, WindowedStream;
    [SessionStream] emit_strategy(Emit) [] => EmitStrategy, SessionStream;
    [GroupedStream] cogroup(F) [] => Cogroup, Cogroup;

    [Cogroup] cogroup(GROUPED, F) [] => Cogroup, Cogroup;
    [Cogroup] windowed_by(TIME_WINDOWS) [] => WindowedBy, WindowedCogroup;
    [Cogroup] windowed_by(SLIDING_WINDOWS) [] => WindowedBy, WindowedCogroup;
    [Cogroup] windowed_by(SESSION_WINDOWS) [] => WindowedBy, SessionCogroup;
    [Cogroup, WindowedCogroup] aggregate(INIT) [Named, Materialized, Pinned] => CogroupAggregate, Table;
    [SessionCogroup] aggregate(INIT, MERGE) [Named, Materialized, Pinned] => CogroupAggregate, Table;

    [Table] filter(F) [Named, Materialized] => TableFilter, Table;
    [Table] filter_not(F) [Named, Materialized] => TableFilterNot, Table;
    [Table] map_values(F) [Named, Materialized] => TableMapValues, Table;
    [Table] transform_values(F) [Named, Materialized] => TransformValues, Table;
    [Table] transform_values(F, Stores) [Named, Materialized] => TransformValues, Table;
    [Table] to_stream() [Named] => ToStream, Stream;
    [Table] to_stream(KEY_F) [Named] => ToKeyedStream, Stream;
    [Table] join(TABLE, F) [Named, Materialized, Pinned] => TableJoin(Inner), Table;
    [Table] left_join(TABLE, F) [Named, Materialized, Pinned] => TableJoin(Left), Table;
    [Table] outer_join(TABLE, F) [Named, Materialized, Pinned] => TableJoin(Outer), Table;
    [Table] join(TABLE, FOREIGN_KEY_F, F) [TableJoined, Materialized, Pinned] => ForeignKeyJoin(Inner), Table;
    [Table] left_join(TABLE, FOREIGN_KEY_F, F) [TableJoined, Materialized, Pinned] => ForeignKeyJoin(Left), Table;
    [Table] suppress() [Suppressed, Pinned] => Suppress, Table;
    [Table] group_by(F) [Grouped] => TableGroupBy, GroupedTable;

    [GroupedTable] count() [Named, Materialized, Pinned] => TableAggregate(Count), Table;
    [GroupedTable] reduce(ADD, SUBTRACT) [Named, Materialized, Pinned] => TableAggregate(Reduce), Table;
    [GroupedTable] aggregate(INIT, ADD, SUBTRACT) [Named, Materialized, Pinned] => TableAggregate(Fold), Table;
}
