//! Runs Kafka's `TopologyTestDriver`.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use topo::BoxError;

use crate::cases::Case;
use crate::script::Step;
use crate::transcript::{self, Transcript};

/// One run of a case.
pub struct Run {
    /// The topology.
    pub case: &'static Case,
    /// Whether stores cache their writes.
    pub caching: bool,
    /// The input.
    pub script: Vec<Step>,
}

/// Runs a Java class of the judge with a scratch folder and `arguments`, and returns what it prints.
///
/// # Errors
///
/// If Java or Maven is missing, or the class fails.
pub fn java(class: &str, arguments: &[&Path]) -> Result<String, BoxError> {
    // Kafka syncs its stores to disk after each record, which costs nothing in memory.
    let state = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir())?;
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut command = Command::new(here.join("judge/run"));
    command.current_dir(here.join("../..")).arg(class).arg(state.path()).args(arguments).stderr(Stdio::inherit());
    let output = command.output()?;
    if !output.status.success() {
        return Err(format!("the Java class {class} ended with {}", output.status).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// What Kafka writes in each run.
///
/// # Errors
///
/// As [`java`].
pub fn transcripts(runs: &[Run]) -> Result<Vec<Transcript>, BoxError> {
    let scripts = runs.iter().map(|Run { case, caching, script }| {
        let title = format!("{} {}", case.name, if *caching { "cached" } else { "uncached" });
        [title].into_iter().chain(script.iter().map(Step::to_string)).collect::<Vec<_>>().join("\n")
    });
    let file = tempfile::NamedTempFile::new()?;
    fs::write(&file, scripts.collect::<Vec<_>>().join("\n\n"))?;
    let sources: BTreeSet<&Path> = runs.iter().map(|run| Path::new(run.case.file)).collect();
    let printed = java("Judge", &[file.path()].into_iter().chain(sources).collect::<Vec<_>>())?;

    let lines: Vec<String> = printed.lines().map(str::to_owned).collect();
    let ended = lines.split_inclusive(|line| line == "end").map(|lines| lines[..lines.len() - 1].to_vec());
    let transcripts: Vec<Transcript> =
        ended.zip(runs).map(|(lines, run)| transcript::in_order(run.case, lines)).collect();
    if transcripts.len() == runs.len() { Ok(transcripts) } else { Err("the judge did not finish every run".into()) }
}
