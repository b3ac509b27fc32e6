//! Java, then Rust, then Java again under one application id, beside Java alone.

use std::collections::BTreeMap;

use topo_kafka_tests::Language::{Java, Rust};
use topo_kafka_tests::successors::{INVOICES, NAMED_LAYOUT};
use topo_kafka_tests::{App, Message, until};

use crate::{recent_hour, running};

const INPUTS: [&str; 5] = ["clicks", "views", "orders", "customers", "readings"];
const OUTPUTS: [&str; 5] = ["counts", "visits", "pairs", "invoices", "totals"];
/// Not a multiple of the window, so that each handover between Java and Rust splits some windows.
const ROUND_MS: i64 = 23_000;

fn send_round(app: &App, epoch: i64, round: i64) {
    let mut random = fastrand::Rng::with_seed(round as u64);
    let start = epoch + round * ROUND_MS;
    let mut send = |topic, count: i64, make: &dyn Fn(&mut fastrand::Rng, i64) -> Message| {
        app.send(topic, (0..count).map(|index| make(&mut random, index).at(start + index * ROUND_MS / count)));
    };
    // Keys of every length modulo 4 take the partitioner's hash through all of its paths.
    let user = |random: &mut fastrand::Rng| ["al", "bob", "cleo", "dinah", "eleanor", "françois"][random.usize(..6)];
    send("clicks", 120, &|random, _| Message::new(user(random), random.char('a'..='h')));
    send("views", 40, &|random, index| Message::new(user(random), format!("{round}.{index}")));
    // Rounds change few rows, so most results need a row or a subscription that the other language wrote.
    send("orders", 14, &|random, index| {
        let order = Message::new(random.u8(..25), format!("{}:{round}.{index}", user(random)));
        if index % 7 == 6 { Message { value: None, ..order } } else { order }
    });
    send("customers", if round == 0 { 12 } else { 2 }, &|random, _| Message::new(user(random), round));
    send("readings", 60, &|random, _| Message::new(user(random), ""));
}

/// The last value of each key for a table, and every record for a stream, each with its partition.
fn results(app: &App, topic: &str) -> Vec<Message> {
    let mut messages = app.read(topic);
    if !matches!(topic, "pairs" | "totals") {
        let last: BTreeMap<_, _> = messages.into_iter().map(|message| (message.key.clone(), message)).collect();
        messages = last.into_values().filter(|message| message.value.is_some()).collect();
    }
    if topic == "invoices" {
        // Which of its two tables' updates comes last, and lends the result its time, is a race.
        messages.iter_mut().for_each(|message| message.timestamp = None);
    }
    messages.sort();
    messages
}

fn hand_over(guarantee: &str, java_settings: &[&str]) {
    let topics: Vec<_> = INPUTS.iter().chain(&OUTPUTS).map(|&name| (name, 3)).collect();
    let (steady, handed) = (App::new(&topics), App::beside_another(&topics));
    let java_settings = [&[guarantee], java_settings].concat();
    let uninterrupted = Java.start(&steady, "takeover", "java", &[guarantee]).running();

    let epoch = recent_hour();
    for (round, language) in (0..).zip([Java, Rust, Java]) {
        [&steady, &handed].into_iter().for_each(|app| send_round(app, epoch, round));
        let settings = if language == Java { &java_settings[..] } else { &[guarantee, "num.stream.threads=2"] };
        // Java comes back to the state folder that it left, as in a rollback.
        let peer = language.start(&handed, "takeover", &format!("{language:?}"), settings).running();
        handed.settle(&INPUTS);
        peer.stop();

        steady.settle(&INPUTS);
        assert_eq!(handed.topics(), steady.topics());
        // Twelve characters of Base64 hold the version and the stream time.
        let times = |app: &App| {
            app.bookmarks("readings").iter().map(|it| it[..it.len().min(12)].to_owned()).collect::<Vec<_>>()
        };
        assert_eq!(times(&handed), times(&steady));
        for topic in OUTPUTS {
            let expected = results(&steady, topic);
            assert!(expected.len() >= 5, "`{topic}` has too few results to compare");
            assert_eq!(results(&handed, topic), expected, "`{topic}` after {language:?} in round {round}");
        }
    }
    uninterrupted.stop();
}

#[test]
fn at_least_once() {
    hand_over("processing.guarantee=at_least_once", &[]);
}

#[test]
fn exactly_once_from_the_streams_group_protocol() {
    hand_over("processing.guarantee=exactly_once_v2", &["group.protocol=streams"]);
}

#[test]
fn a_service_waits_for_java_to_leave_the_group() {
    for protocol in ["group.protocol=classic", "group.protocol=streams"] {
        let app = App::new(&[("lines", 2), ("counts", 1)]);
        let java = Java.start(&app, "word-count", "java", &[protocol]).running();
        let rust = Rust.start(&app, "word-count", "rust", &[]);
        until("it to be turned away", || rust.log().contains("waiting for members of another kind"));
        app.send("lines", [Message::new("", "a A")]);
        app.settle(&["lines"]);
        java.stop();

        app.send("lines", [Message::new("", "a")]);
        app.settle(&["lines"]);
        rust.stop();
        assert_eq!(app.read("counts").pop().unwrap().value.unwrap(), 3_i64.to_be_bytes());
    }
}

#[test]
fn chosen_names_take_over_the_generated_ones() {
    let topics: Vec<_> = INPUTS.iter().chain(&OUTPUTS).map(|&name| (name, 2)).collect();
    let (steady, handed, epoch) = (App::new(&topics), App::beside_another(&topics), recent_hour());
    let uninterrupted = Java.start(&steady, "takeover", "java", &[]);
    let versions = [(Java, "takeover", "java"), (Rust, "named-takeover", "a"), (Rust, "named-takeover", "wiped")];
    for (round, (language, topology, instance)) in (0..).zip(versions) {
        [&steady, &handed].into_iter().for_each(|app| send_round(app, epoch, round));
        let peer = language.start(&handed, topology, instance, &[]).running();
        [&steady, &handed].into_iter().for_each(|app| app.settle(&INPUTS));
        peer.stop();
    }
    uninterrupted.stop();
    OUTPUTS.iter().for_each(|topic| assert_eq!(results(&handed, topic), results(&steady, topic), "`{topic}`"));
}

#[test]
fn every_kind_of_javas_changelogs_is_copied_record_for_record() {
    let inputs = ["one", "two", "three", "four", "five"];
    let (app, epoch) = (App::new(&inputs.map(|name| (name, 1))), recent_hour());
    for (input, spread) in inputs.into_iter().zip([3, 4, 5, 6, 7]) {
        let record = |index: i64| Message::new(index % spread, index % 9).at(epoch + index * 2_000);
        app.send(input, (0..60).map(record));
    }
    let java = Java.start(&app, "layout", "java", &[]).running();
    app.settle(&inputs);
    java.stop();

    let log = |name: &str| {
        let mut records = app.read(&format!("-{name}-changelog"));
        records.sort_by_key(|record| record.partition);
        records
    };
    let stores = NAMED_LAYOUT.description().stores();
    running(&NAMED_LAYOUT, app.config("a").threads(2)).stop().unwrap();
    for store in stores {
        let old = log(store.formerly().unwrap());
        assert!(!old.is_empty(), "Java wrote nothing for `{}`", store.name());
        assert_eq!(log(store.name()), old, "`{}`", store.name());
    }
    let kinds: std::collections::BTreeSet<_> = stores.iter().map(|store| store.kind()).collect();
    assert_eq!(kinds.len(), 9);
}

#[test]
fn rows_that_java_spelt_otherwise_still_get_the_updates_of_their_foreign_keys() {
    let app = App::new(&[("orders", 2), ("customers", 2), ("invoices", 1)]);
    app.send("customers", [Message::new("c", "Ann")]);
    app.send("orders", [Message::new("o", r#"{"cents":5,"customer":"c"}"#)]);
    let java = Java.start(&app, "invoices", "java", &[]).running();
    app.settle(&["orders", "customers"]);
    java.stop();
    assert!(app.read("-orders-changelog")[0].text().contains(r#""cents" : 5"#));

    app.send("customers", [Message::new("c", "Anne")]);
    let _service = running(&INVOICES, app.config("a"));
    app.settle(&["orders", "customers"]);
    assert_eq!(app.read("invoices").last().unwrap().text(), "Anne owes 5");
}
