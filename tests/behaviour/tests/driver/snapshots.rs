use topo::{Driver, ErrorKind, KeyValueStore, Snapshot, Topology, topology};

topology! {
    #[application_id = "shop"]
    const COUNT: Topology = {
        stream::<String, i64>("in").group_by_key().count(Materialized("s"));
    };

    #[application_id = "other"]
    const OTHER_APPLICATION: Topology = {
        stream::<String, i64>("in").group_by_key().count(Materialized("s"));
    };

    const UNLOGGED: Topology = {
        stream::<String, i64>("in").group_by_key().count(Materialized("s").logging(false));
    };

    const NARROWER: Topology = {
        stream::<String, i64>("in").group_by_key().aggregate(|| 0_i32, |_, _, n| n + 1, Materialized("s"));
    };

    const WINDOWED: Topology = {
        stream::<String, i64>("in").group_by_key().windowed_by(TimeWindows("1s")).count(Materialized("s"));
    };
}

fn after_one_record(topology: &Topology) -> Snapshot {
    let mut driver = Driver::new(topology, &()).unwrap();
    driver.send("in", "k", 0_i64).unwrap();
    driver.snapshot().unwrap()
}

/// The count that the new topology starts with, and the changelogs that it leaves behind.
fn upgraded(old: &Topology, new: &Topology) -> (Option<i64>, Vec<&'static str>) {
    let driver = Driver::builder(new, &()).restore(after_one_record(old)).start().unwrap();
    (KeyValueStore::<String, i64>::named("s").get(&driver, "k").unwrap(), driver.unclaimed_changelogs().to_vec())
}

#[test]
fn state_follows_the_name_of_its_changelog() {
    assert_eq!(upgraded(&COUNT, &COUNT), (Some(1), vec![]));
    assert_eq!(upgraded(&COUNT, &OTHER_APPLICATION), (None, vec!["s-changelog"]));
    assert_eq!(upgraded(&COUNT, &UNLOGGED), (None, vec!["s-changelog"]));
    assert_eq!(upgraded(&UNLOGGED, &UNLOGGED), (None, vec![]));
}

#[test]
fn without_a_record_a_changed_type_fails_whatever_the_policy() {
    let builder = Driver::builder(&NARROWER, &()).on_decode_error(topo::OnDecodeError::Skip);
    let error =
        builder.restore(after_one_record(&COUNT).without_record()).start().unwrap().send("in", "k", 0_i64).unwrap_err();
    assert!(error.to_string().contains("an entry of the store `s` does not decode as `i32`"), "{error}");
}

#[test]
fn without_a_record_a_changed_kind_of_store_fails_at_the_start() {
    let error = Driver::builder(&WINDOWED, &()).restore(after_one_record(&COUNT).without_record()).start().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Decode);
    assert_eq!(
        error.to_string(),
        "topic `s-changelog`, partition 0, offset 0: the record is not in the format of the store `s`"
    );
}

#[test]
fn every_store_of_a_description_is_in_its_snapshot() {
    topology! {
        const READ_ONLY: Topology = {
            let unwritten = key_value_store::<String, i64>("unwritten");
            stream::<String, i64>("in").process(|_, _| Ok(()), [unwritten]);
            global_table::<String, i64>("rates");
        };
    }
    let driver = Driver::builder(&COUNT, &()).restore(after_one_record(&READ_ONLY)).start().unwrap();
    assert_eq!(driver.unclaimed_changelogs(), ["rates", "unwritten-changelog"]);
}

#[test]
fn a_rollback_finds_the_state_that_no_store_claimed_meanwhile() {
    for between in [&UNLOGGED, &OTHER_APPLICATION] {
        let mut snapshot = after_one_record(&COUNT);
        for _restart in 0..2 {
            let mut driver = Driver::builder(between, &()).restore(snapshot).start().unwrap();
            driver.send("in", "other", 0_i64).unwrap();
            snapshot = driver.snapshot().unwrap();
        }
        let back = Driver::builder(&COUNT, &()).restore(snapshot).start().unwrap();
        assert_eq!(KeyValueStore::<String, i64>::named("s").all(&back).unwrap(), super::pairs(&[("k", 1)]));
    }
}

#[test]
fn a_store_that_becomes_versioned_keeps_every_row() {
    topology! {
        const PLAIN: Topology = { table::<String, i64>("in", Materialized("s")); };
        const VERSIONED: Topology = { table::<String, i64>("in", Materialized("s").versioned("1s")); };
    }
    let mut old = Driver::new(&PLAIN, &()).unwrap();
    for (key, time) in [("c", 0), ("a", 90_000), ("b", 10)] {
        old.send_at("in", key, time, time).unwrap();
    }
    let new = Driver::builder(&VERSIONED, &()).restore(old.snapshot().unwrap()).start().unwrap();
    let rows = KeyValueStore::<String, i64>::named("s").all(&new).unwrap();
    assert_eq!(rows, super::pairs(&[("a", 90_000), ("b", 10), ("c", 0)]));
}
