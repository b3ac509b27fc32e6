//! `Service::plan` and `cargo topo state`, for a user who may only read.

use std::fs;
use std::process::Command;

use apache_avro::AvroSchema;
use reqwest::Method;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use topo::kafka::{Filling, Service};
use topo::registry::{Registered, SchemaRegistry};
use topo::{Avro, topology};
use topo_kafka_tests::viewed::VIEWED;
use topo_kafka_tests::{App, Message, Peer, broker};

use crate::acls::limited;
use crate::deploys::{COUNTS, FLOATS, MIGRATED};
use crate::{apicurio, assert_mentions, assert_refused, plain_app, process, recent_hour, running, words};

fn allow_reading(app: &App) {
    broker::allow(&["READ:TOPIC:{id}*", "DESCRIBE:GROUP:{id}"].map(|right| right.replace("{id}", &app.id)));
}

#[test]
fn a_reader_plans_beside_the_running_version() {
    let app = plain_app();
    allow_reading(&app);
    process(&app, &COUNTS, app.config("a"), "a b");
    let (_old, topics) = (running(&COUNTS, app.config("a")), app.all_topics());

    let plan = Service::plan(&MIGRATED, (), limited(&app)).unwrap();
    assert!(plan.refusals.is_empty() && plan.problems.is_empty() && plan.waits_for.is_some(), "{plan}");
    assert_eq!(Vec::from_iter(plan.stores.iter().map(|it| (it.filling, it.records))), [(Filling::Copy, 2)]);
    assert_eq!(plan.topics_to_create, ["-floats-formerly", "-floats-changelog"].map(|name| (app.topic(name), 3)));
    assert_refused(&Service::plan(&FLOATS, (), limited(&app)).unwrap().refusals[0], "counts:type-changed");
    assert_eq!(app.all_topics(), topics);
}

#[test]
fn a_plan_shows_a_schema_that_the_registry_would_refuse() {
    #[derive(Serialize, Deserialize, AvroSchema)]
    struct Total {
        cents: i64,
    }
    topology! {
        const TOTALS: Topology = {
            stream::<String, String>("input").map_values(|_| Registered(Avro(Total { cents: 1 }))).to("output");
        };
    }
    let (app, url) = (plain_app(), apicurio::url());
    let plan = || Service::plan(&TOTALS, (), app.config("a").schema_registry(SchemaRegistry::new(&url))).unwrap();
    assert!(plan().problems.is_empty(), "{}", plan());

    let versions = format!("subjects/{}-value/versions", app.topic("output"));
    let schema = json!({ "type": "record", "name": "Total", "fields": [{ "name": "cents", "type": "string" }] });
    apicurio::call(&url, Method::POST, &versions, &json!({ "schema": schema.to_string() }));
    assert_mentions(plan(), &["could not be written", "and then meet the problems"]);
    assert_eq!(apicurio::call(&url, Method::GET, &versions, &Value::Null), json!([1]));
}

/// Returns the exit code, the entries, and standard error.
fn state(app: &App, password: &str, arguments: &[&str]) -> (i32, Vec<Value>, String) {
    let file = app.path("client.properties");
    let settings = "security.protocol=sasl_plaintext\nsasl.mechanism=PLAIN\nsasl.username=limited\nsasl.password=";
    fs::write(&file, format!("{settings}{password}\n")).unwrap();
    let mut command = Command::new(Peer::executable("cargo-topo"));
    command
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .args(["state", arguments[0], "src/viewed.rs"])
        .args(&arguments[1..]);
    command.args(["--features", "full", "--application-id", &app.id, "--config-file"]).arg(file);
    let output = command.args(["--bootstrap-servers", &broker::address_with_password()]).output().unwrap();
    let entries = serde_json::Deserializer::from_slice(&output.stdout).into_iter().map(Result::unwrap).collect();
    (output.status.code().unwrap(), entries, String::from_utf8(output.stderr).unwrap())
}

#[test]
fn a_reader_prints_the_entries_of_a_store() {
    let (app, start) = (plain_app(), recent_hour());
    allow_reading(&app);
    app.send("input", words("a b a").map(|word| word.at(start)));
    let _service = running(&VIEWED, app.config("a").cache_bytes(0));
    app.settle(&["input"]);
    let column = |name: &str, arguments: &[&str]| {
        let (code, mut entries, remarks) = state(&app, "hunter2", arguments);
        assert_eq!(code, 0, "{remarks}");
        entries.sort_by_key(|entry| entry["key"].to_string());
        Value::from_iter(entries.iter().map(|entry| entry[name].clone()))
    };
    assert_eq!(column("value", &["baskets"]), json!([{ "items": ["a", "a"] }, { "items": ["b"] }]));
    assert_eq!(column("value", &["minutes", "--key", "a", "--history"]), json!([1, 2]));
    assert_eq!(column("window", &["minutes", "--key", "b"]), json!([{ "start": start, "end": start + 60_000 }]));

    app.send("-baskets-changelog", [Message::new("c", "no JSON")]);
    let (code, entries, _) = state(&app, "hunter2", &["baskets", "--key", "c"]);
    assert!(code == 1 && entries[0]["error"].is_string(), "{entries:?}");
    let (code, entries, remarks) = state(&app, "mistyped", &["baskets", "--timeout", "3"]);
    assert!(code == 2 && entries.is_empty() && !remarks.contains("mistyped"), "{remarks}");
}
