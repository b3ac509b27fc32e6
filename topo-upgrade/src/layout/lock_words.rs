//! The lock file's words for what fills a store, and for what a repartition topic carries.

use topo_core::operators::Aggregation::{Aggregate, Count, Reduce};
use topo_core::operators::{JoinKind, Operator, SIGNATURES, Slot};

const RECORDS: &str = "records";
const TABLE_UPDATES: &str = "table-updates";
const SUBSCRIPTIONS: &str = "subscriptions";
const RESPONSES: &str = "responses";

pub const STREAM_AGGREGATIONS: [&str; 3] =
    words_of(&[Operator::Aggregate(Count), Operator::Aggregate(Reduce), Operator::Aggregate(Aggregate)]);
/// These take the value that an update replaces out of their own.
pub const TABLE_AGGREGATIONS: [&str; 3] =
    words_of(&[Operator::TableAggregate(Count), Operator::TableAggregate(Reduce), Operator::TableAggregate(Aggregate)]);
/// Only their closures say what these compute, whereas a `count` always counts.
pub const FOLDS: [&str; 4] =
    [STREAM_AGGREGATIONS[1], STREAM_AGGREGATIONS[2], TABLE_AGGREGATIONS[1], TABLE_AGGREGATIONS[2]];
/// These hold a table that could also be computed from its inputs.
pub const DERIVED_TABLES: [&str; 5] = words_of(&[
    Operator::TableFilter,
    Operator::TableMapValues,
    Operator::TransformValues,
    Operator::TableJoin(JoinKind::Inner),
    Operator::ForeignKeyJoin(JoinKind::Inner),
]);
/// These have a store, but pass on the replaced values that they get.
pub const TABLE_PASSERS: [&str; 2] = words_of(&[Operator::Suppress, Operator::TableJoin(JoinKind::Inner)]);
pub const FOREIGN_KEY_JOIN: [&str; 1] = words_of(&[Operator::ForeignKeyJoin(JoinKind::Inner)]);
pub const PROCESSOR: [&str; 1] = words_of(&[Operator::KeyValueStore]);
pub const STREAM_JOIN: [&str; 1] = words_of(&[Operator::StreamJoin(JoinKind::Inner)]);

const fn words_of<const N: usize>(operators: &[Operator; N]) -> [&'static str; N] {
    let (mut words, mut index) = ([""; N], 0);
    while index < N {
        words[index] = operators[index].declaration().store.expect("the operator has a store").lock_word;
        index += 1;
    }
    words
}

pub fn of_store(operator: Operator) -> Option<&'static str> {
    Some(operator.declaration().store?.lock_word)
}

pub fn of_topic(operator: Operator, slot: Slot) -> &'static str {
    match slot {
        Slot::SubscriptionTopic => SUBSCRIPTIONS,
        Slot::ResponseTopic => RESPONSES,
        _ if matches!(operator, Operator::TableAggregate(_)) => TABLE_UPDATES,
        _ => RECORDS,
    }
}

/// The same word, if it is one of these.
pub fn find(word: &str) -> Option<&'static str> {
    let of_stores = SIGNATURES.iter().filter_map(|signature| of_store(signature.operator));
    of_stores.chain([RECORDS, TABLE_UPDATES, SUBSCRIPTIONS, RESPONSES]).find(|known| *known == word)
}
