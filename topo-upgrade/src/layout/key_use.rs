//! What a call's closure does with the key. In doubt, it may read it.

use topo_core::program::{Call, Operator};

use super::action::KeyUse;

pub fn key_use(call: &Call) -> KeyUse {
    match (call.operator, call.arguments.functions.first()) {
        // Only a grouping is sure to be the last key change before its aggregation, in the old version as in the new.
        (Operator::GroupBy | Operator::TableGroupBy, Some(function)) if function.ignores_key() => KeyUse::Ignores,
        (operator, _) if operator != Operator::TableGroupBy && call.keeps_key() => KeyUse::Returns,
        _ => KeyUse::MayRead,
    }
}
