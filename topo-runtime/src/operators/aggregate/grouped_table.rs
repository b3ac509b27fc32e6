//! Regroups a table. An update takes its old value out of one group, and adds its new value to another.

use std::marker::PhantomData;

use crate::codec::{Codec, Types};
use crate::engine::{Destination, NodeContext, NodeRef, NodeRole, Partition};
use crate::error::Error;
use crate::operators::change::{self, Change, SPOILS_TOTAL, compute_rows, spoils_total};
use crate::operators::nulls::{Nulls, NullsOf, probes};
use crate::operators::source::Decoder;
use crate::operators::table::Table;

type Selector<'s, K, V, K2, V2> = Box<dyn Fn(&K, V) -> (K2, V2) + 's>;

/// The closure of a table's `group_by`.
pub struct Regrouping<'s, K, V, K2, V2>(Selector<'s, K, V, K2, V2>);

pub struct GroupedTable<K, V>(PhantomData<fn() -> (K, V)>);

impl<'s, K: 'static, V: 'static, N: Nulls> Table<'s, K, V, N> {
    pub fn group_by<K2, V2>(&self, selector: impl Fn(&K, V) -> (K2, V2) + 's) -> Regrouping<'s, K, V, K2, V2> {
        Regrouping(Box::new(selector))
    }
}

impl<'s, K: 'static, V: 'static, K2: 'static, V2: 'static> Regrouping<'s, K, V, K2, V2> {
    probes!(key: K2, value: V2);

    pub fn regroup<KN: NullsOf<K2, Present: Codec>, VN: NullsOf<V2>>(
        self,
        node: NodeRef<'_, 's>,
        versioned: bool,
        _: KN,
        _: VN,
    ) -> GroupedTable<KN::Present, VN::Present> {
        node.note_role(NodeRole::Regrouping);
        node.on(move |context, Change::<K, V> { key, new, old, latest }| {
            if versioned && !latest {
                return context.drop_superseded();
            }
            let rows = compute_rows(context, new, Some(old), |context, value| {
                context.call(|| {
                    let (group, value) = (self.0)(&key, value?);
                    KN::present(group).zip(VN::present(value))
                })
            })?;
            let Some(topic) = context.in_next_sink() else { return Ok(()) };
            // The sink reports a key that does not encode.
            let leave_to_sink = |error: Error| if error.awaits_policy() { Ok(None) } else { Err(error) };
            let bytes_of = |group| topic.key().bytes_of(group).map(Some).or_else(leave_to_sink);
            let stays = match &rows {
                (Some((new, _)), Some((old, _))) => {
                    bytes_of(new)?.zip(bytes_of(old)?).is_some_and(|(new, old)| new == old)
                }
                _ => false,
            };
            match rows {
                (Some((group, new)), Some((_, old))) if stays => {
                    context.forward(Change::new(group, Some(new), Some(old)))
                }
                (new, old) => {
                    let old = old.map(|(group, old)| Change::new(group, None, Some(old)));
                    let new = new.map(|(group, new)| Change::new(group, Some(new), None));
                    old.into_iter().chain(new).try_for_each(|change| context.forward(change))
                }
            }
        });
        GroupedTable(PhantomData)
    }
}

impl<K: 'static, V: 'static> GroupedTable<K, V> {
    pub fn share(&self, node: NodeRef<'_, '_>)
    where
        K: Clone,
        V: Clone,
    {
        node.copy::<Change<K, V>>();
    }

    pub fn repartition<'s>(&self, sinks: &[NodeRef<'_, 's>], sources: &[NodeRef<'_, 's>])
    where
        K: Codec,
        V: Codec,
    {
        for node in sinks {
            let (mut key, mut value) = (Vec::new(), Vec::new());
            let mut send = move |context: &mut NodeContext<'_, '_>, group: &K, new: Option<&V>, old: Option<&V>| {
                let topic = context.in_sink();
                change::encode(topic.value(), new, old, &mut value)?;
                let (key, sink) = (topic.key().encode(group, &mut key)?, Destination::Sink(context.node_id()));
                // A row that is too large by itself fails both times. Its headers differ from one time to the other.
                context.check_size(sink, key.map_or(0, <[u8]>::len) + value.len())?;
                context.send(sink, Partition::ByKey, key, Some(&value)).map_err(spoils_total)
            };
            node.on(move |context, Change::<K, V> { key, new, old, .. }| {
                match send(context, &key, new.as_ref(), old.as_ref()) {
                    // A row that cannot be sent is neither added nor subtracted, while the other one must be.
                    Err(error) if error.awaits_policy() && new.is_some() && old.is_some() => {
                        send(context, &key, None, old.as_ref()).or_else(|error| context.settle(error))?;
                        send(context, &key, new.as_ref(), None)
                    }
                    sent => sent,
                }
            });
        }
        for node in sources {
            node.note_carried(&Types::written::<K, V>().parts());
            let mut decoder = Decoder::new(|topic, record| {
                let key = topic.key().decode_nullable::<K>(record.key);
                let values = change::decode::<V>(topic.value(), record.value.unwrap_or_default());
                key.and_then(|key| Ok(Some((key, values?)))).map_err(|error| error.never_skipped(SPOILS_TOTAL))
            });
            decoder.forward = |context, key, (new, old)| context.forward(Change::new(key, new, old));
            node.read(decoder);
        }
    }
}
