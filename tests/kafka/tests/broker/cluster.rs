//! Three brokers, which fail one at a time.

use topo::kafka::Guarantee::ExactlyOnce;
use topo::kafka::Service;
use topo_kafka_tests::Language::Rust;
use topo_kafka_tests::broker::Cluster;
use topo_kafka_tests::topologies::TALLY;
use topo_kafka_tests::{App, Message, until};

use crate::faults::{TOPICS, finish, progress, start, under_load};
use crate::group::MERGED;
use crate::{assert_mentions, running, words};

/// One of the three is the group's coordinator when its turn comes, and one that of the transactions.
#[test]
fn exactly_once_outlasts_every_leader_and_coordinator() {
    let cluster = Cluster::start();
    let app = App::beside_another(TOPICS);
    let peers = [("a", "client.rack=rack1"), ("b", "client.rack=rack2")]
        .map(|(instance, rack)| start(&app, ExactlyOnce, instance, &[rack]).running());
    let (sent, ()) = under_load(&app, || {
        progress(&app);
        for node in Cluster::NODES {
            cluster.kill(node);
            // The others still name the dead broker, for as long as its session lasts.
            let newcomer = Service::start(&TALLY, (), app.defaults("newcomer")).unwrap();
            progress(&app);
            drop(newcomer);
            cluster.restart(node);
            until("the replicas to catch up", || app.is_replicated());
        }
        progress(&app);
    });
    assert!(peers.iter().all(|peer| !peer.log().contains("has one replica")));
    finish(&app, ExactlyOnce, sent, peers);
}

#[test]
fn exactly_once_outlasts_a_broker_whose_disk_is_full() {
    let cluster = Cluster::start();
    let app = App::beside_another(TOPICS);
    let peer = start(&app, ExactlyOnce, "a", &[]).running();
    let (sent, ()) = under_load(&app, || {
        progress(&app);
        cluster.fill_disk(2);
        until("the broker to drop out", || !app.is_replicated());
        progress(&app);
        cluster.kill(2);
        cluster.restart(2);
        until("the replicas to catch up", || app.is_replicated());
    });
    finish(&app, ExactlyOnce, sent, [peer]);
}

/// An assignor that heeds racks would part the inputs of a task.
#[test]
fn every_task_runs_though_its_inputs_lie_in_different_racks() {
    let _cluster = Cluster::start();
    let app = App::beside_another(&[("output", 1)]);
    app.create_on("a", &[1, 2], &[]);
    app.create_on("b", &[2, 1, 2, 1], &[]);
    let _services = ["rack1", "rack2"].map(|rack| running(&MERGED, app.config(rack).set("client.rack", rack)));
    until("both to join", || app.members() == Some(2));
    for (topic, partitions) in [("a", 0..2), ("b", 0..4)] {
        app.send(topic, partitions.map(|it| Message { partition: Some(it), ..Message::new("", "") }));
    }
    app.settle(&["a", "b"]);
    assert_eq!(app.read("output").len(), 6);
}

#[test]
fn a_partition_without_a_leader_is_reported_and_taken_up_when_it_returns() {
    let cluster = Cluster::start();
    let [reading, restoring] = [(); 2].map(|()| App::beside_another(&[("members", 1), ("counts", 1)]));
    reading.create_on("purchases", &[3], &[]);
    restoring.create("purchases", 1, &[]);
    for changelog in ["-members-changelog", "-KSTREAM-AGGREGATE-STATE-STORE-0000000001-changelog"] {
        restoring.create_on(changelog, &[3], &[("cleanup.policy", "compact")]);
    }
    let settings = ["processing.guarantee=exactly_once_v2", "stall.timeout.ms=2000"];
    let reader = Rust.start(&reading, "purchases", "a", &settings).running();

    cluster.kill(3);
    until("the stall to be logged", || reader.log().contains("have made no progress"));
    until("the changelog to lose its leader", || !restoring.has_leaders("-members-changelog"));
    let restorer = Rust.start(&restoring, "purchases", "a", &settings);
    until("the restore to fail", || restorer.log().contains("could not look up"));
    cluster.restart(3);

    for app in [&reading, &restoring] {
        app.send("purchases", words("a"));
        app.settle(&["purchases"]);
    }
    until("the stall to end", || reader.log().contains("no task is stalled any more"));
    assert_mentions(restorer.stop(), &["a topic has one replica", &restoring.topic("-members-changelog")]);
}
