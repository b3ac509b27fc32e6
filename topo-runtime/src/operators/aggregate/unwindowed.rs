//! One total for each key.

use super::{Aggregation, Aggregator, Fold, InputRecord, TotalUpdate};
use crate::codec::Codec;
use crate::engine::{NodeContext, NodeRef, StoreId};
use crate::error::Result;
use crate::operators::change::Change;
use crate::operators::nulls::Nulls;
use crate::operators::table::Table;
use crate::operators::table_store::TableStore;

impl<'s, K: 'static, A: 'static, N: Nulls> Aggregation<'s, K, A, N> {
    pub fn by_key(self, nodes: &[NodeRef<'_, 's>], store: StoreId, sends_old: bool) -> Table<'s, K, A, N>
    where
        K: Codec,
        A: Codec,
    {
        let table = self.install(nodes, store, None, |fold| ByKey { fold, store: TableStore::new(store, sends_old) });
        nodes.iter().for_each(|node| node.note_rows(store, TableStore::<K, A>::forward_row));
        table
    }
}

struct ByKey<'s, K, A> {
    fold: Fold<'s, K, A>,
    store: TableStore<K, A>,
}

impl<'s, K: Codec, A: Codec> Aggregator<'s, K, A> for ByKey<'s, K, A> {
    fn receive(&mut self, context: &mut NodeContext<'_, 's>, record: InputRecord<'_, K, A>) -> Result<()> {
        let InputRecord { key: Some(key), null_value: false, add } = record else {
            return context.drop_null("key or its value");
        };
        self.store.select(context, &key)?;
        let TotalUpdate { new, old, timestamp } = self.fold.step(context, &mut self.store, &key, add)?;
        self.store.publish(context, Change::new(key, new, old), timestamp)
    }

    fn start(&mut self, _: &mut NodeContext<'_, 's>) -> Result<()> {
        Ok(())
    }

    fn flush(&mut self, context: &mut NodeContext<'_, 's>) -> Result<()> {
        self.store.flush(context)
    }
}
