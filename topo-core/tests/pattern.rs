//! Topic patterns, in both engines.

#![cfg(all(feature = "pattern", feature = "plan"))]

use topo_core::pattern::{Pattern, PatternError, lite};

fn matches(pattern: &str, topic: &str) -> bool {
    Pattern::new(pattern).unwrap_or_else(|error| panic!("{pattern} {error}")).matches(topic)
}

#[test]
fn a_pattern_matches_whole_topics() {
    for (pattern, matched, unmatched) in [
        ("a|b", "b", "ab"),
        (r"\Qa.b\E-\d+", "a.b-12", "axb-12"),
        ("(?!audit-).*", "orders", "audit-eu"),
        (".*(?<!-dlq)", "orders", "orders-dlq"),
        (r"(?i)\p{Lower}{2,3}", "aBc", "abcd"),
        ("[a-z&&[^q]]+", "abc", "aqc"),
        ("a*+b|a*+a", "aab", "aa"),
        ("(?x) a b # two letters", "ab", "a"),
        (r"[a\-z]+", "a-z", "b"),
        (r"[\w-.]+", "a-b.c", "a b"),
        (r"[-\p{L}]+\h?", "a-b", "a-b1"),
        (r"(?U)(?>a+)\<?", "aa", "ab"),
        ("(?:(?!b)){2}.", "a", "b"),
        ("(?P<region>[[:alpha:]]+)", "eu", "e1"),
    ] {
        assert!(matches(pattern, matched) && !matches(pattern, unmatched), "{pattern}");
    }
}

#[test]
fn nested_repetition_does_not_explode() {
    assert!(!matches(r"(\w+-?)+\.x", &"a".repeat(249)));
    let ambiguous = Pattern::new("(a+(?!b))+c").unwrap();
    assert!(matches!(ambiguous.try_match(&"a".repeat(100)), Err(PatternError::Unsupported(_))));
}

#[test]
fn what_only_java_runs_is_never_guessed() {
    for pattern in
        [r"(a)\1", r"(?<n>a)\k<n>", r"\p{IsLatin}", "a{2}{3}", "(a{9999}){9999}", "[a--b]", "a(?x) b", "(?=a)?"]
    {
        assert!(matches!(Pattern::new(pattern), Err(PatternError::Unsupported(_))), "{pattern}");
    }
}

#[test]
fn a_broken_pattern_is_rejected() {
    let deep = "(".repeat(100_000);
    for pattern in [
        "a)(b",
        "(?!audit",
        "*-eu",
        "[a",
        "a\\",
        "a\nb",
        r"(a)\1(",
        "[z-a]",
        "(?!a)[_a-.]",
        "[a-:]",
        "a{3,2}",
        r"\y",
        &deep,
    ] {
        assert!(matches!(Pattern::new(pattern), Err(PatternError::Invalid(_))), "{pattern}");
        assert!(matches!(lite::Pattern::new(pattern), Err(PatternError::Invalid(_))), "{pattern}");
    }
}

#[test]
fn the_small_engine_never_matches_more_and_leaves_out_only_what_it_lacks() {
    let plain =
        ["a", "b", "A", "-", ".", r"\.", "[ab]", "[^a]", "[a-]", r"[\w-.]", "[A-b]", r"\p{Lower}", r"\W", "|", "(?i)"];
    let plain =
        [&plain[..], &["*", "*?", "{2}", "{0,1}", "(a|-)", "(?:b*)", "(?i:[^a])", r"\b", "$", r"\Q-.\E"]].concat();
    let rare = ["*+", "?+", "(?!a)", "(?<=a)", "(?>a|ab)", "[a-z&&[^a]]", "[a[b]]", r"[^\p{L}]", r"[-\P{L}]"];
    let letters = ["", "a", "b", "A", "-", "."];
    let topics: Vec<String> = letters.iter().flat_map(|one| letters.map(|other| format!("{one}{other}"))).collect();
    let pieces = || plain.iter().chain(&rare);
    for (first, second) in pieces().flat_map(|first| pieces().map(move |second| (first, second))) {
        let text = format!(".?{first}{second}");
        let (Ok(full), Ok(small)) = (Pattern::new(&text), lite::Pattern::new(&text)) else { continue };
        let is_plain = plain.contains(first) && plain.contains(second);
        for topic in &topics {
            let (wanted, found) = (full.matches(topic), small.matches(topic));
            assert!(found == wanted || !found && !is_plain, "`{text}` on `{topic}`");
        }
    }
}
