//! `cargo topo state`, as it runs in the test that the macro generates in the user's package.

use std::io::Write;
use std::ops::Range;
use std::path::PathBuf;
use std::time::Duration;

use serde::Deserialize;
use topo_runtime::__private::viewer::{Line, StoreTypes, Viewer};
use topo_runtime::runner::{Codecs, Incoming, murmur};

use crate::client::{Admin, Environment, LogReader};
use crate::config::{ClientSetups, Config, TIMING};
use crate::model::{Error, Fault, Outcome};
use crate::startup::read_entries;
use crate::state::Compactor;

/// The arguments of the command.
#[derive(Deserialize)]
#[cfg_attr(not(feature = "librdkafka"), expect(dead_code, reason = "a model of a cluster has no address"))]
pub struct StateRequest {
    store: String,
    key: Option<String>,
    partition: Option<i32>,
    history: bool,
    application_id: String,
    bootstrap_servers: String,
    config_file: Option<PathBuf>,
    timeout_seconds: u64,
    /// An empty folder, which the command deletes.
    scratch: PathBuf,
}

/// Answers the request in the environment, and ends the process, so that the test harness adds nothing.
#[cfg(feature = "librdkafka")]
pub fn print_state(types: &StoreTypes) {
    use topo_upgrade::contents::{STATE_FAILURE, STATE_VARIABLE};

    let Ok(request) = std::env::var(STATE_VARIABLE) else { return };
    let request: StateRequest =
        serde_json::from_str(&request).expect("`cargo topo` and `topo-streams` are of one release");
    let mut out = std::io::BufWriter::new(std::io::stdout().lock());
    let printed = request.config().and_then(|config| request.print(&Environment::real(), types, &config, &mut out));
    let code = printed.map(i32::from).unwrap_or_else(|error| {
        writeln!(out, "{STATE_FAILURE}{}", serde_json::Value::from(error.to_string())).ok();
        2
    });
    out.flush().ok();
    std::process::exit(code);
}

impl StateRequest {
    #[cfg(feature = "librdkafka")]
    fn config(&self) -> Result<Config, Error> {
        let config = Config::new(&self.application_id, &self.bootstrap_servers);
        let Some(path) = &self.config_file else { return Ok(config) };
        let unusable =
            |reason: &dyn std::fmt::Display| Error::Config(format!("cannot use `{}`: {reason}", path.display()));
        config
            .with_properties(&std::fs::read(path).map_err(|error| unusable(&error))?, crate::client::check_setting)
            .map_err(|error| unusable(&error))
    }

    /// Says whether some entry did not decode.
    ///
    /// # Errors
    ///
    /// If the cluster cannot be read, or the store or the key does not fit the source.
    pub fn print(
        &self,
        environment: &Environment,
        types: &StoreTypes,
        config: &Config,
        out: &mut dyn Write,
    ) -> Result<bool, Error> {
        let config = config.clone().start_timeout(Duration::from_secs(self.timeout_seconds));
        let setups = ClientSetups::new(&config, "state");
        let admin = environment.connector.admin(&setups).map_err(Fault::into_error)?;
        let printed = LogReader::new(environment, &setups.restorer("state")).and_then(|reader| {
            Printer { request: self, config: &config, environment, admin: &*admin, reader }.print(types, out)
        });
        printed.map_err(|fault| fault.with_note(admin.last_error()))
    }
}

struct Printer<'a> {
    request: &'a StateRequest,
    config: &'a Config,
    environment: &'a Environment,
    admin: &'a (dyn Admin + 'static),
    reader: LogReader,
}

impl Printer<'_> {
    fn print(&self, types: &StoreTypes, out: &mut dyn Write) -> Outcome<bool> {
        let Self { request, config, admin, reader, .. } = self;
        let cluster = admin.partition_counts(config.start_timeout)?;
        let record = config.record_topic();
        let entries = cluster.contains_key(&record).then(|| read_entries(reader, &record)).transpose()?;
        let deployed = entries.and_then(|entries| topo_upgrade::deployed::Deployed::read(&entries)).unwrap_or_default();
        let mut codecs = Codecs::new(&types.description, config.names.clone(), config.codec_values.clone()).read_only();
        codecs.is_on_cluster = true;
        let viewer = Viewer::new(types, &request.store, &codecs, deployed.last_with(&request.store)).map_err(failed)?;

        let topic = config.names.resolve(&types.description, viewer.store.changelog().unwrap_or_default());
        let count = *cluster.get(&topic).ok_or_else(|| {
            Error::Topic(format!(
                "there is no topic `{topic}`, or this user may not see it\nhelp: check the application id"
            ))
        })?;
        let key = request.key.as_ref().map(|key| viewer.parse_key(key)).transpose().map_err(failed)?;
        let of_key = key.as_ref().filter(|_| viewer.is_partitioned_by_key()).map(|key| murmur::partition(key, count));
        let partitions = request.partition.or(of_key).map_or(0..count, |only| only..only.saturating_add(1));
        if partitions.end > count {
            return Err(Error::Config(format!("`{topic}` has only the partitions 0 to {}", count - 1)).into());
        }

        let (mut lines, mut has_errors) = (0_u64, false);
        let mut print = |record: &Incoming<'_>| {
            let Line { json, has_error } = viewer.line(record).map_err(failed)?;
            (lines, has_errors) = (lines + 1, has_errors || has_error);
            writeln!(out, "{json}").map_err(|error| Error::Config(format!("cannot print: {error}")).into())
        };
        let is_wanted = |record: &Incoming<'_>| {
            key.as_ref()
                .is_none_or(|key| record.key.and_then(|it| viewer.split_key(it)).is_some_and(|(own, _)| own == key))
        };
        for (partition, offsets) in self.logs(&topic, partitions)? {
            if request.history {
                self.read(&topic, partition, offsets, |record| if is_wanted(record) { print(record) } else { Ok(()) })?;
            } else {
                let compactor = Compactor::open(&request.scratch, viewer.store.kind(), partition)?;
                self.read(
                    &topic,
                    partition,
                    offsets,
                    |record| if is_wanted(record) { compactor.add(record) } else { Ok(()) },
                )?;
                compactor.each(&topic, partition, &mut print)?;
            }
        }
        if let (0, Some(partition), None, 2..) = (lines, of_key, request.partition, count) {
            eprintln!(
                "note: the key is not in partition {partition}, where Kafka's partitioner puts it; if the store's input is \
                 partitioned otherwise, add `--partition`"
            );
        }
        Ok(has_errors)
    }

    /// Those that are not empty, each up to what is committed now.
    fn logs(&self, topic: &str, partitions: Range<i32>) -> Outcome<Vec<(i32, Range<i64>)>> {
        let partitions = || partitions.clone().map(|partition| (topic.to_owned(), partition));
        let (starts, ends) = (self.admin.starts(partitions())?, self.reader.stable_ends(partitions())?);
        let logs =
            starts.into_iter().zip(ends.into_values()).map(|(((_, partition), start), end)| (partition, start..end));
        Ok(logs.filter(|(_, offsets)| !offsets.is_empty()).collect())
    }

    /// It may take any time, as long as records keep coming.
    fn read(
        &self,
        topic: &str,
        partition: i32,
        offsets: Range<i64>,
        mut visit: impl FnMut(&Incoming<'_>) -> Outcome,
    ) -> Outcome {
        let platform = &self.environment.platform;
        let mut queue = self.reader.read(topic, partition, offsets.start)?;
        let (mut answered, mut reported) = (platform.now(), platform.now());
        while queue.load().map(|_| queue.next < offsets.end)? {
            let now = platform.now();
            if let Some(record) = queue.head() {
                visit(&record)?;
                queue.advance();
                answered = platform.now();
            } else if now - answered >= self.config.start_timeout {
                return Err(Fault::Retriable(format!("partition {partition} of `{topic}` did not answer")));
            } else {
                self.reader.consumer.serve()?;
                platform.park(TIMING.retry_pause);
            }
            if now - reported >= TIMING.progress_log_interval {
                eprintln!("reading partition {partition} of `{topic}`: offset {} of {}", queue.next, offsets.end);
                reported = now;
            }
        }
        Ok(())
    }
}

fn failed(error: topo_runtime::Error) -> Fault {
    Error::Processing(error.into()).into()
}
