//! What a comparison says.

use std::fmt;

use topo_core::graph::CallId;

use super::contents::{Holder, ItemName, Kept, Unchecked};
use super::{Rule, Verdict};

/// One reason why a deployment is not `rolling`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub rule: Rule,
    /// No worse than the rule's.
    pub verdict: Verdict,
    /// The store or topic, by its old name if it has one. Findings may share it.
    pub subject: String,
    /// Present if the subject is something that has formats.
    pub holder: Option<Holder>,
    /// What changed.
    pub cause: String,
    /// The edit that shifted a generated name, as far as the inputs show it.
    pub edit: Option<String>,
    /// A sample record that shows it.
    pub record: Option<String>,
    pub cost: String,
    /// What to do.
    pub advice: String,
    /// The call concerned, if the new side is source and still has it.
    pub call: Option<CallId>,
    /// The same on the old side.
    pub old_call: Option<CallId>,
    /// Whether a group under Kafka's `group.protocol=streams` refuses the new topology.
    pub needs_new_group: bool,
    /// It falls away if a rehearsal shows that the same keys and values reach its subject.
    pub unless_rehearsed_alike: bool,
}

impl Finding {
    /// With the worst verdict of its rule.
    pub fn new(rule: Rule, subject: &str, cause: String, cost: impl Into<String>, advice: impl Into<String>) -> Self {
        Self {
            rule,
            verdict: rule.verdict(),
            subject: subject.to_owned(),
            holder: None,
            cause,
            edit: None,
            record: None,
            cost: cost.into(),
            advice: advice.into(),
            call: None,
            old_call: None,
            needs_new_group: false,
            unless_rehearsed_alike: false,
        }
    }

    /// A finding about the bytes in `item`.
    pub fn about(item: ItemName, rule: Rule, cause: String, cost: &str, advice: &str) -> Self {
        Self { holder: Some(item.holder), ..Self::new(rule, &item.name, cause, cost, advice) }
    }

    pub fn item(&self) -> Option<ItemName> {
        Some(ItemName::new(self.holder?, &self.subject))
    }

    pub fn is_about(&self, item: &ItemName) -> bool {
        self.holder == Some(item.holder) && self.subject == item.name
    }

    /// What `--accept` takes for it alone.
    pub fn id(&self) -> String {
        self.rule.about(&self.subject)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Comparison {
    /// The worst first. A `rolling` change has none.
    pub findings: Vec<Finding>,
    pub blind_spots: Vec<BlindSpot>,
    /// The stores and topics that no sample vouches for.
    pub unchecked: Vec<Unchecked>,
    /// The stores and topics whose old bytes the new version reads.
    pub kept: Vec<Kept>,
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
    /// Neither functions nor formats are compared.
    FunctionsAndFormats,
    /// The text of the functions is.
    Formats,
    Functions,
    FunctionsBeyondSamples,
}

impl BlindSpot {
    pub fn id(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Lock => "lock",
            Self::FunctionsAndFormats | Self::Formats | Self::Functions | Self::FunctionsBeyondSamples => "functions",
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
            Self::Lock => {
                "a lock file does not list stateless operators, so it does not show which edit shifted a name"
            }
            Self::FunctionsAndFormats => "what functions compute is not compared, nor the types that they return",
            Self::Formats => "functions are compared only by their text, and the types that they return not at all",
            Self::Functions => "functions are compared only by their text",
            Self::FunctionsBeyondSamples => "what functions compute is compared only on the sample records",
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
