//! Which refusals the operator has accepted.

use std::collections::BTreeMap;

use tracing::warn;

use super::options::Config;
use crate::model::{Error, Refusal, Risk};

impl Config {
    pub(crate) fn accepts(&self, risk: Risk, name: &str) -> bool {
        self.accepted.contains(&risk.of(name))
    }

    /// Fails with those that are not accepted, each once, and logs the others.
    pub(crate) fn refuse(&self, refusals: impl IntoIterator<Item = Refusal>) -> Result<(), Error> {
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
