//! What can go wrong while a topology runs.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{fmt, io, iter};

/// Any error of a codec or a processor. `?` converts into it.
pub type BoxError = Box<dyn std::error::Error + Send + Sync>;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure of a running topology. `Display` tells all of it, causes included.
///
/// It shows no key or value. An error of a built-in codec gives the position, the type and the place in the value, such
/// as `cards[..].number`. That path has only names that your type declares: `[..]` stands for a map's key or for a
/// field of a struct that has `flatten`, and the path ends at a tagged or untagged enum. An error that your closure
/// returns is shown up to 400 characters, unless it is one of `serde_json` or `apache-avro`, which quote the record.
///
/// [`cause`](Self::cause) gives what is left out, as well as the message of a panic, which Rust's panic hook prints
/// too.
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    message: String,
    position: Option<Position>,
    node: Option<&'static str>,
    cause: Option<BoxError>,
    /// Whether `Display` shows the cause.
    shows_cause: bool,
    /// Whether it is the failure of one record, about which no policy has decided yet.
    awaits_policy: bool,
    /// Why no policy may skip its record. `Display` shows it.
    skip_refusal: Option<&'static str>,
}

/// The sort of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Bytes from a topic or a store are not of the declared type.
    Decode,
    /// A codec refused a key or a value.
    Encode,
    /// A store could not be read or written.
    Store,
    /// A record could not be sent.
    Output,
    /// A closure has panicked, or that of a processor or a `try_` operator has returned an error.
    Processor,
    /// A call does not fit the topology, such as a query of a store that it does not have.
    Usage,
    /// A service cannot answer a query now, as while it rebalances or restores, or a codec lacks something that is
    /// away, such as its registry. Ask again.
    Unavailable,
    /// A query needs partitions that another instance has. Ask that one, or read only this one's with `Handle::local`.
    NotLocal,
}

/// Where a record was read.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Position {
    /// The name of the topic.
    pub topic: String,
    /// The partition of that topic.
    pub partition: i32,
    /// The offset in that partition.
    pub offset: i64,
}

impl Error {
    /// For a [`Codec`](crate::Codec), a processor or a `try_` operator to return when something that it needs is away, such as a registry.
    ///
    /// A service then tries again for as long as it takes. The record is never skipped or dead-lettered.
    #[must_use]
    pub fn unavailable(cause: impl Into<BoxError>) -> Self {
        Self::new(ErrorKind::Unavailable, cause.into().to_string())
    }

    #[cold]
    #[doc(hidden)]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Self(Box::new(Details {
            kind,
            message,
            position: None,
            node: None,
            cause: None,
            shows_cause: true,
            awaits_policy: false,
            skip_refusal: None,
        }))
    }

    #[cold]
    pub(crate) fn caused_by(mut self, cause: impl Into<BoxError>) -> Self {
        self.0.cause = Some(cause.into());
        self
    }

    /// For a cause whose text may quote a record. Only [`cause`](Self::cause) gives it.
    #[cold]
    pub(crate) fn with_hidden_cause(mut self, cause: impl Into<BoxError>) -> Self {
        self.0.shows_cause = false;
        self.caused_by(cause)
    }

    pub(crate) fn at(mut self, position: Option<Position>) -> Self {
        self.0.position = self.0.position.take().or(position);
        self
    }

    pub(crate) fn in_node(mut self, node: &'static str) -> Self {
        self.0.node = Some(node);
        self
    }

    /// Lets a policy decide about it, unless it says nothing about the record.
    pub(crate) fn for_policy(mut self) -> Self {
        self.0.awaits_policy = self.is_about_data();
        self
    }

    /// Makes it stop the task.
    pub(crate) fn past_policy(mut self) -> Self {
        self.0.awaits_policy = false;
        self
    }

    pub(crate) fn awaits_policy(&self) -> bool {
        self.0.awaits_policy
    }

    /// Leaves a policy only the choice between failing and retrying.
    pub(crate) fn never_skipped(mut self, why: &'static str) -> Self {
        self.0.skip_refusal = Some(why);
        self
    }

    pub(crate) fn may_be_skipped(&self) -> bool {
        self.0.skip_refusal.is_none()
    }

    /// For an error in dealing with `first`, which must not get lost.
    pub(crate) fn while_handling(mut self, first: &Self) -> Self {
        self.0.message = format!("{first}; and then {}", self.0.message);
        self
    }

    /// Whether the fault lies with a key or a value, and not with the service or what it needs.
    #[doc(hidden)]
    pub fn is_about_data(&self) -> bool {
        !matches!(self.kind(), ErrorKind::Unavailable | ErrorKind::NotLocal | ErrorKind::Usage)
    }

    /// Its sort.
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The input record that was being processed, if any.
    #[must_use]
    pub fn position(&self) -> Option<&Position> {
        self.0.position.as_ref()
    }

    /// The node at which a record or a closure has failed, if one has.
    #[must_use]
    pub fn node(&self) -> Option<&'static str> {
        self.0.node
    }

    /// Whether a closure or a codec has panicked. [`cause`](Self::cause) then has the panic's message.
    #[must_use]
    pub fn is_panic(&self) -> bool {
        self.cause().is_some_and(|cause| cause.is::<Panic>())
    }

    /// The error of the codec, processor or storage behind it.
    #[must_use]
    pub fn cause(&self) -> Option<&(dyn std::error::Error + Send + Sync + 'static)> {
        self.0.cause.as_deref()
    }
}

/// The message of a panic in the user's code.
#[derive(Debug)]
pub(crate) enum Panic {
    Literal(&'static str),
    /// It may quote a record.
    Formatted(String),
}

/// Runs the user's code. That costs nothing unless it panics.
#[inline(always)]
pub(crate) fn catch_panic<T>(code: impl FnOnce() -> T) -> Result<T, BoxError> {
    catch_unwind(AssertUnwindSafe(code)).map_err(Panic::boxed)
}

impl Panic {
    #[cold]
    fn boxed(payload: Box<dyn Any + Send>) -> BoxError {
        Box::new(match payload.downcast() {
            Ok(message) => Self::Formatted(*message),
            Err(payload) => Self::Literal(payload.downcast_ref().copied().unwrap_or("no message")),
        })
    }
}

impl fmt::Display for Panic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Literal(message) => message,
            Self::Formatted(message) => message,
        })
    }
}

impl std::error::Error for Panic {}

/// Whether `cause` is or wraps an [`Error::unavailable`].
pub(crate) fn is_unavailable(cause: &BoxError) -> bool {
    type Cause = dyn std::error::Error + 'static;
    // The `source` of an `io::Error` passes over the error inside it.
    fn next<'c>(cause: &&'c Cause) -> Option<&'c Cause> {
        let inner = cause.downcast_ref::<io::Error>().and_then(io::Error::get_ref);
        inner.map(|inner| inner as &Cause).or(cause.source())
    }
    let mut own = iter::successors(Some(&**cause as &Cause), next).filter_map(Cause::downcast_ref::<Error>);
    own.any(|error| error.kind() == ErrorKind::Unavailable)
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(position) = self.position() {
            write!(out, "{position}: ")?;
        }
        out.write_str(&self.0.message)?;
        self.cause().filter(|_| self.0.shows_cause).map_or(Ok(()), |cause| write!(out, ": {cause}"))?;
        self.0.skip_refusal.map_or(Ok(()), |why| write!(out, "\n{why}"))
    }
}

// `unwrap` and `main` print this form, so it reads as a sentence too.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?}: {self}", self.kind())
    }
}

impl std::error::Error for Error {}

impl fmt::Display for Position {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "topic `{}`, partition {}, offset {}", self.topic, self.partition, self.offset)
    }
}
