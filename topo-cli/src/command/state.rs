//! `cargo topo state`. The package's own build reads the cluster, since only it has the types and the client's features.

use std::io::{BufRead, BufReader, BufWriter, ErrorKind, Write};
use std::path;
use std::process::Stdio;

use topo_upgrade::contents::{STATE_FAILURE, STATE_VARIABLE};

use super::Conclusion;
use super::application::Application;
use crate::build;
use crate::input::{LoadedInput, Selection, Topology};
use crate::report::{Failure, Problem};

#[derive(clap::Args)]
#[command(
    mut_arg("input", |input| input.help("A Rust file or a folder [default: the current package]")),
    mut_arg("no_build", |no_build| no_build.hide(true)),
    after_help = "Each line is a JSON object with `key`, `value`, `timestamp`, `partition` and `offset`, and a `window` where \
        there is one. A codec of your own is shown by its type's `Debug`. An entry that does not decode has its bytes and \
        an `error`, and makes the exit code 1.\n\
        It writes nothing to the cluster, and needs only Read on the internal topics and Describe on the group. Without \
        `--history`, one partition at a time is compacted in a temporary folder."
)]
pub struct Arguments {
    /// The store's name
    store: String,
    #[command(flatten)]
    selection: Selection,
    /// Only this key, written as it is printed. Only the partition where Kafka's partitioner puts it is read
    #[arg(long, value_name = "KEY", allow_hyphen_values = true)]
    key: Option<String>,
    /// Read this partition alone
    #[arg(long, value_name = "NUMBER", value_parser = clap::value_parser!(i32).range(0..))]
    partition: Option<i32>,
    /// Print each change that the changelog still has, in its order. A deletion has the value null
    #[arg(long)]
    history: bool,
    #[command(flatten)]
    application: Application,
    #[command(flatten)]
    build: build::Options,
}

pub fn run(arguments: &Arguments) -> Result<Conclusion, Failure> {
    let Arguments { store, key, partition, history, application, .. } = arguments;
    let input = arguments.selection.load()?;
    let topology = owner(&input, arguments)?;
    let config_file = application.config_file.as_ref().map(|file| path::absolute(file).unwrap_or(file.clone()));
    let scratch =
        tempfile::tempdir().map_err(|error| Failure::new(format!("cannot use a temporary folder: {error}")))?;
    let request = serde_json::json!({
        "store": store,
        "key": key,
        "partition": partition,
        "history": history,
        "application_id": application.id(topology)?,
        "bootstrap_servers": application.bootstrap_servers,
        "config_file": config_file.map(|file| file.to_string_lossy().into_owned()),
        "scratch": scratch.path().to_string_lossy(),
        "timeout_seconds": application.timeout,
    });

    let failed = |error| Failure::new(format!("cannot pass on what the package's test prints: {error}"));
    let mut test = build::state_test(topology, &arguments.build)?;
    let mut test = test.env(STATE_VARIABLE, request.to_string()).stdout(Stdio::piped()).spawn().map_err(failed)?;
    let failure = match pass_on(BufReader::new(test.stdout.take().expect("it is piped"))) {
        // The test ends when it next writes.
        Err(error) if error.kind() == ErrorKind::BrokenPipe => {
            return test.wait().map(|_| Conclusion::Fine).map_err(failed);
        }
        result => result.map_err(failed)?,
    };
    match (failure, test.wait().map_err(failed)?.code()) {
        (None, Some(code @ (0 | 1))) => Ok(Conclusion::fine_if(code == 0)),
        (None, _) => Err(Failure::new("the package's test has failed, so the entries above may not be all")),
        (Some(text), _) => {
            let mut lines = text.lines();
            let first = Problem::new(lines.next().unwrap_or_default());
            let add = |problem: Problem, line: &str| match line.strip_prefix("help: ") {
                Some(help) => problem.help(help),
                None => problem.note(line.trim_start_matches("note: ")),
            };
            Err(lines.fold(first, add).into())
        }
    }
}

/// Copies the entries to standard output without the lines of the test harness, and returns any failure.
fn pass_on(from_test: impl BufRead) -> std::io::Result<Option<String>> {
    let (mut out, mut failure) = (BufWriter::new(std::io::stdout().lock()), None);
    for line in from_test.lines() {
        match line? {
            line if line.starts_with('{') => writeln!(out, "{line}")?,
            line => {
                failure = failure.or(line.strip_prefix(STATE_FAILURE).and_then(|text| serde_json::from_str(text).ok()))
            }
        }
    }
    out.flush().map(|()| failure)
}

/// The `Topology` that has the store.
fn owner<'a>(input: &'a LoadedInput, arguments: &Arguments) -> Result<&'a Topology, Failure> {
    let (wanted, mut owners, mut names) = (&arguments.store, Vec::new(), Vec::new());
    for topology in input.select(arguments.selection.name.as_deref())? {
        let stores = topology.graph().ok().filter(|_| topology.is_typed()).into_iter().flat_map(|graph| &graph.stores);
        for store in stores {
            names.push(format!("`{}`", store.name));
            owners.extend((store.name.text == *wanted).then_some((topology, store)));
        }
    }
    let problem = match owners[..] {
        [(topology, store)] if store.changelog_topic().is_some() => return Ok(topology),
        [_] => Problem::new(format!("the store `{wanted}` has no changelog, so only its instances have its entries")),
        [] if names.is_empty() => Problem::new("there is no `Topology` with a store")
            .help("give the Rust source of one that compiles; a `Description` has no types to decode with"),
        [] => Problem::new(format!("no `Topology` has a store called `{wanted}`"))
            .note(format!("the stores are {}", names.join(", "))),
        [(first, _), ..] => Problem::new(format!("{} topologies have a store called `{wanted}`", owners.len()))
            .help(format!("pick one, as in `--name {}`", first.title())),
    };
    Err(problem.into())
}
