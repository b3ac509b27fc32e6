//! A topology before it is built: steps, each a few nodes that the optimizer moves as one.

use std::collections::BTreeMap;

use super::Table;
use super::counter::{Counter, is_spelt_as_generated};
use crate::graph::{Body, Name, Owner, Part, RepartitionStep, Role, Store};
use crate::program::CallId;

pub(super) type StepId = usize;

#[derive(Default)]
pub(super) struct Draft {
    pub counter: Counter,
    /// Until they are rewired, each follows its parents.
    pub steps: Vec<Step>,
    /// Every store that has a name. Only those that a node is connected to are built.
    pub stores: Vec<Store>,
    pub tables: BTreeMap<CallId, Table>,
    pub shared_sources: BTreeMap<CallId, CallId>,
    /// Pairs of steps whose inputs are joined by key.
    pub joined: Vec<(StepId, StepId)>,
    links: usize,
}

#[derive(Default)]
pub(super) struct Step {
    /// In build order. The last one feeds the children.
    pub pieces: Vec<Piece>,
    pub parents: Vec<StepId>,
    pub children: Vec<StepId>,
    /// Among steps whose parents are built, the lowest goes first.
    pub priority: usize,
    pub effect: Effect,
    /// The repartition topic that its sink writes.
    pub topic: Option<Topic>,
    /// Whether the table that it yields is versioned. If unset, it is when all of its parents are.
    pub versioned: Option<bool>,
    /// When the windows above it close, if every way up leads to a window.
    pub close_after_ms: Option<i64>,
    /// Whether it is a left or outer join of a stream, which gives results for null keys.
    pub joins_null_keys: bool,
    pub removed: bool,
}

/// What the optimizer takes a step to do.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Effect {
    #[default]
    None,
    StreamSource,
    TableSource,
    ChangesKey,
    ChangesValue,
    Merges,
    /// A repartition that an operator needed, as opposed to one that was asked for.
    Repartitions,
    JoinsStreams {
        windows: [StepId; 2],
    },
}

pub(super) struct Piece {
    pub name: Name,
    /// Its stores are indexes into [`Draft::stores`].
    pub body: Body,
    pub role: Role,
    pub input: Input,
}

#[derive(Clone, Copy)]
pub(super) enum Input {
    Nothing,
    Parents,
    Step(StepId),
    /// So many pieces just before it in its step.
    Previous(usize),
}

#[derive(Clone)]
pub(super) struct Topic {
    pub name: Name,
    /// The name without `Pinned`, from which nodes are named.
    pub natural: Name,
    pub partitions: Option<u32>,
    pub owner: Owner,
}

impl Step {
    pub fn of(pieces: impl Into<Vec<Piece>>) -> Self {
        Self { pieces: pieces.into(), ..Self::default() }
    }

    pub fn exit(&self) -> &Piece {
        self.pieces.last().expect("a step has a piece")
    }

    pub fn exit_mut(&mut self) -> &mut Piece {
        self.pieces.last_mut().expect("a step has a piece")
    }

    pub fn call(&self) -> CallId {
        self.exit().role.call
    }
}

impl Draft {
    pub fn add(&mut self, mut step: Step, parents: &[StepId]) -> StepId {
        if step.close_after_ms.is_none() {
            let above: Option<Vec<i64>> = parents.iter().map(|&parent| self.steps[parent].close_after_ms).collect();
            step.close_after_ms = above.and_then(|above| above.into_iter().max());
        }
        let id = self.steps.len();
        self.steps.push(step);
        for &parent in parents {
            self.link(parent, id);
        }
        self.build_last(id);
        id
    }

    /// Puts a step behind all others so far. Kafka does so again each time that an aggregation reuses a repartition.
    pub fn build_last(&mut self, step: StepId) {
        self.steps[step].priority = self.links;
        self.links += 1;
    }

    pub fn link(&mut self, parent: StepId, child: StepId) {
        if !self.steps[child].parents.contains(&parent) {
            self.steps[child].parents.push(parent);
            self.steps[parent].children.push(child);
        }
    }

    pub fn unlink(&mut self, parent: StepId, child: StepId) {
        self.steps[child].parents.retain(|&step| step != parent);
        self.steps[parent].children.retain(|&step| step != child);
    }

    /// Takes a step out, and gives its children to `heirs`.
    pub fn remove(&mut self, step: StepId, heirs: &[StepId]) {
        for child in std::mem::take(&mut self.steps[step].children) {
            self.steps[child].parents.retain(|&parent| parent != step);
            for &heir in heirs {
                self.link(heir, child);
            }
        }
        for parent in self.steps[step].parents.clone() {
            self.unlink(parent, step);
        }
        self.steps[step].removed = true;
    }

    /// The filter, sink and source around a repartition topic. They take three values even if they are named.
    pub fn repartition_step(&mut self, stem: &Name, topic: Topic, of: CallId) -> Step {
        let generated = ["KSTREAM-SINK", "KSTREAM-FILTER", "KSTREAM-SOURCE"].map(|prefix| self.counter.next(prefix));
        let [sink, filter, source] = if is_spelt_as_generated(&stem.text) {
            generated
        } else {
            ["-sink", "-filter", "-source"].map(|suffix| topic.natural.suffixed(suffix))
        };
        let part = Part::Repartition { of, step: RepartitionStep::Filter { drops_null_keys: true } };
        let role = Role { call: topic.owner.call, part };
        let filter = Piece { name: filter, body: Body::Processor { stores: Vec::new() }, role, input: Input::Parents };
        topic.step(Some(filter), [sink, source], of)
    }
}

impl Topic {
    /// The step that passes the result of the call `of` through this topic.
    pub fn step(self, filter: Option<Piece>, [sink, source]: [Name; 2], of: CallId) -> Step {
        let role = |step: RepartitionStep| Role { call: self.owner.call, part: Part::Repartition { of, step } };
        let input = if filter.is_some() { Input::Previous(1) } else { Input::Parents };
        let sink = Piece { name: sink, body: self.sink(), role: role(RepartitionStep::Sink), input };
        let source =
            Piece { name: source, body: self.source(), role: role(RepartitionStep::Source), input: Input::Nothing };
        Step { pieces: filter.into_iter().chain([sink, source]).collect(), topic: Some(self), ..Step::default() }
    }

    pub fn sink(&self) -> Body {
        Body::Sink { topic: self.name.text.clone() }
    }

    pub fn source(&self) -> Body {
        Body::Source { topics: vec![self.name.text.clone()] }
    }
}
