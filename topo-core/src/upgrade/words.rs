//! Spellings that findings and lock files share.

use crate::description::{StoreKind, Window};

const UNITS: [(&str, i64); 5] = [("d", 86_400_000), ("h", 3_600_000), ("m", 60_000), ("s", 1_000), ("ms", 1)];

pub const STORE_KINDS: [(StoreKind, &str); 9] = [
    (StoreKind::KeyValue, "key-value"),
    (StoreKind::Versioned, "versioned"),
    (StoreKind::Window, "window"),
    (StoreKind::Session, "session"),
    (StoreKind::JoinWindow, "join-window"),
    (StoreKind::OuterJoin, "outer-join"),
    (StoreKind::JoinBuffer, "join-buffer"),
    (StoreKind::SuppressBuffer, "suppress-buffer"),
    (StoreKind::Subscription, "subscription"),
];

pub fn store_kind(kind: StoreKind) -> &'static str {
    STORE_KINDS.iter().find(|(listed, _)| *listed == kind).expect("every kind is listed").1
}

/// In the largest unit that divides it, so that each length has one spelling.
pub fn duration(ms: i64) -> String {
    let (unit, length) = UNITS.into_iter().find(|(_, length)| ms != 0 && ms % length == 0).unwrap_or(("s", 1));
    format!("{}{unit}", ms / length)
}

pub fn read_duration(text: &str) -> Option<i64> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic)?);
    number.parse::<i64>().ok()?.checked_mul(UNITS.iter().find(|(name, _)| *name == unit)?.1)
}

pub fn window(window: Window) -> String {
    let (shape, grace_ms) = match window {
        Window::Time { size_ms, advance_ms, grace_ms } => {
            (format!("time {} advance {}", duration(size_ms), duration(advance_ms)), grace_ms)
        }
        Window::Sliding { difference_ms, grace_ms } => (format!("sliding {}", duration(difference_ms)), grace_ms),
        Window::Session { gap_ms, grace_ms } => (format!("session {}", duration(gap_ms)), grace_ms),
        Window::Join { before_ms, after_ms, grace_ms } => {
            (format!("join before {} after {}", duration(before_ms), duration(after_ms)), grace_ms)
        }
    };
    format!("{shape} grace {}", duration(grace_ms))
}

/// Whether it is made only of what Kafka allows in a name.
pub fn is_plain(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
}

/// "a, b and c", or the first few of many.
pub fn list(items: impl ExactSizeIterator<Item = String>) -> String {
    const SHOWN: usize = 4;
    let hidden = items.len().saturating_sub(SHOWN);
    let mut shown: Vec<String> = items.take(SHOWN).collect();
    if hidden > 0 {
        shown.push(format!("{hidden} more"));
    }
    match shown.pop() {
        None => "nothing".to_owned(),
        Some(last) if shown.is_empty() => last,
        Some(last) => format!("{} and {last}", shown.join(", ")),
    }
}
