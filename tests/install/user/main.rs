//! A program outside the workspace. `../run` builds it with each feature set, under the strictest lints.
#![deny(warnings, missing_docs, rust_2018_idioms, unused_qualifications, unused_results, clippy::pedantic)]
#![forbid(unsafe_code)]

use streams::topology;

#[cfg(feature = "runtime")]
mod typed;

topology!(
    /// Counts purchases per hour.
    #[stable]
    #[application_id = "shop"]
    #[lock = "hourly.lock"]
    pub const HOURLY: Description = {
        let unused = stream("purchases").group_by(_).windowed_by(TimeWindows("1h")).count(Materialized("hourly"));
    };
);

fn main() {
    assert_eq!(HOURLY.internal_topic("hourly-changelog").full_name(), Some("shop-hourly-changelog"));
    #[cfg(feature = "runtime")]
    typed::run().unwrap();
    #[cfg(feature = "kafka")]
    typed::start_with_a_bad_setting();
}
