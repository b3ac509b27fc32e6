//! A hash table of groups. A group holds the entries whose keys have the same head, in the order of their keys.

use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::ops::Bound::{Excluded, Included};
use std::sync::OnceLock;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use smallvec::SmallVec;

use super::arena::{Arena, Entry};
use super::positions::Positions;
use crate::error::Result;
use crate::store::timed;

type Head = SmallVec<[u8; 40]>;

/// Which part of a key is its head. Keys with different heads sort as their heads do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Grouping {
    WholeKey,
    /// The windows or sessions of a record's key.
    RecordKey,
}

impl Grouping {
    #[inline]
    fn head(self, key: &[u8]) -> &[u8] {
        match self {
            Self::WholeKey => key,
            Self::RecordKey => timed::split_address(key).0,
        }
    }
}

pub(super) struct Segment {
    grouping: Grouping,
    arena: Arena,
    groups: HashTable<Group>,
    hasher: RandomState,
    entries: usize,
    counted_bytes: usize,
    /// What every head so far has begun with.
    shared: Option<Vec<u8>>,
    /// The heads, kept from the first scan on that spans several groups. Most stores never have one.
    order: OnceLock<BTreeSet<Head>>,
}

struct Group {
    /// Spares the table a read of each key when it grows.
    hash: u64,
    /// Never empty.
    positions: Positions,
}

impl Segment {
    pub fn new(grouping: Grouping) -> Self {
        let (arena, groups, hasher, order) = Default::default();
        Self { grouping, arena, groups, hasher, entries: 0, counted_bytes: 0, shared: None, order }
    }

    pub fn len(&self) -> usize {
        self.entries
    }

    /// Roughly, the memory that it took at the last [`recount`](Self::recount).
    pub fn counted_bytes(&self) -> usize {
        self.counted_bytes
    }

    /// Brings its share of `total_bytes` up to date.
    #[inline]
    pub fn recount(&mut self, total_bytes: &mut usize) {
        // The nodes of a B-tree are two thirds full.
        let order = self.order.get().map_or(0, |order| order.len() * size_of::<Head>() * 3 / 2);
        let bytes = size_of::<Self>() + self.arena.bytes() + self.groups.allocation_size() + order;
        *total_bytes = *total_bytes + bytes - std::mem::replace(&mut self.counted_bytes, bytes);
    }

    #[inline]
    fn group(&self, head: &[u8]) -> Option<&Positions> {
        let hash = self.hasher.hash_one(head);
        self.groups.find(hash, |group| group.has(hash, head, self.grouping, &self.arena)).map(|it| &it.positions)
    }

    #[inline]
    pub fn get(&self, key: &[u8]) -> Option<Entry<'_>> {
        let group = self.group(self.grouping.head(key))?;
        group.search(key, &self.arena).ok().map(|index| self.arena.get(group.get(index)))
    }

    pub fn insert(&mut self, entry @ (key, _): Entry<'_>) -> Result<()> {
        let Self { grouping, arena, groups, hasher, entries, shared, order, .. } = self;
        let head = grouping.head(key);
        let hash = hasher.hash_one(head);
        let Some(Group { positions, .. }) = groups.find_mut(hash, |group| group.has(hash, head, *grouping, arena))
        else {
            groups
                .insert_unique(hash, Group { hash, positions: Positions::new(arena.push(entry)?) }, |group| group.hash);
            order.get_mut().map(|order| order.insert(Head::from_slice(head)));
            let shared = shared.get_or_insert_with(|| head.to_vec());
            shared.truncate(shared.iter().zip(head).take_while(|(left, right)| left == right).count());
            *entries += 1;
            return Ok(());
        };
        match positions.search(key, arena) {
            Ok(index) => positions.set(index, arena.replace(positions.get(index), entry)?),
            Err(index) => {
                positions.insert(index, arena.push(entry)?);
                *entries += 1;
            }
        }
        self.collect_garbage()
    }

    pub fn remove(&mut self, key: &[u8]) -> Result<()> {
        let Self { grouping, arena, groups, hasher, entries, order, .. } = self;
        let head = grouping.head(key);
        let hash = hasher.hash_one(head);
        let Ok(mut found) = groups.find_entry(hash, |group| group.has(hash, head, *grouping, arena)) else {
            return Ok(());
        };
        let positions = &mut found.get_mut().positions;
        let Ok(index) = positions.search(key, arena) else { return Ok(()) };
        arena.release(positions.remove(index));
        *entries -= 1;
        if positions.is_empty() {
            found.remove();
            order.get_mut().map(|order| order.remove(head));
        }
        self.collect_garbage()
    }

    fn collect_garbage(&mut self) -> Result<()> {
        if self.arena.is_mostly_garbage() {
            let old = std::mem::take(&mut self.arena);
            // Otherwise each collection would walk a table that was once far fuller.
            self.groups.shrink_to(self.groups.len() * 2, |group| group.hash);
            for position in self.groups.iter_mut().flat_map(|group| group.positions.iter_mut()) {
                *position = self.arena.push(old.get(*position))?;
            }
        }
        Ok(())
    }

    /// The entries of `from..to`, if those can only be in one group.
    #[inline]
    pub fn range_in_group(
        &self,
        from: &[u8],
        to: &[u8],
    ) -> Option<impl DoubleEndedIterator<Item = Entry<'_>> + use<'_>> {
        let head = self.grouping.head(from);
        let is_one_group = head.len() < from.len() && to.starts_with(head);
        is_one_group.then(|| self.within(self.group(head), from, to))
    }

    pub fn range<'s>(&'s self, from: &'s [u8], to: &'s [u8]) -> impl DoubleEndedIterator<Item = Entry<'s>> {
        let order = self.order.get_or_init(|| self.sorted_groups().map(|it| self.head_of(it).into()).collect());
        let heads = order.range::<[u8], _>((Included(self.grouping.head(from)), Excluded(to)));
        heads.flat_map(move |head| self.within(self.group(head), from, to))
    }

    #[inline]
    fn within<'s>(
        &'s self,
        group: Option<&'s Positions>,
        from: &[u8],
        to: &[u8],
    ) -> impl DoubleEndedIterator<Item = Entry<'s>> + use<'s> {
        let positions = group.map(|group| group.within(from, to, &self.arena));
        positions.into_iter().flatten().map(|position| self.arena.get(position))
    }

    /// Neighbours lie far apart in memory. Finding several in a row lets the processor wait for all of them at once.
    pub fn sorted(&self) -> impl Iterator<Item = Entry<'_>> {
        const AT_ONCE: usize = 32;
        let mut positions = self.sorted_groups().flat_map(Positions::iter).collect::<Vec<_>>().into_iter();
        let runs = std::iter::repeat_with(move || {
            positions.by_ref().take(AT_ONCE).map(|at| self.arena.get(at)).collect::<SmallVec<[_; AT_ONCE]>>()
        });
        runs.take_while(|run| !run.is_empty()).flatten()
    }

    /// It compares the first bytes in which heads differ, so that it seldom has to look into the arena.
    fn sorted_groups(&self) -> impl Iterator<Item = &Positions> {
        let groups = self.groups.iter().map(|group| &group.positions);
        let skipped = self.shared.as_ref().map_or(0, Vec::len);
        let mut sorted: Vec<_> = groups.map(|group| (leading(&self.head_of(group)[skipped..]), group)).collect();
        sorted.sort_unstable_by(|left, right| {
            left.0.cmp(&right.0).then_with(|| self.head_of(left.1).cmp(self.head_of(right.1)))
        });
        sorted.into_iter().map(|(_, group)| group)
    }

    fn head_of(&self, group: &Positions) -> &[u8] {
        self.grouping.head(self.arena.key(group.last()))
    }
}

impl Group {
    #[inline]
    fn has(&self, hash: u64, head: &[u8], grouping: Grouping, arena: &Arena) -> bool {
        self.hash == hash && grouping.head(arena.key(self.positions.last())) == head
    }
}

/// The first bytes, as a number that sorts as they do.
#[inline]
pub(super) fn leading(bytes: &[u8]) -> u128 {
    let (mut padded, length) = ([0; size_of::<u128>()], bytes.len().min(size_of::<u128>()));
    padded[..length].copy_from_slice(&bytes[..length]);
    u128::from_be_bytes(padded)
}
