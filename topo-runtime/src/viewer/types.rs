//! How the types of all stores reach the test that `cargo topo state` has the macro generate. It needs no settings.

use std::fmt::Debug;
use std::marker::PhantomData;

use topo_core::description::Description;
use topo_upgrade::contents::{PartPlan, TestPlan};

use crate::codec::Decode;
use crate::engine::Builder;
use crate::lock::{Formats, Marker, Markers, TypeProbe};
use crate::topology::Topology;

/// A topology's description, with the types of its stores.
pub struct StoreTypes {
    /// With the default of each setting.
    pub description: Description,
    pub(super) parts: Vec<(PartPlan, TypeProbe)>,
}

impl StoreTypes {
    /// `plan` is a [`TestPlan`] with a part for each marker. `build` is not called.
    pub fn of<S, M: Markers>(
        topology: &Topology<S>,
        plan: &str,
        _build: &impl for<'s> Fn(&Builder<'s>, &'s S) -> M,
    ) -> Self {
        let plan = TestPlan::parse(plan).expect("the macro and the runtime are of one release");
        let mut probes = Vec::new();
        M::probes(&mut probes);
        Self { description: topology.description(), parts: plan.parts.into_iter().zip(probes).collect() }
    }
}

/// The marker of a type that has a `Debug`, which is all that can show a value with a codec of the user's own.
pub struct Debuggable<T>(PhantomData<fn() -> T>);

impl<T: Decode + Debug> Markers for Debuggable<T> {
    const FORMATS: &'static Formats = Marker::<T>::FORMATS;

    fn probes(probes: &mut Vec<TypeProbe>) {
        probes.push(TypeProbe::reading::<T>().with_debug::<T>());
    }
}

/// `(&marker).viewed()` finds this method if the type has a `Debug`, and else that of [`WithoutDebug`].
pub trait WithDebug<T> {
    /// A marker that knows it.
    fn viewed(&self) -> Debuggable<T> {
        Debuggable(PhantomData)
    }
}

impl<T: Debug> WithDebug<T> for Marker<T> {}

/// For all other types.
pub trait WithoutDebug<T> {
    /// The same marker.
    fn viewed(&self) -> Marker<T> {
        Marker(PhantomData)
    }
}

impl<T> WithoutDebug<T> for &Marker<T> {}
