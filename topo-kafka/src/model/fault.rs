//! Failures, by what cures them.

use std::any::Any;

use super::error::Error;

pub type Outcome<T = ()> = Result<T, Fault>;

#[derive(Clone, Debug)]
pub enum Fault {
    /// The thread drops its tasks, their clients and all that is not committed, and builds them anew.
    ///
    /// This one path serves aborted transactions, fenced producers, lost partitions and commits whose outcome is
    /// unknown: a new producer settles the old one's transaction, and the committed offsets then show what took effect.
    Retriable(String),
    /// The files of a store cannot be read, so the folder is set aside and the stores are restored.
    Damaged(String),
    /// The threads are to end, since the service is stopping or its topics have changed.
    Halted,
    Fatal(Error),
}

impl Fault {
    /// For the payload of a panic. `node` is the one that was running.
    pub fn of_panic(node: Option<&str>, payload: &(dyn Any + Send)) -> Self {
        let text =
            payload.downcast_ref::<&str>().copied().or_else(|| payload.downcast_ref::<String>().map(String::as_str));
        Error::Panic { node: node.map(str::to_owned), message: text.unwrap_or("no message").to_owned(), error: None }
            .into()
    }

    /// The error to report when the work will not be retried.
    pub fn into_error(self) -> Error {
        match self {
            Self::Retriable(message) | Self::Damaged(message) => Error::Kafka(message),
            Self::Halted => Error::Kafka("the service is stopping".to_owned()),
            Self::Fatal(error) => error,
        }
    }

    /// The same, with the last reason why a client could not connect.
    pub fn with_note(self, cause: Option<String>) -> Error {
        match (self, cause) {
            (Self::Retriable(reason), Some(cause)) => Error::Kafka(format!("{reason}\nnote: {cause}")),
            (fault, _) => fault.into_error(),
        }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Fatal(error)
    }
}
