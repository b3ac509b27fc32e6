//! Whether the settings fit each other and the topology.

use std::time::Duration;

use topo_core::description::{Description, NodeKind};
use topo_core::rules::{TOPIC_RULE, check_name};

use super::client_setup::RESERVED;
use super::options::Config;
use super::timing::TIMING;
use crate::model::{Error, only_on_disk, quoted};

/// It travels in a client id, with every request to the group's coordinator.
const LONGEST_ENDPOINT: usize = 300;

impl Config {
    /// Refuses what can be seen to be wrong without a cluster.
    pub(crate) fn check(&self, description: &Description) -> Result<(), Error> {
        let refuse = |message: String| Err(Error::Config(message));
        let id = &self.application_id;
        if check_name(id).is_err() {
            return refuse(format!("the application id `{}` must be {TOPIC_RULE}", id.escape_debug()));
        }
        if let Some(declared) = description.application_id().filter(|declared| declared != id) {
            return refuse(format!(
                "the application id is `{id}`, but the topology's `#[application_id]` is `{declared}`"
            ));
        }
        if let Some(text) = self.accepted.iter().find(|text| !text.contains(':')) {
            return refuse(format!("`Config::accept` takes `name:id`, as a refusal prints it, and not {text:?}"));
        }
        if self.bootstrap_servers.trim().is_empty() {
            return refuse("no bootstrap server is given".to_owned());
        }
        if self.commits_every().max(self.start_timeout) > TIMING.longest_request {
            return refuse("the commit interval and the start-up time-out must be at most an hour".to_owned());
        }
        if self.endpoint.as_ref().is_some_and(|endpoint| !(1..=LONGEST_ENDPOINT).contains(&endpoint.len())) {
            return refuse(format!("an endpoint must have 1 to {LONGEST_ENDPOINT} bytes"));
        }
        if self.stall_timeout < Duration::from_secs(1) {
            return refuse("the stall time-out must be at least a second".to_owned());
        }
        if self.threads == 0 || self.replication_factor == Some(0) {
            return refuse("the number of threads and the replication factor must be at least 1".to_owned());
        }
        if let Some(store) = only_on_disk(description).next().filter(|_| self.has_default_state_dir()) {
            return refuse(format!(
                "the store `{store}` has no changelog, so its only copy would lie in the temporary folder\n\
                 help: name a folder that lasts with `Config::state_dir`, or remove `.logging(false)`"
            ));
        }

        let named = || {
            description
                .source_topics()
                .iter()
                .chain(description.sink_topics())
                .copied()
                .chain(self.policies.dead_letter_topics())
        };
        let known = || named().chain(description.nodes().iter().filter_map(|node| node.pattern()));
        // A handler names its topics only when it runs.
        let computes_topics = self.policies.on_error.is_some()
            || description.nodes().iter().any(|node| node.kind() == NodeKind::Sink && node.topics().is_empty());
        if let Some(name) =
            self.names.mapped.keys().find(|name| !computes_topics && !known().any(|known| known == *name))
        {
            return refuse(format!("`{name}` is mapped, but the topology's topics are {}", quoted(known())));
        }
        let internal = description.internal_topics().iter().map(|topic| self.internal_topic(topic.name()));
        match named().map(|name| self.external_topic(name)).chain(internal).find(|name| check_name(name).is_err()) {
            Some(name) => refuse(format!("the topic name `{}` must be {TOPIC_RULE}", name.escape_debug())),
            None => self.check_clients(),
        }
    }

    /// Refuses the settings that would break a guarantee. librdkafka validates the rest.
    pub(crate) fn check_clients(&self) -> Result<(), Error> {
        let refuse = |message: String| Err(Error::Config(message));
        if let Some((key, reason)) = RESERVED.iter().find(|(key, _)| self.client.is_set_for_any(key)) {
            return refuse(format!("`{key}` cannot be set: {reason}"));
        }
        let mechanism = self.client.get("sasl.mechanisms");
        let is_sasl =
            self.client.get("security.protocol").is_some_and(|it| it.to_ascii_lowercase().starts_with("sasl_"));
        match (is_sasl && mechanism == Some("OAUTHBEARER"), &self.tokens) {
            (true, None) => return refuse("OAUTHBEARER needs tokens\nhelp: call `Config::oauth_token`".to_owned()),
            (false, Some(_)) => {
                return refuse(
                "`Config::oauth_token` needs OAUTHBEARER, and `security.protocol` to be `sasl_ssl` or `sasl_plaintext`"
                    .to_owned(),
            );
            }
            _ => {}
        }
        if self.is_transactional() {
            const AT_LEAST_ONCE: &str = "help: change that, or choose `Guarantee::AtLeastOnce`";
            if self.client.get("isolation.level").is_some_and(|level| level != "read_committed") {
                return refuse(format!("exactly-once needs `isolation.level` to be `read_committed`\n{AT_LEAST_ONCE}"));
            }
            let (interval, timeout) = (self.commits_every(), self.transaction_timeout());
            if interval >= timeout {
                return refuse(format!(
                    "the commit interval ({interval:?}) must be shorter than `transaction.timeout.ms` ({timeout:?})\n{AT_LEAST_ONCE}"
                ));
            }
        }
        Ok(())
    }
}
