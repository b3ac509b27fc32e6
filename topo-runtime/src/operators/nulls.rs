//! Null is `None`. Generated code asks whether a type is an `Option`, and operators act on the answer.

use std::marker::PhantomData;
use std::ops::Deref;

/// Stands for a type in a method call. Method lookup tries its own methods first, and then those of [`AnyOther`].
pub struct Probe<T>(PhantomData<fn() -> T>);

pub struct AnyOther;

impl<T> Probe<T> {
    pub(super) fn new() -> Self {
        Self(PhantomData)
    }
}

/// Declares the methods by which generated code asks about the types of a handle.
macro_rules! probes {
    ($($method:ident: $probed:ty),*) => {$(
        pub fn $method(&self) -> $crate::operators::Probe<$probed> {
            $crate::operators::Probe::new()
        }
    )*};
}
pub(super) use probes;

impl<T> Deref for Probe<T> {
    type Target = AnyOther;

    fn deref(&self) -> &AnyOther {
        &AnyOther
    }
}

impl<T> Probe<Option<T>> {
    pub fn nulls(&self) -> Nullable {
        Nullable
    }
}

impl Probe<()> {
    /// Makes a type that nothing has fixed into `()`.
    pub fn or_unit(&self) {}
}

impl AnyOther {
    pub fn nulls(&self) -> NotNull {
        NotNull
    }

    pub fn or_unit(&self) {}
}

/// A type that is not an `Option`, or a table that never deletes.
#[derive(Clone, Copy)]
pub struct NotNull;

/// An `Option`, or a table that can delete.
#[derive(Clone, Copy)]
pub struct Nullable;

/// Whether something can be null.
pub trait Nulls: Copy + 'static {
    const POSSIBLE: bool;
    /// `P`, or `Option<P>`.
    type Of<P: 'static>: 'static;
    type Or<N: Nulls>: Nulls;

    /// `None` if it is null and the type cannot say so.
    fn wrap<P: 'static>(present: Option<P>) -> Option<Self::Of<P>>;
}

impl Nulls for NotNull {
    const POSSIBLE: bool = false;
    type Of<P: 'static> = P;
    type Or<N: Nulls> = N;

    fn wrap<P: 'static>(present: Option<P>) -> Option<P> {
        present
    }
}

impl Nulls for Nullable {
    const POSSIBLE: bool = true;
    type Of<P: 'static> = Option<P>;
    type Or<N: Nulls> = Self;

    fn wrap<P: 'static>(present: Option<P>) -> Option<Option<P>> {
        Some(present)
    }
}

/// How the type `T` holds null.
pub trait NullsOf<T>: Nulls {
    /// `T` without its `Option`.
    type Present: 'static;

    fn present(item: T) -> Option<Self::Present>;
    fn declared(present: Option<Self::Present>) -> Option<T>;
    fn is_null(item: &T) -> bool;
}

impl<T: 'static> NullsOf<T> for NotNull {
    type Present = T;

    fn present(item: T) -> Option<T> {
        Some(item)
    }

    fn declared(present: Option<T>) -> Option<T> {
        present
    }

    fn is_null(_: &T) -> bool {
        false
    }
}

impl<T: 'static> NullsOf<Option<T>> for Nullable {
    type Present = T;

    fn present(item: Option<T>) -> Option<T> {
        item
    }

    fn declared(present: Option<T>) -> Option<Option<T>> {
        Some(present)
    }

    fn is_null(item: &Option<T>) -> bool {
        item.is_none()
    }
}
