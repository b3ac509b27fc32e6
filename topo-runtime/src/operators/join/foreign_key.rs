//! Joins each row of a table with the row of another that it refers to.
//!
//! The row subscribes through one topic at the partition of its foreign key, and is answered through another.

use std::rc::Rc;

use topo_upgrade::contents::Role;

use super::left_rows::{Answered, LeftRows};
use super::subscription::{self, Hash, Request, Subscription};
use super::table_table::TableJoin;
use super::{KeyFunction, KeySelector, Sides};
use crate::codec::{self, ByteReader, Codec, Codecs, Place, PseudoTopic};
use crate::engine::{Destination, Entry, Lookups, NodeContext, NodeId, NodeRef, Partition, StoreId, check_key};
use crate::error::Result;
use crate::operators::buffer_value::push_sized;
use crate::operators::change::Change;
use crate::operators::lookup::{Lookup, View};
use crate::operators::nulls::{Nullable, Nulls};
use crate::operators::sink::partition_of;
use crate::operators::source::Decoder;
use crate::operators::table::Table;

impl<'s, K: 'static, A: 'static, N: Nulls> Table<'s, K, A, N> {
    pub fn foreign_key<R>(&self, extractor: impl Fn(&K, &A) -> R + 's) -> KeyFunction<'s, K, A, R> {
        KeyFunction(Box::new(extractor))
    }
}

/// The nodes of a foreign-key join.
pub struct ForeignKeyNodes<'b, 's> {
    /// Turns an update of the left table into subscription requests.
    pub subscribe: NodeRef<'b, 's>,
    /// Writes requests, partitioned by foreign key.
    pub subscription_sink: NodeRef<'b, 's>,
    /// Reads them in the task that has the right table's row.
    pub subscription_source: NodeRef<'b, 's>,
    /// Applies a request to the subscription store.
    pub receive: NodeRef<'b, 's>,
    /// Answers a request from the right table.
    pub look_up: NodeRef<'b, 's>,
    /// Sends an update of the right table to every subscriber of its key.
    pub notify: NodeRef<'b, 's>,
    /// Writes responses to the partition that subscribed.
    pub response_sink: NodeRef<'b, 's>,
    /// Reads them in the task that has the left table's row.
    pub response_source: NodeRef<'b, 's>,
    /// Joins a response with the row of the left table, unless that row has changed since.
    pub resolve: NodeRef<'b, 's>,
}

/// The two sinks, whose topics give the codecs of the join their context.
#[derive(Clone, Copy)]
struct Sinks {
    subscriptions: NodeId,
    responses: NodeId,
}

impl Sinks {
    fn foreign_keys(self, codecs: &Codecs) -> Place<'_> {
        codecs.pseudo_topic(self.subscriptions, PseudoTopic::ForeignKey)
    }

    fn primary_keys(self, codecs: &Codecs) -> Place<'_> {
        codecs.pseudo_topic(self.subscriptions, PseudoTopic::PrimaryKey)
    }
}

/// A record on its way to one of the two sinks.
struct Message {
    key: Option<Vec<u8>>,
    value: Vec<u8>,
    partition: Option<i32>,
    has_empty_row: bool,
}

/// A header of an answer whose row has no bytes, such as an empty text. Kafka's format cannot tell that from no row.
const EMPTY_ROW: &str = "__topo.empty-row";

impl Message {
    fn send(self, context: &mut NodeContext<'_, '_>, sink: NodeId, window_bytes: usize) -> Result<()> {
        let Self { key, value, partition, has_empty_row } = self;
        let partition = partition.map_or_else(|| partition_of(key.as_deref(), window_bytes), Partition::Exact);
        let mut headers = context.state.record_context.headers.clone();
        if has_empty_row {
            headers.push(EMPTY_ROW, Some(Vec::new()));
        }
        context.with_headers(headers, |context| {
            context.send(Destination::Sink(sink), partition, key.as_deref(), Some(&value))
        })
    }
}

impl<'s, K: 'static, A: 'static, F: 'static, B: 'static, R: 'static> TableJoin<'s, K, A, F, B, R> {
    pub fn by_foreign_key(
        self,
        selector: KeySelector<'s, K, A, F>,
        nodes: ForeignKeyNodes<'_, 's>,
        store: StoreId,
        versioned: Sides<bool>,
    ) -> Table<'s, K, R, Nullable>
    where
        K: Codec,
        A: Codec,
        F: Codec,
        B: Codec,
    {
        let Self { left, left_store, right, joiner, emits_unmatched: Sides { left: left_join, .. } } = self;
        // Only a join outside an excerpt has no sinks, and nothing of it runs.
        let [subscriptions, responses] = [nodes.subscription_sink, nodes.response_sink]
            .map(|sink| sink.id.unwrap_or(crate::engine::NodeId(usize::MAX)));
        let sinks = Sinks { subscriptions, responses };

        nodes.look_up.note_lookups(Lookups::Forwarded);
        nodes.resolve.note_lookups(Lookups::Forwarded);
        let selector = Rc::new(selector);
        let (mut rows, for_answers) =
            (LeftRows::new(Rc::clone(&left), left_store, subscriptions), Rc::clone(&selector));
        nodes.subscribe.on(move |context, change: Change<K, A>| match versioned.left && !change.latest {
            true => context.drop_superseded(),
            false => {
                let hash = change.new.as_ref().map(|row| rows.hash(context, &change.key, row)).transpose()?;
                send_requests(context, sinks, &change, hash, &selector, left_join)
            }
        });
        send(nodes.subscription_sink, codec::window_bytes::<F>());
        nodes.subscription_source.read(Decoder::new(|topic, record| {
            let subscription = Subscription::decode(record.value.unwrap_or_default())?;
            Ok(Some((topic.key().decode_nullable::<Option<F>>(record.key)?, subscription)))
        }));
        let keys = [(Role::Key, F::FORMAT), (Role::PrimaryKey, K::FORMAT)];
        nodes.subscription_source.note_carried(&keys);
        nodes.response_source.note_carried(&[(Role::Key, K::FORMAT), (Role::Value, B::FORMAT)]);
        nodes.receive.note_entries(store, &keys, move |Entry { codecs, place, key, value, .. }| {
            let mut key = ByteReader::new(key);
            check_key::<F>(sinks.foreign_keys(codecs).within(place), key.sized()?.unwrap_or_default())?;
            check_key::<K>(sinks.primary_keys(codecs).within(place), key.rest())?;
            value.map(Subscription::decode).transpose().map(drop)
        });
        nodes.receive.on(move |context, record| store_subscription::<F>(context, sinks, store, record));
        nodes.look_up.on(move |context, record| answer::<K, F, B>(context, sinks, &right, record));
        nodes.notify.on(move |context, change: Change<F, B>| match versioned.right && !change.latest {
            true => context.drop_superseded(),
            false => answer_all::<K, F, B>(context, sinks, store, &change),
        });
        send(nodes.response_sink, 0);
        nodes.response_sink.note_named_partitions();
        nodes.response_source.read(Decoder::new(|topic, record| {
            let (bytes, is_empty) = (record.value.unwrap_or_default(), record.headers.get(EMPTY_ROW).is_some());
            let response = subscription::decode_response::<B>(topic.value(), bytes, is_empty)?;
            Ok(Some((topic.key().decode_nullable::<K>(record.key)?, response)))
        }));
        let mut rows = LeftRows::new(left, left_store, subscriptions);
        nodes.resolve.on(move |context, (key, (hash, foreign)): (K, (Option<Hash>, Option<B>))| {
            context.state.record_context.headers.remove(EMPTY_ROW);
            let row = match rows.find(context, &key, hash)? {
                Answered::Current(row) => row,
                Answered::Stale(_) if left_join || foreign.is_some() => return Ok(()),
                // This answer would have deleted the result. The row's later request gets none if it finds no partner.
                Answered::Stale(row) => {
                    let foreign_key = context.call(|| (for_answers.0)(&key, row.as_ref()?));
                    let foreign_key = context.recover(foreign_key)?.flatten();
                    let Some((row, foreign_key)) = row.zip(foreign_key) else {
                        return context.forward(Change::<K, R>::new(key, None, None));
                    };
                    let foreign_key = context.state.codecs.sink(subscriptions).key().bytes_of(&foreign_key)?;
                    let hash = rows.hash(context, &key, &row)?;
                    let request = request(context, sinks, &key, Some(hash), Some(foreign_key), Request::JoinAndAnswer)?;
                    return request.send(context, subscriptions, codec::window_bytes::<F>());
                }
            };
            context.forward(Change::new(key, context.call(|| joiner(row.as_ref(), foreign.as_ref()))?, None))
        });
        Table::unmaterialized()
    }
}

fn send(node: NodeRef<'_, '_>, window_bytes: usize) {
    node.on(move |context, message: Message| message.send(context, context.node_id(), window_bytes));
}

fn send_requests<K: Codec, A: Codec, F: Codec>(
    context: &mut NodeContext<'_, '_>,
    sinks: Sinks,
    Change { key, new, old, .. }: &Change<K, A>,
    hash: Option<Hash>,
    selector: &KeySelector<'_, K, A, F>,
    left_join: bool,
) -> Result<()> {
    let foreign_key = |context: &NodeContext<'_, '_>, row: &Option<A>| {
        let foreign_key = context.call(|| (selector.0)(key, row.as_ref()?))?;
        foreign_key.map(|key| context.state.codecs.sink(sinks.subscriptions).key().bytes_of(&key)).transpose()
    };
    // A foreign key that fails counts as null, so that the row's later updates are right. A left join would emit a row
    // without its partner for that, so it skips the update, and its next request is answered anyway.
    let (from, to) = (foreign_key(context, old), foreign_key(context, new));
    let to = if left_join { to? } else { context.recover(to)?.flatten() };
    let from = context.recover(from)?.flatten();
    let moved = from.is_some() && from != to;

    // The last request must be answered whenever the result may have to be deleted.
    let requests = match (left_join, to.is_some()) {
        (true, _) if new.is_none() && old.is_none() => [None, None],
        (true, _) | (false, true) if moved => [Some((from, Request::Leave)), Some((to, Request::JoinAndAnswer))],
        (true, _) => [None, Some((to, Request::JoinAndAnswer))],
        (false, true) => [None, Some((to, Request::Join))],
        (false, false) => [moved.then_some((from, Request::LeaveAndAnswer)), None],
    };
    let mut requests = requests.into_iter().flatten();
    requests.try_for_each(|(foreign_key, kind)| context.forward(request(context, sinks, key, hash, foreign_key, kind)?))
}

fn request<K: Codec>(
    context: &NodeContext<'_, '_>,
    sinks: Sinks,
    key: &K,
    hash: Option<Hash>,
    foreign_key: Option<Vec<u8>>,
    request: Request,
) -> Result<Message> {
    let primary_key = sinks.primary_keys(&context.state.codecs).key().bytes_of(key)?;
    let value = Subscription { request, hash, primary_key, partition: Some(context.state.partition) }.encode();
    Ok(Message { key: foreign_key, value, partition: None, has_empty_row: false })
}

/// How the keys of the subscriptions to `foreign_key` begin. The primary key follows.
fn prefix(context: &NodeContext<'_, '_>, sinks: Sinks, foreign_key: &impl Codec) -> Result<Vec<u8>> {
    let mut prefix = Vec::new();
    push_sized(&mut prefix, Some(&sinks.foreign_keys(&context.state.codecs).key().bytes_of(foreign_key)?));
    Ok(prefix)
}

fn store_subscription<F: Codec>(
    context: &mut NodeContext<'_, '_>,
    sinks: Sinks,
    store: StoreId,
    record: (Option<F>, Subscription),
) -> Result<()> {
    match &record {
        (Some(foreign_key), subscription) => {
            let key = [&prefix(context, sinks, foreign_key)?[..], &subscription.primary_key].concat();
            let stays = matches!(subscription.request, Request::Join | Request::JoinAndAnswer);
            context.put(store, &key, stays.then(|| subscription.encode()).as_deref(), context.timestamp())?;
        }
        (None, Subscription { request: Request::JoinAndAnswer, .. }) => {}
        (None, _) => return context.drop_null("foreign key"),
    }
    context.forward(record)
}

fn response<K: Codec>(
    codecs: &Codecs,
    sinks: Sinks,
    subscription: Subscription,
    row: Option<&[u8]>,
) -> Result<Message> {
    let (value, mut key) = (subscription.response(row), subscription.primary_key);
    if K::FORMAT.may_use_context() {
        key = codecs.sink(sinks.responses).key().bytes_of(&sinks.primary_keys(codecs).key().decode::<K>(&key)?)?;
    }
    Ok(Message { key: Some(key), value, partition: subscription.partition, has_empty_row: row == Some(&[]) })
}

fn answer<'s, K: Codec, F, B: Codec>(
    context: &mut NodeContext<'_, 's>,
    sinks: Sinks,
    table: &Lookup<'s, F, B>,
    (foreign_key, subscription): (Option<F>, Subscription),
) -> Result<()> {
    let (row, row_time) = foreign_key.map_or(Ok(None), |key| table(context, &key, View::FORWARDED))?.unzip();
    let row = match (subscription.request, row) {
        (Request::Leave, _) | (Request::Join, None) => return Ok(()),
        (Request::LeaveAndAnswer, _) => None,
        (_, row) => row.map(|row| context.state.codecs.sink(sinks.responses).value().bytes_of(&row)).transpose()?,
    };
    let response = response::<K>(&context.state.codecs, sinks, subscription, row.as_deref())?;
    context.forward_at(context.timestamp().max(row_time.unwrap_or(0)), response)
}

fn answer_all<K: Codec, F: Codec, B: Codec>(
    context: &mut NodeContext<'_, '_>,
    sinks: Sinks,
    store: StoreId,
    change: &Change<F, B>,
) -> Result<()> {
    let prefix = prefix(context, sinks, &change.key)?;
    let (subscribers, _) = context.state.local(store).rows_while(&prefix, |key| key.starts_with(&prefix))?;
    let topic = context.state.codecs.sink(sinks.responses);
    let row = change.new.as_ref().map(|row| topic.value().bytes_of(row)).transpose()?;
    subscribers.iter().try_for_each(|subscriber| {
        let subscription = Subscription::decode(subscriber.value)?;
        context.forward(response::<K>(&context.state.codecs, sinks, subscription, row.as_deref())?)
    })
}
