//! Why a service does not start, or stops.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::refusal::Risk;

/// Why a service did not start, or stopped by itself. What was not committed is processed again at the next start.
#[derive(Clone)]
#[non_exhaustive]
pub enum Error {
    /// A setting is invalid, or contradicts the topology.
    Config(String),
    /// A topic is missing, or has a partition count or a setting under which results would be wrong or lost.
    Topic(String),
    /// Going on would lose or repeat records, or run on a part of the state. The text gives each cause and each way on.
    #[non_exhaustive]
    Refused {
        /// For each cause, what to pass to [`Config::accept`](crate::Config::accept) if it is meant.
        accept: Vec<String>,
        /// The causes, and the ways on.
        reason: String,
    },
    /// A store would start empty while a changelog lies unclaimed, which is what a shifted name looks like.
    ///
    /// Give the store its old name or a `formerly`, or [accept](crate::Config::accept) it.
    #[non_exhaustive]
    ShiftedName {
        /// The application's changelogs that no store claims, by their names on the cluster.
        changelogs: Vec<String>,
        /// The stores that have no changelog yet.
        stores: Vec<String>,
    },
    /// A store cannot take over its former store or be backfilled, or that has not finished.
    Migration(String),
    /// Repartition topics that the topology no longer reads have unread records.
    ///
    /// Let the deployed version read them, or [accept](crate::Config::accept) their loss.
    ///
    /// A repartition topic is known by the ending of its name. One that `Pinned` has named is known by the last commits
    /// of the tasks that wrote it, or by the group's offsets on it together with its `retention.ms` and
    /// `segment.bytes`. Beyond 10,000 records in a partition, the number is an estimate.
    #[non_exhaustive]
    UnreadRecords {
        /// Each topic, by its name on the cluster, and the number of its unread records.
        topics: Vec<(String, u64)>,
    },
    /// A store has entries that its types cannot read. Without a lock that holds formats, only its keys count.
    #[non_exhaustive]
    UnreadableStore {
        /// The name of the store.
        store: String,
        /// What is wrong with the first such entry.
        reason: String,
    },
    /// The cluster refused something for good, or did not answer during start-up or the last commit.
    Kafka(String),
    /// The service had not ended within [`Config::stop_timeout`](crate::Config::stop_timeout), so its last
    /// commit may be missing. Its threads end when they can, and hold the state folder until then.
    StopTimedOut(Duration),
    /// A [drain](crate::Handle::drain) is not done. The text says what is left.
    NotDrained(String),
    /// The state folder cannot be used.
    #[non_exhaustive]
    State {
        /// The application's folder.
        folder: PathBuf,
        /// What is wrong with it.
        reason: String,
    },
    /// A record could not be processed.
    Processing(Arc<topo_runtime::Error>),
    /// A closure, a processor or a codec panicked.
    #[non_exhaustive]
    Panic {
        /// The node that was running.
        node: Option<String>,
        /// The panic's message. It may quote the record.
        message: String,
        /// If it was the failure of a record: the error that has its position.
        error: Option<Arc<topo_runtime::Error>>,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Config(message) | Self::Topic(message) | Self::Kafka(message) | Self::Migration(message) => {
                out.write_str(message)
            }
            Self::Refused { reason, .. } => out.write_str(reason),
            Self::ShiftedName { changelogs, stores } => {
                write!(
                    out,
                    "a store's name may have shifted: no store claims {}, while {} would start empty\n\
                     help: to keep the state, run `cargo topo pin` on the deployed version, then make the change again\n\
                     help: or let the store take over the old one, with `.formerly(\"old name\")`",
                    quoted(changelogs),
                    quoted(stores),
                )?;
                changelogs
                    .iter()
                    .try_for_each(|it| write!(out, "\n{}", Risk::ChangelogAbandoned.help(it, "do without it")))
            }
            Self::UnreadRecords { topics } => {
                for (topic, count) in topics {
                    let records = if *count == 1 { "record" } else { "records" };
                    writeln!(out, "`{topic}` has {count} unread {records}, and this topology no longer reads it")?;
                }
                out.write_str(
                    "help: call `handle.drain()` on every instance of the deployed version, stop them once drained, and then start this one",
                )?;
                topics
                    .iter()
                    .try_for_each(|(it, _)| write!(out, "\n{}", Risk::RecordsUnread.help(it, "lose the records")))
            }
            Self::UnreadableStore { store, reason } => write!(
                out,
                "the store `{store}` has entries that this version cannot use: {reason}\n\
                 help: keep its types, or convert its values into a new store with `.formerly({store:?}).migrate(f)`\n\
                 help: if an input topic fills the store, delete the state folder instead\n{}",
                Risk::EntriesUnreadable.help(store, "run beside those entries")
            ),
            Self::StopTimedOut(timeout) => {
                write!(out, "the service did not stop within {timeout:?}, so its last commit may be missing")
            }
            Self::NotDrained(reason) => write!(out, "the application is not drained: {reason}"),
            Self::State { folder, reason } => write!(out, "the state folder {} {reason}", folder.display()),
            Self::Processing(error) | Self::Panic { error: Some(error), .. } => fmt::Display::fmt(error, out),
            Self::Panic { node: Some(node), message, .. } => write!(out, "the node `{node}` panicked: {message}"),
            Self::Panic { node: None, message, .. } => write!(out, "a thread of the service panicked: {message}"),
        }
    }
}

// `unwrap` and `main` print this form, so it reads as a sentence too.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        if let Self::Processing(error) = self { Some(&**error) } else { None }
    }
}

pub fn quoted(names: impl IntoIterator<Item = impl fmt::Display>) -> String {
    names.into_iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    use std::error::Error as _;

    use super::*;
    use topo_runtime::ErrorKind;

    #[test]
    fn the_source_of_a_failed_record_is_the_tasks_error() {
        let error = Error::Processing(topo_runtime::Error::new(ErrorKind::Decode, "not a number").into());
        let source = error.source().and_then(|it| it.downcast_ref::<topo_runtime::Error>());
        assert_eq!(source.map(topo_runtime::Error::kind), Some(ErrorKind::Decode));
        assert!(Error::Config("no servers".to_owned()).source().is_none());
    }
}
