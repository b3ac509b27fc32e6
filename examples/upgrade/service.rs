//! The deployed service, whose lock file `cargo topo lock` wrote.

use serde::{Deserialize, Serialize};
use topo::{Json, topology};

#[derive(Serialize, Deserialize)]
struct Order {
    customer: String,
    shop: String,
    cents: u32,
}

topology!(
    /// What each customer has spent.
    #[lock = "examples/upgrade/totals.lock"]
    #[rehearse]
    pub const TOTALS: Topology = {
        stream::<String, Json<Order>>("orders")
            .group_by(|_, order| order.customer.clone(), Grouped("by-customer"))
            .aggregate(|| 0, |_, order, total| total + i64::from(order.cents), Materialized("totals"))
            .to_stream()
            .to("totals");
    };
);
