//! A join of tables counts each row once, and finds every row that it should.

use topo::{Driver, KeyValueStore, Topology, topology};

use super::pairs;

const ROWS: KeyValueStore<String, i64> = KeyValueStore::named("rows");
const DAY: i64 = 86_400_000;

topology! {
    fn count_rows(rows: Table) {
        rows.group_by(|_, value| ("all".to_owned(), value)).count(Materialized("rows"));
    }

    const AVERAGE: Topology = {
        let sales = stream::<String, i64>("in").group_by_key();
        count_rows(sales.reduce(|sum, cents| sum + cents).join(sales.count(), |sum, count| sum / count));
    };
    const VIEWS: Topology = {
        let prices = table::<String, i64>("in");
        count_rows(prices.map_values(|cents| cents * 2).join(prices.map_values(|cents| cents + 1), |a, b| a + b, Materialized("j")));
    };
    const ITSELF: Topology = {
        let prices = table::<String, i64>("in");
        let twice = prices.outer_join(prices, |a, b| a.unwrap_or(&0) + b.unwrap_or(&0));
        count_rows(twice.left_join(twice, |a, b| a + b.unwrap_or(&0)));
    };
    const PLAIN_COUNT: Topology = {
        count_rows(stream::<String, i64>("in").group_by_key().count());
    };
}

#[test]
fn each_row_counts_once() {
    for topology in [&AVERAGE, &VIEWS, &ITSELF, &PLAIN_COUNT] {
        for caching in [false, true] {
            let mut driver = Driver::builder(topology, &()).caching(caching).start().unwrap();
            for key in ["ann", "bob", "cy", "ann"] {
                driver.send("in", key, 100_i64).unwrap();
            }
            assert_eq!(ROWS.get(&driver, "all").unwrap(), Some(3), "{caching}");
        }
    }
}

/// Sends the records, and flushes the caches only at the end, as a service does that catches up.
fn in_one_commit(topology: &Topology, records: &[(&str, i64, i64)]) -> Vec<(String, i64)> {
    let mut driver = Driver::builder(topology, &()).caching(true).step_by_step().start().unwrap();
    for &(topic, value, time) in records {
        driver.send_at(topic, "k", value, time).unwrap();
        assert_eq!(driver.waiting_partitions(), 1);
        driver.step(0).unwrap();
    }
    assert!(driver.commit(|| true).unwrap());
    driver.read("out").unwrap()
}

#[test]
fn final_windows_find_their_partners_after_any_pause() {
    topology! {
        fn daily(topic: Name) -> Table {
            stream::<String, i64>(topic).group_by_key().windowed_by(TimeWindows("1h")).reduce(|sum, cents| sum + cents)
        }

        const FINAL_SIDES: Topology = {
            daily("sales")
                .suppress(Suppressed().until_window_closes())
                .join(daily("refunds").suppress(Suppressed().until_window_closes()), |sales, refunds| sales - refunds)
                .to_stream(|window, _| window.key.clone())
                .flat_map_values(|net| net)
                .to("out");
        };
        const FINAL_RESULT: Topology = {
            daily("sales")
                .left_join(daily("refunds"), |sales, refunds| sales - refunds.unwrap_or(&0))
                .suppress(Suppressed().until_window_closes())
                .to_stream(|window, _| window.key.clone())
                .to("out");
        };
    }
    let records = [("sales", 10, 0), ("refunds", 3, 1), ("sales", 20, 3 * DAY), ("refunds", 1, 3 * DAY)];
    for topology in [&FINAL_SIDES, &FINAL_RESULT] {
        assert_eq!(in_one_commit(topology, &records), pairs(&[("k", 7)]));
    }
}

#[test]
fn a_stream_sees_the_latest_row_of_a_table_below_a_cached_one() {
    topology! {
        const PRICED: Topology = {
            let prices = table::<String, i64>("prices", Materialized("net")).map_values(|net| 2 * net, Materialized("gross"));
            stream::<String, i64>("orders").join(prices, |count, price| count * price).to("out");
        };
    }
    assert_eq!(in_one_commit(&PRICED, &[("prices", 5, 0), ("orders", 3, 1)]), pairs(&[("k", 30)]));
}

#[test]
fn a_foreign_row_may_have_no_bytes() {
    topology! {
        const NAMED: Topology = {
            table::<String, String>("orders")
                .join(table::<String, String>("notes"), |note| note.clone(), |_, text| format!("<{text}>"))
                .to_stream()
                .to("out");
        };
    }
    let mut driver = Driver::new(&NAMED, &()).unwrap();
    driver.send("notes", "n", "").unwrap();
    driver.send("orders", "o", "n").unwrap();
    let records = driver.read_records::<String, String>("out").unwrap();
    assert_eq!(records, [topo::Record::new("o".to_owned(), "<>".to_owned(), 0)]);
}

#[test]
fn a_default_that_transform_values_gives_a_missing_row_is_never_subtracted() {
    topology! {
        const TOTALS: Topology = {
            table::<String, i64>("rows")
                .transform_values(|_, value, _| Ok(value.unwrap_or(100)))
                .group_by(|_, value| ("all".to_owned(), value))
                .reduce(|total, value| total + value, |total, value| total - value)
                .to_stream()
                .to("totals");
        };
    }
    let mut driver = Driver::new(&TOTALS, &()).unwrap();
    for (key, value) in [("a", Some(1_i64)), ("b", Some(2)), ("a", Some(4)), ("b", None), ("c", None), ("b", Some(8))] {
        driver.send("rows", key, value).unwrap();
    }
    let totals = driver.read::<String, Option<i64>>("totals").unwrap();
    assert_eq!(totals.into_iter().filter_map(|(_, total)| total).collect::<Vec<_>>(), [1, 3, 6, 4, 12]);
}
