//! The codecs that a topology's stores and topics hold, as the cluster's record has them and as a registry must take them.

use std::collections::BTreeMap;

use topo_core::description::{NodeKind, StoreKind};
use topo_upgrade::contents::{Holder, ItemName, Role};
use topo_upgrade::deployed::Version;

use super::{NodeId, StoreId};
use crate::codec::{Codecs, Format};
use crate::error::Error;
use crate::topology::Topology;

/// One type whose bytes outlive a task.
#[derive(Clone, Copy)]
pub(crate) struct Part {
    pub place: KeptIn,
    pub role: Role,
    pub format: Format,
}

#[derive(Clone, Copy)]
pub(crate) enum KeptIn {
    Store(StoreId),
    /// That of a source or a sink.
    Topic(NodeId),
}

impl<S> Topology<S> {
    /// What a cluster records of it.
    #[doc(hidden)]
    pub fn version(&self, settings: &S) -> Version {
        let description = self.description();
        let mut formats = BTreeMap::<ItemName, Vec<_>>::new();
        for Part { place, role, format } in self.inspect(settings).parts.take() {
            let items = match place {
                KeptIn::Store(store) => vec![ItemName::new(Holder::Store, description.stores()[store.0].name())],
                KeptIn::Topic(node) => self.inputs(node).collect(),
            };
            for item in items {
                // What others write to a source topic is their matter.
                let recorded = format.recorded(role, item.holder.is_internal());
                let parts = formats.entry(item).or_default();
                if parts.iter().all(|(known, _)| *known != role) {
                    parts.push((role, recorded));
                }
            }
        }
        Version::complete(self.declared, description.stores(), formats)
    }

    /// What a node reads, if it is a source.
    fn inputs(&self, node: NodeId) -> impl Iterator<Item = ItemName> + use<S> {
        let description = self.description();
        let node = &description.nodes()[node.0];
        let names = node.topics().iter().copied().chain(node.pattern()).filter(|_| node.kind() == NodeKind::Source);
        names.map(move |name| {
            let is_internal = description.internal_topics().binary_search_by_key(&name, |topic| topic.name()).is_ok();
            ItemName::new(if is_internal { Holder::Repartition } else { Holder::Source }, name)
        })
    }

    /// Asks the registry about each schema that would be written, and returns its objections with their topics.
    /// `codecs` should be [read-only](Codecs::read_only).
    #[doc(hidden)]
    pub fn refused_schemas(&self, settings: &S, codecs: &Codecs) -> Vec<(String, Error)> {
        let description = self.description();
        let refusal = |Part { place, role, format }| {
            let place = match place {
                KeptIn::Store(store) if description.stores()[store.0].kind() != StoreKind::Subscription => {
                    codecs.store(store)
                }
                KeptIn::Store(_) => return None,
                KeptIn::Topic(id) => {
                    let node = &description.nodes()[id.0];
                    let is_written = node.kind() == NodeKind::Sink && !node.topics().is_empty();
                    (is_written || self.inputs(id).any(|item| item.holder.is_internal())).then(|| codecs.sink(id))?
                }
            };
            let context = match role {
                Role::Key => place.key(),
                Role::Value | Role::OtherValue => place.value(),
                Role::PrimaryKey | Role::Row | Role::FormerValue => return None,
            };
            let error = format.schema_id(&context, true).err()?;
            Some(((context.topic().to_owned(), context.is_key()), error))
        };
        let refusals: BTreeMap<_, _> = self.inspect(settings).parts.take().into_iter().filter_map(refusal).collect();
        refusals.into_iter().map(|((topic, _), error)| (topic, error)).collect()
    }
}
