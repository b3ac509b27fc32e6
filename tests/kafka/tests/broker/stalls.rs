//! Work that takes too long.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use topo::kafka::{Error, Service, Status};
use topo::topology;
use topo_kafka_tests::Language::Rust;
use topo_kafka_tests::{App, Message, until};

use crate::{assert_mentions, words};

topology! {
    const GATED: Topology<Arc<Mutex<()>>> = |gate| {
        stream::<String, String>("input").peek(|_, _| drop(gate.lock())).to("output");
    };
}

pub const TOPICS: &[(&str, i32)] = &[("input", 1), ("copies", 1), ("output", 1)];
pub const AT_LEAST_ONCE: &str = "processing.guarantee=at_least_once";
pub const EXACTLY_ONCE: &str = "processing.guarantee=exactly_once_v2";

#[test]
fn a_stuck_closure_shows_as_a_stall_and_does_not_hold_up_a_stop() {
    let (app, gate) = (App::new(TOPICS), Arc::new(Mutex::new(())));
    let config = app.config("a").stall_timeout(Duration::from_secs(1)).stop_timeout(Duration::from_millis(500));
    let service = Service::start(&GATED, Arc::clone(&gate), config).unwrap();
    let reach = |status| until("the status", || service.handle().status() == status);
    let stall = || {
        reach(Status::Running);
        let closed = gate.lock().unwrap();
        app.send("input", words("a"));
        reach(Status::Stalled);
        closed
    };
    drop(stall());
    app.settle(&["input"]);

    let closed = stall();
    assert!(matches!(service.stop(), Err(Error::StopTimedOut(_))));
    drop(closed);
    until("the thread to leave", || app.members() == Some(0));
}

#[test]
fn a_transaction_gets_the_time_that_its_work_needs_and_the_group_hears_nothing() {
    let app = App::new(TOPICS);
    let peer = Rust.start(&app, "chores", "a", &[EXACTLY_ONCE]).running();
    app.send("input", [Message::new("", "14000 1100")]);
    app.settle(&["input"]);
    let log = peer.stop();
    assert_mentions(&log, &["outlasted the transaction's time-out", "trying again"]);
    assert_eq!((log.matches("joined the group").count(), app.read("copies").len()), (1, 1));
}

#[test]
fn work_that_never_fits_a_chosen_transaction_timeout_stops_the_service() {
    let app = App::new(TOPICS);
    let peer = Rust.start(&app, "chores", "a", &[EXACTLY_ONCE, "transaction.timeout.ms=2000"]).running();
    app.send("input", [Message::new("", "5000 1100")]);
    until("the error", || peer.log().contains("`transaction.timeout.ms` allows 2s"));
    assert!(!peer.end().0);
}
