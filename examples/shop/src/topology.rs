//! Sums the orders of each customer. Orders come in as Avro, and totals go out as Avro.

use apache_avro::AvroSchema;
use serde::{Deserialize, Serialize};
use topo::registry::Registered;
use topo::{Avro, KeyValueStore, topology};

/// The producers' schema may have more fields than these.
#[derive(Serialize, Deserialize, AvroSchema)]
#[avro(namespace = "shop")]
pub struct Order {
    pub customer: String,
    pub cents: i64,
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize, AvroSchema)]
#[avro(namespace = "shop")]
pub struct Total {
    pub orders: i64,
    pub cents: i64,
}

topology!(
    #[stable]
    #[lock = "shop.lock"]
    #[rehearse]
    pub const SHOP: Topology = {
        stream::<String, Registered<Avro<Order>>>("orders")
            .group_by(|_, order| order.customer.clone(), Grouped("by-customer"))
            .aggregate(Registered::<Avro<Total>>::default, add, Materialized("totals"))
            .to_stream()
            .to("totals");
    };
);

pub const TOTALS: KeyValueStore<String, Registered<Avro<Total>>> = topo::store!(SHOP, "totals");

fn add(_customer: &String, order: &Registered<Avro<Order>>, total: Registered<Avro<Total>>) -> Registered<Avro<Total>> {
    Registered(Avro(Total { orders: total.orders + 1, cents: total.cents.saturating_add(order.cents) }))
}

#[test]
fn orders_add_up_for_each_customer() -> Result<(), topo::Error> {
    let mut driver = topo::Driver::builder(&SHOP, &()).partitions(3).start()?;
    for (id, customer, cents) in [("1", "ann", 250), ("2", "bob", 90), ("3", "ann", 100)] {
        driver.send("orders", id, Registered(Avro(Order { customer: customer.to_owned(), cents })))?;
    }
    assert_eq!(TOTALS.get(&driver, "ann")?, Some(Registered(Avro(Total { orders: 2, cents: 350 }))));
    Ok(())
}
