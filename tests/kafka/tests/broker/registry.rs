//! The registry's client: what it asks, whom it trusts, and what a service does while the registry is away.

use std::fs;
use std::net::TcpListener;

use apache_avro::AvroSchema;
use reqwest::Method;
use serde_json::{Value, json};
use topo::kafka::{Guarantee, Service};
use topo::registry::{Registered, SchemaRegistry};
use topo::{Avro, ErrorKind, OnDecodeError, topology};
use topo_kafka_tests::{App, Message, broker, until};

use crate::confluent::{Order, decode, encode, order};
use crate::python::StandIn;
use crate::{apicurio, assert_mentions, contents, failure, running};

type Framed = Registered<Avro<Order>>;

topology! {
    const LATEST: Topology = {
        stream::<String, Framed>("input")
            .group_by(|key, _| key.to_uppercase(), Grouped("by-key"))
            .reduce(|_, order| order, Materialized("latest"))
            .to_stream()
            .to("output");
    };
}

#[test]
fn each_schema_is_asked_for_once_and_in_the_context_of_its_subject() {
    let mut stand_in = StandIn::start(&[]);
    let [writer, reader] = [(); 2].map(|()| SchemaRegistry::new(&stand_in.url));
    for _ in 0..3 {
        assert_eq!(decode::<Framed>(&reader, &encode(&writer, "in", order()).unwrap()).unwrap(), order());
    }
    let of_subject = ["", "/versions/latest", "/versions"].map(|path| format!("/subjects/in-value{path}"));
    let by_id = ["in", "out"].map(|topic| format!("/schemas/ids/1?subject={topic}-value"));
    assert_eq!(stand_in.requests(), [&of_subject[..], &by_id].concat());
}

#[test]
fn only_a_records_own_fault_makes_it_undecodable() {
    let mut stand_in = StandIn::start(&[]);
    let (url, bytes) = (stand_in.url.clone(), encode(&SchemaRegistry::new(&stand_in.url), "in", order()).unwrap());
    let kind = |bytes: &[u8]| decode::<Framed>(&SchemaRegistry::new(&url), bytes).unwrap_err().kind();
    let longer = [&bytes[..], &[0]].concat();
    for damaged in
        [&b""[..], b"{\"a\":1}", &[0, 0, 0, 0, 99, 1], &[0, 255, 0, 0, 0], &bytes[..bytes.len() - 1], &longer]
    {
        assert_eq!(kind(damaged), ErrorKind::Decode, "{damaged:?}");
    }
    for (statuses, expected) in
        [([0, 408, 429, 500, 503], ErrorKind::Unavailable), ([400, 401, 403, 404, 422], ErrorKind::Usage)]
    {
        for status in statuses {
            stand_in.command(&format!("fail {status}"));
            let error = decode::<Framed>(&SchemaRegistry::new(&url), &bytes).unwrap_err();
            assert_eq!((error.kind(), error.to_string().ends_with("told to fail")), (expected, status != 0), "{error}");
        }
    }
}

/// A record that has the id of `schema`, and then `rest`.
fn written_with(stand_in: &StandIn, schema: &Value, rest: &[u8]) -> Vec<u8> {
    let id = apicurio::call(&stand_in.url, Method::POST, "subjects/in-value/versions", schema)["id"].as_u64().unwrap();
    [&id.to_be_bytes()[3..], rest].concat()
}

#[test]
fn a_schema_with_rules_is_neither_written_nor_read() {
    let plain = encode(&SchemaRegistry::new(apicurio::url()), "in-plain", order()).unwrap();
    let rule =
        |disabled: bool| json!({ "domainRules": [{ "type": "ENCRYPT", "tags": ["PII"], "disabled": disabled }] });
    for (rules, is_refused) in [(rule(false), true), (rule(true), false), (json!({ "domainRules": [] }), false)] {
        let (stand_in, text) = (StandIn::start(&[]), serde_json::to_string(&Order::get_schema()).unwrap());
        let bytes = written_with(&stand_in, &json!({ "schema": text, "ruleSet": rules }), &plain[5..]);
        let registry = || SchemaRegistry::new(&stand_in.url);
        for outcome in [
            encode(&registry(), "in", order()).map(drop),
            encode(&registry().auto_register(false), "in", order()).map(drop),
            encode(&registry().auto_register(false).use_latest_version(true), "in", order()).map(drop),
            decode::<Framed>(&registry(), &bytes).map(drop),
        ] {
            let refusal = outcome.err().map(|error| (error.kind(), error.to_string().contains("`ruleSet`")));
            assert_eq!(refusal, is_refused.then_some((ErrorKind::Usage, true)));
        }
    }
}

#[test]
fn a_schema_that_java_reads_is_read_and_an_invalid_one_is_no_records_fault() {
    let stand_in = StandIn::start(&[]);
    let read = |cents: &str| {
        let fields =
            json!([{ "name": "customer", "type": "string", "default": 7 }, { "name": "cents", "type": cents }]);
        let schema = json!({ "type": "record", "name": "Value", "namespace": "my-db.orders", "fields": fields });
        let bytes = written_with(&stand_in, &json!({ "schema": schema.to_string() }), b"\x06ann\x04");
        decode::<Framed>(&SchemaRegistry::new(&stand_in.url), &bytes)
    };
    assert_eq!(serde_json::to_value(read("long").unwrap().0.0).unwrap()["cents"], 2);
    assert_eq!(read("Undefined").unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn the_next_url_is_tried_while_one_is_away() {
    let [mut first, second] = [(); 2].map(|()| StandIn::start(&[]));
    first.command("fail 503");
    let closed = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let registry = SchemaRegistry::new(format!("http://{closed}, {},{}/", first.url, second.url));
    let bytes = encode(&registry, "in", order()).unwrap();
    assert_eq!(decode::<Framed>(&SchemaRegistry::new(&second.url), &bytes).unwrap(), order());
}

#[test]
fn tls_and_a_password_work_and_the_password_is_in_no_error() {
    let server = broker::folder().join("server.pem");
    let stand_in = StandIn::start(&["--user", "shop:hunter:2", "--tls", server.to_str().unwrap()]);
    let certificate = fs::read(broker::folder().join("certificate.pem")).unwrap();
    let trusting = |url: &str| SchemaRegistry::new(url).root_certificates(certificate.clone());
    encode(&trusting(&stand_in.url).basic_auth("shop", "hunter:2"), "in", order()).unwrap();
    encode(&trusting(&stand_in.url.replace("://", "://shop:hunter%3A2@")), "in", order()).unwrap();
    for (registry, sign) in [
        (trusting(&stand_in.url).basic_auth("shop", "hunter3"), "401"),
        (SchemaRegistry::new(stand_in.url.replace("://", "://shop:hunter@")), "certificate"),
        (SchemaRegistry::new("shop:hunter@registry"), "must start with"),
    ] {
        let text = format!("{registry:?} {}", encode(&registry, "in", order()).unwrap_err());
        assert!(text.contains(sign) && !text.contains("hunter"), "{text}");
    }
}

#[test]
fn a_service_waits_for_a_registry_that_is_away_and_skips_nothing() {
    for guarantee in [Guarantee::AtLeastOnce, Guarantee::ExactlyOnce] {
        let (app, mut stand_in) = (App::new(&[("input", 2), ("output", 1)]), StandIn::start(&[]));
        let value = encode(&SchemaRegistry::new(&stand_in.url), "in", order()).ok();
        app.send("input", ["a", "b", "c"].map(|key| Message { value: value.clone(), ..Message::new(key, "") }));
        stand_in.command("fail 503");
        let before = stand_in.requests().len();
        let config = app.config("a").guarantee(guarantee).on_decode_error(OnDecodeError::Skip);
        let service = Service::start(&LATEST, (), config.schema_registry(SchemaRegistry::new(&stand_in.url))).unwrap();
        until("some attempts", || stand_in.requests().len() > before + 2);
        stand_in.command("recover");

        app.settle(&["input"]);
        assert!(contents::<Framed>(&service, "latest").into_iter().eq(["A", "B", "C"].map(|it| (it.into(), order()))));
        assert_eq!(app.read("output").len(), 3);
        let own = ["-by-key-repartition", "-latest-changelog", "output"].map(|topic| app.topic(topic) + "-value");
        assert!(own.iter().all(|subject| stand_in.requests().contains(&format!("/subjects/{subject}/versions"))));
    }
}

#[test]
fn a_service_stops_while_it_waits_and_has_committed_nothing() {
    let (app, mut stand_in) = (App::new(&[("input", 1), ("output", 1)]), StandIn::start(&[]));
    app.send(
        "input",
        [Message { value: encode(&SchemaRegistry::new(&stand_in.url), "in", order()).ok(), ..Message::default() }],
    );
    stand_in.command("fail 0");
    let before = stand_in.requests().len();
    let config = app.config("a").on_decode_error(OnDecodeError::Skip);
    let service = running(&LATEST, config.clone().schema_registry(SchemaRegistry::new(&stand_in.url)));
    until("an attempt", || stand_in.requests().len() > before);
    assert!(!matches!(service.stop(), Err(topo::kafka::Error::StopTimedOut { .. })));

    assert_mentions(failure(Service::start(&LATEST, (), config).unwrap()), &["`Config::schema_registry`"]);
    assert!(app.committed(&["input"]).unwrap().values().all(|&offset| offset == 0));
}
