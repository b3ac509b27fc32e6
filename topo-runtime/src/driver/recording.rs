//! Runs a topology only to see what it writes to its stores and repartition topics.

use std::time::Duration;

use super::{Driver, DriverBuilder};
use crate::engine::StoreId;
use crate::error::Result;
use crate::incoming::Incoming;
use crate::record::{Headers, Record};
use crate::store::Store;

/// Where a write went. Names are those of the description.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Target {
    Store(&'static str),
    RepartitionTopic(&'static str),
}

/// For a store, the key and the value are those of a changelog record, whether it has a changelog or not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Write {
    pub target: Target,
    pub key: Option<Vec<u8>>,
    pub value: Option<Vec<u8>>,
    pub timestamp: i64,
    /// If a partitioner has chosen it.
    pub partition: Option<i32>,
}

impl<Settings> DriverBuilder<'_, Settings> {
    /// Keeps `foreach`, `peek` and `print` from running, and counts the records that enter each node.
    pub(crate) fn without_side_effects(self) -> Self {
        Self { side_effects: false, ..self }
    }

    /// Makes [`Driver::take_writes`] work.
    pub(crate) fn record_writes(self) -> Self {
        Self { records_writes: true, ..self }
    }
}

impl Driver<'_> {
    /// Processes a record of any bytes.
    pub(crate) fn send_bytes(
        &mut self,
        topic: &str,
        key: Option<&[u8]>,
        value: Option<&[u8]>,
        timestamp: i64,
    ) -> Result<()> {
        self.send_record(topic, Record::new(key, value, timestamp))
    }

    /// The clock never goes back.
    pub(crate) fn advance_clock_to(&mut self, time: i64) -> Result<()> {
        self.advance_clock(Duration::from_millis(time.saturating_sub(self.clock).try_into().unwrap_or(0)))
    }

    /// What the `migrate` of a store makes of one value.
    pub(crate) fn migrate(&self, store: &str, value: &[u8]) -> Result<Option<Vec<u8>>> {
        let (headers, value) = (&Headers::new(), Some(value));
        let old = Incoming { topic: store, partition: 0, offset: 0, timestamp: 0, headers, key: None, value };
        Ok(self.tasks[0].convert(self.codecs.store_id(store)?, &old, &mut Vec::new())?.value.map(<[u8]>::to_vec))
    }

    /// What a store holds, as the writes that would restore it.
    pub(crate) fn entries(&self, store: StoreId) -> Result<Vec<Write>> {
        let target = Target::Store(self.description.stores()[store.0].name());
        let partitions = self.holders(store).map(|task| self.tasks[task].read_store(store, Store::compacted_changelog));
        let write =
            |Record { key, value, timestamp, .. }| Write { target, key: Some(key), value, timestamp, partition: None };
        Ok(partitions.collect::<Result<Vec<_>>>()?.into_iter().flatten().map(write).collect())
    }

    /// The writes since the last call, in order.
    pub(crate) fn take_writes(&mut self) -> Vec<Write> {
        self.topics.writes.as_mut().map(std::mem::take).unwrap_or_default()
    }
}
