//! What a service will not do unless it is told to, with `Config::accept("name:id")`.

use std::fmt::{self, Display};

/// The part after the colon. Each says whether a topic or a store comes before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Risk {
    /// A backfilled store that lacks what a version without it has read since.
    BackfillOutdated,
    /// A changelog that no store claims, or that was written after its copy.
    ChangelogAbandoned,
    /// A store whose changelog was deleted, replaced or cut short, while a local copy is whole.
    ChangelogLost,
    /// A store that ran without a changelog, while its changelog has older records.
    ChangelogOutdated,
    /// A store with entries that its types cannot read.
    EntriesUnreadable,
    /// A finding against the version that ran before. Its name is the whole text, such as `counts:type-changed`.
    Finding,
    /// A store whose backfill lacks records that its input no longer has.
    InputCut,
    /// An input that was made anew or truncated.
    InputReplaced,
    /// A topic whose keys have another schema than those that it is joined with.
    #[cfg(feature = "registry")]
    JoinPartitionedDifferently,
    /// An internal topic whose settings lose records.
    LosesRecords,
    /// An input whose committed offsets are gone.
    OffsetsLost,
    /// A store that topics of different partition counts feed.
    PartitionedDifferently,
    /// The record of what is deployed, if this release cannot read it.
    RecordUnreadable,
    /// An input of which unread records are gone.
    RecordsDeleted,
    /// A repartition topic that is no longer read.
    RecordsUnread,
    /// A topic that the ACLs do not let the service use.
    RightMissing,
    /// A store of which neither the changelog nor a local copy is whole.
    StateLost,
    /// A store whose changelog's retention has deleted windows that it still holds.
    WindowsLost,
}

impl Risk {
    /// What to pass to `Config::accept`.
    pub fn of(self, name: &str) -> String {
        let id = match self {
            Self::BackfillOutdated => "backfill-outdated",
            Self::ChangelogAbandoned => "changelog-abandoned",
            Self::ChangelogLost => "changelog-lost",
            Self::ChangelogOutdated => "changelog-outdated",
            Self::EntriesUnreadable => "entries-unreadable",
            Self::Finding => return name.to_owned(),
            Self::InputCut => "input-cut",
            Self::InputReplaced => "input-replaced",
            #[cfg(feature = "registry")]
            Self::JoinPartitionedDifferently => "join-partitioned-differently",
            Self::LosesRecords => "loses-records",
            Self::OffsetsLost => "offsets-lost",
            Self::PartitionedDifferently => "partitioned-differently",
            Self::RecordUnreadable => "record-unreadable",
            Self::RecordsDeleted => "records-deleted",
            Self::RecordsUnread => "records-unread",
            Self::RightMissing => "right-missing",
            Self::StateLost => "state-lost",
            Self::WindowsLost => "windows-lost",
        };
        format!("{name}:{id}")
    }

    /// The last line of a refusal. `outcome` completes "to".
    pub fn help(self, name: &str, outcome: impl Display) -> String {
        format!("help: to {outcome}, start with `config.accept({:?})`", self.of(name))
    }

    /// `text` is the cause, then a line of help for each way on but that of accepting it.
    pub fn refusal(self, name: &str, text: impl Display, outcome: impl Display) -> Refusal {
        Refusal { risk: self, name: name.to_owned(), text: format!("{text}\n{}", self.help(name, outcome)) }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    pub risk: Risk,
    pub name: String,
    pub text: String,
}

impl Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}
