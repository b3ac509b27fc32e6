//! Writes generated names into the source, so that they stay: today's, or those that are deployed.

mod consts;
mod deployed;
mod edit;
mod shared;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::graph::Name;
use topo_core::operators::NamedBy;
use topo_core::plan::Plan;
use topo_core::program::{Call, CallId, Class, Program, Slot};
use topo_planner::analysis::{Analysis, analyze};
use topo_planner::stable::{self, Unnamed};

pub(crate) use consts::{Const, Consts, WantedNames};
use edit::Addition;
pub(crate) use edit::Edits;
use shared::Inlined;

use crate::document::Document;
use crate::source;

/// A source file with its names pinned.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pinned {
    pub text: String,
    /// How many calls were edited.
    pub calls: usize,
}

/// Pins every const of a file that imports no fragment, or those called `only`.
pub fn pin(text: &str, only: Option<&str>) -> Result<Pinned, Vec<Diagnostic>> {
    let document = &Rc::new(Document::new(None, String::new(), text.as_bytes()));
    let blocks = source::blocks(&document.text).map_err(|error| vec![error])?.topologies;
    let analyzed: Vec<_> = blocks.iter().map(|block| (block, analyze(block.tokens.clone()).consts)).collect();
    let names =
        |analysis: &Analysis| only.is_none_or(|name| analysis.program.name == name).then_some(WantedNames::Today);
    let consts = analyzed.iter().flat_map(|(block, consts)| {
        consts.iter().map(move |analysis| Const { document, block, analysis, names: names(analysis) })
    });
    let edits = pin_all(&Consts::new(consts.collect(), None)).map_err(|refusal| refusal.errors)?;
    let text = document.encode(&edits.apply(document, 0..document.text.len()));
    Ok(Pinned { text: String::from_utf8_lossy(&text).into_owned(), calls: edits.calls_in(document) })
}

/// Why the const `index` cannot be pinned.
pub(crate) struct PinRefusal {
    pub index: usize,
    pub errors: Vec<Diagnostic>,
}

/// The text to insert, so that each const has the names that it is to get.
///
/// A named store takes no value from the counter, which shifts later names, so all names of a const go in together.
/// The result is planned again, and returned only if it is stable and has the same stores and topics.
pub(crate) fn pin_all(consts: &Consts<'_>) -> Result<Edits, PinRefusal> {
    let inlined = Inlined::find(&consts.all);
    let (mut originals, mut edits) = (Vec::new(), vec![Edits::default(); consts.all.len()]);
    for (index, own) in consts.all.iter().enumerate() {
        let Some(wanted) = own.names else { continue };
        let refusal = |errors| PinRefusal { index, errors };
        let original = Original::new(consts, own, wanted).map_err(refusal)?;
        original.refuse(|call| inlined.obstacle(consts, index, call)).map_err(refusal)?;
        edits[index] = original.edits().map_err(refusal)?;
        originals.push((index, original));
    }
    for (index, original) in originals {
        let disagreement = |call: &Call| inlined.disagreement(&consts.all, index, call, &edits);
        original.refuse(disagreement).map_err(|errors| PinRefusal { index, errors })?;
    }
    Ok(Edits(edits.into_iter().flat_map(|edits| edits.0).collect()))
}

/// One const as it is.
struct Original<'a> {
    consts: &'a Consts<'a>,
    own: &'a Const<'a>,
    program: &'a Program,
    plan: &'a Plan,
    /// The names to write.
    names: BTreeMap<CallId, Unnamed>,
}

impl<'a> Original<'a> {
    fn new(consts: &'a Consts<'a>, own: &'a Const<'a>, wanted: WantedNames<'_>) -> Result<Self, Vec<Diagnostic>> {
        let Analysis { program, plan, diagnostics, .. } = own.analysis;
        let plan = plan.as_ref().ok_or_else(|| diagnostics.clone())?;
        let mut names = stable::unnamed(plan);
        if let WantedNames::Deployed(deployed) = wanted {
            deployed::take_names(&mut names, program, plan, deployed)?;
        }
        Ok(Self { consts, own, program, plan, names })
    }

    /// The calls that lack a name.
    fn calls(&self) -> impl Iterator<Item = (&Call, &Unnamed)> {
        self.names.iter().map(|(&call, unnamed)| (&self.program.calls[call], unnamed))
    }

    /// One error for each of them that there is a `reason` not to edit.
    fn refuse(&self, reason: impl Fn(&Call) -> Option<String>) -> Result<(), Vec<Diagnostic>> {
        let error = |(call, unnamed)| Some(shared::cannot_edit(call, unnamed, &reason(call)?));
        let errors: Vec<Diagnostic> = self.calls().filter_map(error).collect();
        if errors.is_empty() { Ok(()) } else { Err(errors) }
    }

    fn edits(&self) -> Result<Edits, Vec<Diagnostic>> {
        let edits = |additions: fn(&Call, &Unnamed) -> Vec<Addition>| {
            let edit = |(call, unnamed)| (self.own.place_of(call), edit::insertions(call, &additions(call, unnamed)));
            Edits(self.calls().map(edit).collect())
        };
        let preferred = edits(with_kafkas_classes);
        if self.names.is_empty() || self.is_kept_by(&preferred) {
            return Ok(preferred);
        }
        // One of Kafka's classes also names a node or splits a shared topic. `Pinned` does nothing of the kind.
        let mut chosen = edits(|_, unnamed| unnamed.iter().map(outright).collect());
        if !self.is_kept_by(&chosen) {
            let name = &self.program.name;
            let message = format!("`{name}` cannot be pinned without changing its stores or topics");
            return Err(vec![Diagnostic::new(Rule::UnstableName, name.span(), message)]);
        }
        for (place, preferred) in preferred.0 {
            if chosen.at(&place) != preferred {
                let fallback = chosen.0.insert(place.clone(), preferred).unwrap_or_default();
                if !self.is_kept_by(&chosen) {
                    chosen.0.insert(place, fallback);
                }
            }
        }
        Ok(chosen)
    }

    fn is_kept_by(&self, edits: &Edits) -> bool {
        let Some(plan) = &self.consts.edited(self.own, edits).and_then(|edited| edited.plan) else { return false };
        let today = stable::unnamed(self.plan);
        let mut wanted = &persistent_names(self.plan) - &listed(&today);
        wanted.extend(listed(&self.names));
        let tasks = |plan: &Plan| plan.graph.sub_topologies.iter().map(|sub| sub.nodes.len()).collect::<Vec<_>>();
        stable::unnamed(plan).is_empty()
            && persistent_names(plan) == wanted
            && plan.graph.internal_topics.len() == self.plan.graph.internal_topics.len()
            && tasks(plan) == tasks(self.plan)
    }
}

type SlotNames<'a> = BTreeSet<(CallId, Slot, &'a str)>;

fn persistent_names(plan: &Plan) -> SlotNames<'_> {
    plan.graph.owned_names().map(|(owner, name)| (owner.call, owner.slot, name.text.as_str())).collect()
}

fn listed(unnamed: &BTreeMap<CallId, Unnamed>) -> SlotNames<'_> {
    unnamed.iter().flat_map(|(&call, names)| names.iter().map(move |(slot, name)| (call, *slot, &*name.text))).collect()
}

fn outright((slot, name): &(Slot, Name)) -> Addition {
    Addition::Pin(*slot, name.text.clone())
}

/// Uses a class of Kafka's wherever one can spell the name.
fn with_kafkas_classes(call: &Call, unnamed: &Unnamed) -> Vec<Addition> {
    let addition = |named @ (slot, Name { text, .. }): &(Slot, Name)| {
        let Some(class) = call.operator.named_by(*slot).and_then(NamedBy::class) else { return Some(outright(named)) };
        let stem = text.strip_suffix("-repartition").unwrap_or(text);
        let name = match (class, slot.is_store()) {
            (Class::Materialized, true) => text,
            (Class::Joined, true) if let (Some(join), 1) = (text.strip_suffix("-Buffer"), unnamed.len()) => join,
            // An aggregation's topic is named after its store.
            (Class::Materialized, false) if unnamed.iter().any(|(it, store)| it.is_store() && store.text == stem) => {
                return None;
            }
            (Class::Repartitioned, false) => stem,
            // These classes also name a node, and the bare stem could clash with another node's name. The whole name
            // of the topic cannot, and Kafka does not add `-repartition` to it a second time.
            (Class::Joined | Class::Named, false) => text,
            _ => return Some(outright(named)),
        };
        Some(Addition::Name(class, name.to_owned()))
    };
    unnamed.iter().filter_map(addition).collect()
}
