//! Runs a topology in the calling thread, with no broker.

mod backfill;
mod builder;
mod deployed;
mod fill;
mod layout;
pub(crate) mod recording;
mod retry;
mod scheduling;
mod sharing;
mod snapshot;
mod stepping;
mod topic_heap;
mod topics;

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

pub use builder::DriverBuilder;
use retry::Retrying;
use sharing::Sharing;
pub use snapshot::Snapshot;
use snapshot::{KeptRecord, Leftovers};
use topic_heap::TopicHeap;
use topics::{ReadBy, TopicId, Topics};
use topo_core::description::{Description, Node, NodeKind};
use topo_core::rules::SIZE_FROM_SETTING;

use crate::codec::{Codecs, Decode, Encode, Types};
use crate::engine::{DropReason, NodeId, Partition, StoreId, Task};
use crate::error::{Error, ErrorKind, Position, Result};
use crate::failure::FailureKind;
use crate::processor::Stores;
use crate::record::Record;
use crate::store::{Query, Rows};
use crate::topology::Topology;

/// Runs a topology in the calling thread, with its stores in memory. By default each topic has one partition.
///
/// Each `send` returns once its record, and all that follows from it, is processed. Outputs wait in memory until they
/// are read. Stores are queried through their handles, such as [`KeyValueStore`](crate::KeyValueStore).
///
/// `send`, `read` and the handles refuse a built-in type that would misread the topology's bytes. `Vec<u8>` and your
/// own codecs are never refused, and `send` takes any text. If the topology computes topics with `to(f)`, a misspelt
/// topic reads as empty.
///
/// ```
/// use topo::{Driver, topology};
///
/// topology! {
///     const VISITS: Topology = {
///         stream::<String, String>("visits").group_by_key().count(Materialized("counts")).to_stream().to("totals");
///     };
/// }
///
/// // `&()` stands for no settings.
/// let mut driver = Driver::new(&VISITS, &())?;
/// driver.send("visits", "ann", "home")?;
/// assert_eq!(driver.read::<String, i64>("totals")?, [("ann".to_owned(), 1)]);
/// # Ok::<(), topo::Error>(())
/// ```
#[doc(alias("TopologyTestDriver", "TestInputTopic", "TestOutputTopic"))]
pub struct Driver<'settings> {
    description: Description,
    codecs: Arc<Codecs>,
    partitions: Option<u32>,
    /// By sub-topology, and then by partition. There is at least one, and each knows the types of the whole topology.
    tasks: Vec<Task<'settings>>,
    global: Option<Task<'settings>>,
    topics: Topics,
    topic_heap: TopicHeap,
    sharing: Sharing,
    clock: i64,
    is_stepped: bool,
    keeps_input: bool,
    kept_input: Vec<KeptRecord>,
    leftovers: Leftovers,
    deployment: Option<deployed::Deployment<'settings>>,
    dead_letters: Vec<String>,
    /// Only with a handler.
    retrying: Option<Retrying<'settings>>,
    buffers: Buffers,
}

/// Reused from record to record, to spare allocations.
#[derive(Default)]
struct Buffers {
    sent_key: Vec<u8>,
    sent_value: Vec<u8>,
    /// The record that is being processed.
    current: Vec<u8>,
}

impl<'s> Driver<'s> {
    /// A driver with empty stores and the default options. Its clock starts at zero.
    ///
    /// # Errors
    ///
    /// As [`DriverBuilder::start`].
    pub fn new<Settings>(topology: &Topology<Settings>, settings: &'s Settings) -> Result<Self, Error> {
        Self::builder(topology, settings).start()
    }

    /// Begins to set the options of a driver.
    pub fn builder<Settings>(topology: &Topology<Settings>, settings: &'s Settings) -> DriverBuilder<'s, Settings> {
        DriverBuilder::new(*topology, settings)
    }

    /// Processes a record whose timestamp is the driver's clock.
    ///
    /// # Errors
    ///
    /// As [`send_record`](Self::send_record).
    pub fn send(&mut self, topic: &str, key: impl Encode, value: impl Encode) -> Result<(), Error> {
        self.send_at(topic, key, value, self.clock)
    }

    /// Processes a record with a timestamp in milliseconds.
    ///
    /// # Errors
    ///
    /// As [`send_record`](Self::send_record).
    pub fn send_at(&mut self, topic: &str, key: impl Encode, value: impl Encode, timestamp: i64) -> Result<(), Error> {
        self.send_record(topic, Record::new(key, value, timestamp))
    }

    /// Processes a record with a timestamp and headers.
    ///
    /// # Errors
    ///
    /// If no source reads `topic`, if the record is of other types or does not decode, or if an operator fails. After
    /// that last one, some stores and outputs may have seen the record.
    pub fn send_record<K: Encode, V: Encode>(&mut self, topic: &str, record: Record<K, V>) -> Result<(), Error> {
        let id = self.known_input(topic)?;
        let Buffers { sent_key, sent_value, .. } = &mut self.buffers;
        let place = self.codecs.topic(&self.topics.by_name[id.0].full_name);
        let (key, value) =
            (place.key().encode(&record.key, sent_key)?, place.value().encode(&record.value, sent_value)?);
        if let ReadBy::Local { source, .. } | ReadBy::Global(source) = self.topics.by_name[id.0].read_by
            && let Some(types) = self.tasks[0].topic_types(NodeId::from(source))
        {
            types.check_types(&Types::sent::<K, V>(key, value), "topic", topic)?;
        }
        self.topics.enqueue(id, Partition::ByKey, [key, value], record.timestamp, &record.headers);
        self.finish_work()
    }

    /// Leaves the records of `topic` unread from now on, as an application that lags does. A snapshot keeps them.
    /// Windows, joins and buffers that they can reach wait for them.
    ///
    /// A repartition topic goes by its name without the application id.
    ///
    /// # Errors
    ///
    /// If no source reads `topic`.
    pub fn pause(&mut self, topic: &str) -> Result<(), Error> {
        let id = self.known_input(topic)?;
        self.topics.by_name[id.0].paused = true;
        self.sharing.is_needed = true;
        self.finish_work()
    }

    /// Ends a [`pause`](Self::pause), and processes the records that have waited.
    ///
    /// # Errors
    ///
    /// As [`send_record`](Self::send_record).
    pub fn resume(&mut self, topic: &str) -> Result<(), Error> {
        let id = self.known_input(topic)?;
        self.topics.resume(id);
        self.finish_work()
    }

    /// Moves the wall clock, and runs the punctuation that is then due. Stream time moves only with records.
    ///
    /// # Errors
    ///
    /// If an operator fails.
    pub fn advance_clock(&mut self, by: Duration) -> Result<(), Error> {
        self.clock = self.clock.saturating_add(i64::try_from(by.as_millis()).unwrap_or(i64::MAX));
        let (now, global) = (self.clock, self.tasks.len());
        for task in [global].into_iter().chain(0..global) {
            self.run_task(task, |task, output| task.advance_wall_clock(now, output).map(drop))?;
        }
        self.commit(|| true)?;
        self.share_time()?;
        self.finish_work()
    }

    /// Takes the keys and values that have been written to `topic` since it was last read.
    ///
    /// # Errors
    ///
    /// As [`read_records`](Self::read_records).
    pub fn read<K: Decode, V: Decode>(&mut self, topic: &str) -> Result<Vec<(K, V)>, Error> {
        self.take(topic, |record| (record.key, record.value))
    }

    /// Takes the records that have been written to `topic` since it was last read, each with its [partition](Record::partition).
    ///
    /// # Errors
    ///
    /// If the topology cannot write to `topic`, if it writes other types, or if a record does not decode as `K` and
    /// `V`. Then none is taken.
    pub fn read_records<K: Decode, V: Decode>(&mut self, topic: &str) -> Result<Vec<Record<K, V>>, Error> {
        self.take(topic, |record| record)
    }

    /// How many records have been skipped or dead-lettered because they did not decode.
    #[must_use]
    pub fn undecodable_records(&self) -> u64 {
        self.skipped(FailureKind::Decode)
    }

    /// How many [processing errors](crate::OnProcessingError) have been skipped or dead-lettered.
    #[must_use]
    pub fn failed_records(&self) -> u64 {
        self.skipped(FailureKind::Processing)
    }

    /// How many [production errors](crate::OnProductionError) have been skipped or dead-lettered.
    #[must_use]
    pub fn unwritten_records(&self) -> u64 {
        self.skipped(FailureKind::Production)
    }

    fn skipped(&self, kind: FailureKind) -> u64 {
        self.global.iter().chain(&self.tasks).map(|task| task.tally().skipped(kind)).sum()
    }

    /// How many records the operators have dropped by their own rules, by the name of the node and the reason.
    ///
    /// ```
    /// use topo::{Driver, DropReason, topology};
    ///
    /// topology! {
    ///     const HOMES: Topology = {
    ///         let homes = table::<String, String>("homes");
    ///         stream::<String, String>("trips").join(homes, |_, home| home.clone(), Joined("home")).to("out");
    ///     };
    /// }
    ///
    /// let mut driver = Driver::new(&HOMES, &())?;
    /// driver.send("trips", "ann", "Rome")?;
    /// assert_eq!(driver.dropped_records(), [(("home", DropReason::NoPartner), 1)].into());
    /// # Ok::<(), topo::Error>(())
    /// ```
    #[must_use]
    pub fn dropped_records(&self) -> BTreeMap<(&'static str, DropReason), u64> {
        let mut counts = BTreeMap::new();
        for (node, reason, count) in self.global.iter().chain(&self.tasks).flat_map(|task| task.tally().dropped()) {
            *counts.entry((self.description.nodes()[node.0].name(), reason)).or_default() += count;
        }
        counts
    }

    /// Refuses to read a topic as types that none of its writers has.
    fn check_read_types(&self, name: &str, wanted: &Types) -> Result<()> {
        let is_handlers = self.retrying.is_some() && !self.description.sink_topics().contains(&name);
        if is_handlers || self.dead_letters.iter().any(|topic| topic == name) {
            return Ok(());
        }
        let writes = |node: &Node| node.kind() == NodeKind::Sink && node.topics().iter().all(|topic| *topic == name);
        let sinks = self.description.nodes().iter().enumerate().filter(|(_, node)| writes(node));
        let types = sinks.filter_map(|(node, _)| self.tasks[0].topic_types(NodeId(node)));
        // A test may read windows of a setting's size with that size in their type.
        let size_ms = self.codecs.window_size_ms(name).unwrap_or(SIZE_FROM_SETTING);
        let check = |types: &Types| {
            types.with_window_size(size_ms).check_types(&wanted.with_window_size(size_ms), "topic", name)
        };
        types.map(check).reduce(Result::or).unwrap_or(Ok(()))
    }

    fn take<K: Decode, V: Decode, T>(&mut self, name: &str, shape: impl Fn(Record<K, V>) -> T) -> Result<Vec<T>> {
        if self.topics.by_name.get(name).is_some_and(|topic| !topic.internal && topic.output.is_some()) {
            self.check_read_types(name, &Types::read::<K, V>())?;
        }
        let computes_topics =
            || self.description.nodes().iter().any(|node| node.kind() == NodeKind::Sink && node.topics().is_empty());
        let (output, taken, topic) = match self.topics.by_name.get_mut(name) {
            Some(topics::Topic { output: Some(output), taken, full_name, .. }) => {
                (output, taken, self.codecs.topic(full_name))
            }
            Some(topics::Topic { internal: true, .. }) => {
                let message =
                    format!("`{name}` is internal; to read it, build the driver with `keep_internal_topics(true)`");
                return Err(Error::new(ErrorKind::Usage, message));
            }
            _ if self.retrying.is_some() || computes_topics() => return Ok(Vec::new()),
            _ => return Err(unknown("writes", name, self.description.sink_topics())),
        };
        let mut records = Vec::with_capacity(output.len());
        let mut offsets = taken.clone();
        for raw in output.iter() {
            let partition = raw.partition.unwrap_or(0);
            offsets.resize(offsets.len().max(partition as usize + 1), 0);
            let offset = offsets[partition as usize];
            offsets[partition as usize] += 1;
            let place = |error: Error| error.at(Some(Position { topic: name.to_owned(), partition, offset }));
            let key = topic.key().decode_nullable(raw.key).map_err(place)?;
            let value = topic.value().decode_nullable(raw.value).map_err(place)?;
            records.push(shape(raw.with_key(key).with_value(value)));
        }
        *taken = offsets;
        output.clear();
        Ok(records)
    }

    fn known_input(&mut self, name: &str) -> Result<TopicId> {
        self.input(name).ok_or_else(|| unknown("reads", name, self.description.source_topics()))
    }

    /// Finds a topic that the topology reads.
    fn input(&mut self, name: &str) -> Option<TopicId> {
        let id = match self.topics.by_name.get_index_of(name) {
            Some(index) => TopicId(index),
            None if self.find_source(name) == ReadBy::Nobody => return None,
            None => self.topics.find_or_add(name),
        };
        (self.read_by(id) != ReadBy::Nobody).then_some(id)
    }

    fn find_source(&self, name: &str) -> ReadBy {
        let global = || self.global.as_ref()?.source(name).map(ReadBy::Global);
        let local =
            |(first_task, task): (usize, &Task<'_>)| Some(ReadBy::Local { source: task.source(name)?, first_task });
        self.tasks.iter().enumerate().find_map(local).or_else(global).unwrap_or(ReadBy::Nobody)
    }

    #[inline]
    fn read_by(&mut self, id: TopicId) -> ReadBy {
        if let Some((name, topics::Topic { read_by: ReadBy::Unknown, .. })) = self.topics.by_name.get_index(id.0) {
            self.topics.by_name[id.0].read_by = self.find_source(name);
        }
        self.topics.by_name[id.0].read_by
    }

    /// The tasks through which the partitions of a store are reached, in order.
    fn holders(&self, store: StoreId) -> impl Iterator<Item = usize> {
        let is_global = self.description.stores()[store.0].is_global();
        (0..self.tasks.len()).filter(move |&task| if is_global { task == 0 } else { self.tasks[task].owns(store) })
    }
}

#[cold]
fn unknown(verb: &str, topic: &str, known: &[&str]) -> Error {
    let known = if known.is_empty() { String::new() } else { format!("; it {verb} `{}`", known.join("`, `")) };
    Error::new(ErrorKind::Usage, format!("the topology {verb} no topic called `{topic}`{known}"))
}

impl Stores for Driver<'_> {
    fn query(&self, store: &str, query: &Query, rows: &mut Rows) -> Result<()> {
        let store = self.codecs.store_id(store)?;
        self.holders(store).try_for_each(|task| self.tasks[task].query(store, query, rows))
    }

    fn writes(&self, store: &str) -> Result<u64> {
        let store = self.codecs.store_id(store)?;
        self.holders(store).map(|task| self.tasks[task].read_store(store, |store| Ok(store.writes()))).sum()
    }

    fn codecs(&self) -> &Codecs {
        &self.codecs
    }
}

impl fmt::Debug for Driver<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Driver").field("clock", &self.clock).finish_non_exhaustive()
    }
}
