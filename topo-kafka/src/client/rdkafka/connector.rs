//! The clients of a real cluster.

use std::sync::Arc;
use std::task::Waker;

use super::admin::RdAdmin;
use super::consumer::RdConsumer;
use super::member::RdMember;
use super::producer::RdProducer;
use crate::client::admin::Admin;
use crate::client::connector::{Connector, Environment};
use crate::client::consumer::Consumer;
use crate::client::member::GroupMember;
use crate::client::platform::OperatingSystem;
use crate::client::producer::Producer;
use crate::config::{ClientSetup, ClientSetups};
use crate::model::Outcome;

pub struct Librdkafka;

impl Connector for Librdkafka {
    /// Without servers, the clients that it creates for that connect nowhere.
    fn check_settings(&self, setups: &ClientSetups<'_>) -> Outcome {
        let offline = |mut setup: ClientSetup| {
            setup.remove("bootstrap.servers").remove("debug");
            ClientSetup { tokens: None, ..setup }
        };
        for consumer in [setups.inputs(1), setups.restorer("restore"), setups.global_reader()] {
            self.consumer(&offline(consumer))?;
        }
        self.producer(&offline(setups.producer(1, setups.config.transaction_timeout()))).map(drop)
    }

    fn admin(&self, setups: &ClientSetups<'_>) -> Outcome<Arc<dyn Admin>> {
        Ok(Arc::new(RdAdmin::new(setups)?))
    }

    fn join(&self, setup: &ClientSetup, topics: &[&str], waker: Waker) -> Outcome<Arc<dyn GroupMember>> {
        Ok(Arc::new(RdMember::join(setup, topics, waker)?))
    }

    fn consumer(&self, setup: &ClientSetup) -> Outcome<Arc<dyn Consumer>> {
        Ok(Arc::new(RdConsumer::new(setup)?))
    }

    fn producer(&self, setup: &ClientSetup) -> Outcome<Box<dyn Producer>> {
        Ok(Box::new(RdProducer::new(setup)?))
    }
}

impl Environment {
    /// The operating system, and librdkafka.
    pub fn real() -> Self {
        Self { platform: Arc::new(OperatingSystem), connector: Arc::new(Librdkafka) }
    }
}
