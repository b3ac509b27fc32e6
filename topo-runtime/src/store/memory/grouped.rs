//! A hash table of short sorted lists, one for each record key in each segment of a window store.

use std::collections::HashMap;

use foldhash::fast::RandomState;

use super::{Bytes, Entry, walk};
use crate::error::Result;
use crate::store::timed::split_address;
use crate::store::{Backend, Direction, Visitor};

/// For the store of a join, which is appended to, scanned by key, and dropped by segment. Any other scan is slow.
#[derive(Default)]
pub(super) struct Grouped(HashMap<Bytes, Vec<Entry>, RandomState>);

fn search(group: &[Entry], tail: &[u8]) -> Result<usize, usize> {
    group.binary_search_by(|entry| entry.key().cmp(tail))
}

fn within(head: &[u8], entry: &Entry, from: &[u8], to: &[u8]) -> bool {
    let key = || head.iter().chain(entry.key());
    key().ge(from) && key().lt(to)
}

impl Backend for Grouped {
    fn get(&self, key: &[u8], value: &mut Vec<u8>) -> Result<bool> {
        let (head, tail) = split_address(key);
        let found = self.0.get(head).and_then(|group| Some(&group[search(group, tail).ok()?]));
        Ok(found.map(|entry| value.extend_from_slice(entry.value())).is_some())
    }

    fn put(&mut self, key: &[u8], value: &[u8]) -> Result<()> {
        let (head, tail) = split_address(key);
        let (group, entry) = (self.0.entry(Bytes::from_slice(head)).or_default(), Entry::new(tail, value));
        match search(group, tail) {
            Ok(position) => group[position] = entry,
            Err(position) => {
                // Most keys come once or twice, and a list would start with room for four.
                group.reserve_exact(usize::from(group.len() < 2));
                group.insert(position, entry);
            }
        }
        Ok(())
    }

    fn delete(&mut self, key: &[u8]) -> Result<()> {
        let (head, tail) = split_address(key);
        if let Some(group) = self.0.get_mut(head) {
            group.retain(|entry| entry.key() != tail);
        }
        Ok(())
    }

    fn scan(&self, from: &[u8], to: &[u8], direction: Direction, visit: Visitor<'_>) -> Result<()> {
        let ((head, first), (last_head, end)) = (split_address(from), split_address(to));
        if head == last_head && !first.is_empty() {
            let Some(group) = self.0.get(head) else { return Ok(()) };
            let [first, end] = [first, end].map(|bound| group.partition_point(|entry| entry.key() < bound));
            let mut key = Bytes::from_slice(head);
            walk(group[first..end].iter().map(|entry| (entry.key(), entry.value())), direction, &mut |tail, value| {
                key.truncate(head.len());
                key.extend_from_slice(tail);
                visit(&key, value)
            });
            return Ok(());
        }
        let mut found = Vec::new();
        for (head, group) in &self.0 {
            let entries = group.iter().filter(|entry| within(head, entry, from, to));
            found.extend(entries.map(|entry| ([head, entry.key()].concat(), entry.value())));
        }
        found.sort_unstable();
        walk(found.iter().map(|(key, value)| (&key[..], *value)), direction, visit);
        Ok(())
    }

    fn delete_range(&mut self, from: &[u8], to: &[u8]) -> Result<()> {
        self.0.retain(|head, group| {
            // Unless a bound falls inside the group, its head decides for all of it.
            if !from.starts_with(head) && !to.starts_with(head) {
                return !(from..to).contains(&&head[..]);
            }
            group.retain(|entry| !within(head, entry, from, to));
            !group.is_empty()
        });
        Ok(())
    }
}
