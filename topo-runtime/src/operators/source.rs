//! Sources, which decode.

use super::change::Change;
use super::nulls::Nullable;
use super::stream::Stream;
use super::table::Table;
use crate::codec::{Codec, Decode, Place, Types};
use crate::engine::{DropReason, NodeContext, NodeRef, Source, SourceKey, State};
use crate::error::{Error, ErrorKind, Result, catch_panic};
use crate::incoming::Incoming;
use crate::record::Record;

/// `None` is a null key that a table drops.
type DecodePair<K, V> = fn(Place<'_>, &Incoming<'_>) -> Result<Option<(K, V)>>;
type Extract<'s, K, V> = Box<dyn Fn(&Record<K, V>, Option<i64>) -> i64 + 's>;

/// Reads records of `K` and `V`.
pub(super) struct Decoder<'s, K, V> {
    decode: DecodePair<K, V>,
    extractor: Option<Extract<'s, K, V>>,
    takes_partition_time: bool,
    pub forward: fn(&mut NodeContext<'_, '_>, K, V) -> Result<()>,
}

impl<K: 'static, V: 'static> Decoder<'_, K, V> {
    /// It forwards pairs, at their own timestamps.
    pub fn new(decode: DecodePair<K, V>) -> Self {
        Self { decode, extractor: None, takes_partition_time: false, forward: forward_pair }
    }

    /// The pair with the time that the extractor gives it. It may panic.
    fn timed(&self, state: &State<'_>, (key, value): (K, V), record: &Incoming<'_>) -> (K, V, i64) {
        let Some(extract) = &self.extractor else { return (key, value, record.timestamp) };
        let partition_time = self.takes_partition_time.then(|| state.partition_times.before(record)).flatten();
        let record = Record { headers: record.headers.clone(), ..Record::new(key, value, record.timestamp) };
        let timestamp = extract(&record, partition_time);
        (record.key, record.value, timestamp)
    }
}

impl<'s, K: 'static, V: 'static> Source<'s> for Decoder<'s, K, V> {
    fn has_extractor(&self) -> bool {
        self.extractor.is_some()
    }

    fn takes_partition_time(&self) -> bool {
        self.takes_partition_time
    }

    fn extract_timestamp(&self, state: &State<'_>, record: &Incoming<'_>) -> Result<Option<i64>> {
        if self.extractor.is_none() {
            return Ok(None);
        }
        match (self.decode)(state.codecs.topic(record.topic), record) {
            // Processing the record meets the same panic, and reports it.
            Ok(pair) => Ok(pair.and_then(|pair| catch_panic(|| self.timed(state, pair, record).2).ok())),
            Err(error) if error.is_about_data() => Ok(None),
            Err(error) => Err(error),
        }
    }

    fn process(&self, context: &mut NodeContext<'_, 's>, record: &Incoming<'_>) -> Result<()> {
        let (key, value, timestamp) = match (self.decode)(context.state.codecs.topic(record.topic), record) {
            Ok(Some((key, value))) if self.extractor.is_none() => (key, value, record.timestamp),
            Ok(Some(pair)) => context.call(|| self.timed(context.state, pair, record))?,
            Ok(None) => {
                if self.extractor.is_none() && context.too_far_ahead(record.timestamp).is_none() {
                    advance_stream_time(context, record.timestamp);
                }
                return context.drop_null("key");
            }
            Err(error) => return context.reject(record, error),
        };
        if timestamp < 0 {
            return match self.extractor {
                Some(_) => context.drop_record(DropReason::NegativeTimestamp, "its extracted timestamp is negative"),
                None => context.reject(record, no_timestamp()),
            };
        }
        if let Some(error) = context.too_far_ahead(timestamp) {
            return context.reject(record, error);
        }
        if self.takes_partition_time {
            context.state.partition_times.advance(record, timestamp);
        }
        advance_stream_time(context, timestamp);
        (self.forward)(context, key, value)
    }
}

fn advance_stream_time(context: &mut NodeContext<'_, '_>, timestamp: i64) {
    context.state.meter.note_input(context.state.stage, timestamp);
    context.state.record_context.timestamp = timestamp;
    context.state.latest[context.state.stage] = context.state.latest[context.state.stage].max(timestamp);
    context.state.stream_time = context.state.stream_time.max(timestamp);
}

fn no_timestamp() -> Error {
    Error::new(ErrorKind::Decode, "the timestamp is negative; take one from the record with `Consumed().timestamp(f)`")
}

pub(super) fn forward_pair<K: 'static, V: 'static>(context: &mut NodeContext<'_, '_>, key: K, value: V) -> Result<()> {
    context.forward((key, value))
}

/// A source that may still be given a timestamp extractor.
pub struct Consumed<'s, K, V> {
    pub(super) decoder: Decoder<'s, K, V>,
    types: Types,
    key: SourceKey,
}

impl<'s> NodeRef<'_, 's> {
    pub fn stream<K: Decode, V: Decode>(self) -> Consumed<'s, K, V> {
        let decoder = Decoder::new(|topic, record| {
            Ok(Some((topic.key().decode_nullable(record.key)?, topic.value().decode_nullable(record.value)?)))
        });
        Consumed { decoder, types: Types::read::<K, V>(), key: SourceKey::of::<K>() }
    }

    pub fn table<K: Codec, V: Codec>(self) -> Consumed<'s, K, Option<V>> {
        let mut decoder = Decoder::new(|topic, record| {
            let pair = |key| Ok((topic.key().decode(key)?, topic.value().decode_nullable(record.value)?));
            record.key.map(pair).transpose()
        });
        decoder.forward = |context, key, new| context.forward(Change::new(key, new, None));
        Consumed { decoder, types: Types::read::<K, V>(), key: SourceKey::of::<K>() }
    }
}

impl<'s, K: 'static, V: 'static> Consumed<'s, K, V> {
    #[must_use]
    pub fn timestamp(mut self, extractor: impl Fn(&Record<K, V>) -> i64 + 's) -> Self {
        self.decoder.extractor = Some(Box::new(move |record, _| extractor(record)));
        self
    }

    #[must_use]
    pub fn timestamp_with_partition_time(mut self, extractor: impl Fn(&Record<K, V>, Option<i64>) -> i64 + 's) -> Self {
        self.decoder.extractor = Some(Box::new(extractor));
        self.decoder.takes_partition_time = true;
        self
    }

    pub fn read_stream(self, node: NodeRef<'_, 's>) -> Stream<K, V> {
        node.note_topic(self.types);
        node.note_key(self.key);
        node.read(self.decoder);
        Stream::new()
    }
}

impl<'s, K: 'static, V: 'static> Consumed<'s, K, Option<V>> {
    pub fn read_table(self, node: NodeRef<'_, 's>) -> Table<'s, K, V, Nullable> {
        self.read_stream(node);
        Table::unmaterialized()
    }
}
