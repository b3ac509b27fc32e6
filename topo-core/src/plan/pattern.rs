//! Topic patterns, which are written in Java's dialect.

use regex_lite::Regex;

use crate::diagnostic::{Diagnostic, Rule};
use crate::program::Text;

/// Java's constructs that have no counterpart here, each with one that keeps the rest of a pattern checkable.
const STAND_INS: [(&str, &str); 9] = [
    ("(?=", "(?:"),
    ("(?!", "(?:"),
    ("(?<=", "(?:"),
    ("(?<!", "(?:"),
    ("(?>", "(?:"),
    ("*+", "*"),
    ("++", "+"),
    ("?+", "?"),
    ("}+", "}"),
];

/// A regex that matches whole topics. There is none for a valid pattern that only Java's engine can run.
pub(super) fn compile(pattern: &Text) -> Result<Option<Regex>, Diagnostic> {
    let invalid = |reason: String| {
        Diagnostic::new(Rule::InvalidPattern, pattern.span, format!("the pattern is no regular expression: {reason}"))
    };
    if pattern.value.contains(char::is_control) {
        return Err(invalid("it holds a control character, which no topic does".to_owned()));
    }
    let (translated, exact) = translate(&pattern.value);
    if let Err(error) = Regex::new(&translated) {
        let error = invalid(error.to_string());
        return Err(if pattern.value.starts_with('*') { error.help("for any text, write `.*`") } else { error });
    }
    Ok(Regex::new(&format!("^(?:{translated})$")).ok().filter(|_| exact))
}

/// Also says whether the result matches the same topics.
fn translate(pattern: &str) -> (String, bool) {
    let (mut translated, mut exact) = (String::new(), true);
    let mut rest = pattern;
    let mut classes = 0_usize;
    while let Some(first) = rest.chars().next() {
        let stand_in = STAND_INS.iter().find(|(construct, _)| classes == 0 && rest.starts_with(construct));
        let (length, replacement) = if let Some(quoted) = rest.strip_prefix(r"\Q") {
            let (text, end) = quoted.split_once(r"\E").map_or((quoted, 0), |(text, _)| (text, 2));
            translated.push_str(&regex_lite::escape(text));
            (2 + text.len() + end, Some(""))
        } else if let Some(length) = java_only_escape(rest) {
            exact = false;
            (length, Some("x"))
        } else if let Some((construct, stand_in)) = stand_in {
            exact = false;
            (construct.len(), Some(*stand_in))
        } else if first == '\\' {
            (1 + rest[1..].chars().next().map_or(0, char::len_utf8), None)
        } else if first == '[' || (first == ']' && classes > 0) {
            classes = if first == '[' { classes + 1 } else { classes - 1 };
            let is_nested = classes > usize::from(first == '[');
            exact &= !is_nested;
            (1, is_nested.then_some(""))
        } else if classes > 0 && rest.starts_with("&&") {
            exact = false;
            (2, Some(""))
        } else {
            (first.len_utf8(), None)
        };
        translated.push_str(replacement.unwrap_or(&rest[..length]));
        rest = &rest[length..];
    }
    (translated, exact)
}

/// The length of a named class such as `\p{Alpha}`, a back reference or a rare anchor at the start of `text`.
fn java_only_escape(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'\\', b'p' | b'P', b'{', ..] => Some(text.find('}')? + 1),
        [b'\\', b'k', b'<', ..] => Some(text.find('>')? + 1),
        [b'\\', b'p' | b'P', b'A'..=b'Z', ..] => Some(3),
        [b'\\', b'1'..=b'9' | b'h' | b'H' | b'R' | b'G' | b'Z', ..] => Some(2),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matches(pattern: &str, topic: &str) -> Result<Option<bool>, Rule> {
        let text = Text { value: pattern.to_owned(), span: proc_macro2::Span::call_site() };
        compile(&text).map(|regex| regex.map(|regex| regex.is_match(topic))).map_err(|error| error.rule)
    }

    #[test]
    fn a_pattern_matches_whole_topics() {
        assert_eq!(matches("a|b", "b"), Ok(Some(true)));
        assert_eq!(matches("a|b", "ab"), Ok(Some(false)));
        assert_eq!(matches(r"\Qa.b\E-\d+", "a.b-12"), Ok(Some(true)));
        assert_eq!(matches(r"\Qa.b\E", "axb"), Ok(Some(false)));
        assert_eq!(matches(r"[*+a]\++", "a+"), Ok(Some(true)));
    }

    #[test]
    fn what_only_java_runs_is_accepted_and_never_guessed() {
        for pattern in ["(?!audit-).*", r"\p{Lower}+", r"(a)\1", "a*+", "[a-z&&[^q]]+"] {
            assert_eq!(matches(pattern, "aa"), Ok(None), "{pattern}");
        }
    }

    #[test]
    fn a_broken_pattern_is_rejected() {
        for pattern in ["a)(b", "(?!audit", "*-eu", "[a", "a\\", "a\nb"] {
            assert_eq!(matches(pattern, "a"), Err(Rule::InvalidPattern), "{pattern}");
        }
    }
}
