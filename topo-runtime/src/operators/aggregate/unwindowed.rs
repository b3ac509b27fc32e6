//! One total for each key.

use super::{Aggregation, Aggregator, Arrival, Fold, Step};
use crate::codec::Codec;
use crate::engine::{At, Flow};
use crate::error::Result;
use crate::operators::change::Change;
use crate::operators::nulls::Nulls;
use crate::operators::table::Table;
use crate::operators::table_store::TableStore;

impl<'s, K: 'static, A: 'static, N: Nulls> Aggregation<'s, K, A, N> {
    pub fn by_key(self, nodes: &[At<'_, 's>], store: usize, sends_old: bool) -> Table<'s, K, A, N>
    where
        K: Codec,
        A: Codec,
    {
        self.install(nodes, store, |fold| ByKey { fold, store: TableStore::new(store, sends_old) })
    }
}

struct ByKey<'s, K, A> {
    fold: Fold<'s, K, A>,
    store: TableStore<K, A>,
}

impl<'s, K: Codec, A: Codec> Aggregator<'s, K, A> for ByKey<'s, K, A> {
    fn receive(&mut self, flow: &mut Flow<'_, 's>, arrival: Arrival<'_, K, A>) -> Result<()> {
        let Arrival { key: Some(key), null_value: false, add } = arrival else {
            return flow.drop_record("its key or its value is null");
        };
        self.store.select(flow, &key)?;
        let Step { new, old, timestamp } = self.fold.step(flow, &mut self.store, &key, add)?;
        self.store.publish(flow, Change::new(key, new, old), timestamp)
    }

    fn start(&mut self, _: &mut Flow<'_, 's>) -> Result<()> {
        Ok(())
    }

    fn flush(&mut self, flow: &mut Flow<'_, 's>) -> Result<()> {
        self.store.flush(flow)
    }
}
