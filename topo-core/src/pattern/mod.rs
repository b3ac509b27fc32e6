//! Topic patterns, in the dialect of Java's `Pattern`.
//!
//! The planner and the runtime share this one reading, so a pattern that compiles also runs.

mod dialect;

use std::fmt;

use fancy_regex::{BytesMode, CompileError, Error, ParseError, Regex, RegexBuilder};

/// A pattern that matches whole topics.
#[derive(Clone, Debug)]
pub struct Pattern(Regex);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PatternError {
    /// It is no regular expression, for this reason.
    Invalid(String),
    /// Java may run it, but it has this construct, given with its article.
    Unsupported(String),
}

impl Pattern {
    pub fn new(text: &str) -> Result<Self, PatternError> {
        let whole = format!(r"\A(?:{})\z", dialect::translate(text)?);
        Ok(Self(RegexBuilder::new(&whole).bytes_mode(BytesMode::Ascii).build()?))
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
                    Self::Invalid("a range does not end at a later character".to_owned())
                }
                CompileError::InnerError(_) => unsupported("a count far beyond the length of a topic"),
                _ => unsupported("a look-behind of this kind"),
            },
            Error::RuntimeError(_) => unsupported("repetitions that can match in too many ways"),
            error => Self::Invalid(error.to_string()),
        }
    }
}

impl fmt::Display for PatternError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(reason) => write!(out, "is no regular expression: {reason}"),
            Self::Unsupported(construct) => write!(out, "has {construct}, which topo cannot run"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matches(pattern: &str, topic: &str) -> bool {
        Pattern::new(pattern).unwrap_or_else(|error| panic!("{pattern} {error}")).matches(topic)
    }

    #[test]
    fn a_pattern_matches_whole_topics() {
        for (pattern, matched, unmatched) in [
            ("a|b", "b", "ab"),
            (r"\Qa.b\E-\d+", "a.b-12", "axb-12"),
            ("(?!audit-).*", "orders", "audit-eu"),
            (".*(?<!-dlq)", "orders", "orders-dlq"),
            (r"(?i)\p{Lower}{2,3}", "aBc", "abcd"),
            ("[a-z&&[^q]]+", "abc", "aqc"),
            ("a*+b|a*+a", "aab", "aa"),
            ("(?x) a b # two letters", "ab", "a"),
            (r"[a\-z]+", "a-z", "b"),
            (r"[\w-.]+", "a-b.c", "a b"),
            (r"[-\p{L}]+\h?", "a-b", "a-b1"),
            (r"(?U)(?>a+)\<?", "aa", "ab"),
            ("(?:(?!b)){2}.", "a", "b"),
            ("(?P<region>[[:alpha:]]+)", "eu", "e1"),
        ] {
            assert!(matches(pattern, matched) && !matches(pattern, unmatched), "{pattern}");
        }
    }

    #[test]
    fn nested_repetition_does_not_explode() {
        assert!(!matches(r"(\w+-?)+\.x", &"a".repeat(249)));
        let ambiguous = Pattern::new("(a+(?!b))+c").unwrap();
        assert!(matches!(ambiguous.try_match(&"a".repeat(100)), Err(PatternError::Unsupported(_))));
    }

    #[test]
    fn what_only_java_runs_is_never_guessed() {
        for pattern in
            [r"(a)\1", r"(?<n>a)\k<n>", r"\p{IsLatin}", "a{2}{3}", "(a{9999}){9999}", "[a--b]", "a(?x) b", "(?=a)?"]
        {
            assert!(matches!(Pattern::new(pattern), Err(PatternError::Unsupported(_))), "{pattern}");
        }
    }

    #[test]
    fn a_broken_pattern_is_rejected() {
        let deep = "(".repeat(100_000);
        for pattern in ["a)(b", "(?!audit", "*-eu", "[a", "a\\", "a\nb", r"(a)\1(", "[z-a]", "a{3,2}", r"\y", &deep] {
            assert!(matches!(Pattern::new(pattern), Err(PatternError::Invalid(_))), "{pattern}");
        }
    }
}
