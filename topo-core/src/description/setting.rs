//! Durations that a deployment may change.

with_accessors! {
    /// A duration that was written as `Setting("name", "1h")`.
    pub struct Setting {
        /// The name by which a service or a driver is given another value.
        name: &'static str => name,
        /// Its value. In a const, that is the default.
        value_ms: i64 => value_ms,
        /// What it is of each store, by the store's index.
        #[doc(hidden)]
        uses: &'static [(usize, Measure)] => uses,
    }
}

/// Which of the durations of a call or a store is meant.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// That of an aggregation's time windows or sliding windows, which their keys have too.
    Size,
    /// The gap of sessions, or the size of a declared store's windows.
    Length,
    Advance,
    Before,
    After,
    Grace,
    Retention,
    /// Of a store whose retention is the least that its window allows, and so changes with it.
    LeastRetention,
    History,
    /// That of `suppress`.
    TimeLimit,
}
