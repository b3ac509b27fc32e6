//! A planned topology as plain static data.
//!
//! `topology!` writes these types as struct literals, so their fields are reachable, but hidden and unsupported.
//! Read them through their methods.

/// Declares a struct with hidden fields. `field: Type => method` also declares its accessor, which gets the doc comment.
macro_rules! with_accessors {
    ($(#[$doc:meta])* pub struct $name:ident { $($(#[$meaning:meta])* $field:ident: $type:ty => $method:ident,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct $name {
            $(#[doc(hidden)] pub $field: $type,)*
        }

        impl $name {
            $($(#[$meaning])* #[must_use] pub const fn $method(&self) -> $type { self.$field })*
        }
    };
}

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

with_accessors! {
    /// The graph of a topology, with the names that Kafka Streams gives it.
    ///
    /// `Display` writes the text of [`describe`](Self::describe).
    pub struct Description {
        /// The text of Kafka's `Topology#describe()`, byte for byte.
        text: &'static str => describe,
        /// The value of `#[application_id]`, if the const has one.
        application_id: Option<&'static str> => application_id,
        /// The topics read by name, sorted. Internal topics and patterns are left out.
        source_topics: &'static [&'static str] => source_topics,
        /// The topics written by name, sorted. Internal and computed topics are left out.
        sink_topics: &'static [&'static str] => sink_topics,
        /// Every state store that is built.
        stores: &'static [Store] => stores,
        /// The durations that were written as `Setting("name", "1h")`, sorted by name.
        settings: &'static [Setting] => settings,
        /// The changelog and repartition topics, sorted by name.
        internal_topics: &'static [InternalTopic] => internal_topics,
        /// The sub-topologies, those of global stores included, in the order of their ids.
        sub_topologies: &'static [SubTopology] => sub_topologies,
        /// Every source, processor and sink, each after its predecessors.
        nodes: &'static [Node] => nodes,
    }
}

impl Description {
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
