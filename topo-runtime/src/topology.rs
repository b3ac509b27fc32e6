//! The value of a `Topology` const.

use std::any::Any;
use std::collections::BTreeMap;
use std::fmt;
use std::panic::RefUnwindSafe;

use topo_core::description::Description;

use crate::engine::{Backfill, Builder};
use crate::lock::{Excerpt, StoreFormats, TypeProbe};

/// A topology that runs: its [`Description`], and the closures of its operators.
///
/// `topology!` makes one. `Settings` is the type that its closures may borrow.
pub struct Topology<Settings = ()> {
    pub(crate) description: Description,
    pub(crate) wiring: Wiring,
    pub(crate) build: Build<Settings>,
    /// Present if the description and the wiring are only a part of what `build` makes.
    pub(crate) excerpt: Option<Excerpt>,
    /// Whether its lock file has formats, which vouch for the entries of its stores.
    #[doc(hidden)]
    pub locks_formats: bool,
    /// The part of its [`version`](Self::version) that the macro knows.
    pub(crate) declared: &'static str,
    pub(crate) store_formats: StoreFormats,
    /// Under such a lock and `cfg(test)`, lists the types that it locks.
    pub(crate) probes: Option<fn(&mut Vec<TypeProbe>)>,
}

/// What adds the operators of one task.
pub(crate) enum Build<Settings> {
    Plain(for<'s> fn(&Builder<'s>, &'s Settings)),
    /// A closure that also returns the markers of its types. `call` knows its type, which `Topology` must not depend on.
    Marked {
        closure: &'static dyn Closure,
        call: for<'s> fn(&dyn Closure, &Builder<'s>, &'s Settings),
    },
}

/// A closure that captures nothing.
pub trait Closure: Any + Sync + RefUnwindSafe {}

impl<F: Any + Sync + RefUnwindSafe> Closure for F {}

/// What the engine needs of the plan beyond the description. Each number is an index into `Description::nodes`.
#[derive(Clone, Copy, Debug)]
pub struct Wiring {
    /// For each node, the nodes that it forwards to, in that order.
    pub successors: &'static [&'static [usize]],
    /// Groups of sources whose topics must have one partition count.
    pub copartitioned: &'static [&'static [usize]],
    /// In the order in which they must run.
    pub backfills: &'static [Backfill],
}

/// Makes the value of a `Topology` const. `build` adds the operators of one task.
pub const fn new_topology<Settings>(
    description: Description,
    wiring: Wiring,
    build: for<'s> fn(&Builder<'s>, &'s Settings),
) -> Topology<Settings> {
    Topology::with(description, wiring, Build::Plain(build))
}

impl<Settings> Topology<Settings> {
    pub(crate) const fn with(description: Description, wiring: Wiring, build: Build<Settings>) -> Self {
        Self {
            description,
            wiring,
            build,
            excerpt: None,
            locks_formats: matches!(build, Build::Marked { .. }),
            declared: "",
            store_formats: StoreFormats::NONE,
            probes: None,
        }
    }

    #[doc(hidden)]
    #[must_use]
    pub const fn declaring(self, declared: &'static str) -> Self {
        Self { declared, ..self }
    }

    pub(crate) fn build<'s>(&self, builder: &Builder<'s>, settings: &'s Settings) {
        builder.excerpt.set(self.excerpt);
        match self.build {
            Build::Plain(build) => build(builder, settings),
            Build::Marked { closure, call } => call(closure, builder, settings),
        }
    }

    #[doc(hidden)]
    pub const fn backfills(&self) -> &'static [Backfill] {
        self.wiring.backfills
    }

    /// The same with these values for its `Setting`s, which its description then has in place of the defaults.
    #[doc(hidden)]
    pub fn with_settings(&self, values: &BTreeMap<String, String>) -> Result<Self, crate::Error> {
        Ok(Self { description: crate::settings::resolve(self.description, values)?, ..*self })
    }

    /// Its graph and names.
    #[must_use]
    pub const fn description(&self) -> Description {
        self.description
    }
}

impl<Settings> Clone for Topology<Settings> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<Settings> Copy for Topology<Settings> {}

impl<Settings> Clone for Build<Settings> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<Settings> Copy for Build<Settings> {}

impl<Settings> fmt::Debug for Topology<Settings> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Topology").field("description", &self.description).finish_non_exhaustive()
    }
}
