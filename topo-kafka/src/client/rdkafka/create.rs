//! Creates librdkafka's clients.

use rdkafka::admin::AdminClient;
use rdkafka::client::Client;
use rdkafka::config::{FromClientConfigAndContext, RDKafkaLogLevel};
use rdkafka::consumer::{BaseConsumer, Consumer, ConsumerContext};
use rdkafka::error::KafkaError;
use rdkafka::producer::{BaseProducer, Producer, ProducerContext};
use rdkafka::{ClientConfig, ClientContext};

use super::tokens::give_token;
use crate::config::ClientSetup;
use crate::model::{Error, Outcome};

pub fn create_client<C: ClientContext, T: FromClientConfigAndContext<C> + HasClient<C>>(
    setup: &ClientSetup,
    context: C,
) -> Outcome<T> {
    let mut settings: ClientConfig = setup.settings.clone().into_iter().collect();
    // A client without servers only has its settings checked.
    settings.set_log_level(setup.get("bootstrap.servers").map_or(RDKafkaLogLevel::Emerg, |_| RDKafkaLogLevel::Debug));
    let created: T = settings.create_with_context(context).map_err(|error| {
        // rdkafka's own text repeats the value, which may be a password under a misspelt key.
        let reason = match error {
            KafkaError::ClientConfig(_, reason, key, _) => format!("`{key}`: {reason}"),
            KafkaError::ClientCreation(reason) => reason,
            _ => "a key or a value holds a null character".to_owned(),
        };
        let needs_feature = reason.contains("OpenSSL") || reason.contains("No provider for SASL");
        let help = if needs_feature { "\nhelp: enable topo's feature `kafka-tls` or `kafka-sasl`" } else { "" };
        Error::Config(format!("librdkafka refuses its settings: {reason}{help}"))
    })?;
    setup.tokens.iter().try_for_each(|tokens| give_token(tokens, created.native_client()))?;
    Ok(created)
}

/// rdkafka's three kinds of client have no trait in common.
pub trait HasClient<C: ClientContext> {
    fn native_client(&self) -> &Client<C>;
}

impl<C: ConsumerContext> HasClient<C> for BaseConsumer<C> {
    fn native_client(&self) -> &Client<C> {
        self.client()
    }
}

impl<C: ProducerContext> HasClient<C> for BaseProducer<C> {
    fn native_client(&self) -> &Client<C> {
        self.client()
    }
}

impl<C: ClientContext> HasClient<C> for AdminClient<C> {
    fn native_client(&self) -> &Client<C> {
        self.inner()
    }
}
