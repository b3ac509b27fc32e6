//! Stores coming back: from a checkpoint, from nothing, and from files that cannot be trusted.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, thread};

use rdkafka::producer::Producer;
use topo::kafka::Guarantee::{AtLeastOnce, ExactlyOnce};
use topo::kafka::{Service, Status};
use topo::{Json, KeyValueStore, OnDecodeError, topology};
use topo_kafka_tests::Language::Rust;
use topo_kafka_tests::topologies::BUCKETS;
use topo_kafka_tests::{App, Message, TIMEOUT, until};

use crate::changelogs::UNLOGGED;
use crate::faults::{TOPICS, check, send, start};
use crate::{assert_mentions, contents, counts, plain_app, process, running, words};

/// Runs the instance `a` over its next events, and returns its log.
fn round(app: &App, sent: &mut usize) -> String {
    send(app, *sent..*sent + 3 * BUCKETS);
    *sent += 3 * BUCKETS;
    let peer = start(app, ExactlyOnce, "a", &[]).running();
    app.settle(&["events"]);
    peer.stop()
}

pub fn restored_records(log: &str) -> usize {
    let counts = log.lines().filter(|line| line.contains("restored")).filter_map(|line| line.split_once(" records="));
    counts.map(|(_, rest)| rest.split(' ').next().unwrap().parse::<usize>().unwrap()).sum()
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// The first keyspace is the database's own.
fn is_table(folder: &Path, file: &Path) -> bool {
    file.parent().unwrap().ends_with("tables") && !file.starts_with(folder.join("stores/keyspaces/0"))
}

type Damage = fn(&Path);

fn rewrite(file: &Path, change: fn(&mut Vec<u8>)) {
    let mut bytes = fs::read(file).unwrap();
    change(&mut bytes);
    fs::write(file, bytes).unwrap();
}

#[test]
fn a_checkpoint_spares_the_restore_and_a_wiped_folder_does_not() {
    let (app, mut sent) = (App::new(TOPICS), 0);
    round(&app, &mut sent);
    assert_eq!(restored_records(&round(&app, &mut sent)), 0);

    let logged = app.read("-counts-changelog").len() + app.read("-seen-changelog").len();
    fs::remove_dir_all(app.path("a")).unwrap();
    assert_eq!(restored_records(&round(&app, &mut sent)), logged);
    check(&app, ExactlyOnce, sent);
}

#[test]
fn a_damaged_folder_is_set_aside() {
    let (app, mut sent) = (App::new(TOPICS), 0);
    let folder = app.path("a").join(&app.id);
    let damages: [(bool, Damage); 4] = [
        // This one shows only when the block is read.
        (false, |table| rewrite(table, |bytes| bytes[60] ^= 1)),
        (false, |table| rewrite(table, |bytes| bytes.truncate(bytes.len() / 2))),
        (false, |table| fs::remove_file(table).unwrap()),
        (true, |file| rewrite(file, |bytes| *bytes = vec![0xA5; 300])),
    ];
    round(&app, &mut sent);
    for (to_every_file, damage) in damages {
        files(&folder).iter().filter(|file| to_every_file || is_table(&folder, file)).for_each(|file| damage(file));
        assert_mentions(round(&app, &mut sent), &["damaged; restoring"]);
    }
    assert!(["damaged", "damaged-4"].iter().all(|kept_in| folder.join(kept_in).is_dir()));
    check(&app, ExactlyOnce, sent);
}

topology! {
    const IN_MEMORY: Topology = {
        stream::<String, String>("input").group_by_key().count(Materialized("counts").in_memory()).to_stream().to("output");
    };

    #[optimize]
    const REUSED_SOURCE: Topology = {
        table::<String, String>("input", Materialized("rows")).to_stream().to("output");
    };
}

/// A store without a changelog is saved at each commit, so its tables soon need compacting.
#[test]
fn a_compactor_that_has_failed_stops_the_service() {
    let app = App::new(&[("input", 1), ("output", 1)]);
    let service = running(&UNLOGGED, app.config("a"));
    // The keys only grow, so nothing but the compactor reads the damage.
    let mut keys = (1_000_000..).map(|key| Message::new(key, ""));
    app.send("input", keys.by_ref().take(20));
    let folder = app.path("a").join(&app.id);
    app.settle(&["input"]);
    // A query is answered after the commit's save.
    assert_eq!(contents::<i64>(&service, "counts").len(), 20);
    for table in files(&folder).iter().filter(|file| is_table(&folder, file)) {
        rewrite(table, |bytes| bytes[60] ^= 1);
    }
    until("the service to fail", || {
        app.send("input", keys.next());
        service.handle().status() == Status::Stopped
    });
    assert_mentions(service.wait().unwrap_err(), &["could not be compacted"]);
}

#[test]
fn a_store_in_memory_comes_back_from_its_changelog() {
    let app = plain_app();
    process(&app, &IN_MEMORY, app.config("a"), "a b a");
    process(&app, &IN_MEMORY, app.config("a"), "a");
    assert_eq!(counts(&app), "a=3 b=1");
}

#[test]
fn a_store_without_a_changelog_comes_back_from_disk() {
    let app = plain_app();
    process(&app, &UNLOGGED, app.config("a"), "a b a");
    process(&app, &UNLOGGED, app.config("a"), "a");
    assert_eq!((counts(&app).as_str(), app.topics().len()), ("a=3 b=1", 2));
}

#[test]
fn a_source_topic_restores_only_what_was_committed() {
    let app = plain_app();
    process(&app, &REUSED_SOURCE, app.config("a"), "a b");
    app.send("input", words("c").chain([Message { value: None, ..Message::new("a", "") }]));
    let service = running(&REUSED_SOURCE, app.config("b"));
    app.settle(&["input"]);
    assert!(contents::<String>(&service, "rows").into_keys().eq(["b", "c"]));
    assert_eq!((app.read("output").len(), app.topics().len()), (4, 2));
}

/// A new leader does that for a while. Here an open transaction does, which the first instance has read past.
#[test]
fn a_restore_waits_while_the_broker_shows_less_than_the_known_end() {
    let app = App::new(&[("input", 1), ("output", 1)]);
    let config = |instance| app.config(instance).guarantee(AtLeastOnce).set("isolation.level", "read_uncommitted");
    app.send("input", words("shown"));
    let producer = app.begin();
    app.send_with(&producer, "input", words("hidden"));
    process(&app, &REUSED_SOURCE, config("a"), "behind");

    let service = Service::start(&REUSED_SOURCE, (), config("b")).unwrap();
    until("the restore", || matches!(service.handle().status(), Status::Restoring | Status::Running));
    // Time to reach what the broker shows, and to take that for the end.
    thread::sleep(Duration::from_secs(2));
    producer.commit_transaction(TIMEOUT).unwrap();
    assert!(contents::<String>(&service, "rows").into_keys().eq(["behind", "hidden", "shown"]));
}

#[test]
fn a_source_topic_restores_keys_as_the_table_spells_them() {
    topology! {
        #[optimize]
        const JSON_KEYS: Topology = {
            table::<Json<(i32, i32)>, String>("input", Materialized("rows"));
        };
    }
    let app = plain_app();
    app.send("input", [Message::new("[1, 2]", "spaced"), Message::new("no JSON", "skipped")]);
    for instance in ["processes", "restores"] {
        let service = running(&JSON_KEYS, app.config(instance).on_decode_error(OnDecodeError::Skip));
        app.settle(&["input"]);
        let rows = KeyValueStore::<Json<(i32, i32)>, String>::named("rows");
        assert_eq!(rows.get(&service, &Json((1, 2))).unwrap().as_deref(), Some("spaced"));
        assert_eq!(rows.all(&service).unwrap().len(), 1);
    }
}

#[test]
fn a_long_changelog_of_windows_restores_every_live_one() {
    const COUNT: i64 = 25_000;
    let app = App::new(&[("left", 1), ("right", 1), ("pairs", 1)]);
    let start = |instance| Rust.start(&app, "join", instance, &["processing.guarantee=exactly_once_v2"]).running();
    // They span 250 s, of which the store keeps the last 62.
    let record = |number: i64| Message::new(number, number).at(1_700_000_000_000 + number * 10);
    app.send("left", (0..COUNT).map(record));
    let peer = start("a");
    app.settle(&["left"]);
    peer.stop();

    let peer = start("b");
    app.send("right", [0, 18_000, 19_000, COUNT - 65, COUNT - 1].map(record));
    app.settle(&["right"]);
    assert_eq!(restored_records(&peer.stop()), COUNT as usize);
    assert!(app.read("pairs").iter().map(Message::text).eq(["19000+19000", "24935+24935", "24999+24999"]));
}
