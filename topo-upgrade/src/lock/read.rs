//! Reads a lock file, and accepts only what would have been written.

use std::collections::{BTreeSet, HashMap, HashSet};

use topo_core::description::StoreKind;
use topo_core::graph::Changelog;

use super::{LockError, MAGIC, Recovered, VERSION, check_lock_size, is_conflict_marker};
use crate::contents::Contents;
use crate::layout::{Feed, Item, ItemKind, Layout, Place, Source, Storage, lock_words};
use crate::line::{Words, lines, with_words};

const DAMAGED: &str = "restore the file from version control; \
    if there is no good copy, delete it and run `cargo topo lock` on the source that is deployed";
const MERGED: &str = "run `cargo topo lock`: it compares the source with all that the merge left in the file";
const CONFLICTED: &str = "take the whole file from the side that is deployed, then run `cargo topo lock`";
const NEWER: &str = "update `topo-streams` and `cargo-topo`";
const OLDER: &str = "run `cargo topo lock`, which compares the source with the file and writes today's format";

impl Layout {
    /// Reads the text of a lock file that is proper, and in today's format.
    pub fn from_lock(text: &str) -> Result<Self, LockError> {
        check_lock_size(text).and_then(|()| Self::from_lock_of_any_size(text))
    }

    pub(crate) fn from_lock_of_any_size(text: &str) -> Result<Self, LockError> {
        let Recovered { version, layout, .. } = read(text, Twins::Checked).map_err(|error| {
            if Recovered::from_merge(text).is_some() { LockError { help: MERGED, ..error } } else { error }
        })?;
        if version < VERSION {
            let line = lines(text).next().map_or(1, |(number, _)| number);
            let message = format!("the lock file has the older format {version}");
            return Err(LockError { line, message, help: OLDER });
        }
        Ok(layout)
    }
}

#[derive(PartialEq, Eq)]
pub(super) enum Twins {
    Checked,
    /// Each branch of a merge numbered its own.
    AsTheyAre,
}

pub(super) fn read(text: &str, twins: Twins) -> Result<Recovered, LockError> {
    let version = version(text)?;
    let misplaced =
        |(number, line): (usize, &str)| damaged(number, format!("`{}` does not belong here", excerpt(line)));
    let mut parser = LockParser::default();
    let in_layout = |(_, line): &(usize, &str)| *line != Contents::HEADING;
    for (number, line) in lines(text).take_while(in_layout).skip(1) {
        with_words(line, |words| parser.read(words)).ok_or_else(|| misplaced((number, line)))?;
    }
    let mut layout = parser.layout;
    layout.sort();
    let line = |number: usize| lines(text).find(|(found, _)| *found == number).unwrap_or_default();
    layout.contents = Contents::from_lock(text).map_err(|number| misplaced(line(number)))?;
    // This finds every line that is missing, repeated or out of order.
    let ending = lines(text).last().filter(|(_, last)| layout.contents.is_some() && *last == "end");
    check_same(lines(text).take_while(in_layout).chain(ending), &(layout.layout_text(version) + "end"))?;
    if twins == Twins::Checked {
        check_twins(text, &layout, &layout.stores)?;
        check_twins(text, &layout, &layout.repartitions)?;
    }
    infer_repartitioning(&mut layout);
    Ok(Recovered { version, is_merged: twins == Twins::AsTheyAre, layout })
}

/// Twins are numbered from 1, and nothing else has a number.
fn check_twins(text: &str, layout: &Layout, items: &[Item]) -> Result<(), LockError> {
    let mut families: HashMap<_, Vec<&Item>> = HashMap::new();
    for item in items {
        // Released files also number names such as `orders-0000000001`.
        let is_numbered = item.has_counter() || item.twin.is_some();
        families.entry(is_numbered.then(|| layout.similarity_key(item))).or_default().push(item);
    }
    let misnumbered = families.into_iter().filter_map(|(similarity_key, mut family)| {
        family.sort_by_key(|item| item.twin);
        let numbered = similarity_key.is_some() && family.len() > 1;
        (1..).zip(family).find(|(rank, item)| item.twin != numbered.then_some(*rank)).map(|(_, item)| &item.name)
    });
    let Some(name) = misnumbered.min() else { return Ok(()) };
    let opening = lines(text).find(|(_, line)| line.split_once(' ').is_some_and(|(_, rest)| rest == name));
    Err(damaged(opening.map_or(1, |(number, _)| number), format!("the `twin` line of `{}` is wrong", excerpt(name))))
}

/// The file does not say whether a repartition topic lies upstream of a store, but its sub-topology often does.
fn infer_repartitioning(layout: &mut Layout) {
    let internal: HashSet<Place> = layout.repartitions.iter().map(|topic| topic.place).collect();
    let external: HashSet<Place> = layout.sources.iter().map(|source| source.place).collect();
    for store in &mut layout.stores {
        let reads_internal = internal.contains(&store.place);
        store.hints.repartitioned = (reads_internal != external.contains(&store.place)).then_some(reads_internal);
    }
}

fn damaged(line: usize, problem: String) -> LockError {
    LockError { line, message: format!("the lock file is damaged: {problem}"), help: DAMAGED }
}

fn excerpt(line: &str) -> String {
    line.chars()
        .take(100)
        .map(|letter| if letter.is_control() { char::REPLACEMENT_CHARACTER } else { letter })
        .collect()
}

fn version(text: &str) -> Result<u32, LockError> {
    if let Some((line, _)) = lines(text).find(|(_, line)| is_conflict_marker(line)) {
        return Err(LockError { line, message: "the lock file has a merge conflict".to_owned(), help: CONFLICTED });
    }
    let (line, first) = lines(text).next().ok_or_else(|| damaged(1, "it is empty".to_owned()))?;
    match first.strip_prefix(MAGIC).and_then(|version| version.trim_start().parse::<u32>().ok()) {
        Some(version @ 1..=VERSION) => Ok(version),
        Some(version) if version > VERSION => {
            let message =
                format!("the lock file has the newer format {version}; this release reads up to format {VERSION}");
            Err(LockError { line, message, help: NEWER })
        }
        _ => Err(damaged(line, format!("it does not start with `{MAGIC} {VERSION}`"))),
    }
}

fn check_same<'a>(mut found: impl Iterator<Item = (usize, &'a str)>, proper: &str) -> Result<(), LockError> {
    let mut proper = lines(proper);
    let mut last = 1;
    loop {
        match (found.next(), proper.next()) {
            (None, None) => return Ok(()),
            (Some((number, line)), Some((_, expected))) if line == expected => last = number,
            (Some((number, _)), Some((_, expected))) => {
                return Err(damaged(number, format!("expected a line like `{}`", excerpt(expected))));
            }
            (Some((number, _)), None) => return Err(damaged(number, "there is more after `end`".to_owned())),
            (None, Some(_)) => return Err(damaged(last, "it stops before `end`".to_owned())),
        }
    }
}

#[derive(Default)]
struct LockParser {
    layout: Layout,
    place: Option<Place>,
    entry: Option<OpenEntry>,
    seen: HashSet<(OpenEntry, Feed)>,
}

/// The kind of the entry that indented lines belong to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum OpenEntry {
    Source,
    Item(ItemKind),
}

impl LockParser {
    fn read(&mut self, words: &[&str]) -> Option<()> {
        match *words {
            ["sub-topology", id] => (self.place, self.entry) = (Some(Place::Tasks(id.parse().ok()?)), None),
            ["global"] => (self.place, self.entry) = (Some(Place::Global), None),
            ["end"] => (self.place, self.entry) = (None, None),
            ["source", kind, name] => {
                let feed = Feed::read(&[kind, name])?;
                let place = self.open(OpenEntry::Source, feed.clone())?;
                self.layout.sources.push(Source { feed, place, types: BTreeSet::new(), call: None });
            }
            [kind, name] if let Some(kind) = ItemKind::from_id(kind) => {
                let item = Item::new(kind, name, self.open(OpenEntry::Item(kind), Feed::Topic(name.into()))?);
                let storage = item.is_store().then(blank_storage);
                self.items(kind).push(Item { storage, ..item });
            }
            _ if self.layout.read_heading(words).or_else(|| self.layout.read_footer(words)).is_some() => {}
            _ => match self.entry? {
                OpenEntry::Source => self.layout.sources.last_mut()?.read_line(words)?,
                OpenEntry::Item(kind) => read_item(self.items(kind).last_mut()?, words)?,
            },
        }
        Some(())
    }

    fn items(&mut self, kind: ItemKind) -> &mut Vec<Item> {
        match kind {
            ItemKind::Repartition => &mut self.layout.repartitions,
            ItemKind::OwnTopic => &mut self.layout.own_topics,
            ItemKind::Store => &mut self.layout.stores,
        }
    }

    fn open(&mut self, entry: OpenEntry, name: Feed) -> Option<Place> {
        self.entry = Some(entry);
        self.place.filter(|_| self.seen.insert((entry, name)))
    }
}

/// The lines of a store replace all of it.
fn blank_storage() -> Storage {
    Storage {
        kind: StoreKind::KeyValue,
        emits_on_close: false,
        window: None,
        retention_ms: None,
        changelog: Changelog::Internal,
        volatile: false,
        formerly: None,
        migrates: false,
        backfill: None,
        replayed_topics: BTreeSet::new(),
        types: BTreeSet::new(),
    }
}

fn read_item(item: &mut Item, words: &[&str]) -> Option<()> {
    match *words {
        ["operator" | "carries", word] => item.operators = vec![lock_words::find(word)?],
        _ => item.read_line(words).or_else(|| item.storage.as_mut()?.read_line(words))?,
    }
    item.lineage.routes.last_chunk().is_none_or(|[(before, _), (last, _)]| before < last).then_some(())
}
