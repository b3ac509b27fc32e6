//! Bounds on a user's function, where its tokens do not show whether it is right.

use std::ops::ControlFlow;
use std::task::Poll;

use crate::codec::Encode;
use crate::engine::NodeRef;
use crate::error::BoxError;
use crate::operators::Stream;
use crate::processor::Context;
use crate::record::{FixedKey, Record};

#[diagnostic::on_unimplemented(
    message = "`?` cannot leave this closure, which returns `{Self}`",
    label = "this operator cannot fail",
    note = "use its `try_` form, and end the closure in `Ok(..)`: `try_map_values`, `try_map`, `try_flat_map_values`, \
            `try_flat_map`, `try_filter` or `try_foreach`"
)]
pub trait TakesQuestionMark: Sized {
    /// A closure that has a `?` returns this, in a branch that never runs.
    #[must_use]
    fn result() -> Self {
        unreachable!("bug in topo: only its type is used")
    }
}

#[diagnostic::do_not_recommend]
impl<T> TakesQuestionMark for Option<T> {}
#[diagnostic::do_not_recommend]
impl<T, E> TakesQuestionMark for Result<T, E> {}
#[diagnostic::do_not_recommend]
impl<B, C> TakesQuestionMark for ControlFlow<B, C> {}
#[diagnostic::do_not_recommend]
impl<T> TakesQuestionMark for Poll<T> {}

#[diagnostic::on_unimplemented(
    message = "the function of a `try_` operator cannot fail with `{Self}`",
    label = "this needs an error that becomes a `BoxError`",
    note = "implement `std::error::Error` for the type, which must also be `Send` and `Sync`",
    note = "or turn it into text: `.map_err(|error| format!(\"..\"))`"
)]
pub trait FunctionError {
    fn boxed(self) -> BoxError;
}

#[diagnostic::do_not_recommend]
impl<E: Into<BoxError>> FunctionError for E {
    fn boxed(self) -> BoxError {
        self.into()
    }
}

#[diagnostic::on_unimplemented(
    message = "the closure of `to` must return the name of a topic, not `{Self}`",
    label = "expected a `String` or a `&'static str`",
    note = "to write only some records, put a `filter` before it"
)]
pub trait TopicName {
    fn text(&self) -> &str;
}

#[diagnostic::do_not_recommend]
impl<T: AsRef<str>> TopicName for T {
    fn text(&self) -> &str {
        self.as_ref()
    }
}

#[diagnostic::on_unimplemented(
    message = "`to` takes a string literal or a function from `(&{K}, &{V})` to text, not `{Self}`",
    label = "this is known only at run time",
    note = "to choose the topic when the service starts, write a fixed name here, and map it with `Config::topic`",
    note = "to choose it for each record, pass a closure: `|key, value| ..`"
)]
pub trait TopicFunction<'s, K, V> {
    fn to(stream: Stream<K, V>, node: NodeRef<'_, 's>, function: Self);
}

#[diagnostic::do_not_recommend]
impl<'s, K: Encode + 'static, V: Encode + 'static, T: AsRef<str> + 's, F: Fn(&K, &V) -> T + 's> TopicFunction<'s, K, V>
    for F
{
    fn to(stream: Stream<K, V>, node: NodeRef<'_, 's>, function: Self) {
        stream.to_computed(node, function, T::as_ref);
    }
}

/// The forms that a processor's function can have. The compiler finds the one that a path has.
pub struct ForRecords;
pub struct Setup;
pub struct FallibleSetup;

type Processed = Result<(), BoxError>;

macro_rules! processors {
    ($($name:ident $method:ident $with_setup:ident [$($new_key:ident)?] $key:ty, $forwarded:ty, $result:ty;)*) => {$(
        #[diagnostic::on_unimplemented(
            message = "this function cannot process records of `{K}` and `{V}`",
            label = "expected a function of a `Record` and a `&mut Context`, which returns `Result<(), BoxError>`",
            note = "a function of a `&mut Context` alone runs when the task starts, and returns such a function",
            note = "in `process_values`, the key of both is a `FixedKey<{K}>`"
        )]
        pub trait $name<'s, K, V, $($new_key,)? V2, Form> {
            fn $method(stream: Stream<K, V>, node: NodeRef<'_, 's>, function: Self) -> Stream<$result, V2>;
        }

        #[diagnostic::do_not_recommend]
        impl<'s, K: 'static, V: 'static, $($new_key: 'static,)? V2: 'static, F> $name<'s, K, V, $($new_key,)? V2, ForRecords> for F
        where
            F: FnMut(Record<$key, V>, &mut Context<'_, 's, $forwarded, V2>) -> Processed + 's,
        {
            fn $method(stream: Stream<K, V>, node: NodeRef<'_, 's>, function: Self) -> Stream<$result, V2> {
                stream.$method(node, function)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<'s, K: 'static, V: 'static, $($new_key: 'static,)? V2: 'static, S, F> $name<'s, K, V, $($new_key,)? V2, Setup> for S
        where
            S: FnOnce(&mut Context<'_, 's, $forwarded, V2>) -> F + 's,
            F: FnMut(Record<$key, V>, &mut Context<'_, 's, $forwarded, V2>) -> Processed + 's,
        {
            fn $method(stream: Stream<K, V>, node: NodeRef<'_, 's>, function: Self) -> Stream<$result, V2> {
                stream.$with_setup(node, |context| Ok(function(context)))
            }
        }

        #[diagnostic::do_not_recommend]
        impl<'s, K: 'static, V: 'static, $($new_key: 'static,)? V2: 'static, S, F> $name<'s, K, V, $($new_key,)? V2, FallibleSetup> for S
        where
            S: FnOnce(&mut Context<'_, 's, $forwarded, V2>) -> Result<F, BoxError> + 's,
            F: FnMut(Record<$key, V>, &mut Context<'_, 's, $forwarded, V2>) -> Processed + 's,
        {
            fn $method(stream: Stream<K, V>, node: NodeRef<'_, 's>, function: Self) -> Stream<$result, V2> {
                stream.$with_setup(node, function)
            }
        }
    )*};
}

processors! {
    Processor process process_with_setup [K2] K, K2, K2;
    ValueProcessor process_values process_values_with_setup [] FixedKey<K>, FixedKey<K>, K;
}
