//! Sinks, which encode, and the steps through a repartition topic.

use topo_core::rules::{TOPIC_RULE, check_name};

use super::nulls::NullsOf;
use super::stream::Stream;
use crate::codec::{self, Decode, Encode, Types};
use crate::engine::{Destination, NodeContext, NodeRef, Partition, peek};
use crate::error::{Error, ErrorKind, Result};

/// The buffers of a sink.
#[derive(Default)]
struct Encoder {
    key: Vec<u8>,
    value: Vec<u8>,
}

impl Encoder {
    #[inline]
    fn send<K: Encode + 'static, V: Encode + 'static>(
        &mut self,
        context: &mut NodeContext<'_, '_>,
        destination: Destination<'_>,
        window_bytes: usize,
        record @ (key, value): &(K, V),
    ) -> Result<()> {
        let chosen = context.chosen_partition(destination, record)?;
        let computed;
        let topic = match destination {
            Destination::Topic(name) => {
                computed = context.state.codecs.names.external(name);
                context.state.codecs.topic(&computed)
            }
            _ => context.in_sink(),
        };
        let (key, value) = (topic.key().encode(key, &mut self.key)?, topic.value().encode(value, &mut self.value)?);
        context.send(destination, chosen.map_or_else(|| partition_of(key, window_bytes), Partition::Chosen), key, value)
    }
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
        Self::sink(node, codec::window_bytes::<K>());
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
        node.note_topic(Types::written::<K, V>());
        let mut encoder = Encoder::default();
        node.on(move |context, record: (K, V)| {
            let topic = context.call(|| topic(&record.0, &record.1))?;
            let topic = text(&topic);
            if check_name(topic).is_err() {
                // The name is made from the record, so it is not shown.
                let (node, length) = (context.node_name(), topic.len());
                let message = format!("`{node}` computed a topic of {length} bytes, but a name must be {TOPIC_RULE}");
                return Err(Error::new(ErrorKind::Output, message).for_policy());
            }
            encoder.send(context, Destination::Topic(topic), codec::window_bytes::<K>(), &record)
        });
    }

    fn sink(node: NodeRef<'_, '_>, window_bytes: usize)
    where
        K: Encode,
        V: Encode,
    {
        node.note_topic(Types::written::<K, V>());
        let mut encoder = Encoder::default();
        node.on(move |context, record: (K, V)| {
            encoder.send(context, Destination::Sink(context.node_id()), window_bytes, &record)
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
        sinks.iter().for_each(|&node| Self::sink(node, 0));
        for &node in sources {
            node.stream::<K, V>().read_stream(node);
        }
    }
}
