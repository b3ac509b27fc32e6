//! All that precedes an instance's first task: first the checks, and then the changes.

use std::collections::BTreeSet;
use std::time::Duration;

use topo_upgrade::deployed::Deployed;

use super::application::Application;
use super::backfills::PendingBackfills;
use super::deployed::Recorded;
use super::limits::Limits;
use super::resolve::resolve_layout;
use super::survey::{History, Survey};
use crate::client::{Background, Environment};
use crate::config::TIMING;
use crate::model::{
    Changelog, Error, Fault, Layout, LocalCopy, Outcome, PartitionCounts, Refusal, Risk, TopicDescriptions, TopicId,
};
use crate::startup::checks::{inputs, partitions};
use crate::startup::{backfills, limits, migrations, shifted_names, topics, unread_records};
use crate::state::StateManager;

/// A right that is missing, and whether it is one to read.
type Denial = (Refusal, bool);

/// What the checks have found.
pub struct Inspection {
    pub layout: Layout,
    pub partition_counts: PartitionCounts,
    pub history: History,
    pub backfills: PendingBackfills,
    /// None if the service is to run without a record of what is deployed.
    pub(super) record: Option<(Deployed, Recorded)>,
    /// Why it must wait for a running version to stop.
    pub waits_for: Option<String>,
    pub(super) may_read: bool,
    pub(super) missing_rights: Vec<Error>,
    pub(super) refusals: Vec<Error>,
}

/// The cluster as the tasks may rely on it, until its topics change.
pub struct Prepared {
    pub layout: Layout,
    /// The inputs, the outputs and the internal topics.
    pub topics: TopicDescriptions,
    pub history: History,
    pub limits: Limits,
    pub backfills: PendingBackfills,
    pub recorded: Option<Recorded>,
}

impl Inspection {
    /// Fails with the first refusal. Without one, it asks the brokers for the sinks that are missing.
    pub fn unless_refused(self, application: &Application) -> Outcome<Self> {
        match self.missing_rights.iter().chain(&self.refusals).next() {
            Some(refusal) => Err(refusal.clone().into()),
            None => topics::check_sinks(application, &self.partition_counts).map(|()| self),
        }
    }

    /// Notes a refusal, so that the other checks are still made.
    fn note<T>(refusals: &mut Vec<Error>, outcome: Outcome<T>) -> Outcome<Option<T>> {
        match outcome {
            Err(Fault::Fatal(error)) => refusals.push(error),
            outcome => return outcome.map(Some),
        }
        Ok(None)
    }

    fn check(&mut self, application: &Application, state: &StateManager) -> Outcome {
        let Application { description, config, admin, .. } = application;
        let Self { layout, partition_counts: cluster, refusals: refused, .. } = self;
        let (described, mut denied) = application.describe_topics(layout)?;
        denied.extend(Self::note(refused, application.denied_creations(layout, cluster))?.into_iter().flatten());
        self.may_read = denied.iter().all(|(_, is_of_reading)| !is_of_reading);
        self.missing_rights.extend(config.refuse(denied.into_iter().map(|(refusal, _)| refusal)).err());
        if !self.may_read && !self.missing_rights.is_empty() {
            return Ok(());
        }
        let mut refusals = Vec::new();
        if let Some(deployed) = Self::note(refused, application.find_record(cluster))?.flatten() {
            self.waits_for = application.waits_for(&deployed, layout, cluster)?;
            let recorded;
            (recorded, refusals) = application.check_record(&deployed, cluster, self.waits_for.is_some())?;
            self.record = Some((deployed, recorded));
        }
        if let Some(taken_over) = Self::note(refused, migrations::at_start(application, layout, cluster))? {
            Self::note(refused, shifted_names::check(layout, config, cluster, &taken_over, || admin.groups()))?;
        }
        let survey = Survey::take(application, layout, cluster, &described, state)?;
        // The running version may yet read its topics to their ends.
        if self.waits_for.is_none() {
            Self::note(
                refused,
                unread_records::check(application, layout, cluster, |topic| survey.was_written(topic)),
            )?;
        }
        refusals.extend(Self::note(refused, topics::check(application, layout, cluster))?.into_iter().flatten());
        refusals.extend(layout.leaders().flat_map(|(it, _)| partitions::check(description.nodes(), it)));
        #[cfg(feature = "registry")]
        refusals.extend(Self::note(refused, super::registered_keys::check(application, layout))?.into_iter().flatten());
        let of_state;
        (self.history, of_state) = survey.check()?;
        refused.extend(config.refuse(refusals.into_iter().chain(of_state)).err());
        let backfills = backfills::at_start(application, layout, self.waits_for.is_none());
        self.backfills = Self::note(refused, backfills)?.unwrap_or_default();
        Ok(())
    }
}

impl Application {
    /// Resolves the layout against the cluster, and finds all that is refused. It changes nothing.
    pub fn inspect(&self, state: &StateManager) -> Outcome<Inspection> {
        let Self { description, copartitioned, config, admin, .. } = self;
        let partition_counts = admin.partition_counts(config.start_timeout)?;
        let layout = resolve_layout(description, copartitioned, config, &partition_counts)?;
        let (history, backfills, record, waits_for, missing_rights, refusals) = Default::default();
        let mut inspection = Inspection {
            layout,
            partition_counts,
            history,
            backfills,
            record,
            waits_for,
            may_read: true,
            missing_rights,
            refusals,
        };
        // What is refused may well keep a later check from being made.
        match inspection.check(self, state) {
            Err(fault) if inspection.refusals.is_empty() && inspection.missing_rights.is_empty() => return Err(fault),
            checked => inspection.refusals.extend(checked.err().map(Fault::into_error)),
        }
        // Another instance may have created them, and committed, since they were listed.
        let is_new = |topic: &String| {
            topic.starts_with(&config.internal_topic("")) && !inspection.partition_counts.contains_key(topic)
        };
        if !inspection.refusals.is_empty() && admin.partition_counts(config.start_timeout)?.keys().any(is_new) {
            return Err(Fault::Retriable("the application's topics have changed during the checks".to_owned()));
        }
        Ok(inspection)
    }

    /// Creates the internal topics that are missing, after an inspection that refuses nothing.
    pub fn prepare(&self, inspection: Inspection, state: &StateManager) -> Outcome<Prepared> {
        let Inspection { layout, partition_counts, history, backfills, record, .. } = inspection;
        self.try_transactions(&layout)?;
        topics::create(self, &layout, &partition_counts)?;
        if history == History::StartsOver {
            self.start_over(&layout, state)?;
        }
        let limits = Limits::read(self, &layout)?;
        limits::warn_of_single_replicas(self, &layout)?;
        let (topics, denied) = self.describe_topics(&layout)?;
        self.config.refuse(denied.into_iter().map(|(refusal, _)| refusal))?;
        if let Some(topic) = topics::internal_names(&layout).find(|&topic| !topics.contains_key(topic)) {
            return Err(Fault::Retriable(format!("a broker does not know of `{topic}` yet")));
        }
        let recorded = match record {
            Some((deployed, recorded)) => self.announce(deployed, &layout, &partition_counts)?.then_some(recorded),
            None => None,
        };
        Ok(Prepared { layout, topics, history, limits, backfills, recorded })
    }

    /// Those that exist, and a refusal for each that the ACLs keep the service from using.
    fn describe_topics(&self, layout: &Layout) -> Outcome<(TopicDescriptions, Vec<Denial>)> {
        let formers = layout.migrations().map(|(migration, _)| &*migration.old_changelog);
        let read = layout.inputs().map(|input| &*input.topic).chain(topics::internal_names(layout)).chain(formers);
        let read: BTreeSet<String> = read.map(str::to_owned).collect();
        let written = limits::written_topics(self, layout);
        let (record, mut wanted) = (self.config.record_topic(), &read | &written);
        wanted.insert(record.clone());
        let described = self.admin.describe(&wanted)?;
        let denied = described.iter().filter_map(|(topic, rights)| {
            let is_in = |topics: &BTreeSet<String>| topics.contains(topic) || *topic == record;
            let is_of_reading = rights.denies_read && is_in(&read);
            let operations = match (is_of_reading, rights.denies_write && is_in(&written)) {
                (true, true) => "Read and Write",
                (true, false) => "Read",
                (false, true) => "Write",
                (false, false) => return None,
            };
            Some((self.right_missing(layout, operations, topic)?, is_of_reading))
        });
        let denied = denied.collect();
        Ok((described, denied))
    }

    /// Has the brokers judge each topic that is to be created, without creating it.
    fn denied_creations(&self, layout: &Layout, cluster: &PartitionCounts) -> Outcome<Vec<Denial>> {
        let record = Some(self.new_record_topic()).filter(|topic| !cluster.contains_key(&topic.name));
        let mut denied = Vec::new();
        for topic in topics::missing(self, layout, cluster)?.into_iter().chain(record) {
            if !self.admin.may_create(&topic)? {
                denied.extend(self.right_missing(layout, "Create", &topic.name).map(|refusal| (refusal, false)));
            }
        }
        Ok(denied)
    }

    fn right_missing(&self, layout: &Layout, operations: &str, topic: &str) -> Option<Refusal> {
        if topic == self.config.record_topic() {
            return self.record_denied(layout, operations);
        }
        let text =
            format!("the cluster's ACLs deny {operations} on `{topic}`\nhelp: allow that to this service's user");
        Some(Risk::RightMissing.refusal(topic, text, "run until it needs that right"))
    }

    /// A running service would wait without end for a cluster that has no transactions.
    fn try_transactions(&self, layout: &Layout) -> Outcome {
        let (clients, config) = (self.clients(), &self.config);
        let copies = layout.migrations().map(|(migration, _)| &*migration.markers);
        let mut markers = copies.chain(layout.backfilled().filter(|it| it.1.is_backfilled()).map(|it| it.2));
        let (settings, other_way) = match markers.next() {
            _ if config.is_transactional() => (
                clients.producer(1, config.transaction_timeout()),
                "or choose `Guarantee::AtLeastOnce`, under which a crash repeats records",
            ),
            Some(topic) => (clients.copier(topic), "`formerly` and `backfill` need them under either guarantee"),
            None => return Ok(()),
        };
        let (Environment { platform, connector }, topic) = (self.environment.clone(), layout.subscription().pop());
        let (timeout, topic) = (TIMING.request_timeout.min(config.start_timeout), topic.map(str::to_owned));
        let initialize = move || {
            let mut producer = connector.producer(&settings)?;
            // Without a connection, librdkafka would wait for half a second. A failure shows again in the next call.
            topic.map(|topic| producer.partition_count(&topic));
            producer.initialize(timeout)
        };
        let deadline = platform.now() + TIMING.request_timeout + timeout + TIMING.call_grace;
        let outcome = Background::start(&*platform, "transactions", initialize)?.wait(&*platform, deadline);
        let hung = || Fault::Retriable("could not start transactions: librdkafka did not return".to_owned());
        outcome.unwrap_or_else(|| Err(hung())).map_err(|fault| {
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
        Ok(self.folder.forget_inputs()?)
    }
}

impl Prepared {
    /// For what only reads, since the internal topics may not exist.
    pub fn before_changes(Inspection { layout, history, .. }: Inspection) -> Self {
        Self {
            layout,
            topics: TopicDescriptions::new(),
            history,
            limits: Limits::default(),
            backfills: PendingBackfills::new(),
            recorded: None,
        }
    }

    pub fn topic_id(&self, topic: &str) -> TopicId {
        self.topics.get(topic).map_or(TopicId::default(), |topic| topic.id)
    }

    /// Compaction may have dropped the topic's tombstones from before this time.
    pub fn tombstones_since_ms(&self, topic: &str, now_ms: i64) -> i64 {
        now_ms.saturating_sub(self.limits.tombstone_lifetime_ms(topic))
    }

    /// Gives [`Fault::Halted`] if topics were created, deleted or given more partitions, which calls for a new layout.
    pub fn check_layout(&self, application: &Application, timeout: Duration) -> Outcome {
        let Application { description, copartitioned, config, admin, .. } = application;
        let partition_counts = admin.partition_counts(timeout)?;
        let is_same = resolve_layout(description, copartitioned, config, &partition_counts)? == self.layout;
        if is_same && topics::all_exist(&self.layout, &partition_counts) { Ok(()) } else { Err(Fault::Halted) }
    }

    /// A client takes a topic that was made anew for the old one. For an input that is refused. For another topic it
    /// gives [`Fault::Halted`], so that the service checks its stores against the new one.
    pub fn check_topic_ids(&self, application: &Application) -> Outcome {
        let inputs = self.layout.leaders().flat_map(|(sub_topology, _)| &sub_topology.inputs);
        let external: BTreeSet<&str> = inputs.filter(|it| it.repartition.is_none()).map(|it| &*it.topic).collect();
        let read = self.layout.inputs().map(|input| &*input.topic).chain(topics::internal_names(&self.layout));
        let found = application.admin.describe(&read.map(str::to_owned).collect())?;
        let replaced: Vec<_> = found.iter().filter(|(topic, it)| it.id.differs_from(self.topic_id(topic))).collect();
        let replaced_inputs = replaced.iter().filter(|(topic, _)| external.contains(topic.as_str()));
        application.config.refuse(replaced_inputs.map(|(topic, _)| inputs::replaced(topic)))?;
        let all_exist = topics::internal_names(&self.layout).all(|topic| found.contains_key(topic));
        if replaced.is_empty() && all_exist { Ok(()) } else { Err(Fault::Halted) }
    }
}
