//! Saves the clocks and the schedules of a task, and sets them again when it starts.

use super::StoreId;
use super::clocks::{NEVER, TimedKind, UNLIMITED};
use super::progress::{Progress, short_key};
use super::state::State;
use crate::error::Result;

/// A broker takes 4,096 bytes of metadata with an offset. Base64 and a header leave this many for the entries.
const MOST_BYTES: usize = 3_059;
/// An entry has a length and a number beside its key.
const ENTRY_BYTES: usize = 12;

fn seen_key(store: &str) -> String {
    short_key(&format!("{store} seen"))
}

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
        let bytes = |(key, _): &(String, i64)| key.len() + ENTRY_BYTES;
        if named.iter().chain(&short).map(bytes).sum::<usize>() > MOST_BYTES {
            named.iter_mut().for_each(|(key, _)| *key = short_key(key));
        }
        let mut total = 0;
        let entries = named.into_iter().chain(short).chain(self.timers.due_times()).take_while(|entry| {
            total += bytes(entry);
            total <= MOST_BYTES
        });
        Progress { stream_time: self.stream_time, processors: entries.collect() }
    }

    pub(super) fn resume(&mut self, progress: Progress) -> Result<()> {
        let store_time = progress.store_time().unwrap_or(UNLIMITED);
        let Progress { stream_time, processors } = progress;
        self.stream_time = stream_time;
        for (index, store) in self.description.stores().iter().enumerate() {
            let Some(mut clock) = self.clocks[index] else { continue };
            let names = [store.name()].into_iter().chain(store.formerly());
            clock.seen =
                names.clone().filter_map(|name| processors.get(&seen_key(name))).copied().fold(NEVER, i64::max);
            let saved = names.flat_map(|name| [processors.get(name), processors.get(&short_key(name))]).flatten().max();
            clock.close_time = match saved {
                Some(&saved) => saved,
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
        self.timers.resume_from(processors);
        Ok(())
    }
}
