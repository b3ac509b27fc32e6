//! What a start would do, found out by start-up's own checks and by reading.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::Arc;

use topo_runtime::Topology;
use topo_runtime::runner::{GlobalStores, KeyCheck, WRONG_PARTITION, in_memory};
use tracing::info_span;

use super::running::Service;
use crate::client::{Environment, LogReader};
use crate::config::Config;
use crate::model::{Error, Fault, Filling, Outcome, Plan};
use crate::startup::{Application, Prepared, retry_within};
use crate::state::{NoFolder, StateManager};
use crate::task::{TaskContext, TaskFactory};
use crate::threads::{StoreSample, tails};

impl Service {
    /// What [`start`](Self::start) would do to the cluster, and whether it would start. The old version may be running.
    ///
    /// It makes start-up's own checks, decodes the latest entries of each store, runs `migrate` on those to be copied,
    /// and asks the registry about each schema. It writes nothing, registers nothing and leaves the state folder alone,
    /// so Read and Describe on the topics and Describe on the group are all the rights that it needs.
    ///
    /// ```no_run
    /// # use topo::kafka::{Config, Service};
    /// # topo::topology! { const COUNTS: Topology = { stream::<String, String>("input").to("output"); }; }
    /// let plan = Service::plan(&COUNTS, (), Config::new("purchases", "kafka-1:9092"))?;
    /// println!("{plan}");
    /// assert!(plan.would_start());
    /// # Ok::<(), topo::kafka::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the cluster does not answer within [`Config::start_timeout`], or refuses the credentials. What start-up would
    /// refuse is no error, but part of the plan.
    #[cfg(feature = "librdkafka")]
    pub fn plan<S>(topology: &Topology<S>, settings: S, config: Config) -> Result<Plan, Error>
    where
        S: Send + Sync + 'static,
    {
        Self::plan_in(Environment::real(), topology, settings, config)
    }

    /// As `plan`, on any cluster and clock.
    #[doc(hidden)]
    pub fn plan_in<S: Send + Sync + 'static>(
        environment: Environment,
        topology: &Topology<S>,
        settings: S,
        config: Config,
    ) -> Result<Plan, Error> {
        let _entered = info_span!("topo", application = config.application_id).entered();
        let topology = &match config.apply_settings(topology) {
            Ok(topology) => topology,
            Err(error) => return Ok(Plan { refusals: vec![error], ..Plan::default() }),
        };
        let application = config.check(&topology.description()).map_err(Fault::from);
        let application =
            application.and_then(|()| Application::new(topology, &settings, config, Arc::new(NoFolder), environment));
        let mut application = match application {
            Err(Fault::Fatal(error)) => return Ok(Plan { refusals: vec![error], ..Plan::default() }),
            application => application.map_err(Fault::into_error)?,
        };
        application.codecs = application.codecs.read_only();
        let (application, factory) = (Arc::new(application), Arc::new((*topology, settings)));
        let (platform, timeout) = (&*application.environment.platform, application.config.start_timeout);
        let key_checks = topology.key_checks(&factory.1);
        let planned = retry_within(platform, timeout, || plan(&application, Arc::clone(&factory) as _, &key_checks));
        let mut plan = planned.map_err(|fault| fault.with_note(application.admin.last_error()))?;
        let schemas = topology.refused_schemas(&factory.1, &application.codecs);
        plan.problems
            .extend(schemas.into_iter().map(|(topic, error)| format!("`{topic}` could not be written: {error}")));
        Ok(plan)
    }
}

fn plan(
    application: &Arc<Application>,
    factory: Arc<dyn TaskFactory>,
    key_checks: &[Option<KeyCheck>],
) -> Outcome<Plan> {
    let state = StateManager::open(&NoFolder)?;
    let inspection = match application.inspect(&state) {
        Err(Fault::Fatal(error)) if !matches!(error, Error::Kafka(_)) => {
            return Ok(Plan { refusals: vec![error], ..Plan::default() });
        }
        inspection => inspection?,
    };
    let reader = application.log_reader("plan")?;
    let mut plan = inspection.list_work(application, &reader)?;

    let description = &application.description;
    let global_stores = GlobalStores::open(description, &mut |store| Ok(in_memory(&description.stores()[store.0])));
    let global_stores = global_stores.map_err(|error| state.fault_of(error))?;
    let mut context =
        TaskContext::new(application, factory, &state, Prepared::before_changes(inspection), global_stores);
    // Keys that are decoded now show which schema ids the registry would give.
    context.codecs = Arc::new(application.codecs.clone().read_only());
    for store in plan.stores.clone().iter().filter(|store| store.records > 0 && store.filling != Filling::Backfill) {
        match StoreSample::take(&context, &reader, store).and_then(StoreSample::check) {
            Err(Fault::Fatal(error)) => plan.refusals.push(error),
            problem => plan.problems.extend(problem?),
        }
    }
    plan.problems.extend(misplaced_keys(&context, &reader, key_checks)?);
    Ok(plan)
}

/// The first of each input's latest records that its join would miss.
fn misplaced_keys(context: &TaskContext, reader: &LogReader, key_checks: &[Option<KeyCheck>]) -> Outcome<Vec<String>> {
    let (mut problems, mut reported) = (Vec::new(), BTreeSet::new());
    for input in context.layout().inputs() {
        let is_accepted = context.config().accepted.contains(&format!("{}:{WRONG_PARTITION}", input.topic));
        let Some(check) = key_checks[context.source_id(input.source).0].as_ref().filter(|_| !is_accepted) else {
            continue;
        };
        reader.scan_ranges(tails(context, reader, &input.topic, input.partition_count)?, |record| {
            let Err(error) = check.check(&context.codecs, record, input.partition_count) else {
                return ControlFlow::Continue(());
            };
            let place = format!("topic `{}`, partition {}, offset {}", record.topic, record.partition, record.offset);
            problems.extend(reported.insert(&input.topic).then(|| format!("{place}: {error}")));
            ControlFlow::Break(())
        })?;
    }
    Ok(problems)
}
