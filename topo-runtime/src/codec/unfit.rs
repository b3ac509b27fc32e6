//! The error of a codec, told without the record's contents.

use std::fmt;

use crate::error::{BoxError, Panic};

/// In characters. A path through a recursive type, or a user's message, could be as long as the record.
const LONGEST_PROBLEM: usize = 400;

/// Why a value does not fit its format. The library's own error quotes the value, so it is neither printed nor a
/// `source`, which a reporter would print.
pub(crate) struct Unfit {
    pub problem: String,
    pub original: BoxError,
}

impl Unfit {
    #[cold]
    pub(super) fn boxed(problem: impl fmt::Display, original: impl Into<BoxError>) -> BoxError {
        Box::new(Self { problem: shortened(problem.to_string()), original: original.into() })
    }
}

/// What a codec or a function of the user's own says is shown, unless it only passes on the error of a library that quotes.
impl From<BoxError> for Unfit {
    fn from(error: BoxError) -> Self {
        let original = match error.downcast() {
            Ok(unfit) => return *unfit,
            Err(other) => other,
        };
        let quotes = original.is::<serde_json::Error>();
        #[cfg(feature = "avro")]
        let quotes = quotes || original.is::<apache_avro::Error>();
        let problem = match original.downcast_ref() {
            Some(Panic::Literal(message)) => format!("it panicked: {message}"),
            Some(Panic::Formatted(_)) => "it panicked; `Error::cause` has the message".to_owned(),
            None if quotes => "`Error::cause` has the reason".to_owned(),
            None => shortened(original.to_string()),
        };
        Self { problem, original }
    }
}

pub(super) fn shortened(mut text: String) -> String {
    if let Some((end, _)) = text.char_indices().nth(LONGEST_PROBLEM) {
        text.replace_range(end.., "...");
    }
    text
}

impl fmt::Display for Unfit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.problem)
    }
}

impl fmt::Debug for Unfit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.problem)
    }
}

impl std::error::Error for Unfit {}
