//! The entries of one group, in the order of their keys.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::arena::{Arena, Position};

/// An insertion moves at most this many positions, however many windows a key has.
const LONGEST_RUN: usize = 512;

type Run = SmallVec<[Position; 4]>;

/// Sorted runs, one after the other. None is empty, unless the group is.
pub(super) enum Positions {
    One(Run),
    Many(Vec<Run>),
}

/// A run, and an index into it.
pub(super) type Index = (usize, usize);

impl Positions {
    pub fn new(position: Position) -> Self {
        Self::One(smallvec![position])
    }

    #[inline]
    fn runs(&self) -> &[Run] {
        match self {
            Self::One(run) => std::slice::from_ref(run),
            Self::Many(runs) => runs,
        }
    }

    #[inline]
    fn runs_mut(&mut self) -> &mut [Run] {
        match self {
            Self::One(run) => std::slice::from_mut(run),
            Self::Many(runs) => runs,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.runs()[0].is_empty()
    }

    #[inline]
    pub fn last(&self) -> Position {
        let run = &self.runs()[self.runs().len() - 1];
        run[run.len() - 1]
    }

    pub fn iter(&self) -> impl Iterator<Item = Position> {
        self.runs().iter().flatten().copied()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Position> {
        self.runs_mut().iter_mut().flatten()
    }

    #[inline]
    pub fn get(&self, (run, index): Index) -> Position {
        self.runs()[run][index]
    }

    #[inline]
    pub fn set(&mut self, (run, index): Index, position: Position) {
        self.runs_mut()[run][index] = position;
    }

    /// Where `key` is, or else where it belongs. Time mostly moves on, so the last entry is tried first.
    #[inline]
    pub fn search(&self, key: &[u8], arena: &Arena) -> Result<Index, Index> {
        let runs = self.runs();
        let last = runs.len() - 1;
        match arena.key(self.last()).cmp(key) {
            std::cmp::Ordering::Less => Err((last, runs[last].len())),
            std::cmp::Ordering::Equal => Ok((last, runs[last].len() - 1)),
            std::cmp::Ordering::Greater => {
                let run = runs[..last].partition_point(|run| arena.key(run[run.len() - 1]) < key);
                let found = runs[run].binary_search_by(|&position| arena.key(position).cmp(key));
                found.map(|index| (run, index)).map_err(|index| (run, index))
            }
        }
    }

    /// The entries whose keys are in `from..to`.
    #[inline]
    pub fn within(&self, from: &[u8], to: &[u8], arena: &Arena) -> impl DoubleEndedIterator<Item = Position> + use<'_> {
        let [first, end] = [from, to].map(|bound| self.search(bound, arena).unwrap_or_else(|index| index));
        let part = move |run: usize| -> Range<usize> {
            (if run == first.0 { first.1 } else { 0 })..(if run == end.0 { end.1 } else { self.runs()[run].len() })
        };
        (first.0..end.0 + 1).flat_map(move |run| &self.runs()[run][part(run)]).copied()
    }

    #[inline]
    pub fn insert(&mut self, (run, index): Index, position: Position) {
        let target = &mut self.runs_mut()[run];
        target.insert(index, position);
        if target.len() > LONGEST_RUN {
            let upper_half = target.drain(LONGEST_RUN / 2..).collect();
            target.shrink_to_fit();
            match self {
                Self::One(lower_half) => *self = Self::Many(vec![std::mem::take(lower_half), upper_half]),
                Self::Many(runs) => runs.insert(run + 1, upper_half),
            }
        }
    }

    pub fn remove(&mut self, (run, index): Index) -> Position {
        let position = self.runs_mut()[run].remove(index);
        if let Self::Many(runs) = self
            && runs.len() > 1
            && runs[run].is_empty()
        {
            runs.remove(run);
        }
        position
    }
}
