//! A `Setting`, a changelog's own settings, and cursors over stores on disk.

use topo::{KeyValueStore, WindowStore, store, topology};
use topo_kafka_tests::{App, Message};

use crate::{assert_mentions, recent_hour, refusal, running};

topology! {
    const VISITS: Topology = {
        let visits = stream::<String, String>("input");
        let windows = visits.group_by_key().windowed_by(TimeWindows(Setting("window", "1h")).grace("10m"));
        windows.count(Materialized("windows").changelog_setting("segment.ms", "600000"));
        let last = key_value_store::<String, String>("last", Materialized().caching(true));
        visits.process(|record, context| last.put(context, &record.key, &record.value), [last]);
    };
}

const WINDOWS: WindowStore<String, i64> = store!(VISITS, "windows");
const LAST: KeyValueStore<String, String> = store!(VISITS, "last");

#[test]
fn a_setting_and_a_cursor_hold_through_a_restart() {
    let (app, start) = (App::new(&[("input", 3)]), recent_hour());
    let config = || app.config("a").setting("window", "1s");
    for half in [0..150, 150..300] {
        let service = running(&VISITS, config());
        let visit = |step: i64| {
            [Message::new("ann", ""), Message::new(format!("k{step:03}"), "")].map(|it| it.at(start + step * 1000))
        };
        app.send("input", half.clone().flat_map(visit));
        app.settle(&["input"]);
        let keys = LAST.scan_prefix(&service, "k").unwrap().rev().iter(&service).map(|entry| entry.unwrap().key);
        assert!(keys.eq((0..half.end).rev().map(|step| format!("k{step:03}"))));
        let starts = WINDOWS.scan(&service, "ann", ..).unwrap().iter(&service).map(|entry| entry.unwrap().key);
        assert!(starts.eq((0..half.end).map(|step| start + step * 1000)));
        service.stop().unwrap();
    }
    let created = app.settings("-windows-changelog");
    assert_eq!([&created["segment.ms"], &created["retention.ms"]], ["600000", "87001000"]);
    assert_mentions(refusal(&VISITS, app.config("a")), &["windows:window-changed"]);
}
