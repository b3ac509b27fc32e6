//! The registry of the drivers that were given none.
//!
//! One serves the whole process, so that a driver can read the snapshot of another. An id is a hash of its schema, so
//! the bytes of a test are the same in every run.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::schema::{KnownSchema, LocalSchema};

static SCHEMAS: Mutex<BTreeMap<u32, Arc<KnownSchema>>> = Mutex::new(BTreeMap::new());

pub(super) fn register(schema: &LocalSchema) -> Arc<KnownSchema> {
    let (id, mut schemas) = (schema.fingerprint(), SCHEMAS.lock().unwrap_or_else(PoisonError::into_inner));
    Arc::clone(schemas.entry(id).or_insert_with(|| Arc::new(KnownSchema::of_local(id, schema))))
}

pub(super) fn fetch(id: u32) -> Option<Arc<KnownSchema>> {
    SCHEMAS.lock().unwrap_or_else(PoisonError::into_inner).get(&id).cloned()
}
