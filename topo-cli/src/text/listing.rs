//! Gathers items into listings: topologies as printed, whose edges are still names.

use std::collections::BTreeMap;

use super::Error;
use super::item::{self, Arrow, ByArrow, Heading, TextItem};
use super::lines::Line;

const HEADER: &str = "Topologies:";
/// In all copies together. A node with one successor and one predecessor has three names.
const MAX_NAMES: usize = 500_000;
const MAX_COPIES: usize = 10_000;
/// After so many arrows below one node, those that are not indented are surely the log's own, and are not kept.
const MAX_DOUBTFUL_ARROWS: usize = 100;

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

/// Fails only if the text is over a limit. Each listing has its own error.
pub(super) fn collect<'a>(lines: &'a [Line<'_>]) -> Result<Vec<Listing<'a>>, Error> {
    let mut listings: Vec<Listing<'a>> = Vec::new();
    let (mut items, mut names, mut below_header) = (Vec::new(), 0, false);
    let mut filled = lines.iter().filter(|line| !line.text.trim().is_empty()).peekable();
    while let Some(Line { number, text }) = filled.next() {
        item::scan(text, MAX_NAMES + 1, &mut items);
        if matches!(items[..], [TextItem::Edges { arrow, indented: false, .. }] if !awaits(&listings, arrow)) {
            items.clear();
        }
        names += items.iter().map(TextItem::name_count).sum::<usize>();
        if names > MAX_NAMES {
            return Err(Error::too_large(*number, MAX_NAMES, "names of nodes, topics and stores, with their repeats"));
        }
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
        if listings.len() > MAX_COPIES {
            return Err(Error::too_large(*number, MAX_COPIES, "copies of topologies"));
        }
    }
    listings.iter_mut().for_each(Listing::finish);
    Ok(listings)
}

/// Whether the latest node may still lack its own arrow of this kind.
fn awaits(listings: &[Listing<'_>], arrow: Arrow) -> bool {
    let latest = listings.last().and_then(|listing| listing.entries.last());
    latest.is_some_and(|node| node.arrows[arrow as usize].len() < MAX_DOUBTFUL_ARROWS)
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
