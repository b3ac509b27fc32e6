//! What stays the same for as long as the service runs.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use topo_core::description::Description;

use super::clients::{self, Clients};
use super::cluster::{Cluster, REQUEST_TIMEOUT};
use super::layout::{Changelog, Layout};
use super::limits::{self, Limits};
use super::survey::{History, Survey};
use super::topic_descriptions::{TopicDescriptions, TopicId};
use super::{drain, shifted_names, topics};
use crate::kafka::checks::partitions;
use crate::kafka::checks::stores::LocalCopy;
use crate::kafka::failure::fault::{Fault, Outcome};
use crate::kafka::failure::refusal::{Refusal, Risk};
use crate::kafka::migration::checks;
use crate::kafka::records::producer::StreamsProducer;
use crate::kafka::tasks::state::{StateDir, StateManager};
use crate::kafka::{Config, Error, lock, now_ms};

pub(in crate::kafka) struct Application {
    pub description: Description,
    /// The groups of sources whose topics must have the same partition count.
    pub copartitioned: Vec<Vec<&'static str>>,
    /// For each node, the types of the topic that it reads or writes. Empty without a join.
    #[cfg(feature = "registry")]
    pub topic_types: Vec<Option<crate::codec::Types>>,
    /// Whether the topology has a lock that holds the formats of its stores.
    pub locks_formats: bool,
    pub config: Config,
    pub instance_id: String,
    pub state_dir: Arc<StateDir>,
    pub cluster: Cluster,
    /// As of the last [`prepare`](Self::prepare).
    pub limits: Mutex<Limits>,
}

/// What [`Application::prepare`] has found.
pub(in crate::kafka) struct Prepared {
    pub layout: Layout,
    /// The inputs, the outputs and the internal topics.
    pub topics: TopicDescriptions,
    pub history: History,
}

impl Prepared {
    pub fn topic_id(&self, topic: &str) -> TopicId {
        self.topics.get(topic).map_or(TopicId::default(), |topic| topic.id)
    }
}

impl Application {
    pub fn clients(&self) -> Clients<'_> {
        Clients { config: &self.config, instance: &self.instance_id, batch_bytes: lock(&self.limits).batch_bytes() }
    }

    /// Compaction may have dropped the topic's tombstones from before this time.
    pub fn tombstones_since_ms(&self, topic: &str) -> i64 {
        now_ms().saturating_sub(lock(&self.limits).tombstone_lifetime_ms(topic))
    }

    /// Resolves the layout against the cluster. Once nothing is refused, it creates the internal topics that are missing.
    pub fn prepare(&self, state: &StateManager) -> Outcome<Prepared> {
        let Self { description, copartitioned, config, cluster, .. } = self;
        let partition_counts = cluster.partition_counts(config.start_timeout)?;
        let layout = Layout::new(description, copartitioned, config, &partition_counts)?;
        topics::check_sinks(cluster, description, config, &partition_counts)?;
        let described = self.describe_topics(&layout)?;
        let taken_over = checks::at_start(self, &layout, &partition_counts)?;
        shifted_names::check(&layout, config, &partition_counts, &taken_over, || cluster.groups())?;
        let survey = Survey::take(self, &layout, &partition_counts, &described, state)?;
        drain::check(self, &layout, &partition_counts, &survey)?;

        let mut refusals = topics::check(cluster, &layout, config, &partition_counts)?;
        refusals.extend(layout.leaders().flat_map(|(it, _)| partitions::check(description.nodes(), it)));
        #[cfg(feature = "registry")]
        refusals.extend(super::registered_keys::check(self, &layout)?);
        let (history, of_state) = survey.check()?;
        config.refuse(refusals.into_iter().chain(of_state))?;
        self.try_transactions(&layout)?;

        topics::create(cluster, &layout, config, &partition_counts)?;
        if history == History::StartsOver {
            self.start_over(&layout, state)?;
        }
        *lock(&self.limits) = Limits::read(self, &layout)?;
        limits::warn_of_single_replicas(self, &layout)?;
        let topics = self.describe_topics(&layout)?;
        if let Some(topic) = topics::internal_names(&layout).find(|&topic| !topics.contains_key(topic)) {
            return Err(Fault::Retriable(format!("a broker does not know of `{topic}` yet")));
        }
        Ok(Prepared { layout, topics, history })
    }

    /// Those that exist. It refuses if the ACLs keep the service from using one.
    fn describe_topics(&self, layout: &Layout) -> Outcome<TopicDescriptions> {
        let formers = layout.migrations().map(|(migration, _)| &*migration.old_changelog);
        let read = layout.inputs().map(|input| &*input.topic).chain(topics::internal_names(layout)).chain(formers);
        let read: BTreeSet<String> = read.map(str::to_owned).collect();
        let written = limits::written_topics(self, layout);
        let described = self.cluster.describe(&(&read | &written))?;
        self.config.refuse(described.iter().filter_map(|(topic, rights)| {
            match (rights.denies_read && read.contains(topic), rights.denies_write && written.contains(topic)) {
                (true, true) => Some(right_missing("Read and Write", topic)),
                (true, false) => Some(right_missing("Read", topic)),
                (false, true) => Some(right_missing("Write", topic)),
                (false, false) => None,
            }
        }))?;
        Ok(described)
    }

    /// A running service would wait without end for a cluster that has no transactions.
    fn try_transactions(&self, layout: &Layout) -> Outcome {
        let (clients, config) = (self.clients(), &self.config);
        let (settings, other_way) = match layout.migrations().next() {
            _ if config.is_transactional() => (
                clients.producer(1, clients::transaction_timeout(config)),
                "or choose `Guarantee::AtLeastOnce`, under which a crash repeats records",
            ),
            Some((migration, _)) => {
                (clients.copier(&migration.markers), "`formerly` needs them under either guarantee")
            }
            None => return Ok(()),
        };
        let mut producer = StreamsProducer::new(&settings)?;
        producer.connect(layout.subscription().into_iter().take(1));
        producer.initialize_within(REQUEST_TIMEOUT.min(config.start_timeout)).map_err(|fault| {
            let help = "help: with fewer than three brokers, lower their `transaction.state.log.replication.factor` and \
                        `transaction.state.log.min.isr`";
            match fault {
                Fault::Retriable(reason) => Fault::Retriable(format!("{reason}\n{help}\nhelp: {other_way}")),
                Fault::Fatal(error) => Error::Kafka(format!("{error}\nhelp: {other_way}")).into(),
                other => other,
            }
        })
    }

    /// The input is read again, so a store that no changelog corrects would count it twice.
    fn start_over(&self, layout: &Layout, state: &StateManager) -> Outcome {
        for (sub_topology, _) in layout.leaders() {
            for (store, _) in sub_topology.stores.iter().filter(|(_, changelog)| *changelog == Changelog::None) {
                for partition in 0..sub_topology.tasks() {
                    if !matches!(state.local_copy(store, partition)?, LocalCopy::None) {
                        state.lease(store, partition)?.set_aside("the application starts over")?;
                    }
                }
            }
        }
        Ok(self.state_dir.forget_inputs()?)
    }
}

fn right_missing(operations: &str, topic: &str) -> Refusal {
    let text = format!("the cluster's ACLs deny {operations} on `{topic}`\nhelp: allow that to this service's user");
    Risk::RightMissing.refusal(topic, text, "run until it needs that right")
}
