//! What the spelling of a node's name gives away, when text is all there is.

use topo_core::operators::{JoinKind, Operator, Parameter, SIGNATURES, Signature};
use topo_core::rules::{COUNTER_DIGITS, counter_in};

use super::action::{Action, KeyUse};
use super::lock_words;

/// The operator's part of a name that Kafka generated for a node.
pub fn generated_kind(name: &str) -> Option<&str> {
    let (kind, _) = counter_in(name)?;
    // A branch adds its index or its name to that of the split.
    (name.len() == kind.len() + 1 + COUNTER_DIGITS || kind == "KSTREAM-BRANCH").then_some(kind)
}

/// What a processor does with the stores that it lists.
#[derive(Clone, PartialEq, Eq)]
pub enum StoreUse {
    /// It fills its store, as one of these operators.
    Fills(Vec<&'static str>),
    /// It looks into the stores of others. Any that only such nodes list is their own.
    Reads,
    Unknown,
}

/// The nodes of joins that look into a store of the other side.
const LOOK_UPS: [&str; 6] = ["JOIN", "LEFTJOIN", "JOINTHIS", "JOINOTHER", "OUTERTHIS", "OUTEROTHER"];

pub fn guess(name: &str) -> (Action, StoreUse) {
    let has_suffix = |suffixes: &[&str]| suffixes.iter().any(|suffix| name.ends_with(suffix));
    if has_suffix(&["-this-join", "-other-join", "-join-this", "-join-other", "-repartition-filter"]) {
        return (Action::Carries, StoreUse::Reads);
    }
    let prefix = if has_suffix(&["-this-windowed", "-other-windowed"]) {
        Operator::StreamJoin(JoinKind::Inner).prefix()
    } else {
        generated_kind(name).unwrap_or_default()
    };
    let Some(("KSTREAM" | "KTABLE" | "COGROUPKSTREAM", kind)) = prefix.split_once('-') else {
        return (Action::Unknown, StoreUse::Unknown);
    };
    let overloads = SIGNATURES.iter().filter(|overload| overload.operator.declaration().prefix == Some(prefix));
    let action = match Operator::of_prefix(prefix) {
        // A branch has the name of its split, and more.
        Some(Operator::Split) if name.len() > prefix.len() + 1 + COUNTER_DIGITS => Action::Carries,
        Some(operator) => Action::Does(operator, KeyUse::MayRead),
        None if kind.contains("STATE-STORE") => Action::Unknown,
        None => Action::Carries,
    };
    (action, if LOOK_UPS.contains(&kind) { StoreUse::Reads } else { use_by(overloads) })
}

fn use_by<'a>(overloads: impl Iterator<Item = &'a Signature>) -> StoreUse {
    let mut words = Vec::new();
    for overload in overloads {
        if overload.parameters.contains(&Parameter::Stores) {
            return StoreUse::Unknown;
        }
        words.extend(lock_words::of_store(overload.operator).filter(|word| !words.contains(word)));
    }
    if words.is_empty() { StoreUse::Unknown } else { StoreUse::Fills(words) }
}
