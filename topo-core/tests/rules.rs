//! The examples that `cargo topo explain` prints, and the limits of size.
#![cfg(feature = "tools")]

use topo_core::analysis::analyze;
use topo_core::diagnostic::Rule;

fn broken_rules(block: &str) -> Vec<Rule> {
    let block = analyze(block.parse().unwrap());
    let diagnostics = block.consts.iter().flat_map(|analysis| &analysis.diagnostics).chain(&block.diagnostics);
    diagnostics.map(|diagnostic| diagnostic.rule).collect()
}

fn broken_by_statements(statements: &str) -> Vec<Rule> {
    broken_rules(&format!("const T: Description = {{ {statements} }};"))
}

#[test]
fn each_example_breaks_its_rule_and_no_other() {
    // A lock file is read by the caller.
    for &rule in Rule::ALL.iter().filter(|&&rule| rule != Rule::Lock) {
        assert_eq!(broken_rules(rule.example()), [rule], "{}", rule.id());
    }
}

#[test]
fn a_const_has_at_most_20_000_calls() {
    let chain = |peeks| format!(r#"stream("in"){};"#, ".peek(_)".repeat(peeks));
    assert_eq!(broken_by_statements(&chain(19_999)), []);
    assert_eq!(broken_by_statements(&chain(20_000).repeat(2)), [Rule::TooLarge]);
}

#[test]
fn chains_nest_at_most_64_deep() {
    let nested = |depth| format!(r#"{}stream("in"){};"#, r#"stream("in").merge("#.repeat(depth), ")".repeat(depth));
    assert_eq!(broken_by_statements(&nested(64)), []);
    assert_eq!(broken_by_statements(&nested(65)), [Rule::TooLarge]);
    assert_eq!(broken_by_statements(&nested(5_000)), [Rule::TooLarge]);
}

#[test]
fn joins_read_at_most_200_000_stores() {
    let joins = |count| (0..count).map(|n| format!(r#".join(table("t{n}"), _)"#)).collect::<String>();
    assert_eq!(broken_by_statements(&format!(r#"table("t"){};"#, joins(200))), []);
    assert_eq!(broken_by_statements(&format!(r#"table("t"){};"#, joins(1_000))), [Rule::TooLarge]);
}
