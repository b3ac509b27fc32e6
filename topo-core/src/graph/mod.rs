//! The owned form of a description, which the planner builds and `describe()` text reads back to.

mod describe;
mod edges;
mod name;

pub use edges::{sort_by_edges, sort_by_inputs};
pub use name::{Name, Origin};

use crate::description::{NodeKind, StoreKind, StoreOptions, TopicKind, Window};
use crate::id;
use crate::operators::Slot;

id! {
    /// An index into the calls of a program. It also stands for the result of that call.
    CallId
}

id! {
    /// An index into [`Graph::nodes`].
    NodeId
}

id! {
    /// An index into [`Graph::stores`].
    StoreId
}

/// What Kafka prints for the topic extractor of a planned sink.
pub const DYNAMIC_TOPIC: &str = "dynamic";

/// A topology with all of its names.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Graph {
    /// In the order of their ids.
    pub sub_topologies: Vec<SubTopology>,
    /// When planned, in Kafka's build order: a node follows its predecessors, and forwards to lower ids first.
    pub nodes: Vec<Node>,
    pub stores: Vec<Store>,
    /// Sorted by name.
    pub internal_topics: Vec<InternalTopic>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SubTopology {
    pub id: usize,
    pub global: bool,
    /// In printed order.
    pub nodes: Vec<NodeId>,
}

/// A node. Its lists are in printed order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    pub name: Name,
    pub body: Body,
    /// The id of its sub-topology.
    pub sub_topology: usize,
    pub predecessors: Vec<NodeId>,
    pub successors: Vec<NodeId>,
    /// Unknown when read from text.
    pub role: Option<Role>,
}

/// What a node reads, keeps or writes. Internal topics have no application id.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Body {
    Source { topics: Vec<String> },
    PatternSource { pattern: String },
    Processor { stores: Vec<StoreId> },
    Sink { topic: String },
    DynamicSink { extractor: String },
}

/// The call that made a node, and which of that call's nodes it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Role {
    pub call: CallId,
    pub part: Part,
}

/// One of the nodes that a call makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The node that yields the call's result, or its only processor or sink. For a join or a cogroup, the merge.
    Main,
    /// The source of `stream`, `table`, `global_table` or `global_store`.
    Source,
    /// The first node of `to_stream(key_f)`; `Main` then selects the key.
    ToStream,
    /// A step through a repartition topic that carries the result of the call `of`.
    Repartition { of: CallId, step: RepartitionStep },
    /// Keeps one side of a stream-stream join in its window store.
    JoinWindow(Side),
    /// Joins a record of one side with the other, for two streams or two tables.
    JoinSide(Side),
    /// Takes the place of both `JoinSide`s and `Main` under `single_store_self_join`.
    SelfJoin,
    /// Aggregates the input that the given `cogroup` call added.
    CogroupInput(CallId),
    /// A step of a foreign-key join; `Main` then keeps the result.
    ForeignKey(ForeignKeyStep),
}

/// The receiver of a join, or its argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    This,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RepartitionStep {
    /// A grouped table has none. Null keys pass only on their way to a left or outer join.
    Filter {
        drops_null_keys: bool,
    },
    Sink,
    Source,
}

/// In the order in which an update of the left table passes them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ForeignKeyStep {
    Subscribe,
    SubscriptionSink,
    SubscriptionSource,
    /// Keeps the subscription in its store.
    Receive,
    /// Answers a subscription from the foreign table.
    LookUp,
    /// Answers every subscriber when the foreign table changes.
    Notify,
    ResponseSink,
    ResponseSource,
    /// Drops stale answers and joins the rest.
    Resolve,
}

/// The call that made a store or a topic, and which of that call's persistent names it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Owner {
    pub call: CallId,
    pub slot: Slot,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Store {
    pub name: Name,
    pub global: bool,
    /// Text does not show logging, so there it is assumed.
    pub changelog: Changelog,
    /// Unknown when read from text.
    pub settings: Option<StoreSettings>,
    /// Unknown when read from text.
    pub owner: Option<Owner>,
    /// The full name of the store whose state it takes over.
    pub formerly: Option<String>,
    /// Whether it converts the values that it takes over.
    pub migrates: bool,
}

/// What else a backfill of a store must build anew.
#[derive(Clone, Copy, Debug)]
pub struct Rebuild {
    pub has_derived_stores: bool,
    /// Those of `until_window_closes`.
    pub has_buffers: bool,
}

/// The topic that restores a store.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Changelog {
    Disabled,
    /// The internal topic `{store}-changelog`.
    Internal,
    /// The topic that fills a global store, or a table under `reuse_ktable_source_topics`.
    Source(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StoreSettings {
    pub kind: StoreKind,
    pub window: Option<Window>,
    /// Kafka's value where none was given. For a versioned store, its history; for a join buffer, its grace.
    pub retention_ms: Option<i64>,
    pub options: StoreOptions,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InternalTopic {
    /// Without the application id.
    pub name: Name,
    pub kind: TopicKind,
    pub partitions: Option<u32>,
    /// The store of a changelog.
    pub store: Option<StoreId>,
    /// Unknown when read from text. A changelog has its store's.
    pub owner: Option<Owner>,
}

impl Graph {
    /// Its internal topics become these, and the changelogs of its stores.
    pub fn set_internal_topics(&mut self, mut topics: Vec<InternalTopic>) {
        let logged = StoreId::enumerate(&self.stores).filter(|(_, store)| store.changelog == Changelog::Internal);
        topics.extend(logged.map(|(id, Store { name, owner, .. })| {
            let name = name.suffixed("-changelog");
            InternalTopic { name, kind: TopicKind::Changelog, partitions: None, store: Some(id), owner: *owner }
        }));
        topics.sort_by(|left, right| left.name.text.cmp(&right.name.text));
        self.internal_topics = topics;
    }

    /// The name of each store, and then of each repartition topic. Text shows no owners, and so has none.
    pub fn owned_names(&self) -> impl Iterator<Item = (Owner, &Name)> {
        let stores = self.stores.iter().map(|store| (store.owner, &store.name));
        let topics = self.internal_topics.iter().filter(|topic| topic.kind == TopicKind::Repartition);
        stores.chain(topics.map(|topic| (topic.owner, &topic.name))).filter_map(|(owner, name)| Some((owner?, name)))
    }

    pub fn node_names(&self, nodes: &[NodeId]) -> Vec<&str> {
        nodes.iter().map(|&node| self.nodes[node].name.text.as_str()).collect()
    }

    pub fn store_names(&self, stores: &[StoreId]) -> Vec<&str> {
        stores.iter().map(|&store| self.stores[store].name.text.as_str()).collect()
    }

    pub fn internal_topic(&self, name: &str) -> Option<&InternalTopic> {
        let found = self.internal_topics.binary_search_by(|topic| topic.name.text.as_str().cmp(name));
        found.ok().map(|index| &self.internal_topics[index])
    }

    pub fn is_repartition_topic(&self, name: &str) -> bool {
        self.internal_topic(name).is_some_and(|topic| topic.kind == TopicKind::Repartition)
    }
}

impl Body {
    /// The topics that it reads or writes by name.
    pub fn topics(&self) -> &[String] {
        match self {
            Self::Source { topics } => topics,
            Self::Sink { topic } => std::slice::from_ref(topic),
            _ => &[],
        }
    }

    pub fn pattern(&self) -> Option<&String> {
        if let Self::PatternSource { pattern } = self { Some(pattern) } else { None }
    }

    pub fn stores(&self) -> &[StoreId] {
        match self {
            Self::Processor { stores } => stores,
            _ => &[],
        }
    }

    pub fn kind(&self) -> NodeKind {
        match self {
            Self::Source { .. } | Self::PatternSource { .. } => NodeKind::Source,
            Self::Processor { .. } => NodeKind::Processor,
            Self::Sink { .. } | Self::DynamicSink { .. } => NodeKind::Sink,
        }
    }

    pub fn is_source(&self) -> bool {
        self.kind() == NodeKind::Source
    }

    pub fn is_sink(&self) -> bool {
        self.kind() == NodeKind::Sink
    }
}

impl InternalTopic {
    pub fn repartition(name: Name) -> Self {
        Self { name, kind: TopicKind::Repartition, partitions: None, store: None, owner: None }
    }
}

impl Store {
    /// A local store with a changelog, of which nothing else is known.
    pub fn new(name: Name) -> Self {
        let changelog = Changelog::Internal;
        Self { name, global: false, changelog, settings: None, owner: None, formerly: None, migrates: false }
    }

    /// The topic that restores it, without the application id.
    pub fn changelog_topic(&self) -> Option<String> {
        match &self.changelog {
            Changelog::Disabled => None,
            Changelog::Internal => Some(format!("{}-changelog", self.name)),
            Changelog::Source(topic) => Some(topic.clone()),
        }
    }
}
