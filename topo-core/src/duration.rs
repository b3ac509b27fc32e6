//! How a duration is spelt, in the language, in messages and in lock files.

const UNITS: [(&str, i64); 5] = [("d", 86_400_000), ("h", 3_600_000), ("m", 60_000), ("s", 1_000), ("ms", 1)];

pub(crate) fn unit_ms(unit: &str) -> Option<i64> {
    UNITS.into_iter().find(|(name, _)| *name == unit).map(|(_, ms)| ms)
}

/// In the largest unit that divides it, so that each length has one spelling.
pub(crate) fn spell(ms: i64) -> String {
    let (unit, length) = UNITS.into_iter().find(|(_, length)| ms != 0 && ms % length == 0).unwrap_or(("s", 1));
    format!("{}{unit}", ms / length)
}
