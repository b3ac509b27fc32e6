//! Errors as data. They become compile errors, terminal text or JSON last.

mod rule;

use std::fmt;
use std::rc::Rc;

use proc_macro2::Span;

pub use rule::{Level, Rule};

use crate::program::{Call, Expansion};

/// `Display` writes the message, the notes and the help, a line each.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub rule: Rule,
    pub span: Span,
    /// What is wrong.
    pub message: String,
    /// What it costs.
    pub notes: Vec<String>,
    /// What to type.
    pub helps: Vec<String>,
    /// A second place, such as the first use of a name.
    pub related: Option<Box<(Span, String)>>,
    /// The call of a function or the round of a loop in which it arose.
    pub expansion: Option<Rc<Expansion>>,
}

impl Diagnostic {
    pub fn new(rule: Rule, span: Span, message: impl Into<String>) -> Self {
        Self {
            rule,
            span,
            message: message.into(),
            notes: Vec::new(),
            helps: Vec::new(),
            related: None,
            expansion: None,
        }
    }

    #[must_use]
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    #[must_use]
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.helps.push(help.into());
        self
    }

    /// Names the calls of functions and the rounds of loops by which `call` was inlined.
    #[must_use]
    pub fn within(self, call: &Call) -> Self {
        Self { expansion: call.expansion.clone(), ..self }
    }

    #[must_use]
    pub fn related(mut self, span: Span, message: impl Into<String>) -> Self {
        self.related = Some(Box::new((span, message.into())));
        self
    }
}

impl Call {
    pub fn allows(&self, rule: Rule) -> bool {
        self.allowed.contains(&rule.id())
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)?;
        self.notes.iter().try_for_each(|note| write!(out, "\n{note}"))?;
        self.helps.iter().try_for_each(|help| write!(out, "\nhelp: {help}"))
    }
}
