//! The user's functions, with what the names in them mean where they are written.

use std::fmt;
use std::ops::Deref;
use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};

use super::{CallId, Closure, Duration, Import};

/// A closure or a path. It dereferences to its [`Closure`].
#[derive(Clone, Debug)]
pub struct Function {
    /// In a `Description`, it is `_`.
    pub closure: Rc<Closure>,
    /// The variables of the topology that it may name, outermost first.
    pub captures: Vec<Capture>,
    pub namespace: Rc<Namespace>,
    /// If it is written in a function, the call in the const that leads there.
    pub called: Option<Ident>,
}

#[derive(Clone, Debug)]
pub struct Capture {
    /// As it was bound, so that the compiler tells it from another variable of that name.
    pub name: Ident,
    pub value: Captured,
}

#[derive(Clone, Debug)]
pub enum Captured {
    /// A declared store.
    Store(CallId),
    /// Only a processor that lists the table sees it.
    Table(CallId),
    /// A global store or a global table.
    Global(CallId),
    Literal(TokenStream),
    Duration(Duration),
    Function(Rc<Function>),
}

/// What gives the paths in one block their meaning, beyond the module of the const.
#[derive(Clone, Debug, Default)]
pub struct Namespace {
    /// The `$crate` of a fragment, which its `crate` stands for.
    pub root: Option<Ident>,
    /// Whether it is that of another crate than the const's.
    pub is_foreign: bool,
    pub imports: Vec<Import>,
}

impl Deref for Function {
    type Target = Closure;

    fn deref(&self) -> &Closure {
        &self.closure
    }
}

impl fmt::Display for Function {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tokens.fmt(out)
    }
}
