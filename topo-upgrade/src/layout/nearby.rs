//! The operators around a store or a topic that decide whether its old records are still right.

use std::ops::Add;

use topo_core::graph::{Body, NodeId};
use topo_core::operators::{Kind, Operator, SIGNATURES, ValueEffect};

use super::action::{Action, KeyUse};
use super::flow::Edges;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct NearbyOperators {
    /// Set if some of the key changes upstream cannot matter.
    pub effective_keys: Option<EffectiveKeys>,
    /// Of a store: the most key changes on a path since the records were last partitioned.
    pub unpartitioned: Bounds,
    /// Of a store: the table operators through which the value that an update replaces is computed again.
    pub table_steps: Tally,
    /// Of a store: how many operators look rows up in it, or take replaced values from it.
    pub readers: usize,
    /// Of one side of a stream-stream join: the store of the other side. In an optimized self-join, its own name.
    pub joins_with: Option<String>,
    /// Of a topic: the operators that a record passes on its way in, and on its way out.
    pub upstream: Tally,
    pub downstream: Tally,
}

/// The key changes that are left when those that cannot matter are taken out. They are the same on every path.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct EffectiveKeys {
    /// They are counted from a `group_by` whose function ignores the key.
    pub after_group_by: bool,
    pub changes: usize,
}

/// Text shows only bounds, since a named operator may or may not count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bounds {
    pub least: usize,
    pub most: usize,
}

/// Operators that drop or change records. One counts once for each path through it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub filters: usize,
    pub mappers: usize,
    /// Named operators in text.
    pub unknown: usize,
}

impl Bounds {
    pub fn exactly(count: usize) -> Self {
        Self { least: count, most: count }
    }

    pub fn is_below(self, other: Self) -> bool {
        self.most < other.least
    }
}

impl Tally {
    fn of(action: Action) -> Self {
        match (action, action.value_effect()) {
            (Action::Unknown, _) => Self { unknown: 1, ..Self::default() },
            // These have a store, so that moving one is a finding of its own.
            (Action::Does(Operator::StreamJoin(_) | Operator::Suppress, _), _) => Self::default(),
            (_, Some(ValueEffect::Filters)) => Self { filters: 1, ..Self::default() },
            (_, Some(ValueEffect::Replaces)) => Self { mappers: 1, ..Self::default() },
            (_, Some(ValueEffect::Keeps | ValueEffect::Aggregates) | None) => Self::default(),
        }
    }

    pub fn total(self) -> usize {
        self.filters.saturating_add(self.mappers).saturating_add(self.unknown)
    }

    pub fn bounds(self, count: fn(Self) -> usize) -> Bounds {
        Bounds { least: count(self), most: count(self).saturating_add(self.unknown) }
    }
}

impl Add for Tally {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            filters: self.filters.saturating_add(other.filters),
            mappers: self.mappers.saturating_add(other.mappers),
            unknown: self.unknown.saturating_add(other.unknown),
        }
    }
}

/// Whether both its input and its result are updates of a table.
fn is_on_table(operator: Operator) -> bool {
    let overload = SIGNATURES.iter().find(|overload| overload.operator == operator);
    overload.is_some_and(|overload| overload.receivers == [Kind::Table] && overload.yields != Kind::Stream)
}

/// Whether a node has its table in a store, from which it takes the values that updates replace.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum KeepsTable {
    No,
    /// Text may not show which of the nodes that list a store fills it.
    Maybe,
    Yes,
}

/// What has happened to the records that reach a point of the graph.
#[derive(Clone, Copy)]
struct Upstream {
    /// `None` if the paths differ in it.
    keys: Option<EffectiveKeys>,
    has_harmless_key_change: bool,
    unpartitioned: Bounds,
    table_steps: Tally,
    steps: Tally,
}

impl Upstream {
    fn union(paths: impl Iterator<Item = Self>) -> Self {
        let meet = |one: Self, other: Self| Self {
            keys: one.keys.filter(|_| one.keys == other.keys),
            has_harmless_key_change: one.has_harmless_key_change || other.has_harmless_key_change,
            unpartitioned: Bounds {
                least: one.unpartitioned.least.max(other.unpartitioned.least),
                most: one.unpartitioned.most.max(other.unpartitioned.most),
            },
            table_steps: one.table_steps + other.table_steps,
            steps: one.steps + other.steps,
        };
        let (unpartitioned, table_steps, steps) = Default::default();
        let keys = Some(EffectiveKeys::default());
        paths.reduce(meet).unwrap_or(Self { keys, has_harmless_key_change: false, unpartitioned, table_steps, steps })
    }

    fn only_keys(self) -> NearbyOperators {
        NearbyOperators { effective_keys: self.keys.filter(|_| self.has_harmless_key_change), ..Default::default() }
    }

    fn after(mut self, action: Action, keeps_table: KeepsTable) -> Self {
        match action {
            Action::Unknown => (self.keys, self.unpartitioned.most) = (None, self.unpartitioned.most + 1),
            Action::Does(_, key_use) if action.replaces_key() => {
                self.unpartitioned = Bounds { least: self.unpartitioned.least + 1, most: self.unpartitioned.most + 1 };
                self.has_harmless_key_change |= key_use != KeyUse::MayRead;
                self.keys = match key_use {
                    KeyUse::MayRead => self.keys.map(|keys| EffectiveKeys { changes: keys.changes + 1, ..keys }),
                    KeyUse::Ignores => Some(EffectiveKeys { after_group_by: true, changes: 0 }),
                    KeyUse::Returns => self.keys,
                };
            }
            Action::Does(..) | Action::Carries => {}
        }
        self.steps = if action.aggregates() { Tally::default() } else { self.steps + Tally::of(action) };
        self.table_steps = match action.operator() {
            // The join counts although it has a store, since a new join would have no subscriptions for the old rows.
            Some(Operator::ForeignKeyJoin(_)) => self.table_steps + Tally::of(action),
            _ if keeps_table == KeepsTable::Yes => Tally::default(),
            // A named node may be a `to_stream`.
            _ if keeps_table == KeepsTable::Maybe || action == Action::Unknown => {
                Tally { unknown: (self.table_steps + Tally::of(action)).total(), ..Tally::default() }
            }
            Some(operator) if !is_on_table(operator) => Tally::default(),
            _ => self.table_steps + Tally::of(action),
        };
        self
    }
}

/// The operators near each node.
pub struct NearbyByNode {
    entering: Vec<Upstream>,
    downstream: Vec<Tally>,
    /// How many operators take replaced values from the node.
    takers: Vec<usize>,
}

impl NearbyByNode {
    pub fn new(edges: &Edges<'_>, actions: &[Action], keeps_table: &[KeepsTable]) -> Self {
        let (nodes, start) = (&edges.graph.nodes, Upstream::union(std::iter::empty()));
        let (mut entering, mut leaving) = (vec![start; nodes.len()], vec![start; nodes.len()]);
        for &id in &edges.order {
            entering[id] = Upstream::union(edges.inputs[id].iter().map(|&input| leaving[input]));
            leaving[id] = match nodes[id].body {
                Body::Processor { .. } => entering[id].after(actions[id], keeps_table[id]),
                _ => Upstream { unpartitioned: Bounds::default(), ..entering[id] },
            };
        }

        let (mut downstream, mut takers) = (vec![Tally::default(); nodes.len()], vec![0_usize; nodes.len()]);
        for &id in edges.order.iter().rev() {
            let action = actions[id];
            let steps = if action.aggregates() { Tally::default() } else { downstream[id] + Tally::of(action) };
            let taken = match action.operator() {
                Some(Operator::TableGroupBy) => 1,
                _ if keeps_table[id] != KeepsTable::No => 0,
                _ => takers[id],
            };
            for &input in &edges.inputs[id] {
                downstream[input] = downstream[input] + steps;
                takers[input] = takers[input].saturating_add(taken);
            }
        }
        Self { entering, downstream, takers }
    }

    fn upstream_of(&self, nodes: &[NodeId]) -> Upstream {
        Upstream::union(nodes.iter().map(|&node| self.entering[node]))
    }

    pub fn of_store(&self, writers: &[NodeId], users: &[NodeId]) -> NearbyOperators {
        let upstream @ Upstream { unpartitioned, table_steps, .. } = self.upstream_of(writers);
        let takers = writers.iter().fold(0, |sum: usize, &writer| sum.saturating_add(self.takers[writer]));
        let readers = takers.saturating_add(users.len() - writers.len());
        NearbyOperators { unpartitioned, table_steps, readers, ..upstream.only_keys() }
    }

    pub fn of_topic(&self, sinks: &[NodeId], source: NodeId) -> NearbyOperators {
        let upstream = self.upstream_of(sinks);
        NearbyOperators { upstream: upstream.steps, downstream: self.downstream[source], ..upstream.only_keys() }
    }
}
