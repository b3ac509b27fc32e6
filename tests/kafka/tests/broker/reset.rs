//! `cargo topo reset`.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use topo::topology;
use topo_kafka_tests::Language::Java;
use topo_kafka_tests::{App, Message, Peer, broker};

use crate::{WORDS, assert_mentions, contents, counts, plain_app, process, recent_hour, running, words};

/// Returns whether it succeeded, and all that it printed.
pub fn reset(app: &App, input: &[&str], flags: &[&str]) -> (bool, String) {
    let mut command = Command::new(Peer::executable("cargo-topo"));
    command.current_dir(env!("CARGO_MANIFEST_DIR")).arg("reset").args(input).args(flags);
    let output =
        command.args(["--application-id", &app.id, "--bootstrap-servers", &broker::address()]).output().unwrap();
    (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

const SOURCE: &[&str] = &["tests/broker/main.rs"];

#[test]
fn it_plans_then_refuses_an_active_group_then_deletes_exactly_its_topics() {
    let app = plain_app();
    process(&app, &WORDS, app.config("a"), "a b a");
    app.create("-eu-counts-changelog", 1, &[]);
    let (topics, offsets) = (app.topics(), app.committed(&["input"]));

    let (succeeded, plan) = reset(&app, SOURCE, &[]);
    assert!(succeeded, "{plan}");
    let lines = [
        ("delete ", "-counts-changelog"),
        ("delete ", "-words-repartition"),
        ("rewind ", "input"),
        ("keep   ", "-eu-"),
    ];
    lines.iter().for_each(|(verb, topic)| assert_mentions(&plan, &[&format!("{verb} {}", app.topic(topic))]));

    let service = running(&WORDS, app.config("a"));
    let (succeeded, refusal) = reset(&app, SOURCE, &["--execute"]);
    assert!(!succeeded && refusal.contains("is active"), "{refusal}");
    service.stop().unwrap();
    assert_eq!((app.topics(), app.committed(&["input"])), (topics, offsets));

    assert!(reset(&app, SOURCE, &["--execute"]).0);
    assert!(app.topics().into_keys().eq(["-eu-counts-changelog", "input", "output"]));
    process(&app, &WORDS, app.config("a").abandon_changelog(app.topic("-eu-counts-changelog")), "b");
    assert_eq!(counts(&app), "a=2 b=2");
}

#[test]
fn it_refuses_a_group_of_the_streams_protocol() {
    let app = App::new(&[("lines", 1), ("counts", 1)]);
    app.send("lines", words("a"));
    let java = Java.start(&app, "word-count", "a", &["group.protocol=streams"]).running();
    app.settle(&["lines"]);
    let (source, topics) = (["src/topologies.rs", "--name", "WORD_COUNT"], app.topics());
    let (succeeded, refusal) = reset(&app, &source, &["--execute"]);
    assert!(!succeeded && refusal.contains("is active"), "{refusal}");
    assert_eq!(app.topics(), topics);

    java.stop();
    let (succeeded, text) = reset(&app, &source, &["--execute"]);
    assert!(succeeded && app.topics().len() == 2, "{text}");
}

topology! {
    #[optimize]
    const TABLE: Topology = {
        table::<String, String>("input", Materialized("rows")).to_stream().to("output");
    };
}

#[test]
fn a_source_topic_that_is_a_changelog_stays() {
    let app = App::new(&[("-rows-changelog", 1), ("output", 1)]);
    app.send("-rows-changelog", words("a"));
    let service = running(&TABLE, app.config("a").topic("input", app.topic("-rows-changelog")));
    app.settle(&["-rows-changelog"]);
    service.stop().unwrap();

    // The text does not show the optimization, so this name is the one that it suggests for the changelog.
    let text = app.path("topology.txt");
    fs::write(&text, TABLE.description().describe()).unwrap();
    for input in [&["tests/broker/reset.rs", "--name", "TABLE"][..], &[text.to_str().unwrap()]] {
        let (succeeded, plan) = reset(&app, input, &["--execute"]);
        assert!(succeeded && !plan.contains(&format!("delete  {}", app.topic("-rows-changelog"))), "{plan}");
        assert_eq!(app.read("-rows-changelog").len(), 1);
    }
}

topology! {
    const ENRICHED: Topology = {
        let names = table::<String, String>("users", Consumed("people"), Materialized("names"));
        let cities = stream::<String, String>("moves").select_key(|key, _| key.to_lowercase()).to_table(Materialized("cities"));
        stream::<String, String>("input")
            .join(names, |word, name| format!("{word} {name}"))
            .join(cities, |word, city| format!("{word} {city}"))
            .to("output");
    };
}

#[test]
fn a_table_is_whole_wherever_the_streams_start() {
    let start = recent_hour();
    let time = (start + 15).to_string();
    for (to, users, from_text) in [(&*time, "users", false), ("latest", "users", true), ("latest", "crm", false)] {
        let app = App::new(&[("input", 1), (users, 1), ("moves", 1), ("output", 1)]);
        let run = |instance| {
            let service = running(&ENRICHED, app.config(instance).topic("users", app.topic(users)));
            app.settle(&["input", users, "moves"]);
            service
        };
        app.send(users, [Message::new("a", "Ann").at(start)]);
        app.send("moves", [Message::new("A", "Oslo").at(start)]);
        app.send("input", [Message::new("b", "old").at(start + 10)]);
        run("before").stop().unwrap();

        let text = app.path("topology.txt");
        fs::write(&text, ENRICHED.description().describe()).unwrap();
        let (text, source) = ([text.to_str().unwrap()], ["tests/broker/reset.rs", "--name", "ENRICHED"]);
        let (input, topic) = (if from_text { &text[..] } else { &source }, app.topic(users));
        let (mut succeeded, mut plan) = reset(&app, input, &["--execute", "--to", to]);
        if users == "crm" {
            assert!(!succeeded && plan.contains("--table-topic"), "{plan}");
            (succeeded, plan) = reset(&app, input, &["--execute", "--to", to, "--table-topic", &topic]);
        }
        assert!(succeeded && plan.contains("input, partition 0, to offset 1\n"), "{plan}");

        let _service = run("after");
        app.send("input", [Message::new("a", "new").at(start + 20)]);
        app.settle(&["input"]);
        assert_eq!(app.read("output").iter().map(Message::text).collect::<Vec<_>>(), ["new Ann Oslo"]);
    }
}

#[test]
fn a_state_folder_from_before_a_reset_is_not_trusted() {
    let app = App::new(&[("input", 1), ("output", 1)]);
    process(&app, &WORDS, app.config("old"), "a b");
    assert!(reset(&app, SOURCE, &["--execute", "--to", "latest"]).0);
    // The new changelog grows past the old checkpoint.
    process(&app, &WORDS, app.config("new"), "x y z");
    let service = running(&WORDS, app.config("old"));
    assert!(contents::<i64>(&service, "counts").into_keys().eq(["x", "y", "z"]));
}

#[test]
fn it_refuses_a_group_of_the_streams_protocol_that_has_no_offsets() {
    let app = App::new(&[("lines", 1), ("counts", 1)]);
    let _java = Java.start(&app, "word-count", "a", &["group.protocol=streams"]).running();
    let topics = app.topics();
    let (succeeded, refusal) = reset(&app, &["src/topologies.rs", "--name", "WORD_COUNT"], &["--execute"]);
    assert!(!succeeded && refusal.contains("is active") && !refusal.contains("rewind"), "{refusal}");
    assert_eq!(app.topics(), topics);
}

topology! {
    const RENAMED: Topology = {
        stream::<String, String>("input")
            .group_by(|_, word| word.clone())
            .count(Materialized("totals").formerly("counts"))
            .to_stream()
            .to("output");
    };
}

#[test]
fn a_former_store_is_not_copied_again_under_the_rewound_input() {
    let source = ["tests/broker/reset.rs", "--name", "RENAMED"];
    for (is_copied, from_text) in [(false, false), (true, false), (true, true)] {
        let app = plain_app();
        process(&app, &WORDS, app.config("a"), "a b");
        app.delete("-words-repartition");
        if is_copied {
            process(&app, &RENAMED, app.config("a"), "a");
        }
        let text = app.path("topology.txt");
        fs::write(&text, RENAMED.description().describe()).unwrap();
        let text = [text.to_str().unwrap()];
        let (succeeded, plan) = reset(&app, if from_text { &text } else { &source }, &["--execute"]);
        assert!(succeeded && app.topics().into_keys().eq(["input", "output"]), "{plan}");
        process(&app, &RENAMED, app.config("b"), "c");
        assert_eq!(counts(&app), if is_copied { "a=2 b=1 c=1" } else { "a=1 b=1 c=1" });
    }
}

#[test]
fn the_listed_topics_are_those_that_a_migration_creates() {
    let app = plain_app();
    process(&app, &WORDS, app.config("a"), "a");
    let before = app.topics();
    running(&RENAMED, app.config("a")).stop().unwrap();
    let created = app.topics().into_keys().filter(|topic| !before.contains_key(topic));

    let mut command = Command::new(Peer::executable("cargo-topo"));
    command.current_dir(env!("CARGO_MANIFEST_DIR")).args(["topics", "tests/broker/reset.rs", "--name", "RENAMED"]);
    let listed = String::from_utf8(command.args(["--application-id", &app.id]).output().unwrap().stdout).unwrap();
    assert_eq!(
        listed,
        created
            .chain(["-topo-deployed".to_owned()])
            .collect::<BTreeSet<_>>()
            .into_iter()
            .map(|topic| app.topic(&topic) + "\n")
            .collect::<String>()
    );
    assert_mentions(listed, &["-totals-formerly"]);
}
