//! Kafka's rules about names, topics and windows, which the macro, the command line and the runtime all apply.

use core::fmt;

use crate::description::{StoreKind, Window};

/// The most characters that a broker allows in the name of a topic.
pub const MAX_TOPIC_LENGTH: usize = 249;

/// The rule that [`check_name`] applies, for messages.
pub const TOPIC_RULE: &str = "1 to 249 ASCII letters, digits, `.`, `_` or `-`, and not `.` or `..`";

/// How many digits of a generated name hold the counter.
pub const COUNTER_DIGITS: usize = 10;

/// The topic in which an application records what it runs with, without the application id.
pub const RECORD_TOPIC: &str = "topo-deployed";

/// What follows the name of a store with `formerly` in the name of the topic that marks how far its copy has come.
pub const MARKERS_SUFFIX: &str = "-formerly";

/// The same for a store with `backfill`.
pub const BACKFILL_MARKERS_SUFFIX: &str = "-backfill";

/// Why Kafka refuses a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IllegalName {
    Empty,
    /// `.` or `..`.
    Dots,
    Character(char),
    TooLong,
}

/// Checks the name of a topic. Kafka Streams applies the same rule to stores and to named operators.
pub fn check_name(name: &str) -> Result<(), IllegalName> {
    if name.is_empty() {
        Err(IllegalName::Empty)
    } else if matches!(name, "." | "..") {
        Err(IllegalName::Dots)
    } else if let Some(character) = name.chars().find(|&character| !is_name_character(character)) {
        Err(IllegalName::Character(character))
    } else if name.len() > MAX_TOPIC_LENGTH {
        Err(IllegalName::TooLong)
    } else {
        Ok(())
    }
}

pub fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '.' | '_' | '-')
}

/// Splits a generated name: `KSTREAM-MAP-0000000007-repartition` gives `KSTREAM-MAP` and 7.
///
/// Every prefix of Kafka's ends in a capital, so `orders-0000000001` is a user's own name. No topology draws a million
/// names, so a date or a Unix time is no counter either.
pub fn counter_in(name: &str) -> Option<(&str, u64)> {
    name.match_indices("-0000").find_map(|(dash, _)| {
        let prefix = Some(&name[..dash]).filter(|prefix| prefix.ends_with(|last: char| last.is_ascii_uppercase()))?;
        Some((prefix, name.get(dash + 1..=dash + COUNTER_DIGITS)?.parse().ok()?))
    })
}

/// How much longer than its store's retention Kafka Streams has a changelog keep its records.
pub const CHANGELOG_MARGIN_MS: i64 = 86_400_000;

/// How long a window can change after it starts, which is the least that its store must retain, and the default.
pub fn lifetime_ms(window: Window) -> i64 {
    match window {
        Window::Time { size_ms, grace_ms, .. } => size_ms + grace_ms,
        Window::Sliding { difference_ms, grace_ms } => 2 * difference_ms + grace_ms,
        Window::Session { gap_ms, grace_ms } => gap_ms + grace_ms,
        Window::Join { before_ms, after_ms, grace_ms } => before_ms + after_ms + grace_ms,
    }
}

/// A record updates each of its windows, so more than this is taken for a mistake in the units.
pub const MOST_WINDOWS_OF_A_RECORD: u64 = 10_000;

/// The size in the type of a windowed key whose size is a `Setting`.
pub const SIZE_FROM_SETTING: i64 = -1;

/// Into how many hopping windows a record falls. It is 1 for any other kind.
pub fn windows_of_a_record(window: Window) -> u64 {
    match window {
        Window::Time { size_ms, advance_ms, .. } => size_ms.unsigned_abs().div_ceil(advance_ms.unsigned_abs().max(1)),
        _ => 1,
    }
}

/// How long after its end a window closes.
pub fn close_after_ms(window: Window) -> i64 {
    match window {
        Window::Session { gap_ms, grace_ms } => gap_ms + grace_ms,
        Window::Time { grace_ms, .. } | Window::Sliding { grace_ms, .. } | Window::Join { grace_ms, .. } => grace_ms,
    }
}

/// The window with no grace, and its grace.
pub fn split_grace(mut window: Window) -> (Window, i64) {
    let (Window::Time { grace_ms, .. }
    | Window::Sliding { grace_ms, .. }
    | Window::Session { grace_ms, .. }
    | Window::Join { grace_ms, .. }) = &mut window;
    let grace_ms = std::mem::take(grace_ms);
    (window, grace_ms)
}

enum_with_text! {
    /// The `cleanup.policy` that Kafka Streams gives an internal topic. `Display` writes the broker's spelling.
    pub enum CleanupPolicy {
        Compact => "compact",
        Delete => "delete",
        CompactAndDelete => "compact,delete",
    }
    pub fn as_str;
}

impl CleanupPolicy {
    pub const REPARTITION: Self = Self::Delete;

    pub fn of_changelog(kind: StoreKind) -> Self {
        match kind {
            StoreKind::Window | StoreKind::Session => Self::CompactAndDelete,
            // A join keeps every record under a key of its own, so there is nothing to compact.
            StoreKind::JoinWindow => Self::Delete,
            StoreKind::KeyValue
            | StoreKind::Versioned
            | StoreKind::OuterJoin
            | StoreKind::JoinBuffer
            | StoreKind::SuppressBuffer
            | StoreKind::Subscription => Self::Compact,
        }
    }
}

impl fmt::Display for CleanupPolicy {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.as_str())
    }
}

macro_rules! store_kind_words {
    ($($kind:ident $word:literal,)*) => {
        /// The word for a kind of store. Lock files and JSON use it, so it never changes.
        pub fn store_kind_word(kind: StoreKind) -> &'static str {
            match kind { $(StoreKind::$kind => $word,)* }
        }

        pub fn store_kind_called(word: &str) -> Option<StoreKind> {
            match word { $($word => Some(StoreKind::$kind),)* _ => None }
        }
    };
}

store_kind_words! {
    KeyValue "key-value",
    Versioned "versioned",
    Window "window",
    Session "session",
    JoinWindow "join-window",
    OuterJoin "outer-join",
    JoinBuffer "join-buffer",
    SuppressBuffer "suppress-buffer",
    Subscription "subscription",
}
