//! Writes generated names into the source, so that they stay: today's, or those that are deployed.

mod deployed;
mod edit;
mod shared;

use std::collections::{BTreeMap, BTreeSet};

use crate::source::analyze_file_with;
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::graph::Name;
use topo_core::operators::NamedBy;
use topo_core::plan::Plan;
use topo_core::program::{Call, CallId, Class, Program, Slot};
use topo_planner::analysis::Analysis;
use topo_planner::fragment::{Fragments, NoFragments};
use topo_planner::stable::{self, Unnamed};

pub use edit::Edits;
use edit::{Addition, Place};
use shared::Inlined;
use topo_upgrade::Layout;

/// A source file with its names pinned.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pinned {
    pub text: String,
    /// How many calls were edited.
    pub calls: usize,
}

pub struct Const<'a> {
    pub analysis: &'a Analysis,
    /// Absent if it must stay as it is.
    pub names: Option<Wanted<'a>>,
}

/// Which names a const is to get.
#[derive(Clone, Copy)]
pub enum Wanted<'a> {
    Today,
    Deployed(&'a Layout),
}

/// The files that some consts are written in. A const goes by its index among those given to [`pin_all`].
pub trait Sources {
    type File: Clone + Ord;

    fn file_of(&self, index: usize, call: &Call) -> Self::File;

    fn plan_after(&self, index: usize, edits: &Edits<Self::File>) -> Option<Plan>;

    /// Why still other consts may call the function that `call` is written in, if they may.
    fn other_callers(&self, index: usize, call: &Call) -> Option<String>;
}

/// Pins every const of a file that imports no fragment, or those called `only`.
pub fn pin(text: &str, only: Option<&str>) -> Result<Pinned, Vec<Diagnostic>> {
    let analyses = consts(text, &mut NoFragments)?;
    let names = |analysis: &Analysis| only.is_none_or(|name| analysis.program.name == name).then_some(Wanted::Today);
    let consts: Vec<_> = analyses.iter().map(|analysis| Const { analysis, names: names(analysis) }).collect();
    let edits = pin_all(&OneFile(text), &consts).map_err(|refusal| refusal.errors)?;
    Ok(Pinned { text: edits.apply(&(), text), calls: edits.calls_in(&()) })
}

struct OneFile<'a>(&'a str);

impl Sources for OneFile<'_> {
    type File = ();

    fn file_of(&self, _: usize, _: &Call) {}

    fn plan_after(&self, index: usize, edits: &Edits<()>) -> Option<Plan> {
        consts(&edits.apply(&(), self.0), &mut NoFragments).ok()?.into_iter().nth(index)?.plan
    }

    fn other_callers(&self, _: usize, _: &Call) -> Option<String> {
        None
    }
}

/// Why the const `index` cannot be pinned.
pub struct Refusal {
    pub index: usize,
    pub errors: Vec<Diagnostic>,
}

/// The text to insert, so that each const has the names that it is to get.
///
/// A named store takes no value from the counter, which shifts later names, so all names of a const go in together.
/// The result is planned again, and returned only if it is stable and has the same stores and topics.
pub fn pin_all<S: Sources>(sources: &S, consts: &[Const<'_>]) -> Result<Edits<S::File>, Refusal> {
    let inlined = Inlined::find(sources, consts);
    let (mut originals, mut edits) = (Vec::new(), vec![Edits::default(); consts.len()]);
    for (index, Const { analysis, names }) in consts.iter().enumerate() {
        let Some(wanted) = *names else { continue };
        let refusal = |errors| Refusal { index, errors };
        let original = Original::new(sources, index, analysis, wanted).map_err(refusal)?;
        original.refuse(|call| inlined.obstacle(sources, consts, index, call)).map_err(refusal)?;
        edits[index] = original.edits().map_err(refusal)?;
        originals.push(original);
    }
    for original @ &Original { index, .. } in &originals {
        let disagreement = |call: &Call| inlined.disagreement(&Place::of(sources, index, call), consts, index, &edits);
        original.refuse(disagreement).map_err(|errors| Refusal { index, errors })?;
    }
    Ok(edits.into_iter().flatten().collect())
}

/// Those of a file, in its order.
pub fn consts(text: &str, fragments: &mut dyn Fragments) -> Result<Vec<Analysis>, Vec<Diagnostic>> {
    let mut consts = Vec::new();
    for block in analyze_file_with(text, fragments).map_err(|error| vec![error])? {
        if !block.diagnostics.is_empty() {
            return Err(block.diagnostics);
        }
        consts.extend(block.consts);
    }
    Ok(consts)
}

/// One const as it is.
struct Original<'a, S> {
    sources: &'a S,
    index: usize,
    program: &'a Program,
    plan: &'a Plan,
    /// The names to write.
    names: BTreeMap<CallId, Unnamed>,
}

impl<'a, S: Sources> Original<'a, S> {
    fn new(sources: &'a S, index: usize, analysis: &'a Analysis, wanted: Wanted<'_>) -> Result<Self, Vec<Diagnostic>> {
        let Analysis { program, plan, diagnostics } = analysis;
        let plan = plan.as_ref().ok_or_else(|| diagnostics.clone())?;
        let mut names = stable::unnamed(plan);
        if let Wanted::Deployed(deployed) = wanted {
            deployed::take_names(&mut names, program, plan, deployed)?;
        }
        Ok(Self { sources, index, program, plan, names })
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

    fn edits(&self) -> Result<Edits<S::File>, Vec<Diagnostic>> {
        let edits = |additions: fn(&Call, &Unnamed) -> Vec<Addition>| -> Edits<S::File> {
            let place = |call| Place::of(self.sources, self.index, call);
            self.calls()
                .map(|(call, unnamed)| (place(call), edit::insertions(call, &additions(call, unnamed))))
                .collect()
        };
        let preferred = edits(with_kafkas_classes);
        if self.names.is_empty() || self.is_kept_by(&preferred) {
            return Ok(preferred);
        }
        // One of Kafka's classes also names a node or splits a shared topic. `Pinned` does nothing of the kind.
        let mut chosen = edits(|_, unnamed| unnamed.stores.iter().chain(&unnamed.topics).map(outright).collect());
        if !self.is_kept_by(&chosen) {
            let name = &self.program.name;
            let message = format!("`{name}` cannot be pinned without changing its stores or topics");
            return Err(vec![Diagnostic::new(Rule::UnstableName, name.span(), message)]);
        }
        for (place, preferred) in preferred {
            if chosen.at(&place) != preferred {
                let fallback = chosen.replace(place.clone(), preferred);
                if !self.is_kept_by(&chosen) {
                    chosen.replace(place, fallback);
                }
            }
        }
        Ok(chosen)
    }

    fn is_kept_by(&self, edits: &Edits<S::File>) -> bool {
        let Some(plan) = &self.sources.plan_after(self.index, edits) else { return false };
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

type Names<'a> = BTreeSet<(CallId, Slot, &'a str)>;

fn persistent_names(plan: &Plan) -> Names<'_> {
    let stores = plan.graph.stores.iter().map(|store| (store.owner, &store.name));
    let topics = plan.graph.internal_topics.iter().filter(|topic| topic.store.is_none());
    let names = stores.chain(topics.map(|topic| (topic.owner, &topic.name)));
    names.filter_map(|(owner, name)| Some((owner?.call, owner?.slot, name.text.as_str()))).collect()
}

fn listed(unnamed: &BTreeMap<CallId, Unnamed>) -> Names<'_> {
    let mut names = Names::new();
    for (&call, Unnamed { stores, topics }) in unnamed {
        names.extend(stores.iter().chain(topics).map(|(slot, name)| (call, *slot, name.text.as_str())));
    }
    names
}

fn outright((slot, name): &(Slot, Name)) -> Addition {
    Addition::Pin(*slot, name.text.clone())
}

/// Uses a class of Kafka's wherever one can spell the name.
fn with_kafkas_classes(call: &Call, unnamed: &Unnamed) -> Vec<Addition> {
    let class = |slot: Slot| call.operator.named_by(slot).and_then(NamedBy::class);
    let mut additions = Vec::new();
    for store @ (slot, name) in &unnamed.stores {
        additions.push(match (class(*slot), name.text.strip_suffix("-Buffer")) {
            (Some(Class::Materialized), _) => Addition::Name(Class::Materialized, name.text.clone()),
            (Some(Class::Joined), Some(join)) if unnamed.topics.is_empty() => {
                Addition::Name(Class::Joined, join.to_owned())
            }
            _ => outright(store),
        });
    }
    for topic @ (slot, name) in &unnamed.topics {
        let stem = name.text.strip_suffix("-repartition").unwrap_or(&name.text);
        additions.push(match class(*slot) {
            // An aggregation's topic is named after its store.
            Some(Class::Materialized) if unnamed.stores.iter().any(|(_, store)| store.text == stem) => continue,
            Some(Class::Repartitioned) => Addition::Name(Class::Repartitioned, stem.to_owned()),
            // These classes also name a node, and the bare stem could clash with another node's name. The whole name
            // of the topic cannot, and Kafka does not add `-repartition` to it a second time.
            Some(class @ (Class::Joined | Class::Named)) => Addition::Name(class, name.text.clone()),
            _ => outright(topic),
        });
    }
    additions
}
