//! What `cargo topo state` is tried on. It builds the tests of the target that has the const, and these are the fewest.

use serde::{Deserialize, Serialize};
use topo::{Json, topology};

#[derive(Default, Serialize, Deserialize)]
pub struct Basket {
    items: Vec<String>,
}

fn add(item: &str, Json(mut basket): Json<Basket>) -> Json<Basket> {
    basket.items.push(item.to_owned());
    Json(basket)
}

topology! {
    pub const VIEWED: Topology = {
        let grouped = stream::<String, String>("input").group_by_key();
        grouped.aggregate(|| Json(Basket::default()), |_, item, basket| add(item, basket), Materialized("baskets"));
        grouped.windowed_by(TimeWindows("1m")).count(Materialized("minutes"));
    };
}
