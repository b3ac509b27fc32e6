//! Keeps what messages quote from an input short and harmless, whatever its lines and names hold.

use std::borrow::Cow;

const ELLIPSIS: &str = "…";
/// Room for the longest legal application id and name together, so that only illegal names are cut.
const WORD_BYTES: usize = 600;
const SENTENCE_BYTES: usize = 2_000;
/// Room for a pattern that lists hundreds of topics.
const VALUE_BYTES: usize = 10_000;

/// Text for people. Long words are cut first, so that the sentence around them survives.
pub fn sentence(text: &str) -> Cow<'_, str> {
    if text.len() <= WORD_BYTES {
        return text.into();
    }
    let short_words: String = text.split_inclusive(' ').map(|word| without_middle(word, WORD_BYTES)).collect();
    without_middle(&short_words, SENTENCE_BYTES).into_owned().into()
}

/// Text that may be copied into a command, and so is cut only at a length that no real one has.
pub fn value(text: &str) -> Cow<'_, str> {
    if text.len() <= VALUE_BYTES { text.into() } else { sentence(text) }
}

/// The start of `text`.
pub fn head(text: &str, bytes: usize) -> Cow<'_, str> {
    if text.len() <= bytes { text.into() } else { [&text[..text.floor_char_boundary(bytes)], ELLIPSIS].concat().into() }
}

/// The end of `text`.
pub fn tail(text: &str, bytes: usize) -> Cow<'_, str> {
    match text.len().saturating_sub(bytes) {
        0 => text.into(),
        start => [ELLIPSIS, &text[text.ceil_char_boundary(start)..]].concat().into(),
    }
}

/// Text that is over the limit is cut to well under it, since the rest of it would tell no more.
fn without_middle(text: &str, limit: usize) -> Cow<'_, str> {
    if text.len() <= limit {
        return text.into();
    }
    let kept = limit / 8;
    [&head(text, kept), &text[text.ceil_char_boundary(text.len() - kept)..]].concat().into()
}

/// Spells out the characters that would act on a terminal, end a line, or break XML.
pub fn printable(text: &str) -> Cow<'_, str> {
    let acts = |character: char| {
        character.is_control()
            || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    if !text.contains(acts) {
        return text.into();
    }
    let spell =
        |character: char| if acts(character) { character.escape_default().collect() } else { String::from(character) };
    text.chars().map(spell).collect::<String>().into()
}
