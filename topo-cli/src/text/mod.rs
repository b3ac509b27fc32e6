//! Reads the text of Kafka's `describe()` back into a graph.
//!
//! ```text
//! text -> lines (out of JSON and XML) -> items (out of log lines) -> listings -> graph -> guesses
//! ```
//!
//! Lines that hold no item are skipped, since logs interleave. That is safe because the text is redundant: every
//! edge is printed at both of its ends, and a listing whose halves disagree is refused.

mod edges;
mod guess;
mod item;
mod lines;
mod link;
mod listing;

use std::collections::HashSet;
use std::fmt;

use topo_core::graph::{Body, Graph};

use lines::Line;

/// Why text holds no whole topology.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    /// Counted from 1.
    pub line: usize,
    pub message: String,
}

impl Error {
    fn new(line: usize, message: impl Into<String>) -> Self {
        Self { line, message: message.into() }
    }

    fn incomplete(line: usize, symptom: impl fmt::Display) -> Self {
        Self::new(line, format!("{symptom}; the text is cut short or has lost a line"))
    }

    fn too_large(line: usize, limit: usize, things: &str) -> Self {
        Self::new(line, format!("a text may have at most {limit} {things}; cut out the topology"))
    }

    fn not_whole(line: usize) -> Self {
        Self::incomplete(line, "this line is not whole")
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "line {}: {}", self.line, self.message)
    }
}

impl std::error::Error for Error {}

/// One topology of a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Printed {
    /// Where it is first printed, counted from 1.
    pub line: usize,
    /// Each node follows its predecessors. Origins, repartition topics and changelogs are guessed.
    pub graph: Graph,
}

/// Each distinct topology of a text, or why that copy is not whole.
type Copies = Vec<Result<Printed, Error>>;

/// The list is never empty.
pub fn read_all(text: &str) -> Copies {
    read_copies(text.trim_start_matches('\u{feff}')).unwrap_or_else(|error| vec![Err(error)])
}

fn read_copies(text: &str) -> Result<Copies, Error> {
    if is_empty_topology(text) {
        return Ok(vec![Ok(Printed { line: 1, graph: Graph::default() })]);
    }
    let lines = lines::split(text)?;
    let found = read_lines(&lines)?;
    if found.is_empty() {
        let line = lines.iter().find(|line| !line.text.trim().is_empty()).map_or(1, |line| line.number);
        return Err(Error::new(line, "this is not the text of `describe()`: no line has `Sub-topology: 0`"));
    }
    Ok(if found.iter().all(Result::is_err) { read_newest_first(lines).unwrap_or(found) } else { found })
}

/// Reads a text that must hold one topology, which may be printed there several times.
pub fn read(text: &str) -> Result<Graph, Error> {
    let mut found: Vec<Printed> = read_all(text).into_iter().collect::<Result<_, _>>()?;
    match &found[..] {
        [first, second, ..] => {
            Err(Error::new(second.line, format!("this topology differs from the one at line {}", first.line)))
        }
        _ => Ok(found.remove(0).graph),
    }
}

fn read_lines(lines: &[Line<'_>]) -> Result<Copies, Error> {
    let listings = listing::collect(lines)?;
    let found = listings.iter().map(|listing| Ok(Printed { line: listing.line, graph: link::graph(listing)? }));
    let mut seen = HashSet::new();
    let mut is_new = |graph: &Graph| listings.len() == 1 || seen.insert(without_extractors(graph.clone()).to_string());
    Ok(found.filter(|found| found.as_ref().map_or(true, |Printed { graph, .. }| is_new(graph))).collect())
}

/// Log viewers export the newest line first. This reading counts only if it leaves nothing to complain of.
fn read_newest_first(mut lines: Vec<Line<'_>>) -> Option<Copies> {
    let end = lines.last()?.number + 1;
    lines.iter_mut().for_each(|line| line.number = end - line.number);
    lines.sort_by_key(|line| line.number);
    let renumbered = |printed: Printed| Ok(Printed { line: end - printed.line, ..printed });
    read_lines(&lines).ok()?.into_iter().map(|found| found.ok().map(renumbered)).collect()
}

/// Kafka prints an empty topology as the header and one space. Without the space, the text is cut short.
fn is_empty_topology(text: &str) -> bool {
    text.trim_end_matches(['\r', '\n']).lines().eq(["Topologies:", " "])
}

/// An extractor prints its address, which changes with every start of the application.
fn without_extractors(mut graph: Graph) -> Graph {
    for node in &mut graph.nodes {
        if let Body::DynamicSink { extractor } = &mut node.body {
            extractor.clear();
        }
    }
    graph
}
