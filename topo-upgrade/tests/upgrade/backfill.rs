//! `.backfill()`, and the advice that leads to it.

use topo_upgrade::{Rule, Verdict, compare};

use super::{assert_findings, diff, finding, layout, locked};

/// An edit that keeps the name `n`, as the calls before its `Materialized`.
const EDITS: [[&str; 2]; 8] = [
    [r#"stream("in").group_by_key().count("#, r#"stream("in").group_by(_).count("#],
    [r#"stream("in").group_by(_).count("#, r#"stream("in").group_by_key().count("#],
    [r#"stream("in").group_by_key().count("#, r#"stream("in").group_by_key().aggregate(_, _, "#],
    [r#"stream("in").group_by_key().count("#, r#"stream("in").to_table("#],
    [r#"stream("in").group_by(_).count("#, r#"stream("in").group_by(_).windowed_by(SessionWindows("5m")).count("#],
    [
        r#"stream("in").group_by(_, Grouped("g")).windowed_by(TimeWindows("1h")).count("#,
        r#"stream("in").group_by(_, Grouped("g")).windowed_by(TimeWindows("1d")).count("#,
    ],
    [
        r#"table("in", Materialized("t")).group_by(_).count("#,
        r#"table("in", Materialized("t")).filter(_).group_by(_).count("#,
    ],
    [
        r#"stream("in").repartition(Repartitioned("r")).to_table("#,
        r#"stream("in").repartition(Repartitioned("r").partitioner(_)).to_table("#,
    ],
];

#[test]
fn the_text_that_a_loss_advises_compiles_and_ends_at_drain() {
    for [old, new] in EDITS {
        let with = |calls: &str, store: &str| format!("{calls}{store});");
        let old = with(old, r#"Materialized("n")"#);
        for old in [layout(&old), locked(&old)] {
            let findings = compare(&old, &layout(&with(new, r#"Materialized("n")"#))).findings;
            assert_eq!(findings[0].verdict, Verdict::StateLoss, "{new}");
            let text = findings[0].advice.split('`').find(|code| code.ends_with(".backfill()")).expect(new);
            let followed = compare(&old, &layout(&with(new, text)));
            assert!(followed.verdict() <= Verdict::Drain, "{:#?}", followed.findings);
            assert!(finding(&followed, Rule::StoreBackfilled).cause.ends_with("and replaces `n`"));
        }
    }
}

#[test]
fn no_backfill_is_advised_where_it_would_not_compile_or_would_not_keep_the_results() {
    let count = |calls: &str| format!(r#"{calls}.count(Materialized("n"));"#);
    let edits = [
        [r#"stream("in").process(_).group_by_key()"#, r#"stream("in").process(_).group_by(_)"#],
        [r#"stream("in").join(table("t"), _).group_by_key()"#, r#"stream("in").join(table("t"), _).group_by(_)"#],
        [r#"stream("in").group_by_key()"#, r#"stream("other").group_by_key()"#],
        [
            r#"stream("in").repartition(Repartitioned("r").partitions(2)).group_by_key()"#,
            r#"stream("in").repartition(Repartitioned("r").partitions(4)).group_by_key()"#,
        ],
        [r#"stream::<String, i32>("in").group_by_key()"#, r#"stream::<String, i64>("in").group_by(f)"#],
    ];
    for [old, new] in edits {
        let comparison = diff(&count(old), &count(new));
        assert_eq!(comparison.verdict(), Verdict::StateLoss);
        assert!(comparison.findings.iter().all(|finding| !finding.advice.contains("backfill")), "{new}");
    }
}

#[test]
fn a_backfill_is_a_restart_unless_it_passes_an_old_repartition_topic() {
    let (old, new) = Rule::StoreBackfilled.example();
    assert!(finding(&diff(old, new), Rule::StoreBackfilled).cost.contains("`g-repartition`"));
    let new = r#"stream("in").group_by(_, Grouped("g")).count(Materialized("n").backfill());"#;
    assert_eq!(diff(r#"stream("in");"#, new).verdict(), Verdict::Restart);
    assert_findings(new, &new.replace(".backfill()", ""), &[]);
}

#[test]
fn a_store_with_state_needs_a_new_name_for_a_backfill() {
    let count = |store: &str| format!(r#"stream("in").group_by_key().count({store});"#);
    assert_findings(&count(r#"Materialized("n")"#), &count(r#"Materialized("n").backfill()"#), &["backfill-fails n"]);
    assert_findings(&count(r#"Materialized("n")"#), &count(r#"Materialized("m").backfill()"#), &["store-backfilled m"]);
}

#[test]
fn an_unrelated_store_is_not_taken_for_replaced() {
    let old = r#"stream("in").process(_, [key_value_store("seen")]);"#;
    let new = r#"stream("in").group_by_key().count(Materialized("n").backfill());"#;
    assert_findings(old, new, &["store-removed seen", "store-backfilled n"]);
}

#[test]
fn the_rows_of_a_table_fill_a_new_store_unless_the_table_is_new_too() {
    let derived = |table: &str| format!(r#"table("in", {table}).filter(_, Materialized("n").backfill());"#);
    let new = derived(r#"Materialized("t")"#);
    assert_findings(r#"table("in", Materialized("t"));"#, &new, &["store-backfilled n"]);
    assert_findings(r#"table("in");"#, &new, &["backfill-fails n", "store-backfilled n", "store-added t"]);
    let both = derived(r#"Materialized("t").backfill()"#);
    assert_findings(r#"table("in");"#, &both, &["store-backfilled n", "store-backfilled t"]);
}

#[test]
fn the_buffer_of_final_results_needs_a_new_name_too() {
    let source = |store: &str, buffer: &str| {
        let windows = r#"stream("in").group_by_key().windowed_by(TimeWindows("1h"))"#;
        format!(r#"{windows}.count({store}).suppress(Suppressed("{buffer}").until_window_closes());"#)
    };
    let (old, new) = (source(r#"Materialized("n")"#, "b"), r#"Materialized("m").backfill()"#);
    assert_findings(&old, &source(new, "b"), &["backfill-fails b-store", "store-backfilled m"]);
    assert_findings(&old, &source(new, "c"), &["store-backfilled c-store", "store-backfilled m"]);
}
