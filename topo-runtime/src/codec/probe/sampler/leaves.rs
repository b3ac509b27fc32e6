//! The numbers and texts in samples.
//!
//! Each follows from the names of the fields that lead to it. So two fields differ, and neither changes when a third is
//! added or the type is renamed.

use serde_json::Value;

/// Texts with a format of their own, one of which such a type may accept. Times are close enough to be joined.
fn formatted(path: &[String]) -> impl Iterator<Item = String> {
    let (number, second) = (number(path), 10 + number(path) % 50);
    let own = [
        format!("2023-11-14T22:13:{second}Z"),
        format!("2023-11-14T22:13:{second}"),
        format!("2023-11-14 22:13:{second}"),
        format!("2023-11-{}", 10 + number % 19),
        format!("22:13:{second}"),
        uuid(path),
        format!("192.0.2.{}", number % 250),
        format!("2001:db8::{number}"),
        format!("192.0.2.7:{number}"),
        format!("https://example.com/{number}"),
        format!("ann{number}@example.com"),
    ];
    own.into_iter().chain(["1.2.3", "EUR", "c"].map(str::to_owned))
}

/// Between 1000 and 9999.
pub fn number(path: &[String]) -> u64 {
    1000 + topo_upgrade::stable_hash(&path.iter().flat_map(|step| [step, "."]).collect::<String>()) % 9000
}

/// Such as "Shop 4172". A capital and a space show when a key is folded or split.
pub fn text(path: &[String]) -> String {
    let name = path.iter().rev().find(|step| step.starts_with(char::is_alphabetic) && !step.contains(' '));
    let mut letters = name.map_or("text", String::as_str).chars();
    let first: String = letters.next().into_iter().flat_map(char::to_uppercase).collect();
    format!("{first}{} {}", letters.as_str(), number(path))
}

pub fn uuid(path: &[String]) -> String {
    format!("6f1c2b9e-3d4a-4e5f-8a7b-9c0d1e2f{}", number(path))
}

/// It has more digits than an `f32` keeps.
pub fn float(path: &[String]) -> Value {
    ((number(path) * 1_000_000 + 123_457) as f64 / 1e6).into()
}

/// One for the wide types, and smaller ones for `i8` and for ranges that a type checks itself.
pub fn integers(path: &[String]) -> [Value; 3] {
    [number(path), 10 + number(path) % 90, 1].map(Value::from)
}

/// What to try when a text is refused for its content.
pub fn other_texts(path: &[String]) -> impl Iterator<Item = String> {
    [number(path), 10 + number(path) % 90].map(|number| number.to_string()).into_iter().chain(formatted(path))
}
