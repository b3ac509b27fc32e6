//! The engine that runs every pattern which topo accepts.

use fancy_regex::{BytesMode, CompileError, Error, ParseError, Regex, RegexBuilder};

use super::{PatternError, dialect};

/// A pattern that matches whole topics.
#[derive(Clone, Debug)]
pub struct Pattern(Regex);

impl Pattern {
    pub fn new(text: &str) -> Result<Self, PatternError> {
        Ok(Self(RegexBuilder::new(&dialect::translate(text)?).bytes_mode(BytesMode::Ascii).build()?))
    }

    /// Whether all of `topic` matches. It fails if finding that out takes a million steps back.
    pub fn try_match(&self, topic: &str) -> Result<bool, PatternError> {
        Ok(self.0.is_match(topic.as_bytes())?)
    }

    /// Whether all of `topic` is known to match.
    pub fn matches(&self, topic: &str) -> bool {
        self.try_match(topic) == Ok(true)
    }
}

impl From<Error> for PatternError {
    fn from(error: Error) -> Self {
        let unsupported = |construct: &str| Self::Unsupported(construct.to_owned());
        match error {
            Error::ParseError(_, ParseError::TargetNotRepeatable) => unsupported("a quantifier on a look-around"),
            Error::ParseError(_, ParseError::RecursionExceeded) => unsupported("too many nested groups"),
            Error::CompileError(error) => match *error {
                CompileError::InnerError(error) if error.syntax_error().is_some() => {
                    Self::Invalid(dialect::BACKWARD_RANGE.to_owned())
                }
                CompileError::InnerError(_) => unsupported("a count far beyond the length of a topic"),
                _ => unsupported("a look-behind of this kind"),
            },
            Error::RuntimeError(_) => unsupported("repetitions that can match in too many ways"),
            error => Self::Invalid(error.to_string()),
        }
    }
}
