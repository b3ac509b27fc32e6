//! What stays the same for as long as the service runs.

use std::sync::{Arc, Mutex};

use topo_core::description::Description;
use topo_runtime::Topology;
use topo_runtime::runner::{Backfill, Codecs, SourceTopic, Timing, copartitioned, murmur};
use topo_upgrade::deployed::{Entry, Version};

use crate::client::{Admin, Environment, LogReader};
use crate::config::{ClientSetups, Config};
use crate::model::{Layout, MemberMetadata, Moment, Outcome};
use crate::state::StateFolder;

pub struct Application {
    pub description: Description,
    pub timing: Arc<Timing>,
    /// The groups of sources whose topics must have the same partition count.
    pub copartitioned: Vec<Vec<&'static str>>,
    pub backfills: &'static [Backfill],
    /// For each node, the types of the topic that it reads or writes. Empty without a join.
    #[cfg(feature = "registry")]
    pub topic_types: Vec<Option<topo_runtime::runner::Types>>,
    /// Whether the topology has a lock that holds the formats of its stores.
    pub locks_formats: bool,
    pub version: Version,
    /// The offset up to which the record of what is deployed has been read, and its entries.
    pub(super) record: Mutex<(i64, Vec<Entry>)>,
    pub config: Config,
    /// They never wait for what is unavailable, unlike those of tasks.
    pub codecs: Codecs,
    pub folder: Arc<dyn StateFolder>,
    pub environment: Environment,
    pub admin: Arc<dyn Admin>,
}

impl Application {
    /// It asks the cluster nothing.
    pub fn new<S>(
        topology: &Topology<S>,
        settings: &S,
        config: Config,
        folder: Arc<dyn StateFolder>,
        environment: Environment,
    ) -> Outcome<Self> {
        let setups = ClientSetups::new(&config, folder.instance_id());
        environment.connector.check_settings(&setups)?;
        let (admin, description) = (environment.connector.admin(&setups)?, topology.description());
        let mut codecs = Codecs::new(&description, config.names.clone(), config.codec_values.clone());
        codecs.is_on_cluster = true;
        let copartitioned = copartitioned(topology);
        Ok(Self {
            #[cfg(feature = "registry")]
            topic_types: if copartitioned.is_empty() { Vec::new() } else { topology.topic_types(settings) },
            description,
            timing: topology.timing(settings),
            copartitioned,
            backfills: topology.backfills(),
            locks_formats: topology.locks_formats,
            version: topology.version(settings),
            record: Mutex::default(),
            config,
            codecs,
            folder,
            environment,
            admin,
        })
    }

    pub fn clients(&self) -> ClientSetups<'_> {
        ClientSetups::new(&self.config, self.folder.instance_id())
    }

    /// `name` is for its client id.
    pub fn log_reader(&self, name: &str) -> Outcome<LogReader> {
        LogReader::new(&self.environment, &self.clients().restorer(name))
    }

    /// Whether the topology itself writes it.
    pub fn is_own_topic(&self, input: &SourceTopic) -> bool {
        let mut sinks = self.description.sink_topics().iter();
        input.repartition.is_some() || sinks.any(|sink| self.config.external_topic(sink) == input.topic)
    }

    pub fn now(&self) -> Moment {
        self.environment.platform.now()
    }

    pub fn wall_ms(&self) -> i64 {
        self.environment.platform.wall_ms()
    }

    /// A static member goes by its `group.instance.id`, and any other by its state folder.
    pub fn member_metadata(&self, layout: &Layout, thread: usize) -> MemberMetadata {
        let static_id = self.config.client.get("group.instance.id").map(|id| murmur::hash(id.as_bytes()));
        let instance = static_id.map_or_else(|| self.folder.instance_id().to_owned(), |hash| format!("{hash:08x}"));
        let mut metadata = MemberMetadata::new(layout, thread, instance);
        (metadata.endpoint, metadata.is_hot_standby) = (self.config.endpoint.clone(), self.config.hot_standby);
        metadata
    }
}
