//! Tells like calls apart by what is written upstream of them.

use std::hash::{DefaultHasher, Hash, Hasher};

use topo_core::program::Program;

/// For each call, a hash of the functions up to it and of the operator names upstream of it.
pub fn fingerprints(program: &Program) -> Vec<u64> {
    let mut fingerprints: Vec<u64> = Vec::with_capacity(program.calls.len());
    for call in &program.calls {
        let mut fingerprint = call
            .receiver
            .into_iter()
            .chain(call.arguments.other)
            .fold(0_u64, |sum, input| sum.wrapping_mul(31).wrapping_add(fingerprints[input]));
        let functions = call.arguments.functions.iter().map(ToString::to_string).filter(|function| function != "_");
        let name = call.receiver.and_then(|receiver| program.calls[receiver].arguments.name());
        for text in functions.chain(name.map(|name| name.value.clone())) {
            let mut hasher = DefaultHasher::new();
            (fingerprint, text).hash(&mut hasher);
            fingerprint = hasher.finish();
        }
        fingerprints.push(fingerprint);
    }
    fingerprints
}
