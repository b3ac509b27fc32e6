//! Reads whose keys `process_values` may forward.
//!
//! A task's own store holds the keys of that task's partition, so forwarding one needs no repartition. `F` is the type
//! of the stream's keys: that of the store's, or an `Option` of it.

use std::ops::RangeBounds;

use super::reads::decode_row;
use super::{Context, Cursor, KeyValueStore, SessionStore, WindowStore};
use crate::codec::{Codec, Session};
use crate::error::{Error, ErrorKind, Result};
use crate::record::FixedKey;

impl<F, W> Context<'_, '_, FixedKey<F>, W> {
    fn expect_partitioned(&self, name: &str) -> Result<()> {
        let store = self.connected_store(name, false)?;
        if !self.node_context.state.description.stores()[store.0].is_global() {
            return Ok(());
        }
        let node = self.node_context.node_name();
        let message =
            format!("the global store `{name}` has the keys of every partition, so `{node}` cannot forward them");
        Err(Error::new(ErrorKind::Usage, message))
    }
}

impl<K: Codec, V: Codec> KeyValueStore<K, V> {
    /// As [`all`](Self::all), with keys that `process_values` can forward, as from a schedule.
    ///
    /// No repartition follows, so the store must hold only the keys of records that reached it. A global store is refused.
    pub fn all_fixed<F: From<K>, W>(
        self,
        context: &Context<'_, '_, FixedKey<F>, W>,
    ) -> Result<Vec<(FixedKey<F>, V)>, Error> {
        self.range_fixed(context, ..)
    }

    /// As [`range`](Self::range), with keys as in [`all_fixed`](Self::all_fixed).
    pub fn range_fixed<F: From<K>, W>(
        self,
        context: &Context<'_, '_, FixedKey<F>, W>,
        keys: impl RangeBounds<K>,
    ) -> Result<Vec<(FixedKey<F>, V)>, Error> {
        self.scan_fixed(context, keys)?.read_all(context)
    }

    /// As [`scan`](Self::scan), with keys as in [`all_fixed`](Self::all_fixed).
    pub fn scan_fixed<F: From<K>, W>(
        self,
        context: &Context<'_, '_, FixedKey<F>, W>,
        keys: impl RangeBounds<K>,
    ) -> Result<Cursor<FixedKey<F>, V>, Error> {
        context.expect_partitioned(self.name)?;
        Ok(self.cursor(self.key_range(context, &keys)?, |place, row| {
            decode_row::<K, V>(place, row).map(|(key, value)| (FixedKey(key.into()), value))
        }))
    }
}

impl<K: Codec, V: Codec> WindowStore<K, V> {
    /// As [`fetch_all`](Self::fetch_all), with keys as in [`KeyValueStore::all_fixed`].
    pub fn fetch_all_fixed<F: From<K>, W>(
        self,
        context: &Context<'_, '_, FixedKey<F>, W>,
        starts: impl RangeBounds<i64>,
    ) -> Result<Vec<(FixedKey<F>, i64, V)>, Error> {
        let windows = self.fetch_all(context, starts)?.into_iter();
        Ok(windows.map(|(key, start, value)| (FixedKey(key.into()), start, value)).collect())
    }
}

/// A session whose key can be forwarded.
type FixedSession<F> = Session<FixedKey<F>>;

impl<K: Codec, V: Codec> SessionStore<K, V> {
    /// As [`fetch_all`](Self::fetch_all), with keys as in [`KeyValueStore::all_fixed`].
    pub fn fetch_all_fixed<F: From<K>, W>(
        self,
        context: &Context<'_, '_, FixedKey<F>, W>,
        times: impl RangeBounds<i64>,
    ) -> Result<Vec<(FixedSession<F>, V)>, Error> {
        let fix = |Session { key, start, end }: Session<K>| Session::new(FixedKey(key.into()), start, end);
        Ok(self.fetch_all(context, times)?.into_iter().map(|(session, value)| (fix(session), value)).collect())
    }
}
