//! Fills a task's stores before it starts, from their own changelogs or from those of the stores that they take over.

use topo_core::description::StoreKind;

use super::{Entry, StoreId, Task};
use crate::codec::Types;
use crate::error::{Error, Result};
use crate::incoming::Incoming;
use crate::record::Headers;

/// How many entries are decoded at each end of a store.
const SAMPLE: usize = 128;

impl Task<'_> {
    /// Applies a changelog record to a store.
    #[inline]
    pub fn restore(&mut self, store: StoreId, record: &Incoming<'_>) -> Result<()> {
        if self.state.is_restored_from_source(store) {
            return self.restore_from_source(store, record);
        }
        self.state.modify(store, |store| store.restore(record, false))
    }

    /// Shows a store a record from the end of its changelog, before it restores the others.
    pub fn foresee(&mut self, store: StoreId, record: &Incoming<'_>) -> Result<()> {
        self.state.modify(store, |store| store.foresee(record))
    }

    /// Restores one entry that a test gives through a handle of this kind and these types.
    pub fn fill(
        &mut self,
        store: StoreId,
        kind: StoreKind,
        types: &Types,
        key: &[u8],
        value: &[u8],
        timestamp: i64,
    ) -> Result<()> {
        self.state.check_write(store, kind, types)?;
        let (key, value, headers) = (Some(key), Some(value), &Headers::new());
        let record =
            Incoming { topic: "", partition: self.state.partition, offset: -1, timestamp, headers, key, value };
        self.state.modify(store, |store| store.restore(&record, false))
    }

    /// An input has its producer's bytes, while the table wrote each key in its own, and left out what did not decode.
    fn restore_from_source(&mut self, store: StoreId, record: &Incoming<'_>) -> Result<()> {
        let (format, mut respelt) = (&self.state.formats[store.0], Vec::new());
        let context = self.state.codecs.store(store).key();
        let key = match (record.key, format.respell_key) {
            (Some(key), Some(respell)) if fits(respell(context, key, &mut respelt))? => Some(&respelt[..]),
            (key, _) => key,
        };
        if let (Some(key), Some(value)) = (key, record.value)
            && self.state.error_handling.policies.may_skip_undecodable()
            && !fits(self.check_entry(store, key, Some(value)))?
        {
            return Ok(());
        }
        self.state.modify(store, |store| store.restore(&Incoming { key, ..*record }, true))
    }

    /// Whether the store has `.migrate(f)`.
    pub fn migrates(&self, store: StoreId) -> bool {
        self.state.formats[store.0].migrate.is_some()
    }

    /// What a record of the former store's changelog is in the store's own. A dropped entry becomes a tombstone, which
    /// also hides the earlier values of its key.
    #[inline]
    pub fn convert<'r>(&self, store: StoreId, old: &Incoming<'r>, buffer: &'r mut Vec<u8>) -> Result<Incoming<'r>> {
        let (Some(migrate), Some(value)) = (&self.state.formats[store.0].migrate, old.value) else { return Ok(*old) };
        match migrate(&self.state.codecs, value, buffer) {
            Ok(kept) => Ok(Incoming { value: kept.then_some(buffer), ..*old }),
            Err(cause) => {
                let message = format!("the store `{}` cannot take over this entry", self.state.store_name(store));
                Err(Error::new(cause.kind(), message).caused_by(cause).at(Some(old.position())))
            }
        }
    }

    /// Decodes some of a store's entries with the types that the topology gives it.
    pub fn check_sample(&self, store: StoreId) -> Result<()> {
        let sample = self.state.read(store, |store| store.sample(SAMPLE))?;
        sample.iter().try_for_each(|row| self.check_entry(store, row.key, Some(row.value)))
    }

    /// As [`check_sample`](Self::check_sample), for the keys alone.
    pub fn check_sampled_keys(&self, store: StoreId) -> Result<()> {
        let sample = self.state.read(store, |store| store.sample(SAMPLE))?;
        sample.iter().try_for_each(|row| self.check_entry(store, row.key, None))
    }

    fn check_entry(&self, store: StoreId, key: &[u8], value: Option<&[u8]>) -> Result<()> {
        let (codecs, kind) = (&*self.state.codecs, self.state.description.stores()[store.0].kind());
        let entry = Entry { codecs, place: codecs.store(store), kind, key, value };
        self.state.formats[store.0].check.as_ref().map_or(Ok(()), |check| check(entry))
    }
}

/// Whether bytes were of their type. An error that says nothing about them stays an error.
fn fits(checked: Result<()>) -> Result<bool> {
    checked.map(|()| true).or_else(|error| if error.is_about_data() { Ok(false) } else { Err(error) })
}
