//! Sinks, which encode, and the steps through a repartition topic.

use topo_core::rules::{TOPIC_RULE, check_name};

use super::nulls::NullsOf;
use super::stream::Stream;
use crate::codec::{self, Decode, Encode, Types};
use crate::engine::{Destination, NodeContext, NodeRef, Partition, peek};
use crate::error::{Error, ErrorKind, Result};

/// Encodes a record and sends it. The last `window_bytes` of its key have no part in its partition.
fn writer<K: Encode + 'static, V: Encode + 'static>(
    node: NodeRef<'_, '_>,
    window_bytes: usize,
) -> impl FnMut(&mut NodeContext<'_, '_>, Destination<'_>, &(K, V)) -> Result<()> + use<K, V> {
    node.note_topic(Types::written::<K, V>());
    let (mut key_bytes, mut value_bytes) = (Vec::new(), Vec::new());
    move |context, destination, record @ (key, value)| {
        let chosen = context.chosen_partition(destination, record)?;
        let computed;
        let topic = match destination {
            Destination::Topic(name) => {
                computed = context.state.codecs.names.external(name);
                context.state.codecs.topic(&computed)
            }
            _ => context.in_sink(),
        };
        let (key, value) = (topic.key().encode(key, &mut key_bytes)?, topic.value().encode(value, &mut value_bytes)?);
        context.send(destination, chosen.map_or_else(|| partition_of(key, window_bytes), Partition::Chosen), key, value)
    }
}

fn sink<K: Encode + 'static, V: Encode + 'static>(node: NodeRef<'_, '_>, window_bytes: usize) {
    let mut write = writer::<K, V>(node, window_bytes);
    node.on(move |context, record| write(context, Destination::Sink(context.node_id()), &record));
}

pub(super) fn partition_of(key: Option<&[u8]>, window_bytes: usize) -> Partition<'_> {
    match key {
        Some(key) if window_bytes > 0 => Partition::ByBytes(&key[..key.len().saturating_sub(window_bytes)]),
        _ => Partition::ByKey,
    }
}

impl<K: 'static, V: 'static> Stream<K, V> {
    pub fn to(self, node: NodeRef<'_, '_>)
    where
        K: Encode,
        V: Encode,
    {
        sink::<K, V>(node, codec::window_bytes::<K>());
    }

    pub fn partition_by<'s>(self, sink: NodeRef<'_, 's>, partitioner: impl Fn(&K, &V, u32) -> u32 + 's) {
        self.partition_or_default_by(sink, move |key, value, count| Some(partitioner(key, value, count)));
    }

    pub fn partition_or_default_by<'s>(
        self,
        sink: NodeRef<'_, 's>,
        partitioner: impl Fn(&K, &V, u32) -> Option<u32> + 's,
    ) {
        sink.note_partitioner(move |(key, value): &(K, V), count| partitioner(key, value, count));
    }

    pub fn to_computed<'s, T: 's>(self, node: NodeRef<'_, 's>, topic: impl Fn(&K, &V) -> T + 's, text: fn(&T) -> &str)
    where
        K: Encode,
        V: Encode,
    {
        let mut write = writer(node, codec::window_bytes::<K>());
        node.on(move |context, record: (K, V)| {
            let topic = context.call(|| topic(&record.0, &record.1))?;
            let topic = text(&topic);
            if check_name(topic).is_err() {
                // The name is made from the record, so it is not shown.
                let (node, length) = (context.node_name(), topic.len());
                let message = format!("`{node}` computed a topic of {length} bytes, but a name must be {TOPIC_RULE}");
                return Err(Error::new(ErrorKind::Output, message).for_policy());
            }
            write(context, Destination::Topic(topic), &record)
        });
    }

    pub fn drop_null_keys<N: NullsOf<K>>(self, node: NodeRef<'_, '_>, _: N) {
        if N::POSSIBLE {
            node.on_slot(|context, slot| match peek::<(K, V)>(slot) {
                Some((key, _)) if N::is_null(key) => context.drop_null("key"),
                Some(_) => context.forward_slot(slot),
                None => Ok(()),
            });
        }
    }

    /// Kafka partitions an internal topic by the whole key, even a windowed one.
    pub fn repartition<'s>(self, sinks: &[NodeRef<'_, 's>], sources: &[NodeRef<'_, 's>])
    where
        K: Encode + Decode,
        V: Encode + Decode,
    {
        sinks.iter().for_each(|&node| sink::<K, V>(node, 0));
        for &node in sources {
            node.stream::<K, V>().read_stream(node);
        }
    }
}
