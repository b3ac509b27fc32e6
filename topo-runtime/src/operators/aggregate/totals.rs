//! The totals of a grouped table. An update takes a row's old value out of its total, and adds the new one.
//!
//! A skip must leave a total as if the row were not in the table, also once the row changes again. Nothing remembers
//! which rows were skipped, so their values must show it: a value counts as left out if it cannot be taken out of the total
//! and added again. For example, a NaN is never added, and later never subtracted. A value that only overflows today's
//! total would be subtracted later, so it stops the task.

use super::grouped_table::GroupedTable;
use crate::codec::{Codec, CodecContext};
use crate::engine::{Destination, NodeContext, NodeRef, StoreId, take};
use crate::error::{Error, Result};
use crate::operators::change::{Change, spoils_total};
use crate::operators::lookup::View;
use crate::operators::nulls::{Nullable, NullsOf, probes};
use crate::operators::table::Table;
use crate::operators::table_store::TableStore;

/// Adds a value to a total or takes it out. `None` is a total that is null, or that `reduce` has not begun. The value
/// is always there, and only `reduce` takes it away.
type Apply<'s, K, V, A> = Box<dyn Fn(&K, &mut Option<V>, Option<A>) -> Option<A> + 's>;

type CopyValue<V> = fn(CodecContext<'_>, &V) -> Result<V>;

/// A total as its store would hold it.
type Encoded = Option<Vec<u8>>;

pub struct TableAggregation<'s, K, V, A> {
    add: Apply<'s, K, V, A>,
    subtract: Apply<'s, K, V, A>,
    /// For `reduce`, whose values have the type of the store's.
    copy: Option<CopyValue<V>>,
}

impl<K: 'static, V: 'static> GroupedTable<K, V> {
    pub fn count<'s>(&self) -> TableAggregation<'s, K, V, i64> {
        self.aggregate(|| 0, |_, _, count| count + 1, |_, _, count| count - 1)
    }

    pub fn reduce<'s>(
        &self,
        adder: impl Fn(V, V) -> V + 's,
        subtractor: impl Fn(V, V) -> V + 's,
    ) -> TableAggregation<'s, K, V, V>
    where
        V: Codec,
    {
        TableAggregation {
            add: Box::new(move |_, value, total| total.into_iter().chain(value.take()).reduce(&adder)),
            subtract: Box::new(move |_, value, total| Some(subtractor(total?, value.take()?))),
            copy: Some(|store, value| store.decode(&store.bytes_of(value)?)),
        }
    }

    pub fn aggregate<'s, A>(
        &self,
        initial: impl Fn() -> A + 's,
        adder: impl Fn(&K, &V, A) -> A + 's,
        subtractor: impl Fn(&K, &V, A) -> A + 's,
    ) -> TableAggregation<'s, K, V, A> {
        TableAggregation {
            add: Box::new(move |key, value, total| Some(adder(key, value.as_ref()?, total.unwrap_or_else(&initial)))),
            subtract: Box::new(move |key, value, total| Some(subtractor(key, value.as_ref()?, total?))),
            copy: None,
        }
    }
}

impl<'s, K: 'static, V: 'static, A: 'static> TableAggregation<'s, K, V, A> {
    probes!(total: A);

    /// Takes the `Option` off the type of the totals. A null total begins again from the initial one.
    pub fn delete_nulls<N: NullsOf<A>>(self, _: N) -> TableAggregation<'s, K, V, N::Present> {
        let [add, subtract] = [self.add, self.subtract].map(|apply| -> Apply<'s, K, V, N::Present> {
            Box::new(move |key, value, total| {
                N::present(apply(key, value, total.and_then(|total| N::declared(Some(total))))?)
            })
        });
        TableAggregation { add, subtract, copy: self.copy }
    }

    pub fn by_key(self, node: NodeRef<'_, 's>, store: StoreId, sends_old: bool) -> Table<'s, K, A, Nullable>
    where
        K: Codec,
        A: Codec,
    {
        TableStore::new(store, sends_old).install(node, move |context, store, slot| {
            let Change::<K, V> { key, new, old, .. } = take(slot);
            store.select(context, &key)?;
            let (mut total, stored_at) = store.load(context)?.unzip();
            if context.state.error_handling.policies.may_skip_results() {
                let stored = store.load_bytes(context, View::AsOf(i64::MAX))?.map(<[u8]>::to_vec);
                let Some(updated) = Group { functions: &self, store, key: &key }.update(context, stored, old, new)?
                else {
                    return Ok(());
                };
                total = updated.map(|bytes| store.decode(context, &bytes)).transpose()?;
            } else {
                for (mut value, apply) in [(old, &self.subtract), (new, &self.add)] {
                    if value.is_some() {
                        total = context.call(|| apply(&key, &mut value, total))?;
                    }
                }
            }
            store.publish(context, key, total, context.timestamp().max(stored_at.unwrap_or(0))).map_err(spoils_total)
        });
        Table::stored(store)
    }
}

/// One total, under a policy that may skip. Each step starts from bytes, so that one which fails leaves no trace.
struct Group<'a, 's, K, V, A> {
    functions: &'a TableAggregation<'s, K, V, A>,
    store: &'a TableStore<K, A>,
    key: &'a K,
}

impl<'s, K: Codec, V, A: Codec> Group<'_, 's, K, V, A> {
    /// The new total, unless both values are left out.
    fn update(
        &self,
        context: &mut NodeContext<'_, 's>,
        stored: Encoded,
        mut old: Option<V>,
        mut new: Option<V>,
    ) -> Result<Option<Encoded>> {
        let mut updated = None;
        if old.is_some() {
            let subtracted = self.subtract(context, &mut old, &stored);
            updated = context.recover(subtracted)?;
        }
        if new.is_some() {
            let added = self.add(context, &mut new, updated.as_ref().unwrap_or(&stored));
            updated = context.recover(added)?.or(updated);
        }
        Ok(updated)
    }

    fn subtract(&self, context: &NodeContext<'_, 's>, value: &mut Option<V>, total: &Encoded) -> Result<Encoded> {
        let TableAggregation { add, subtract, .. } = self.functions;
        match self.apply(context, subtract, value, total) {
            Ok(less) => self.apply(context, add, value, &less).map(|_| less),
            // It can be added, so it is in the total.
            Err(error) if self.apply(context, add, value, total).is_ok() => Err(spoils_total(error)),
            Err(error) => Err(error),
        }
    }

    fn add(&self, context: &NodeContext<'_, 's>, value: &mut Option<V>, total: &Encoded) -> Result<Encoded> {
        let added = self.apply(context, &self.functions.add, value, total);
        let mut left_out = |total| self.subtract(context, value, total).err().filter(Error::may_be_skipped);
        match added {
            // `reduce` takes its first value without a call.
            Ok(first) if total.is_none() => left_out(&first).map_or_else(|| Ok(first.clone()), Err),
            Err(error) if left_out(total).is_none() => Err(spoils_total(error)),
            added => added,
        }
    }

    fn apply(
        &self,
        context: &NodeContext<'_, 's>,
        apply: &Apply<'s, K, V, A>,
        value: &mut Option<V>,
        total: &Encoded,
    ) -> Result<Encoded> {
        let (codec, TableStore { id, key, .. }) = (context.in_store(self.store.id).value(), self.store);
        let mut copy = self.functions.copy.zip(value.as_ref()).map(|(copy, value)| copy(codec, value)).transpose()?;
        let (value, total) =
            (if copy.is_some() { &mut copy } else { value }, total.as_ref().map(|it| codec.decode(it)).transpose()?);
        let result = context.call(|| apply(self.key, value, total))?.map(|total| codec.bytes_of(&total)).transpose()?;
        let bytes = key.len() + result.as_ref().map_or(0, Vec::len);
        context.check_size(Destination::Changelog(*id), bytes).map(|()| result)
    }
}
