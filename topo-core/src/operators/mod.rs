//! The language, declared once. Checking, suggestions and the reference page all follow these tables.

mod builders;
mod declarations;
mod functions;
mod naming;
mod operator;
mod signatures;

use std::fmt;

pub use builders::{BUILDERS, Builder, ClassOption, Head, Makes, Takes, WindowClass};
pub use declarations::{Declaration, KeyEffect, NamedBy, OwnStore, ValueEffect};
pub use functions::Passes;
pub use naming::{Class, Slot};
pub use operator::{Aggregation, JoinKind, Kind, Operator};
pub use signatures::SIGNATURES;

/// One overload of an operator.
#[derive(Debug)]
pub struct Signature {
    /// What it is called on. Empty for a call that starts a chain.
    pub receivers: &'static [Kind],
    pub name: &'static str,
    pub parameters: &'static [Parameter],
    /// The naming classes that may follow, in any order.
    pub classes: &'static [Class],
    pub operator: Operator,
    pub yields: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter {
    /// With its name in the reference.
    Function(&'static str),
    Input(Kind),
    Topic,
    Topics,
    Pattern,
    StoreName,
    Size,
    Retention,
    Stores,
    Window(WindowClass),
    Emit,
    /// The statements that take a branch.
    Consumer,
}

impl Operator {
    /// The first one whose generated names start so. For those that Kafka 4.0 removed, the one that took their place.
    pub fn of_prefix(prefix: &str) -> Option<Self> {
        match prefix {
            "KSTREAM-TRANSFORM" | "KSTREAM-FLATTRANSFORM" => Some(Self::Process),
            "KSTREAM-TRANSFORMVALUES" | "KSTREAM-FLATTRANSFORMVALUES" => Some(Self::ProcessValues),
            _ => SIGNATURES.iter().map(|it| it.operator).find(|it| it.declaration().prefix == Some(prefix)),
        }
    }
}

impl Signature {
    pub fn accepts(&self, receiver: Option<Kind>) -> bool {
        receiver.map_or(self.receivers.is_empty(), |kind| self.receivers.contains(&kind))
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parameters: Vec<String> = self.parameters.iter().map(Parameter::to_string).collect();
        if self.operator == Operator::Suppress {
            parameters.push("Suppressed(..)".to_owned());
        }
        write!(out, "{}({})", self.name, parameters.join(", "))
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Function(name) => name,
            Self::Input(Kind::Table) => "table",
            Self::Input(Kind::GlobalTable) => "global_table",
            Self::Input(Kind::GroupedStream) => "grouped",
            Self::Input(_) => "stream",
            Self::Topic => r#""topic""#,
            Self::Topics => r#"["topic", ..]"#,
            Self::Pattern => r#"Pattern("regex")"#,
            Self::StoreName => r#""name""#,
            Self::Size => "size",
            Self::Retention => "retention",
            Self::Stores => "[store, ..]",
            Self::Window(class) => return write!(out, "{class:?}(..)"),
            Self::Emit => "OnWindowClose or OnWindowUpdate",
            Self::Consumer => "consumer",
        })
    }
}
