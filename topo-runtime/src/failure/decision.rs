//! The policies, and the answers of a handler.

use std::fmt;
use std::time::Duration;

use crate::codec::{Encode, Place};
use crate::error::Result;
use crate::record::Record;

/// Declares a policy, which gives the same [`OnError`] for every failure of its kind.
macro_rules! policy {
    ($(#[$attribute:meta])* $name:ident) => {
        $(#[$attribute])*
        #[derive(Clone, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name {
            /// Stop with an error that gives the topic, partition and offset of the input.
            #[default]
            Fail,
            /// Log a warning through `tracing`, and go on.
            Skip,
            /// Copy the input to this topic, as [`OnError::DeadLetter`] does, and go on.
            DeadLetter(String),
        }

        impl $name {
            pub(super) fn dead_letter_topic(&self) -> Option<&str> {
                if let Self::DeadLetter(topic) = self { Some(topic) } else { None }
            }

            pub(super) fn answer(&self) -> OnError {
                match self {
                    Self::Fail => OnError::Fail,
                    Self::Skip => OnError::Skip,
                    Self::DeadLetter(topic) => OnError::DeadLetter(topic.clone()),
                }
            }
        }
    };
}

policy! {
    /// What becomes of a record that does not decode as the types of its source, has a time that cannot be right, or
    /// lies in the wrong partition for its join.
    #[doc(alias("deserialization.exception.handler"))]
    OnDecodeError
}

policy! {
    /// What becomes of a record for which a closure panics or returns an error, or whose result a store cannot encode.
    ///
    /// The record stops at that operator, whose store is then unchanged. It still takes its other paths, and what
    /// earlier operators have stored or sent stays. In detail:
    ///
    /// - A join of streams loses only the pair for which its joiner fails.
    /// - A processor that returns an error of its own keeps what it has written, as in Kafka. After a panic, or a value
    ///   that it cannot store, its writes for that record are undone. What it has forwarded stays.
    /// - A table without a store computes a row again for each old value and each lookup by another table. There a row
    ///   that fails counts as deleted, so that totals downstream stay right, and each of these is a failure.
    /// - A row that the adder of a grouped table cannot take is left out of its total, and is a failure again when it is
    ///   replaced. To know such a row, topo calls the adder for each value that it subtracts, too. Where the total would stay
    ///   wrong, the task stops under every policy: if only the subtractor fails, if the adder fails only on today's total, or
    ///   if a `suppress` before the `group_by` cannot store a row.
    #[doc(alias("processing.exception.handler"))]
    OnProcessingError
}

policy! {
    /// What becomes of an output that does not encode, is too large, or has an illegal topic or partition.
    ///
    /// A value that is too large for its store's changelog is refused before the store changes.
    #[doc(alias("production.exception.handler"))]
    OnProductionError
}

/// What the handler of `on_error` answers to a [`Failure`](super::Failure).
#[derive(Debug)]
#[non_exhaustive]
#[doc(alias("DeserializationExceptionHandler", "ProcessingExceptionHandler", "ProductionExceptionHandler"))]
pub enum OnError {
    /// Stop with the error.
    Fail,
    /// Log a warning through `tracing`, and go on.
    Skip,
    /// Send [`Failure::dead_letter`](super::Failure::dead_letter) to this topic, and go on. If that is too large, it has
    /// only the headers with the reason and the position. The topology must not read the topic.
    DeadLetter(String),
    /// Send these records, and go on. One that cannot be sent stops the task.
    Send(Vec<ErrorRecord>),
    /// Drop the work that is not committed, and after this pause go on from the last commit.
    ///
    /// Under exactly-once nothing then counts twice, though closures run again. Other tasks go on meanwhile. A driver
    /// commits after each record and takes no pause, and fails at the thousandth retry.
    Retry(Duration),
}

type Encoded = Record<Option<Vec<u8>>, Option<Vec<u8>>>;

/// A record of a handler's own, for [`OnError::Send`]. Its topic is mapped like those of the topology.
///
/// ```
/// use topo::{Driver, ErrorRecord, OnError, Record, topology};
///
/// topology! {
///     const COPY: Topology = { stream::<String, i64>("in").to("out"); };
/// }
///
/// let mut driver = Driver::builder(&COPY, &())
///     .on_error(|failure| {
///         let alert = Record::new("offset", failure.position().map(|it| it.offset), failure.timestamp());
///         OnError::Send(vec![ErrorRecord::new("dead", failure.dead_letter()), ErrorRecord::new("alerts", alert)])
///     })
///     .start()?;
/// driver.send("in", "ann", "no number")?;
/// assert_eq!(driver.read::<String, i64>("alerts")?, [("offset".to_owned(), 0)]);
/// # Ok::<(), topo::Error>(())
/// ```
pub struct ErrorRecord {
    pub(crate) topic: String,
    /// Codecs need their topic's name on the cluster, which only the task knows.
    pub(crate) encode: Box<dyn FnOnce(Place<'_>) -> Result<Encoded>>,
}

impl ErrorRecord {
    /// `record`, for `topic`. It goes to the partition of its key.
    pub fn new<K: Encode + 'static, V: Encode + 'static>(topic: impl Into<String>, record: Record<K, V>) -> Self {
        let encode = move |topic: Place<'_>| {
            let key = topic.key().encode(&record.key, &mut Vec::new())?.map(<[u8]>::to_vec);
            let value = topic.value().encode(&record.value, &mut Vec::new())?.map(<[u8]>::to_vec);
            Ok(record.with_key(key).with_value(value))
        };
        Self { topic: topic.into(), encode: Box::new(encode) }
    }
}

impl fmt::Debug for ErrorRecord {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("ErrorRecord").field("topic", &self.topic).finish_non_exhaustive()
    }
}
