//! `cargo topo reset`.

mod cluster;
mod copy_again;
mod plan;
mod tables;

use std::time::Duration;

use rdkafka::{ClientConfig, Offset};
use topo_core::properties;

use super::Conclusion;
use super::application::Application;
use crate::input::Selection;
use crate::output;
use crate::report::{Failure, Problem};
use cluster::Cluster;
use plan::Plan;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    application: Application,
    /// Where the streams start again: earliest, latest, or a time in milliseconds since 1970. A table always starts at the earliest
    #[arg(long, value_name = "WHERE", default_value = "earliest", value_parser = parse_start)]
    to: Offset,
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
        Cluster::connect(settings(&arguments.application)?, id, Duration::from_secs(arguments.application.timeout))?;
    let topics = cluster.topics()?;
    cluster.expect_no_members()?;
    if let Some(store) = &arguments.copy_again {
        return copy_again::run(graph, store, id, (&cluster, &topics), arguments.execute).map(|()| Conclusion::Fine);
    }
    let plan = Plan::new(graph, id, &topics, &cluster)?;
    let (found, doubt) = tables::on_cluster(&tables::inputs(graph, topology.program()), &plan.inputs(id));
    if let Some(unknown) = arguments.table_topic.iter().find(|topic| !topics.contains_key(*topic)) {
        return Err(Problem::new(format!("`--table-topic` is `{unknown}`, but the cluster has no such topic")).into());
    }
    if let Some(doubt) = doubt.filter(|_| arguments.to != Offset::Beginning && arguments.table_topic.is_empty()) {
        return Err(doubt.into());
    }
    let is_table = |topic: &String| found.contains(topic.as_str()) || arguments.table_topic.contains(topic);
    let (of_tables, of_streams): (Vec<_>, Vec<_>) = plan.rewind.iter().cloned().partition(is_table);
    let mut rewinds = cluster.resolve(&of_streams, &topics, arguments.to)?;
    rewinds.extend(cluster.resolve(&of_tables, &topics, Offset::Beginning)?);
    output::exact(plan.describe(&rewinds, &of_tables))?;
    if topology.is_text() {
        output::remark("note: `describe()` text does not show logging, so its changelogs are a guess");
    }

    if plan.rewind.is_empty() && plan.deletions().next().is_none() {
        output::remark(format!("`{id}` has no internal topics and no committed offsets, so there is nothing to reset"));
    } else if arguments.execute {
        // The broker refuses either request if the group has any kind of member, so it comes before the deletion.
        if rewinds.is_empty() { cluster.delete_group() } else { cluster.commit(&rewinds) }?;
        cluster.delete(&plan.delete_first)?;
        cluster.delete(&plan.delete)?;
        output::remark(format!("`{id}` is reset; delete its state folder on each instance before you start it"));
    } else {
        output::remark("nothing has been changed; add `--execute` to carry out this plan");
    }
    Ok(Conclusion::Fine)
}

fn parse_start(text: &str) -> Result<Offset, &'static str> {
    match (text, text.parse()) {
        ("earliest", _) => Ok(Offset::Beginning),
        ("latest", _) => Ok(Offset::End),
        (_, Ok(time @ 0..)) => Ok(Offset::Offset(time)),
        _ => Err("expected `earliest`, `latest`, or milliseconds since 1970"),
    }
}

fn settings(arguments: &Application) -> Result<ClientConfig, Failure> {
    let mut settings = ClientConfig::new();
    if let Some(path) = &arguments.config_file {
        let refuse = |reason: String| Problem::new(format!("cannot use `{}`: {reason}", path.display()));
        let bytes = std::fs::read(path).map_err(|error| refuse(error.to_string()))?;
        for property in properties::parse(&bytes).map_err(refuse)? {
            // librdkafka's own error would repeat a password that a line break has made a key.
            let is_taken = ClientConfig::new().set(&property.key, &property.value).create_native_config().is_ok();
            if let Some(reason) =
                property.flaw().or((!is_taken).then_some("librdkafka, as it was built, does not take it"))
            {
                return Err(refuse(format!("line {}, `{}`: {reason}", property.line, property.label())).into());
            }
            settings.set(property.key, property.value);
        }
    }
    settings.remove("metadata.broker.list").set("bootstrap.servers", &arguments.bootstrap_servers);
    Ok(settings)
}
