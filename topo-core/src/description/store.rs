//! State stores and their windows.

with_accessors! {
    /// A state store.
    pub struct Store {
        /// The name, which is also that of its folder and the start of its changelog's.
        name: &'static str => name,
        /// Whether the name survives stateless edits, as `#[stable]` demands.
        explicit: bool => is_explicit,
        /// How its entries are laid out.
        kind: StoreKind => kind,
        /// The window of the operator that fills it.
        window: Option<Window> => window,
        /// How long it keeps windows or old versions.
        retention_ms: Option<i64> => retention_ms,
        /// The topic that restores it: an internal topic, a source topic, or none when logging is off.
        changelog: Option<&'static str> => changelog,
        /// Whether every instance holds all of it.
        global: bool => is_global,
        #[doc(hidden)]
        options: StoreOptions => options,
        /// The full name of the store whose state it takes over, if it has `.formerly(..)`.
        formerly: Option<&'static str> => formerly,
    }
}

/// How a store is kept. It passes as it is from `Materialized` to the const, whose literal is its `Debug`.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StoreOptions {
    pub in_memory: bool,
    pub cached: bool,
    pub backfilled: bool,
}

impl Store {
    /// Whether it lives in memory and not on disk.
    #[must_use]
    pub const fn is_in_memory(&self) -> bool {
        self.options.in_memory
    }

    /// Whether a write cache may merge its updates.
    #[must_use]
    pub const fn is_cached(&self) -> bool {
        self.options.cached
    }

    /// Whether it is built from the input that the application has already read: it has `.backfill()`, or is the buffer
    /// of `until_window_closes` after such a store.
    #[must_use]
    pub const fn is_backfilled(&self) -> bool {
        self.options.backfilled
    }

    /// Whether it can be restored from a topic.
    #[must_use]
    pub const fn is_logged(&self) -> bool {
        self.changelog.is_some()
    }
}

/// How a [`Store`] lays out its entries. One kind cannot read the changelog of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum StoreKind {
    /// One value per key.
    KeyValue,
    /// The recent history of each key.
    Versioned,
    /// One value per key and window.
    Window,
    /// One value per key and session.
    Session,
    /// The recent records of one side of a stream-stream join.
    JoinWindow,
    /// The unmatched records of a left or outer stream-stream join.
    OuterJoin,
    /// Records that wait out the grace period of a stream-table join.
    JoinBuffer,
    /// Updates that `suppress` holds back.
    SuppressBuffer,
    /// Which primary keys refer to each foreign key.
    Subscription,
}

/// A window, in milliseconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Window {
    /// `TimeWindows`, and the window of a `window_store`.
    Time {
        /// The length of a window.
        size_ms: i64,
        /// The distance between the starts of two windows.
        advance_ms: i64,
        /// How long after its end a window accepts records.
        grace_ms: i64,
    },
    /// `SlidingWindows`.
    Sliding {
        /// The greatest distance between two records of a window.
        difference_ms: i64,
        /// How long after its end a window accepts records.
        grace_ms: i64,
    },
    /// `SessionWindows`.
    Session {
        /// The inactivity that ends a session.
        gap_ms: i64,
        /// How long after that a session accepts records.
        grace_ms: i64,
    },
    /// `JoinWindows`.
    Join {
        /// How much earlier the other stream's record may be.
        before_ms: i64,
        /// How much later the other stream's record may be.
        after_ms: i64,
        /// How long after that a record is still joined.
        grace_ms: i64,
    },
}
