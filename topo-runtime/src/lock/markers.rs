//! How the inferred types of stores and topics get from the build closure to the const that holds it.
//!
//! Under a lock, and for its named stores, that closure returns a tree of [`Marker`]s. A `const fn` sees the type of the
//! tree without calling the closure, so `cargo check` can compare codecs. An assertion inside the closure would wait for
//! code generation.

use std::marker::PhantomData;

use topo_core::const_text::{concatenate, equal};
use topo_core::description::Description;
use topo_upgrade::contents::may_share_bytes;

use super::TypeProbe;
use crate::codec::{Decode, Format};
use crate::engine::Builder;
use crate::operators::{GroupedTable, Probe, Stream, Table};
use crate::processor::{KeyValueStore, SessionStore, WindowStore};
use crate::topology::{Build, Closure, Topology, Wiring};

pub struct Marker<T>(pub(crate) PhantomData<fn() -> T>);

/// The result of a call.
pub trait Records {
    type Key;
    type Value;
}

macro_rules! records {
    ($($handle:ty $(, $extra:ident)?;)*) => {$(
        impl<K, V $(, $extra)?> Records for $handle {
            type Key = K;
            type Value = V;
        }
    )*};
}

records! {
    Stream<K, V>;
    Table<'_, K, V, N>, N;
    GroupedTable<K, V>;
    KeyValueStore<K, V>;
    WindowStore<K, V>;
    SessionStore<K, V>;
}

/// The type of the keys.
pub fn key_of<R: Records>(_: &R) -> Marker<R::Key> {
    Marker(PhantomData)
}

/// The type of the values.
pub fn value_of<R: Records>(_: &R) -> Marker<R::Value> {
    Marker(PhantomData)
}

/// Both at once, which costs the compiler less.
pub fn records_of<R: Records>(_: &R) -> (Marker<R::Key>, Marker<R::Value>) {
    (Marker(PhantomData), Marker(PhantomData))
}

/// The type that a `migrate` takes.
pub fn migrated<T>(_: &Probe<T>) -> Marker<T> {
    Marker(PhantomData)
}

/// The markers that `make` would return. It is not called.
pub fn result_of<M: Markers>(_make: impl FnOnce() -> M) -> PhantomData<M> {
    PhantomData
}

/// A marker, or a pair of trees. The macro keeps the tree balanced, which keeps the compiler within its recursion limit.
pub trait Markers {
    /// The format of each marker, in order.
    const FORMATS: &'static Formats;

    /// Adds the probe of each marker, in order.
    fn probes(probes: &mut Vec<TypeProbe>);
}

pub enum Formats {
    None,
    One(Format),
    Pair { count: usize, first: &'static Self, second: &'static Self },
}

impl Markers for () {
    const FORMATS: &'static Formats = &Formats::None;

    fn probes(_: &mut Vec<TypeProbe>) {}
}

impl<T: Decode> Markers for Marker<T> {
    const FORMATS: &'static Formats = &Formats::One(T::READS);

    fn probes(probes: &mut Vec<TypeProbe>) {
        probes.push(TypeProbe::reading::<T>());
    }
}

impl<M: Markers> Markers for PhantomData<M> {
    const FORMATS: &'static Formats = M::FORMATS;

    fn probes(probes: &mut Vec<TypeProbe>) {
        M::probes(probes);
    }
}

impl<A: Markers, B: Markers> Markers for (A, B) {
    const FORMATS: &'static Formats =
        &Formats::Pair { count: A::FORMATS.count() + B::FORMATS.count(), first: A::FORMATS, second: B::FORMATS };

    fn probes(probes: &mut Vec<TypeProbe>) {
        A::probes(probes);
        B::probes(probes);
    }
}

impl Formats {
    const fn count(&self) -> usize {
        match self {
            Self::None => 0,
            Self::One(_) => 1,
            Self::Pair { count, .. } => *count,
        }
    }

    pub(super) const fn get(&self, index: usize) -> Format {
        match self {
            Self::One(format) => *format,
            Self::Pair { first, .. } if index < first.count() => first.get(index),
            Self::Pair { first, second, .. } => second.get(index - first.count()),
            Self::None => panic!("bug in topo: a lock asks for a type that has no marker"),
        }
    }
}

/// Where among a topology's formats those of its named stores are.
#[derive(Clone, Copy)]
pub(crate) struct StoreFormats {
    formats: &'static Formats,
    /// From here on, each of `names` has two: that of its keys, and that of its values.
    first: usize,
    names: &'static [&'static str],
}

impl StoreFormats {
    pub const NONE: Self = Self { formats: &Formats::None, first: 0, names: &[] };

    pub const fn of(&self, name: &str) -> Option<[Format; 2]> {
        let mut index = 0;
        while index < self.names.len() {
            if equal(self.names[index], name) {
                return Some([self.formats.get(self.first + 2 * index), self.formats.get(self.first + 2 * index + 1)]);
            }
            index += 1;
        }
        None
    }
}

/// A topology while its const compares its codecs with those in the lock file.
///
/// It is not generic over the markers, since the compiler would walk their whole type again at each `expect`.
pub struct Locked<Settings> {
    topology: Topology<Settings>,
    formats: &'static Formats,
    probes: fn(&mut Vec<TypeProbe>),
}

impl<Settings> Locked<Settings> {
    /// `build` is not called here.
    pub const fn new<M: Markers, F>(description: Description, wiring: Wiring, build: &'static F) -> Self
    where
        F: for<'s> Fn(&Builder<'s>, &'s Settings) -> M + Closure,
    {
        let build = Build::Marked { closure: build, call: call::<Settings, M, F> };
        Self { topology: Topology::with(description, wiring, build), formats: M::FORMATS, probes: M::probes }
    }

    /// Fails the build unless the marker at `index` has the `locked` codec, or one that the test may find to write the
    /// same bytes. The one it has replaces a NUL in `message`.
    #[track_caller]
    pub const fn expect(&self, index: usize, locked: &str, message: &str) {
        let (window, word) = self.formats.get(index).words();
        if !matches!(locked.split_at_checked(window.len()), Some((first, rest)) if equal(first, window) && (equal(rest, word) || may_share_bytes(rest, word)))
        {
            fail(message, window, word);
        }
    }

    /// Only a test asks for this, so that no other build compiles a sampler for each type.
    #[must_use]
    pub const fn with_probes(mut self) -> Self {
        self.topology.probes = Some(self.probes);
        self
    }

    /// Says which stores the markers from `first` on are of.
    #[must_use]
    pub const fn with_stores(mut self, first: usize, names: &'static [&'static str]) -> Self {
        self.topology.store_formats = StoreFormats { formats: self.formats, first, names };
        self
    }

    /// The value of a const that has markers only for its stores.
    pub const fn without_lock(&self) -> Topology<Settings> {
        let mut topology = self.topology;
        topology.locks_formats = false;
        topology
    }

    /// The value of the const.
    pub const fn topology(&self) -> Topology<Settings> {
        self.topology
    }
}

fn call<'s, Settings, M, F>(closure: &dyn Closure, builder: &Builder<'s>, settings: &'s Settings)
where
    F: for<'any> Fn(&Builder<'any>, &'any Settings) -> M + Closure,
{
    let closure: &dyn std::any::Any = closure;
    closure.downcast_ref::<F>().expect("the closure is stored with this function")(builder, settings);
}

#[track_caller]
const fn fail(message: &str, window: &str, word: &str) -> ! {
    let mut gap = 0;
    while gap < message.len() && message.as_bytes()[gap] != 0 {
        gap += 1;
    }
    let (before, after) = message.split_at(gap);
    let after = if after.is_empty() { after } else { after.split_at(1).1 };
    match concatenate(&mut [0; 4096], &[before, window, word, after]) {
        message if message.is_empty() => {
            panic!("a codec differs from the one in the lock file; `cargo topo lock` says which")
        }
        message => panic!("{}", message),
    }
}
