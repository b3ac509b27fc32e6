//! Edits from bug reports and from the histories of real projects.

use topo_upgrade::{Rule, Verdict, compare};

use super::{assert_findings, described, diff, finding, layout, locked, with};

/// As source and as lock files.
#[track_caller]
fn assert_verdict(old: &str, new: &str, verdict: Verdict) {
    for (mix, (old, new)) in
        [(layout(old), layout(new)), (locked(old), layout(new)), (locked(old), locked(new))].iter().enumerate()
    {
        let comparison = compare(old, new);
        assert_eq!(comparison.verdict(), verdict, "mix {mix}: {:#?}", comparison.findings);
    }
}

/// In both directions, and with text on either side too.
#[track_caller]
fn assert_verdict_in_every_form(one: &str, other: &str, verdict: Verdict) {
    for (old, new) in [(one, other), (other, one)] {
        assert_verdict(old, new, verdict);
        let mixes = [(described(old), described(new)), (described(old), layout(new)), (layout(old), described(new))];
        for (mix, (old, new)) in mixes.iter().enumerate() {
            let comparison = compare(old, new);
            assert_eq!(comparison.verdict(), verdict, "text mix {mix}: {:#?}", comparison.findings);
        }
    }
}

fn around_a_topic(upstream: &str, downstream: &str) -> String {
    format!(r#"stream("in"){upstream}.repartition(Repartitioned("r")){downstream}.to("out");"#)
}

#[test]
fn an_operator_that_changes_or_drops_records_crosses_a_repartition_topic() {
    for method in ["map_values", "flat_map_values", "filter", "filter_not", "process_values"] {
        for name in ["", r#", Named("step")"#] {
            let call = format!(".{method}(_{name})");
            // Kafka's own filter before a repartition topic is spelt like the user's, but for its place.
            assert_verdict_in_every_form(&around_a_topic(&call, ""), &around_a_topic("", &call), Verdict::Drain);
        }
    }
}

#[test]
fn other_operators_cross_freely_and_any_may_come_or_go() {
    assert_verdict_in_every_form(&around_a_topic(".peek(_)", ""), &around_a_topic("", ".peek(_)"), Verdict::Rolling);
    let named = r#".peek(_, Named("log"))"#;
    assert_verdict(&around_a_topic(named, ""), &around_a_topic("", named), Verdict::Rolling);
    for (upstream, downstream) in [(".map_values(_)", ""), ("", ".filter(_)"), (".filter(_)", ".filter(_)")] {
        assert_verdict_in_every_form(&around_a_topic("", ""), &around_a_topic(upstream, downstream), Verdict::Rolling);
    }
}

/// KAFKA-19668.
#[test]
fn the_optimizer_moves_an_operator_across_its_topic() {
    let peak = |method: &str| {
        let statements = format!(
            r#"stream("readings").select_key(_).{method}(_, Named("to-celsius"))
                .group_by_key(Grouped("by-site")).reduce(_, Materialized("peak"));"#
        );
        with("#[optimize]", &statements)
    };
    assert_verdict_in_every_form(&peak("map_values"), &peak("process_values"), Verdict::Drain);
}

#[test]
fn a_table_gains_an_operator_upstream_of_its_aggregate() {
    let plans = |call: &str| {
        format!(r#"table("accounts", Materialized("a")){call}.group_by(_, Grouped("g")).count(Materialized("n"));"#)
    };
    for call in [".filter(_)", ".filter_not(_)", ".map_values(_)", r#".filter(_, Named("open"))"#] {
        assert_verdict_in_every_form(&plans(""), &plans(call), Verdict::StateLoss);
    }
    let with_rates = |call: &str| format!(r#"let rates = table("rates", Materialized("rates")); {}"#, plans(call));
    for arguments in
        ["_", r#"_, Materialized("j")"#, r#"_, _, TableJoined("j")"#, r#"_, _, TableJoined("j"), Materialized("j")"#]
    {
        assert_verdict(&with_rates(""), &with_rates(&format!(".join(rates, {arguments})")), Verdict::StateLoss);
        assert_verdict(&with_rates(&format!(".join(rates, {arguments})")), &with_rates(""), Verdict::StateLoss);
    }
    let with_a_store = r#".transform_values(_, [key_value_store("s")])"#;
    assert_verdict(&plans(""), &plans(with_a_store), Verdict::StateLoss);
    // What only goes out as a stream keeps no old values.
    let out = |call: &str| format!(r#"table("accounts", Materialized("a")){call}.to_stream().to("out");"#);
    assert_verdict_in_every_form(&out(""), &out(".filter(_).map_values(_)"), Verdict::Rolling);
}

#[test]
fn a_repartition_comes_between_a_key_change_and_a_store() {
    let unique = |before: &str, between: &str| {
        format!(r#"stream("payments"){before}{between}.process_values(_, [key_value_store("seen")]).to("unique");"#)
    };
    let by_card = r#".repartition(Repartitioned("by-card"))"#;
    assert_verdict_in_every_form(&unique(".select_key(_)", ""), &unique(".select_key(_)", by_card), Verdict::StateLoss);
    assert_verdict(&unique("", ""), &unique("", by_card), Verdict::Restart);
}

#[test]
fn a_self_join_loses_records_only_when_it_gets_a_second_store() {
    let off = r#"let pings = stream("pings");
        pings.join(pings, _, JoinWindows("5m"), StreamJoined("pairs").store_name("pairs")).to("out");"#;
    let on = with("#[optimize(single_store_self_join)]", off);
    for (old, new, verdict) in [(&*on, off, Verdict::StateLoss), (off, &*on, Verdict::Restart)] {
        assert_verdict(old, new, verdict);
        assert_eq!(compare(&described(old), &described(new)).verdict(), verdict);
        assert_eq!(compare(&described(old), &layout(new)).verdict(), verdict);
    }
}

#[test]
fn a_topic_that_is_written_and_read_back_strands_records() {
    let through = |calls: &str, topic: &str| {
        format!(r#"stream("scans"){calls}.to("{topic}"); stream("{topic}").map_values(_).to("arrivals");"#)
    };
    let old = through(".select_key(_)", "by-depot");
    assert_verdict_in_every_form(&old, &through(".select_key(_)", "by-depot-2"), Verdict::Drain);
    assert_verdict_in_every_form(&old, &through("", "by-depot"), Verdict::Drain);
    let direct = r#"stream("scans").select_key(_).map_values(_).to("arrivals");"#;
    assert_verdict(&old, direct, Verdict::Drain);
    assert_verdict(direct, &old, Verdict::Restart);
}

#[test]
fn a_key_change_reaches_a_store_through_an_own_topic() {
    let count = |call: &str| {
        format!(r#"stream("in"){call}.to("between"); stream("between").group_by_key().count(Materialized("n"));"#)
    };
    assert_verdict_in_every_form(&count(""), &count(".select_key(_)"), Verdict::StateLoss);
}

#[test]
fn a_table_that_is_only_looked_up_is_untouched() {
    let fares = |call: &str| {
        format!(
            r#"let rates = table("rates", Consumed("rate-table"), Materialized("rates"));
               stream("trips"){call}.select_key(_).join(rates, _, Joined("priced")).to("fares");"#
        )
    };
    assert_verdict_in_every_form(&fares(""), &fares(".process(_)"), Verdict::Drain);
}

#[test]
fn a_wider_join_window_keeps_its_records() {
    let deals = |window: &str| {
        format!(
            r#"stream("bids").join(stream("asks"), _, JoinWindows("{window}"), StreamJoined("m").store_name("m"));"#
        )
    };
    assert_verdict(&deals("5m"), &deals("10m"), Verdict::Restart);
    assert_verdict(&deals("10m"), &deals("5m"), Verdict::Restart);
    let advice = &diff(&deals("5m"), &deals("10m")).findings[0].advice;
    assert!(advice.ends_with("set `retention.ms` of `m-other-join-store-changelog` to at least 87600000"), "{advice}");
}

#[test]
fn more_grace_needs_the_retention_or_the_changelog_to_have_covered_it() {
    let hourly = |grace: &str, retention: &str| {
        format!(
            r#"stream("in").group_by_key().windowed_by(TimeWindows("1h").grace("{grace}")).count(Materialized("n"){retention});"#
        )
    };
    let day = r#".retention("1d")"#;
    assert_verdict(&hourly("5m", day), &hourly("10m", day), Verdict::Restart);
    assert_verdict(&hourly("10m", ""), &hourly("5m", ""), Verdict::Restart);
    assert_verdict(&hourly("5m", day), &hourly("5m", ""), Verdict::Restart);
    assert_verdict(&hourly("5m", ""), &hourly("10m", day), Verdict::Restart);
    let comparison = diff(&hourly("5m", ""), &hourly("10m", ""));
    assert!(finding(&comparison, Rule::WindowChanged).advice.contains("delete their state folders"));
    assert_verdict(&hourly("1h", ""), &hourly("2d", ""), Verdict::Review);
    let comparison = diff(&hourly("1h", ""), &hourly("2d", ""));
    let advice = r#"first deploy `.retention("49h")` with the old grace; after 47h of stream time, raise the grace"#;
    let at_once = r#"or keep the results by computing them again: `Materialized("n-v2").backfill()`"#;
    assert_eq!(finding(&comparison, Rule::WindowChanged).advice, format!("{advice}; {at_once}"));
}

#[test]
fn a_plain_store_becomes_versioned_but_not_back() {
    let rates = |option: &str| format!(r#"table("rates", Materialized("rates"){option});"#);
    let (plain, versioned) = (rates(""), rates(r#".versioned("1h")"#));
    assert_verdict(&plain, &versioned, Verdict::Restart);
    assert_verdict(&versioned, &plain, Verdict::StateLoss);
    assert!(diff(&plain, &versioned).findings[0].advice.contains("`min.compaction.lag.ms` of `rates-changelog`"));
}

#[test]
fn a_key_change_upstream_of_a_group_by_matters_only_if_that_reads_the_key() {
    let totals = |call: &str, function: &str| {
        format!(r#"stream::<String, i64>("in"){call}.group_by({function}, Grouped("g")).count(Materialized("n"));"#)
    };
    let lowercase = ".map(|key, value| (key.to_lowercase(), value))";
    for function in ["|_, value| *value", "move |key: &String, value| { *value }"] {
        assert_findings(&totals("", function), &totals(lowercase, function), &[]);
        assert_findings(&totals(lowercase, function), &totals("", function), &[]);
    }
    for function in ["|key, _| key.len() as i64", r#"|key, value| format!("{key}{value}")"#, "by_region"] {
        assert_verdict(&totals("", function), &totals(lowercase, function), Verdict::StateLoss);
    }
}

#[test]
fn a_closure_that_returns_its_key_changes_none() {
    let count = |call: &str| format!(r#"stream::<String, i64>("in"){call}.count(Materialized("n"));"#);
    for call in [
        r#".group_by(|key, _| key.clone(), Grouped("g"))"#,
        r#".select_key(|id, _| *id).group_by_key(Grouped("g"))"#,
        r#".map(|key, value| (key, value + 1)).group_by_key(Grouped("g"))"#,
    ] {
        assert_verdict(&count(".group_by_key()"), &count(call), Verdict::Restart);
        assert_verdict(&count(call), &count(".group_by_key()"), Verdict::Drain);
    }
}

#[test]
fn a_table_keeps_its_partitions_when_a_stream_is_repartitioned_to_match_it() {
    let fares = |call: &str| {
        format!(
            r#"let rates = table("rates", Materialized("rates")); stream("trips"){call}.join(rates, _).to("fares");"#
        )
    };
    assert_verdict(&fares(""), &fares(r#".repartition(Repartitioned("r").partitions(4))"#), Verdict::Restart);
}

#[test]
fn a_new_aggregate_is_incomplete_only_over_a_table_that_has_rows() {
    let counts = r#"let s = stream("in"); let n = s.group_by_key().count(Materialized("n"));"#;
    let of = |table: &str| format!(r#"{counts} {table}.group_by(_, Grouped("g")).count(Materialized("m"));"#);
    assert_eq!(diff(counts, &of("n")).verdict(), Verdict::Review);
    assert_eq!(diff(counts, &of(r#"s.to_table(Materialized("t"))"#)).verdict(), Verdict::Restart);
}
