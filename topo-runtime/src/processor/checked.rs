//! What `store!` expands to: a handle whose name, kind and codecs the compiler has compared with a topology's.

use topo_core::const_text::concatenate;
use topo_core::description::{Store, StoreKind};

use super::{KeyValueStore, SessionStore, WindowStore};
use crate::codec::{Codec, Format};
use crate::topology::Topology;

/// A store of a topology, with the formats of its keys and values if the macro has recorded them.
#[derive(Clone, Copy)]
pub struct FoundStore {
    store: &'static Store,
    formats: Option<[Format; 2]>,
}

/// Carries a store in a type, since a `const fn` cannot call a trait's constructor.
pub trait HasStore {
    /// The store that the macro has named.
    const STORE: FoundStore;
}

/// A handle of the store of `S`.
#[diagnostic::on_unimplemented(
    message = "`store!` gives a handle of a store, and `{Self}` is none",
    note = "declare it as a `KeyValueStore<K, V>`, a `WindowStore<K, V>` or a `SessionStore<K, V>`, of types that have codecs"
)]
pub trait HandleOf<S>: Copy {
    /// It has not been checked.
    const HANDLE: Self;
    /// The name of its type.
    const TYPE: &str;
    /// Those of its keys and its values.
    const FORMATS: [Format; 2];
}

macro_rules! handle_of {
    ($($handle:ident)*) => {$(
        impl<S: HasStore, K: Codec, V: Codec> HandleOf<S> for $handle<K, V> {
            const HANDLE: Self = Self::named(S::STORE.store.name());
            const TYPE: &str = stringify!($handle);
            const FORMATS: [Format; 2] = [K::FORMAT, V::FORMAT];
        }
    )*};
}

handle_of!(KeyValueStore WindowStore SessionStore);

impl FoundStore {
    /// Fails the build if there is no such store.
    #[track_caller]
    pub const fn new<Settings>(topology: &Topology<Settings>, name: &str) -> Self {
        let store = topology.description().store(name);
        Self { store, formats: topology.store_formats.of(name) }
    }

    /// Fails the build unless `H` can read the store.
    #[track_caller]
    pub const fn handle<S: HasStore, H: HandleOf<S>>() -> H {
        S::STORE.check(H::TYPE, H::FORMATS);
        H::HANDLE
    }

    #[track_caller]
    const fn check(self, handle: &str, [key, value]: [Format; 2]) {
        let (name, buffer) = (self.store.name(), &mut [0; 1024]);
        let wanted = match self.store.kind() {
            StoreKind::KeyValue | StoreKind::Versioned => "KeyValueStore",
            StoreKind::Window | StoreKind::JoinWindow => "WindowStore",
            StoreKind::Session => "SessionStore",
            _ => panic!("{}", concatenate(buffer, &["the store `", name, "` is an operator's own, and has no handle"])),
        };
        if !wanted.eq_ignore_ascii_case(handle) {
            panic!("{}", concatenate(buffer, &["the store `", name, "` is a `", wanted, "`, not a `", handle, "`"]));
        }
        if let Some([own_key, own_value]) = self.formats {
            // The key of a windowed table has a window, which the key of its handle has not.
            let is_windowed = self.store.window().is_some() || matches!(self.store.kind(), StoreKind::Session);
            let (own_key, key) = if is_windowed { (own_key.unwindowed(), key.unwindowed()) } else { (own_key, key) };
            check_format("the keys of the store `", name, own_key, key);
            check_format("the values of the store `", name, own_value, value);
        }
    }
}

#[track_caller]
const fn check_format(subject: &str, name: &str, own: Format, used: Format) {
    if own.is_handled_by(used) {
        return;
    }
    let ((window, codec), (used_window, used_codec)) = (own.words(), used.words());
    let (buffer, advice) = (&mut [0; 1024], "\nhelp: give the handle the types that the topology writes");
    if window.len() == used_window.len() && codec.eq_ignore_ascii_case(used_codec) {
        panic!("{}", concatenate(buffer, &[subject, name, "` have another window size than this handle", advice]));
    }
    let pieces = [subject, name, "` have the codec `", window, codec, "`, not `", used_window, used_codec, "`", advice];
    panic!("{}", concatenate(buffer, &pieces));
}
