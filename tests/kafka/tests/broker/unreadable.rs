//! Entries of a store that the topology cannot decode.

use topo::kafka::{Error, Service};
use topo::topology;
use topo_kafka_tests::{App, Message};

use crate::{assert_mentions, failure, words};

topology! {
    #[lock = "unreadable.lock"]
    const LOCKED: Topology = {
        let input = stream::<String, String>("input");
        input.to("output");
        input.group_by_key().count(Materialized("counts"));
    };
}

#[test]
fn under_a_lock_of_its_formats_an_unreadable_entry_stops_the_service_before_any_record() {
    let app = App::new(&[("input", 3), ("output", 1)]);
    app.create("-counts-changelog", 3, &[("cleanup.policy", "compact")]);
    // The other partitions are restored long before this one.
    let entries = (0..20_000).map(|key| Message { partition: Some(2), ..Message::new(key, "many") });
    app.send("-counts-changelog", entries);
    app.commit("input", 0);
    app.send("input", words("a b c d e f g h"));

    let error = failure(Service::start(&LOCKED, (), app.config("a").threads(3)).unwrap());
    assert!(matches!(&error, Error::UnreadableStore { store, .. } if store == "counts"), "{error}");
    assert_mentions(error, &["does not decode as `i64`"]);
    assert_eq!((app.read("output").len(), app.committed(&["input"]).unwrap().into_values().sum()), (0, 0_i64));
}

#[test]
fn without_a_lock_a_key_that_is_now_written_otherwise_stops_the_service() {
    topology! {
        const PAIRS: Topology = {
            stream::<topo::Json<(i32, i32)>, String>("input").group_by_key().count(Materialized("counts"));
        };
    }
    let app = App::new(&[("input", 1)]);
    app.create("-counts-changelog", 1, &[("cleanup.policy", "compact")]);
    app.commit("input", 0);
    app.send("-counts-changelog", [Message { value: Some(7_i64.to_be_bytes().into()), ..Message::new("[1, 2]", "") }]);
    assert_mentions(crate::refusal(&PAIRS, app.defaults("a")), &["counts:entries-unreadable"]);
    crate::running(&PAIRS, app.defaults("a").accept("counts:entries-unreadable")).stop().unwrap();
}
