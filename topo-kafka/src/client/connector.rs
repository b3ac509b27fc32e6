//! Where the clients come from.

use std::sync::Arc;
use std::task::Waker;

use super::admin::Admin;
use super::consumer::Consumer;
use super::member::GroupMember;
use super::platform::Platform;
use super::producer::Producer;
use crate::config::{ClientSetup, ClientSetups};
use crate::model::Outcome;

/// Creates clients. That asks the cluster nothing.
pub trait Connector: Send + Sync {
    /// Refuses the settings that a client which is created later would not take.
    fn check_settings(&self, setups: &ClientSetups<'_>) -> Outcome;

    fn admin(&self, setups: &ClientSetups<'_>) -> Outcome<Arc<dyn Admin>>;

    /// Begins to join the group. `waker` is woken at each rebalance.
    fn join(&self, setup: &ClientSetup, topics: &[&str], waker: Waker) -> Outcome<Arc<dyn GroupMember>>;

    fn consumer(&self, setup: &ClientSetup) -> Outcome<Arc<dyn Consumer>>;

    fn producer(&self, setup: &ClientSetup) -> Outcome<Box<dyn Producer>>;
}

/// The world outside a service, but for its state folder.
#[derive(Clone)]
pub struct Environment {
    pub platform: Arc<dyn Platform>,
    pub connector: Arc<dyn Connector>,
}
