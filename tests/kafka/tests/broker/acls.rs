//! The least rights that a service needs, as docs/production.md lists them.

use topo::kafka::{Config, Guarantee, Service};
use topo::topology;
use topo_kafka_tests::{App, Message, broker};

use crate::offsets::ONE_PARTITION;
use crate::{WORDS, assert_mentions, assert_refused, counts, failure, process};

const RIGHTS: [&str; 8] = [
    "READ:GROUP:{id}",
    "READ:TOPIC:{id}.input",
    "WRITE:TOPIC:{id}.output",
    "READ:TOPIC:{id}-*",
    "WRITE:TOPIC:{id}-*",
    "CREATE:TOPIC:{id}-*",
    "WRITE:TRANSACTIONAL_ID:{id}-*",
    "DELETE:TOPIC:{id}-*",
];

/// All rights but one. Where that is on a topic, the topic stays visible.
fn rights(app: &App, lacking: Option<&str>) -> impl Iterator<Item = String> {
    let describe = lacking.and_then(|it| it.split_once(":TOPIC:")).map(|(_, topic)| format!("DESCRIBE:TOPIC:{topic}"));
    let kept = RIGHTS.into_iter().filter(move |&right| Some(right) != lacking).map(str::to_owned);
    kept.chain(describe).map(|right| right.replace("{id}", &app.id))
}

pub fn limited(app: &App) -> Config {
    let config = app.defaults_at(&broker::address_with_password(), "a").guarantee(Guarantee::ExactlyOnce);
    let config = config.set("security.protocol", "sasl_plaintext").set("sasl.mechanism", "PLAIN");
    config.set("sasl.username", "limited").set("sasl.password", "hunter2")
}

#[test]
fn the_listed_rights_are_enough_for_a_service_and_a_migration() {
    topology! {
        const RENAMED: Topology = {
            stream::<String, String>("input")
                .group_by(|_, word| word.clone(), Grouped("words"))
                .count(Materialized("totals").formerly("counts"))
                .to_stream()
                .to("output");
        };
    }
    let app = App::new(ONE_PARTITION);
    broker::allow(&Vec::from_iter(rights(&app, None)));
    process(&app, &WORDS, limited(&app), "a b a");
    process(&app, &RENAMED, limited(&app), "a");
    assert_eq!(counts(&app), "a=3 b=1");
    assert!(app.starts(&["-words-repartition"]).unwrap().values().all(|&start| start >= 4), "nothing was purged");
}

#[test]
fn each_missing_right_fails_the_start_and_is_named() {
    let first = App::new(ONE_PARTITION);
    let apps: Vec<App> = [first].into_iter().chain((1..7).map(|_| App::beside_another(ONE_PARTITION))).collect();
    // Without the last one, only the purge fails.
    broker::allow(&Vec::from_iter(apps.iter().zip(RIGHTS).flat_map(|(app, right)| rights(app, Some(right)))));
    for (app, right) in apps.iter().zip(RIGHTS) {
        if right.starts_with("CREATE") {
            assert_mentions(Service::plan(&WORDS, (), limited(app)).unwrap(), &["deny Create on", "would not start"]);
        }
        let error =
            Service::start(&WORDS, (), limited(app)).err().unwrap_or_else(|| panic!("it started without {right}"));
        let operation = right.split(':').next().unwrap();
        assert_mentions(error, &["help:", &(operation[..1].to_owned() + &operation[1..].to_lowercase())]);
    }
}

#[test]
fn a_service_with_state_does_not_run_without_its_record_unless_told_to() {
    let app = App::new(ONE_PARTITION);
    process(&app, &WORDS, app.defaults("a"), "a");
    let on_its_topics = ["-words-repartition", "-counts-changelog"]
        .into_iter()
        .flat_map(|topic| ["READ", "WRITE"].map(|operation| format!("{operation}:TOPIC:{}", app.topic(topic))));
    let others = rights(&app, None).filter(|right| !right.contains("TOPIC") || !right.ends_with('*'));
    broker::allow(&Vec::from_iter(others.chain(on_its_topics)));

    let risk = format!("{}:right-missing", app.topic("-topo-deployed"));
    assert_refused(&Service::plan(&WORDS, (), limited(&app)).unwrap().missing_rights[0], &risk);
    assert_refused(&Service::start(&WORDS, (), limited(&app)).err().unwrap(), &risk);
    process(&app, &WORDS, limited(&app).accept(risk), "a");
    assert_eq!(counts(&app), "a=2");
}

#[test]
fn a_service_without_internal_topics_needs_no_right_on_the_record() {
    topology! {
        const COPY: Topology = {
            stream::<String, String>("input").to("output");
        };
    }
    let app = App::new(ONE_PARTITION);
    broker::allow(&Vec::from_iter(
        rights(&app, None).filter(|right| !right.contains("TOPIC") || !right.ends_with('*')),
    ));
    process(&app, &COPY, limited(&app), "a");
    assert!(app.all_topics().into_keys().eq(["input", "output"]));
}

#[test]
fn a_missing_right_on_a_computed_topic_stops_the_service() {
    topology! {
        const ROUTED: Topology = {
            stream::<String, String>("input").to(|key, _| key.clone());
        };
    }
    let app = App::new(ONE_PARTITION);
    broker::allow(&Vec::from_iter(rights(&app, Some("WRITE:TOPIC:{id}.output"))));
    app.send("input", [Message::new("output", "")]);
    assert_mentions(failure(Service::start(&ROUTED, (), limited(&app)).unwrap()), &[&app.topic("output"), "Write"]);
}
