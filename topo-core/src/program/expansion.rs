//! How a statement that is written once came to be inlined.

use std::fmt;
use std::rc::Rc;

use proc_macro2::{Ident, Span};

/// One call of a function, or one round of a loop. `Display` writes it for a note that goes on with "at" and its place.
#[derive(Debug)]
pub struct Expansion {
    pub cause: Cause,
    /// The expansion that the call or the loop is itself part of.
    pub outer: Option<Rc<Expansion>>,
}

#[derive(Clone, Debug)]
pub enum Cause {
    /// The function's name, where it is called.
    Call(Ident),
    /// Counted from 1.
    Round { keyword: Span, number: usize },
}

impl Expansion {
    pub fn span(&self) -> Span {
        match &self.cause {
            Cause::Call(name) => name.span(),
            Cause::Round { keyword, .. } => *keyword,
        }
    }

    /// It and those around it. The last one is written in the const.
    pub fn outwards(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |expansion| expansion.outer.as_deref())
    }

    /// The function that the const itself calls.
    pub fn outermost_call(&self) -> Option<&Ident> {
        self.outwards().filter_map(|it| if let Cause::Call(name) = &it.cause { Some(name) } else { None }).last()
    }

    /// As [`outwards`](Self::outwards), without the middle of a list that is too long to read.
    pub fn summary(&self) -> Vec<&Self> {
        const AT_EACH_END: usize = 3;
        let mut all: Vec<&Self> = self.outwards().collect();
        if all.len() > 2 * AT_EACH_END {
            all.drain(AT_EACH_END..all.len() - AT_EACH_END);
        }
        all
    }
}

impl fmt::Display for Expansion {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cause {
            Cause::Call(name) => write!(out, "in the call of `{name}`"),
            Cause::Round { number, .. } => write!(out, "in round {number} of the `for`"),
        }
    }
}
