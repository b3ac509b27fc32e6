//! How running tasks fare while their thread restores the tasks of an instance that has left.

use std::thread;
use std::time::{Duration, Instant};

use rdkafka::producer::Producer;
use topo_kafka_tests::figures::{ROUNDS, print_heading, print_row};
use topo_kafka_tests::{App, Language, Message, Peer, TIMEOUT, until};

use crate::probes::{self, Probes, WARM_UP};

const KEYS: u32 = 4_000_000;
const QUIET_TIME: Duration = Duration::from_secs(8);
const BACKLOG: u32 = 1_000_000;

pub fn run() {
    let rounds = [(); ROUNDS].map(|()| (with_two_instances(latencies), with_two_instances(rates)));
    print_heading(&format!("two running tasks, beside two with {} keys", KEYS / 2), ["before", "during the restore"]);
    for (index, label) in ["median latency, ms", "longest wait, ms"].into_iter().enumerate() {
        print_row(label, 1, rounds.map(|(latencies, _)| latencies[index]));
    }
    print_row("records a second, with a backlog", 0, rounds.map(|(_, rates)| rates));
}

/// `measure` gets the instance that is to leave, and the one that stays.
fn with_two_instances<T>(measure: fn(&App, Peer, &Peer) -> T) -> T {
    let app = probes::app();
    let start = |instance| {
        Language::Rust
            .start(&app, "large-state", instance, &["processing.guarantee=at_least_once", "commit.interval.ms=200"])
            .running()
    };
    let (leaving, staying) = (start("leaving"), start("staying"));
    until("two tasks to move", || running_partitions(&staying).len() == 2);
    probes::fill(&app, KEYS);
    let figures = measure(&app, leaving, &staying);
    staying.stop();
    app.topics().keys().for_each(|topic| app.delete(topic));
    figures
}

fn running_partitions(peer: &Peer) -> Vec<i32> {
    peer.log().lines().filter_map(|line| line.split_once("a task is running task=0_")?.1.parse().ok()).collect()
}

fn latencies(app: &App, leaving: Peer, staying: &Peer) -> [[f64; 2]; 2] {
    let (own, probes) = (running_partitions(staying), Probes::default());
    let phases = probes.during(app, || {
        thread::sleep(QUIET_TIME);
        let quiet = probes.settle();
        leaving.stop();
        until("the restore", || running_partitions(staying).len() == 4);
        [WARM_UP..quiet, quiet..probes.settle()]
    });
    [0.5, 1.0].map(|quantile| phases.clone().map(|numbers| probes.quantile_ms(numbers, &own, quantile)))
}

fn rates(app: &App, leaving: Peer, staying: &Peer) -> [f64; 2] {
    let own = running_partitions(staying);
    let rate_after = |event: Box<dyn FnOnce() + '_>| {
        let (producer, mut random) = (app.begin(), fastrand::Rng::with_seed(1));
        let update = |_| Message { partition: random.choice(&own).copied(), ..Message::new(random.u32(..KEYS), "") };
        app.send_with(&producer, "updates", (0..BACKLOG).map(update));
        event();
        let start = Instant::now();
        producer.commit_transaction(TIMEOUT).unwrap();
        app.settle(&["updates"]);
        f64::from(BACKLOG) / start.elapsed().as_secs_f64()
    };
    // The first pass adds keys that the others find.
    let [_, before] = [(); 2].map(|()| rate_after(Box::new(|| ())));
    let during = rate_after(Box::new(|| {
        leaving.stop();
        until("the tasks to move", || staying.log().contains(r#"tasks="0_0 0_1 0_2 0_3""#));
    }));
    assert!(running_partitions(staying).len() < 4, "the restore ended before the backlog did");
    [before, during]
}
