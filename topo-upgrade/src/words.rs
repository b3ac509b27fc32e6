//! Wording that findings share, whether the macro, the command line or a test reports them.

use std::collections::BTreeSet;

use topo_core::rules::is_name_character;

pub const STOP_FIRST: &str = "stop all instances before you start the new version";
pub const DRAIN_FIRST: &str = "pause the input, let the old version read the topic to its end, then stop all instances";
pub const REBUILD: &str = "undo the change, or give the store a new name and rebuild its state from the input";
pub const REBUILD_KEYS: &str =
    "undo the change, or give the store a new name and rebuild its state from the input; `migrate` cannot change keys";

/// Whether it is made only of what Kafka allows in a name.
pub fn is_plain(word: &str) -> bool {
    !word.is_empty() && word.chars().all(is_name_character)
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

/// `totals-v2` after `totals`, and `totals-v3` after that.
pub fn next_version(name: &str) -> String {
    let numbered = name.rsplit_once("-v").and_then(|(stem, number)| Some((stem, number.parse::<u32>().ok()?)));
    let (stem, number) = numbered.unwrap_or((name, 1));
    format!("{stem}-v{}", u64::from(number) + 1)
}

pub fn shell_word(word: &str) -> String {
    shlex::Quoter::new().allow_nul(true).quote(word).unwrap_or_default().into_owned()
}

/// The whole command while it is short, since `lock` writes nothing until every name is accepted.
pub fn accept_command(subject: &str, to_accept: &BTreeSet<&str>) -> String {
    const LISTED: usize = 6;
    let accept = |name: &str| format!(" --accept{}{}", if name.starts_with('-') { '=' } else { ' ' }, shell_word(name));
    let (options, rest) = if to_accept.len() <= LISTED {
        (to_accept.iter().map(|name| accept(name)).collect(), "")
    } else if to_accept.contains(subject) {
        (accept(subject), ", and accept the other names likewise")
    } else {
        (String::new(), ", which lists the names to accept")
    };
    format!("if the change is meant, run `cargo topo lock{options}`{rest}")
}
