//! What the codecs of one service or driver share: the names of its topics, and the values that it was given.

use std::any::Any;
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;
use std::{fmt, thread};

use topo_core::description::{self, Description, StoreKind};

use super::Place;
use super::window_sizes::{self, Holder, Size};
use crate::engine::{NodeId, StoreId};
use crate::error::{Error, ErrorKind, Result};

const RETRY_PAUSE: Duration = Duration::from_secs(1);

/// At most one value of each type.
#[derive(Clone, Default)]
pub struct CodecValues(Vec<Arc<dyn Any + Send + Sync>>);

impl CodecValues {
    pub fn insert<T: Any + Send + Sync>(&mut self, value: T) {
        self.0.retain(|other| !other.is::<T>());
        self.0.push(Arc::new(value));
    }

    pub fn get<T: Any>(&self) -> Option<&T> {
        self.0.iter().find_map(|value| value.downcast_ref())
    }
}

// `Config` and the builders were unwind safe before they held values, and nothing here can be left half changed.
impl std::panic::RefUnwindSafe for CodecValues {}
impl std::panic::UnwindSafe for CodecValues {}

impl fmt::Debug for CodecValues {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} values", self.0.len())
    }
}

/// How the names of a topology become those of a cluster.
#[derive(Clone, Debug, Default)]
pub struct TopicNames {
    /// Only a driver can be without one.
    pub application_id: Option<String>,
    pub mapped: BTreeMap<String, String>,
    pub prefix: String,
}

impl TopicNames {
    pub fn external<'n>(&'n self, name: &'n str) -> Cow<'n, str> {
        match self.mapped.get(name) {
            Some(mapped) => mapped.into(),
            None if self.prefix.is_empty() => name.into(),
            None => [&self.prefix, name].concat().into(),
        }
    }

    pub fn internal(&self, name: &str) -> String {
        self.application_id.as_ref().map_or_else(|| name.to_owned(), |id| format!("{id}-{name}"))
    }

    /// The cluster's name for a topic of the description.
    pub fn resolve(&self, description: &Description, name: &str) -> String {
        let is_internal = description.internal_topics().iter().any(|topic| topic.name() == name);
        if is_internal { self.internal(name) } else { self.external(name).into_owned() }
    }
}

/// The parts of a foreign-key join for which Kafka makes up a topic's name, so that each has a subject of its own.
#[derive(Clone, Copy)]
pub(crate) enum PseudoTopic {
    ForeignKey,
    PrimaryKey,
    ValueHash,
}

#[derive(Clone, Default)]
pub struct Codecs {
    pub(crate) values: CodecValues,
    pub(crate) names: TopicNames,
    #[cfg_attr(not(feature = "registry"), allow(dead_code, reason = "only `Registered` asks"))]
    pub is_on_cluster: bool,
    /// Until it is set, a codec that is unavailable is called again. Without it, that is an error at once.
    pub halting: Option<Arc<AtomicBool>>,
    /// By their names on the cluster, with the changelogs of former stores and of those that are not logged.
    pub(super) internal_topics: BTreeSet<String>,
    stores: Vec<StoreTopics>,
    nodes: Vec<NodeTopics>,
    /// By the topic that a codec is told, and then for any other.
    window_sizes: (BTreeMap<String, Size>, Size),
}

#[derive(Clone)]
struct StoreTopics {
    name: &'static str,
    own: String,
    former: String,
}

#[derive(Clone)]
struct NodeTopics {
    /// The node's topic on the cluster. Empty unless it names one.
    own: String,
    pseudo: OnceLock<[String; 3]>,
}

impl Codecs {
    pub fn new(description: &Description, names: TopicNames, values: CodecValues) -> Self {
        let changelog = |store: &str| names.internal(&format!("{store}-changelog"));
        let store = |store: &description::Store| {
            let name = store.name();
            let own = match (store.kind(), store.changelog()) {
                // Kafka gives this one the name of its join, without the application id.
                (StoreKind::JoinBuffer, _) => name.strip_suffix("-Buffer").unwrap_or(name).to_owned(),
                (_, Some(topic)) => names.resolve(description, topic),
                (_, None) => {
                    global_topic(description, store).map_or_else(|| changelog(name), |it| names.external(it).into())
                }
            };
            StoreTopics { name, own, former: store.formerly().map(changelog).unwrap_or_default() }
        };
        let node = |node: &description::Node| NodeTopics {
            own: node.topics().first().map(|topic| names.resolve(description, topic)).unwrap_or_default(),
            pseudo: OnceLock::new(),
        };
        let stores: Vec<StoreTopics> = description.stores().iter().map(store).collect();
        let sizes = window_sizes::by_holder(description);
        let of_stores = stores.iter().filter_map(|store| Some((store, *sizes.get(&Holder::Store(store.name))?)));
        let of_stores = of_stores.flat_map(|(store, size)| [(store.own.clone(), size), (store.former.clone(), size)]);
        let of_topics = sizes.iter().filter_map(|(holder, size)| match holder {
            Holder::Topic(topic) => Some((names.resolve(description, topic), *size)),
            _ => None,
        });
        let by_topic = of_stores.chain(of_topics).filter(|(topic, _)| !topic.is_empty()).collect();
        let window_sizes = (by_topic, window_sizes::anywhere(description));
        let nodes = description.nodes().iter().map(node).collect();
        let store_names = description.stores().iter().flat_map(|it| [it.name()].into_iter().chain(it.formerly()));
        let internal = description.internal_topics().iter().map(|topic| names.internal(topic.name()));
        let internal_topics = store_names.map(changelog).chain(internal).collect();
        Self { values, names, is_on_cluster: false, halting: None, internal_topics, stores, nodes, window_sizes }
    }

    /// Codecs that register no schema.
    #[must_use]
    #[cfg_attr(not(feature = "registry"), expect(unused_mut))]
    pub fn read_only(mut self) -> Self {
        #[cfg(feature = "registry")]
        if let Some(registry) = self.values.get::<super::registry::SchemaRegistry>() {
            self.values.insert(registry.clone().read_only());
        }
        self
    }

    /// For bytes that belong to no topology.
    pub(crate) fn with_values(values: CodecValues) -> Self {
        Self { values, ..Self::default() }
    }

    /// `topic` is a name on the cluster.
    #[inline]
    pub fn topic<'a>(&'a self, topic: &'a str) -> Place<'a> {
        Place { codecs: self, topic, store: None }
    }

    #[inline]
    pub(crate) fn sink(&self, sink: NodeId) -> Place<'_> {
        self.topic(&self.nodes[sink.0].own)
    }

    /// `sink` writes the subscriptions of the join.
    pub(crate) fn pseudo_topic(&self, sink: NodeId, which: PseudoTopic) -> Place<'_> {
        let NodeTopics { own, pseudo } = &self.nodes[sink.0];
        self.topic(&pseudo.get_or_init(|| ["fk", "pk", "vh"].map(|suffix| format!("{own}-{suffix}")))[which as usize])
    }

    #[inline]
    pub(crate) fn store(&self, store: StoreId) -> Place<'_> {
        let StoreTopics { name, own, .. } = &self.stores[store.0];
        Place { codecs: self, topic: own, store: Some(name) }
    }

    /// The changelog that a store takes over.
    pub(crate) fn former_store(&self, store: StoreId) -> Place<'_> {
        self.topic(&self.stores[store.0].former)
    }

    pub fn store_id(&self, name: &str) -> Result<StoreId> {
        self.stores.iter().position(|store| store.name == name).map(StoreId).ok_or_else(|| {
            let known: Vec<String> = self.stores.iter().map(|store| format!("`{}`", store.name)).collect();
            let known = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
            Error::new(ErrorKind::Usage, format!("the topology has no store called `{name}`; it has {known}"))
        })
    }

    /// The size of the keys in `topic` whose type has none.
    pub(crate) fn window_size_ms(&self, topic: &str) -> Result<i64> {
        let (by_topic, elsewhere) = &self.window_sizes;
        let problem = match by_topic.get(topic).unwrap_or(elsewhere) {
            Size::Of(setting) => return Ok(setting.value_ms()),
            Size::Unknown => {
                "no window of the topology has a `Setting` as its size\nhelp: write `Windowed<K, SIZE_MS>`"
            }
            Size::Several => {
                "it could be that of several settings\n\
                 help: keep those windows apart, use one setting for them, or take the window off the key"
            }
        };
        Err(Error::new(ErrorKind::Usage, format!("the size of the windows in `{topic}` is unknown: {problem}")))
    }

    pub(super) fn wait_out(&self, error: Error) -> Result<()> {
        if self.halting.as_ref().is_none_or(|halting| halting.load(Ordering::Relaxed)) {
            return Err(error);
        }
        tracing::warn!("{error}; trying again");
        thread::sleep(RETRY_PAUSE);
        Ok(())
    }
}

/// The topic that fills a global store.
fn global_topic(description: &Description, store: &description::Store) -> Option<&'static str> {
    let nodes = || description.nodes().iter().filter(|_| store.is_global());
    let is_global = |id| description.sub_topologies().iter().any(|it| it.id() == id && it.is_global());
    let writer = nodes().find(|node| node.stores().contains(&store.name()) && is_global(node.sub_topology()))?;
    nodes().filter(|node| node.sub_topology() == writer.sub_topology()).find_map(|node| node.topics().first().copied())
}
