//! One const of a block, resolved to a flat list of calls in the order in which Java would evaluate them.

pub mod closure;
pub mod tokens;

mod arguments;
mod connection;
mod durations;
mod expansion;
mod function;
mod import;

use std::ops::Range;
use std::rc::Rc;

use proc_macro2::{Ident, Span, TokenStream};

pub use arguments::{Arguments, Emit, Naming, Options, Text, Until};
pub use closure::Closure;
pub use durations::{Duration, Durations};
pub use expansion::{Cause, Expansion};
pub use function::{Capture, Captured, Function, Namespace};
pub use import::{Import, Path};

pub use crate::graph::CallId;
pub use crate::operators::{Aggregation, Class, JoinKind, Kind, Operator, Slot};

#[derive(Clone, Debug)]
pub struct Program {
    /// Doc comments, `#[cfg]` and lints, which pass through.
    pub attributes: TokenStream,
    /// The `#[cfg]` attributes among them, for what is generated beside the const.
    pub conditions: TokenStream,
    pub visibility: TokenStream,
    pub name: Ident,
    pub form: Form,
    pub stable: bool,
    /// The condition of `#[cfg_attr(condition, stable)]`. Only the compiler knows it, so `stable` is then true.
    pub stable_if: Option<TokenStream>,
    pub application_id: Option<Text>,
    pub optimizations: Optimizations,
    pub lock: Option<Text>,
    pub rehearse: Option<Rehearse>,
    /// Whether it has `#[rehearse(false)]`.
    pub forbids_rehearsal: bool,
    /// The function of `#[examples(path)]`.
    pub examples: Option<TokenStream>,
    /// After an error, those that could still be resolved. A call's inputs always precede it.
    pub calls: Vec<Call>,
    /// For each statement of the const itself, its calls and those that are inlined into it.
    pub statements: Vec<Range<CallId>>,
    pub unconfirmed: Vec<VariableUse>,
}

/// The declared type of a const.
#[derive(Clone, Debug)]
pub enum Form {
    Description,
    Topology { span: Span, settings: Option<Settings> },
}

/// The two halves of `Topology<Settings> = |settings|`.
#[derive(Clone, Debug)]
pub struct Settings {
    pub ty: TokenStream,
    pub pattern: TokenStream,
}

/// `#[rehearse]`, or `#[rehearse(function)]`.
#[derive(Clone, Debug)]
pub struct Rehearse {
    pub span: Span,
    pub function: Option<TokenStream>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Optimizations {
    pub merge_repartition_topics: bool,
    pub reuse_ktable_source_topics: bool,
    pub single_store_self_join: bool,
}

/// A variable was taken to mean `binding`. Only the compiler knows enough of hygiene to confirm that.
#[derive(Clone, Debug)]
pub struct VariableUse {
    pub binding: Ident,
    /// The variables of the same name that were bound since.
    pub later: Vec<Ident>,
    pub used: Ident,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub operator: Operator,
    /// The operator as written. Errors about the call point here.
    pub method: Ident,
    pub parentheses: Span,
    /// What stands between `::<` and `>`, split at its commas.
    pub types: Vec<TokenStream>,
    /// What the paths in those types mean.
    pub namespace: Rc<Namespace>,
    /// Present if it is written in a function or a loop.
    pub expansion: Option<Rc<Expansion>>,
    /// That of a `branch` is the `split`, or the `branch` before it.
    pub receiver: Option<CallId>,
    pub arguments: Arguments,
    /// Whether its statement, or one that it is inlined into, is marked `#[stable]`.
    pub stable: bool,
    /// The ids of the rules in an `#[allow(..)]` of the const, and of each statement and function around it.
    pub allowed: Vec<&'static str>,
}

impl Call {
    /// Whether both are inlined from one place. Spans have no `Eq`, so this is a hint, fit only for wording an error.
    pub fn seems_written_with(&self, other: &Self) -> bool {
        let place = |call: &Self| call.expansion.is_some().then(|| format!("{:?}", call.method.span()));
        place(self).is_some() && place(self) == place(other)
    }

    /// Whether it is the `try_` form of its operator, whose function returns a `Result`.
    pub fn is_fallible(&self) -> bool {
        self.method.to_string().starts_with("try_")
    }
}

impl Program {
    /// One with no attributes and no calls.
    pub fn new(visibility: TokenStream, name: Ident, form: Form) -> Self {
        Self {
            attributes: TokenStream::new(),
            conditions: TokenStream::new(),
            visibility,
            name,
            form,
            stable: false,
            stable_if: None,
            application_id: None,
            optimizations: Optimizations::default(),
            lock: None,
            rehearse: None,
            forbids_rehearsal: false,
            examples: None,
            calls: Vec::new(),
            statements: Vec::new(),
            unconfirmed: Vec::new(),
        }
    }

    /// Whether it is a `Topology`, which has types and closures.
    pub fn is_typed(&self) -> bool {
        matches!(self.form, Form::Topology { .. })
    }

    /// The call, then its receiver, and so on up to a source.
    pub fn lineage(&self, call: CallId) -> impl Iterator<Item = CallId> {
        std::iter::successors(Some(call), |&call| self.calls[call].receiver)
    }

    pub fn emit_of(&self, aggregation: CallId) -> Emit {
        self.calls[aggregation].arguments.emit.unwrap_or(Emit::OnWindowUpdate)
    }
}
