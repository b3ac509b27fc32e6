//! Makes sample values of any type that serde can read, and finds out its shape.
//!
//! A draft in JSON is given to the type's `Deserialize` again and again, and each refusal tells what to try next:
//!
//! ```text
//! "Text 12"          invalid type        so try another kind
//! {}                 missing field `id`  so add it, and try kinds there
//! {"id": "Id 7"}     accepted            so try what else is accepted in each place
//! ```
//!
//! Every serde attribute counts, since only the type's own code is asked. That also reaches what tracing the calls of a
//! `Deserializer` cannot: tagged enums and flattened structs, which serde buffers before it looks at them.

mod draft;
mod explore;
mod explored;
mod grow;
mod leaves;
#[cfg(test)]
mod tests;

use serde_json::Value;
use topo_upgrade::contents::Shape;

use super::TypeProbe;
use draft::{Draft, DraftRefusal};
use explored::Explored;
use grow::Sampler;
pub(crate) use leaves::{number, text, uuid};

/// Runs a type's `Deserialize` on a draft.
pub(crate) type Trace = fn(Draft<'_>) -> Result<(), DraftRefusal>;

pub(crate) struct Sampled {
    pub shape: Option<Shape>,
    /// As the codec writes them. They have every field and variant, and the least and the most of each number.
    pub samples: Vec<Vec<u8>>,
    /// The same without those limits, for closures to compute with.
    pub typical: Vec<Value>,
    pub unsampled: Vec<String>,
    /// Why the type refuses some bytes that it has written.
    pub unreadable: Option<String>,
}

pub(crate) fn sample(probe: &TypeProbe, trace: Trace, examples: Vec<Value>) -> Sampled {
    let mut sampler = Sampler::new(probe, trace);
    let mut explored = Explored::default();
    for mut seed in sampler.first_value().into_iter().chain(examples.iter().cloned()) {
        explored.absorb(sampler.explore(&mut seed, &[]));
    }
    let typical: Vec<Value> = explored.values(false).into_iter().chain(examples.iter().cloned()).collect();
    let mut samples: Vec<Vec<u8>> = Vec::new();
    for bytes in explored.values(true).iter().chain(&examples).filter_map(|value| as_written(probe, value)) {
        if !samples.contains(&bytes) {
            samples.push(bytes);
        }
    }
    // The user's examples answer for what could not be found out.
    let mut unsampled: Vec<String> = sampler.unsampled.into_iter().filter(|_| examples.is_empty()).collect();
    if samples.is_empty() {
        unsampled = vec![String::new()];
    }
    let shape = explored.shape();
    let unreadable = typical.iter().find_map(|value| {
        let written = probe.reread(value.to_string().as_bytes()).ok()?;
        let error = probe.reread(&written).err()?;
        let refusal = serde_json::from_slice(&written).ok().and_then(|written| shape.read(&written).err());
        Some(refusal.map_or(error, |refusal| refusal.explain()))
    });
    Sampled { shape: Some(shape).filter(|_| !samples.is_empty()), samples, typical, unsampled, unreadable }
}

/// The bytes of a value, if the codec reads them back to the same.
fn as_written(probe: &TypeProbe, value: &Value) -> Option<Vec<u8>> {
    let written = probe.reread(value.to_string().as_bytes()).ok()?;
    let again = probe.reread(&written).ok()?;
    // The entries of a `HashMap` may come in another order.
    let parse = |bytes: &[u8]| serde_json::from_slice::<Value>(bytes).ok();
    (parse(&written) == parse(&again)).then_some(written)
}
