//! The shapes that each mistake has, and the innocent ones that look like them.

use topo_core::diagnostic::Rule::{self, *};
use topo_planner::analysis::analyze;
use topo_planner::mistakes::{Mistake, in_const};

/// Short forms for the statements below.
const WORDS: [(&str, &str); 7] = [
    ("SEEN", r#"let seen = key_value_store("seen");"#),
    ("BY_MINUTE", r#"group_by_key().windowed_by(TimeWindows("1m")).count()"#),
    ("COUNT", "group_by_key().count()"),
    ("PARTITIONED", "repartition(Repartitioned().partitioner(_))"),
    ("IN", r#"stream("in")"#),
    ("OUT", r#"to("out")"#),
    ("NEAR", r#"JoinWindows("1m")"#),
];

/// The statements start with the const's attributes, if any, and a `=>`.
fn mistakes(form: &str, statements: &str) -> Vec<Mistake> {
    let (attributes, statements) = statements.split_once("=>").unwrap_or(("", statements));
    let mut statements = WORDS.iter().fold(statements.to_owned(), |text, (word, long)| text.replace(word, long));
    if form == "Topology" {
        for source in ["stream", "table", "key_value_store"] {
            statements = statements.replace(&format!("{source}(\""), &format!("{source}::<String, i64>(\""));
        }
        statements = statements.replace("(_)", "(f)").replace("(_,", "(f,").replace(" _)", " f)");
    }
    let analysis =
        analyze(format!("{attributes} const T: {form} = {{ {statements} }};").parse().unwrap()).consts.remove(0);
    let plan = analysis.plan.unwrap_or_else(|| panic!("{statements}\n{}", analysis.diagnostics[0]));
    in_const(&analysis.program, &plan)
}

/// Each of `guilty` breaks the rule once and no other, unless that is allowed. None of `innocent` breaks any.
#[track_caller]
fn assert_rule(rule: Rule, form: &str, guilty: &[&str], innocent: &[&str]) {
    let rules = |statements: &str| Vec::from_iter(mistakes(form, statements).iter().map(|it| it.diagnostic.rule));
    for statements in guilty {
        assert_eq!(rules(statements), [rule], "{statements}");
        if let Some(name) = rule.lint_name() {
            let arrow = if statements.contains("=>") { "" } else { "=>" };
            assert_eq!(rules(&format!("#[allow({name})] {arrow} {statements}")), [], "{statements}");
        }
    }
    for statements in innocent {
        assert_eq!(rules(statements), [], "{statements}");
    }
}

#[test]
fn unsound_merge() {
    let merged = r#"#[optimize] => let a = IN.map(_); a.COUNT; a.merge(stream("b").OTHER).COUNT;"#;
    let guilty = ["#[optimize] => IN.map(_).process(_).COUNT;", &merged.replace("OTHER", "map(_)")];
    let innocent = [
        "#[optimize] => IN.map(_).process(_).repartition().COUNT;",
        "#[optimize] => IN.map(_).process_values(_).COUNT;",
        "#[optimize(reuse_ktable_source_topics)] => IN.map(_).process(_).COUNT;",
        &merged.replace("OTHER", "map(_).repartition()"),
        &merged.replace("OTHER", "map(|key, n| (key, n + 1))"),
    ];
    assert_rule(UnsoundMerge, "Topology", &guilty, &innocent);
}

#[test]
fn store_after_rekey() {
    let guilty = [
        "SEEN IN.select_key(_).process(_, [seen]);",
        "SEEN IN.try_map(_).filter(_).map_values(_).process_values(_, [seen]);",
        r#"SEEN stream("a").merge(IN.flat_map(_)).process(_, [seen]);"#,
        r#"SEEN table("t").to_stream(_).process(_, [seen]);"#,
        "SEEN IN.repartition().map(|key, n| (n, key)).process(_).process(_, [seen]);",
        r#"let t = table("t", Materialized("t")); IN.select_key(_).process(_, [t]);"#,
        "SEEN IN.select_key(_).split().default_branch(|all| { all.process(_, [seen]); });",
        "SEEN IN.BY_MINUTE.to_stream(|w, _| w.key.clone()).select_key(|id, _| id.key.clone()).process(_, [seen]);",
        "SEEN IN.select_key(|order, _| order.key.clone()).process(_, [seen]);",
        "SEEN IN.BY_MINUTE.to_stream().repartition().select_key(|w, _| w.key.clone()).process(_, [seen]);",
    ];
    let innocent = [
        "SEEN IN.select_key(_).repartition().process(_, [seen]);",
        "SEEN IN.map(|key, n| (key, n + 1)).process(_, [seen]);",
        "SEEN IN.select_key(|key, _| key.clone()).process(_, [seen]);",
        "SEEN IN.BY_MINUTE.to_stream(|w, _| w.key.clone()).process(_, [seen]);",
        "SEEN IN.BY_MINUTE.to_stream().map(|w, n| (w.key, n)).process(_, [seen]);",
        "SEEN IN.process(_, [seen]).select_key(_).OUT;",
        "SEEN IN.select_key(_).COUNT.to_stream().process(_, [seen]);",
        "SEEN IN.repartition(Repartitioned().partitions(1)).select_key(_).process(_, [seen]);",
        "SEEN IN.process_values(_).process(_, [seen]);",
        "IN.select_key(_).process(_);",
        r#"let all = global_table("t", Materialized("t")); IN.select_key(_).process(|_, context| all.get(context));"#,
        "SEEN #[allow(store_after_rekey)] IN.select_key(_).process(_, [seen]);",
    ];
    assert_rule(StoreAfterRekey, "Topology", &guilty, &innocent);
}

#[test]
fn only_what_is_proven_of_a_topology_is_an_error() {
    let is_error = |form, statements| mistakes(form, statements)[0].is_error;
    assert!(is_error("Topology", "SEEN IN.select_key(_).process(_, [seen]);"));
    assert!(!is_error("Description", "SEEN IN.select_key(_).process(_, [seen]);"));
    assert!(!is_error("Topology", "SEEN IN.process(_).process(_, [seen]);"));
    assert!(!is_error("Topology", "IN.filter(_);"));
}

#[test]
fn join_partitioned_differently() {
    let guilty = [
        r#"IN.PARTITIONED.join(table("t"), _).OUT;"#,
        r#"IN.outer_join(stream("b").PARTITIONED, _, NEAR).OUT;"#,
        r#"IN.select_key(_).left_join(stream("b").PARTITIONED.to_table(), _).OUT;"#,
        r#"table("t").join(IN.PARTITIONED.COUNT.filter(_), _);"#,
        r#"table("t").join(IN.PARTITIONED.COUNT, _, _);"#,
        r#"IN.group_by_key().cogroup(_).cogroup(stream("b").PARTITIONED.group_by_key(), _).aggregate(_);"#,
        r#"IN.join(table("own"), _).OUT; stream("b").to("own", Produced().partitioner(_));"#,
        r#"IN.select_key(_).join(stream("b").BY_MINUTE, _).OUT;"#,
        r#"IN.BY_MINUTE.to_stream().repartition().join(stream("b").BY_MINUTE.to_stream(), _, NEAR).OUT;"#,
        r#"IN.BY_MINUTE.to_stream().to("own"); stream("b").map(_).join(stream("own"), _, NEAR).OUT;"#,
    ];
    let innocent = [
        r#"IN.PARTITIONED.join(stream("b").PARTITIONED.to_table(), _).OUT;"#,
        r#"IN.PARTITIONED.repartition().join(table("t"), _).OUT;"#,
        r#"IN.PARTITIONED.select_key(_).join(table("t"), _).OUT;"#,
        r#"IN.PARTITIONED.join(global_table("t"), _, _).OUT;"#,
        r#"IN.PARTITIONED.COUNT.join(table("t"), _, _);"#,
        r#"IN.repartition(Repartitioned().partitioner(_).partitions(1)).join(table("t"), _).OUT;"#,
        r#"IN.BY_MINUTE.join(stream("b").select_key(_).BY_MINUTE, _);"#,
        r#"IN.BY_MINUTE.to_stream().join(stream("b").BY_MINUTE, _).OUT;"#,
        r#"IN.BY_MINUTE.to_stream(_).join(stream("b").select_key(_).COUNT, _).OUT;"#,
        r#"IN.select_key(_).to("own"); stream("own").join(stream("b").BY_MINUTE, _).OUT;"#,
    ];
    assert_rule(JoinPartitionedDifferently, "Description", &guilty, &innocent);
}

#[test]
fn two_partitioners_get_a_warning_unless_they_are_spelt_alike() {
    let join = |other| {
        let other = format!(r#"stream("b").repartition(Repartitioned().partitioner({other}))"#);
        format!("IN.repartition(Repartitioned().partitioner(by_region)).join({other}, f, NEAR).OUT;")
    };
    assert_rule(JoinPartitionedDifferently, "Topology", &[&join("by_tenant")], &[&join("by_region")]);
    assert!(!mistakes("Topology", &join("by_tenant"))[0].is_error);
}

#[test]
fn topic_format_mismatch() {
    let own = |(written, read): (&str, &str)| format!(r#"{written}.to("own"); stream::<{read}>("own").OUT;"#);
    let guilty = [
        ("IN", "String, f64"),
        ("IN.filter(_).repartition()", "i32, i64"),
        ("IN.map(_).COUNT.to_stream()", "Key, Option<topo::Json<i64>>"),
        ("IN.BY_MINUTE.to_stream()", "Windowed<String, 3_600_000>, i64"),
        ("IN.BY_MINUTE.to_stream()", "String, i64"),
        ("IN", "Windowed<String, 60_000>, i64"),
    ];
    let innocent = [
        ("IN", "String, u64"),
        ("IN", "Option<String>, Count"),
        ("IN", "Vec<u8>, Vec<u8>"),
        ("IN.map_values(_)", "String, f64"),
        ("IN.BY_MINUTE.to_stream()", "Windowed<String, 60_000>, i64"),
        ("IN.BY_MINUTE.to_stream()", "Windowed<String, MILLIS>, i64"),
        ("IN.BY_MINUTE.to_stream(_)", "String, i64"),
    ];
    let (guilty, innocent) = (guilty.map(own), innocent.map(own));
    assert_rule(
        TopicFormatMismatch,
        "Topology",
        &guilty.each_ref().map(|it| &**it),
        &innocent.each_ref().map(|it| &**it),
    );
}

#[test]
fn topic_loop() {
    let guilty = [
        r#"IN.to("in");"#,
        r#"IN.map(_).peek(_).repartition().to("b"); stream("b").map_values(_).to("in");"#,
        r#"table("in").to_stream().to("in");"#,
        r#"IN.COUNT.to_stream().to("in");"#,
        r#"stream(["a", "b"]).merge(IN).to("b");"#,
        r#"stream(Pattern("audit-.*")).to("audit-all");"#,
        r#"let all = IN; all.filter(_).to("in"); all.to("in"); all.OUT;"#,
    ];
    let innocent = [
        r#"IN.filter(_).to("in");"#,
        r#"IN.flat_map_values(_).to("b"); stream("b").to("in");"#,
        r#"IN.try_map(_).to("in");"#,
        r#"IN.process(_).to("in");"#,
        r#"IN.join(table("t"), _).to("in");"#,
        r#"let [again, done] = IN.split().branch(_).default_branch(); again.to("in"); done.OUT;"#,
        r#"IN.to("b"); stream("b").OUT;"#,
        r#"IN.to(_);"#,
        r#"stream(Pattern("audit-.*")).to("all-audit");"#,
        r#"IN.left_join(table("t"), _).to("t");"#,
    ];
    assert_rule(TopicLoop, "Description", &guilty, &innocent);
}

#[test]
fn too_many_windows() {
    let guilty = [
        r#"IN.group_by_key().windowed_by(TimeWindows("10001ms").advance("1ms")).count();"#,
        r#"IN.group_by_key().cogroup(_).windowed_by(TimeWindows("7d").advance("1m")).aggregate(_);"#,
        r#"let days = IN.group_by_key().windowed_by(TimeWindows("1d").advance("1s")); days.count(); days.reduce(_);"#,
    ];
    let innocent = [
        r#"IN.group_by_key().windowed_by(TimeWindows("10s").advance("1ms")).count();"#,
        r#"IN.group_by_key().windowed_by(TimeWindows("1ms").grace("7d")).count();"#,
        r#"IN.group_by_key().windowed_by(SlidingWindows("7d")).count();"#,
    ];
    assert_rule(TooManyWindows, "Description", &guilty, &innocent);
}

#[test]
fn needless_repartition() {
    let guilty = [
        "IN.map(|key, n| (key, n + 1)).filter(_).COUNT;",
        r#"IN.select_key(|key, _| key.clone()).join(table("t"), _).OUT;"#,
        "IN.group_by(|key, _| key.clone()).count();",
        "#[optimize] => IN.map(|key, n| (key, n + 1)).COUNT;",
    ];
    let innocent = [
        "IN.map(|key, n| (key, n + 1)).OUT;",
        "IN.map(|key, n| (key.to_lowercase(), n)).COUNT;",
        "IN.map(|key, n| { let key = key + \"!\"; (key, n) }).COUNT;",
        "IN.select_key(_).map(|key, n| (key, n + 1)).COUNT;",
        r#"IN.map(|key, n| (key, n + 1)).merge(stream("b").map(_)).COUNT;"#,
        "IN.map(|key, n| (key, n + 1)).repartition(Repartitioned().partitions(8)).COUNT;",
        r#"IN.PARTITIONED.map(|key, n| (key, n + 1)).join(table("t"), _).OUT;"#,
    ];
    assert_rule(NeedlessRepartition, "Topology", &guilty, &innocent);
}

#[test]
fn duplicate_repartition() {
    let guilty = [
        "let a = IN.select_key(_); a.COUNT; a.COUNT;",
        r#"let a = IN.map(_).filter(_); a.map_values(_).COUNT; a.filter(_).join(table("t"), _).OUT;"#,
        "let a = IN.group_by(_); a.count(); a.reduce(_);",
        r#"let a = table("t").group_by(_); a.count(); a.reduce(_, _);"#,
        "let a = IN.select_key(_); a.repartition().OUT; a.COUNT;",
    ];
    let innocent = [
        "let a = IN.select_key(_).repartition(); a.COUNT; a.COUNT;",
        "#[optimize] => let a = IN.select_key(_); a.COUNT; a.COUNT;",
        r#"let a = IN.group_by(_, Grouped("g")); a.count(); a.reduce(_);"#,
        "let a = IN.select_key(_); a.COUNT; a.select_key(_).COUNT;",
        "let a = IN.select_key(_); a.filter(_).COUNT; a.filter_not(_).COUNT;",
        "let [a, b] = IN.select_key(_).split().branch(_).default_branch(); a.COUNT; b.COUNT;",
        "let a = IN.select_key(_); a.PARTITIONED.OUT; a.COUNT;",
        r#"let t = table("t"); t.join(table("a"), _, _); t.join(table("b"), _, _);"#,
    ];
    assert_rule(DuplicateRepartition, "Description", &guilty, &innocent);
}

#[test]
fn unbounded_windowed_table() {
    let guilty = [
        r#"IN.BY_MINUTE.to_stream().to_table(Materialized("all"));"#,
        r#"IN.BY_MINUTE.filter(_, Materialized("all"));"#,
        r#"IN.BY_MINUTE.join(stream("b").BY_MINUTE, _, Materialized("all"));"#,
        "IN.BY_MINUTE.to_stream().COUNT;",
        r#"IN.BY_MINUTE.to_stream().to("own"); table("own", Materialized("all"));"#,
        r#"IN.group_by_key().windowed_by(SessionWindows("1m")).count().map_values(_, Materialized("all"));"#,
    ];
    let innocent = [
        "IN.BY_MINUTE.map_values(_).filter(_).to_stream().OUT;",
        r#"IN.BY_MINUTE.to_stream(_).to_table(Materialized("latest"));"#,
        "IN.BY_MINUTE.suppress(Suppressed().until_window_closes()).to_stream().OUT;",
        "IN.BY_MINUTE.to_stream().to_table().to_stream().OUT;",
        "IN.BY_MINUTE.group_by(_).count();",
        "SEEN IN.BY_MINUTE.to_stream().process(_, [seen]);",
        r#"IN.join(stream("b"), _, NEAR).to_table(Materialized("latest"));"#,
    ];
    assert_rule(UnboundedWindowedTable, "Description", &guilty, &innocent);
}

#[test]
fn unused_stream() {
    let guilty = [
        "IN;",
        "IN.peek(_).filter(_).map_values(_);",
        "IN.group_by(_);",
        "IN.COUNT.to_stream();",
        "IN.repartition();",
        r#"IN.join(stream("b"), _, NEAR);"#,
        "let [large, small] = IN.split().branch(_).default_branch(); small.OUT;",
        r#"for topic in ["a", "b", "c"] { stream(topic).filter(_); }"#,
    ];
    let innocent = [
        "IN.peek(_);",
        "IN.foreach(_);",
        "IN.process(_);",
        "IN.try_map_values(_);",
        "IN.COUNT;",
        r#"table("t");"#,
        "let [_, small] = IN.split().branch(_).default_branch(); small.OUT;",
    ];
    assert_rule(UnusedStream, "Description", &guilty, &innocent);
}

#[test]
fn the_help_names_pin_only_if_the_cure_would_shift_a_persistent_name() {
    let names_pin =
        |statements| mistakes("Description", statements)[0].diagnostic.to_string().contains("cargo topo pin");
    assert!(names_pin(r#"IN.filter(_); stream("b").COUNT;"#));
    assert!(!names_pin(r#"stream("b").COUNT; IN.filter(_);"#));
    assert!(!names_pin(r#"IN.filter(_); stream("b").group_by_key().count(Materialized("n"));"#));
}

#[test]
fn neither_a_long_chain_nor_many_paths_are_too_much() {
    let chain = format!(r#"IN{}.to("in");"#, ".peek(_)".repeat(19_000));
    let diamonds = "let s = s.peek(_).merge(s.peek(_));".repeat(2_000);
    assert_rule(TopicLoop, "Description", &[&chain, &format!(r#"let s = IN; {diamonds} s.to("in");"#)], &[]);
}
