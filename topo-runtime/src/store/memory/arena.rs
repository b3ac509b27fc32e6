//! Entries that lie one after the other in chunks of one size, which the allocator can hand out again as they are.

use crate::error::{Error, ErrorKind, Result};

/// A key, and its value unless the entry is a tombstone.
pub type Entry<'a> = (&'a [u8], Option<&'a [u8]>);

/// Where an entry starts, in units of [`ALIGNMENT`], as if every chunk had [`CHUNK_BYTES`].
pub(super) type Position = u32;

/// Lets a position reach at least 16 GiB, and leaves most values some room to grow in.
const ALIGNMENT: usize = 8;
const CHUNK_BYTES: usize = 64 << 10;
/// The lengths of the key and of the value.
const HEADER: usize = 8;
const TOMBSTONE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Arena {
    /// An entry that is larger than a chunk has one of its own.
    chunks: Vec<Vec<u8>>,
    bytes: usize,
    /// The bytes of the entries that were replaced or released.
    garbage: usize,
}

impl Arena {
    pub fn bytes(&self) -> usize {
        self.bytes + self.chunks.last().map_or(0, |last| last.capacity() - last.len())
    }

    /// A small one is not worth copying.
    pub fn is_mostly_garbage(&self) -> bool {
        self.garbage > (self.bytes / 2).max(4096)
    }

    #[inline]
    pub fn get(&self, position: Position) -> Entry<'_> {
        let (chunk, start) = locate(position);
        let (header, rest) = self.chunks[chunk][start..].split_at(HEADER);
        let [key_length, value_length] = [0, 1].map(|field| u32::from_ne_bytes(header.as_chunks().0[field]));
        let (key, rest) = rest.split_at(key_length as usize);
        (key, (value_length != TOMBSTONE).then(|| &rest[..value_length as usize]))
    }

    #[inline]
    pub fn key(&self, position: Position) -> &[u8] {
        self.get(position).0
    }

    pub fn push(&mut self, entry @ (key, value): Entry<'_>) -> Result<Position> {
        let (header, size) = (header(entry)?, size(entry));
        match self.chunks.last_mut() {
            // The first chunk grows, since many stores are small.
            None => self.chunks.push(Vec::with_capacity(size)),
            Some(last) if last.len() + size <= CHUNK_BYTES => {}
            Some(last) => {
                if last.len() < CHUNK_BYTES / 8 * 7 {
                    last.shrink_to_fit();
                }
                self.chunks.push(Vec::with_capacity(size.max(CHUNK_BYTES)));
            }
        }
        let index = self.chunks.len() - 1;
        let (start, chunk) = (self.chunks[index].len(), &mut self.chunks[index]);
        let position = Position::try_from(index * (CHUNK_BYTES / ALIGNMENT) + start / ALIGNMENT).map_err(|_| full())?;
        chunk.reserve_exact((start + size).next_power_of_two().min(CHUNK_BYTES).saturating_sub(start));
        chunk.extend_from_slice(&header);
        chunk.extend_from_slice(key);
        chunk.extend_from_slice(value.unwrap_or_default());
        chunk.resize(start + size, 0);
        self.bytes += size;
        Ok(position)
    }

    /// Gives the key at `position` another value, and says where the entry is then.
    pub fn replace(&mut self, position: Position, entry @ (key, value): Entry<'_>) -> Result<Position> {
        let old_size = size(self.get(position));
        if size(entry) > old_size {
            return self.push(entry).inspect(|_| self.garbage += old_size);
        }
        let (chunk, start) = locate(position);
        let (value, place) = (value.unwrap_or_default(), &mut self.chunks[chunk][start..]);
        place[..HEADER].copy_from_slice(&header(entry)?);
        place[HEADER + key.len()..][..value.len()].copy_from_slice(value);
        self.garbage += old_size - size(entry);
        Ok(position)
    }

    pub fn release(&mut self, position: Position) {
        self.garbage += size(self.get(position));
    }
}

#[inline]
fn locate(position: Position) -> (usize, usize) {
    let per_chunk = CHUNK_BYTES / ALIGNMENT;
    (position as usize / per_chunk, position as usize % per_chunk * ALIGNMENT)
}

fn size((key, value): Entry<'_>) -> usize {
    (HEADER + key.len() + value.map_or(0, <[u8]>::len)).next_multiple_of(ALIGNMENT)
}

fn header((key, value): Entry<'_>) -> Result<[u8; HEADER]> {
    let length = |bytes: &[u8]| u32::try_from(bytes.len()).ok().filter(|&length| length != TOMBSTONE).ok_or_else(full);
    let mut header = [0; HEADER];
    header[..4].copy_from_slice(&length(key)?.to_ne_bytes());
    header[4..].copy_from_slice(&value.map_or(Ok(TOMBSTONE), length)?.to_ne_bytes());
    Ok(header)
}

#[cold]
fn full() -> Error {
    Error::new(ErrorKind::Store, "a store in memory is full")
}
