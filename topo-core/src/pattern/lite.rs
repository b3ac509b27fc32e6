//! The engine of a macro that only describes, for which fancy-regex would be over a quarter of a clean build.

use super::{PatternError, dialect};

/// Empty if it has a look-around, a possessive part or a class in a class. `cargo topo check` matches those.
pub struct Pattern(Option<regex_lite::Regex>);

impl Pattern {
    pub fn new(text: &str) -> Result<Self, PatternError> {
        let spelt = dialect::translate(text)?.replace(dialect::DASH, r"\-");
        // regex-lite would read these as two quantifiers.
        let is_possessive = ["*+", "++", "?+", "}+"].iter().any(|quantifier| spelt.contains(quantifier));
        Ok(Self(regex_lite::Regex::new(&spelt).ok().filter(|_| !is_possessive)))
    }

    /// Whether all of `topic` is known to match.
    pub fn matches(&self, topic: &str) -> bool {
        self.0.as_ref().is_some_and(|regex| regex.is_match(topic))
    }
}
