//! Sends sample records through the driver, and records what reaches each store and repartition topic.
//!
//! | word | is | module |
//! | --- | --- | --- |
//! | draft | a record as JSON, which can still be varied | `inputs`, `drafts` |
//! | group | drafts for the sources of one component of the graph, which are sent together | `search` finds them |
//! | script | the bytes to send, one record after the other | `runner` plays it in a fresh driver |
//! | scenario | a script with what each of its records wrote, as the lock file has it | `scenarios`, `literals` |
//!
//! [`run`] first makes the scenarios for the new lock file. Then `upgrade` and `backfill` try the old file's on the new code.

mod backfill;
mod coverage;
mod drafts;
mod inputs;
mod literals;
mod runner;
mod scenarios;
mod search;
mod spelling;
mod topologies;
mod upgrade;

use std::any::Any;
use std::fmt;

use topo_upgrade::contents::{Contents, TestPlan};

use super::formats::SampledTypes;
use crate::codec::{CodecContext, CodecValues, Codecs, Encode};
use crate::topology::Topology;
use coverage::Graph;
use runner::{ScriptRunner, SentRecord};
use scenarios::{MadeScenarios, ScenarioMaker};
use topologies::Topologies;
use upgrade::UpgradeRehearsal;

/// The time of the first record of a scenario. Each further one comes a second later.
const START_MS: i64 = 1_700_000_000_000;
const STEP_MS: i64 = 1_000;

/// The settings and the records with which `#[rehearse(function)]` runs a topology.
///
/// The lock makes sample records of its own. Send some where it says that those do not get to a store:
///
/// ```
/// # use topo_runtime as topo;
/// # struct Limits { least_cents: i64 }
/// fn rehearsal() -> topo::Rehearsal<Limits> {
///     topo::Rehearsal::new(Limits { least_cents: 1_000_000 })
///         .send("payments", "ann", 2_500_000_i64)
///         .send("payments", "ann", 1_000_001_i64)
/// }
/// ```
#[must_use]
pub struct Rehearsal<Settings = ()> {
    settings: Settings,
    records: Vec<SentRecord>,
    codec_values: CodecValues,
}

impl<Settings> Rehearsal<Settings> {
    /// With no records but the lock's own. The settings should be the same on every machine.
    pub fn new(settings: Settings) -> Self {
        Self { settings, records: Vec::new(), codec_values: CodecValues::default() }
    }

    /// Gives codecs a value, as [`DriverBuilder::codec_value`](crate::DriverBuilder::codec_value) does. Call it first.
    pub fn codec_value(mut self, value: impl Any + Send + Sync) -> Self {
        self.codec_values.insert(value);
        self
    }

    /// Adds a record, a second after the one before it.
    ///
    /// # Panics
    ///
    /// If it does not encode. That fails the test of the lock.
    #[track_caller]
    pub fn send(self, topic: &str, key: impl Encode, value: impl Encode) -> Self {
        let timestamp = self.records.last().map_or(START_MS, |last| last.timestamp.saturating_add(STEP_MS));
        self.send_at(topic, key, value, timestamp)
    }

    /// Adds a record with a timestamp in milliseconds.
    ///
    /// # Panics
    ///
    /// As [`send`](Self::send).
    #[track_caller]
    pub fn send_at(mut self, topic: &str, key: impl Encode, value: impl Encode, timestamp: i64) -> Self {
        let codecs = Codecs::with_values(self.codec_values.clone());
        let (key, value) = (bytes_of(codecs.topic(topic).key(), &key), bytes_of(codecs.topic(topic).value(), &value));
        self.records.push(SentRecord { topic: topic.to_owned(), key, value, timestamp });
        self
    }
}

#[track_caller]
fn bytes_of(context: CodecContext<'_>, item: &impl Encode) -> Option<Vec<u8>> {
    match context.encode(item, &mut Vec::new()) {
        Ok(bytes) => bytes.map(<[u8]>::to_vec),
        Err(error) => panic!("{error}"),
    }
}

impl<Settings> fmt::Debug for Rehearsal<Settings> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Rehearsal").field("records", &self.records.len()).finish_non_exhaustive()
    }
}

/// Records the scenarios of `new`, and runs the upgrade from `old`.
pub(super) fn run<Settings>(
    topology: &Topology<Settings>,
    rehearsal: &Rehearsal<Settings>,
    plan: &TestPlan,
    types: &mut SampledTypes<'_>,
    old: &Contents,
    new: &mut Contents,
) -> Result<(), String> {
    let (description, sources) = (topology.description(), inputs::sources(types, &new.logic));
    let graph = &Graph::new(description, plan);
    let topologies = &Topologies::new(topology, graph);
    let runner = &ScriptRunner::new(topologies, rehearsal, types, &Contents::default());
    if let Some(error) = runner.play(&rehearsal.records).failure.filter(|_| !rehearsal.records.is_empty()) {
        return Err(format!("error: the rehearsal fails: {error}"));
    }
    let clues = &std::mem::take(&mut new.logic.clues);
    let writer = &scenarios::writer(graph, plan, clues);
    let MadeScenarios { scenarios, guesses, covered, groups, .. } =
        ScenarioMaker { runner, graph, writer, clues, old }.make(&sources, &rehearsal.records);
    (new.rehearsal, new.unreached) = (Some(scenarios), graph.unreached(&covered));
    (new.replay.guesses, new.replay.reach) = (guesses, Some(graph.summary(plan, &covered)));
    let fields = sources.iter().map(|source| (source.name.clone(), source.fields()));
    new.input_fields = fields.filter(|(_, fields)| !fields.is_empty()).collect();

    let upgrade = UpgradeRehearsal {
        runner: &ScriptRunner::new(topologies, rehearsal, types, old),
        description,
        sources: &sources,
        old,
    };
    upgrade.replay(new);
    new.migrations = upgrade.migrations(types);
    new.replay.found.extend(upgrade.incomplete_stores(&groups, writer));
    let backfills = upgrade.backfills(topology.backfills(), new);
    new.replay.found.extend(backfills);
    Ok(())
}
