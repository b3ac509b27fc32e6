//! Plays a script in a fresh driver, and writes down what it does.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};

use topo_core::description::StoreKind;
use topo_upgrade::contents::{CLOCK, Contents, Entry, Holder, ItemName, Role, Scenario, Step};

use super::Rehearsal;
use super::coverage::Coverage;
use super::spelling::{self, Spelling};
use super::topologies::{Startable, Topologies};
use crate::driver::recording::{Target, Write};
use crate::driver::{Driver, Snapshot};
use crate::engine::visits;
use crate::error::Result;
use crate::lock::formats::SampledTypes;
use crate::store::KeyLayout;
use crate::{ErrorKind, OnError};

/// A made-up record that fans out into more entries of one store or topic would only swell the lock file.
const MOST_ENTRIES: usize = 50;
/// In a script, the topic of a step that stops the service and starts it again.
pub const RESTART: &str = "(restart)";

/// A record to send.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct SentRecord {
    pub topic: String,
    pub key: Option<Vec<u8>>,
    pub value: Option<Vec<u8>>,
    pub timestamp: i64,
}

pub struct ScriptRunner<'a, Settings> {
    topologies: &'a Topologies<'a, Settings>,
    rehearsal: &'a Rehearsal<Settings>,
    items: BTreeMap<ItemName, EntryFormat>,
    effort: Cell<usize>,
}

/// How the entries of a store or a topic are written down.
struct EntryFormat {
    key: Spelling,
    /// `None` if Kafka wraps the value in other bytes.
    value: Option<Spelling>,
    /// The bytes before and after the key itself, which are not the user's.
    layout: KeyLayout,
}

#[derive(Default)]
pub struct ScriptResult {
    /// For each record up to the first that failed, or that wrote too much.
    pub writes: Vec<Vec<(ItemName, Entry)>>,
    /// What the records in `writes` reached.
    pub reached: Coverage,
    /// The nodes that any record entered.
    pub entered: BTreeSet<usize>,
    pub failure: Option<String>,
}

impl<'a, Settings> ScriptRunner<'a, Settings> {
    /// Where `old` has another codec, it writes entries down as that would, so that equal bytes are equal text.
    pub fn new(
        topologies: &'a Topologies<'a, Settings>,
        rehearsal: &'a Rehearsal<Settings>,
        types: &mut SampledTypes<'_>,
        old: &Contents,
    ) -> Self {
        let mut items: BTreeMap<ItemName, EntryFormat> = BTreeMap::new();
        let stores: BTreeMap<_, _> =
            topologies.whole.topology.description().stores().iter().map(|it| (it.name(), it)).collect();
        for (plan, probe) in types.parts.clone().into_iter().filter(|(plan, _)| plan.item.holder != Holder::Output) {
            let store = stores.get(&*plan.item.name).filter(|_| plan.item.holder == Holder::Store);
            let mut spelling =
                Spelling::new(probe, types.sampled(&probe).and_then(|it| it.shape.clone()).unwrap_or_default());
            spelling.is_unstable = plan.role == Role::Key && types.is_unstable(plan, &probe);
            let former = store.and_then(|store| store.formerly()).map(|name| ItemName::new(Holder::Store, name));
            let migrates = || types.parts.iter().any(|(it, _)| it.item == plan.item && it.role == Role::FormerValue);
            let former = former.filter(|_| plan.role != Role::Value || !migrates());
            let before = old.part(&plan.item, plan.role).or_else(|| old.part(former.as_ref()?, plan.role));
            if let Some(before) = before.map(|part| &part.format).filter(|it| it.inner_codec() != probe.codec()) {
                spelling = spelling.in_codec(before.inner_codec(), before.parsed_shape().unwrap_or_default());
            }
            let window = KeyLayout { prefix: 0, suffix: probe.format.window_bytes() };
            let layout =
                store.map(|store| KeyLayout::of(store.kind())).filter(|it| it.prefix + it.suffix > 0).unwrap_or(window);
            let is_subscription = store.is_some_and(|store| store.kind() == StoreKind::Subscription);
            match (plan.role, items.get_mut(&plan.item)) {
                (Role::Key, _) if is_subscription => {
                    let layout = KeyLayout::of(StoreKind::Subscription);
                    items.insert(plan.item.clone(), EntryFormat { key: Spelling::default(), value: None, layout });
                }
                (Role::Key, _) => {
                    drop(items.insert(plan.item.clone(), EntryFormat { key: spelling, value: None, layout }))
                }
                (Role::Value, Some(item)) if !plan.framed => item.value = Some(spelling),
                _ => {}
            }
        }
        Self { topologies, rehearsal, items, effort: Cell::new(0) }
    }

    /// How many nodes have been built and entered so far.
    pub fn effort(&self) -> usize {
        self.effort.get()
    }

    /// For work that depends on the old file, and so must not decide where the search for the new one ends.
    pub fn uncounted<T>(&self, work: impl FnOnce() -> T) -> T {
        let (before, result) = (self.effort(), work());
        self.effort.set(before);
        result
    }

    /// A driver for the whole topology.
    pub fn driver(&self, snapshot: Snapshot) -> Result<Driver<'a>> {
        self.start(&self.topologies.whole, snapshot)
    }

    fn start(&self, Startable { topology, timing }: &Startable<Settings>, snapshot: Snapshot) -> Result<Driver<'a>> {
        self.effort.update(|effort| effort + topology.description().nodes().len());
        let mut builder = Driver::builder(topology, &self.rehearsal.settings).restore(snapshot);
        builder = builder.keep_input(!topology.backfills().is_empty());
        builder.timing = Some(timing.get_or_init(|| topology.timing(&self.rehearsal.settings)).clone());
        builder.codec_values = self.rehearsal.codec_values.clone();
        // A service may send such a record to its dead letters, and it must not keep the others from being tried.
        let builder = builder.on_error(|failure| match failure.error() {
            error if error.kind() == ErrorKind::Processor && !error.is_panic() => OnError::Skip,
            _ => OnError::Fail,
        });
        builder.without_side_effects().record_writes().start()
    }

    /// A closure may well fail on a record that was made up. That only ends the script.
    pub fn play(&self, script: &[SentRecord]) -> ScriptResult {
        self.play_on(self.topologies.for_script(script, []), script, &[])
    }

    /// A [`RESTART`] finds the changelogs `lost` empty.
    fn play_on(&self, part: &Startable<Settings>, script: &[SentRecord], lost: &[&str]) -> ScriptResult {
        let mut played = ScriptResult::default();
        let note_visits = |entered: &mut BTreeSet<usize>| {
            let visits = visits::take();
            self.effort.update(|effort| effort + visits.values().sum::<usize>());
            entered.extend(
                visits.into_keys().map(|node| part.topology.excerpt.map_or(node, |excerpt| excerpt.nodes[node])),
            );
        };
        let outcome = catch_unwind(AssertUnwindSafe(|| -> Result<()> {
            let mut driver = self.start(part, Snapshot::default())?;
            for SentRecord { topic, key, value, timestamp } in script {
                match &**topic {
                    CLOCK => driver.advance_clock_to(*timestamp)?,
                    RESTART => {
                        let mut snapshot = driver.snapshot()?;
                        lost.iter().for_each(|changelog| snapshot.remove_changelog(changelog));
                        driver = self.start(part, snapshot)?;
                    }
                    topic => driver.send_bytes(topic, key.as_deref(), value.as_deref(), *timestamp)?,
                }
                note_visits(&mut played.entered);
                let entries = self.entries(driver.take_writes());
                if entries.chunk_by(|(one, _), (other, _)| one == other).any(|of_item| of_item.len() > MOST_ENTRIES) {
                    break;
                }
                played.reached.nodes.clone_from(&played.entered);
                played.reached.items.extend(entries.iter().map(|(item, _)| item.clone()));
                played.writes.push(entries);
            }
            played.failure = (driver.failed_records() > 0).then(|| "a closure returns an error".to_owned());
            Ok(())
        }));
        note_visits(&mut played.entered);
        let stopped = match outcome {
            Ok(Ok(())) => None,
            Ok(Err(error)) if !error.is_panic() => Some(error.to_string()),
            _ => Some("a closure panics".to_owned()),
        };
        played.failure = stopped.or(played.failure);
        played
    }

    /// What two runs agree on, which leaves out what is random.
    pub fn play_twice(&self, script: &[SentRecord], lost: &[&str]) -> ScriptResult {
        self.play_twice_on(self.topologies.for_script(script, []), script, lost)
    }

    /// The same for the script of an `old` scenario, with all the stores running that it wrote to.
    pub fn replay(&self, script: &[SentRecord], old: &[Step]) -> ScriptResult {
        let written = old.iter().flat_map(|step| &step.writes).map(|(item, _)| item);
        self.play_twice_on(self.topologies.for_script(script, written), script, &[])
    }

    fn play_twice_on(&self, part: &Startable<Settings>, script: &[SentRecord], lost: &[&str]) -> ScriptResult {
        let (first, second) = (self.play_on(part, script, lost), self.play_on(part, script, lost));
        let agreed = |(first, second): (Vec<_>, Vec<_>)| {
            if first == second { first } else { spelling::repeatable(first, &second) }
        };
        ScriptResult { writes: first.writes.into_iter().zip(second.writes).map(agreed).collect(), ..first }
    }

    pub fn record(&self, script: &[SentRecord]) -> Scenario {
        let step =
            |(sent, writes): (&SentRecord, _)| Step { topic: sent.topic.clone(), record: self.entry_of(sent), writes };
        Scenario { covers: false, steps: script.iter().zip(self.play_twice(script, &[]).writes).map(step).collect() }
    }

    pub fn entries(&self, writes: Vec<Write>) -> Vec<(ItemName, Entry)> {
        let entry = |Write { target, key, value, timestamp, partition }| {
            let name = name_of(target);
            let item = self.items.get(&name)?;
            let key = match key.as_deref().and_then(|key| item.layout.record_key(key)) {
                Some(key) => Some(item.key.of_key(key)?),
                None => None,
            };
            let value = item.value.as_ref().zip(value).and_then(|(spelling, value)| spelling.of_value(&value));
            let timestamp = Some(timestamp).filter(|&time| !spelling::is_about_now(time as f64));
            Some((name, Entry { key, value, partition, timestamp }))
        };
        let mut entries: Vec<_> = writes.into_iter().filter_map(entry).collect();
        entries.sort();
        // The windows that overlap get the same.
        entries.dedup();
        entries
    }

    pub fn values_of(&self, item: &ItemName) -> Option<&Spelling> {
        self.items.get(item)?.value.as_ref()
    }

    /// The spellings of a source's key and value. A pattern's, and a windowed key, are left as bytes.
    pub fn spellings(&self, topic: &str) -> [Option<&Spelling>; 2] {
        let source = self.items.get(&ItemName::new(Holder::Source, topic));
        [source.filter(|it| it.layout.suffix == 0).map(|it| &it.key), source.and_then(|it| it.value.as_ref())]
    }

    fn entry_of(&self, SentRecord { topic, key, value, timestamp }: &SentRecord) -> Entry {
        let (plain, [keys, values]) = (Spelling::default(), self.spellings(topic));
        let spell = |bytes: &Option<Vec<u8>>, spelling: Option<&Spelling>| {
            Some(spelling.unwrap_or(&plain).of_input(bytes.as_ref()?))
        };
        Entry { key: spell(key, keys), value: spell(value, values), timestamp: Some(*timestamp), partition: None }
    }
}

fn name_of(target: Target) -> ItemName {
    match target {
        Target::Store(name) => ItemName::new(Holder::Store, name),
        Target::RepartitionTopic(name) => ItemName::new(Holder::Repartition, name),
    }
}
