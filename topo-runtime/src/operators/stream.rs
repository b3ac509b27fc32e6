//! The operators of a stream that keep no state. Its records flow as `(K, V)`.

use std::fmt::Debug;
use std::io::Write;
use std::marker::PhantomData;

use super::nulls::{NotNull, NullsOf, probes};
use crate::engine::{NodeContext, NodeRef, Slot, peek, take};
use crate::error::{Error, ErrorKind, Result};

pub struct Stream<K, V>(PhantomData<fn() -> (K, V)>);

impl<K, V> Clone for Stream<K, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K, V> Copy for Stream<K, V> {}

impl<K: 'static, V: 'static> Stream<K, V> {
    pub(super) fn new() -> Self {
        Self(PhantomData)
    }

    probes!(key: K, value: V);

    pub fn share(self, node: NodeRef<'_, '_>)
    where
        K: Clone,
        V: Clone,
    {
        node.copy::<(K, V)>();
    }

    pub fn filter<'s>(self, node: NodeRef<'_, 's>, predicate: impl Fn(&K, &V) -> bool + 's) -> Self {
        Self::retain(node, Box::new(predicate), true)
    }

    pub fn filter_not<'s>(self, node: NodeRef<'_, 's>, predicate: impl Fn(&K, &V) -> bool + 's) -> Self {
        Self::retain(node, Box::new(predicate), false)
    }

    fn retain<'s>(node: NodeRef<'_, 's>, predicate: Function<'s, K, V, bool>, wanted: bool) -> Self {
        node.on_slot(move |context, slot| match peek::<(K, V)>(slot) {
            Some((key, value)) if context.call(|| predicate(key, value))? == wanted => context.forward_slot(slot),
            _ => Ok(()),
        });
        Self::new()
    }

    /// A split offers a record to each branch in turn, until one takes it.
    pub fn branch<'s>(self, node: NodeRef<'_, 's>, predicate: impl Fn(&K, &V) -> bool + 's) -> Self {
        node.on_slot(move |context, slot| {
            let Some((key, value)) = peek::<(K, V)>(slot) else { return Ok(()) };
            let is_taken = context.call(|| predicate(key, value));
            if let Ok(false) = is_taken {
                return Ok(());
            }
            // A record that fails goes to no later branch.
            let record = take::<(K, V)>(slot);
            is_taken.and_then(|_| context.forward(record))
        });
        self
    }

    pub fn default_branch(self, node: NodeRef<'_, '_>) -> Self {
        self.branch(node, |_, _| true)
    }

    pub fn peek<'s>(self, node: NodeRef<'_, 's>, action: impl Fn(&K, &V) + 's) -> Self {
        self.filter(node.for_side_effect(), move |key, value| {
            action(key, value);
            true
        })
    }

    pub fn foreach<'s>(self, node: NodeRef<'_, 's>, action: impl Fn(K, V) + 's) {
        node.for_side_effect().on(move |context, (key, value)| context.call(|| action(key, value)));
    }

    pub fn print(self, node: NodeRef<'_, '_>, label: &'static str)
    where
        K: Debug,
        V: Debug,
    {
        node.for_side_effect().on(move |context, (key, value): (K, V)| {
            let printed = context.call(|| writeln!(std::io::stdout(), "[{label}]: {key:?}, {value:?}"))?;
            printed.map_err(|cause| Error::new(ErrorKind::Output, "cannot print a record").caused_by(cause))
        });
    }

    pub fn map<'s, K2: 'static, V2: 'static>(
        self,
        node: NodeRef<'_, 's>,
        mapper: impl Fn(K, V) -> (K2, V2) + 's,
    ) -> Stream<K2, V2> {
        node.on(move |context, (key, value)| context.forward(context.call(|| mapper(key, value))?));
        Stream::new()
    }

    pub fn map_values<'s, V2: 'static>(
        self,
        node: NodeRef<'_, 's>,
        mapper: impl Fn(&K, V) -> V2 + 's,
    ) -> Stream<K, V2> {
        self.map(node, move |key, value| {
            let value = mapper(&key, value);
            (key, value)
        })
    }

    pub fn select_key<'s, K2: 'static>(
        self,
        node: NodeRef<'_, 's>,
        selector: impl Fn(&K, &V) -> K2 + 's,
    ) -> Stream<K2, V> {
        self.map(node, move |key, value| (selector(&key, &value), value))
    }

    pub fn flat_map<'s, K2: 'static, V2: 'static, I: IntoIterator<Item = (K2, V2)>>(
        self,
        node: NodeRef<'_, 's>,
        mapper: impl Fn(K, V) -> I + 's,
    ) -> Stream<K2, V2> {
        node.on(move |context, (key, value)| forward_each(context, context.call(|| mapper(key, value).into_iter())?));
        Stream::new()
    }

    pub fn flat_map_values<'s, I: IntoIterator<Item: 'static>>(
        self,
        node: NodeRef<'_, 's>,
        mapper: impl Fn(&K, V) -> I + 's,
    ) -> Stream<K, I::Item>
    where
        K: Clone,
    {
        self.flat_map(node, move |key, value| mapper(&key, value).into_iter().map(move |value| (key.clone(), value)))
    }

    /// For an operator that has its own rules for null keys and null values.
    pub fn input<KN: NullsOf<K>, VN: NullsOf<V>>(self, _: KN, _: VN) -> UnwrappedStream<KN::Present, VN::Present, KN> {
        let unpack = |slot: Slot<'_>| {
            let (key, value) = take(slot);
            (KN::present(key), VN::present(value))
        };
        UnwrappedStream { unpack, is_null: |_| false, keys: PhantomData }
    }

    /// For an operator whose closure may be given null values.
    pub fn input_with_nulls<KN: NullsOf<K>, VN: NullsOf<V>>(
        self,
        keys: KN,
        _: VN,
    ) -> UnwrappedStream<KN::Present, V, KN> {
        UnwrappedStream { is_null: VN::is_null, ..self.input(keys, NotNull) }
    }
}

/// An iterator of the user's may run its code only as it goes.
#[inline]
pub(super) fn forward_each<T: 'static>(
    context: &mut NodeContext<'_, '_>,
    mut records: impl Iterator<Item = T>,
) -> Result<()> {
    while let Some(record) = context.call(|| records.next())? {
        context.forward(record)?;
    }
    Ok(())
}

pub(super) type Function<'s, K, V, R> = Box<dyn Fn(&K, &V) -> R + 's>;

/// A stream with the `Option`s taken off its key and value types. `N` says whether its keys can be null.
pub struct UnwrappedStream<K, V, N> {
    pub(super) unpack: Unpack<K, V>,
    /// For a value that has kept its `Option`.
    pub(super) is_null: fn(&V) -> bool,
    keys: PhantomData<N>,
}

pub(super) type Unpack<K, V> = fn(Slot<'_>) -> (Option<K>, Option<V>);

impl<K: 'static, V: 'static, N> UnwrappedStream<K, V, N> {
    probes!(key: K);
}
