//! What each operator passes to its functions.

use super::Aggregation::Reduce;
use super::Operator;

#[derive(Clone, Copy, Debug)]
pub struct Passes {
    pub names: &'static [&'static str],
    /// Whether a closure may leave out the first. Any other function is then called without it.
    pub is_key_optional: bool,
}

impl Operator {
    /// For the function at `index` among a call's own. A processor's may also be a set-up, which takes the context alone.
    pub fn passes(self, index: usize) -> Passes {
        use Operator::*;
        let (names, is_key_optional): (&[&str], bool) = match (self, index) {
            (MapValues | FlatMapValues | TableMapValues, _) | (ForeignKeyJoin(_), 0) => (&["key", "value"], true),
            (StreamJoin(_) | StreamTableJoin(_), _) | (GlobalTableJoin(_), 1) => (&["key", "left", "right"], true),
            (TableJoin(_) | ForeignKeyJoin(_), _) => (&["left", "right"], false),
            (Process | ProcessValues, _) => (&["record", "context"], false),
            (TransformValues, _) => (&["key", "value", "context"], false),
            (GlobalStore, _) => (&["record", "store", "context"], false),
            (Aggregate(Reduce) | TableAggregate(Reduce), _) => (&["total", "value"], false),
            (Aggregate(_) | TableAggregate(_) | CogroupAggregate, 0) => (&[], false),
            (Aggregate(_), 2) | (CogroupAggregate, _) => (&["key", "total", "other_total"], false),
            (Aggregate(_) | TableAggregate(_) | Cogroup, _) => (&["key", "value", "total"], false),
            _ => (&["key", "value"], false),
        };
        Passes { names, is_key_optional }
    }
}
