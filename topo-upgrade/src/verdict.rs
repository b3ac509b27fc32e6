//! The answers to what a deployment takes.

use std::fmt;

use super::Rule;
use crate::line::keywords;

keywords! {
    /// What a deployment takes, from the best to the worst.
    pub enum Verdict {
        Rolling "rolling",
        Restart "restart",
        Drain "drain",
        /// It says nothing of how to deploy.
        Review "review",
        StateLoss "state-loss",
    }
}

impl Verdict {
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Rolling => "deploy one instance at a time",
            Self::Restart => "nothing is lost, but stop all instances first",
            Self::Drain => "unread records would be stranded",
            Self::Review => "only the author can tell whether the state stays right",
            Self::StateLoss => "state is lost or misread",
        }
    }

    /// Whether `--allow` with this verdict lets `found` pass.
    pub fn allows(self, found: Self) -> bool {
        found <= self && (self, found) != (Self::Review, Self::Drain)
    }

    /// The worst of `verdicts` with its meaning, and for `review` also how to deploy.
    pub fn summary(verdicts: impl Iterator<Item = Self> + Clone) -> String {
        let worst_up_to = |limit: Self| {
            let worst = verdicts.clone().filter(|verdict| *verdict <= limit).max().unwrap_or(Self::Rolling);
            format!("{worst} ({})", worst.meaning())
        };
        match verdicts.clone().max() {
            Some(Self::Review) => format!("verdict: {}; then {}", worst_up_to(Self::Review), worst_up_to(Self::Drain)),
            _ => format!("verdict: {}", worst_up_to(Self::StateLoss)),
        }
    }

    /// How an error says which verdict it is.
    pub fn against(self, lock_file: &str, rule: Rule) -> String {
        format!("against `{lock_file}`, this is `{self}` ({})", rule.id())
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
