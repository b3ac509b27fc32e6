//! Reads what a merge has made of a lock file.
//!
//! Each branch wrote a proper file, and either may be deployed. Their union is in no proper order, may hold one name
//! twice, and may have conflicts. Every reading of it is returned, so that a loss against any of them is seen.

use super::read::{self, Twins};
use super::{Recovered, is_conflict_marker};
use crate::contents::Contents;
use crate::layout::Layout;
use crate::line::{lines, with_words};

impl Recovered {
    /// `None` if the damage is not that of a merge, such as a lost line.
    pub(super) fn from_merge(text: &str) -> Option<Vec<Self>> {
        let mut sides = vec![side(text, MergeSide::Ours), side(text, MergeSide::Theirs)];
        sides.dedup();
        let mut readings = Vec::new();
        for side in &sides {
            readings.extend([in_order(side, Repeat::First)?, in_order(side, Repeat::Last)?]);
        }
        readings.dedup();
        readings.iter().map(|text| read::read(text, Twins::AsTheyAre).ok()).collect()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum MergeSide {
    Ours,
    Base,
    Theirs,
}

/// The lines that one side of each conflict leaves.
fn side(text: &str, wanted: MergeSide) -> Vec<&str> {
    let (mut kept, mut current) = (Vec::new(), None);
    for (_, line) in lines(text) {
        match line.as_bytes()[0] {
            _ if !is_conflict_marker(line) => kept.extend(current.is_none_or(|side| side == wanted).then_some(line)),
            b'<' => current = Some(MergeSide::Ours),
            b'|' => current = Some(MergeSide::Base),
            b'=' => current = Some(MergeSide::Theirs),
            _ => current = None,
        }
    }
    kept
}

/// Which of two entries with one name is taken.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Repeat {
    First,
    Last,
}

/// A source, a topic or a store, with its lines.
struct MergedEntry<'a> {
    section: &'a str,
    lines: Vec<&'a str>,
}

/// The same lines as they would be written.
fn in_order(lines: &[&str], repeat: Repeat) -> Option<String> {
    const OPENERS: [&str; 5] = ["source topic ", "source pattern ", "repartition ", "own-topic ", "store "];
    let layout_end = lines.iter().position(|line| matches!(*line, Contents::HEADING | "end"))?;
    let (mut heading, mut footer, mut entries) = (Vec::new(), Vec::new(), Vec::<MergedEntry<'_>>::new());
    let mut section = None;
    for &line in &lines[..layout_end] {
        match line {
            _ if line == "global" || line.starts_with("sub-topology ") => section = Some(line),
            _ if with_words(line, |words| Layout::default().read_footer(words)).is_some() => footer.push(line),
            _ if section.is_none() => heading.push(line),
            _ if OPENERS.iter().any(|opener| line.starts_with(opener)) => {
                entries.push(MergedEntry { section: section?, lines: vec![line] })
            }
            _ => entries.last_mut()?.lines.push(line),
        }
    }
    if repeat == Repeat::Last {
        entries.reverse();
    }
    entries.sort_by(|one, other| one.lines[0].cmp(other.lines[0]));
    entries.dedup_by(|one, other| one.lines[0] == other.lines[0]);
    let id = |section: &str| section.strip_prefix("sub-topology ").and_then(|id| id.parse().ok()).unwrap_or(usize::MAX);
    entries
        .sort_by_key(|entry| (id(entry.section), OPENERS.iter().position(|opener| entry.lines[0].starts_with(opener))));
    footer.sort();
    footer.dedup();

    let mut ordered = heading;
    for section in entries.chunk_by(|one, other| one.section == other.section) {
        ordered.push(section[0].section);
        ordered.extend(section.iter().flat_map(|entry| &entry.lines));
    }
    Some([&ordered[..], &footer, &lines[layout_end..]].concat().join("\n"))
}
