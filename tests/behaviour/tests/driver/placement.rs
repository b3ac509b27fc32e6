//! Records that lie in another partition than the other side of their join.

use serde::{Deserialize, Serialize};
use topo::{Driver, DriverBuilder, ErrorKind, Json, OnDecodeError, Topology, topology};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Id {
    id: i64,
}

#[allow(clippy::trivially_copy_pass_by_ref, reason = "operators lend their values")]
fn id(_: &String, id: &i64) -> Json<Id> {
    Json(Id { id: *id })
}

topology! {
    const REKEYED: Topology = {
        let rows = table::<Json<Id>, i64>("rows");
        stream::<String, i64>("in").select_key(id).join(rows, |n, _| *n).to("out");
    };

    const THROUGH_A_TOPIC: Topology = {
        stream::<String, i64>("in").select_key(id).to("own");
        stream::<Json<Id>, i64>("own").join(table::<Json<Id>, i64>("rows"), |n, _| *n).to("out");
    };

    const FOREIGN: Topology = {
        table::<String, i64>("in").join(table::<Json<Id>, i64>("rows"), |n| Json(Id { id: *n }), |n, _| *n).to_stream().to("out");
    };

    const REGROUPED: Topology = {
        let counts = table::<String, i64>("in").group_by(|key, n| (id(key, &n), n)).count();
        stream::<Option<Json<Id>>, i64>("rows").join(counts, |n, _| *n).to("out");
    };

    const UNPLACED: Topology = {
        stream::<Json<Id>, i64>("others").join(table::<Json<Id>, i64>("rows"), |n, _| *n).to("out");
    };

    const FOREIGN_LEFT: Topology = {
        table::<Json<Id>, i64>("rows").join(table::<i64, i64>("others"), |n| *n, |n, _| *n).to_stream().to("out");
    };

    const BOTH_REPARTITIONED: Topology = {
        let rows = stream::<Json<Id>, i64>("rows").repartition().to_table();
        stream::<String, i64>("in").select_key(id).join(rows, |n, _| *n).to("out");
    };

    #[allow(join_partitioned_differently)]
    const OWN_PARTITIONER: Topology = {
        let keyed = stream::<String, i64>("in").select_key(id).repartition(Repartitioned().partitioner(|_, _, _| 0));
        keyed.join(table::<Json<Id>, i64>("rows"), |n, _| *n).to("out");
    };
}

const KEYS: i64 = 40;

fn skipping(topology: &Topology) -> DriverBuilder<'static, ()> {
    Driver::builder(topology, &()).partitions(5).on_decode_error(OnDecodeError::Skip)
}

/// How many rows are refused, if their keys have `space` after the colon.
fn refused(builder: DriverBuilder<'static, ()>, space: &str) -> (Driver<'static>, i64) {
    let mut driver = builder.start().unwrap();
    (0..KEYS).for_each(|id| driver.send("rows", format!(r#"{{"id":{space}{id}}}"#), id).unwrap());
    let count = driver.undecodable_records().cast_signed();
    (driver, count)
}

#[test]
fn exactly_the_rows_that_a_join_would_miss_are_refused() {
    for topology in [&REKEYED, &THROUGH_A_TOPIC, &FOREIGN] {
        let (mut driver, count) = refused(skipping(topology).accept("rows:wrong-partition"), " ");
        (0..KEYS).for_each(|id| driver.send("in", id.to_string(), id).unwrap());
        let missed = KEYS - i64::try_from(driver.read::<Vec<u8>, i64>("out").unwrap().len()).unwrap();
        assert!(count == 0 && missed > KEYS / 2, "{count} {missed}");
        assert_eq!(refused(skipping(topology), " ").1, missed);
        assert_eq!(refused(skipping(&REGROUPED), " ").1, missed);
    }
}

#[test]
fn nothing_is_refused_where_keys_meet_or_topo_has_placed_no_side() {
    for topology in [&REKEYED, &THROUGH_A_TOPIC, &FOREIGN, &REGROUPED] {
        assert_eq!(refused(skipping(topology), "").1, 0);
        assert_eq!(refused(skipping(topology).partitions(1), " ").1, 0);
    }
    for topology in [&UNPLACED, &FOREIGN_LEFT, &BOTH_REPARTITIONED, &OWN_PARTITIONER] {
        assert_eq!(refused(skipping(topology), " ").1, 0);
    }
    skipping(&REGROUPED)
        .on_decode_error(OnDecodeError::Fail)
        .start()
        .unwrap()
        .send("rows", None::<&str>, 1_i64)
        .unwrap();
}

#[test]
fn by_default_it_stops_and_names_the_cause_but_not_the_key() {
    let mut driver = Driver::builder(&REKEYED, &()).partitions(5).start().unwrap();
    let error = (4111..).find_map(|id| driver.send("rows", format!(r#"{{"id": {id}}}"#), 1_i64).err()).unwrap();
    let text = error.to_string();
    assert_eq!((error.kind(), &*error.position().unwrap().topic), (ErrorKind::Decode, "rows"));
    assert!(text.contains("JSON with a space") && text.contains(r#".accept("rows:wrong-partition")"#), "{text}");
    assert!(!text.contains("411"), "{text}");
}
