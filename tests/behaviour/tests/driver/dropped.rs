//! The counts of the records that operators drop by their own rules.

use topo::{Driver, DropReason, topology};

topology! {
    const DROPPING: Topology = {
        let records = stream::<Option<String>, i64>("in", Consumed("read").timestamp(|record| record.value));
        records.group_by_key().windowed_by(TimeWindows("10ms")).count(Named("window"));
        let rows = table::<String, i64>("rows", Consumed("rows"), Materialized("rows").versioned("100ms"));
        records.join(rows, |n, _| *n, Joined("inner")).to("out");
        records.left_join(rows, |n, _| *n, Joined("left")).to("out");
        rows.group_by(|_, n| (n, n), Grouped("regroup")).count();
        let others = stream::<String, i64>("others");
        others.join(stream::<String, i64>("more"), |n, _| *n, JoinWindows("10ms"), StreamJoined("pair")).to("out");
    };
}

#[test]
fn they_are_counted_by_node_and_reason() {
    let mut driver = Driver::builder(&DROPPING, &()).partitions(2).start().unwrap();
    for time in [500, 450, 10] {
        driver.send_at("rows", "a", 1_i64, time).unwrap();
        driver.send_at("others", "a", 1_i64, time).unwrap();
    }
    for (key, time) in [(Some("a"), 600_i64), (Some("a"), 550), (Some("b"), 600), (None, 600), (Some("a"), -1)] {
        driver.send("in", key, time).unwrap();
    }
    let expected = [
        (("read", DropReason::NegativeTimestamp), 1),
        (("window", DropReason::Null), 1),
        (("window", DropReason::Late), 1),
        (("inner", DropReason::Null), 1),
        (("inner", DropReason::NoPartner), 1),
        (("regroup", DropReason::Superseded), 1),
        (("pair-this-join", DropReason::Late), 2),
        (("rows", DropReason::Expired), 1),
    ];
    assert_eq!(driver.dropped_records(), expected.into());
}
