//! How tasks are spread over threads and instances, and how they move.

use std::collections::{BTreeMap, BTreeSet};
use std::thread;
use std::time::Duration;

use rdkafka::ClientConfig;
use rdkafka::consumer::{BaseConsumer, Consumer};
use topo::kafka::Guarantee::{AtLeastOnce, ExactlyOnce};
use topo::kafka::{Service, Status};
use topo::topology;
use topo_kafka_tests::{App, Message, Peer, broker, eventually, until};

use crate::faults::{TOPICS, finish, progress, send, start, under_load};
use crate::state::restored_records;
use crate::{assert_mentions, contents, running, words};

topology! {
    const ONE: Topology = {
        stream::<String, String>("a").to("output");
    };

    pub const MERGED: Topology = {
        stream::<String, String>("a").merge(stream::<String, String>("b")).to("output");
    };

    const APART: Topology = {
        stream::<String, String>("a").to("output");
        stream::<String, String>("b").to("output");
    };
}

const LETTERS: &[(&str, i32)] = &[("a", 2), ("b", 3), ("output", 1)];

/// The tasks of each thread that is in the group, as it last logged them.
fn assignment(peer: &Peer) -> Vec<BTreeSet<String>> {
    let mut last = BTreeMap::new();
    for line in peer.log().lines() {
        let quoted_after = |mark| Some(line.split_once(mark)?.1.split_once('"')?.0);
        if let (Some(thread), Some(tasks)) = (quoted_after("thread{name=\""), quoted_after("joined the group tasks=\""))
        {
            last.insert(thread.to_owned(), tasks.split_whitespace().map(str::to_owned).collect());
        } else if let Some(thread) = quoted_after("thread{name=\"").filter(|_| line.contains("no task for this thread"))
        {
            last.remove(thread);
        }
    }
    last.into_values().collect()
}

/// Waits until the threads have these numbers of tasks, in any order.
#[track_caller]
fn spread(peers: &[&Peer], sizes: &[usize]) -> Vec<BTreeSet<String>> {
    eventually("the tasks to spread", || {
        let threads: Vec<_> = peers.iter().flat_map(|peer| assignment(peer)).collect();
        let mut found: Vec<_> = threads.iter().map(BTreeSet::len).collect();
        found.sort_unstable();
        let all: BTreeSet<_> = threads.iter().flatten().collect();
        (found == sizes && all.len() == sizes.iter().sum::<usize>()).then_some(threads)
    })
}

fn plain_member(app: &App, assignor: &str, topic: &str) -> BaseConsumer {
    let mut settings = ClientConfig::new();
    settings.set("bootstrap.servers", broker::address()).set("group.id", &app.id).set("enable.auto.commit", "false");
    settings.set("partition.assignment.strategy", assignor).set("auto.offset.reset", "latest");
    let member: BaseConsumer = settings.create().unwrap();
    member.subscribe(&[&app.topic(topic)]).unwrap();
    member
}

#[test]
fn a_static_member_follows_a_deploy_within_its_session() {
    let app = App::new(LETTERS);
    let config = || app.config("a").set("group.instance.id", "a").set("session.timeout.ms", "300000");
    running(&ONE, config()).stop().unwrap();
    for topology in [MERGED, APART] {
        ["a", "b"].into_iter().for_each(|topic| app.send(topic, words("a b c d e f")));
        let _service = running(&topology, config());
        app.settle(&["a", "b"]);
    }
    assert_eq!(app.read("output").len(), 24);
}

#[test]
fn a_version_that_forms_other_tasks_waits_for_the_old_one() {
    let app = App::new(LETTERS);
    let old = running(&ONE, app.config("old"));
    let new = Service::start(&MERGED, (), app.config("new")).unwrap();
    for _ in 0..5 {
        app.send("a", words("a b c d e f"));
        app.settle(&["a"]);
        assert_eq!((new.handle().status(), app.members()), (Status::Waiting, Some(1)));
    }
    old.stop().unwrap();
    app.send("b", words("a b c d e f"));
    app.settle(&["a", "b"]);
    assert_eq!(app.read("output").len(), 36);
}

#[test]
fn an_instance_waits_for_those_of_the_first_release() {
    let app = App::new(TOPICS);
    let earlier = plain_member(&app, "range", "events");
    until("it to join", || earlier.poll(Duration::from_millis(10)).is_none() && app.members() == Some(1));

    let peer = start(&app, AtLeastOnce, "a", &[]);
    until("the reason", || peer.log().contains("an earlier release"));
    assert!(assignment(&peer).is_empty());
    drop(earlier);
    peer.running().stop();
}

#[test]
fn tasks_are_balanced_over_threads_and_few_move() {
    let app = App::new(TOPICS);
    let first = start(&app, AtLeastOnce, "a", &[]).running();
    let (sent, others) = under_load(&app, || {
        let second = start(&app, AtLeastOnce, "b", &["num.stream.threads=3"]);
        let before = spread(&[&first, &second], &[2, 2, 2, 2]);
        progress(&app);
        let third = start(&app, AtLeastOnce, "c", &[]);
        let after = spread(&[&first, &second, &third], &[1, 1, 2, 2, 2]);
        assert!(before.iter().zip(&after).all(|(before, after)| after.is_subset(before)), "{before:?} {after:?}");
        progress(&app);
        [second, third]
    });
    assert_eq!(first.log().matches("a task is running").count(), 8, "a task that stayed was started again");
    finish(&app, AtLeastOnce, sent, others.into_iter().chain([first]));
    assert_eq!(app.read("copies").len(), sent);
}

#[test]
fn a_second_instance_takes_half_of_each_sub_topology() {
    let app = App::new(TOPICS);
    let first = start(&app, ExactlyOnce, "a", &[]).running();
    let (sent, second) = under_load(&app, || {
        let second = start(&app, ExactlyOnce, "b", &[]);
        for tasks in spread(&[&first, &second], &[4, 4]) {
            assert_eq!(tasks.iter().filter(|task| task.starts_with("0_")).count(), 2, "{tasks:?}");
        }
        progress(&app);
        second
    });
    finish(&app, ExactlyOnce, sent, [first, second]);
}

#[test]
fn a_commit_that_meets_a_rebalance_restarts_no_task() {
    let app = App::new(TOPICS);
    // With commits this close, a new generation mostly arrives during one.
    let first = start(&app, ExactlyOnce, "a", &["commit.interval.ms=1"]).running();
    let has_met = || first.log().matches("met a rebalance").count() >= 3 || first.log().contains("trying again");
    let (sent, ()) = under_load(&app, || {
        until("commits to meet rebalances", || {
            let visitor = plain_member(&app, "cooperative-sticky", "copies");
            until("it to join", || {
                visitor.poll(Duration::from_millis(10));
                app.members() == Some(2)
            });
            drop(visitor);
            until("it to leave", || app.members() == Some(1));
            has_met()
        });
        progress(&app);
    });
    assert_eq!(first.log().matches("a task is running").count(), 8, "a task was started again");
    finish(&app, ExactlyOnce, sent, [first]);
}

#[test]
fn a_rebalance_does_not_make_each_thread_list_the_topics() {
    const THREADS: usize = 8;
    let app = App::new(TOPICS);
    let peer = start(&app, AtLeastOnce, "a", &[&format!("num.stream.threads={THREADS}"), "debug=metadata"]).running();
    let count = |text| peer.log().matches(text).count();
    let listings = || count("Request metadata for all topics: application requested");
    // The logs of the client that lists are passed on once a second.
    let final_listings = || {
        eventually("the listings to end", || {
            let before = listings();
            thread::sleep(Duration::from_secs(3));
            Some(before).filter(|&before| before == listings())
        })
    };
    spread(&[&peer], &[1; THREADS]);
    let (listed, joined) = (final_listings(), count("joined the group"));

    let visitor = plain_member(&app, "cooperative-sticky", "copies");
    until("the rebalance, and a listing", || {
        visitor.poll(Duration::from_millis(10));
        count("joined the group") >= joined + THREADS && listings() > listed
    });
    let caused = final_listings() - listed;
    assert!(caused < THREADS, "{caused} listings");
}

#[test]
fn a_task_that_moves_runs_on_until_every_member_has_joined_again() {
    let app = App::new(TOPICS);
    // A member hears of a rebalance from its heartbeat.
    let settings = ["heartbeat.interval.ms=10000"];
    let first = start(&app, AtLeastOnce, "a", &settings).running();
    let (sent, second) = under_load(&app, || {
        let second = start(&app, AtLeastOnce, "b", &settings);
        until("the first of two rebalances", || second.log().contains("joined the group"));
        progress(&app);
        assert_eq!(assignment(&second), [BTreeSet::new()], "some records waited for the second");
        spread(&[&first, &second], &[4, 4]);
        second
    });
    finish(&app, AtLeastOnce, sent, [first, second]);
    assert_eq!(app.read("copies").len(), sent);
}

#[test]
fn instances_with_more_threads_than_tasks_share_them() {
    let app = App::new(&[("events", 2), ("copies", 1), ("counts", 1)]);
    let [first, second] = ["a", "b"].map(|instance| {
        start(&app, ExactlyOnce, instance, &["num.stream.threads=4", &format!("group.instance.id={instance}")])
            .running()
    });
    until("each to have half", || [&first, &second].map(|peer| assignment(peer).iter().flatten().count()) == [2, 2]);
    spread(&[&first, &second], &[1; 4]);
    send(&app, 0..400);
    app.settle(&["events"]);
    // A static member keeps its place in the group, and the next would have to wait for its session to end.
    assert_eq!(app.read("copies").len(), 400);
}

#[test]
fn idle_threads_step_in_when_an_instance_leaves() {
    let app = App::new(&[("events", 1), ("copies", 1), ("counts", 1)]);
    let [first, second] = ["a", "b"].map(|instance| start(&app, AtLeastOnce, instance, &["num.stream.threads=2"]));
    until("each to have one", || [&first, &second].map(|peer| assignment(peer).iter().flatten().count()) == [1, 1]);
    first.stop();
    spread(&[&second], &[1, 1]);
}

#[test]
fn a_hot_standby_catches_up_before_it_joins_and_then_follows() {
    let app = App::new(TOPICS);
    let settings = ["num.standby.replicas=1", "session.timeout.ms=4000"];
    let first = start(&app, ExactlyOnce, "a", &settings).running();
    send(&app, 0..400);
    app.settle(&["events"]);
    let logged = || app.read("-counts-changelog").len() + app.read("-seen-changelog").len();
    let logged_before = logged();

    let second = start(&app, ExactlyOnce, "b", &settings).running();
    let log = second.log();
    assert_eq!(restored_records(log.split_once("joined the group").unwrap().0), logged_before);
    spread(&[&first, &second], &[4, 4]);
    send(&app, 400..800);
    app.settle(&["events"]);
    // The standby has the whole session of the dead instance to read the rest.
    let length = second.log().len();
    first.kill();
    spread(&[&second], &[8]);
    until("its tasks to run", || second.log()[length..].matches("a task is running").count() >= 4);
    assert_eq!(restored_records(&second.log()[length..]), 0);
    assert!(!second.log().contains("discarding"), "{}", second.log());

    send(&app, 800..1200);
    finish(&app, ExactlyOnce, 1200, [second]);
}

#[test]
fn a_hot_standby_holds_only_the_committed_part_of_an_input() {
    topology! {
        #[optimize]
        const TABLE: Topology = {
            table::<String, String>("a", Materialized("rows")).to_stream().to("output");
        };
    }
    let app = App::new(&[("a", 2), ("output", 1)]);
    app.send("a", (0..20).map(|key| Message::new(key, "old")));
    let first = running(&TABLE, app.config("first"));
    app.settle(&["a"]);
    first.stop().unwrap();

    app.send("a", (10..30).map(|key| Message::new(key, "new")));
    let second = running(&TABLE, app.config("second").hot_standby(true));
    app.settle(&["a"]);
    let rows = contents::<String>(&second, "rows");
    assert_eq!((rows.len(), app.read("output").len()), (30, 40));
    assert_mentions(format!("{rows:?}"), &[r#""9": "old""#, r#""10": "new""#]);
}
