//! Turns the names after each arrow into entries, and tells them from the arrows and columns of the log around them.

use std::collections::{BTreeSet, HashMap};

use topo_core::rules::is_name_character;

use super::Error;
use super::item::{Arrow, ByArrow};
use super::listing::{ArrowLine, ListedNode};

/// What Kafka prints for no successors. It is also a legal name.
const NONE: &str = "none";

/// The successors or the predecessors of one entry.
pub(super) struct Neighbours {
    /// The line of the arrow, or of the entry if its kind has no such arrow.
    pub line: usize,
    /// Indices of entries.
    pub entries: Vec<usize>,
    says_none: bool,
}

/// An arrow that names entries.
struct Candidate {
    neighbours: Neighbours,
    /// Whether it also starts and ends as a line of the description does, and so cannot be the log's.
    is_certain: bool,
}

/// The names of the entries.
struct ListedNames<'a> {
    indices: HashMap<&'a str, usize>,
    /// Their lengths, and that of [`NONE`]. Trying only these keeps a very long line cheap.
    lengths: BTreeSet<usize>,
}

/// One list for each entry.
pub(super) fn resolve(entries: &[ListedNode<'_>]) -> Result<Vec<ByArrow<Neighbours>>, Error> {
    let mut names = ListedNames { indices: HashMap::with_capacity(entries.len()), lengths: [NONE.len()].into() };
    for (index, entry) in entries.iter().enumerate() {
        let name = entry.heading.name;
        if let Some(first) = names.indices.insert(name, index) {
            return Err(Error::new(entry.line, format!("`{name}` is already listed at line {}", entries[first].line)));
        }
        names.lengths.insert(name.len());
        let is_missing = |&arrow: &Arrow| entry.heading.kind.has(arrow) && entry.arrows[arrow as usize].is_empty();
        if let Some(arrow) = Arrow::BOTH.into_iter().find(is_missing) {
            return Err(Error::incomplete(entry.line, format_args!("`{name}` has no `{}`", arrow.symbol())));
        }
    }
    let both = |entry| Ok([names.neighbours(entry, Arrow::Successors)?, names.neighbours(entry, Arrow::Predecessors)?]);
    let mut edges: Vec<_> = entries.iter().map(both).collect::<Result<_, Error>>()?;
    if let Some(&none) = names.indices.get(NONE) {
        for parent in edges[none][Arrow::Predecessors as usize].entries.clone() {
            if let [Neighbours { says_none: true, entries, .. }, _] = &mut edges[parent] {
                *entries = vec![none];
            }
        }
    }
    Ok(edges)
}

impl ListedNames<'_> {
    /// Of the arrows below an entry, its own is the one that names entries. `--> GET /health` is the log's.
    fn neighbours(&self, entry: &ListedNode<'_>, arrow: Arrow) -> Result<Neighbours, Error> {
        let (mut read, mut first_error) = (Vec::new(), None);
        for candidate in &entry.arrows[arrow as usize] {
            match self.read(candidate, arrow, entry.heading.suffix) {
                Ok((neighbours, rest)) => {
                    let ends_alike = rest.is_empty() || !entry.heading.suffix.is_empty();
                    read.push(Candidate { neighbours, is_certain: ends_alike && candidate.indented });
                }
                Err(name) => drop(first_error.get_or_insert((candidate.line, name))),
            }
        }
        read.sort_by_key(|candidate| !candidate.is_certain);
        let mut read = read.into_iter();
        let own = if entry.heading.kind.has(arrow) { read.next() } else { None };
        // A second one shows that the line of its node is lost.
        if let Some(Candidate { neighbours: extra, .. }) = read.find(|candidate| candidate.is_certain) {
            return Err(Error::incomplete(extra.line, format_args!("this `{}` belongs to no node", arrow.symbol())));
        }
        match (own, first_error.filter(|_| entry.heading.kind.has(arrow))) {
            (Some(own), _) => Ok(own.neighbours),
            (None, Some((line, name))) => {
                Err(Error::incomplete(line, format_args!("`{name}` is named here, but never listed")))
            }
            (None, None) => Ok(Neighbours { line: entry.line, entries: Vec::new(), says_none: false }),
        }
    }

    /// Returns the entries and what follows their names, or else the name that is not listed.
    fn read<'t>(&self, list: &ArrowLine<'t>, arrow: Arrow, suffix: &str) -> Result<(Neighbours, &'t str), &'t str> {
        let mut names = Vec::new();
        let (mut next, mut rest) = (list.names, "");
        loop {
            match self.leading_name(next) {
                Some(name) => {
                    names.push(name);
                    rest = next[name.len()..].trim_start();
                }
                None if is_next_column(rest, suffix) => break,
                None => return Err(next.split(',').next().unwrap_or(next).trim()),
            }
            let Some(after_comma) = rest.strip_prefix(',') else { break };
            next = after_comma.trim_start();
        }
        let says_none = arrow == Arrow::Successors && names == [NONE];
        let entries = names.into_iter().filter(|_| !says_none).map(|name| self.indices.get(name).copied().ok_or(name));
        Ok((Neighbours { line: list.line, entries: entries.collect::<Result<_, _>>()?, says_none }, rest))
    }

    /// The Processor API allows commas and spaces in names, so only the listed names can say where one ends.
    fn leading_name<'t>(&self, text: &'t str) -> Option<&'t str> {
        let starts = self.lengths.range(..=text.len()).filter_map(|&length| text.split_at_checked(length));
        let mut known = starts.filter(|(name, _)| *name == NONE || self.indices.contains_key(name));
        let in_list = known.clone().find(|(_, rest)| matches!(rest.trim_start().chars().next(), None | Some(',')));
        in_list.or_else(|| known.rfind(|(_, rest)| !rest.starts_with(is_name_character))).map(|(name, _)| name)
    }
}

/// Whether a comma starts the next column of a CSV file, as it does in the `suffix` of the entry's own line.
/// Kafka puts a space after the commas of a list.
fn is_next_column(rest: &str, suffix: &str) -> bool {
    rest.starts_with(',') && suffix.starts_with(',') && (!rest.starts_with(", ") || rest == suffix)
}
