//! The formats of a topology's types, as the lock file records them.

use std::any::TypeId;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use serde_json::Value;
use topo_upgrade::contents::{
    self, CUSTOM, Contents, Datum, Holder, Kept, Part, PartPlan, Replay, Role, Shape, UNSTABLE,
};

use super::sampler::{self, Sampled};
use super::values::widened;
use super::{Examples, TypeProbe};

/// The types of a topology, each sampled at most once.
pub(super) struct SampledTypes<'a> {
    pub parts: Vec<(&'a PartPlan, TypeProbe)>,
    pub examples: Examples,
    sampled: BTreeMap<TypeId, Sampled>,
}

impl<'a> SampledTypes<'a> {
    pub fn new(plans: &'a [PartPlan], probes: Vec<TypeProbe>, examples: Examples) -> Self {
        Self { parts: plans.iter().zip(probes).collect(), examples, sampled: BTreeMap::new() }
    }

    /// `None` unless the type is JSON.
    pub fn sampled(&mut self, probe: &TypeProbe) -> Option<&Sampled> {
        Some(match self.sampled.entry(probe.type_id) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(unknown) => {
                let examples =
                    self.examples.of(probe.type_id).iter().filter_map(|bytes| serde_json::from_slice(bytes).ok());
                unknown.insert(sampler::sample(probe, probe.trace?, examples.collect()))
            }
        })
    }

    pub fn contents(&mut self) -> Contents {
        let mut contents = Contents::default();
        for (plan, probe) in self.parts.clone() {
            let part = Part {
                role: plan.role,
                from_input: plan.from_input && probe.is_structured() && plan.item.holder != Holder::Output,
                format: self.format(plan, &probe),
            };
            contents.formats.entry(plan.item.clone()).or_default().push(part);
        }
        contents
    }

    fn format(&mut self, plan: &PartPlan, probe: &TypeProbe) -> contents::Format {
        let mut format = probe.format.recorded(plan.role, plan.sampled);
        if !plan.sampled {
            return format;
        }
        if let Some(view) = probe.view() {
            format.unsampled = view.unsampled();
        } else if let Some(sampled @ Sampled { shape, samples, unsampled, .. }) = self.sampled(probe) {
            format.flaw = flaw(plan, probe, sampled);
            // The order of a value's fields is nothing to the lock.
            let spell = |bytes: &Vec<u8>| if plan.role.is_exact() { Datum::new(bytes) } else { sorted(bytes) };
            format.shape = shape.as_ref().map(ToString::to_string);
            (format.samples, format.unsampled) = (samples.iter().map(spell).collect(), unsampled.clone());
        } else if probe.codec() == CUSTOM {
            format.samples = self.examples.of(probe.type_id).iter().map(|bytes| Datum::new(bytes)).collect();
            format.unsampled.extend(format.samples.is_empty().then(String::new));
        }
        format
    }

    pub fn is_unstable(&mut self, plan: &PartPlan, probe: &TypeProbe) -> bool {
        self.sampled(probe).is_some_and(|sampled| flaw(plan, probe, sampled).is_some_and(|flaw| flaw == UNSTABLE))
    }

    /// Gives each sample of `old` to the type that would now read it.
    pub fn reread(&self, old: &Contents, former_name: impl Fn(&str) -> Option<&'static str>, replay: &mut Replay) {
        let items = self.parts.chunk_by(|(one, _), (other, _)| one.item == other.item);
        for parts in items.filter(|parts| parts[0].0.item.holder != Holder::Output) {
            let item = &parts[0].0.item;
            let mut kept = Kept::plain(item.holder, &item.name);
            if let Some(former) = former_name(&item.name).filter(|_| !old.formats.contains_key(item)) {
                former.clone_into(&mut kept.old);
            }
            for before in old.parts(&kept.old_name()) {
                let Some(reader) = kept.reader_of(before.role, parts.iter().map(|(plan, _)| plan.role)) else {
                    continue;
                };
                let (_, probe) = parts[reader];
                for sample in &before.format.samples {
                    let again =
                        probe.reread_with(self.examples.context(), &sample.bytes()).map(|again| Datum::new(&again));
                    replay.rereads.insert((kept.old_name(), before.role, sample.clone()), again);
                }
            }
        }
    }
}

/// The laws that need no old version: a value decodes from its own bytes, and equal keys have equal bytes.
fn flaw(plan: &PartPlan, probe: &TypeProbe, sampled: &Sampled) -> Option<String> {
    /// Enough entries that a hash map does not repeat its order by chance.
    const ENTRIES: usize = 12;
    let is_unstable = |value: &Value| {
        let wide = widened(value, sampled.shape.as_ref().unwrap_or(&Shape::default()), ENTRIES).to_string();
        (0..8).any(|_| probe.reread(wide.as_bytes()) != probe.reread(wide.as_bytes()))
    };
    match &sampled.unreadable {
        _ if plan.item.holder == Holder::Output || plan.role == Role::FormerValue => None,
        Some(reason) => Some(format!("cannot always be read back: {reason}")),
        None => (plan.role.is_exact() && sampled.typical.iter().any(is_unstable)).then(|| UNSTABLE.to_owned()),
    }
}

fn sorted(json: &[u8]) -> Datum {
    let Ok(mut value) = serde_json::from_slice::<Value>(json) else { return Datum::new(json) };
    value.sort_all_objects();
    Datum::new(value.to_string().as_bytes())
}
