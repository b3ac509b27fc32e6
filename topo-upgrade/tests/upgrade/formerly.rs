//! Stores that take over the state of others.

use topo_upgrade::{Rule, Verdict, compare};

use super::{assert_findings, described, diff, finding, layout, locked};

/// Each kind of store. `NAME` is its name, and `MORE` is where the class that names it takes options.
const KINDS: [&str; 9] = [
    r#"table("in", Materialized(NAME)MORE);"#,
    r#"stream("in").group_by_key().windowed_by(TimeWindows("1h")).count(Materialized(NAME)MORE);"#,
    r#"stream("in").group_by_key().windowed_by(SessionWindows("1h")).count(Materialized(NAME)MORE);"#,
    r#"table("in", Materialized("t")).suppress(Suppressed(NAME).until_time_limit("1m")MORE);"#,
    r#"table("in", Materialized("t")).suppress(Suppressed().until_time_limit("1m"), Pinned().store(NAME)MORE);"#,
    r#"stream("in").process_values(_, [key_value_store(NAME, Materialized()MORE)]);"#,
    r#"stream("a").left_join(stream("b"), _, JoinWindows("1m"), StreamJoined("j").store_name(NAME)MORE);"#,
    r#"stream("a").join(table("b", Materialized("b").versioned("1h")), _, Joined(NAME).grace("1m")MORE);"#,
    r#"table("a", Materialized("a")).join(table("b", Materialized("b")), _, _, TableJoined(NAME)MORE);"#,
];

#[test]
fn the_text_that_a_renamed_store_is_told_to_add_keeps_its_state() {
    for kind in KINDS {
        let source = |name: &str, more: &str| kind.replace("NAME", &format!("{name:?}")).replace("MORE", more);
        let comparison = diff(&source("old", ""), &source("new", ""));
        let mut options =
            comparison.findings.iter().filter_map(|it| it.advice.split_once(".formerly(")?.1.split_once(')'));
        let option = format!(".formerly({})", options.next().expect(kind).0);
        let mended = diff(&source("old", ""), &source("new", &option));
        // The topics of a foreign-key join are renamed with its store.
        assert_eq!(
            mended.verdict(),
            if kind.contains("TableJoined") { Verdict::Drain } else { Verdict::Restart },
            "{kind}"
        );
    }
}

fn count(options: &str) -> String {
    format!(r#"stream("in").group_by_key().count({options});"#)
}

#[test]
fn a_takeover_is_a_restart_and_then_nothing() {
    const GENERATED: &str = "KSTREAM-AGGREGATE-STATE-STORE-0000000001";
    let new = count(&format!(r#"Materialized("counts").formerly("{GENERATED}")"#));
    assert_findings(&count(""), &new, &[&format!("store-taken-over {GENERATED}")]);
    assert_eq!(compare(&described(&count("")), &layout(&new)).verdict(), Verdict::Restart);
    let shifted = diff(&count(""), &count("").replace(".group", ".peek(_).group"));
    assert!(shifted.findings[0].advice.contains(&format!(r#"`Materialized("new-name").formerly("{GENERATED}")`"#)));
    assert_findings(&new, &new, &[]);
    assert_findings(&new, &count(r#"Materialized("counts")"#), &[]);
}

#[test]
fn a_misspelt_name_is_a_loss_and_the_right_one_is_shown() {
    let comparison = compare(
        &locked(&count(r#"Materialized("totals")"#)),
        &layout(&count(r#"Materialized("n").formerly("total")"#)),
    );
    let cause = "the store `n` is to take over `total`, but the old version has no such store; it has `totals`";
    assert_eq!(
        (&*finding(&comparison, Rule::FormerStoreMissing).cause, comparison.verdict()),
        (cause, Verdict::StateLoss)
    );
}

#[test]
fn a_store_without_a_changelog_cannot_be_taken_over() {
    let comparison = diff(&count(r#"Materialized("a").logging(false)"#), &count(r#"Materialized("b").formerly("a")"#));
    assert!(finding(&comparison, Rule::FormerStoreMissing).cause.ends_with("has no changelog of its own"));
}

#[test]
fn all_else_about_the_store_is_still_compared() {
    let old = count(r#"Materialized("a")"#);
    let taking_over = |calls: &str| format!(r#"stream("in"){calls}Materialized("b").formerly("a"));"#);
    for (calls, rule) in [
        (r#".group_by(_, Grouped("g")).count("#, Rule::KeyChanged),
        (r#".group_by_key().windowed_by(TimeWindows("1h")).count("#, Rule::StoreKindChanged),
        (".group_by_key().reduce(_, ", Rule::StoreReassigned),
    ] {
        let comparison = diff(&old, &taking_over(calls));
        assert_eq!((finding(&comparison, rule).subject.as_str(), comparison.verdict()), ("a", Verdict::StateLoss));
    }
    let comparison = diff(&old, &taking_over(r#".group_by(_, Grouped("g")).count("#));
    assert!(finding(&comparison, Rule::KeyChanged).advice.contains("a new name with no `.formerly`"));
}

#[test]
fn with_migrate_another_aggregation_may_carry_on() {
    let old = r#"stream::<String, i64>("in").group_by_key().count(Materialized("a"));"#;
    let new =
        r#"stream::<String, i64>("in").group_by_key().aggregate(f, g, Materialized("b").formerly("a").migrate(h));"#;
    assert_findings(old, new, &["store-taken-over a"]);
}
