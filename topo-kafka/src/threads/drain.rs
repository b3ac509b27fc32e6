//! Whether a whole application is drained, which any instance can tell from the committed offsets.
//!
//! A task that drains says so with its offsets, and reads no input again until it has committed without that. So once all
//! tasks say so, only a record in one of the application's own topics can lead to another.

use crate::client::LogReader;
use crate::model::{Layout, Outcome, Partition};
use crate::startup::Application;

/// What is left to wait for, if anything.
pub fn remaining(application: &Application, layout: &Layout, reader: &LogReader) -> Outcome<Option<String>> {
    let inputs = || layout.leaders().flat_map(|(sub_topology, _)| &sub_topology.inputs);
    let partitions = |own_only: bool| {
        let chosen = inputs().filter(move |input| !own_only || application.is_own_topic(input));
        chosen.flat_map(|input| {
            (0..input.partition_count).map(|partition| -> Partition { (input.topic.clone(), partition) })
        })
    };
    let commits = reader.commits(partitions(false))?;
    let is_draining =
        |input: &Partition| commits.get(input).is_some_and(|(_, metadata)| metadata.is_draining(&input.0));
    if let Some((topic, partition)) = partitions(false).find(|input| !is_draining(input)) {
        return Ok(Some(format!(
            "the task that reads partition {partition} of `{topic}` does not drain yet; call `drain` on every instance"
        )));
    }
    // The ends come second, so they include all that the committed records have led to.
    let ends = application.admin.ends(partitions(true))?;
    let behind = ends.iter().find(|&(input, &end)| commits[input].0 < end);
    Ok(behind.map(|(input @ (topic, partition), end)| {
        format!("partition {partition} of `{topic}` has {} offsets left to read", end - commits[input].0)
    }))
}
