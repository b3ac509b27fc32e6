//! The edits that `#[stable]` makes its promise about: stateless operators that keep the key.

use fastrand::Rng;
use topo_core::program::Kind;

use crate::tree::{Argument, Call, Chain, Program, Statement};

const ON_STREAMS: &[&str] = &["filter", "filter_not", "map_values", "flat_map_values", "peek"];
const ON_TABLES: &[&str] = &["filter", "filter_not", "map_values"];

/// Adds, removes, renames and reorders such operators at random places.
pub fn at_random(program: &mut Program, rng: &mut Rng) {
    let rarity = rng.choice([1, 2, 6]).expect("there are choices");
    program.for_each_chain(&mut |chain| {
        for at in (0..=chain.calls.len()).rev() {
            if rng.u32(..rarity) > 0 {
                continue;
            }
            let editable = |at: usize| chain.calls.get(at).is_some_and(is_editable);
            match rng.u32(..4) {
                0 if editable(at) && chain.calls.len() > 1 => drop(chain.calls.remove(at)),
                1 if editable(at) => chain.calls[at].arguments = arguments(rng),
                2 if editable(at) && editable(at + 1) => chain.calls.swap(at, at + 1),
                _ => insert(chain, at, rng),
            }
        }
    });
}

/// Adds an operator after every stream and table.
pub fn everywhere(program: &mut Program, rng: &mut Rng) {
    program.for_each_chain(&mut |chain| (0..=chain.calls.len()).rev().for_each(|at| insert(chain, at, rng)));
}

/// Adds a stateless statement ahead of the program, which moves the counter by `calls` and one.
pub fn ahead(program: &mut Program, calls: usize) {
    let call = |method, argument: &str| Call {
        method,
        arguments: vec![Argument::Plain(argument.to_owned())],
        yields: Kind::Stream,
    };
    let calls = [vec![call("stream", r#""PADDING""#)], vec![call("peek", "_"); calls]].concat();
    program.statements.insert(0, Statement { pattern: None, chain: Chain { variable: None, calls } });
}

fn methods(kind: Kind) -> &'static [&'static str] {
    match kind {
        Kind::Stream => ON_STREAMS,
        Kind::Table => ON_TABLES,
        _ => &[],
    }
}

fn is_editable(call: &Call) -> bool {
    let stateful = |argument: &Argument| matches!(argument, Argument::Naming(text) if text.starts_with("Materialized"));
    methods(call.yields).contains(&call.method) && !call.arguments.iter().any(stateful)
}

fn insert(chain: &mut Chain, at: usize, rng: &mut Rng) {
    let Some(yields) = chain.kind_after(at) else { return };
    if let Some(&method) = rng.choice(methods(yields)) {
        chain.calls.insert(at, Call { method, arguments: arguments(rng), yields });
    }
}

fn arguments(rng: &mut Rng) -> Vec<Argument> {
    let named = rng.bool().then(|| Argument::Naming(format!(r#"Named("edit-{:x}")"#, rng.u64(..))));
    std::iter::once(Argument::Plain("_".to_owned())).chain(named).collect()
}
