//! The one place that reads the machine's clocks. The runner asks its `Platform`, so that a simulation can stand in.

use std::time::SystemTime;

use crate::model::Moment;

/// It counts the time for which the machine was suspended, since the group goes on meanwhile. `Instant` need not.
#[cfg(unix)]
pub fn now() -> Moment {
    use rustix::time::{ClockId, clock_gettime};
    #[cfg(target_os = "linux")]
    let clock = ClockId::Boottime;
    #[cfg(not(target_os = "linux"))]
    let clock = ClockId::Monotonic;
    Moment(clock_gettime(clock).try_into().unwrap_or_default())
}

#[cfg(not(unix))]
pub fn now() -> Moment {
    static START: std::sync::LazyLock<std::time::Instant> = std::sync::LazyLock::new(std::time::Instant::now);
    Moment(START.elapsed())
}

/// Milliseconds since 1970.
pub fn wall_ms() -> i64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |elapsed| elapsed.as_millis() as i64)
}
