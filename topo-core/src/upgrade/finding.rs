//! What a comparison says.

use std::fmt;

use super::Rule;
use crate::program::CallId;

/// What a deployment takes, from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Verdict {
    Rolling,
    Restart,
    Drain,
    StateLoss,
}

impl Verdict {
    pub const ALL: &[Self] = &[Self::Rolling, Self::Restart, Self::Drain, Self::StateLoss];

    pub fn id(self) -> &'static str {
        match self {
            Self::Rolling => "rolling",
            Self::Restart => "restart",
            Self::Drain => "drain",
            Self::StateLoss => "state-loss",
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Rolling => "deploy one instance at a time",
            Self::Restart => "nothing is lost, but stop all instances first",
            Self::Drain => "unread records would be stranded",
            Self::StateLoss => "state is lost or misread",
        }
    }

    /// Whether `cargo topo lock` asks for `--accept`.
    pub fn needs_acceptance(self) -> bool {
        self >= Self::Drain
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.id())
    }
}

/// One reason why a deployment is not `rolling`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub rule: Rule,
    /// No worse than the rule's.
    pub verdict: Verdict,
    /// The name that `--accept` takes: the old one, if there is one. Findings may share it.
    pub subject: String,
    /// What changed.
    pub cause: String,
    /// The edit that shifted a generated name, as far as the inputs show it.
    pub edit: Option<String>,
    pub cost: String,
    /// What to do.
    pub advice: String,
    /// The call concerned, if the new side is source and still has it.
    pub call: Option<CallId>,
    /// The same on the old side.
    pub old_call: Option<CallId>,
    /// Whether a group under Kafka's `group.protocol=streams` refuses the new topology.
    pub needs_new_group: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Comparison {
    /// The worst first. A `rolling` change has none.
    pub findings: Vec<Finding>,
    pub blind_spots: Vec<BlindSpot>,
    /// Nodes are among them unless a side is a lock file.
    pub changes: Vec<Change>,
}

impl Comparison {
    pub fn verdict(&self) -> Verdict {
        self.findings.iter().map(|finding| finding.verdict).max().unwrap_or(Verdict::Rolling)
    }

    pub fn needs_new_group(&self) -> bool {
        self.findings.iter().any(|finding| finding.needs_new_group)
    }
}

/// What the inputs of a comparison do not show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlindSpot {
    Text,
    Lock,
    Functions,
}

impl BlindSpot {
    pub fn id(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Lock => "lock",
            Self::Functions => "functions",
        }
    }
}

impl fmt::Display for BlindSpot {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Text => {
                "`describe()` text does not show windows, store kinds, logging, partition counts or types, \
                 nor whether a named operator changes the key"
            }
            Self::Lock => "a lock file holds no stateless operators, so it does not show which edit shifted a name",
            Self::Functions => "what functions compute is not compared, nor the types that they return",
        })
    }
}

/// A difference to draw.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    pub subject: Subject,
    /// The new name, or the old one of what is removed.
    pub name: String,
    pub kind: ChangeKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Node,
    Store,
    /// A source topic, a pattern or a repartition topic.
    Topic,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ChangeKind {
    Added,
    Removed,
    Renamed {
        from: String,
    },
    /// It keeps its name, and has a finding.
    Altered,
}
