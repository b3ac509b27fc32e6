//! Takes a deployed topology from generated names to chosen ones, and a count to a JSON total, with no reset.
//!
//! ```text
//! cargo run --features runtime --example migrate
//! ```

use serde::{Deserialize, Serialize};
use topo::{Driver, Error, Json, Snapshot, Topology, topology};

#[derive(Clone, Default, Serialize, Deserialize)]
struct Total {
    purchases: i64,
    /// The count never knew the amounts, so these are the cents since it became a total.
    cents: i64,
}

fn add(_: &String, cents: &i64, total: Json<Total>) -> Json<Total> {
    Json(Total { purchases: total.purchases + 1, cents: total.cents + cents })
}

topology!(
    /// The first topology of Kafka's naming guide. Every name is generated.
    const GENERATED: Topology = {
        stream::<String, i64>("purchases").group_by_key().count().to_stream().to("counts");
    };

    /// The guide adds a filter, which shifts the name of the store.
    const FILTERED: Topology = {
        stream::<String, i64>("purchases")
            .filter(|_, cents| *cents > 0)
            .group_by_key()
            .count()
            .to_stream()
            .to("counts");
    };

    /// The guide then names the store, and says to reset the application. Here it takes over the old store instead.
    #[stable]
    const NAMED: Topology = {
        stream::<String, i64>("purchases")
            .filter(|_, cents| *cents > 0)
            .group_by_key()
            .count(Materialized("purchase-counts").formerly("KSTREAM-AGGREGATE-STATE-STORE-0000000001"))
            .to_stream()
            .to("counts");
    };

    /// A later release wants more than a count.
    #[stable]
    const CONVERTED: Topology = {
        stream::<String, i64>("purchases")
            .filter(|_, cents| *cents > 0)
            .group_by_key()
            .aggregate(
                || Json(Total::default()),
                add,
                Materialized("totals")
                    .formerly("purchase-counts")
                    .migrate(|purchases: i64| Json(Total { purchases, cents: 0 })),
            )
            .to_stream()
            .map_values(|total| total.purchases)
            .to("counts");
    };

    /// Once every partition is copied, no trace of the past is needed.
    #[stable]
    const SETTLED: Topology = {
        stream::<String, i64>("purchases")
            .filter(|_, cents| *cents > 0)
            .group_by_key()
            .aggregate(|| Json(Total::default()), add, Materialized("totals"))
            .to_stream()
            .map_values(|total| total.purchases)
            .to("counts");
    };

    /// The old store lacks what was processed since, so a rollback copies the state back.
    #[stable]
    const ROLLED_BACK: Topology = {
        stream::<String, i64>("purchases")
            .filter(|_, cents| *cents > 0)
            .group_by_key()
            .count(Materialized("purchase-counts").formerly("totals").migrate(|total: Json<Total>| total.purchases))
            .to_stream()
            .to("counts");
    };
);

/// Starts a version from what an earlier one left, and has it process one purchase.
fn deploy(title: &str, topology: &Topology, earlier: &Snapshot) -> Result<Snapshot, Error> {
    let mut driver = Driver::builder(topology, &()).partitions(3).restore(earlier.clone()).start()?;
    driver.send("purchases", "alice", 250_i64)?;
    let store = topology.description().stores()[0].name();
    for (_, count) in driver.read::<String, i64>("counts")? {
        println!("{title}: purchase {count}, in {store}");
    }
    for changelog in driver.unclaimed_changelogs() {
        println!("  the state in {changelog} is lost");
    }
    driver.snapshot()
}

fn main() -> Result<(), Error> {
    let generated = deploy("Generated names", &GENERATED, &Snapshot::default())?;
    deploy("A filter alone", &FILTERED, &generated)?;
    let named = deploy("A filter and a name, with formerly", &NAMED, &generated)?;
    let converted = deploy("A new type, with migrate", &CONVERTED, &named)?;
    deploy("Without formerly and migrate", &SETTLED, &converted)?;
    deploy("A rollback from the new type", &ROLLED_BACK, &converted).map(drop)
}
