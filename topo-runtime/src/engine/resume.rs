//! Saves the clocks and the schedules of a task, and sets them again when it starts.

use super::StoreId;
use super::clocks::{NEVER, TimedKind, UNLIMITED};
use super::progress::{Progress, seen_key, short_key, store_time_key};
use super::state::State;
use crate::error::Result;

/// A broker takes 3,072 bytes of metadata with an offset, unless it is set to more. An entry with a short key needs
/// about this many.
const SHORT_ENTRY_BYTES: usize = 7;
/// An entry with a name has a length and a number beside it.
const NAMED_ENTRY_BYTES: usize = 12;
/// The rest is left to the ids of topics.
const MOST_BYTES: usize = 2_560;

impl State<'_> {
    /// Kafka Streams finds the close time of an aggregate that emits on close under the name of its store.
    pub(super) fn progress(&self) -> Progress {
        let (mut named, mut short) = (Vec::new(), Vec::new());
        for (store, clock) in self.description.stores().iter().zip(&self.clocks) {
            match clock.filter(|clock| clock.close_time != NEVER) {
                Some(clock) if clock.kind == (TimedKind::Aggregate { on_close: true }) => {
                    named.push((store.name().to_owned(), clock.close_time));
                }
                Some(clock) => short.push((short_key(store.name()), clock.close_time)),
                None => {}
            }
            short.extend(clock.filter(|clock| clock.is_held()).map(|clock| (seen_key(store.name()), clock.seen)));
        }
        let partition_times = self.partition_times.saved();
        let size =
            |times: &[(String, i64)]| times.iter().map(|(name, _)| name.len() + NAMED_ENTRY_BYTES).sum::<usize>();
        let mut bytes = size(&partition_times) + size(&named) + short.len() * SHORT_ENTRY_BYTES;
        if bytes > MOST_BYTES {
            named.iter_mut().for_each(|(key, _)| *key = short_key(key));
            bytes = size(&partition_times) + (named.len() + short.len()) * SHORT_ENTRY_BYTES;
        }
        // A processor can set any number of schedules, and one that is left out only starts its interval anew.
        let due_times = self.timers.due_times().take(MOST_BYTES.saturating_sub(bytes) / SHORT_ENTRY_BYTES);
        Progress {
            stream_time: self.stream_time,
            processors: named.into_iter().chain(short).chain(partition_times).chain(due_times).collect(),
        }
    }

    pub(super) fn resume(&mut self, progress: Progress) -> Result<()> {
        self.stream_time = progress.stream_time;
        for (index, store) in self.description.stores().iter().enumerate() {
            let Some(mut clock) = self.clocks[index] else { continue };
            clock.seen = progress.of_store(store, seen_key).unwrap_or(NEVER);
            let store_time = progress.of_store(store, store_time_key).unwrap_or(UNLIMITED);
            clock.close_time = match progress.close_time(store) {
                Some(saved) => saved,
                // Nothing has been emitted.
                None if clock.kind.delays_results() => NEVER,
                // Kafka Streams saves no clock, but the store shows how far time had come. A sliding window may start
                // a millisecond after the last record.
                None => match self.read(StoreId(index), |store| Ok(store.latest_time()))? {
                    ..0 => NEVER,
                    latest => (latest - 1).min(store_time).saturating_sub(clock.wait_ms),
                },
            };
            self.clocks[index] = Some(clock);
        }
        self.timers.resume_from(progress.processors);
        Ok(())
    }
}
