//! Joins each row of a table with the row of another that it refers to.
//!
//! The row subscribes through one topic at the partition of its foreign key, and is answered through another.

use std::ops::ControlFlow;

use super::subscription::{self, Hash, Request, Subscription};
use super::table_table::TableJoin;
use super::{KeyFunction, KeySelector};
use crate::codec::{self, Codec};
use crate::engine::{At, Destination, Flow, Partition};
use crate::error::Result;
use crate::operators::change::{Change, SUPERSEDED};
use crate::operators::nulls::{Nullable, Nulls};
use crate::operators::sink::partition_of;
use crate::operators::source::{Decoder, forward_pair};
use crate::operators::table::{Lookup, NOW, Table};
use crate::operators::waiting::push_sized;
use crate::store::Rows;

impl<'s, K: 'static, A: 'static, N: Nulls> Table<'s, K, A, N> {
    pub fn foreign_key<R>(&self, extractor: impl Fn(&K, &A) -> R + 's) -> KeyFunction<'s, K, A, R> {
        KeyFunction(Box::new(extractor))
    }
}

/// A record on its way to one of the two sinks.
struct Message {
    key: Option<Vec<u8>>,
    value: Vec<u8>,
    partition: Option<i32>,
}

impl<'s, K: 'static, A: 'static, F: 'static, B: 'static, R: 'static> TableJoin<'s, K, A, F, B, R> {
    /// The nodes come in the order in which an update of the left table passes them.
    pub fn by_foreign_key(
        self,
        selector: KeySelector<'s, K, A, F>,
        nodes: [At<'_, 's>; 9],
        store: usize,
        versioned: [bool; 2],
    ) -> Table<'s, K, R, Nullable>
    where
        K: Codec,
        A: Codec,
        F: Codec,
        B: Codec,
    {
        let [subscribe, sink, source, receive, look_up, notify, response_sink, response_source, resolve] = nodes;
        let Self { left, right, joiner, stands_alone: [left_join, _] } = self;

        subscribe.on(move |flow, change: Change<K, A>| match versioned[0] && !change.latest {
            true => flow.drop_record(SUPERSEDED),
            false => send_requests(flow, &change, &selector, left_join),
        });
        send(sink, codec::window_bytes::<F>());
        source.read(Decoder {
            decode: |record| {
                let subscription = Subscription::decode(record.value.unwrap_or_default())?;
                Ok(Some((codec::decode::<Option<F>>("key", record.key)?, subscription)))
            },
            extractor: None,
            forward: forward_pair,
        });
        receive.on(move |flow, record: (Option<F>, Subscription)| keep(flow, store, record));
        look_up.on(move |flow, record| answer(flow, &right, record));
        notify.on(move |flow, change: Change<F, B>| match versioned[1] && !change.latest {
            true => flow.drop_record(SUPERSEDED),
            false => answer_all(flow, store, &change),
        });
        send(response_sink, 0);
        response_source.read(Decoder {
            decode: |record| {
                let response = subscription::decode_response::<B>(record.value.unwrap_or_default())?;
                Ok(Some((codec::decode::<K>("key", record.key)?, response)))
            },
            extractor: None,
            forward: forward_pair,
        });
        resolve.on(move |flow, (key, (hash, foreign)): (K, (Option<Hash>, Option<B>))| {
            let row = left(flow, &key, NOW)?.map(|(row, _)| row);
            // An answer to an older value is followed by one to the current value.
            if row.as_ref().map(subscription::hash).transpose()? != hash {
                return row.as_ref().map_or(Ok(()), subscription::check_repeatable);
            }
            flow.forward(Change::new(key, joiner(row.as_ref(), foreign.as_ref()), None))
        });
        Table::unmaterialized()
    }
}

fn send(at: At<'_, '_>, window_bytes: usize) {
    at.on(move |flow, Message { key, value, partition }| {
        let partition = partition.map_or_else(|| partition_of(key.as_deref(), window_bytes), Partition::Exact);
        flow.send(Destination::Sink(flow.planned_node()), partition, key.as_deref(), Some(&value))
    });
}

fn send_requests<K: Codec, A: Codec, F: Codec>(
    flow: &mut Flow<'_, '_>,
    Change { key, new, old, .. }: &Change<K, A>,
    selector: &KeySelector<'_, K, A, F>,
    left_join: bool,
) -> Result<()> {
    let foreign_key =
        |row: &Option<A>| row.as_ref().and_then(|row| (selector.0)(key, row)).as_ref().map(codec::to_vec).transpose();
    let (from, to) = (foreign_key(old)?, foreign_key(new)?);
    let moved = from.is_some() && from != to;

    // The last request must be answered whenever the result may have to be deleted.
    let requests = match (left_join, to.is_some()) {
        (true, _) if new.is_none() && old.is_none() => [None, None],
        (true, _) | (false, true) if moved => [Some((from, Request::Leave)), Some((to, Request::JoinAndAnswer))],
        (true, _) => [None, Some((to, Request::JoinAndAnswer))],
        (false, true) => [None, Some((to, Request::Join))],
        (false, false) => [moved.then_some((from, Request::LeaveAndAnswer)), None],
    };
    let (hash, partition) = (new.as_ref().map(subscription::hash).transpose()?, Some(flow.state.partition));
    for (foreign_key, request) in requests.into_iter().flatten() {
        let value = Subscription { request, hash, primary_key: codec::to_vec(key)?, partition }.encode();
        flow.forward(Message { key: foreign_key, value, partition: None })?;
    }
    Ok(())
}

/// How the keys of the subscriptions to `foreign_key` begin. The primary key follows.
fn prefix(foreign_key: &impl Codec) -> Result<Vec<u8>> {
    let mut prefix = Vec::new();
    push_sized(&mut prefix, Some(&codec::to_vec(foreign_key)?));
    Ok(prefix)
}

fn keep<F: Codec>(flow: &mut Flow<'_, '_>, store: usize, record: (Option<F>, Subscription)) -> Result<()> {
    match &record {
        (Some(foreign_key), subscription) => {
            let key = [&prefix(foreign_key)?[..], &subscription.primary_key].concat();
            let stays = matches!(subscription.request, Request::Join | Request::JoinAndAnswer);
            flow.put(store, &key, stays.then(|| subscription.encode()).as_deref(), flow.timestamp())?;
        }
        (None, Subscription { request: Request::JoinAndAnswer, .. }) => {}
        (None, _) => return flow.drop_record("its foreign key is null"),
    }
    flow.forward(record)
}

fn response(subscription: Subscription, foreign_value: Option<&[u8]>) -> Message {
    let value = subscription.response(foreign_value);
    Message { key: Some(subscription.primary_key), value, partition: subscription.partition }
}

fn answer<'s, F, B: Codec>(
    flow: &mut Flow<'_, 's>,
    table: &Lookup<'s, F, B>,
    (foreign_key, subscription): (Option<F>, Subscription),
) -> Result<()> {
    let (row, row_time) = foreign_key.map_or(Ok(None), |key| table(flow, &key, NOW))?.unzip();
    let row = match (subscription.request, row) {
        (Request::Leave, _) | (Request::Join, None) => return Ok(()),
        (Request::LeaveAndAnswer, _) => None,
        (_, row) => row.as_ref().map(codec::to_vec).transpose()?,
    };
    flow.forward_at(flow.timestamp().max(row_time.unwrap_or(0)), response(subscription, row.as_deref()))
}

fn answer_all<F: Codec, B: Codec>(flow: &mut Flow<'_, '_>, store: usize, change: &Change<F, B>) -> Result<()> {
    let (prefix, mut subscribers) = (prefix(&change.key)?, Rows::default());
    flow.state.read(store, |store| {
        store.scan_from(&prefix, &mut |row| {
            if !row.key.starts_with(&prefix) {
                return ControlFlow::Break(());
            }
            subscribers.push(row);
            ControlFlow::Continue(())
        })
    })?;
    let row = change.new.as_ref().map(codec::to_vec).transpose()?;
    subscribers
        .iter()
        .try_for_each(|subscriber| flow.forward(response(Subscription::decode(subscriber.value)?, row.as_deref())))
}
