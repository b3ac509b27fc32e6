//! The escapes of XML and HTML, which test reports and web pages put on the arrows of a description.

use super::item::starts_with_marker;

/// `&#x10FFFF;`, with room for leading zeros.
const LONGEST_ENTITY: usize = 12;

/// Whether an arrow or a line end of a description is escaped. In any other text, `&amp;` is part of a name.
pub(super) fn is_escaped(text: &str) -> bool {
    text.match_indices('&').any(|(at, _)| {
        // Text that was escaped twice has `&amp;gt;`.
        match entity(text[at + 1..].trim_start_matches("amp;")) {
            Some(('>', _)) => text[..at].ends_with("--"),
            Some(('<', rest)) => rest.starts_with("--"),
            Some(('\n', rest)) => starts_with_marker(rest),
            _ => false,
        }
    })
}

/// Anything that is not an entity stays as it is.
pub(super) fn unescape(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('&') {
        let (character, after) = entity(after).unwrap_or(('&', after));
        plain.push_str(before);
        plain.push(character);
        rest = after;
    }
    plain + rest
}

/// Reads what follows a `&`, and returns its character and the rest of the text.
fn entity(text: &str) -> Option<(char, &str)> {
    let end = text.bytes().take(LONGEST_ENTITY).position(|byte| byte == b';')?;
    let character = match &text[..end] {
        "lt" => '<',
        "gt" => '>',
        "amp" => '&',
        "quot" => '"',
        "apos" => '\'',
        "nbsp" => ' ',
        name => {
            let number = name.strip_prefix('#')?;
            let (digits, radix) = number.strip_prefix(['x', 'X']).map_or((number, 10), |digits| (digits, 16));
            char::from_u32(u32::from_str_radix(digits, radix).ok()?)?
        }
    };
    Some((character, &text[end + 1..]))
}
