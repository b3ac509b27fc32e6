//! What the operators know about the bytes in each store.

use topo_core::description::StoreKind;

use super::{NodeContext, StoreId};
use crate::codec::{Codec, CodecContext, Codecs, Place, Types};
use crate::error::{Error, ErrorKind, Result};
use crate::store::{KeyLayout, Row};

/// Decodes an entry.
pub(super) type CheckEntry = Box<dyn Fn(Entry<'_>) -> Result<()>>;

/// An entry of a store, as the key and the value of its changelog record.
#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    pub codecs: &'a Codecs,
    pub place: Place<'a>,
    pub kind: StoreKind,
    pub key: &'a [u8],
    /// `None` if only the key is to be checked.
    pub value: Option<&'a [u8]>,
}

/// Replaces the buffer with the new form of an old value, or returns `false` to drop the entry.
pub(crate) type Migrate<'s> = Box<dyn Fn(&Codecs, &[u8], &mut Vec<u8>) -> Result<bool> + 's>;

/// Appends the bytes that the topology itself would write for a key.
pub(super) type RespellKey = fn(CodecContext<'_>, &[u8], &mut Vec<u8>) -> Result<()>;

/// Forwards a row of a table from the running stage, as an update that replaces nothing.
pub(super) type ForwardRow = fn(&mut NodeContext<'_, '_>, StoreId, Row<'_>) -> Result<()>;

#[derive(Default)]
pub(super) struct EntryFormat<'s> {
    /// Of its handle, if users can read the store.
    pub types: Option<Types>,
    pub check: Option<CheckEntry>,
    pub respell_key: Option<RespellKey>,
    pub migrate: Option<Migrate<'s>>,
    /// With the stage that writes the store.
    pub forward_row: Option<(usize, ForwardRow)>,
}

/// For a store of the user's own keys and values.
pub(super) fn check_entry<K: Codec, V: Codec>(Entry { place, kind, key, value, .. }: Entry<'_>) -> Result<()> {
    check_key::<K>(place, record_key(kind, key)?)?;
    check_value::<V>(place, value)
}

/// The record's own key, in the key of an entry.
pub(crate) fn record_key(kind: StoreKind, key: &[u8]) -> Result<&[u8]> {
    KeyLayout::of(kind).record_key(key).ok_or_else(|| Error::new(ErrorKind::Decode, "the key of an entry is too short"))
}

pub(super) fn respell_key<K: Codec>(context: CodecContext<'_>, key: &[u8], respelt: &mut Vec<u8>) -> Result<()> {
    context.append(&context.decode::<K>(key)?, respelt)
}

/// A key must also encode to the same bytes again, or no lookup would find its entry.
pub(crate) fn check_key<K: Codec>(place: Place<'_>, stored: &[u8]) -> Result<()> {
    let mut written = Vec::new();
    respell_key::<K>(place.key(), stored, &mut written)?;
    if written == stored {
        return Ok(());
    }
    let (name, key) = (place.store.unwrap_or_default(), std::any::type_name::<K>());
    let same = stored.iter().zip(&written).take_while(|(stored, written)| stored == written).count();
    let message = format!(
        "a key of the store `{name}` is now written differently, so it is not found: \
         `{key}` gives {} bytes for the stored {}, which differ from byte {same} on",
        written.len(),
        stored.len()
    );
    Err(Error::new(ErrorKind::Decode, message))
}

pub(crate) fn check_value<V: Codec>(place: Place<'_>, stored: Option<&[u8]>) -> Result<()> {
    stored.map_or(Ok(()), |stored| place.value().decode::<V>(stored).map(drop))
}
