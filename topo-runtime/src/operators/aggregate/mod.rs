//! Aggregations of streams. `count`, `reduce`, `aggregate` and cogroups all become one [`Aggregation`], which is
//! then given its kind of window.

mod closing;
mod grouped_table;
mod session;
mod sliding;
mod time;
mod totals;
mod windows;

use std::marker::PhantomData;
use std::rc::Rc;

use super::nulls::{Nulls, NullsOf, probes};
use super::stream::UnwrappedStream;
use super::table::Table;
use super::table_store::TableStore;
use crate::codec::Codec;
use crate::engine::{NodeContext, NodeRef, Slot, StoreId};
use crate::error::Result;
pub use grouped_table::GroupedTable;
pub use session::SessionWindows;
pub use time::TimeWindows;

/// Adds the value of the current record to a total. `None` is a total that is null, or that `reduce` has not begun.
type Add<'a, K, A> = &'a dyn Fn(&K, Option<A>) -> Option<A>;

/// A record, with the type of its value hidden, since the inputs of a cogroup differ in it.
struct InputRecord<'a, K, A> {
    key: Option<K>,
    null_value: bool,
    add: Add<'a, K, A>,
}

type Receive<'a, K, A> = &'a mut dyn FnMut(InputRecord<'_, K, A>) -> Result<()>;
/// Takes a record of one input out of its slot, and hands it on as an [`InputRecord`].
type InputAdapter<'s, K, A> = Box<dyn Fn(Slot<'_>, Receive<'_, K, A>) -> Result<()> + 's>;
type Merge<'s, K, A> = Rc<dyn Fn(&K, Option<A>, A) -> Option<A> + 's>;

/// `N` says whether a total can become null, which deletes it.
pub struct Aggregation<'s, K, A, N = ()> {
    adapters: Vec<InputAdapter<'s, K, A>>,
    fold: Fold<'s, K, A>,
    nulls: PhantomData<N>,
}

/// What the inputs of an aggregation share.
struct Fold<'s, K, A> {
    initial: Box<dyn Fn() -> Option<A> + 's>,
    /// Adds a session's total to that of the sessions before it.
    merge: Merge<'s, K, A>,
}

impl<K: 'static, V: 'static, N: 'static> UnwrappedStream<K, V, N> {
    pub fn count<'s>(self) -> Aggregation<'s, K, i64> {
        self.aggregate(|| 0, |_, _, count| count + 1).merge(|_, count, more| count + more)
    }

    pub fn reduce<'s>(self, reducer: impl Fn(V, V) -> V + 's) -> Aggregation<'s, K, V>
    where
        V: Clone,
    {
        let merge: Merge<'s, K, V> = Rc::new(move |_, total, value| match total {
            Some(total) => Some(reducer(total, value)),
            None => Some(value),
        });
        let fold = Fold { initial: Box::new(|| None), merge: Rc::clone(&merge) };
        let adapters = vec![self.adapter(move |key, value, total| merge(key, total, value.clone()))];
        Aggregation { adapters, fold, nulls: PhantomData }
    }

    pub fn aggregate<'s, A: 'static>(
        self,
        initial: impl Fn() -> A + 's,
        adder: impl Fn(&K, &V, A) -> A + 's,
    ) -> Aggregation<'s, K, A> {
        let fold = Fold { initial: Box::new(move || Some(initial())), merge: Rc::new(|_, total, _| total) };
        Aggregation { adapters: Vec::new(), fold, nulls: PhantomData }.cogroup(self, adder)
    }

    /// Checks the closure of a cogroup that nothing aggregates.
    pub fn cogroup<A>(self, _: impl Fn(&K, &V, A) -> A) {}

    fn adapter<'s, A>(self, adder: impl Fn(&K, &V, Option<A>) -> Option<A> + 's) -> InputAdapter<'s, K, A> {
        Box::new(move |slot, receive| {
            let (key, value) = (self.unpack)(slot);
            let null_value = value.as_ref().is_none_or(self.is_null);
            receive(InputRecord { key, null_value, add: &|key, total| adder(key, value.as_ref()?, total) })
        })
    }
}

impl<'s, K: 'static, A: 'static> Aggregation<'s, K, A> {
    probes!(key: K, total: A);

    #[must_use]
    pub fn cogroup<V: 'static, N: 'static>(
        mut self,
        input: UnwrappedStream<K, V, N>,
        adder: impl Fn(&K, &V, A) -> A + 's,
    ) -> Self {
        self.adapters.push(input.adapter(move |key, value, total| Some(adder(key, value, total?))));
        self
    }

    #[must_use]
    pub fn merge(mut self, merger: impl Fn(&K, A, A) -> A + 's) -> Self {
        self.fold.merge = Rc::new(move |key, total, more| Some(merger(key, total?, more)));
        self
    }

    /// Takes the `Option` off the type of the totals. `reduces` says that there is no initial total.
    pub fn delete_nulls<N: NullsOf<A>>(self, _: N, reduces: bool) -> Aggregation<'s, K, N::Present, N> {
        let declared =
            move |total: Option<N::Present>| if reduces && total.is_none() { None } else { N::declared(total) };
        let adapters = self.adapters.into_iter().map(|adapter| -> InputAdapter<'s, K, N::Present> {
            Box::new(move |slot, receive| {
                adapter(slot, &mut |InputRecord { key, null_value, add }| {
                    receive(InputRecord { key, null_value, add: &|key, total| N::present(add(key, declared(total))?) })
                })
            })
        });
        let Fold { initial, merge } = self.fold;
        let fold = Fold {
            initial: Box::new(move || N::present(initial()?)),
            merge: Rc::new(move |key, total, more| N::present(merge(key, declared(total), N::declared(Some(more))?)?)),
        };
        Aggregation { adapters: adapters.collect(), fold, nulls: PhantomData }
    }
}

impl<'s, K: 'static, A: 'static, N: Nulls> Aggregation<'s, K, A, N> {
    /// One total for each key.
    pub fn by_key(self, nodes: &[NodeRef<'_, 's>], store: StoreId, sends_old: bool) -> Table<'s, K, A, N>
    where
        K: Codec,
        A: Codec,
    {
        let fold = Rc::new(self.fold);
        for (adapter, &node) in self.adapters.into_iter().zip(nodes) {
            let fold = Rc::clone(&fold);
            TableStore::new(store, sends_old).install(node, move |context, store, slot| {
                adapter(slot, &mut |record| {
                    let InputRecord { key: Some(key), null_value: false, add } = record else {
                        return context.drop_null("key or its value");
                    };
                    store.select(context, &key)?;
                    let (total, timestamp) = fold.step(context, store, &key, add)?;
                    store.publish(context, key, total, timestamp)
                })
            });
        }
        Table::stored(store)
    }
}

impl<K, A: Codec> Fold<'_, K, A> {
    /// The total of the selected key with the record added, and its timestamp.
    #[inline]
    fn step<Key: Codec>(
        &self,
        context: &NodeContext<'_, '_>,
        store: &mut TableStore<Key, A>,
        key: &K,
        add: Add<'_, K, A>,
    ) -> Result<(Option<A>, i64)> {
        let (total, stored_at) = store.load(context)?.unzip();
        let total = context.call(|| add(key, total.or_else(&*self.initial)))?;
        Ok((total, context.timestamp().max(stored_at.unwrap_or(i64::MIN))))
    }
}
