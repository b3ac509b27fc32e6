//! The options of a driver.

use std::any::Any;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use topo_core::rules::{TOPIC_RULE, check_name};

use super::deployed::Deployment;
use super::layout::TaskLayout;
use super::retry::{MakeTask, Retrying, TaskSeed};
use super::sharing::Sharing;
use super::topics::Topics;
use super::{Driver, Snapshot};
use crate::codec::{CodecValues, Codecs, TopicNames};
use crate::engine::{GlobalStores, NodeId, Scope, SharedTime, StoreId, Task, TaskOptions, Timing};
use crate::error::{Error, ErrorKind, Result};
use crate::failure::{
    ErrorHandling, Failure, OnDecodeError, OnError, OnProcessingError, OnProductionError, Policies, RecordLimits,
};
use crate::store;
use crate::topology::Topology;

/// The options of a [`Driver`].
#[must_use]
pub struct DriverBuilder<'s, Settings> {
    pub(super) topology: Topology<Settings>,
    pub(super) settings: &'s Settings,
    pub(super) policies: Policies,
    pub(super) limits: RecordLimits,
    pub(super) accepted: BTreeSet<String>,
    pub(super) durations: BTreeMap<String, String>,
    pub(super) partitions: Option<u32>,
    pub(super) clock: Option<SystemTime>,
    pub(super) max_timestamp_ahead: Duration,
    pub(super) is_stepped: bool,
    pub(super) caching: bool,
    pub(super) keep_internal_topics: bool,
    pub(super) keep_input: bool,
    pub(super) side_effects: bool,
    pub(super) records_writes: bool,
    pub(super) snapshot: Snapshot,
    pub(crate) codec_values: CodecValues,
    /// A rehearsal starts so many drivers that it works this out beforehand.
    pub(crate) timing: Option<Arc<Timing>>,
}

impl<'s, Settings> DriverBuilder<'s, Settings> {
    pub(super) fn new(topology: Topology<Settings>, settings: &'s Settings) -> Self {
        let (policies, limits, accepted, snapshot, codec_values) = Default::default();
        Self {
            topology,
            settings,
            policies,
            limits,
            accepted,
            durations: BTreeMap::new(),
            partitions: None,
            clock: None,
            max_timestamp_ahead: Duration::MAX,
            is_stepped: false,
            caching: false,
            keep_internal_topics: false,
            keep_input: false,
            side_effects: true,
            records_writes: false,
            snapshot,
            codec_values,
            timing: None,
        }
    }

    /// What becomes of a record that does not decode. By default its `send` fails.
    pub fn on_decode_error(mut self, on_decode_error: OnDecodeError) -> Self {
        self.policies.on_decode_error = on_decode_error;
        self
    }

    /// What becomes of a record for which a closure panics or returns an error. By default its `send` fails.
    pub fn on_processing_error(mut self, on_processing_error: OnProcessingError) -> Self {
        self.policies.on_processing_error = on_processing_error;
        self
    }

    /// What becomes of an output that does not encode or is too large. By default its `send` fails.
    pub fn on_production_error(mut self, on_production_error: OnProductionError) -> Self {
        self.policies.on_production_error = on_production_error;
        self
    }

    /// Decides about each [`Failure`], in place of the three policies. [`Failure::policy`] leaves it to them.
    pub fn on_error(mut self, handler: impl Fn(&Failure<'_>) -> OnError + Send + Sync + 'static) -> Self {
        self.policies.on_error = Some(Arc::new(handler));
        self
    }

    /// The most bytes of key, value and headers that an output or an entry of a changelog may have. A larger one is a
    /// [production error](OnProductionError). By default there is no limit, while a cluster takes about a million.
    #[doc(alias("max.request.size", "message.max.bytes"))]
    pub fn max_record_bytes(mut self, bytes: usize) -> Self {
        self.limits.anywhere = bytes;
        self
    }

    /// Lets the driver pass one refusal, as `Config::accept` lets a service. Each refusal prints the text to give.
    pub fn accept(mut self, refusal: impl Into<String>) -> Self {
        self.accepted.insert(refusal.into());
        self
    }

    /// Gives each `Setting(name, ..)` of the topology another value than its default, such as `"10s"`.
    ///
    /// [`start`](Self::start) fails if there is no such setting, or if the macro would refuse the value as a literal.
    pub fn setting(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.durations.insert(name.into(), value.into());
        self
    }

    /// Gives each topic `count` partitions, and runs a task for each sub-topology and partition, as a cluster does.
    ///
    /// Keys go where Kafka's partitioner sends them, and `Repartitioned().partitions(n)` is respected. Each task has its
    /// own stores and its own stream time, so a test fails where a repartition is missing. By default the count is that
    /// of the restored snapshot. Without one, a single task runs the whole topology, as in Kafka's test driver.
    ///
    /// Records without a key take the partitions in turn. A query asks every partition, so `all` lists a key twice if
    /// its state is split. Without a count, a partitioner of your own is told that of its `Repartitioned`, or else 120.
    pub fn partitions(self, count: u32) -> Self {
        Self { partitions: Some(count), ..self }
    }

    /// Starts the wall clock at `time`: a `SystemTime`, or a date of chrono, jiff or time. By default it starts at the
    /// Unix epoch, or where that of the restored snapshot stood.
    pub fn clock(self, time: impl Into<SystemTime>) -> Self {
        Self { clock: Some(time.into()), ..self }
    }

    /// How far ahead of the driver's clock the timestamp of an input may be, as on a cluster, where it is an hour. By
    /// default a driver takes any, since a test's records seldom follow its clock.
    pub fn max_timestamp_ahead(self, max_timestamp_ahead: Duration) -> Self {
        Self { max_timestamp_ahead, ..self }
    }

    /// Whether stores cache their writes until each record is done, as in Kafka's test driver. By default they do not.
    ///
    /// A cache merges the updates that one record makes to a key, and drops the deletion of a key that had no value.
    pub fn caching(self, caching: bool) -> Self {
        Self { caching, ..self }
    }

    /// Whether changelogs and repartition topics can be read, by their names without the application id.
    ///
    /// By default they cannot, so that they take no memory.
    pub fn keep_internal_topics(self, keep_internal_topics: bool) -> Self {
        Self { keep_internal_topics, ..self }
    }

    /// Whether its snapshots hold the records that it has read, as its input topics would. The next driver needs them
    /// for a store with `.backfill()`.
    ///
    /// By default they do not, so that the records take no memory.
    pub fn keep_input(self, keep_input: bool) -> Self {
        Self { keep_input, ..self }
    }

    /// Gives codecs a value, which they find by its type with [`CodecContext::value`](crate::CodecContext::value).
    pub fn codec_value(mut self, value: impl Any + Send + Sync) -> Self {
        self.codec_values.insert(value);
        self
    }

    /// Starts where another driver stopped. As on a cluster, each store gets the changelog that has its name,
    /// or else takes over that of its `formerly`, or is built by its `backfill`. The records that were left unread are
    /// then processed.
    ///
    /// As a service does, it refuses to start where it would misread what the other version has left.
    pub fn restore(self, snapshot: Snapshot) -> Self {
        Self { snapshot, ..self }
    }

    /// Restores the stores and starts the processors.
    ///
    /// # Errors
    ///
    /// If a changelog is not in the format of its store, if `migrate`, a backfill or an unread record fails, if
    /// partition counts do not fit, if the clock is before 1970, or if a topic for dead letters has an illegal name or
    /// would be read again.
    pub fn start(mut self) -> Result<Driver<'s>, Error> {
        self.topology = self.topology.with_settings(&self.durations)?;
        let description = self.topology.description();
        let partitions = self.partitions.or(self.snapshot.partitions);
        let clock = self.clock.map_or(Ok(self.snapshot.clock), millis_since_epoch)?;
        let layout = TaskLayout::new(&self.topology, partitions)?;
        let open = &mut |store: StoreId| Ok(store::in_memory(&description.stores()[store.0]));
        let global_stores = GlobalStores::open(&description, open)?;
        let (cache_bytes, side_effects) = (if self.caching { usize::MAX } else { 0 }, self.side_effects);
        let names =
            TopicNames { application_id: description.application_id().map(str::to_owned), ..TopicNames::default() };
        let codecs = Arc::new(Codecs::new(&description, names, self.codec_values));
        let mut topics = Topics::new(&description, &layout, self.keep_internal_topics);
        let has_global_stores = description.stores().iter().any(|store| store.is_global());
        let scopes: Vec<_> =
            layout.tasks.iter().copied().chain(has_global_stores.then_some((Scope::Global, 0))).collect();
        let error_handling = Arc::new(ErrorHandling::new(self.policies.clone(), self.limits));
        // A rehearsal runs only one version, and too often to pay for a record.
        let mut deployment = (!self.records_writes).then(|| Deployment::new(self.topology, self.settings));
        let snapshot = self.snapshot.for_application(description.application_id());
        deployment.iter_mut().zip(snapshot).try_for_each(|(it, old)| it.check(&old.deployed, old, &self.accepted))?;
        let shared_codecs = Arc::clone(&codecs);
        let timing = self.timing.unwrap_or_else(|| self.topology.timing(self.settings));
        let sharing = Sharing::new(SharedTime::new(Arc::clone(&timing)));
        let make_task: MakeTask<'s> = Rc::new(move |scope, partition, open| {
            let (codecs, error_handling) = (Arc::clone(&shared_codecs), Arc::clone(&error_handling));
            let options = TaskOptions { codecs, scope, partition, cache_bytes, error_handling, side_effects };
            let mut task =
                Task::new(&self.topology, self.settings, Arc::clone(&timing), options, &global_stores, open)?;
            if let Scope::SubTopology(_) | Scope::AllLocal = scope {
                task.share_time();
                // Until the records of the snapshot are in their topics.
                task.limit_inputs(|_| Some(i64::MIN));
            }
            task.limit_timestamps(self.max_timestamp_ahead);
            let name = |source| description.nodes()[NodeId::from(source).0].name();
            task.check_partitions(|source| layout.source_partitions(name(source)), &self.accepted);
            if self.records_writes {
                task.log_every_store();
            } else if !self.keep_internal_topics {
                task.stop_logging();
            }
            Ok(task)
        });
        // A rehearsal never retries, and runs too often to pay for that.
        let (mut tasks, retrying) = if self.policies.on_error.is_some() && !self.records_writes {
            let mut seeds: Vec<_> = scopes.into_iter().map(TaskSeed::new).collect();
            let tasks = seeds.iter_mut().map(|seed| seed.make(&make_task, &description)).collect::<Result<Vec<_>>>()?;
            (tasks, Some(Retrying { description, make_task: Rc::clone(&make_task), tasks: seeds }))
        } else {
            let tasks = scopes.into_iter().map(|(scope, partition)| make_task(scope, partition, open));
            (tasks.collect::<Result<_>>()?, None)
        };
        let global = tasks.pop_if(|_| has_global_stores);
        topics.writes = self.records_writes.then(Vec::new);
        let (topic_heap, leftovers, dead_letters, buffers) = Default::default();
        let mut driver = Driver {
            description,
            codecs,
            partitions,
            tasks,
            global,
            topics,
            topic_heap,
            sharing,
            clock,
            is_stepped: self.is_stepped,
            keeps_input: self.keep_input,
            kept_input: Vec::new(),
            leftovers,
            deployment,
            dead_letters,
            retrying,
            buffers,
        };
        self.policies.dead_letter_topics().try_for_each(|topic| driver.add_dead_letters(topic))?;
        driver.start_from(self.snapshot, self.topology.wiring.backfills, &make_task)?;
        Ok(driver)
    }
}

fn millis_since_epoch(time: SystemTime) -> Result<i64> {
    let millis = time.duration_since(SystemTime::UNIX_EPOCH).ok().and_then(|since| since.as_millis().try_into().ok());
    millis.ok_or_else(|| Error::new(ErrorKind::Usage, "a driver's clock cannot start before 1970, as no timestamp can"))
}

impl Driver<'_> {
    fn add_dead_letters(&mut self, topic: &str) -> Result<()> {
        let refuse = |reason: &str| {
            let message = format!("`{}` cannot take dead letters, since {reason}", topic.escape_debug());
            Err(Error::new(ErrorKind::Usage, message))
        };
        if check_name(topic).is_err() {
            return refuse(&format!("a name must be {TOPIC_RULE}"));
        }
        if self.find_source(topic) != super::ReadBy::Nobody {
            return refuse("the topology reads it");
        }
        self.topics.written(topic);
        self.dead_letters.push(topic.to_owned());
        Ok(())
    }
}

impl<Settings> fmt::Debug for DriverBuilder<'_, Settings> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("DriverBuilder").field("policies", &self.policies).finish_non_exhaustive()
    }
}
