//! The user's keys and values inside a changelog record, for each kind of store.

use topo_core::description::StoreKind;
use topo_upgrade::contents::Role;

use super::buffer_value::BufferValue;
use super::join::unmatched_values;
use crate::codec::ByteReader;
use crate::engine::record_key;
use crate::error::Result;

/// The key by which the entry's partition was chosen.
pub(crate) fn key(kind: StoreKind, key: &[u8]) -> Result<&[u8]> {
    match kind {
        StoreKind::Subscription => Ok(ByteReader::new(key).sized()?.unwrap_or_default()),
        _ => record_key(kind, key),
    }
}

/// An outer join keeps a list of values, a subscription a primary key, and any other store one value. `None` is null.
pub(crate) fn values<'a>(kind: StoreKind, key: &'a [u8], value: &'a [u8]) -> Result<(Role, Vec<Option<&'a [u8]>>)> {
    Ok(match kind {
        StoreKind::SuppressBuffer | StoreKind::JoinBuffer => (Role::Value, vec![BufferValue::decode(value)?.0.new]),
        StoreKind::OuterJoin => {
            let (is_left, values) = unmatched_values(key, value)?;
            (if is_left { Role::Value } else { Role::OtherValue }, values.into_iter().map(Some).collect())
        }
        StoreKind::Subscription => {
            let mut key = ByteReader::new(key);
            key.sized()?;
            (Role::PrimaryKey, vec![Some(key.rest())])
        }
        _ => (Role::Value, vec![Some(value)]),
    })
}
