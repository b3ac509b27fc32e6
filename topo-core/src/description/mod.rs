//! A planned topology as plain static data.
//!
//! `topology!` writes these types as struct literals, so their fields are reachable, but hidden and unsupported.
//! Read them through their methods.

mod node;
mod setting;
mod store;
mod topic;

use core::fmt;

pub use node::{Node, NodeKind, SubTopology};
#[doc(hidden)]
pub use setting::Measure;
pub use setting::Setting;
#[doc(hidden)]
pub use store::StoreOptions;
pub use store::{Store, StoreKind, Window};
pub use topic::{InternalTopic, TopicKind};

use crate::const_text::{concatenate, equal};

macro_rules! by_name {
    ($items:expr, $name:expr, $noun:literal) => {{
        let mut rest = $items;
        while let [item, tail @ ..] = rest {
            if equal(item.name, $name) {
                return item;
            }
            rest = tail;
        }
        panic!("{}", concatenate(&mut [0; 1024], &["the topology has no ", $noun, " called `", $name, "`"]))
    }};
}

/// The graph of a topology, with the names that Kafka Streams gives it.
///
/// `Display` writes the text of [`describe`](Self::describe).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Description {
    #[doc(hidden)]
    pub application_id: Option<&'static str>,
    #[doc(hidden)]
    pub source_topics: &'static [&'static str],
    #[doc(hidden)]
    pub sink_topics: &'static [&'static str],
    #[doc(hidden)]
    pub stores: &'static [Store],
    #[doc(hidden)]
    pub settings: &'static [Setting],
    #[doc(hidden)]
    pub internal_topics: &'static [InternalTopic],
    #[doc(hidden)]
    pub sub_topologies: &'static [SubTopology],
    #[doc(hidden)]
    pub nodes: &'static [Node],
    #[doc(hidden)]
    pub text: &'static str,
}

impl Description {
    /// The text of Kafka's `Topology#describe()`, byte for byte.
    #[must_use]
    pub const fn describe(&self) -> &'static str {
        self.text
    }

    /// The value of `#[application_id]`, if the const has one.
    #[must_use]
    pub const fn application_id(&self) -> Option<&'static str> {
        self.application_id
    }

    /// The topics read by name, sorted. Internal topics and patterns are left out.
    #[must_use]
    pub const fn source_topics(&self) -> &'static [&'static str] {
        self.source_topics
    }

    /// The topics written by name, sorted. Internal and computed topics are left out.
    #[must_use]
    pub const fn sink_topics(&self) -> &'static [&'static str] {
        self.sink_topics
    }

    /// The sub-topologies, those of global stores included, in the order of their ids.
    #[must_use]
    pub const fn sub_topologies(&self) -> &'static [SubTopology] {
        self.sub_topologies
    }

    /// Every source, processor and sink, each after its predecessors.
    #[must_use]
    pub const fn nodes(&self) -> &'static [Node] {
        self.nodes
    }

    /// Every state store that is built.
    #[must_use]
    pub const fn stores(&self) -> &'static [Store] {
        self.stores
    }

    /// The durations that were written as `Setting("name", "1h")`, sorted by name.
    #[must_use]
    pub const fn settings(&self) -> &'static [Setting] {
        self.settings
    }

    /// The changelog and repartition topics, sorted by name.
    #[must_use]
    pub const fn internal_topics(&self) -> &'static [InternalTopic] {
        self.internal_topics
    }

    /// The node called `name`.
    ///
    /// # Panics
    ///
    /// If there is none. In a const, that fails the build.
    #[must_use]
    #[track_caller]
    pub const fn node(&self, name: &str) -> &'static Node {
        by_name!(self.nodes, name, "node")
    }

    /// The store called `name`.
    ///
    /// # Panics
    ///
    /// If there is none. In a const, that fails the build.
    #[must_use]
    #[track_caller]
    pub const fn store(&self, name: &str) -> &'static Store {
        by_name!(self.stores, name, "store")
    }

    /// The internal topic called `name`, without the application id.
    ///
    /// # Panics
    ///
    /// If there is none. In a const, that fails the build.
    #[must_use]
    #[track_caller]
    pub const fn internal_topic(&self, name: &str) -> &'static InternalTopic {
        by_name!(self.internal_topics, name, "internal topic")
    }
}

impl fmt::Display for Description {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.text)
    }
}
