//! A topology before it is built: steps, each a few nodes that the optimizer moves as one.

use topo_core::graph::{Body, Name, Owner, Part, RepartitionStep, Role, Store};
use topo_core::id;
use topo_core::program::CallId;

use super::Plan;
use super::counter::{Counter, is_spelt_as_generated};

id! {
    /// An index into [`Draft::steps`].
    StepId
}

#[derive(Default)]
pub(super) struct Draft {
    pub counter: Counter,
    /// Until they are rewired, each follows its parents.
    pub steps: Vec<Step>,
    /// Every store that has a name. Only those that a node is connected to are built.
    pub stores: Vec<Store>,
    /// Its tables, awaited windows and shared sources. [`assemble`](super::assemble) fills in the rest.
    pub plan: Plan,
    /// Pairs of steps whose inputs are joined by key.
    pub joined: Vec<(StepId, StepId)>,
    links: usize,
}

#[derive(Default)]
pub(super) struct Step {
    /// In build order. The last one feeds the children.
    pub nodes: Vec<DraftNode>,
    pub parents: Vec<StepId>,
    pub children: Vec<StepId>,
    /// Among steps whose parents are built, the lowest goes first.
    pub priority: usize,
    pub kind: StepKind,
    /// The repartition topic that its sink writes.
    pub topic: Option<Topic>,
    /// Whether the table that it yields is versioned. If unset, it is when all of its parents are.
    pub versioned: Option<bool>,
    /// Whether it is a left or outer join of a stream, which gives results for null keys.
    pub joins_null_keys: bool,
    pub removed: bool,
}

/// What the optimizer takes a step to do.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum StepKind {
    #[default]
    Other,
    StreamSource,
    TableSource,
    ChangesKey,
    ChangesValue,
    Merges,
    /// A repartition that an operator needed, as opposed to one that was asked for.
    Repartitions,
    JoinsStreams {
        this_window: StepId,
        other_window: StepId,
    },
}

pub(super) struct DraftNode {
    pub name: Name,
    /// Its stores are indexes into [`Draft::stores`].
    pub body: Body,
    pub role: Role,
    pub upstream: Upstream,
}

/// Where a node gets its records.
#[derive(Clone, Copy)]
pub(super) enum Upstream {
    Nothing,
    Parents,
    Step(StepId),
    /// So many nodes just before it in its step.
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
    pub fn of(nodes: impl Into<Vec<DraftNode>>) -> Self {
        Self { nodes: nodes.into(), ..Self::default() }
    }

    pub fn exit(&self) -> &DraftNode {
        self.nodes.last().expect("a step has a node")
    }

    pub fn exit_mut(&mut self) -> &mut DraftNode {
        self.nodes.last_mut().expect("a step has a node")
    }

    pub fn call(&self) -> CallId {
        self.exit().role.call
    }
}

impl Draft {
    pub fn add(&mut self, step: Step, parents: &[StepId]) -> StepId {
        let id = StepId(self.steps.len());
        self.steps.push(step);
        for &parent in parents {
            self.link(parent, id);
        }
        self.build_last(id);
        id
    }

    /// Moves a step to the end of the build order. Kafka does so again each time that an aggregation reuses a repartition.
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

    /// Takes a step out, and gives its children to `new_parents`.
    pub fn remove(&mut self, step: StepId, new_parents: &[StepId]) {
        for child in std::mem::take(&mut self.steps[step].children) {
            self.steps[child].parents.retain(|&parent| parent != step);
            for &parent in new_parents {
                self.link(parent, child);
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
        let filter =
            DraftNode { name: filter, body: Body::Processor { stores: Vec::new() }, role, upstream: Upstream::Parents };
        topic.step(Some(filter), sink, source, of)
    }
}

impl Topic {
    /// The step that passes the result of the call `of` through this topic.
    pub fn step(self, filter: Option<DraftNode>, sink: Name, source: Name, of: CallId) -> Step {
        let role = |step: RepartitionStep| Role { call: self.owner.call, part: Part::Repartition { of, step } };
        let upstream = if filter.is_some() { Upstream::Previous(1) } else { Upstream::Parents };
        let sink = DraftNode { name: sink, body: self.sink(), role: role(RepartitionStep::Sink), upstream };
        let source = DraftNode {
            name: source,
            body: self.source(),
            role: role(RepartitionStep::Source),
            upstream: Upstream::Nothing,
        };
        Step { nodes: filter.into_iter().chain([sink, source]).collect(), topic: Some(self), ..Step::default() }
    }

    pub fn sink(&self) -> Body {
        Body::Sink { topic: self.name.text.clone() }
    }

    pub fn source(&self) -> Body {
        Body::Source { topics: vec![self.name.text.clone()] }
    }
}
