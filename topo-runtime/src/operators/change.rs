//! An update of a table, and its bytes in the repartition topic of a grouped table.

use topo_core::varint::{push_varint, take_varint};

use crate::codec::{Codec, CodecContext};
use crate::engine::NodeContext;
use crate::error::{Error, ErrorKind, Result};

/// How the records of a table flow.
#[derive(Clone)]
pub(super) struct Change<K, V> {
    pub key: K,
    /// `None` deletes the key.
    pub new: Option<V>,
    /// Only where the plan sends old values.
    pub old: Option<V>,
    /// False if a versioned table already had a later value.
    pub latest: bool,
}

impl<K, V> Change<K, V> {
    pub fn new(key: K, new: Option<V>, old: Option<V>) -> Self {
        Self { key, new, old, latest: true }
    }
}

/// Computes the new row of an update from `new`, and the old one from `old` if there is to be one.
///
/// Without old values, a failure skips the update. With them, a row that fails counts as deleted. The operators
/// downstream must get each old value that they were given as a new one, and it will fail again as an old one.
#[inline]
pub(super) fn compute_rows<'s, T, R>(
    context: &mut NodeContext<'_, 's>,
    new: T,
    old: Option<T>,
    mut compute: impl FnMut(&mut NodeContext<'_, 's>, T) -> Result<Option<R>>,
) -> Result<(Option<R>, Option<R>)> {
    let Some(old) = old else { return Ok((compute(context, new)?, None)) };
    let mut row = |value| {
        let computed = compute(context, value);
        context.recover(computed).map(Option::flatten)
    };
    Ok((row(new)?, row(old)?))
}

pub(super) const SPOILS_TOTAL: &str = "no policy can skip this record, since a total of the grouped table would stay wrong for good\n\
    help: mend the cause; a row that fails earlier, in a `map_values` or in the closure of `group_by`, can be skipped";

/// For the failure of an update on its way into a total. If it were skipped, its old value would stay in the total,
/// and its new value would later be taken out without having been added.
pub(super) fn spoils_total(error: Error) -> Error {
    if error.awaits_policy() { error.never_skipped(SPOILS_TOTAL) } else { error }
}

/// The last byte says which values there are.
const OLD: u8 = 0;
const NEW: u8 = 1;
/// The length of the new value as a zigzag varint, the new value, and the old one.
const BOTH: u8 = 2;
/// Kafka also reads the same three forms with a flag for "latest" before the last byte.
const FLAGGED: u8 = 3;

pub(super) fn encode<V: Codec>(
    context: CodecContext<'_>,
    new: Option<&V>,
    old: Option<&V>,
    bytes: &mut Vec<u8>,
) -> Result<()> {
    bytes.clear();
    new.into_iter().try_for_each(|new| context.append(new, bytes))?;
    if new.is_some() && old.is_some() {
        // The length is known only now, and stands before the value.
        let length = bytes.len();
        push_varint(bytes, 2 * length as u64);
        bytes.rotate_left(length);
    }
    old.into_iter().try_for_each(|old| context.append(old, bytes))?;
    bytes.push(match (new, old) {
        (Some(_), Some(_)) => BOTH,
        (Some(_), None) => NEW,
        (None, _) => OLD,
    });
    Ok(())
}

/// The new value and the old one.
pub(super) fn decode<V: Codec>(context: CodecContext<'_>, bytes: &[u8]) -> Result<(Option<V>, Option<V>)> {
    let (form, mut body) = match bytes {
        [body @ .., form @ ..FLAGGED] => (*form, body),
        [body @ .., _, form @ FLAGGED..=5] => (form - FLAGGED, body),
        _ => return Err(malformed()),
    };
    let (new, old) = match form {
        OLD => (None, Some(body)),
        NEW => (Some(body), None),
        _ => {
            let length = take_varint(&mut body).and_then(|zigzag| usize::try_from(zigzag / 2).ok());
            (Some(length.and_then(|length| body.split_off(..length)).ok_or_else(malformed)?), Some(body))
        }
    };
    Ok((context.decode_nullable(new)?, context.called("old value").decode_nullable(old)?))
}

fn malformed() -> Error {
    Error::new(ErrorKind::Decode, "the value is not an update of a grouped table")
}
