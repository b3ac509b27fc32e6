//! A name that remembers where it came from.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    pub origin: Origin,
}

enum_with_text! {
    pub enum Origin {
        /// Given on the operation itself or on its grouping, even if it looks generated.
        Explicit => "explicit",
        /// Holds the counter.
        Counter => "counter",
        /// Taken from the explicit name of a neighbouring operator.
        Borrowed => "borrowed",
    }
    /// JSON uses it, so it never changes.
    pub fn word;
}

impl Name {
    pub fn explicit(text: impl Into<String>) -> Self {
        Self { text: text.into(), origin: Origin::Explicit }
    }

    pub fn is_explicit(&self) -> bool {
        self.origin == Origin::Explicit
    }

    pub fn suffixed(&self, suffix: &str) -> Self {
        Self { text: [&self.text, suffix].concat(), origin: self.origin }
    }

    /// The same text, as another operator uses it.
    pub fn borrowed(&self) -> Self {
        let origin = if self.is_explicit() { Origin::Borrowed } else { self.origin };
        Self { text: self.text.clone(), origin }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}
