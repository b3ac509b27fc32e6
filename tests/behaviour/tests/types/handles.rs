use topo::{Json, KeyValueStore, SessionStore, WindowStore, Windowed, store, topology};

topology! {
    const SHOP: Topology = {
        let grouped = stream::<String, i64>("in").group_by_key();
        grouped.count(Materialized("orders")).suppress(Suppressed("calm").until_time_limit("1m"));
        grouped.windowed_by(TimeWindows("1s")).count(Materialized("windows")).filter(|_, _| true, Materialized("kept"));
    };
}

const WRONG_KEY: KeyValueStore<Json<String>, i64> = store!(SHOP, "orders");
const WRONG_VALUE: WindowStore<String, f64> = store!(SHOP, "windows");
const WRONG_KIND: SessionStore<String, i64> = store!(SHOP, "windows");
const WRONG_SIZE: KeyValueStore<Windowed<String, 10>, i64> = store!(SHOP, "kept");
const BUFFER: KeyValueStore<String, i64> = store!(SHOP, "calm-store");

const RIGHT: WindowStore<String, i64> = store!(SHOP, "windows");
const RIGHT_SIZE: KeyValueStore<Windowed<String, 1000>, i64> = store!(SHOP, "kept");
const BYTES: KeyValueStore<Vec<u8>, Vec<u8>> = store!(SHOP, "orders");

fn never_called() {
    let _renamed: KeyValueStore<String, i64> = store!(SHOP, "spend");
}

fn main() {}
