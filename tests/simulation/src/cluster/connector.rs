//! Creates the model's clients.

use std::sync::Arc;
use std::task::Waker;

use topo_kafka::client::{Admin, Connector, Consumer, Environment, GroupMember, Producer};
use topo_kafka::config::{ClientSetup, ClientSetups};
use topo_kafka::model::Outcome;

use super::admin::ModelAdmin;
use super::consumer::ModelConsumer;
use super::member::ModelMember;
use super::network::check_alive;
use super::producer::ModelProducer;
use crate::world::SimulatedPlatform;

pub fn environment() -> Environment {
    Environment { platform: Arc::new(SimulatedPlatform), connector: Arc::new(ModelConnector) }
}

struct ModelConnector;

impl Connector for ModelConnector {
    fn check_settings(&self, _: &ClientSetups<'_>) -> Outcome {
        Ok(())
    }

    fn admin(&self, _: &ClientSetups<'_>) -> Outcome<Arc<dyn Admin>> {
        Ok(Arc::new(ModelAdmin))
    }

    fn join(&self, setup: &ClientSetup, topics: &[&str], waker: Waker) -> Outcome<Arc<dyn GroupMember>> {
        check_alive()?;
        Ok(Arc::new(ModelMember::join(setup, topics, waker)))
    }

    fn consumer(&self, setup: &ClientSetup) -> Outcome<Arc<dyn Consumer>> {
        Ok(Arc::new(ModelConsumer::new(setup)))
    }

    fn producer(&self, setup: &ClientSetup) -> Outcome<Box<dyn Producer>> {
        Ok(Box::new(ModelProducer::new(setup)))
    }
}
