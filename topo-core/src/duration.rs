//! How durations and windows are spelt, in the language, in messages and in lock files.

use crate::description::Window;

const UNITS: [(&str, i64); 5] = [("d", 86_400_000), ("h", 3_600_000), ("m", 60_000), ("s", 1_000), ("ms", 1)];

/// Leaves room to add a window, its grace and a timestamp.
const MAX_MS: i64 = i64::MAX / 8;

pub const HOW_TO_WRITE: &str = r#"write a whole number and one unit: `"500ms"`, `"30s"`, `"5m"`, `"1h"` or `"7d"`"#;

fn unit_ms(unit: &str) -> Option<i64> {
    UNITS.into_iter().find(|(name, _)| *name == unit).map(|(_, ms)| ms)
}

/// In the largest unit that divides it, so that each length has one spelling.
pub fn spell(ms: i64) -> String {
    let (unit, length) = UNITS.into_iter().find(|(_, length)| ms != 0 && ms % length == 0).unwrap_or(("s", 1));
    format!("{}{unit}", ms / length)
}

pub fn read(text: &str) -> Option<i64> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic)?);
    number.parse::<i64>().ok()?.checked_mul(unit_ms(unit)?)
}

/// As a user writes it. The error says what is wrong, after the text.
pub fn read_literal(text: &str) -> Result<i64, &'static str> {
    let unit = text.trim_start_matches(|character: char| character.is_ascii_digit());
    if unit == text || unit_ms(unit).is_none() {
        return Err("is not a duration");
    }
    read(text).filter(|&ms| ms <= MAX_MS).ok_or("is too long a duration")
}

pub fn spell_window(window: Window) -> String {
    let (shape, grace_ms) = match window {
        Window::Time { size_ms, advance_ms, grace_ms } => {
            (format!("time {} advance {}", spell(size_ms), spell(advance_ms)), grace_ms)
        }
        Window::Sliding { difference_ms, grace_ms } => (format!("sliding {}", spell(difference_ms)), grace_ms),
        Window::Session { gap_ms, grace_ms } => (format!("session {}", spell(gap_ms)), grace_ms),
        Window::Join { before_ms, after_ms, grace_ms } => {
            (format!("join before {} after {}", spell(before_ms), spell(after_ms)), grace_ms)
        }
    };
    format!("{shape} grace {}", spell(grace_ms))
}
