//! A service on a cluster: counts large purchases per customer, and answers queries from standard input.
//!
//! ```text
//! cargo run --features kafka --example service -- HOST:PORT
//! ```
//!
//! The topics `purchases` and `large-purchase-counts` must exist. A purchase has a customer as its key, and a value
//! such as `{"cents": 12000}`. Type a customer to see their count, and end the input to stop the service.

use std::error::Error;
use std::{env, io, thread};

use serde::{Deserialize, Serialize};
use topo::kafka::{Config, Guarantee, Service};
use topo::{Json, KeyValueStore, topology};

#[derive(Clone, Serialize, Deserialize)]
struct Purchase {
    cents: u64,
}

struct Settings {
    min_cents: u64,
}

topology!(
    #[stable]
    const PURCHASES: Topology<Settings> = |settings| {
        stream::<String, Json<Purchase>>("input")
            .filter(|_, purchase| purchase.cents >= settings.min_cents)
            .group_by_key()
            .count(Materialized("Purchase_count_store"))
            .to_stream()
            .to("output");
    };
);

fn main() -> Result<(), Box<dyn Error>> {
    tracing_subscriber::fmt().with_writer(io::stderr).init();
    let servers = env::args().nth(1).ok_or("give the cluster's HOST:PORT")?;
    let config = Config::new("purchases", servers)
        .guarantee(Guarantee::ExactlyOnce)
        .topic("input", "purchases")
        .topic("output", "large-purchase-counts");
    let service = Service::start(&PURCHASES, Settings { min_cents: 10_000 }, config)?;

    let handle = service.handle();
    thread::spawn(move || {
        let counts: KeyValueStore<String, i64> = topo::store!(PURCHASES, "Purchase_count_store");
        for customer in io::stdin().lines().map_while(Result::ok) {
            match counts.get(&handle, &customer) {
                Ok(count) => println!("{customer}\t{}", count.unwrap_or(0)),
                Err(error) => eprintln!("{error}"),
            }
        }
        handle.stop();
    });
    Ok(service.wait()?)
}
