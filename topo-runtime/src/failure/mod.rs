//! What becomes of a record that cannot be decoded, processed or written.

mod decision;
mod handling;

use std::fmt;
use std::time::Duration;

pub use decision::{ErrorRecord, OnDecodeError, OnError, OnProcessingError, OnProductionError};
pub use handling::{ErrorHandling, Policies, RecordLimits};
pub(crate) use handling::{Occasion, Round};

use crate::error::{Error, Position};
use crate::record::{Headers, Record};

const FIRST_BACK_OFF: Duration = Duration::from_millis(100);
const LONGEST_BACK_OFF: Duration = Duration::from_secs(60);

/// Where a record has failed. Each kind has a policy of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum FailureKind {
    /// Its source has refused it: see [`OnDecodeError`].
    Decode,
    /// A closure has failed, or a value for a store does not encode: see [`OnProcessingError`].
    Processing,
    /// An output does not encode, or a record is too large: see [`OnProductionError`].
    Production,
}

/// What the handler of `on_error` decides about. `Debug` shows no key, value or header.
///
/// ```
/// use topo::{Driver, FailureKind, OnError, topology};
///
/// topology! {
///     const SHARES: Topology = { stream::<String, i64>("in").map_values(|parts| 100 / parts).to("out"); };
/// }
///
/// let mut driver = Driver::builder(&SHARES, &())
///     .on_error(|failure| match failure.kind() {
///         FailureKind::Processing if failure.retries() < 2 => OnError::Retry(failure.back_off()),
///         FailureKind::Processing => OnError::DeadLetter("dead".into()),
///         _ => failure.policy(),
///     })
///     .start()?;
/// driver.send("in", "ann", 0_i64)?;
/// assert_eq!(driver.read::<String, i64>("dead")?, [("ann".to_owned(), 0)]);
/// # Ok::<(), topo::Error>(())
/// ```
#[doc(alias("ErrorHandlerContext"))]
pub struct Failure<'a> {
    pub(crate) kind: FailureKind,
    pub(crate) error: &'a Error,
    pub(crate) node: &'static str,
    pub(crate) position: Option<Position>,
    pub(crate) timestamp: i64,
    pub(crate) headers: &'a Headers,
    pub(crate) key: Option<&'a [u8]>,
    pub(crate) value: Option<&'a [u8]>,
    pub(crate) retries: u32,
    pub(crate) policies: &'a Policies,
}

impl<'a> Failure<'a> {
    /// Where it has failed.
    #[must_use]
    pub fn kind(&self) -> FailureKind {
        self.kind
    }

    /// What has gone wrong. [`Error::cause`] has the closure's or the codec's own error.
    #[must_use]
    pub fn error(&self) -> &'a Error {
        self.error
    }

    /// The name of the node, as `describe()` prints it.
    #[must_use]
    pub fn node(&self) -> &'static str {
        self.node
    }

    /// Where the input was read. For an update that a cache has held back, that is the input which last wrote it.
    /// A schedule has none.
    #[must_use]
    pub fn position(&self) -> Option<&Position> {
        self.position.as_ref()
    }

    /// The time of the record that has failed, or of the wall clock if a broker would refuse that time.
    #[must_use]
    pub fn timestamp(&self) -> i64 {
        self.timestamp
    }

    /// The headers of the input.
    #[must_use]
    pub fn headers(&self) -> &'a Headers {
        self.headers
    }

    /// The key of the input, as this sub-topology has read it, which may be from a repartition topic.
    ///
    /// It is also `None` where no input is at hand: in a schedule, for a record that has waited in a join for its
    /// grace period or for a partner, and for one that `suppress` has held across a restart.
    #[must_use]
    pub fn key(&self) -> Option<&'a [u8]> {
        self.key
    }

    /// The value of the input, as [`key`](Self::key).
    #[must_use]
    pub fn value(&self) -> Option<&'a [u8]> {
        self.value
    }

    /// How often this instance has been told to [retry](OnError::Retry) this input at this node.
    ///
    /// The failures in one flush of a cache, and those of a schedule, share a count until one such round is through.
    #[must_use]
    pub fn retries(&self) -> u32 {
        self.retries
    }

    /// A pause for [`OnError::Retry`]. It begins at 100 ms, and doubles with each retry up to a minute.
    #[must_use]
    pub fn back_off(&self) -> Duration {
        FIRST_BACK_OFF.saturating_mul(2_u32.saturating_pow(self.retries)).min(LONGEST_BACK_OFF)
    }

    /// What the policy for its kind would do. By default that is to fail.
    #[must_use]
    pub fn policy(&self) -> OnError {
        self.policies.of(self.kind)
    }

    /// The input as this sub-topology has read it, with the headers `__streams.errors.message`, `.topic`, `.partition` and
    /// `.offset`.
    #[must_use]
    pub fn dead_letter(&self) -> Record<Option<Vec<u8>>, Option<Vec<u8>>> {
        let [key, value] = [self.key, self.value].map(|bytes| bytes.map(<[u8]>::to_vec));
        Record { headers: self.with_reason(self.headers.clone()), ..Record::new(key, value, self.timestamp) }
    }

    pub(crate) fn with_reason(&self, mut headers: Headers) -> Headers {
        let (partition, offset) = self.position().map_or((-1, -1), |it| (it.partition, it.offset));
        let notes = [
            ("message", Some(self.error.to_string())),
            ("topic", self.position().map(|position| position.topic.clone())),
            ("partition", Some(partition.to_string())),
            ("offset", Some(offset.to_string())),
        ];
        for (name, note) in notes {
            headers.push(format!("__streams.errors.{name}"), note.map(String::into_bytes));
        }
        headers
    }
}

impl fmt::Debug for Failure<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { kind, error, node, position, retries, .. } = self;
        let mut fields = out.debug_struct("Failure");
        fields.field("kind", kind).field("error", error).field("node", node).field("position", position);
        fields.field("retries", retries).finish_non_exhaustive()
    }
}
