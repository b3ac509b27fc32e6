//! The `try_` operators, whose function returns a `Result`. Each also returns a probe of its error's type.
//!
//! `boxed` stands in for a bound, whose error would show this file.

use super::nulls::{AnyOther, Probe};
use super::stream::{Stream, forward_each};
use crate::engine::NodeRef;
use crate::error::BoxError;

impl Probe<BoxError> {
    /// Makes a type of error that nothing has fixed into `BoxError`.
    pub fn or_boxed(&self) {}
}

impl AnyOther {
    pub fn or_boxed(&self) {}
}

impl<K: 'static, V: 'static> Stream<K, V> {
    pub fn try_flat_map<'s, K2: 'static, V2: 'static, I: IntoIterator<Item = (K2, V2)>, E: 's>(
        self,
        node: NodeRef<'_, 's>,
        mapper: impl Fn(K, V) -> Result<I, E> + 's,
        boxed: fn(E) -> BoxError,
    ) -> (Stream<K2, V2>, Probe<E>) {
        node.on(move |context, (key, value)| match context.call(|| mapper(key, value).map(I::into_iter))? {
            Ok(records) => forward_each(context, records),
            Err(cause) => Err(context.function_error(boxed(cause))),
        });
        (Stream::new(), Probe::new())
    }

    pub fn try_map<'s, K2: 'static, V2: 'static, E: 's>(
        self,
        node: NodeRef<'_, 's>,
        mapper: impl Fn(K, V) -> Result<(K2, V2), E> + 's,
        boxed: fn(E) -> BoxError,
    ) -> (Stream<K2, V2>, Probe<E>) {
        self.try_flat_map(node, move |key, value| mapper(key, value).map(Some), boxed)
    }

    pub fn try_map_values<'s, V2: 'static, E: 's>(
        self,
        node: NodeRef<'_, 's>,
        mapper: impl Fn(&K, V) -> Result<V2, E> + 's,
        boxed: fn(E) -> BoxError,
    ) -> (Stream<K, V2>, Probe<E>) {
        self.try_map(node, move |key, value| mapper(&key, value).map(|value| (key, value)), boxed)
    }

    pub fn try_flat_map_values<'s, I: IntoIterator<Item: 'static>, E: 's>(
        self,
        node: NodeRef<'_, 's>,
        mapper: impl Fn(&K, V) -> Result<I, E> + 's,
        boxed: fn(E) -> BoxError,
    ) -> (Stream<K, I::Item>, Probe<E>)
    where
        K: Clone,
    {
        let pairs = move |key, value| Ok(mapper(&key, value)?.into_iter().map(move |value| (key.clone(), value)));
        self.try_flat_map(node, pairs, boxed)
    }

    pub fn try_filter<'s, E: 's>(
        self,
        node: NodeRef<'_, 's>,
        predicate: impl Fn(&K, &V) -> Result<bool, E> + 's,
        boxed: fn(E) -> BoxError,
    ) -> (Self, Probe<E>) {
        self.try_flat_map(node, move |key, value| Ok(predicate(&key, &value)?.then_some((key, value))), boxed)
    }

    pub fn try_foreach<'s, E: 's>(
        self,
        node: NodeRef<'_, 's>,
        action: impl Fn(K, V) -> Result<(), E> + 's,
        boxed: fn(E) -> BoxError,
    ) -> (Self, Probe<E>) {
        self.try_flat_map(node.for_side_effect(), move |key, value| action(key, value).map(|()| None), boxed)
    }
}
