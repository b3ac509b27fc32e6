//! Values that are worked out once for each type, such as its schema. A generic function cannot have a `static` for that.

use std::any::{Any, TypeId};
use std::collections::BTreeMap;
use std::sync::{Arc, PoisonError, RwLock};

#[derive(Default)]
pub(super) struct PerType(RwLock<BTreeMap<TypeId, Arc<dyn Any + Send + Sync>>>);

impl PerType {
    /// The `V` of the type `T`.
    pub fn get<T: 'static, V: Any + Send + Sync>(&self, make: impl FnOnce() -> V) -> Arc<V> {
        let id = TypeId::of::<(T, V)>();
        let known = self.0.read().unwrap_or_else(PoisonError::into_inner).get(&id).cloned();
        let value = known.unwrap_or_else(|| {
            // Not under the lock, since it may ask for another value.
            let made = Arc::new(make());
            Arc::clone(self.0.write().unwrap_or_else(PoisonError::into_inner).entry(id).or_insert(made))
        });
        value.downcast().expect("the key holds the type of the value")
    }
}

/// The `V` of the type `T`. It stays for as long as the process.
pub(super) fn per_type<T: 'static, V: Any + Send + Sync>(make: impl FnOnce() -> V) -> &'static V {
    static KNOWN: PerType = PerType(RwLock::new(BTreeMap::new()));
    *KNOWN.get::<T, &'static V>(|| Box::leak(Box::new(make())))
}
