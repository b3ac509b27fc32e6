//! `cargo topo reset`.

mod cluster;
mod copy_again;
mod plan;
mod tables;

use std::time::Duration;

use topo_kafka::Config;
use topo_kafka::client::{OffsetSpec, check_setting};

use super::Conclusion;
use super::application::Application;
use crate::input::Selection;
use crate::output;
use crate::report::{Failure, Problem};
use cluster::Cluster;
use plan::ResetPlan;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    application: Application,
    /// Where the streams start again: earliest, latest, or a time in milliseconds since 1970. A table always starts at the earliest
    #[arg(long, value_name = "WHERE", default_value = "earliest", value_parser = parse_start)]
    to: OffsetSpec,
    /// The cluster's name for the topic of a table, if the service maps it to another name
    #[arg(long, value_name = "TOPIC")]
    table_topic: Vec<String>,
    /// Reset only this store's copy of its `formerly`, as after a mended `migrate`. It loses what it has processed since
    #[arg(long, value_name = "STORE", conflicts_with_all = ["to", "table_topic"])]
    copy_again: Option<String>,
    /// Carry out the plan. Without this, nothing is changed
    #[arg(long)]
    execute: bool,
}

pub fn run(arguments: &Arguments) -> Result<Conclusion, Failure> {
    let topology = arguments.selection.load_one()?;
    let graph = topology.graph()?;
    let id = arguments.application.id(&topology)?;
    let cluster =
        Cluster::connect(config(&arguments.application, id)?, id, Duration::from_secs(arguments.application.timeout))?;
    cluster.expect_no_members()?;
    if let Some(store) = &arguments.copy_again {
        return copy_again::run(graph, store, id, &cluster, arguments.execute).map(|()| Conclusion::Fine);
    }
    let plan = ResetPlan::new(graph, id, &cluster)?;
    let (found, doubt) = tables::on_cluster(&tables::inputs(graph, topology.program()), &plan.inputs(id));
    if let Some(unknown) = arguments.table_topic.iter().find(|topic| !cluster.topics.contains_key(*topic)) {
        return Err(Problem::new(format!("`--table-topic` is `{unknown}`, but the cluster has no such topic")).into());
    }
    if let Some(doubt) = doubt.filter(|_| arguments.to != OffsetSpec::Start && arguments.table_topic.is_empty()) {
        return Err(doubt.into());
    }
    let is_table = |topic: &String| found.contains(topic.as_str()) || arguments.table_topic.contains(topic);
    let (of_tables, of_streams): (Vec<_>, Vec<_>) = plan.rewind.iter().cloned().partition(is_table);
    let mut rewinds = cluster.resolve(&of_streams, arguments.to)?;
    rewinds.extend(cluster.resolve(&of_tables, OffsetSpec::Start)?);
    output::exact(plan.describe(&rewinds, &of_tables))?;
    if topology.is_text() {
        output::remark("note: `describe()` text does not show logging, so its changelogs are a guess");
    }

    if plan.rewind.is_empty() && plan.deletions().next().is_none() {
        output::remark(format!("`{id}` has no internal topics and no committed offsets, so there is nothing to reset"));
    } else if arguments.execute {
        // That fails if the group has a member, so it comes before the deletion.
        cluster.rewind(&rewinds)?;
        cluster.delete(&plan.delete_first)?;
        cluster.delete(&plan.delete)?;
        output::remark(format!("`{id}` is reset; delete its state folder on each instance before you start it"));
    } else {
        output::remark("nothing has been changed; add `--execute` to carry out this plan");
    }
    Ok(Conclusion::Fine)
}

fn parse_start(text: &str) -> Result<OffsetSpec, &'static str> {
    match (text, text.parse()) {
        ("earliest", _) => Ok(OffsetSpec::Start),
        ("latest", _) => Ok(OffsetSpec::ReadableEnd),
        (_, Ok(time @ 0..)) => Ok(OffsetSpec::Time(time)),
        _ => Err("expected `earliest`, `latest`, or milliseconds since 1970"),
    }
}

fn config(arguments: &Application, id: &str) -> Result<Config, Failure> {
    let config = Config::new(id, &arguments.bootstrap_servers);
    let Some(path) = &arguments.config_file else { return Ok(config) };
    let refuse = |reason: &dyn std::fmt::Display| Problem::new(format!("cannot use `{}`: {reason}", path.display()));
    let text = std::fs::read(path).map_err(|error| refuse(&error))?;
    Ok(config.with_properties(&text, check_setting).map_err(|error| refuse(&error))?)
}
