//! The one kind of storage that every store is laid out on.

use std::ops::ControlFlow;

use crate::error::Result;

/// Sees each entry of a scan, and says whether to go on.
pub type Visitor<'a> = &'a mut dyn FnMut(&[u8], &[u8]) -> ControlFlow<()>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Ascending,
    Descending,
}

/// A map from bytes to bytes, in the order of its keys. A read sees every earlier write.
///
/// No key or bound is empty, and none begins with 0xFF, so a backend can keep keys of its own there.
pub trait Backend: Send + Sync {
    /// Appends the value of `key` to `value`, or returns `false`.
    fn get(&self, key: &[u8], value: &mut Vec<u8>) -> Result<bool>;

    fn put(&mut self, key: &[u8], value: &[u8]) -> Result<()>;

    fn delete(&mut self, key: &[u8]) -> Result<()>;

    /// Visits the entries of `from..to`, where `from < to`.
    fn scan(&self, from: &[u8], to: &[u8], direction: Direction, visit: Visitor<'_>) -> Result<()>;

    /// Roughly. On disk, an entry counts once for each time that it was saved, until it is compacted.
    #[cfg(feature = "metrics")]
    fn entries(&self) -> usize;

    /// Deletes the entries of `from..to`, where `from < to`.
    fn delete_range(&mut self, from: &[u8], to: &[u8]) -> Result<()>;
}

/// The first key of `from..to` in that direction.
pub(super) fn first_address(
    backend: &dyn Backend,
    from: &[u8],
    to: &[u8],
    direction: Direction,
) -> Result<Option<Vec<u8>>> {
    let mut found = None;
    if from < to {
        backend.scan(from, to, direction, &mut |address, _| {
            found = Some(address.to_vec());
            ControlFlow::Break(())
        })?;
    }
    Ok(found)
}
