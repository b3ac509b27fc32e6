//! Whatever strikes, the results are the driver's.

use std::collections::BTreeMap;

use simulation::{Disk, Fleet, Instance, for_each_seed, is_drained, read, simulate};
use topo::{Driver, KeyValueStore, WindowStore};
use topo_kafka::Guarantee;

use crate::shop::{self, INPUTS, Ids, SHOP, expected, stored_whole};

fn number(bytes: &[u8]) -> i64 {
    i64::from_be_bytes(bytes.try_into().unwrap())
}

fn by_key(records: impl IntoIterator<Item = (String, i64)>) -> BTreeMap<String, Vec<i64>> {
    let mut values = BTreeMap::<_, Vec<_>>::new();
    records.into_iter().for_each(|(key, value)| values.entry(key).or_default().push(value));
    values
}

fn output(topic: &str) -> BTreeMap<String, Vec<i64>> {
    by_key(read(topic).into_iter().map(|it| (String::from_utf8(it.key.unwrap()).unwrap(), number(&it.value.unwrap()))))
}

fn run(guarantee: Guarantee) {
    shop::create_topics();
    let (mut driver, mut next_id) = (Driver::new(&SHOP, &()).unwrap(), 0);
    let mut fleet = Fleet::new(Vec::new(), |disk| Instance::start(&SHOP, (), shop::any_config(guarantee), disk));
    fleet.run_with_faults(80, |_| shop::feed(&mut driver, &mut next_id));
    fleet.settle(|| is_drained(INPUTS));
    check_stores(&fleet, &driver, guarantee);

    let (mut copies, mut totals) = (output("copies"), output("totals"));
    let sums: BTreeMap<String, i64> = totals.iter_mut().map(|(key, sums)| (key.clone(), sums.pop().unwrap())).collect();
    if guarantee == Guarantee::AtLeastOnce {
        copies.values_mut().for_each(|ids| {
            ids.sort_unstable();
            ids.dedup();
        });
    } else {
        assert_eq!(Vec::from_iter(sums), expected(&driver, "sums"));
    }
    assert_eq!(copies, by_key(driver.read("copies").unwrap()));

    // The changelogs must give the same to an instance that has nothing else.
    fleet.stop();
    let mut fleet = Fleet::new(Vec::new(), |_| Instance::start(&SHOP, (), simulation::config(), Disk::empty()));
    fleet.settle(|| true);
    check_stores(&fleet, &driver, guarantee);
}

fn check_stores(fleet: &Fleet<'_>, driver: &Driver<'_>, guarantee: Guarantee) {
    let fits =
        |found: i64, exact: i64| if guarantee == Guarantee::ExactlyOnce { found == exact } else { found >= exact };
    for store in ["counts", "recent", "sums"] {
        let exact = expected::<i64>(driver, store);
        let found = stored_whole::<i64>(fleet, store, exact.len());
        let all_fit = found.len() == exact.len()
            && found.iter().zip(&exact).all(|(it, exact)| it.0 == exact.0 && fits(it.1, exact.1));
        assert!(all_fit, "`{store}` holds {found:?}, and not {exact:?}");
    }
    let (ids, limits) = (expected::<Ids>(driver, "ids"), expected::<i64>(driver, "limits"));
    assert_eq!(stored_whole(fleet, "ids", ids.len()), ids);
    assert_eq!(stored_whole(fleet, "limits", limits.len()), limits);
    for handle in fleet.handles() {
        assert_eq!(KeyValueStore::<String, i64>::named("rates").all(&handle).unwrap(), expected(driver, "rates"));
    }
    let windows = WindowStore::<String, i64>::named("windows").fetch_all(driver, ..).unwrap();
    let logged = shop::latest("app-windows-changelog");
    assert_eq!(logged.len(), windows.len());
    assert!(fits(logged.values().map(|value| number(value)).sum(), windows.iter().map(|window| window.2).sum()));
}

#[test]
fn exactly_once() {
    for_each_seed(0..12, || run(Guarantee::ExactlyOnce));
}

#[test]
fn at_least_once() {
    for_each_seed(0..8, || run(Guarantee::AtLeastOnce));
}

#[test]
fn a_kill_before_the_first_commit_is_not_taken_for_lost_offsets() {
    simulate(796, || run(Guarantee::ExactlyOnce));
}

#[test]
fn no_stream_thread_waits_for_a_partition_count_whose_answer_was_lost() {
    simulate(1792, || run(Guarantee::ExactlyOnce));
    simulate(952, || run(Guarantee::AtLeastOnce));
}

#[test]
fn a_seed_replays_exactly() {
    let trace = |seed| simulate(seed, || run(Guarantee::ExactlyOnce));
    let first = trace(1);
    assert!(first != trace(2) && first == trace(1));
}
