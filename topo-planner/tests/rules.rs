//! The examples that `cargo topo explain` prints, the limits of size, and recovery from errors.

use topo_core::diagnostic::{Level, Rule};
use topo_planner::analysis::analyze;
use topo_planner::mistakes;

fn broken_rules(block: &str) -> Vec<Rule> {
    let block = analyze(block.parse().unwrap());
    let diagnostics = block.consts.iter().flat_map(|analysis| &analysis.diagnostics).chain(&block.diagnostics);
    diagnostics.map(|diagnostic| diagnostic.rule).collect()
}

fn mistakes_and_warnings(block: &str) -> Vec<Rule> {
    let block = analyze(block.parse().unwrap());
    let mistakes = mistakes::in_const(&block.consts[0].program, block.consts[0].plan.as_ref().unwrap());
    mistakes.into_iter().map(|mistake| mistake.diagnostic).chain(block.warnings()).map(|found| found.rule).collect()
}

fn broken_by_statements(statements: &str) -> Vec<Rule> {
    broken_rules(&format!("const T: Description = {{ {statements} }};"))
}

#[test]
fn each_example_breaks_its_rule_and_no_other() {
    // The caller reads lock files and compares consts. The command line's tests try the examples of those rules.
    let of_locks = [Rule::Lock, Rule::StaleLock, Rule::UnclaimedLock];
    let of_clusters = [Rule::SharedApplicationId, Rule::SharedInternalTopic, Rule::PatternMatchesInternalTopic];
    for &rule in Rule::ALL.iter().filter(|rule| !of_locks.contains(rule) && !of_clusters.contains(rule)) {
        let check = if rule.level() == Level::Error { broken_rules } else { mistakes_and_warnings };
        assert_eq!(check(rule.example()), [rule], "{}", rule.id());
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

#[test]
fn the_calls_ahead_of_a_half_typed_one_are_kept_for_editors() {
    let block = analyze(r#"const T: Topology = { stream::<K, V>("in").filter(|_, p| p.).group_b };"#.parse().unwrap());
    let analysis = &block.consts[0];
    assert_eq!((analysis.diagnostics.len(), analysis.diagnostics[0].rule), (1, Rule::Syntax));
    assert_eq!(analysis.program.calls[1].arguments.functions[0].to_string(), "| _ , p | p .");
}

#[test]
fn a_function_may_look_like_a_name_or_a_naming_class() {
    let chain = r#"stream::<K, V>("in").join(table::<K, V>("t"), Joined::new, Joined("j")).to(move |_, _| TOPIC);"#;
    assert_eq!(broken_rules(&format!("const T: Topology = {{ {chain} }};")), []);
}

#[test]
fn functions_that_multiply_are_refused_before_they_are_written_out() {
    let doubling = |body: fn(usize) -> String| {
        let functions: String = (0..30)
            .map(|level| format!("fn f{level}(s: Stream, a: Function, b: Function) {{ {} }}", body(level + 1)))
            .collect();
        let last = "fn f30(s: Stream, a: Function, b: Function) {}";
        broken_rules(&format!(r#"{functions} {last} const T: Topology = {{ f0(stream::<K, V>("in"), x, y); }};"#))
    };
    assert_eq!(doubling(|next| format!("f{next}(s, a, b);")), []);
    assert_eq!(doubling(|next| format!("f{next}(s, a, b); f{next}(s, a, b);")), [Rule::TooLarge]);
    assert_eq!(doubling(|next| format!("f{next}(s.peek(a), |_, _| a() + b(), |_, _| a() - b());")), [Rule::TooLarge]);
}

#[test]
fn loops_consumers_arrays_and_concat_nest_at_most_64_deep() {
    for (before, opening, inside, closing) in [
        ("", "for _ in [0] {", "", "}"),
        (r#"let s = stream("in");"#, "s.split().default_branch(|s| {", "", "});"),
        ("", "[", r#"stream("in")"#, "]"),
    ] {
        let nested = format!("{before}{}{inside}{}", opening.repeat(1_000), closing.repeat(1_000));
        assert_eq!(broken_by_statements(&nested), [Rule::TooLarge], "{opening}");
    }
    let nested = format!(r#"stream({}"in"{});"#, "concat!(".repeat(1_000), ")".repeat(1_000));
    assert_eq!(broken_by_statements(&nested), [Rule::TooLarge]);
}

#[test]
fn a_topology_has_at_most_2_000_connected_calls_beside_its_sources() {
    let typed = |statements: String| {
        broken_rules(&format!(r#"const T: Topology = {{ let s = stream::<K, V>("in"); {statements} }};"#))
    };
    let chain = |peeks| format!("s{};", ".peek(f)".repeat(peeks));
    assert_eq!(typed(chain(2_000).repeat(3)), []);
    assert_eq!(typed(chain(2_001)), [Rule::TooLarge]);
}
