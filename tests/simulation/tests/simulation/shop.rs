//! The topology of most scenarios, its input, and what the driver makes of that.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use simulation::{Fleet, chance, create_topic, pick, read, send, sleep, until, wall_ms};
use topo::{Driver, ErrorKind, Json, KeyValueStore, topology};
use topo_kafka::{Config, Guarantee};

pub type Ids = Json<BTreeSet<i64>>;

topology! {
    /// The value of an order is its id. A set of ids shows a loss even where a repeat may happen.
    pub const SHOP: Topology = {
        let orders = stream::<String, i64>("orders");
        orders.to("copies");
        let by_customer = orders.group_by_key();
        by_customer.count(Materialized("counts"));
        by_customer.count(Materialized("recent").in_memory());
        by_customer.aggregate(|| Json(BTreeSet::new()), |_, id, ids| with(ids, *id), Materialized("ids"));
        by_customer.windowed_by(TimeWindows("2s").grace("1h")).count(Materialized("windows"));
        orders
            .group_by(|_, id| (id % 5).to_string(), Grouped("by-shelf"))
            .reduce(|sum, id| sum + id, Materialized("sums"))
            .to_stream()
            .to("totals");
        table::<String, i64>("limits", Materialized("limits"));
        global_table::<String, i64>("rates", Materialized("rates"));
    };
}

fn with(Json(mut ids): Ids, id: i64) -> Ids {
    ids.insert(id);
    Json(ids)
}

pub const INPUTS: &[&str] = &["orders", "limits"];

pub fn create_topics() {
    let partitions = pick(1..5) as i32;
    ["orders", "copies", "totals", "limits", "rates"].into_iter().for_each(|topic| create_topic(topic, partitions));
}

/// Settings that the seed picks.
pub fn any_config(guarantee: Guarantee) -> Config {
    simulation::config()
        .guarantee(guarantee)
        .threads(if chance(0.3) { 2 } else { 1 })
        .hot_standby(chance(0.2))
        .cache_bytes(if chance(0.3) { 0 } else { 1 << 20 })
        .prefetch_bytes(if chance(0.2) { 1 } else { 128 << 20 })
        .commit_interval(Duration::from_millis([100, 300, 1000][pick(0..3) as usize]))
}

/// Sends a few records to the cluster, and the same to the driver.
pub fn feed(driver: &mut Driver<'_>, next_id: &mut i64) {
    for _ in 0..pick(1..5) {
        let (topic, key) =
            (["orders", "orders", "orders", "limits", "rates"][pick(0..5) as usize], format!("k{}", pick(0..8)));
        *next_id += 1;
        let value = (topic == "orders" || chance(0.8)).then_some(*next_id);
        send(topic, key.as_bytes(), value.map(i64::to_be_bytes).as_ref().map(|it| &it[..]), wall_ms());
        driver.send_at(topic, key, value, wall_ms()).unwrap();
    }
}

/// The last value of each key.
pub fn latest(topic: &str) -> BTreeMap<Vec<u8>, Vec<u8>> {
    let last: BTreeMap<_, _> = read(topic).into_iter().map(|record| (record.key.unwrap(), record.value)).collect();
    last.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
}

/// Waits for `keys` keys, since between the two rounds of a rebalance some partitions have no owner.
pub fn stored_whole<V: topo::Codec>(fleet: &Fleet<'_>, store: &'static str, keys: usize) -> Vec<(String, V)> {
    let mut found = Vec::new();
    until(&format!("the {keys} keys of `{store}`"), || {
        found = stored(fleet, store);
        found.len() >= keys
    });
    found
}

/// What all instances hold of a store together. While tasks move, that has a key twice or cannot be read.
pub fn stored<V: topo::Codec>(fleet: &Fleet<'_>, store: &'static str) -> Vec<(String, V)> {
    let mut found = Vec::new();
    let read_all = || {
        let handles = fleet.handles().into_iter();
        match handles.map(|handle| KeyValueStore::named(store).all(&handle.local())).collect::<Result<Vec<_>, _>>() {
            Ok(parts) => Some(parts.into_iter().flatten().collect::<Vec<(String, V)>>()),
            Err(error) if error.kind() == ErrorKind::Unavailable => None,
            Err(error) => panic!("{error}"),
        }
    };
    until("an answer", || {
        let keys = |all: &[(String, V)]| Vec::from_iter(all.iter().map(|(key, _)| key.clone()));
        let first = read_all();
        sleep(Duration::from_millis(300));
        first
            .zip(read_all())
            .filter(|(first, second)| keys(first) == keys(second))
            .map(|(first, _)| found = first)
            .is_some()
    });
    found.sort_by(|left, right| left.0.cmp(&right.0));
    found
}

pub fn expected<V: topo::Codec>(driver: &Driver<'_>, store: &'static str) -> Vec<(String, V)> {
    KeyValueStore::named(store).all(driver).unwrap()
}
