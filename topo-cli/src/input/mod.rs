//! From an argument to the topologies that it holds.

mod pairs;
mod read;
mod topology;
mod unclaimed;
mod unread;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use topo_core::graph::Graph;

pub use pairs::{Pair, Sides};
pub use topology::{Content, FoundAs, Topology, read_lock};
pub use unclaimed::Unclaimed;
use unread::Unread;

use crate::build;
use crate::report::{Failure, Problem};
pub use crate::tree::Tree;
use crate::vocabulary::count;

const STANDARD_INPUT: &str = "-";

/// The arguments that name topologies.
#[derive(clap::Args)]
pub struct Selection {
    /// A Rust file, a folder, a lock file, describe() text, or `-` for standard input [default: the current package]
    pub input: Option<PathBuf>,
    /// Pick one of several: a const, CONST:LINE, or the number of a topology in a text
    #[arg(long, value_name = "CONST")]
    pub name: Option<String>,
}

/// What one argument holds: its topologies, and the errors met while looking for them.
#[derive(Default)]
pub struct LoadedInput {
    label: String,
    /// The file or folder. Standard input has none.
    path: Option<PathBuf>,
    topologies: Vec<Topology>,
    /// Errors inside blocks that belong to no const.
    pub block_errors: Vec<Problem>,
    /// Unused variables, imports and functions.
    pub warnings: Vec<Problem>,
    /// Why some Rust files could not be searched for blocks, or why a copy in a text is not whole.
    pub unreadable: Vec<Problem>,
    /// What only the compiler can read.
    unread: Vec<Unread>,
    /// What only tests compile, and so is not deployed.
    tests: Option<Box<Self>>,
    /// The labels of the files that have blocks, but belong to no target.
    stray_files: Vec<String>,
}

impl Selection {
    /// A test's const counts only if `--name` asks for it.
    pub fn load(&self) -> Result<LoadedInput, Failure> {
        let (mut input, name) = (LoadedInput::load(self.input.as_deref())?, self.name.as_deref());
        if name.is_some() && !input.has(name) {
            input.include_tests(|topology| has_name(topology, name));
        }
        Ok(input)
    }

    /// With all that has a `#[lock]`: also the tests' consts, and those that only the compiler can read.
    pub fn load_locked(&self, options: &build::Options) -> Result<LoadedInput, Failure> {
        let mut input = self.load()?;
        input.include_tests(|topology| topology.lock_path.is_some());
        input.unread.extend(input.tests.iter_mut().flat_map(|tests| tests.unread.extract_if(.., |it| it.is_locked())));
        input.compile_unread(self.name.as_deref(), options)?;
        Ok(input)
    }

    /// For commands that work on a single topology.
    pub fn load_one(&self) -> Result<Topology, Failure> {
        let mut input = self.load()?;
        let index = input.position_of_one(self.name.as_deref())?;
        Ok(input.topologies.swap_remove(index))
    }
}

impl LoadedInput {
    fn include_tests(&mut self, wanted: impl Fn(&Topology) -> bool) {
        self.topologies
            .extend(self.tests.iter_mut().flat_map(|tests| tests.topologies.extract_if(.., |it| wanted(it))));
    }

    fn has(&self, name: Option<&str>) -> bool {
        self.topologies.iter().any(|topology| has_name(topology, name))
    }

    /// The topologies, and then those of the tests.
    pub fn with_tests(&self) -> impl Iterator<Item = &Topology> {
        self.topologies.iter().chain(self.tests.iter().flat_map(|tests| &tests.topologies))
    }

    /// The files that may have more consts than were read, the tests' included.
    pub fn files_in_doubt(&self) -> impl Iterator<Item = &Path> {
        let problems = [self].into_iter().chain(self.tests.as_deref()).flat_map(Self::errors);
        problems.filter_map(|problem| problem.place.as_ref()?.document.path.as_deref())
    }

    /// All of them, also those with errors.
    pub fn topologies(&self) -> &[Topology] {
        &self.topologies
    }

    /// Those that name each lock file.
    pub fn by_lock(&self) -> HashMap<&PathBuf, Vec<&Topology>> {
        let mut sharers: HashMap<_, Vec<_>> = HashMap::new();
        for topology in &self.topologies {
            topology.lock_path.iter().for_each(|path| sharers.entry(path).or_default().push(topology));
        }
        sharers
    }

    /// Returns at least one topology. An error elsewhere in the input does not matter if `name` is found.
    pub fn select(&self, name: Option<&str>) -> Result<Vec<&Topology>, Failure> {
        Ok(self.positions(name)?.into_iter().map(|index| &self.topologies[index]).collect())
    }

    fn positions(&self, name: Option<&str>) -> Result<Vec<usize>, Failure> {
        let chosen: Vec<usize> =
            (0..self.topologies.len()).filter(|&at| has_name(&self.topologies[at], name)).collect();
        if name.is_none() || chosen.is_empty() {
            self.expect_no_errors()?;
        }
        if chosen.is_empty() { Err(self.nothing_called(name)) } else { Ok(chosen) }
    }

    fn position_of_one(&self, name: Option<&str>) -> Result<usize, Failure> {
        match self.positions(name)?[..] {
            [only] => Ok(only),
            ref several => Err(ambiguous(several.iter().map(|&index| &self.topologies[index]).collect()).into()),
        }
    }

    fn errors(&self) -> impl Iterator<Item = &Problem> {
        self.unreadable.iter().chain(&self.block_errors).chain(self.unread.iter().map(|unread| &unread.problem))
    }

    pub fn expect_no_errors(&self) -> Result<(), Failure> {
        let errors: Vec<Problem> = self.errors().cloned().collect();
        if errors.is_empty() { Ok(()) } else { Err(Failure(errors)) }
    }

    fn nothing_called(&self, name: Option<&str>) -> Failure {
        let label = &self.label;
        match name {
            Some(name) if !self.topologies.is_empty() => {
                let noun = if self.topologies[0].is_text() { "topology with the number" } else { "const called" };
                listing(Problem::new(format!("`{label}` has no {noun} `{name}`")), &self.topologies).into()
            }
            _ if let Some(tests) = self.tests.as_ref().filter(|tests| !tests.topologies.is_empty()) => {
                let problem = Problem::new(format!("`{label}` has only consts of tests, which are not deployed"));
                listing(problem.help("pick one with `--name`"), &tests.topologies).into()
            }
            _ => Problem::new(format!("`{label}` has no `topology!` block with a const"))
                .help("give a Rust file that has one, a lock file, or the text of `describe()`")
                .into(),
        }
    }
}

fn has_name(topology: &Topology, wanted: Option<&str>) -> bool {
    let Some(wanted) = wanted else { return true };
    match topology.name() {
        Some(name) => wanted == name || wanted == format!("{name}:{}", topology.place().line()),
        None => match topology.found_as {
            FoundAs::Printed { number, .. } => wanted.parse() == Ok(number),
            _ => topology.is_text() && wanted == "1",
        },
    }
}

fn ambiguous(candidates: Vec<&Topology>) -> Problem {
    let first = candidates[0];
    let help = if first.is_text() {
        "pick one by its number, as in `--name 1`".to_owned()
    } else if candidates.iter().any(|other| other.name() != first.name()) {
        format!("pick one with `--name {}`", first.title())
    } else {
        format!("give its file as the input, or add its line: `--name {}:{}`", first.title(), first.place().line())
    };
    listing(Problem::new(format!("there are {} topologies to choose from", candidates.len())).help(help), candidates)
}

fn listing<'a>(problem: Problem, topologies: impl IntoIterator<Item = &'a Topology>) -> Problem {
    let line = |topology: &Topology| {
        let place = format!("{}:{}", topology.document.label, topology.place().line());
        match (&topology.content, &topology.found_as) {
            (Content::Text(graph), FoundAs::Printed { number, .. }) => {
                Some(format!("`{number}` is at {place}, and {}", summary(graph)))
            }
            _ => Some(format!("`{}` is at {place}", topology.name()?)),
        }
    };
    topologies.into_iter().filter_map(line).fold(problem, Problem::note)
}

/// What tells the topologies of a text apart, since they have no names and may share a line.
fn summary(graph: &Graph) -> String {
    const SHOWN: usize = 3;
    let sources = graph.nodes.iter().filter(|node| node.body.is_source());
    let sources = sources.flat_map(|node| node.body.topics().iter().chain(node.body.pattern()));
    let inputs: Vec<_> =
        sources.filter(|topic| !graph.is_repartition_topic(topic)).map(|it| format!("`{it}`")).collect();
    let more = if inputs.len() > SHOWN { " and more" } else { "" };
    let (nodes, stores) = (count(graph.nodes.len(), "node"), count(graph.stores.len(), "store"));
    format!("reads {}{more} with {nodes} and {stores}", inputs[..inputs.len().min(SHOWN)].join(", "))
}
