//! The capitalised arguments: naming classes, windows and `Pattern`, with their chained options.

use std::fmt;

use super::{Class, Slot};

#[derive(Debug)]
pub struct Builder {
    pub name: &'static str,
    pub makes: Makes,
    pub head: Head,
    pub options: &'static [ClassOption],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Makes {
    Naming(Class),
    Window(WindowClass),
    Pattern,
}

enum_with_text! {
    pub enum WindowClass {
        TimeWindows => r#"Windows of one size, such as `"1h"`, aligned to the epoch."#,
        SlidingWindows => "A window for each set of records within `difference`.",
        SessionWindows => "Windows that end when their key has no record for `gap`.",
        JoinWindows => "Joins records whose times are at most `difference` apart.",
    }
    /// What an editor says of it.
    pub fn summary;
}

/// What stands in a builder's own parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head {
    Nothing,
    OptionalName,
    Regex,
    /// With its name in the reference.
    Duration(&'static str),
}

macro_rules! class_options {
    ($($option:ident $name:ident($takes:ident) $summary:literal,)*) => {
        /// What may be chained on a builder, as `.grace("1m")` is.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum ClassOption {
            $(#[doc = $summary] $option,)*
            Pin(Slot),
        }

        impl ClassOption {
            pub fn name(self) -> &'static str {
                match self { $(Self::$option => stringify!($name),)* Self::Pin(slot) => slot.option() }
            }

            pub fn takes(self) -> Takes {
                match self { $(Self::$option => Takes::$takes,)* Self::Pin(_) => Takes::Name }
            }

            /// What an editor says of it.
            pub fn summary(self) -> &'static str {
                match self {
                    $(Self::$option => $summary,)*
                    Self::Pin(slot) if slot.is_store() => "The whole name of this store of the call.",
                    Self::Pin(_) => "The name of this topic of the call, without the application id.",
                }
            }
        }
    };
}

class_options! {
    Logging logging(Boolean) "Whether the store has a changelog, from which it is restored.",
    ChangelogSetting changelog_setting(KeyAndValue)
        "A setting with which the changelog is created, such as `segment.bytes`.",
    Caching caching(Boolean) "Whether updates of one key are combined before they are logged and go downstream.",
    InMemory in_memory(Nothing) "Keeps the store in memory, not on disk.",
    Retention retention(Duration) "How long the store keeps a window.",
    Versioned versioned(Duration) "Keeps the earlier values of each key for this long.",
    Grace grace(Duration) "How long to wait for records that are out of order.",
    Partitions partitions(Count) "The partition count of the topic.",
    Partitioner partitioner(Function) "Picks each record's partition: `f(&key, &value, count)`.",
    PartitionerOrDefault partitioner_or_default(Function)
        "Sends each record to the partition `f(&key, &value, count)`, or for `None` where it would go by default.",
    StoreName store_name(Name) "Names the stores of the join.",
    UntilWindowCloses until_window_closes(Nothing) "Emits only the final result of each window.",
    UntilTimeLimit until_time_limit(Duration) "Holds the updates of a key for this long.",
    Timestamp timestamp(Function) "Takes each record's time, in milliseconds, from `f(&record)`.",
    TimestampWithPartitionTime timestamp_with_partition_time(Function)
        "Takes each record's time from `f(&record, partition_time)`. That is the highest time so far in the \
         record's partition, or `None` before the first.",
    Formerly formerly(Name) "Takes over the state of the store that had this name.",
    Migrate migrate(Function) "Converts each value that `formerly` takes over.",
    Backfill backfill(Nothing) "Builds a new store from the input that was already read, and sends nothing downstream.",
    Advance advance(Duration) "The time between the starts of two windows, which then overlap.",
    Before before(Duration) "How much earlier the other record may be.",
    After after(Duration) "How much later the other record may be.",
}

enum_with_text! {
    /// The argument of an option.
    pub enum Takes {
        /// Its parentheses are empty.
        Nothing => "",
        Boolean => "false",
        Count => "4",
        Duration => r#""5m""#,
        Name => r#""name""#,
        KeyAndValue => r#""key", "value""#,
        Function => "f",
    }
    pub fn example;
}

impl Builder {
    pub fn called(name: &str) -> Option<&'static Self> {
        BUILDERS.iter().find(|builder| builder.name == name)
    }

    pub fn option(&self, name: &str) -> Option<ClassOption> {
        self.options.iter().copied().find(|option| option.name() == name)
    }
}

/// As in `.grace("5m")`.
impl fmt::Display for ClassOption {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, ".{}({})", self.name(), self.takes().example())
    }
}

macro_rules! builders {
    ($($name:ident($head:expr) [$($option:expr),*] => $makes:expr;)*) => {
        pub const BUILDERS: &[Builder] = {
            use {Class::*, ClassOption::*, Head::*, Makes::*, Slot::*, WindowClass::*};
            &[$(Builder { name: stringify!($name), makes: $makes, head: $head, options: &[$($option),*] }),*]
        };
    };
}

// name(what its parentheses take) [options] => what it makes
builders! {
    Named(OptionalName) [] => Naming(Named);
    Consumed(OptionalName) [Timestamp, TimestampWithPartitionTime] => Naming(Consumed);
    Produced(OptionalName) [Partitioner, PartitionerOrDefault] => Naming(Produced);
    Printed(OptionalName) [] => Naming(Printed);
    Branched(OptionalName) [] => Naming(Branched);
    Repartitioned(OptionalName) [Partitions, Partitioner, PartitionerOrDefault] => Naming(Repartitioned);
    Grouped(OptionalName) [] => Naming(Grouped);
    StreamJoined(OptionalName) [StoreName, Logging, ChangelogSetting, Formerly] => Naming(StreamJoined);
    Joined(OptionalName) [Grace, Formerly] => Naming(Joined);
    TableJoined(OptionalName) [Formerly] => Naming(TableJoined);
    Suppressed(OptionalName)
        [UntilWindowCloses, UntilTimeLimit, Logging, ChangelogSetting, Formerly] => Naming(Suppressed);
    Materialized(OptionalName) [
        Logging, ChangelogSetting, Caching, Retention, InMemory, Versioned, Formerly, Migrate, Backfill
    ] => Naming(Materialized);
    Pinned(Nothing) [
        Pin(Store), Pin(OtherStore), Pin(SharedStore), Pin(SubscriptionStore),
        Pin(Topic), Pin(OtherTopic), Pin(SubscriptionTopic), Pin(ResponseTopic), Formerly
    ] => Naming(Pinned);
    TimeWindows(Duration("size")) [Advance, Grace] => Window(TimeWindows);
    SlidingWindows(Duration("difference")) [Grace] => Window(SlidingWindows);
    SessionWindows(Duration("gap")) [Grace] => Window(SessionWindows);
    JoinWindows(Duration("difference")) [Before, After, Grace] => Window(JoinWindows);
    Pattern(Regex) [] => Pattern;
}
