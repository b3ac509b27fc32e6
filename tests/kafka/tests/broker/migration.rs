//! A Java application with generated names and `Long` counts is taken over by chosen names and JSON totals.

use std::collections::BTreeMap;
use std::fs;

use topo::Json;
use topo_kafka_tests::Language::{Java, Rust};
use topo_kafka_tests::successors::{SETTLED_TOTALS, TOTALS, Total};
use topo_kafka_tests::{App, Message, Peer, until};

use crate::state::restored_records;
use crate::{assert_mentions, contents, running};

const TOPICS: &[(&str, i32)] = &[("purchases", 2), ("members", 2), ("counts", 2)];
const INPUTS: &[&str] = &["purchases", "members"];
const OLD: &str = "-KSTREAM-AGGREGATE-STATE-STORE-0000000001-changelog";
const NEW: &str = "-totals-changelog";
const CUSTOMERS: i64 = 16_000;

/// One application that Java runs throughout, and one that Java hands over after the first round.
struct Pair {
    reference: Peer,
    steady: App,
    handed: App,
    guarantee: String,
    rounds: i64,
}

impl Pair {
    fn after_java(guarantee: &str) -> Self {
        let (steady, handed) = (App::new(TOPICS), App::beside_another(TOPICS));
        let guarantee = format!("processing.guarantee={guarantee}");
        let [reference, java] = [&steady, &handed].map(|app| Java.start(app, "purchases", "java", &[&guarantee]));
        let mut pair = Self { reference, steady, handed, guarantee, rounds: 0 };
        pair.round();
        java.stop();
        pair
    }

    /// Every customer buys in the first round, and some of them in each later one, which also ends a membership.
    fn round(&mut self) {
        let round = self.rounds;
        for app in [&self.steady, &self.handed] {
            let buyers = (0..CUSTOMERS).filter(|customer| round == 0 || customer % 7 <= round % 2);
            app.send("purchases", buyers.chain(0..50).map(|customer| Message::new(customer, "")));
            match round {
                0 => app.send("members", (0..9).map(|member| Message::new(member, "joined"))),
                _ => app.send("members", [Message { value: None, ..Message::new(round, "") }]),
            }
        }
        self.handed.settle(INPUTS);
        self.rounds += 1;
    }

    fn start(&self, topology: &str, instance: &str, settings: &[&str]) -> Peer {
        Rust.start(&self.handed, topology, instance, &[&[&*self.guarantee], settings].concat())
    }

    /// How many offsets the new changelog has, aborted records included.
    fn written(&self) -> i64 {
        let exists = self.handed.topics().contains_key(NEW);
        exists.then(|| self.handed.ends(&[NEW])).flatten().map_or(0, |ends| ends.values().sum())
    }

    /// Compares the outputs, and the state that a fresh instance without `formerly` restores, with Java's.
    fn finish(self) {
        self.steady.settle(INPUTS);
        self.reference.stop();
        let last = |app: &App, topic: &str| -> BTreeMap<String, String> {
            let last: BTreeMap<_, _> = app.read(topic).into_iter().map(|it| (it.key, it.value)).collect();
            let text = |bytes| String::from_utf8(bytes).unwrap();
            last.into_iter().filter_map(|(key, value)| Some((text(key), text(value?)))).collect()
        };
        let expected = last(&self.steady, "counts");
        assert_eq!(expected.len() as i64, CUSTOMERS);
        assert!(last(&self.handed, "counts") == expected, "the outputs differ");

        let fresh = running(&SETTLED_TOTALS, self.handed.config("fresh"));
        let totals = contents::<Json<Total>>(&fresh, "totals").into_iter();
        assert!(totals.map(|(key, total)| (key, total.purchases.to_string())).eq(expected), "the totals differ");
        assert_eq!(contents::<String>(&fresh, "club"), last(&self.steady, "-members-changelog"));
    }
}

#[test]
fn it_is_made_once_and_outlasts_the_offsets_of_the_group() {
    let mut pair = Pair::after_java("at_least_once");
    let old = pair.handed.ends(&[OLD]);
    let peer = pair.start("totals", "a", &[]).running();
    until("the log to free the old changelog", || peer.log().contains(&format!("{OLD}` may be deleted")));
    assert_eq!(pair.handed.read(NEW).len(), pair.handed.read(OLD).len());
    pair.round();
    assert_mentions(peer.stop(), &["copying", "copied a partition"]);

    let written = pair.written();
    assert_eq!(restored_records(&pair.start("totals", "a", &[]).running().stop()), 0, "the local store is kept");
    pair.handed.delete_offsets();
    let lost = INPUTS.iter().map(|topic| format!("{}:offsets-lost", pair.handed.topic(topic)));
    let config = lost.fold(pair.handed.config("b"), topo::kafka::Config::accept);
    running(&TOTALS, config.set("auto.offset.reset", "latest")).stop().unwrap();
    assert_eq!((pair.written(), pair.handed.ends(&[OLD])), (written, old));
    pair.finish();
}

fn with_every_fault(guarantee: &str, seed: u64) {
    let mut pair = Pair::after_java(guarantee);
    let mut random = fastrand::Rng::with_seed(seed);
    let mut interrupt = |pair: &Pair| {
        let goal = pair.written() + random.i64(1..CUSTOMERS * 2 / 5);
        until("the copy to go on", || pair.written() >= goal);
    };
    // A static member's successor takes its place without waiting for its session to end.
    for _ in 0..4 {
        let peer = pair.start("slow-totals", "a", &["group.instance.id=a", "session.timeout.ms=3000"]);
        interrupt(&pair);
        peer.kill();
    }
    assert!(pair.handed.read_as("-totals-formerly", "read_uncommitted").len() >= 4, "a copy was not begun again");

    // One instance stands still in the middle of its copy, and wakes when another has gone on from there.
    let timeout = ["session.timeout.ms=4000"];
    let zombie = pair.start("slow-totals", "a", &["group.instance.id=a", timeout[0]]);
    interrupt(&pair);
    zombie.signal("STOP");
    assert!(!zombie.log().lines().any(|line| line == "running"), "the copy was over too soon");
    let others = ["b", "c"].map(|instance| pair.start("slow-totals", instance, &timeout)).map(Peer::running);
    until("the group to settle", || pair.handed.members() == Some(2));
    pair.round();
    zombie.signal("CONT");
    until("it to come back", || pair.handed.members() == Some(3));
    others.into_iter().chain([zombie]).for_each(|peer| drop(peer.stop()));

    fs::remove_dir_all(pair.handed.path("b")).unwrap();
    for instance in ["b", "a"] {
        let peer = pair.start("slow-totals", instance, &[]).running();
        pair.round();
        assert!(!peer.stop().contains("copying"));
    }
    pair.finish();
}

#[test]
fn kills_a_zombie_two_instances_and_a_wiped_folder_at_least_once() {
    with_every_fault("at_least_once", 1);
}

#[test]
fn kills_a_zombie_two_instances_and_a_wiped_folder_exactly_once() {
    with_every_fault("exactly_once_v2", 2);
}
