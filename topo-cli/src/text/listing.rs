//! Gathers items into listings: topologies as printed, whose edges are still names.

use std::collections::BTreeMap;

use super::Error;
use super::item::{self, ByArrow, Heading, TextItem};
use super::lines::Line;

const HEADER: &str = "Topologies:";

#[derive(Default)]
pub(super) struct Listing<'a> {
    /// Where it starts.
    pub line: usize,
    /// By id. Kafka prints them in order, but people and tools do not keep them so.
    pub sections: BTreeMap<usize, Section>,
    /// Sorted by section.
    pub entries: Vec<ListedNode<'a>>,
    /// The first thing wrong with it that shows before its edges are looked at.
    pub error: Option<Error>,
    /// The last line of the text, if that starts a node or an arrow and does not finish it.
    pub unfinished_line: Option<usize>,
    /// The id of the section that the next node belongs to.
    current: Option<usize>,
}

/// A sub-topology.
pub(super) struct Section {
    pub line: usize,
    pub global: bool,
}

/// A node.
pub(super) struct ListedNode<'a> {
    pub line: usize,
    pub section: usize,
    pub heading: Heading<'a>,
    /// Every arrow between it and the next entry. Some may be the log's own.
    pub arrows: ByArrow<Vec<ArrowLine<'a>>>,
}

pub(super) struct ArrowLine<'a> {
    pub line: usize,
    /// What follows the arrow.
    pub names: &'a str,
    pub indented: bool,
}

pub(super) fn collect<'a>(lines: &'a [Line<'_>]) -> Vec<Listing<'a>> {
    let mut listings: Vec<Listing<'a>> = Vec::new();
    let mut items = Vec::new();
    let mut below_header = false;
    let mut filled = lines.iter().filter(|line| !line.text.trim().is_empty()).peekable();
    while let Some(Line { number, text }) = filled.next() {
        item::scan(text, &mut items);
        let is_last = filled.peek().is_none();
        if items.is_empty() && is_last && item::ends_inside_keyword(text.trim_end()) {
            items.push(TextItem::Unfinished { may_be_sub_topology: true });
        }
        // The word may also be in the prefix of every line, as the name of a logger.
        let has_header = text.contains(HEADER);
        for &item in &items {
            let starts_listing = match (item, listings.last()) {
                (TextItem::SubTopology { .. } | TextItem::Node(_), None) => true,
                (TextItem::SubTopology { id, .. }, Some(last)) => {
                    below_header && !has_header || last.current.is_none() || last.sections.contains_key(&id)
                }
                _ => false,
            };
            below_header = false;
            listings.extend(starts_listing.then(|| Listing { line: *number, ..Listing::default() }));
            let Some(listing) = listings.last_mut() else { continue };
            let added = match item {
                TextItem::GlobalStores { rest: "" } => {
                    expect_no_global_stores(filled.next().map_or("", |line| &line.text), *number)
                }
                _ => listing.add(item, *number, is_last),
            };
            listing.error = listing.error.take().or(added.err());
        }
        below_header |= has_header && items.is_empty();
    }
    listings.iter_mut().for_each(Listing::finish);
    listings
}

/// Kafka 1.0 gives global stores no sub-topology id, so a text that has any cannot be compared with a newer one.
fn expect_no_global_stores(content: &str, line: usize) -> Result<(), Error> {
    match content.split(|character: char| !character.is_alphanumeric()).any(|word| word == "none") {
        true => Ok(()),
        false if content.is_empty() => Err(Error::incomplete(line, "nothing follows `Global Stores:`")),
        false => Err(Error::new(line, "only `none` can follow `Global Stores:`; print the text with a newer Kafka")),
    }
}

impl<'a> Listing<'a> {
    fn add(&mut self, item: TextItem<'a>, line: usize, is_last_line: bool) -> Result<(), Error> {
        match item {
            TextItem::SubTopology { id, global } => {
                self.sections.insert(id, Section { line, global });
                self.current = Some(id);
            }
            TextItem::Node(heading) => {
                let too_early =
                    || Error::incomplete(line, format!("`{}` stands before any `Sub-topology:`", heading.name));
                let section = self.current.ok_or_else(too_early)?;
                self.entries.push(ListedNode { line, section, heading, arrows: ByArrow::default() });
            }
            TextItem::Edges { arrow, names, indented } => {
                if let Some(entry) = self.entries.last_mut() {
                    entry.arrows[arrow as usize].push(ArrowLine { line, names, indented });
                }
            }
            TextItem::GlobalStores { rest } => expect_no_global_stores(rest, line)?,
            TextItem::Unfinished { may_be_sub_topology: true } => return Err(Error::not_whole(line)),
            // A lost node or arrow shows at the other end of its edge. If it does not, the line was the log's own.
            TextItem::Unfinished { may_be_sub_topology: false } => self.unfinished_line = is_last_line.then_some(line),
        }
        Ok(())
    }

    fn finish(&mut self) {
        self.entries.sort_by_key(|entry| entry.section);
        if let Some((missing, (id, section))) = self.sections.iter().enumerate().find(|(due, (id, _))| due != *id) {
            let symptom = format_args!("there is a sub-topology {id}, but no {missing}");
            self.error.get_or_insert(Error::incomplete(section.line, symptom));
        }
    }
}
