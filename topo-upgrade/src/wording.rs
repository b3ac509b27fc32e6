//! Wording that findings share, whether the macro, the command line or a test reports them.

use std::collections::BTreeSet;

use topo_core::rules::is_name_character;

pub const STOP_FIRST: &str = "stop all instances before you start the new version";
pub const DRAIN_FIRST: &str =
    "call `drain()` on each instance, or pause the input until the topic is read to its end, then stop all instances";

/// The way on where no old entry fits the new version.
pub fn start_anew(store: &str) -> String {
    format!(
        "undo the change; or give the store a new name with no `.formerly`, and run `cargo topo lock{}`: \
         what `{store}` holds is then lost, and the new store starts empty",
        accept_option(store)
    )
}

/// The same advice for a topology that has no lock.
pub fn without_lock(advice: &str) -> String {
    let parts = advice
        .split_once(", and run `cargo topo lock")
        .and_then(|(start, rest)| Some((start, rest.split_once('`')?.1)));
    parts.map_or_else(|| advice.to_owned(), |(start, rest)| [start, rest].concat())
}

/// Whether it is made only of what Kafka allows in a name.
pub fn is_plain(word: &str) -> bool {
    !word.is_empty() && word.chars().all(is_name_character)
}

/// "a, b and c", or the first few of many.
pub fn list(items: impl IntoIterator<Item: ToString, IntoIter: ExactSizeIterator>) -> String {
    const SHOWN: usize = 4;
    let items = items.into_iter();
    let hidden = items.len().saturating_sub(SHOWN);
    let mut shown: Vec<String> = items.take(SHOWN).map(|item| item.to_string()).collect();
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

/// With a space before it.
pub fn accept_option(finding: &str) -> String {
    format!(" --accept{}{}", if finding.starts_with('-') { '=' } else { ' ' }, shell_word(finding))
}

/// The whole command while it is short, since `lock` writes nothing until every finding is accepted.
///
/// Each finding is given as `subject:rule`.
pub fn accept_command(own: &str, to_accept: &BTreeSet<String>) -> String {
    const LISTED: usize = 6;
    let (options, rest) = if to_accept.len() <= LISTED {
        (to_accept.iter().map(|finding| accept_option(finding)).collect(), "")
    } else if to_accept.contains(own) {
        (accept_option(own), ", and accept the other findings likewise")
    } else {
        (String::new(), ", which lists the findings to accept")
    };
    format!("if the change is meant, run `cargo topo lock{options}`{rest}")
}

/// FNV-1a, since the standard hasher may change with the compiler.
pub fn stable_hash(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}
