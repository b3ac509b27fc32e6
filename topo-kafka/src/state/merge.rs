//! Reads newer and older entries as one sorted sequence.

use std::cmp::Ordering;
use std::ops::ControlFlow;

use topo_runtime::runner::{Direction, Entry};

use super::storage::StoredEntry;
use crate::model::Outcome;

/// How the key that comes first compares with the other.
fn order(left: &[u8], right: &[u8], direction: Direction) -> Ordering {
    if direction == Direction::Ascending { left.cmp(right) } else { right.cmp(left) }
}

/// Each key of two sorted sequences once. Where both have it, `newer` wins.
pub fn overlay<'a>(
    newer: impl Iterator<Item = Entry<'a>>,
    older: impl Iterator<Item = Entry<'a>>,
    direction: Direction,
) -> impl Iterator<Item = Entry<'a>> {
    let (mut newer, mut older) = (newer.peekable(), older.peekable());
    std::iter::from_fn(move || match (newer.peek(), older.peek()) {
        (Some((new, _)), Some((old, _))) => match order(new, old, direction) {
            Ordering::Less => newer.next(),
            Ordering::Equal => older.next().and(newer.next()),
            Ordering::Greater => older.next(),
        },
        (Some(_), None) => newer.next(),
        (None, _) => older.next(),
    })
}

/// The same for entries in memory and on disk. It visits those on disk as tombstones where `is_deleted`.
pub fn visit_with_stored<'a>(
    written: impl Iterator<Item = Entry<'a>>,
    stored: impl Iterator<Item = StoredEntry>,
    is_deleted: impl Fn(&[u8]) -> bool,
    direction: Direction,
    mut visit: impl FnMut(Entry<'_>) -> ControlFlow<()>,
) -> Outcome {
    let mut written = written.peekable();
    for stored_entry in stored {
        let (stored_key, stored_value) = stored_entry?;
        let mut replaced = false;
        while let Some(entry) = written.next_if(|(key, _)| order(key, &stored_key, direction).is_le()) {
            replaced = *entry.0 == *stored_key;
            if visit(entry).is_break() {
                return Ok(());
            }
        }
        if !replaced && visit((&stored_key, (!is_deleted(&stored_key)).then_some(&stored_value))).is_break() {
            return Ok(());
        }
    }
    let _ = written.try_for_each(visit);
    Ok(())
}
