//! The operators of a stream that keep no state. Its records flow as `(K, V)`.

use std::fmt::Debug;
use std::io::Write;
use std::marker::PhantomData;

use super::change::Change;
use super::nulls::{NotNull, Nullable, NullsOf, Probe};
use super::table::Table;
use crate::engine::{At, Slot, peek, take};
use crate::error::{Error, ErrorKind};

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

    pub fn key(self) -> Probe<K> {
        Probe::new()
    }

    pub fn value(self) -> Probe<V> {
        Probe::new()
    }

    pub fn share(self, at: At<'_, '_>)
    where
        K: Shared,
        V: Shared,
    {
        at.copy::<(K, V)>();
    }

    pub fn filter<'s>(self, at: At<'_, 's>, predicate: impl Fn(&K, &V) -> bool + 's) -> Self {
        Self::retain(at, Box::new(predicate), true)
    }

    pub fn filter_not<'s>(self, at: At<'_, 's>, predicate: impl Fn(&K, &V) -> bool + 's) -> Self {
        Self::retain(at, Box::new(predicate), false)
    }

    fn retain<'s>(at: At<'_, 's>, predicate: Function<'s, K, V, bool>, wanted: bool) -> Self {
        at.on_slot(move |flow, slot| match peek::<(K, V)>(slot) {
            Some((key, value)) if predicate(key, value) == wanted => flow.pass(slot),
            _ => Ok(()),
        });
        Self::new()
    }

    /// A split offers a record to each branch in turn, until one takes it.
    pub fn branch<'s>(self, at: At<'_, 's>, predicate: impl Fn(&K, &V) -> bool + 's) -> Self {
        at.on_slot(move |flow, slot| match peek::<(K, V)>(slot) {
            Some((key, value)) if predicate(key, value) => flow.forward(take::<(K, V)>(slot)),
            _ => Ok(()),
        });
        self
    }

    pub fn default_branch(self, at: At<'_, '_>) -> Self {
        self.branch(at, |_, _| true)
    }

    pub fn peek<'s>(self, at: At<'_, 's>, action: impl Fn(&K, &V) + 's) -> Self {
        self.filter(at, move |key, value| {
            action(key, value);
            true
        })
    }

    pub fn foreach<'s>(self, at: At<'_, 's>, action: impl Fn(K, V) + 's) {
        at.on(move |_, (key, value)| {
            action(key, value);
            Ok(())
        });
    }

    pub fn print(self, at: At<'_, '_>, label: &'static str)
    where
        K: Debug,
        V: Debug,
    {
        at.on(move |_, (key, value): (K, V)| {
            let printed = writeln!(std::io::stdout(), "[{label}]: {key:?}, {value:?}");
            printed.map_err(|cause| Error::new(ErrorKind::Output, "cannot print a record").caused_by(cause))
        });
    }

    pub fn map<'s, K2: 'static, V2: 'static>(
        self,
        at: At<'_, 's>,
        mapper: impl Fn(K, V) -> (K2, V2) + 's,
    ) -> Stream<K2, V2> {
        at.on(move |flow, (key, value)| flow.forward(mapper(key, value)));
        Stream::new()
    }

    pub fn map_values<'s, V2: 'static>(self, at: At<'_, 's>, mapper: impl Fn(&K, V) -> V2 + 's) -> Stream<K, V2> {
        at.on(move |flow, (key, value): (K, V)| {
            let value = mapper(&key, value);
            flow.forward((key, value))
        });
        Stream::new()
    }

    pub fn select_key<'s, K2: 'static>(self, at: At<'_, 's>, selector: impl Fn(&K, &V) -> K2 + 's) -> Stream<K2, V> {
        at.on(move |flow, (key, value): (K, V)| flow.forward((selector(&key, &value), value)));
        Stream::new()
    }

    pub fn flat_map<'s, K2: 'static, V2: 'static, I: IntoIterator<Item = (K2, V2)>>(
        self,
        at: At<'_, 's>,
        mapper: impl Fn(K, V) -> I + 's,
    ) -> Stream<K2, V2> {
        at.on(move |flow, (key, value)| mapper(key, value).into_iter().try_for_each(|record| flow.forward(record)));
        Stream::new()
    }

    pub fn flat_map_values<'s, I: IntoIterator<Item: 'static>>(
        self,
        at: At<'_, 's>,
        mapper: impl Fn(&K, V) -> I + 's,
    ) -> Stream<K, I::Item>
    where
        K: Clone,
    {
        at.on(move |flow, (key, value): (K, V)| {
            mapper(&key, value).into_iter().try_for_each(|value| flow.forward((key.clone(), value)))
        });
        Stream::new()
    }

    /// A merge only passes records on, so all that is left is to compare the types.
    pub fn merge<K2: MergesWith<K>, V2: MergesWith<V>>(self, _: Stream<K2, V2>) -> Self {
        self
    }

    /// The same for a second subscription to a topic, which shares the source of the first.
    pub fn read_again<K2: ReadsAs<K>, V2: ReadsAs<V>>(self, _: Stream<K2, V2>) -> Self {
        self
    }

    /// For an operator that treats null keys and null values apart.
    pub fn input<KN: NullsOf<K>, VN: NullsOf<V>>(self, _: KN, _: VN) -> Input<KN::Present, VN::Present, KN> {
        let unpack = |slot: Slot<'_>| {
            let (key, value) = take(slot);
            (KN::present(key), VN::present(value))
        };
        Input { unpack, is_null: |_| false, keys: PhantomData }
    }

    /// For an operator whose closure may be given null values.
    pub fn input_with_nulls<KN: NullsOf<K>, VN: NullsOf<V>>(self, keys: KN, _: VN) -> Input<KN::Present, V, KN> {
        Input { is_null: VN::is_null, ..self.input(keys, NotNull) }
    }
}

pub(super) type Function<'s, K, V, R> = Box<dyn Fn(&K, &V) -> R + 's>;

/// A stream with its nulls taken out of its types. `N` says whether its keys can be null.
pub struct Input<K, V, N> {
    pub(super) unpack: Unpack<K, V>,
    /// For a value that has kept its `Option`.
    pub(super) is_null: fn(&V) -> bool,
    keys: PhantomData<N>,
}

pub(super) type Unpack<K, V> = fn(Slot<'_>) -> (Option<K>, Option<V>);

impl<K: 'static, V: 'static, N> Input<K, V, N> {
    pub fn key(&self) -> Probe<K> {
        Probe::new()
    }

    pub fn into_table<'s>(self, at: At<'_, 's>) -> Table<'s, K, V, Nullable> {
        at.on_slot(move |flow, slot| match (self.unpack)(slot) {
            (Some(key), new) => flow.forward(Change::new(key, new, None)),
            (None, _) => flow.drop_record("its key is null"),
        });
        Table::unmaterialized()
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` must be `Clone`, because more than one operator reads these records",
    label = "its result is used more than once",
    note = "add `#[derive(Clone)]` to the type"
)]
pub trait Shared: Clone {}

#[diagnostic::do_not_recommend]
impl<T: Clone> Shared for T {}

#[diagnostic::on_unimplemented(
    message = "cannot merge a stream of `{Self}` into a stream of `{T}`",
    label = "the two streams must have the same key type and the same value type",
    note = "convert one of them first, with `map` or `map_values`"
)]
pub trait MergesWith<T> {}

#[diagnostic::do_not_recommend]
impl<T> MergesWith<T> for T {}

#[diagnostic::on_unimplemented(
    message = "this topic is read as `{Self}` here, and as `{T}` before",
    label = "both calls share one source, so they must declare the same types"
)]
pub trait ReadsAs<T> {}

#[diagnostic::do_not_recommend]
impl<T> ReadsAs<T> for T {}
