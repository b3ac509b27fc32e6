//! Checks that exist for their error messages.
//!
//! An operator's own bound would fail with the operator's source and path in the error. So generated code asks first:
//!
//! ```text
//! Not::not(stream.value().written().verdict()).on(stream).to(node)
//! ```
//!
//! Method lookup tries the `verdict` of each step of a [`Check`] in turn. The first passes all that the operator takes,
//! and the later ones choose the advice by the type. A refusal gives no handle, so nothing after it adds an error.

mod functions;
mod messages;

use std::fmt::Debug;
use std::marker::PhantomData;
use std::ops::{Deref, Not};

pub use functions::*;
pub use messages::*;

use super::migration::Migrated;
use super::nulls::Probe;
use crate::codec::{Codec, Decode, Encode, Json};
use crate::engine::NodeRef;

pub struct Passed;

impl Passed {
    pub fn on<H>(self, handle: H) -> H {
        handle
    }
}

/// With a trait of our own, the compiler would list all its implementations under each error.
impl Not for Passed {
    type Output = Self;

    fn not(self) -> Self {
        self
    }
}

pub struct Refused<T: ?Sized, Reason>(PhantomData<(Reason, T)>);

pub struct Check<T, Need, const STEP: u8>(PhantomData<fn() -> (T, Need)>);

macro_rules! steps {
    ($($step:literal $next:literal),*) => {$(
        impl<T, Need> Deref for Check<T, Need, $step> {
            type Target = Check<T, Need, $next>;

            fn deref(&self) -> &Self::Target {
                &Check(PhantomData)
            }
        }
    )*};
}

steps!(0 1, 1 2, 2 3, 3 4);

impl NodeRef<'_, '_> {
    pub fn probe<T>(self) -> Probe<T> {
        Probe::new()
    }
}

/// Each line is a method of `Probe`, the name of what it needs, and the bound that passes.
macro_rules! needs {
    ($($method:ident $need:ident: $bound:path;)*) => {$(
        pub struct $need;

        impl<T> Probe<T> {
            pub fn $method(&self) -> Check<T, $need, 0> {
                Check(PhantomData)
            }
        }

        impl<T: $bound> Check<T, $need, 0> {
            pub fn verdict(&self) -> Passed {
                Passed
            }
        }
    )*};
}

needs! {
    written Written: Encode;
    stored Stored: Decode;
    declared Declared: Codec;
    repartitioned Repartitioned: Decode;
    converted Converted: Decode;
    copied Copied: Clone;
    printed Printed: Debug;
}

/// The same for needs that two types be one.
macro_rules! equalities {
    ($($method:ident $need:ident;)*) => {$(
        pub struct $need<Other>(PhantomData<Other>);

        impl<T> Probe<T> {
            pub fn $method<Other>(&self, _: Probe<Other>) -> Check<T, $need<Other>, 0> {
                Check(PhantomData)
            }
        }

        impl<T> Check<T, $need<T>, 0> {
            pub fn verdict(&self) -> Passed {
                Passed
            }
        }
    )*};
}

equalities! {
    merged_into Merged;
    read_before_as ReadBefore;
    joined_with Joined;
}

pub struct Migrates<New>(PhantomData<New>);

impl<R, New> Probe<(R, New)> {
    pub fn migrated(&self) -> Check<R, Migrates<New>, 0> {
        Check(PhantomData)
    }
}

impl<R: Migrated<New>, New> Check<R, Migrates<New>, 0> {
    pub fn verdict(&self) -> Passed {
        Passed
    }
}

pub trait NeedsCodec {}

impl NeedsCodec for Written {}
impl NeedsCodec for Stored {}
impl NeedsCodec for Declared {}
impl NeedsCodec for Repartitioned {}

/// Each line is a type that has no codec for a reason of its own, and the type that the advice names.
macro_rules! reasons {
    ($($step:literal [$($generics:tt)*] $found:ty => $named:ty, $reason:ty;)*) => {$(
        impl<N: NeedsCodec, $($generics)*> Check<$found, N, $step> {
            pub fn verdict(&self) -> Refused<$named, $reason> {
                Refused(PhantomData)
            }
        }
    )*};
}

reasons! {
    1 [T] Json<T> => T, InJson;
    1 [T] Option<Json<T>> => T, InJson;
    1 [T, E] Result<T, E> => Result<T, E>, Fallible;
    1 [T: ?Sized] &T => T, Borrowed;
    1 [] () => (), Nothing;
    1 [] usize => usize, Length;
    2 [T: Future] T => T, Asynchronous;
}

#[cfg(feature = "avro")]
reasons! { 1 [T] crate::Avro<T> => T, InAvro; }
#[cfg(feature = "protobuf")]
reasons! { 1 [T] crate::Protobuf<T> => T, InProtobuf; }

impl<T: Codec> Check<Option<T>, Declared, 3> {
    pub fn verdict(&self) -> Refused<T, Optional> {
        Refused(PhantomData)
    }
}

impl<T, Need> Check<T, Need, 4> {
    pub fn verdict(&self) -> Refused<T, Need> {
        Refused(PhantomData)
    }
}
