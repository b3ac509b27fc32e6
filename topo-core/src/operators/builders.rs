//! The capitalised arguments: naming classes, windows and `Pattern`, with their chained options.

use super::{Class, Slot};

#[derive(Debug)]
pub struct Builder {
    pub name: &'static str,
    pub makes: Makes,
    pub head: Head,
    pub options: &'static [(&'static str, Setting)],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Makes {
    Naming(Class),
    Window(WindowClass),
    Pattern,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WindowClass {
    TimeWindows,
    SlidingWindows,
    SessionWindows,
    JoinWindows,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    Logging,
    ChangelogSetting,
    Caching,
    InMemory,
    Retention,
    Versioned,
    Grace,
    Partitions,
    Partitioner,
    PartitionerOrDefault,
    StoreName,
    UntilWindowCloses,
    UntilTimeLimit,
    Timestamp,
    TimestampWithPartitionTime,
    Pin(Slot),
    Formerly,
    Migrate,
    Backfill,
    Advance,
    Before,
    After,
}

/// The argument of an option.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Takes {
    Nothing,
    Boolean,
    Count,
    Duration,
    Name,
    KeyAndValue,
    Function,
}

impl Setting {
    pub fn takes(self) -> Takes {
        match self {
            Self::InMemory | Self::UntilWindowCloses | Self::Backfill => Takes::Nothing,
            Self::Logging | Self::Caching => Takes::Boolean,
            Self::Partitions => Takes::Count,
            Self::ChangelogSetting => Takes::KeyAndValue,
            Self::StoreName | Self::Pin(_) | Self::Formerly => Takes::Name,
            Self::Timestamp | Self::Migrate | Self::Partitioner => Takes::Function,
            Self::TimestampWithPartitionTime | Self::PartitionerOrDefault => Takes::Function,
            Self::Retention | Self::Versioned | Self::Grace | Self::UntilTimeLimit => Takes::Duration,
            Self::Advance | Self::Before | Self::After => Takes::Duration,
        }
    }
}

impl Takes {
    pub fn example(self) -> &'static str {
        match self {
            Self::Nothing => "",
            Self::Boolean => "false",
            Self::Count => "4",
            Self::Duration => r#""5m""#,
            Self::Name => r#""name""#,
            Self::KeyAndValue => r#""key", "value""#,
            Self::Function => "f",
        }
    }
}

impl Builder {
    pub fn called(name: &str) -> Option<&'static Self> {
        BUILDERS.iter().find(|builder| builder.name == name)
    }

    pub fn option(&self, name: &str) -> Option<Setting> {
        self.options.iter().find(|(option, _)| *option == name).map(|&(_, setting)| setting)
    }
}

impl Slot {
    /// Its option of `Pinned`.
    pub fn option(self) -> &'static str {
        let found = PINS.iter().find(|(_, setting)| *setting == Setting::Pin(self));
        found.expect("every slot is an option of `Pinned`").0
    }
}

macro_rules! naming {
    ($class:ident $(, $option:literal $setting:ident)*) => {
        Builder {
            name: stringify!($class),
            makes: Makes::Naming(Class::$class),
            head: Head::OptionalName,
            options: &[$(($option, Setting::$setting)),*],
        }
    };
}

macro_rules! window {
    ($class:ident($head:literal) $(, $option:literal $setting:ident)*) => {
        Builder {
            name: stringify!($class),
            makes: Makes::Window(WindowClass::$class),
            head: Head::Duration($head),
            options: &[$(($option, Setting::$setting)),*],
        }
    };
}

const PINS: &[(&str, Setting)] = &[
    ("store", Setting::Pin(Slot::Store)),
    ("other_store", Setting::Pin(Slot::OtherStore)),
    ("shared_store", Setting::Pin(Slot::SharedStore)),
    ("subscription_store", Setting::Pin(Slot::SubscriptionStore)),
    ("topic", Setting::Pin(Slot::Topic)),
    ("other_topic", Setting::Pin(Slot::OtherTopic)),
    ("subscription_topic", Setting::Pin(Slot::SubscriptionTopic)),
    ("response_topic", Setting::Pin(Slot::ResponseTopic)),
    ("formerly", Setting::Formerly),
];

pub const BUILDERS: &[Builder] = &[
    naming!(Named),
    naming!(Consumed, "timestamp" Timestamp, "timestamp_with_partition_time" TimestampWithPartitionTime),
    naming!(Produced, "partitioner" Partitioner, "partitioner_or_default" PartitionerOrDefault),
    naming!(Printed),
    naming!(Branched),
    naming!(Repartitioned, "partitions" Partitions, "partitioner" Partitioner, "partitioner_or_default" PartitionerOrDefault),
    naming!(Grouped),
    naming!(
        StreamJoined,
        "store_name" StoreName, "logging" Logging, "changelog_setting" ChangelogSetting, "formerly" Formerly
    ),
    naming!(Joined, "grace" Grace, "formerly" Formerly),
    naming!(TableJoined, "formerly" Formerly),
    naming!(
        Suppressed,
        "until_window_closes" UntilWindowCloses, "until_time_limit" UntilTimeLimit, "logging" Logging,
        "changelog_setting" ChangelogSetting, "formerly" Formerly
    ),
    naming!(
        Materialized,
        "logging" Logging, "changelog_setting" ChangelogSetting, "caching" Caching, "retention" Retention,
        "in_memory" InMemory, "versioned" Versioned, "formerly" Formerly, "migrate" Migrate, "backfill" Backfill
    ),
    Builder { name: "Pinned", makes: Makes::Naming(Class::Pinned), head: Head::Nothing, options: PINS },
    window!(TimeWindows("size"), "advance" Advance, "grace" Grace),
    window!(SlidingWindows("difference"), "grace" Grace),
    window!(SessionWindows("gap"), "grace" Grace),
    window!(JoinWindows("difference"), "before" Before, "after" After, "grace" Grace),
    Builder { name: "Pattern", makes: Makes::Pattern, head: Head::Regex, options: &[] },
];
