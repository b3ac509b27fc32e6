//! What a start would do to a cluster.

use std::fmt::{self, Display, Formatter};

use super::error::Error;

/// What [`Service::start`](crate::Service::start) would do, and whether it would start. `Display` tells all of it.
///
/// Topics go by their names on the cluster. Records are counted one by one up to 10,000 in a partition. Beyond that each
/// offset is taken for a record, so after compaction or transactions a count is an upper bound.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Plan {
    /// Why it would not start, or would stop before its first record.
    pub refusals: Vec<Error>,
    /// Why it would not start as this user. They are listed apart, so that a user who may only read can plan.
    pub missing_rights: Vec<Error>,
    /// What would fail later, such as a schema that the registry refuses, or a sampled record that does not fit.
    pub problems: Vec<String>,
    /// Why it would wait outside the group, if a version is running that must stop first.
    pub waits_for: Option<String>,
    /// Each with its partition count.
    pub topics_to_create: Vec<(String, i32)>,
    /// How each store that has a changelog is filled, on an instance that has no copy of it.
    pub stores: Vec<PlannedStore>,
    /// Each topic with records that the application has yet to read, and their number.
    pub unread_records: Vec<(String, u64)>,
    /// The application's internal topics that this version does not use. They are left alone.
    pub orphaned_topics: Vec<String>,
    /// What only a start can show.
    pub unchecked: Vec<String>,
}

/// One store of a [`Plan`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlannedStore {
    /// Its name in the topology.
    pub name: &'static str,
    /// Where its entries come from.
    pub filling: Filling,
    /// The topic that is read for that.
    pub topic: String,
    /// How many records are read.
    pub records: u64,
}

/// How a store gets its entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Filling {
    /// From its own changelog, or from the source topic that serves as one.
    Restore,
    /// From the changelog of its `formerly`.
    Copy,
    /// By its `backfill`. The store is listed once for each topic that is read, and each offset counts as a record.
    Backfill,
}

impl Plan {
    /// Whether nothing is refused, and no right is missing.
    #[must_use]
    pub fn would_start(&self) -> bool {
        self.refusals.is_empty() && self.missing_rights.is_empty()
    }
}

impl Display for Plan {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let mut line = |label: &str, text: &dyn Display| {
            writeln!(out, "{label:<9} {}", text.to_string().replace('\n', "\n          "))
        };
        for (topic, partitions) in &self.topics_to_create {
            line("create", &format_args!("`{topic}`, with {}", count(*partitions as u64, "partition")))?;
        }
        for PlannedStore { name, filling, topic, records } in &self.stores {
            let label = match filling {
                Filling::Restore => "restore",
                Filling::Copy => "copy",
                Filling::Backfill => "backfill",
            };
            line(label, &format_args!("the store `{name}`, from {} of `{topic}`", count(*records, "record")))?;
        }
        for (topic, records) in &self.unread_records {
            line("unread", &format_args!("{} of `{topic}`", count(*records, "record")))?;
        }
        self.orphaned_topics.iter().try_for_each(|topic| line("orphaned", &format_args!("`{topic}`")))?;
        self.unchecked.iter().try_for_each(|text| line("unchecked", text))?;
        self.problems.iter().try_for_each(|text| line("problem", text))?;
        self.waits_for.iter().try_for_each(|reason| line("wait", reason))?;
        self.missing_rights.iter().chain(&self.refusals).try_for_each(|error| line("refused", error))?;
        let verdict = match (self.refusals.is_empty(), self.missing_rights.is_empty(), self.problems.is_empty()) {
            (false, ..) => "it would not start",
            (true, false, _) => "it would not start as this user; nothing else is refused",
            (true, true, false) => "it would start, and then meet the problems above",
            (true, true, true) if self.waits_for.is_some() => "it would start once the running version has stopped",
            (true, true, true) => "it would start",
        };
        write!(out, "verdict: {verdict}")
    }
}

fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
