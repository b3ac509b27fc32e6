//! The requests that a reset makes, through the runner's clients.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use topo_kafka::Config;
use topo_kafka::client::{Admin, Environment, LogReader, OffsetSpec, ResetClient};
use topo_kafka::config::{ClientSetups, TIMING};
use topo_kafka::model::{Fault, Markers, Offsets, Outcome, Partition, PartitionCounts};

use crate::report::{Failure, Problem};

pub struct Cluster {
    admin: Arc<dyn Admin>,
    reader: LogReader,
    changes: ResetClient,
    group: String,
    timeout: Duration,
    /// As they were before the reset.
    pub topics: PartitionCounts,
}

impl Cluster {
    pub fn connect(config: Config, group: &str, timeout: Duration) -> Result<Self, Failure> {
        let (config, environment) = (config.start_timeout(timeout), Environment::real());
        let (setups, refused) =
            (ClientSetups::new(&config, "reset"), |it: Fault| Problem::new(it.into_error().to_string()));
        let mut cluster = Self {
            admin: environment.connector.admin(&setups).map_err(refused)?,
            reader: LogReader::new(&environment, &setups.restorer("reset")).map_err(refused)?,
            changes: ResetClient::new(&setups).map_err(refused)?,
            group: group.to_owned(),
            timeout,
            topics: PartitionCounts::new(),
        };
        cluster.topics = cluster.ask(|| cluster.admin.partition_counts(timeout))?;
        Ok(cluster)
    }

    /// Repeats a request until its time is over, as while the group's coordinator is starting or moving.
    fn ask<T>(&self, request: impl Fn() -> Outcome<T>) -> Result<T, Failure> {
        let deadline = Instant::now() + self.timeout;
        loop {
            let fault = match request() {
                Ok(answer) => return Ok(answer),
                Err(fault) => fault,
            };
            if !matches!(fault, Fault::Retriable(_)) || Instant::now() >= deadline {
                let problem = Problem::new(fault.into_error().to_string());
                return Err(self.admin.last_error().into_iter().fold(problem, Problem::note).into());
            }
            thread::sleep(TIMING.retry_pause);
        }
    }

    fn partitions<'t>(&self, topics: impl IntoIterator<Item = &'t String>) -> Vec<Partition> {
        topics.into_iter().flat_map(|topic| (0..self.topics[topic]).map(|at| (topic.clone(), at))).collect()
    }

    pub fn expect_no_members(&self) -> Result<(), Failure> {
        let Some(any_topic) = self.topics.keys().next() else { return Ok(()) };
        match self.ask(|| self.admin.members(&self.group, any_topic))?.first() {
            None => Ok(()),
            Some(first) => Err(self.active().note(format!("one member is `{}`", first.client_id)).into()),
        }
    }

    /// The topics on which the group has an offset.
    pub fn committed(&self) -> Result<BTreeSet<String>, Failure> {
        let offsets = self.ask(|| self.reader.committed(self.partitions(self.topics.keys())))?;
        Ok(offsets.into_keys().map(|(topic, _)| topic).collect())
    }

    /// None if the topic is missing.
    pub fn markers(&self, topic: &str) -> Result<Option<Markers>, Failure> {
        let read = |&partitions: &i32| self.ask(|| self.reader.markers(topic, 0..partitions));
        self.topics.get(topic).map(read).transpose()
    }

    /// The offset that `start` stands for in each partition. A time after the last record stands for the end.
    pub fn resolve(&self, topics: &[String], start: OffsetSpec) -> Result<Offsets, Failure> {
        let look_up = |which| self.ask(|| self.admin.offsets(&self.partitions(topics), which));
        Ok(look_up(OffsetSpec::ReadableEnd)?.into_iter().chain(look_up(start)?).collect())
    }

    /// Without offsets, it deletes the group, which has nothing to lose. The broker refuses either request if the group
    /// has any kind of member.
    pub fn rewind(&self, offsets: &Offsets) -> Result<(), Failure> {
        if !self.ask(|| if offsets.is_empty() { self.changes.delete_group() } else { self.changes.rewind(offsets) })? {
            return Err(self.active().into());
        }
        let committed = self.ask(|| self.reader.committed(offsets.keys().cloned()))?;
        match offsets.iter().find(|&(partition, offset)| committed.get(partition) != Some(offset)) {
            None => Ok(()),
            Some(((topic, _), _)) => {
                Err(Problem::new(format!("cannot rewind `{topic}`, so nothing has been deleted")).into())
            }
        }
    }

    /// Returns once the topics are gone, so that the application can be started at once.
    pub fn delete(&self, topics: &[String]) -> Result<(), Failure> {
        if topics.is_empty() {
            return Ok(());
        }
        let advise = |problem: Problem| problem.help("run the reset again to finish it");
        self.ask(|| self.changes.delete_topics(topics))
            .map_err(|it| Failure(it.0.into_iter().map(advise).collect()))?;
        self.ask(|| match self.admin.partition_counts(self.timeout)?.into_keys().find(|it| topics.contains(it)) {
            Some(topic) => Err(Fault::Retriable(format!("`{topic}` was deleted, but is still there"))),
            None => Ok(()),
        })
    }

    fn active(&self) -> Problem {
        Problem::new(format!("the group `{}` is active, so nothing has been changed", self.group))
            .help("stop every instance; one that did not leave the group counts until its `session.timeout.ms` is over")
    }
}
