//! An order service: it validates orders, prices and bills them through foreign-key joins, and keeps totals that follow
//! every change of an order, a price or a customer. `main` plays a few events in the driver.
//!
//! ```text
//! cargo run --features runtime --example orders
//! ```

use std::fmt::Debug;

use serde::{Deserialize, Serialize};
use topo::{Decode, Driver, Error, Json, topology};

#[derive(Clone, Serialize, Deserialize)]
struct Order {
    customer: String,
    product: String,
    quantity: i64,
}

#[derive(Clone, Serialize, Deserialize)]
struct Product {
    category: String,
    cents: i64,
}

#[derive(Clone, Serialize, Deserialize)]
struct Customer {
    name: String,
    country: String,
}

/// An order at today's price.
#[derive(Clone, Serialize, Deserialize)]
struct Priced {
    customer: String,
    category: String,
    cents: i64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Invoice {
    name: String,
    country: String,
    cents: i64,
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
struct Sales {
    orders: i64,
    cents: i64,
}

struct Settings {
    max_quantity: i64,
    vip_cents: i64,
    countries: Vec<String>,
}

topology!(
    #[stable]
    #[application_id = "orders"]
    const ORDERS: Topology<Settings> = |settings| {
        let products = table::<String, Json<Product>>("products", Materialized("products"));
        let customers = table::<String, Json<Customer>>("customers", Materialized("customers"));

        // A null cancels an order.
        let [cancelled, valid, invalid] = stream::<String, Option<Json<Order>>>("orders")
            .split()
            .branch(|_, order| order.is_none())
            .branch(|_, order| {
                order.as_ref().is_some_and(|order| (1..=settings.max_quantity).contains(&order.quantity))
            })
            .default_branch();
        invalid
            .flat_map_values(|order| order)
            .map_values(|order| format!("cannot ship a quantity of {}", order.quantity))
            .to("rejections");

        let priced = valid.merge(cancelled).to_table(Materialized("open-orders")).join(
            products,
            |order| order.product.clone(),
            |order, product| {
                let cents = order.quantity * product.cents;
                Json(Priced { customer: order.customer.clone(), category: product.category.clone(), cents })
            },
            TableJoined("pricing"),
            Materialized("priced-orders"),
        );

        let invoices = priced
            .join(
                customers,
                |order| order.customer.clone(),
                |order, customer| {
                    Json(Invoice { name: customer.name.clone(), country: customer.country.clone(), cents: order.cents })
                },
                TableJoined("billing"),
                Materialized("billed-orders"),
            )
            .filter(|_, invoice| settings.countries.contains(&invoice.country));
        invoices.to_stream().to("invoices");

        stream::<String, i64>("payments")
            .left_join(invoices, |paid, invoice| invoice.map(|invoice| invoice.cents - paid))
            .map_values(|due| match due {
                None => "no such invoice".to_owned(),
                Some(..=0) => "paid".to_owned(),
                Some(due) => format!("{due} cents short"),
            })
            .to("receipts");

        priced
            .group_by(|_, Json(order)| (order.category, order.cents), Grouped("by-category"))
            .aggregate(
                || Json(Sales::default()),
                |_, cents, sales| Json(Sales { orders: sales.orders + 1, cents: sales.cents + cents }),
                |_, cents, sales| Json(Sales { orders: sales.orders - 1, cents: sales.cents - cents }),
                Materialized("sales"),
            )
            .to_stream()
            .to("sales");

        priced
            .group_by(|_, Json(order)| (order.customer, order.cents), Grouped("by-customer"))
            .reduce(|total, cents| total + cents, |total, cents| total - cents, Materialized("spending"))
            .filter(|_, cents| *cents >= settings.vip_cents)
            .join(customers, |_, customer| customer.name.clone())
            .to_stream()
            .to("vips");
    };
);

fn settings() -> Settings {
    Settings { max_quantity: 10, vip_cents: 1500, countries: vec!["SE".into(), "NO".into()] }
}

fn drink(cents: i64) -> Json<Product> {
    Json(Product { category: "drinks".into(), cents })
}

fn ann(country: &str) -> Json<Customer> {
    Json(Customer { name: "Ann".into(), country: country.into() })
}

fn tea_for_ann(quantity: i64) -> Json<Order> {
    Json(Order { customer: "ann".into(), product: "tea".into(), quantity })
}

/// A driver that knows one product and one customer.
fn open_shop(settings: &Settings) -> Result<Driver<'_>, Error> {
    let mut driver = Driver::new(&ORDERS, settings)?;
    driver.send("products", "tea", drink(300))?;
    driver.send("customers", "ann", ann("SE"))?;
    Ok(driver)
}

fn print_topic<V: Decode + Debug>(driver: &mut Driver<'_>, topic: &str) -> Result<(), Error> {
    for (key, value) in driver.read::<String, V>(topic)? {
        println!("  {topic}: {key} = {value:?}");
    }
    Ok(())
}

fn report(driver: &mut Driver<'_>, event: &str) -> Result<(), Error> {
    println!("{event}");
    print_topic::<String>(driver, "rejections")?;
    print_topic::<Option<Json<Invoice>>>(driver, "invoices")?;
    print_topic::<String>(driver, "receipts")?;
    print_topic::<Json<Sales>>(driver, "sales")?;
    print_topic::<Option<String>>(driver, "vips")
}

fn main() -> Result<(), Error> {
    let settings = settings();
    let mut driver = open_shop(&settings)?;

    driver.send("orders", "o1", tea_for_ann(4))?;
    driver.send("orders", "o2", tea_for_ann(40))?;
    report(&mut driver, "Ann orders 4 teas, then 40")?;

    driver.send("products", "tea", drink(400))?;
    report(&mut driver, "The price of tea rises")?;

    driver.send("payments", "o1", 1200_i64)?;
    report(&mut driver, "She pays the old price")?;

    driver.send("orders", "o1", None::<Json<Order>>)?;
    report(&mut driver, "She cancels")
}

#[cfg(test)]
mod tests {
    use topo::KeyValueStore;

    use super::*;

    const SALES: KeyValueStore<String, Json<Sales>> = topo::store!(ORDERS, "sales");

    #[test]
    fn an_order_counts_once_its_product_is_known() -> Result<(), Error> {
        let settings = settings();
        let mut driver = Driver::new(&ORDERS, &settings)?;
        driver.send("orders", "o1", tea_for_ann(2))?;
        assert_eq!(SALES.get(&driver, "drinks")?, None);

        driver.send("products", "tea", drink(300))?;
        assert_eq!(SALES.get(&driver, "drinks")?, Some(Json(Sales { orders: 1, cents: 600 })));
        Ok(())
    }

    #[test]
    fn a_move_abroad_withdraws_the_invoice() -> Result<(), Error> {
        let settings = settings();
        let mut driver = open_shop(&settings)?;
        driver.send("orders", "o1", tea_for_ann(1))?;
        driver.send("customers", "ann", ann("BR"))?;
        driver.send("payments", "o1", 300_i64)?;

        let invoice = Invoice { name: "Ann".into(), country: "SE".into(), cents: 300 };
        assert_eq!(driver.read("invoices")?, [("o1".to_owned(), Some(Json(invoice))), ("o1".to_owned(), None)]);
        assert_eq!(driver.read("receipts")?, [("o1".to_owned(), "no such invoice".to_owned())]);
        Ok(())
    }
}
