//! What a node does to the records that pass it, as far as the input shows.

use topo_core::operators::{KeyEffect, Operator, ValueEffect};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// It only carries records to the main node of its call, or away from it.
    Carries,
    Does(Operator, KeyUse),
    /// A named node in text.
    Unknown,
}

/// What the function that gives a record its new key does with the old one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyUse {
    MayRead,
    /// It does not mention it.
    Ignores,
    /// It gives it back as it is.
    Returns,
}

impl Action {
    pub fn operator(self) -> Option<Operator> {
        if let Self::Does(operator, _) = self { Some(operator) } else { None }
    }

    pub fn replaces_key(self) -> bool {
        self.operator().is_some_and(|operator| operator.declaration().key == KeyEffect::Replaces)
    }

    pub fn value_effect(self) -> Option<ValueEffect> {
        Some(self.operator()?.declaration().value)
    }

    pub fn aggregates(self) -> bool {
        self.value_effect() == Some(ValueEffect::Aggregates)
    }
}
