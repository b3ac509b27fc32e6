//! Backends in memory.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Bound::{Excluded, Included};

use foldhash::fast::RandomState;
use smallvec::SmallVec;
use topo_core::description::{self, StoreKind};

use super::backend::{Backend, Direction, Visitor};
use crate::error::Result;

/// Most keys and values are short, and cost no allocation of their own.
type Bytes = SmallVec<[u8; 40]>;

/// The backend that suits how `store` is read.
pub(crate) fn in_memory(store: &description::Store) -> Box<dyn Backend> {
    match store.kind() {
        StoreKind::KeyValue | StoreKind::Window | StoreKind::SuppressBuffer => Box::<Hashed>::default(),
        _ => Box::<Sorted>::default(),
    }
}

/// For stores that are mostly scanned.
#[derive(Default)]
struct Sorted(BTreeMap<Bytes, Bytes>);

/// For stores that are mostly read and written by key.
#[derive(Default)]
struct Hashed {
    values: HashMap<Bytes, Bytes, RandomState>,
    order: BTreeSet<Bytes>,
}

fn walk<'a>(
    mut entries: impl DoubleEndedIterator<Item = (&'a Bytes, &'a Bytes)>,
    direction: Direction,
    visit: Visitor<'_>,
) {
    let _ = match direction {
        Direction::Ascending => entries.try_for_each(|(key, value)| visit(key, value)),
        Direction::Descending => entries.rev().try_for_each(|(key, value)| visit(key, value)),
    };
}

impl Backend for Sorted {
    fn get(&self, key: &[u8], value: &mut Vec<u8>) -> Result<bool> {
        Ok(self.0.get(key).map(|found| value.extend_from_slice(found)).is_some())
    }

    fn put(&mut self, key: &[u8], value: &[u8]) -> Result<()> {
        self.0.insert(Bytes::from_slice(key), Bytes::from_slice(value));
        Ok(())
    }

    fn delete(&mut self, key: &[u8]) -> Result<()> {
        self.0.remove(key);
        Ok(())
    }

    fn scan(&self, from: &[u8], to: &[u8], direction: Direction, visit: Visitor<'_>) -> Result<()> {
        walk(self.0.range::<[u8], _>((Included(from), Excluded(to))), direction, visit);
        Ok(())
    }
}

impl Backend for Hashed {
    fn get(&self, key: &[u8], value: &mut Vec<u8>) -> Result<bool> {
        Ok(self.values.get(key).map(|found| value.extend_from_slice(found)).is_some())
    }

    fn put(&mut self, key: &[u8], value: &[u8]) -> Result<()> {
        match self.values.get_mut(key) {
            Some(found) if found.len() == value.len() => found.copy_from_slice(value),
            Some(found) => *found = Bytes::from_slice(value),
            None => {
                self.values.insert(Bytes::from_slice(key), Bytes::from_slice(value));
                self.order.insert(Bytes::from_slice(key));
            }
        }
        Ok(())
    }

    fn delete(&mut self, key: &[u8]) -> Result<()> {
        if self.values.remove(key).is_some() {
            self.order.remove(key);
        }
        Ok(())
    }

    fn scan(&self, from: &[u8], to: &[u8], direction: Direction, visit: Visitor<'_>) -> Result<()> {
        let keys = self.order.range::<[u8], _>((Included(from), Excluded(to)));
        walk(keys.filter_map(|key| self.values.get_key_value(key)), direction, visit);
        Ok(())
    }
}
