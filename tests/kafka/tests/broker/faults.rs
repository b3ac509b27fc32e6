//! Crashes, pauses and rebalances while records keep coming.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use topo::kafka::Guarantee::{self, AtLeastOnce, ExactlyOnce};
use topo_kafka_tests::Language::Rust;
use topo_kafka_tests::topologies::{BUCKETS, TALLY, note};
use topo_kafka_tests::{App, Message, Peer, broker, eventually, until};

use crate::{contents, running};

pub const TOPICS: &[(&str, i32)] = &[("events", 4), ("copies", 2), ("counts", 2)];
/// Far more events than a request holds here. The broker may store one that it dies before answering.
const IN_FLIGHT: usize = 200;
const SHORT_TIMEOUTS: &[&str] = &["session.timeout.ms=4000"];

pub fn start(app: &App, guarantee: Guarantee, instance: &str, settings: &[&str]) -> Peer {
    let own: &[&str] = match guarantee {
        ExactlyOnce => &["processing.guarantee=exactly_once_v2", "transaction.timeout.ms=5000"],
        _ => &["processing.guarantee=at_least_once", "commit.interval.ms=500"],
    };
    Rust.start(app, "tally", instance, &[own, settings].concat())
}

pub fn send(app: &App, events: std::ops::Range<usize>) {
    app.send("events", events.map(|event| Message::new(event, event)));
}

/// Sends events for as long as `trouble` lasts, and returns how many.
pub fn under_load<T>(app: &App, trouble: impl FnOnce() -> T) -> (usize, T) {
    struct Raise<'a>(&'a AtomicBool);
    impl Drop for Raise<'_> {
        fn drop(&mut self) {
            self.0.store(true, Ordering::Relaxed);
        }
    }

    let over = AtomicBool::new(false);
    thread::scope(|scope| {
        let feeder = scope.spawn(|| {
            let mut sent = 0;
            while !over.load(Ordering::Relaxed) {
                send(app, sent..sent + 10);
                sent += 10;
            }
            sent
        });
        let raise = Raise(&over);
        let outcome = trouble();
        drop(raise);
        (feeder.join().unwrap(), outcome)
    })
}

/// Waits until the application commits some more, on every partition.
pub fn progress(app: &App) {
    let ends = eventually("the broker", || app.ends(&["events"]));
    until("progress", || {
        let committed = app.committed(&["events"]).unwrap_or_default();
        ends.iter().all(|(partition, end)| committed.get(partition) > Some(end))
    });
}

/// How many records a failure could now make count again.
fn uncommitted(app: &App) -> usize {
    let topics = ["events", "-buckets-repartition"];
    let (committed, ends) = eventually("the broker", || app.committed(&topics).zip(app.ends(&topics)));
    ends.iter().map(|(partition, end)| end - committed.get(partition).unwrap_or(&0)).sum::<i64>() as usize
}

/// Judges the outputs, and the state that a fresh instance restores from the changelogs.
pub fn check(app: &App, guarantee: Guarantee, sent: usize) {
    check_with_repeats(app, guarantee, sent, 0);
}

/// `repeats` is the most records that may count again under `AtLeastOnce`.
fn check_with_repeats(app: &App, guarantee: Guarantee, sent: usize, repeats: usize) {
    let (mut counts, mut seen) = (BTreeMap::<String, i64>::new(), BTreeMap::<String, Vec<u8>>::new());
    for event in 0..sent {
        let bucket = (event % BUCKETS).to_string();
        *counts.entry(bucket.clone()).or_default() += 1;
        let bits = seen.entry(bucket).or_default();
        *bits = note(std::mem::take(bits), event);
    }

    let copies: Vec<usize> = app.read("copies").iter().map(|copy| copy.text().parse().unwrap()).collect();
    assert!(copies.iter().copied().collect::<BTreeSet<_>>().into_iter().eq(0..sent), "an event was lost");
    let fresh = running(&TALLY, app.config("fresh").guarantee(guarantee));
    assert!(contents::<Vec<u8>>(&fresh, "seen") == seen, "the state has lost an event");
    let restored = contents::<i64>(&fresh, "counts");
    if guarantee == AtLeastOnce && repeats > 0 {
        assert!(counts.iter().all(|(bucket, count)| restored[bucket] >= *count));
        let total = restored.values().sum::<i64>() as usize;
        assert!(total.max(copies.len()) <= sent + repeats, "{total} and {} for {sent} and {repeats}", copies.len());
        return;
    }

    assert_eq!((copies.len(), &restored), (sent, &counts));
    let mut last = BTreeMap::new();
    for update in app.read("counts") {
        let count: i64 = update.text().parse().unwrap();
        assert!(last.insert(String::from_utf8(update.key).unwrap(), count) < Some(count), "a count went back");
    }
    assert_eq!(last, counts);
}

pub fn finish(app: &App, guarantee: Guarantee, sent: usize, peers: impl IntoIterator<Item = Peer>) {
    finish_with_repeats(app, guarantee, sent, 0, peers);
}

fn finish_with_repeats(
    app: &App,
    guarantee: Guarantee,
    sent: usize,
    repeats: usize,
    peers: impl IntoIterator<Item = Peer>,
) {
    let peers: Vec<Peer> = peers.into_iter().collect();
    app.settle(&["events"]);
    peers.into_iter().for_each(|peer| drop(peer.stop()));
    check_with_repeats(app, guarantee, sent, repeats);
}

fn twenty_kills(guarantee: Guarantee) {
    let app = App::new(TOPICS);
    // A static member's successor takes its place without waiting for its session to end.
    let start = || start(&app, guarantee, "a", &["group.instance.id=a", "session.timeout.ms=6000"]);
    let mut random = fastrand::Rng::with_seed(9);
    let mut repeats = 0;
    let (sent, ()) = under_load(&app, || {
        for kill in 0..20 {
            // Every fourth is killed while it starts or restores.
            let (peer, longest_life) = if kill % 4 == 3 { (start(), 300) } else { (start().running(), 1200) };
            thread::sleep(Duration::from_millis(random.u64(..longest_life)));
            peer.kill();
            repeats += uncommitted(&app);
        }
    });
    finish_with_repeats(&app, guarantee, sent, repeats, [start().running()]);
    assert!(app.read_as("copies", "read_uncommitted").len() > sent, "no kill interrupted any work");
}

fn broker_restart(guarantees: [Guarantee; 2]) {
    let apps = [App::alone(TOPICS), App::beside_another(TOPICS)];
    let peers = [0, 1].map(|index| start(&apps[index], guarantees[index], "a", SHORT_TIMEOUTS).running());
    let (first, (second, ())) = under_load(&apps[0], || {
        under_load(&apps[1], || {
            apps.iter().for_each(progress);
            let logged = peers.each_ref().map(|peer| peer.log().len());
            // The outage outlasts the sessions, the transactions and the records in flight.
            let gave_up = |index: usize| peers[index].log()[logged[index]..].contains("trying again");
            broker::while_dead(|| until("the instances to notice", || gave_up(0) && gave_up(1)));
            apps.iter().for_each(progress);
        })
    });
    for (index, (sent, peer)) in [first, second].into_iter().zip(peers).enumerate() {
        finish_with_repeats(&apps[index], guarantees[index], sent, IN_FLIGHT, [peer]);
    }
}

fn joining_and_leaving(guarantee: Guarantee) {
    let app = App::new(TOPICS);
    let first = start(&app, guarantee, "a", &[]).running();
    let (sent, second) = under_load(&app, || {
        progress(&app);
        let second = start(&app, guarantee, "b", &["num.stream.threads=2"]).running();
        progress(&app);
        first.stop();
        progress(&app);
        // It returns to a state folder that is out of date.
        let first = start(&app, guarantee, "a", &[]).running();
        progress(&app);
        first.stop();
        second
    });
    finish(&app, guarantee, sent, [second]);
    assert_eq!(app.read("copies").len(), sent, "a rebalance without a failure repeats nothing");
}

fn pause(guarantee: Guarantee) {
    let app = App::new(TOPICS);
    let [sleeper, other] = ["a", "b"].map(|instance| start(&app, guarantee, instance, SHORT_TIMEOUTS).running());
    let (sent, repeats) = under_load(&app, || {
        until("both to join", || app.members() == Some(2));
        progress(&app);
        // Once it has written more than it has committed, it has work to wake up with.
        let committed = app.ends(&["copies"]).unwrap();
        until("more work", || app.ends(&["copies"]).unwrap().iter().all(|(it, end)| *end > committed[it] + 20));
        sleeper.signal("STOP");
        let repeats = uncommitted(&app);
        until("the group to expel it", || app.members() == Some(1));
        progress(&app);
        repeats
    });
    // No event follows, so none can overwrite what the paused instance writes when it wakes.
    app.settle(&["events"]);
    sleeper.signal("CONT");
    until("it to come back", || app.members() == Some(2));
    finish_with_repeats(&app, guarantee, sent, repeats, [sleeper, other]);
}

macro_rules! under_each_guarantee {
    ($($scenario:ident),*) => {$(
        mod $scenario {
            #[test]
            fn at_least_once() {
                super::$scenario(super::AtLeastOnce);
            }

            #[test]
            fn exactly_once() {
                super::$scenario(super::ExactlyOnce);
            }
        }
    )*};
}

under_each_guarantee!(twenty_kills, joining_and_leaving, pause);

#[test]
fn a_broker_restart_under_each_guarantee() {
    broker_restart([AtLeastOnce, ExactlyOnce]);
}

#[test]
fn a_stop_returns_though_the_broker_died_in_mid_transaction() {
    let app = App::alone(TOPICS);
    let peer = start(&app, ExactlyOnce, "a", &["num.stream.threads=8", "stop.timeout.ms=3000"]).running();
    send(&app, 0..200_000);
    broker::while_dead(|| {
        // Time for each thread to reach its commit.
        thread::sleep(Duration::from_secs(1));
        let (succeeded, log) = peer.end();
        // Each thread gives up its commit after 5 s, and the stop after 3 s.
        assert!(!succeeded && log.contains("Error: the service did not stop within 3s"), "{log}");
    });
}
