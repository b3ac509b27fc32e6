//! The store of a table, as its operator writes it and as joins read it.

use std::cell::RefCell;
use std::marker::PhantomData;
use std::rc::Rc;

use topo_core::description::StoreKind;

use super::change::Change;
use super::table::Lookup;
use crate::codec::{self, Codec};
use crate::engine::Flow;
use crate::error::Result;
use crate::store::{SESSION_SUFFIX, Written, time_at};

/// A window store's key is a windowed key and a sequence number, which only joins use.
const NO_SEQUENCE: [u8; 4] = [0; 4];

/// It works on one key at a time, which [`select`](Self::select) sets.
pub(super) struct TableStore<K, V> {
    pub index: usize,
    pub sends_old: bool,
    /// Whether updates are forwarded at all. They are not while a window waits to close.
    pub forwards: bool,
    pub key: Vec<u8>,
    /// What the last `load` found.
    loaded: Vec<u8>,
    saved: Vec<u8>,
    types: PhantomData<fn() -> (K, V)>,
}

impl<K: Codec, V: Codec> TableStore<K, V> {
    pub fn new(index: usize, sends_old: bool) -> Self {
        let (key, loaded, saved) = Default::default();
        Self { index, sends_old, forwards: true, key, loaded, saved, types: PhantomData }
    }

    pub fn lookup<'s>(index: usize) -> Lookup<'s, K, V> {
        let store = RefCell::new(Self::new(index, false));
        Rc::new(move |flow, key, time| {
            let mut store = store.borrow_mut();
            store.select(flow, key)?;
            store.load_as_of(flow, time)
        })
    }

    #[inline]
    pub fn select(&mut self, flow: &Flow<'_, '_>, key: &K) -> Result<()> {
        codec::encode(key, &mut self.key)?;
        if flow.store_kind(self.index) == StoreKind::Window {
            self.key.extend(NO_SEQUENCE);
        }
        Ok(())
    }

    pub fn load(&mut self, flow: &Flow<'_, '_>) -> Result<Option<(V, i64)>> {
        self.load_as_of(flow, i64::MAX)
    }

    #[inline]
    fn load_as_of(&mut self, flow: &Flow<'_, '_>, time: i64) -> Result<Option<(V, i64)>> {
        let found = flow.state.read(self.index, |store| store.get_as_of(&self.key, time, &mut self.loaded))?;
        found.map(|timestamp| Ok((self.loaded(flow)?, self.time_of(flow, &self.key, timestamp)))).transpose()
    }

    /// Another copy of the value that `load` found.
    pub fn loaded(&self, flow: &Flow<'_, '_>) -> Result<V> {
        self.decode(flow, &self.loaded)
    }

    pub fn decode(&self, flow: &Flow<'_, '_>, value: &[u8]) -> Result<V> {
        codec::decode_stored(flow.state.store_name(self.index), value)
    }

    pub fn decode_key(&self, flow: &Flow<'_, '_>, key: &[u8]) -> Result<K> {
        let padding = if flow.store_kind(self.index) == StoreKind::Window { NO_SEQUENCE.len() } else { 0 };
        codec::decode_stored(flow.state.store_name(self.index), &key[..key.len().saturating_sub(padding)])
    }

    /// The time of a session's value is the session's end.
    pub fn time_of(&self, flow: &Flow<'_, '_>, key: &[u8], timestamp: i64) -> i64 {
        match flow.store_kind(self.index) {
            StoreKind::Session => time_at(&key[key.len().saturating_sub(SESSION_SUFFIX)..]),
            _ => timestamp,
        }
    }

    /// Writes the selected key. If the update is to be forwarded now, says whether it is the latest.
    #[inline]
    pub fn save(&mut self, flow: &mut Flow<'_, '_>, value: Option<&V>, timestamp: i64) -> Result<Option<bool>> {
        let value = codec::encode_nullable(value, &mut self.saved)?;
        Ok(match flow.put(self.index, &self.key, value, timestamp)? {
            Written::Latest if self.forwards => Some(true),
            Written::Superseded if self.forwards => Some(false),
            Written::Expired => flow.drop_record("it is older than the history of its store").map(|()| None)?,
            _ => None,
        })
    }

    /// Writes the selected key, and forwards `change` unless the cache holds it back.
    #[inline]
    pub fn publish(&mut self, flow: &mut Flow<'_, '_>, change: Change<K, V>, timestamp: i64) -> Result<()> {
        match self.save(flow, change.new.as_ref(), timestamp)? {
            Some(latest) => flow.forward_at(timestamp, Change { latest, ..change }),
            None => Ok(()),
        }
    }

    pub fn flush(&self, flow: &mut Flow<'_, '_>) -> Result<()> {
        flow.flush_store(self.index, self.sends_old && self.forwards, |flow, key, held| {
            if !self.forwards {
                return Ok(());
            }
            let decode = |value: Option<&[u8]>| value.map(|value| self.decode(flow, value)).transpose();
            let (new, old) = (decode(held.value.as_deref())?, decode(held.replaced().filter(|_| self.sends_old))?);
            let timestamp = self.time_of(flow, key, if new.is_some() { held.timestamp } else { flow.timestamp() });
            flow.forward_at(timestamp, Change::new(self.decode_key(flow, key)?, new, old))
        })
    }
}
