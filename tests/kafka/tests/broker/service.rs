//! Starting, stopping and failing.

use std::net::TcpListener;
use std::time::Duration;

use topo::kafka::{Config, Error, Guarantee, Service, Status};
use topo::{ErrorKind, KeyValueStore, OnDecodeError, OnProcessingError, topology};
use topo_kafka_tests::{App, Message, broker};

use crate::{WORDS, assert_mentions, counts, failure, faults, plain_app, running, words};

topology! {
    const FRAGILE: Topology<&'static str> = |poison| {
        stream::<String, String>("input")
            .group_by_key()
            .count(Materialized("counts").caching(false))
            .to_stream()
            .peek(|word, _| assert!(word != poison, "cannot take {word}"), Named("inspect"))
            .to("output");
    };

    const NUMBERS: Topology = {
        stream::<String, String>("input")
            .try_map_values(|text| text.parse::<u8>().map(|number| number.to_string()), Named("parse"))
            .to("output");
    };

    const COPIES: Topology = {
        stream::<String, String>("input")
            .flat_map_values(|count| vec!["x".repeat(1000); count.parse().unwrap_or(0)])
            .to(|key, _| key.clone());
    };
}

#[test]
fn a_panic_names_its_node_and_loses_nothing() {
    let app = App::new(&[("input", 1), ("output", 1)]);
    let config = || app.config("a").guarantee(Guarantee::ExactlyOnce).threads(2);
    app.send("input", words("a b a boom a"));
    let error = failure(Service::start(&FRAGILE, "boom", config()).unwrap());
    assert!(matches!(&error, Error::Panic { node: Some(node), .. } if node == "inspect"), "{error}");
    assert!(matches!(&error, Error::Panic { message, .. } if message.contains("cannot take boom")));
    assert!(!error.to_string().contains("boom"), "{error}");
    assert_mentions(error, &["`inspect`", "offset 3"]);

    let _service = Service::start(&FRAGILE, "", config()).unwrap();
    app.settle(&["input"]);
    assert_eq!((counts(&app).as_str(), app.read("output").len()), ("a=3 b=1 boom=1", 5));
}

#[test]
fn a_record_that_does_not_decode_stops_the_service_or_is_dead_lettered() {
    let app = App::new(&[("input", 1), ("output", 1), ("dead", 1)]);
    app.send(
        "input",
        words("a").chain([Message { value: Some(vec![0xFF]), ..Message::new("b", "") }]).chain(words("a")),
    );
    let error = failure(Service::start(&WORDS, (), app.config("a")).unwrap());
    assert_mentions(error, &[&app.topic("input"), "partition 0", "offset 1"]);

    let _service = running(&WORDS, app.config("a").on_decode_error(OnDecodeError::DeadLetter("dead".into())));
    app.settle(&["input"]);
    assert!(app.read("dead").into_iter().map(|message| message.value).eq([Some(vec![0xFF])]));
}

#[test]
fn a_record_that_a_closure_refuses_stops_the_service_or_is_dead_lettered() {
    let app = App::new(&[("input", 1), ("output", 1), ("dead", 1)]);
    let config = || app.config("a").guarantee(Guarantee::ExactlyOnce);
    app.send("input", words("1 two 3"));
    let error = failure(Service::start(&NUMBERS, (), config()).unwrap());
    assert_mentions(error, &["`parse`", "invalid digit", "offset 1"]);

    let _service = running(&NUMBERS, config().on_processing_error(OnProcessingError::DeadLetter("dead".into())));
    app.settle(&["input"]);
    assert!(app.read("output").iter().map(Message::text).eq(["1", "3"]));
    assert!(app.read("dead").iter().map(Message::text).eq(["two"]));
}

#[test]
fn no_offset_is_committed_ahead_of_an_output_that_the_broker_refuses() {
    for guarantee in [Guarantee::AtLeastOnce, Guarantee::ExactlyOnce] {
        let app = App::new(&[("input", 1)]);
        app.create("tiny", 1, &[("max.message.bytes", "500")]);
        app.send("input", [Message::new("tiny", 1)]);
        let error = failure(Service::start(&COPIES, (), app.config("a").guarantee(guarantee)).unwrap());
        assert_mentions(error, &[&app.topic("tiny"), "too large"]);
        assert!(app.committed(&["input"]).unwrap().values().all(|&offset| offset == 0));
    }
}

#[test]
fn a_full_queue_holds_the_task_back_and_drops_nothing() {
    let app = App::new(&[("input", 1), ("mapped", 1)]);
    let headers = vec![("trace".to_owned(), b"7".to_vec())];
    app.send("input", [Message { headers: headers.clone(), ..Message::new("computed", 3_000).at(5) }]);
    let config = app.config("a").topic("computed", app.topic("mapped"));
    let _service = running(&COPIES, config.set("queue.buffering.max.messages", "50").set("linger.ms", "1"));
    app.settle(&["input"]);
    let copies = app.read("mapped");
    assert_eq!(copies.len(), 3_000);
    assert!(copies.iter().all(|copy| copy.headers == headers && copy.timestamp == Some(5)));
}

#[test]
fn it_is_awaited_beside_tokio_and_stopped_through_a_handle() {
    let app = plain_app();
    app.send("input", words("a b a"));
    let store = KeyValueStore::<String, i64>::named("counts");
    tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(async {
        let service = Service::start(&WORDS, (), app.config("a")).unwrap();
        let handle = service.handle();
        let waiting = tokio::spawn(service);
        tokio::task::yield_now().await;
        app.settle(&["input"]);
        assert_eq!(store.get(&handle, "a").unwrap(), Some(2));
        assert_eq!(KeyValueStore::<String, i64>::named("typo").get(&handle, "a").unwrap_err().kind(), ErrorKind::Usage);

        handle.stop();
        waiting.await.unwrap().unwrap();
        assert_eq!((handle.status(), app.members()), (Status::Stopped, Some(0)));
        assert_eq!(store.get(&handle, "a").unwrap_err().kind(), ErrorKind::Unavailable);
    });
}

#[test]
fn bad_settings_are_refused_at_the_start() {
    let app = plain_app();
    let config = || app.config("a");
    let exactly_once = || config().guarantee(Guarantee::ExactlyOnce);
    for (config, complaint) in [
        (config().threads(0), "at least 1"),
        (config().topic("inptu", "x"), "`inptu` is mapped, but the topology's topics are `input`, `output`"),
        (config().topic("input", "a b"), "`a b` must be"),
        (Config::new("../up", "").state_dir(app.path("a")), "`../up` must be"),
        (config().set("enable.auto.commit", "true"), "`enable.auto.commit` cannot be set"),
        (config().set("lingre.ms", "5"), "`lingre.ms`"),
        (config().set("acks", "1"), "`acks` must be set to `all`"),
        (exactly_once().set("isolation.level", "read_uncommitted"), "read_committed"),
        (exactly_once().set("transaction.timeout.ms", "1000").commit_interval(Duration::from_secs(2)), "shorter"),
    ] {
        let refusal = Service::start(&WORDS, (), config).unwrap_err();
        assert!(matches!(refusal, Error::Config(_)), "{refusal}");
        assert_mentions(refusal, &[complaint]);
    }
    let _first = running(&WORDS, config());
    assert_mentions(Service::start(&WORDS, (), config()).unwrap_err(), &["in use by another instance"]);
}

#[test]
fn a_server_that_does_not_answer_fails_the_start() {
    let (app, silent) = (App::new(&[]), TcpListener::bind("127.0.0.1:0").unwrap());
    let config = Config::new(&app.id, silent.local_addr().unwrap().to_string()).state_dir(app.path("a"));
    let error = Service::start(&WORDS, (), config.start_timeout(Duration::from_millis(500))).unwrap_err();
    assert_mentions(error, &["could not list the cluster's topics"]);
}

#[test]
fn a_password_reaches_every_client_and_no_log_or_error() {
    let app = App::new(faults::TOPICS);
    let servers = broker::address_with_password();
    let login = ["security.protocol=sasl_plaintext", "sasl.mechanism=PLAIN", "sasl.username=tester"];
    let config = Config::new(&app.id, &servers).state_dir(app.path("a")).start_timeout(Duration::from_secs(5));
    let config = login.iter().filter_map(|it| it.split_once('=')).fold(config, |all, (key, value)| all.set(key, value));
    let refusal = |key, value| Service::start(&WORDS, (), config.clone().set(key, value)).unwrap_err().to_string();

    faults::send(&app, 0..100);
    let servers = format!("bootstrap.servers={servers}");
    let settings = [&login[..], &[&servers, "sasl.password=hunter2"]].concat();
    let peer = faults::start(&app, Guarantee::ExactlyOnce, "b", &settings).running();
    app.settle(&["events"]);
    for (text, sign) in [
        (peer.stop(), "joined the group"),
        (format!("{:?}", config.clone().set("sasl.password", "hunter2")), "sasl.password"),
        (refusal("sasl.pasword", "hunter2"), "sasl.pasword"),
        (refusal("sasl.password", "hunter22"), "Invalid username or password"),
    ] {
        assert!(text.contains(sign) && !text.contains("hunter2"), "{text}");
    }
}
