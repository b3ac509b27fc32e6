//! What each operator is, beside its arguments. The planner, `#[stable]`, `pin` and the comparison all read it here.

use super::Aggregation::{Aggregate, Count, Reduce};
use super::{Class, JoinKind, Operator, Slot};

#[derive(Clone, Copy, Debug)]
pub struct Declaration {
    /// What precedes the counter in the generated name of its node. With several nodes, of the one that has the store.
    pub prefix: Option<&'static str>,
    pub key: KeyEffect,
    pub value: ValueEffect,
    pub store: Option<OwnStore>,
    /// What names its repartition topics, if it can have any.
    pub topic: Option<NamedBy>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyEffect {
    Keeps,
    /// A function of the user's gives the key, and may give another one.
    Replaces,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueEffect {
    Keeps,
    /// It keeps the value, but passes only some records on.
    Filters,
    Replaces,
    /// It folds the value into one that it has stored.
    Aggregates,
}

#[derive(Clone, Copy, Debug)]
pub struct OwnStore {
    /// The word for it in a lock file. Operators share one where they differ no more than two functions do.
    pub lock_word: &'static str,
    pub named_by: NamedBy,
}

/// The argument of Kafka's own that gives a store or a topic its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NamedBy {
    /// The parentheses of this class.
    Class(Class),
    /// `StreamJoined().store_name(..)`.
    JoinStoreName,
    /// The call's first argument, which cannot be left out.
    Declaration,
}

impl NamedBy {
    pub fn class(self) -> Option<Class> {
        match self {
            Self::Class(class) => Some(class),
            Self::JoinStoreName => Some(Class::StreamJoined),
            Self::Declaration => None,
        }
    }
}

const MATERIALIZED: NamedBy = NamedBy::Class(Class::Materialized);

/// A call that only prepares the next one.
const NO_NODE: Declaration =
    Declaration { prefix: None, key: KeyEffect::Keeps, value: ValueEffect::Keeps, store: None, topic: None };

const fn node(prefix: &'static str, key: KeyEffect, value: ValueEffect) -> Declaration {
    Declaration { prefix: Some(prefix), key, value, store: None, topic: None }
}

impl Declaration {
    const fn store(self, lock_word: &'static str, named_by: NamedBy) -> Self {
        Self { store: Some(OwnStore { lock_word, named_by }), ..self }
    }

    const fn topic(self, class: Class) -> Self {
        Self { topic: Some(NamedBy::Class(class)), ..self }
    }
}

/// An aggregation's repartition topic is named after its store, unless its grouping has a name.
const fn aggregation(prefix: &'static str, lock_word: &'static str) -> Declaration {
    node(prefix, KeyEffect::Keeps, ValueEffect::Aggregates).store(lock_word, MATERIALIZED).topic(Class::Materialized)
}

impl Operator {
    /// There is no catch-all arm, so that a new operator cannot be taken for a harmless one.
    pub const fn declaration(self) -> Declaration {
        use KeyEffect as Key;
        use ValueEffect as Value;
        match self {
            Self::Stream => node("KSTREAM-SOURCE", Key::Keeps, Value::Keeps),
            Self::Table => node("KTABLE-SOURCE", Key::Keeps, Value::Keeps).store("table", MATERIALIZED),
            Self::GlobalTable => node("KTABLE-SOURCE", Key::Keeps, Value::Keeps).store("global-table", MATERIALIZED),
            Self::GlobalStore => {
                node("KTABLE-SOURCE", Key::Keeps, Value::Replaces).store("global-store", NamedBy::Declaration)
            }
            Self::KeyValueStore | Self::WindowStore | Self::SessionStore => {
                NO_NODE.store("processor", NamedBy::Declaration)
            }

            Self::Filter | Self::FilterNot => node("KSTREAM-FILTER", Key::Keeps, Value::Filters),
            Self::Map => node("KSTREAM-MAP", Key::Replaces, Value::Replaces),
            Self::MapValues => node("KSTREAM-MAPVALUES", Key::Keeps, Value::Replaces),
            Self::FlatMap => node("KSTREAM-FLATMAP", Key::Replaces, Value::Replaces),
            Self::FlatMapValues => node("KSTREAM-FLATMAPVALUES", Key::Keeps, Value::Replaces),
            Self::SelectKey | Self::GroupBy | Self::ToKeyedStream => {
                node("KSTREAM-KEY-SELECT", Key::Replaces, Value::Keeps)
            }
            Self::Peek => node("KSTREAM-PEEK", Key::Keeps, Value::Keeps),
            Self::Foreach => node("KSTREAM-FOREACH", Key::Keeps, Value::Keeps),
            Self::Print => node("KSTREAM-PRINTER", Key::Keeps, Value::Keeps),
            Self::Merge => node("KSTREAM-MERGE", Key::Keeps, Value::Keeps),
            Self::Process => node("KSTREAM-PROCESSOR", Key::Replaces, Value::Replaces),
            Self::ProcessValues => node("KSTREAM-PROCESSVALUES", Key::Keeps, Value::Replaces),
            // The split itself drops records. A branch is named after it, and passes on all that it gets.
            Self::Split => node("KSTREAM-BRANCH", Key::Keeps, Value::Filters),
            Self::Branch | Self::DefaultBranch | Self::NoDefaultBranch => NO_NODE,
            Self::To => node("KSTREAM-SINK", Key::Keeps, Value::Keeps),
            Self::Repartition => node("KSTREAM-REPARTITION", Key::Keeps, Value::Keeps).topic(Class::Repartitioned),
            Self::ToTable => {
                node("KSTREAM-TOTABLE", Key::Keeps, Value::Keeps).store("to-table", MATERIALIZED).topic(Class::Named)
            }

            Self::StreamJoin(_) => node("KSTREAM-WINDOWED", Key::Keeps, Value::Replaces)
                .store("stream-join", NamedBy::JoinStoreName)
                .topic(Class::StreamJoined),
            Self::StreamTableJoin(kind) => {
                let prefix = if matches!(kind, JoinKind::Left) { "KSTREAM-LEFTJOIN" } else { "KSTREAM-JOIN" };
                node(prefix, Key::Keeps, Value::Replaces)
                    .store("stream-table-join", NamedBy::Class(Class::Joined))
                    .topic(Class::Joined)
            }
            // Inner or left, it has one prefix.
            Self::GlobalTableJoin(_) => node("KSTREAM-LEFTJOIN", Key::Keeps, Value::Replaces),
            Self::TableJoin(_) => node("KTABLE-MERGE", Key::Keeps, Value::Replaces).store("table-join", MATERIALIZED),
            Self::ForeignKeyJoin(_) => node("KTABLE-FK-JOIN-OUTPUT", Key::Keeps, Value::Replaces)
                .store("foreign-key-join", MATERIALIZED)
                .topic(Class::TableJoined),

            Self::GroupByKey | Self::WindowedBy | Self::EmitStrategy | Self::Cogroup => NO_NODE,
            Self::Aggregate(Count) => aggregation("KSTREAM-AGGREGATE", "count"),
            Self::Aggregate(Reduce) => aggregation("KSTREAM-REDUCE", "reduce"),
            Self::Aggregate(Aggregate) => aggregation("KSTREAM-AGGREGATE", "aggregate"),
            Self::CogroupAggregate => aggregation("COGROUPKSTREAM-AGGREGATE", "cogroup"),
            Self::TableAggregate(Count) => aggregation("KTABLE-AGGREGATE", "table-count"),
            Self::TableAggregate(Reduce) => aggregation("KTABLE-REDUCE", "table-reduce"),
            Self::TableAggregate(Aggregate) => aggregation("KTABLE-AGGREGATE", "table-aggregate"),

            Self::TableFilter | Self::TableFilterNot => {
                node("KTABLE-FILTER", Key::Keeps, Value::Filters).store("filter", MATERIALIZED)
            }
            Self::TableMapValues => {
                node("KTABLE-MAPVALUES", Key::Keeps, Value::Replaces).store("map-values", MATERIALIZED)
            }
            Self::TransformValues => {
                node("KTABLE-TRANSFORMVALUES", Key::Keeps, Value::Replaces).store("transform-values", MATERIALIZED)
            }
            Self::ToStream => node("KTABLE-TOSTREAM", Key::Keeps, Value::Keeps),
            Self::Suppress => {
                node("KTABLE-SUPPRESS", Key::Keeps, Value::Filters).store("suppress", NamedBy::Class(Class::Suppressed))
            }
            Self::TableGroupBy => node("KTABLE-SELECT", Key::Replaces, Value::Replaces),
        }
    }

    /// What names a slot, if the operator can have it.
    pub fn named_by(self, slot: Slot) -> Option<NamedBy> {
        let Declaration { store, topic, .. } = self.declaration();
        match slot {
            Slot::Store | Slot::OtherStore | Slot::SharedStore => store.map(|store| store.named_by),
            // The subscription store is named like the two topics of its join.
            Slot::SubscriptionStore => topic,
            Slot::Topic | Slot::OtherTopic | Slot::SubscriptionTopic | Slot::ResponseTopic => topic,
        }
    }

    /// For an operator that has a node.
    pub fn prefix(self) -> &'static str {
        self.declaration().prefix.expect("the operator has a node")
    }
}
