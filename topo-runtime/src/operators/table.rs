//! The operators of a table that need only its updates.

use std::marker::PhantomData;
use std::rc::Rc;

use topo_core::description::StoreKind;

use super::change::{Change, compute_rows};
use super::lookup::{Lookup, View};
use super::nulls::{Nullable, Nulls, NullsOf, probes};
use super::stream::{Stream, UnwrappedStream};
use super::table_store::TableStore;
use crate::codec::Codec;
use crate::engine::{NodeContext, NodeRef, StoreId, take};
use crate::error::Result;

/// `N` says whether the table can delete a key.
pub struct Table<'s, K, V, N> {
    pub(super) lookup: Lookup<'s, K, V>,
    /// The store that holds the table itself.
    pub(super) store: Option<StoreId>,
    deletes: PhantomData<N>,
}

impl<'s, K: 'static, V: 'static, N: Nulls> Table<'s, K, V, N> {
    pub(super) fn new(lookup: impl Fn(&mut NodeContext<'_, 's>, &K, View) -> Result<Option<(V, i64)>> + 's) -> Self {
        Self::with_lookup(Rc::new(lookup))
    }

    pub(super) fn with_lookup(lookup: Lookup<'s, K, V>) -> Self {
        Self { lookup, store: None, deletes: PhantomData }
    }

    pub(super) fn stored(store: StoreId) -> Self
    where
        K: Codec,
        V: Codec,
    {
        Self { store: Some(store), ..Self::with_lookup(TableStore::lookup(store)) }
    }

    pub(super) fn unmaterialized() -> Self {
        Self::new(|_, _, _| unreachable!("bug in topo: the plan gives a store to every table that is looked up"))
    }

    probes!(key: K, value: V);

    pub fn share(&self, node: NodeRef<'_, 's>)
    where
        K: Clone,
        V: Clone,
    {
        node.copy::<Change<K, V>>();
    }

    /// Makes a `None` from the upstream closure into a deletion.
    pub fn delete_nulls<M: NullsOf<V>>(self, node: NodeRef<'_, 's>, _: M) -> Table<'s, K, M::Present, N::Or<M>> {
        if M::POSSIBLE {
            node.on(|context, Change::<K, V> { key, new, old, latest }| {
                context.forward(Change { key, new: new.and_then(M::present), old: old.and_then(M::present), latest })
            });
        }
        Table::new(move |context, key, view| {
            Ok((self.lookup)(context, key, view)?.and_then(|(value, timestamp)| Some((M::present(value)?, timestamp))))
        })
    }

    /// Drops the deletion of a key that had no value. It needs old values.
    #[must_use]
    pub fn skip_empty_updates(self, node: NodeRef<'_, 's>) -> Self {
        node.on(|context, change: Change<K, V>| match (&change.new, &change.old) {
            (None, None) => Ok(()),
            _ => context.forward(change),
        });
        self
    }

    /// Keeps the table in a store, which gives the old values.
    #[must_use]
    pub fn materialize(self, node: NodeRef<'_, 's>, store: StoreId, sends_old: bool, skips_empty_updates: bool) -> Self
    where
        K: Codec,
        V: Codec,
    {
        TableStore::new(store, sends_old).install(node, move |context, store, slot| {
            let Change::<K, V> { key, new, latest, .. } = take(slot);
            if !latest && context.store_kind(store.id) != StoreKind::Versioned {
                return context.drop_superseded();
            }
            store.select(context, &key)?;
            if skips_empty_updates && new.is_none() && store.load(context)?.is_none() {
                return Ok(());
            }
            store.publish(context, key, new, context.timestamp())
        });
        Self::stored(store)
    }

    pub fn to_stream(&self, node: NodeRef<'_, 's>) -> Stream<K, N::Of<V>> {
        node.on(|context, change: Change<K, V>| {
            N::wrap(change.new).map_or(Ok(()), |value| context.forward((change.key, value)))
        });
        Stream::new()
    }

    pub fn filter(
        &self,
        node: NodeRef<'_, 's>,
        maps_old: bool,
        predicate: impl Fn(&K, &V) -> bool + 's,
    ) -> Table<'s, K, V, Nullable> {
        self.derive(node, maps_old, Rc::new(move |key, value| predicate(key, &value).then_some(value)))
    }

    pub fn filter_not(
        &self,
        node: NodeRef<'_, 's>,
        maps_old: bool,
        predicate: impl Fn(&K, &V) -> bool + 's,
    ) -> Table<'s, K, V, Nullable> {
        self.filter(node, maps_old, move |key, value| !predicate(key, value))
    }

    pub fn map_values<R: 'static>(
        &self,
        node: NodeRef<'_, 's>,
        maps_old: bool,
        mapper: impl Fn(&K, V) -> R + 's,
    ) -> Table<'s, K, R, N> {
        self.derive(node, maps_old, Rc::new(move |key, value| Some(mapper(key, value))))
    }

    fn derive<R: 'static, M: Nulls>(
        &self,
        node: NodeRef<'_, 's>,
        maps_old: bool,
        mapper: Mapper<'s, K, V, R>,
    ) -> Table<'s, K, R, M> {
        let (parent, for_lookups) = (Rc::clone(&self.lookup), Rc::clone(&mapper));
        node.on(move |context, Change::<K, V> { key, new, old, latest }| {
            let (new, old) = compute_rows(context, new, maps_old.then_some(old), |context, value| {
                context.call(|| mapper(&key, value?))
            })?;
            context.forward(Change { key, new, old, latest })
        });
        let node = node.id;
        Table::new(move |context, key, view| {
            let Some((value, timestamp)) = parent(context, key, view.through(context, node))? else { return Ok(None) };
            view.row(context, context.call(|| Some((for_lookups(key, value)?, timestamp))))
        })
    }
}

impl<K: 'static, V: 'static, N> UnwrappedStream<K, V, N> {
    pub fn into_table<'s>(self, node: NodeRef<'_, 's>) -> Table<'s, K, V, Nullable> {
        node.on_slot(move |context, slot| match (self.unpack)(slot) {
            (Some(key), new) => context.forward(Change::new(key, new, None)),
            (None, _) => context.drop_null("key"),
        });
        Table::unmaterialized()
    }
}

type Mapper<'s, K, V, R> = Rc<dyn Fn(&K, V) -> Option<R> + 's>;
