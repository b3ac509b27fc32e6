//! From an argument to the topologies that it holds.

mod fragments;
mod git;
mod pairs;
pub mod paths;
#[cfg(any(feature = "kafka", test))]
pub mod properties;
mod topology;
mod tree;
mod unclaimed;

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use topo_core::graph::{Body, Graph};

pub use fragments::{Finder, has_library};
pub use pairs::{Pair, Sides};
pub use topology::{Content, Topology, read_lock};
pub use tree::Tree;
pub use unclaimed::{UNCLAIMED_LOCK, Unclaimed};

use crate::document::Document;
use crate::output;
use crate::report::{Failure, Place, Problem};
use crate::source;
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
    /// Why some Rust files could not be searched for blocks, or why a copy in a text is not whole.
    pub unreadable: Vec<Problem>,
    /// The blocks that take a macro's arguments, and whether each has a `#[lock]`.
    templates: Vec<(Place, bool)>,
}

impl Selection {
    pub fn load(&self) -> Result<LoadedInput, Failure> {
        LoadedInput::load(self.input.as_deref())
    }

    /// For commands that work on a single topology.
    pub fn load_one(&self) -> Result<Topology, Failure> {
        let mut input = self.load()?;
        let index = input.position_of_one(self.name.as_deref())?;
        Ok(input.topologies.swap_remove(index))
    }
}

impl LoadedInput {
    fn load(argument: Option<&Path>) -> Result<Self, Failure> {
        if argument == Some(STANDARD_INPUT.as_ref()) {
            let mut bytes = Vec::new();
            io::stdin().read_to_end(&mut bytes).map_err(|error| Failure::new(format!("cannot read `-`: {error}")))?;
            let mut input = Self { label: "<stdin>".to_owned(), ..Self::default() };
            input.add(Document::new(None, input.label.clone(), bytes), &mut Finder::new(Tree::Disk))?;
            return Ok(input.with_warnings());
        }
        let path = locate(argument)?;
        std::fs::metadata(&path).map_err(|error| tree::cannot_read(&path, &error))?;
        Self::read(Tree::Disk, path)
    }

    /// A path that does not exist in `tree` gives an input without topologies.
    fn read(tree: Tree<'_>, path: PathBuf) -> Result<Self, Failure> {
        Self::read_quietly(tree, path).map(Self::with_warnings)
    }

    fn with_warnings(self) -> Self {
        for (place, has_lock) in &self.templates {
            let (file, line) = (output::printable(&place.document.label), place.line());
            let rest = if *has_lock { "; `cargo topo lock` compiles it" } else { "" };
            output::remark(format!(
                "warning: {file}:{line}: this block is not read, since it takes a macro's arguments{rest}"
            ));
        }
        self
    }

    fn read_quietly(tree: Tree<'_>, path: PathBuf) -> Result<Self, Failure> {
        let mut input = Self { label: paths::label(&path), ..Self::default() };
        let finder = &mut Finder::new(tree);
        if path.is_dir() {
            for file in tree.sources(&path)? {
                tree.open(&file)?.into_iter().for_each(|document| input.add_source(document, finder));
            }
        } else if let Some(document) = tree.open(&path)? {
            input.add(document, finder)?;
        }
        Ok(Self { path: Some(path), ..input })
    }

    fn add(&mut self, document: Document, finder: &mut Finder<'_>) -> Result<(), Failure> {
        let text = &document.text;
        if text.trim().is_empty() && !document.has_extension("rs") {
            return Err(Failure::new(format!("`{}` is empty", document.label)));
        }
        let is_lock = topo_upgrade::is_lock(text) || document.has_extension("lock") && !text.contains("Sub-topology:");
        // A source may quote `describe()` text, and a log may mention the macro.
        let has_blocks =
            || source::analyze_file(text).map_or(!text.contains("Sub-topology:"), |blocks| !blocks.is_empty());
        if document.has_extension("rs") || !is_lock && source::may_have_block(text) && has_blocks() {
            self.add_source(document, finder);
            return Ok(());
        }
        let document = Rc::new(document);
        if is_lock {
            let content = Content::Lock(read_lock(&document)?.into());
            self.topologies.push(Topology { document, content, position: None });
            return Ok(());
        }
        for found in topology::read_text(&document) {
            match found {
                Ok(topology) => self.topologies.push(topology),
                Err(Failure(problems)) => self.unreadable.extend(problems),
            }
        }
        if self.topologies.is_empty() {
            return Err(Failure(self.unreadable.drain(..1).collect()));
        }
        // A copy that is cut short may be the one that is deployed, so the user has to choose.
        self.unreadable.truncate(1);
        if let Some(problem) = self.unreadable.pop() {
            let problem = problem.help("to read a whole copy instead, add `--name` with its number");
            self.unreadable.push(listing(problem, &self.topologies));
        }
        Ok(())
    }

    fn add_source(&mut self, document: Document, finder: &mut Finder<'_>) {
        if !source::may_have_block(&document.text) {
            return;
        }
        let document = Rc::new(document);
        if let Some(problem) = topology::bad_encoding(&document) {
            return self.unreadable.push(problem);
        }
        let templates = source::templates(&document.text).into_iter();
        self.templates
            .extend(templates.map(|template| (Place::of_span(&document, template.dollar), template.has_lock)));
        let problem = |diagnostic| Problem::from_diagnostic(diagnostic, &document);
        match source::analyze_file_with(&document.text, &mut finder.seen_from(&document)) {
            Err(diagnostic) => self.unreadable.push(problem(diagnostic)),
            Ok(blocks) => {
                for block in blocks {
                    self.block_errors.extend(block.diagnostics.into_iter().map(problem));
                    let contents = block.consts.into_iter().map(|analysis| Content::Const(analysis.into()));
                    self.topologies.extend(contents.map(|content| Topology {
                        document: Rc::clone(&document),
                        content,
                        position: None,
                    }));
                }
            }
        }
    }

    /// The files of the locked blocks that only the compiler can expand.
    pub fn locked_templates(&self) -> impl Iterator<Item = &Path> {
        self.templates.iter().filter(|(_, has_lock)| *has_lock).filter_map(|(place, _)| place.document.path.as_deref())
    }

    /// One of those blocks, by preference in `package`.
    pub fn template_in(&self, package: Option<&Path>) -> Option<Place> {
        let locked = self.templates.iter().filter(|(_, has_lock)| *has_lock).map(|(place, _)| place);
        locked.min_by_key(|place| place.document.path.as_deref().and_then(paths::package_of) != package).cloned()
    }

    /// All of them, also those with errors.
    pub fn topologies(&self) -> &[Topology] {
        &self.topologies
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

    pub fn expect_no_errors(&self) -> Result<(), Failure> {
        let errors: Vec<Problem> = self.unreadable.iter().chain(&self.block_errors).cloned().collect();
        if errors.is_empty() { Ok(()) } else { Err(Failure(errors)) }
    }

    fn nothing_called(&self, name: Option<&str>) -> Failure {
        let label = &self.label;
        match name {
            Some(name) if !self.topologies.is_empty() => {
                let noun = if self.topologies[0].is_text() { "topology with the number" } else { "const called" };
                listing(Problem::new(format!("`{label}` has no {noun} `{name}`")), &self.topologies).into()
            }
            _ => Problem::new(format!("`{label}` has no `topology!` block with a const"))
                .note("a block that takes `$` arguments from a `macro_rules!` cannot be read without compiling")
                .help("give a Rust file that has one, a lock file, or the text of `describe()`")
                .into(),
        }
    }
}

/// The absolute path that an argument means.
fn locate(argument: Option<&Path>) -> Result<PathBuf, Failure> {
    let path = paths::resolve(argument.unwrap_or(".".as_ref()));
    if argument.is_some() && !(path.ends_with(paths::MANIFEST) && path.is_file()) {
        return Ok(path);
    }
    let problem = || {
        Problem::new("there is no `Cargo.toml` in this folder or above it")
            .help("give a Rust file, a lock file, the text of `describe()`, or `-` for standard input")
    };
    Ok(paths::package_of(&path).ok_or_else(problem)?.to_owned())
}

fn has_name(topology: &Topology, wanted: Option<&str>) -> bool {
    let Some(wanted) = wanted else { return true };
    match topology.name() {
        Some(name) => wanted == name || wanted == format!("{name}:{}", topology.place().line()),
        None => topology.is_text() && wanted.parse() == Ok(topology.position.map_or(1, |position| position.number)),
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
        match (&topology.content, topology.position) {
            (Content::Text(graph), Some(position)) => {
                Some(format!("`{}` is at {place}, and {}", position.number, summary(graph)))
            }
            _ => Some(format!("`{}` is at {place}", topology.name()?)),
        }
    };
    topologies.into_iter().filter_map(line).fold(problem, Problem::note)
}

/// What tells the topologies of a text apart, since they have no names and may share a line.
fn summary(graph: &Graph) -> String {
    const SHOWN: usize = 3;
    let sources = graph.nodes.iter().flat_map(|node| match &node.body {
        Body::Source { topics } => topics.as_slice(),
        Body::PatternSource { pattern } => std::slice::from_ref(pattern),
        _ => &[],
    });
    let inputs: Vec<_> =
        sources.filter(|topic| !graph.is_repartition_topic(topic)).map(|it| format!("`{it}`")).collect();
    let more = if inputs.len() > SHOWN { " and more" } else { "" };
    let (nodes, stores) = (count(graph.nodes.len(), "node"), count(graph.stores.len(), "store"));
    format!("reads {}{more} with {nodes} and {stores}", inputs[..inputs.len().min(SHOWN)].join(", "))
}
