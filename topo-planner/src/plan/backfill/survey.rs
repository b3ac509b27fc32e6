//! One pass down the graph for what a replay could supply to each node, and one pass up for what depends on its rows.

use std::collections::{BTreeSet, HashMap};

use topo_core::description::StoreKind;
use topo_core::graph::{Body, Changelog, ForeignKeyStep, Graph, NodeId, Owner, Part, StoreId};
use topo_core::program::{CallId, Operator, Program, Slot, Until};

use super::obstacle::Obstacle;

/// Where the records of a node can be had again.
#[derive(Clone, Copy)]
pub(super) enum Supply {
    /// From the source topics. Where they stay the updates of one `table`, the last record of each key is enough.
    Input {
        is_table: bool,
    },
    Rows(StoreId),
}

impl Supply {
    pub fn table(self) -> Option<StoreId> {
        if let Self::Rows(table) = self { Some(table) } else { None }
    }
}

/// What keeps something of the updates of a table, and so would miss those that a backfill does not send.
#[derive(Clone, Copy, Default)]
pub(super) struct Dependents {
    /// One that no backfill can fill.
    obstacle: Option<Obstacle>,
    /// A store that has no `.backfill()` of its own.
    pub left_out: Option<StoreId>,
    pub has_stores: bool,
    /// Of `until_window_closes`. They are filled with the table.
    pub has_buffers: bool,
}

impl Dependents {
    fn or(self, other: Self) -> Self {
        Self {
            obstacle: self.obstacle.or(other.obstacle),
            left_out: self.left_out.or(other.left_out),
            has_stores: self.has_stores || other.has_stores,
            has_buffers: self.has_buffers || other.has_buffers,
        }
    }
}

/// Each node comes after its inputs. Those of a repartition topic's source are its sinks.
pub(super) struct Survey<'a> {
    program: &'a Program,
    pub graph: &'a Graph,
    /// By node.
    inputs: Vec<Vec<NodeId>>,
    written: Vec<Option<StoreId>>,
    /// What reaches the node's own store.
    supplies: Vec<Result<Supply, Obstacle>>,
    /// Of the node's results.
    dependents: Vec<Dependents>,
    /// By store.
    writers: Vec<Vec<NodeId>>,
}

impl<'a> Survey<'a> {
    pub fn new(program: &'a Program, graph: &'a Graph) -> Self {
        let (inputs, written, supplies) = Default::default();
        let (dependents, writers) = (vec![Dependents::default(); graph.nodes.len()], vec![vec![]; graph.stores.len()]);
        let mut survey = Self { program, graph, inputs, written, supplies, dependents, writers };
        let (mut sinks, mut leaving) = (HashMap::<&str, Vec<NodeId>>::new(), Vec::new());
        for (id, node) in NodeId::enumerate(&graph.nodes) {
            let mut inputs = node.predecessors.clone();
            for topic in node.body.topics().iter().filter(|topic| graph.is_repartition_topic(topic)) {
                match node.body {
                    Body::Sink { .. } => sinks.entry(topic).or_default().push(id),
                    _ => inputs.extend(sinks.remove(topic.as_str()).unwrap_or_default()),
                }
            }
            let owner = Some(Owner { call: survey.call(id), slot: Slot::Store });
            let written = node.body.stores().iter().copied().find(|&store| graph.stores[store].owner == owner);
            written.into_iter().for_each(|store| survey.writers[store].push(id));
            let arriving = inputs.iter().map(|&input| leaving[input]).reduce(|one: Result<_, _>, other| one.and(other));
            let is_table = survey.operator(id) == Operator::Table;
            let supply = survey.through_operator(id, arriving.unwrap_or(Ok(Supply::Input { is_table })));
            leaving.push(written.and_then(|store| survey.rows_of(store)).unwrap_or(supply));
            survey.supplies.push(supply);
            survey.inputs.push(inputs);
            survey.written.push(written);
        }
        for id in NodeId::all(graph.nodes.len()).rev() {
            let dependents = survey.dependents_at(id);
            survey.inputs[id]
                .iter()
                .for_each(|&input| survey.dependents[input] = survey.dependents[input].or(dependents));
        }
        survey
    }

    pub fn call(&self, node: NodeId) -> CallId {
        self.graph.nodes[node].role.expect("a planned node has a role").call
    }

    pub fn operator(&self, node: NodeId) -> Operator {
        self.program.calls[self.call(node)].operator
    }

    pub fn inputs(&self, node: NodeId) -> &[NodeId] {
        &self.inputs[node]
    }

    pub fn writers(&self, store: StoreId) -> &[NodeId] {
        &self.writers[store]
    }

    fn kind(&self, store: StoreId) -> StoreKind {
        self.graph.stores[store].settings.expect("a planned store has settings").kind
    }

    pub fn is_versioned(&self, store: StoreId) -> bool {
        self.kind(store) == StoreKind::Versioned
    }

    /// The stores of tables with their nodes, each after those that it is derived from.
    pub fn tables(&self) -> impl Iterator<Item = (StoreId, &[NodeId])> {
        NodeId::enumerate(&self.written).filter_map(|(node, &store)| {
            let store = store.filter(|&store| self.writers[store][0] == node && self.rows_of(store).is_some())?;
            Some((store, self.writers(store)))
        })
    }

    /// There is no catch-all arm, so that a new operator cannot be taken for one that may run again.
    fn through_operator(&self, node: NodeId, arriving: Result<Supply, Obstacle>) -> Result<Supply, Obstacle> {
        use Operator::*;
        let call = self.call(node);
        match self.operator(node) {
            StreamJoin(_) | StreamTableJoin(_) | GlobalTableJoin(_) | TableJoin(_) | ForeignKeyJoin(_) => {
                Err(Obstacle::Join(call))
            }
            Process | ProcessValues | TransformValues | GlobalStore | KeyValueStore | WindowStore | SessionStore => {
                Err(Obstacle::Processor(call))
            }
            Suppress => Err(Obstacle::Suppress(call)),
            ToStream | ToKeyedStream => match arriving? {
                Supply::Rows(table) => Err(Obstacle::Updates(table)),
                Supply::Input { .. } => Ok(Supply::Input { is_table: false }),
            },
            Stream | Table | GlobalTable | Filter | FilterNot | Map | MapValues | FlatMap | FlatMapValues
            | SelectKey | Peek | Foreach | Merge | Split | Branch | DefaultBranch | NoDefaultBranch | To | Print
            | Repartition | ToTable | GroupByKey | GroupBy | Aggregate(_) | Cogroup | CogroupAggregate | WindowedBy
            | EmitStrategy | TableFilter | TableFilterNot | TableMapValues | TableGroupBy | TableAggregate(_) => {
                arriving
            }
        }
    }

    /// What a store supplies to the nodes after it, if it is that of a table.
    fn rows_of(&self, id: StoreId) -> Option<Result<Supply, Obstacle>> {
        let store = &self.graph.stores[id];
        Some(match self.kind(id) {
            StoreKind::Window | StoreKind::Session => Err(Obstacle::Windows(id)),
            StoreKind::KeyValue | StoreKind::Versioned => match store.changelog {
                Changelog::Disabled => Err(Obstacle::UnloggedTable(id)),
                _ if store.formerly.is_some() => Err(Obstacle::TableTakesOver(id)),
                _ => Ok(Supply::Rows(id)),
            },
            _ => return None,
        })
    }

    /// What depends on the updates that enter a node.
    fn dependents_at(&self, node: NodeId) -> Dependents {
        let (call, beyond) = (self.call(node), self.dependents[node]);
        let arguments = &self.program.calls[call].arguments;
        let blocked = |obstacle| Dependents { obstacle: Some(obstacle), ..Dependents::default() };
        match (self.operator(node), self.graph.nodes[node].role.map(|role| role.part), self.written[node]) {
            (Operator::ToStream | Operator::ToKeyedStream, ..) => Dependents::default(),
            (_, Some(Part::ForeignKey(ForeignKeyStep::Subscribe)), _) => blocked(Obstacle::Subscriptions(call)),
            (Operator::TableJoin(_) | Operator::ForeignKeyJoin(_), _, None) if beyond.has_buffers => {
                blocked(Obstacle::JoinedWindows(call))
            }
            (Operator::TransformValues, _, None) if beyond.has_buffers => blocked(Obstacle::JoinedWindows(call)),
            (Operator::Suppress, _, Some(buffer)) => match arguments.options().and_then(|options| options.until) {
                Some(Until::WindowCloses) => match self.changelog_obstacle(buffer).or(self.takes_over(buffer)) {
                    Some(obstacle) => blocked(obstacle),
                    None => Dependents { has_buffers: true, ..beyond },
                },
                _ if beyond.has_buffers => blocked(Obstacle::JoinedWindows(call)),
                _ => beyond,
            },
            (.., Some(store)) => Dependents {
                obstacle: self.supply_of(store).err().map(|_| Obstacle::UnfillableStore(store)),
                left_out: arguments.backfill().is_none().then_some(store),
                has_stores: true,
                has_buffers: false,
            },
            _ => beyond,
        }
    }

    pub fn takes_over(&self, store: StoreId) -> Option<Obstacle> {
        self.graph.stores[store].formerly.as_ref().map(|_| Obstacle::TakesOver(store))
    }

    fn changelog_obstacle(&self, id: StoreId) -> Option<Obstacle> {
        match self.graph.stores[id].changelog {
            Changelog::Disabled => Some(Obstacle::Unlogged(id)),
            Changelog::Source(_) => Some(Obstacle::RestoredFromSource),
            Changelog::Internal => None,
        }
    }

    pub fn dependents_of(&self, store: StoreId) -> Dependents {
        self.writers[store].iter().fold(Dependents::default(), |all, &writer| all.or(self.dependents[writer]))
    }

    /// What a backfill of a store would replay in place of any `formerly`, or why it cannot have one.
    pub fn supply_of(&self, store: StoreId) -> Result<Supply, Obstacle> {
        self.changelog_obstacle(store).map_or(Ok(()), Err)?;
        let supplies = self.writers[store].iter().map(|&writer| self.supplies[writer]);
        match supplies.reduce(Result::and).expect("the store has a writer")? {
            Supply::Rows(table) if self.is_versioned(store) => Err(Obstacle::Versions(table)),
            supply => self.dependents_of(store).obstacle.map_or(Ok(supply), Err),
        }
    }

    /// The buffers of `until_window_closes` that hold the open windows of a store.
    pub fn buffers_of(&self, store: StoreId) -> Vec<StoreId> {
        let mut reached = BTreeSet::from_iter(self.writers[store].iter().copied());
        let mut buffers = Vec::new();
        for (node, inputs) in NodeId::enumerate(&self.inputs) {
            if inputs.iter().any(|input| reached.contains(input)) && self.dependents_at(node).has_buffers {
                reached.insert(node);
                buffers.extend(self.written[node]);
            }
        }
        buffers
    }
}
