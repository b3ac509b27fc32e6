//! `describe` and `topics`.

use serde_json::json;

use crate::project::*;

const WINDOWED: &str = r#"stream(Pattern("in-.*")).repartition(Repartitioned("spread").partitions(4)).group_by_key()
    .windowed_by(TimeWindows("1h").grace("1m")).count(Materialized("hourly").retention("1d")).to_stream().to(_);"#;

#[test]
fn the_text_is_kafkas_and_reads_back() {
    let project = Project::new(include_str!("../text/shop.rs"));
    let kafkas = include_str!("../text/shop.txt");
    assert_eq!(project.run("describe").exits(0).stdout, kafkas);
    assert_eq!(project.pipe("describe -", kafkas).exits(0).stdout, kafkas);
    assert_eq!(project.pipe("describe -", project.run("describe --format json").stdout).exits(0).stdout, kafkas);
}

#[test]
fn json_has_every_field() {
    let project = Project::new(&block(r#"#[application_id = "shop"]"#, "T", WINDOWED));
    let answer = project.run("describe --format json").exits(0).json();
    assert_eq!(
        [&answer["name"], &answer["application_id"], &answer["guessed"]],
        [&json!("T"), &json!("shop"), &json!(false)]
    );
    assert_eq!(column(&answer["sub_topologies"], "id"), json!([0, 1]));
    assert_eq!(column(&answer["sub_topologies"], "global"), json!([false, false]));
    let source = json!({
        "name": "KSTREAM-SOURCE-0000000000", "origin": "counter", "kind": "source", "topics": [], "pattern": "in-.*",
        "extractor": null, "stores": [], "predecessors": [], "successors": ["spread-repartition-filter"],
    });
    assert_eq!(answer["sub_topologies"][0]["nodes"][0], source);
    assert_eq!(column(&answer["sub_topologies"][1]["nodes"], "extractor"), json!([null, null, null, "dynamic"]));
    let store = json!({
        "name": "hourly", "origin": "explicit", "global": false, "changelog": "hourly-changelog", "kind": "window",
        "window": { "kind": "time", "size_ms": 3_600_000, "advance_ms": 3_600_000, "grace_ms": 60_000 },
        "retention_ms": 86_400_000, "in_memory": false, "cached": true,
    });
    assert_eq!(answer["stores"], json!([store]));
    let topics = json!([
        { "name": "hourly-changelog", "origin": "explicit", "kind": "changelog", "partitions": null,
          "store": "hourly" },
        { "name": "spread-repartition", "origin": "explicit", "kind": "repartition", "partitions": 4, "store": null },
    ]);
    assert_eq!(answer["internal_topics"], topics);
}

#[test]
fn what_text_cannot_show_is_null() {
    let project = Project::empty();
    let text = project.text_of(WINDOWED);
    let answer = project.pipe("describe - --format json", &text).exits(0).json();
    assert_eq!([&answer["guessed"], &answer["stores"][0]["window"]], [&json!(true), &json!(null)]);
    let answer =
        project.pipe("topics - --application-id a --format json", &text).remarks("does not show logging").json();
    assert_eq!(column(&answer["topics"], "cleanup_policy"), json!([null, "delete", "compact"]));
}

#[test]
fn topics_are_the_same_from_source_lock_and_text() {
    let project = Project::new(&block(r#"#[application_id = "shop"] #[lock = "t.lock"]"#, "T", WINDOWED));
    project.run("lock").exits(0);
    project.write("t.txt", project.text_of(WINDOWED));
    for arguments in ["topics", "topics t.lock", "topics t.txt --application-id shop"] {
        assert_eq!(
            project.run(arguments).exits(0).stdout,
            "shop-hourly-changelog\nshop-spread-repartition\nshop-topo-deployed\n"
        );
    }
    let answer = project.run("topics --application-id test --format json").json();
    let repartition = json!({
        "name": "test-spread-repartition", "kind": "repartition", "cleanup_policy": "delete", "partitions": 4,
    });
    assert_eq!(answer["topics"][1], repartition);
    assert_eq!(project.run("topics t.lock --application-id test --format json").json(), answer);
    project.run("describe t.lock").fails("is a lock file, which has no nodes");
}

/// The policies are those that Kafka Streams 4.4.0 puts in each topic's configuration.
#[test]
fn each_kind_of_store_has_kafkas_cleanup_policy() {
    let project = Project::new(&plain(
        r#"let a = stream("a");
        a.process(_, [key_value_store("1"), window_store("2", "1m", "1h"), session_store("3", "1h")]);
        a.join(table("b", Materialized("4").versioned("1h")), _, Joined("5").grace("1m"));
        a.left_join(stream("c"), _, JoinWindows("1m"), StreamJoined().store_name("6"));
        table("d", Materialized("unlogged").logging(false)).suppress(Suppressed("7").until_time_limit("1m"));"#,
    ));
    let answer = project.run("topics --application-id a --format json").exits(0).json();
    let (compact, both, delete) = ("compact", "compact,delete", "delete");
    let expected = json!([compact, both, both, compact, compact, compact, delete, delete, compact, compact]);
    assert_eq!(column(&answer["topics"], "cleanup_policy"), expected);
}

#[test]
fn a_copy_and_a_backfill_have_a_topic_of_markers() {
    let project = Project::new(&plain(
        r#"let groups = stream("a").group_by_key();
        groups.count(Materialized("copy").formerly("old"));
        groups.windowed_by(TimeWindows("1h")).count(Materialized("hours").backfill())
            .suppress(Suppressed("final").until_window_closes());"#,
    ));
    let topics = "a-copy-changelog\na-copy-formerly\na-final-store-changelog\na-hours-backfill\na-hours-changelog\n\
                  a-topo-deployed\n";
    assert_eq!(project.run("topics --application-id a").exits(0).stdout, topics);
}

#[test]
fn topics_need_a_legal_application_id() {
    let project = Project::new(&plain(NAMED));
    project.run("topics").fails("--application-id");
    project.run("topics --application-id a/b").fails("Kafka refuses the application id `a/b`");
    project.run(&format!("topics --application-id {}", "a".repeat(232))).exits(0);
    project.run(&format!("topics --application-id {}", "a".repeat(233))).fails("Kafka refuses the topic");
}

#[test]
fn an_application_id_is_legal_as_a_topic_would_be() {
    let project = Project::new(&plain(NAMED));
    for id in [".", "..", "a/b"] {
        project.run(&format!("topics --application-id {id}")).fails(&format!("refuses the application id `{id}`"));
    }
    project.run("topics --application-id ...").exits(0).prints("...-counts-changelog");
}
