//! The arguments that name an application on a cluster.

use std::path::PathBuf;

use super::topics::expect_legal;
use crate::input::Topology;
use crate::report::{Failure, Problem};

#[derive(clap::Args)]
pub struct Application {
    /// The consumer group, and the start of every internal topic's name [default: the const's own]
    #[arg(long, value_name = "ID")]
    application_id: Option<String>,
    /// The cluster: host:port pairs, separated by commas
    #[arg(long, value_name = "SERVERS", alias = "bootstrap-server")]
    pub bootstrap_servers: String,
    /// A properties file of client settings, such as those for TLS and SASL
    #[arg(long, value_name = "FILE")]
    pub config_file: Option<PathBuf>,
    /// How long to wait for each answer of the cluster
    #[arg(long, value_name = "SECONDS", default_value_t = 30, value_parser = clap::value_parser!(u64).range(1..=3600))]
    pub timeout: u64,
}

impl Application {
    pub fn id<'a>(&'a self, topology: &'a Topology) -> Result<&'a str, Failure> {
        let id = match (self.application_id.as_deref(), topology.application_id()) {
            (Some(given), Some(declared)) if given != declared => {
                let message =
                    format!("`--application-id` is `{given}`, but the const's `#[application_id]` is `{declared}`");
                return Err(Problem::new(message).into());
            }
            (Some(id), _) | (_, Some(id)) => id,
            (None, None) => {
                return Err(Problem::new("there is no application id").help("add `--application-id ID`").into());
            }
        };
        expect_legal("the application id", id)?;
        Ok(id)
    }
}
