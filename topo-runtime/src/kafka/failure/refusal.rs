//! What a service will not do unless it is told to, with `Config::accept("name:id")`.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use tracing::warn;

use crate::kafka::{Config, Error};

/// The part after the colon. Each says whether a topic or a store comes before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::kafka) enum Risk {
    /// A changelog that no store claims, or that was written after its copy.
    ChangelogAbandoned,
    /// A store whose changelog was deleted, replaced or cut short, while a local copy is whole.
    ChangelogLost,
    /// A store that ran without a changelog, while its changelog has older records.
    ChangelogOutdated,
    /// A store with entries that its types cannot read.
    EntriesUnreadable,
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
            Self::ChangelogAbandoned => "changelog-abandoned",
            Self::ChangelogLost => "changelog-lost",
            Self::ChangelogOutdated => "changelog-outdated",
            Self::EntriesUnreadable => "entries-unreadable",
            Self::InputReplaced => "input-replaced",
            #[cfg(feature = "registry")]
            Self::JoinPartitionedDifferently => "join-partitioned-differently",
            Self::LosesRecords => "loses-records",
            Self::OffsetsLost => "offsets-lost",
            Self::PartitionedDifferently => "partitioned-differently",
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
pub(in crate::kafka) struct Refusal {
    pub risk: Risk,
    pub name: String,
    text: String,
}

impl Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

impl Config {
    pub(in crate::kafka) fn accepts(&self, risk: Risk, name: &str) -> bool {
        self.accepted.contains(&risk.of(name))
    }

    /// Fails with those that are not accepted, each once, and logs the others.
    pub(in crate::kafka) fn refuse(&self, refusals: impl IntoIterator<Item = Refusal>) -> Result<(), Error> {
        let mut open = BTreeMap::new();
        for Refusal { risk, name, text } in refusals {
            open.entry(risk.of(&name)).or_insert(text);
        }
        for (accepted, text) in open.extract_if(.., |accept, _| self.accepted.contains(accept)) {
            warn!(accepted, "going on, though {}", text.lines().next().unwrap_or_default());
        }
        if open.is_empty() {
            return Ok(());
        }
        let (accept, texts): (Vec<_>, Vec<_>) = open.into_iter().unzip();
        Err(Error::Refused { accept, reason: texts.join("\n\n") })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn accepting_one_refusal_leaves_the_others() {
        let refusals = || {
            [(Risk::OffsetsLost, "a"), (Risk::OffsetsLost, "b"), (Risk::OffsetsLost, "b"), (Risk::StateLost, "a")]
                .map(|(risk, name)| risk.refusal(name, "it is gone", "go on"))
        };
        let config = Config::new("app", "kafka:9092").accept("a:offsets-lost");
        let Err(Error::Refused { accept, reason }) = config.refuse(refusals()) else { panic!("it passed") };
        assert_eq!(accept, ["a:state-lost", "b:offsets-lost"]);
        assert!(reason.ends_with("it is gone\nhelp: to go on, start with `config.accept(\"b:offsets-lost\")`"));
        assert!(accept.into_iter().fold(config, Config::accept).refuse(refusals()).is_ok());
    }
}
