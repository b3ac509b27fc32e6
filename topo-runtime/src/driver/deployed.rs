//! A snapshot remembers what ran, as a cluster does, so that a driver refuses the upgrades that a service would.

use std::cell::LazyCell;
use std::collections::BTreeSet;

use topo_upgrade::deployed::{Cluster, Deployed, Refusal, Version};

use crate::error::{Error, ErrorKind, Result};
use crate::topology::Topology;

pub(super) struct Deployment<'s> {
    /// Most drivers neither restore nor leave a snapshot, and should not pay for it.
    version: LazyCell<Version, Box<dyn FnOnce() -> Version + 's>>,
    accepted: Vec<Refusal>,
}

impl<'s> Deployment<'s> {
    pub fn new<S>(topology: Topology<S>, settings: &'s S) -> Self {
        Self { version: LazyCell::new(Box::new(move || topology.version(settings))), accepted: Vec::new() }
    }

    pub fn check(
        &mut self,
        deployed: &Deployed,
        snapshot: &impl Cluster<Error = Error>,
        accepted: &BTreeSet<String>,
    ) -> Result<()> {
        if deployed.current().is_none() {
            return Ok(());
        }
        let refused: Vec<Refusal>;
        (self.accepted, refused) =
            deployed.refusals(&self.version, snapshot)?.into_iter().partition(|refusal| accepted.contains(&refusal.id));
        let text = |it: &Refusal| format!("{it}\nhelp: to go on all the same, start with `.accept({:?})`", it.id);
        match refused.iter().map(text).collect::<Vec<_>>().join("\n\n") {
            text if text.is_empty() => Ok(()),
            text => Err(Error::new(ErrorKind::Decode, text)),
        }
    }

    pub fn record_in(&self, deployed: &mut Deployed) {
        deployed.succeed(&self.version, &self.accepted);
    }
}
