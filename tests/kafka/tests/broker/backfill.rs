//! `backfill` on a real broker, against sums that are computed from the input.

use std::collections::BTreeMap;

use topo_kafka_tests::Language::Rust;
use topo_kafka_tests::successors::SHOP_TOTALS;
use topo_kafka_tests::{App, Message, until};

use crate::{assert_mentions, contents, refusal, running};

const TOPICS: &[(&str, i32)] = &[("purchases", 3), ("members", 1), ("counts", 1)];
const PURCHASES: usize = 40_000;

fn buy(app: &App, random: &mut fastrand::Rng, count: usize) {
    app.send("purchases", (0..count).map(|_| Message::new(random.u32(..500), format!("shop-{}", random.u32(..40)))));
}

#[test]
fn a_new_key_is_counted_once_through_kills_of_two_instances() {
    let (app, mut random) = (App::new(TOPICS), fastrand::Rng::with_seed(1));
    buy(&app, &mut random, PURCHASES);
    let old = Rust.start(&app, "purchases", "a", &[]);
    app.settle(&["purchases"]);
    old.stop();
    let old_outputs = app.read("counts").len();
    buy(&app, &mut random, 100);

    // A static member's successor takes its place without waiting for its session to end.
    let start = |instance| {
        let settings = [&format!("group.instance.id={instance}"), "processing.guarantee=exactly_once_v2"];
        Rust.start(&app, "slow-shop-totals", instance, &settings)
    };
    let written = || {
        let exists = app.topics().contains_key("-shops-changelog");
        exists.then(|| app.ends(&["-shops-changelog"])).flatten().map_or(0, |ends| ends.values().sum::<i64>())
    };
    let mut peers = vec![("a", start("a")), ("b", start("b"))];
    for _ in 0..3 {
        let before = written();
        until("the backfill to go on", || written() > before + 10);
        let (instance, peer) = peers.remove(0);
        assert!(!peer.log().contains("a task is running"), "the backfill was over too soon");
        peer.kill();
        peers.push((instance, start(instance)));
    }
    buy(&app, &mut random, 100);
    app.settle(&["purchases"]);
    let logs: String = peers.into_iter().map(|(_, peer)| peer.stop()).collect();
    assert_mentions(logs, &["still backfilling", "seconds_left", "the backfill is done"]);

    let mut batch = BTreeMap::<String, i64>::new();
    app.read("purchases").iter().for_each(|purchase| *batch.entry(purchase.text().to_owned()).or_default() += 1);
    assert_eq!(contents::<i64>(&running(&SHOP_TOTALS, app.config("fresh")), "shops"), batch);
    assert!((1..=200).contains(&(app.read("counts").len() - old_outputs)), "only new records have outputs");
}

#[test]
fn an_input_that_retention_has_cut_is_refused_with_the_time_of_what_is_left() {
    let app = App::new(&[("purchases", 1), ("members", 1), ("counts", 1)]);
    app.send("purchases", [Message::new("ann", "north")]);
    let old = Rust.start(&app, "purchases", "a", &[]);
    app.settle(&["purchases"]);
    app.delete_records("purchases");
    app.send("purchases", [Message::new("ann", "south")]);
    app.settle(&["purchases"]);
    old.stop();

    let since = format!("(timestamp {})", app.read("purchases")[0].timestamp.unwrap());
    assert_mentions(refusal(&SHOP_TOTALS, app.config("a")), &["retention has deleted", &since, "shops:input-cut"]);
    let service = running(&SHOP_TOTALS, app.config("a").accept("shops:input-cut"));
    assert_eq!(contents::<i64>(&service, "shops"), [("south".to_owned(), 1)].into());
}
