//! Topologies that take over the stores of those in java/Topologies.java, under other names or with other types.

use std::thread;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use topo::{Json, topology};

use crate::topologies::pair;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Total {
    pub purchases: i64,
}

/// Java's rows have no `note`, and have spaces.
#[derive(Serialize, Deserialize)]
struct Order {
    customer: String,
    cents: i64,
    note: Option<String>,
}

fn total(purchases: i64) -> Json<Total> {
    Json(Total { purchases })
}

/// Makes a copy last long enough to be interrupted.
fn slow_total(purchases: i64) -> Json<Total> {
    thread::sleep(Duration::from_micros(200));
    total(purchases)
}

macro_rules! totals {
    ($($name:ident: $totals:expr, $members:expr;)*) => {$(
        topology! {
            #[stable]
            pub const $name: Topology = {
                stream::<String, String>("purchases")
                    .group_by_key()
                    .aggregate(|| total(0), |_, _, sum| total(sum.purchases + 1), $totals)
                    .to_stream()
                    .map_values(|sum| sum.purchases.to_string())
                    .to("counts");
                table::<String, String>("members", $members);
            };
        }
    )*};
}

totals! {
    TOTALS: Materialized("totals").formerly("KSTREAM-AGGREGATE-STATE-STORE-0000000001").migrate(total),
        Materialized("club").formerly("members");
    SLOW_TOTALS: Materialized("totals").formerly("KSTREAM-AGGREGATE-STATE-STORE-0000000001").migrate(slow_total),
        Materialized("club").formerly("members");
    SETTLED_TOTALS: Materialized("totals"), Materialized("club");
}

/// Makes a backfill last long enough to be interrupted.
fn slow_shop(shop: &str) -> String {
    thread::sleep(Duration::from_micros(300));
    shop.to_owned()
}

topology! {
    fn count_shops(shop: Function) {
        stream::<String, String>("purchases").group_by(shop).count(Materialized("shops").backfill()).to_stream().to("counts");
    }

    /// [`PURCHASES`](crate::topologies::PURCHASES) with another key.
    pub const SHOP_TOTALS: Topology = {
        count_shops(|_, shop| shop.clone());
    };

    pub const SLOW_SHOP_TOTALS: Topology = {
        count_shops(|_, shop| slow_shop(shop));
    };

    /// The twin of Java's `invoices`.
    pub const INVOICES: Topology = {
        table::<String, Json<Order>>("orders", Materialized("orders"))
            .join(
                table::<String, String>("customers", Materialized("customers")),
                |order| order.customer.clone(),
                |order, name| format!("{name} owes {}", order.cents),
            )
            .to_stream()
            .to("invoices");
    };

    /// [`TAKEOVER`](crate::topologies::TAKEOVER) with chosen names.
    #[stable]
    pub const NAMED_TAKEOVER: Topology = {
        let clicks = stream::<String, String>("clicks");
        clicks
            .group_by(|_, page| page.clone())
            .count(Materialized("pages").formerly("KSTREAM-AGGREGATE-STATE-STORE-0000000002"))
            .to_stream()
            .map_values(|count| count.to_string())
            .to("counts");
        clicks
            .group_by_key()
            .windowed_by(TimeWindows("10s").grace("1h"))
            .aggregate(String::new, |_, page, pages| pages + page, Materialized("visits").formerly("KSTREAM-AGGREGATE-STATE-STORE-0000000010"))
            .to_stream()
            .to("visits");
        clicks
            .join(
                stream::<String, String>("views"),
                pair,
                JoinWindows("5s").grace("1h"),
                StreamJoined().store_name("seen").formerly("KSTREAM-JOINTHIS-0000000017-store"),
            )
            .to("pairs");
        table::<String, String>("orders", Materialized("open-orders").formerly("orders"))
            .join(
                table::<String, String>("customers", Materialized("people").formerly("customers")),
                |order| order.split(':').take(1).collect::<String>(),
                pair,
                TableJoined("billing").formerly("KTABLE-FK-JOIN-SUBSCRIPTION-STATE-STORE-0000000029"),
            )
            .to_stream()
            .to("invoices");
        stream::<String, String>("readings")
            .group_by_key()
            .windowed_by(TimeWindows("10s").grace("2s"))
            .count(Materialized("readings").formerly("KSTREAM-AGGREGATE-STATE-STORE-0000000042"))
            .suppress(Suppressed("final").until_window_closes().formerly("KTABLE-SUPPRESS-STATE-STORE-0000000045"))
            .to_stream(|window, _| format!("{}@{}", window.key, window.start))
            .map_values(|count| count.to_string())
            .to("totals");
    };

    /// [`LAYOUT`](crate::topologies::LAYOUT) with chosen names, and declared stores in place of two aggregations.
    #[stable]
    pub const NAMED_LAYOUT: Topology = {
        let two = stream::<String, String>("two");
        let three = stream::<String, String>("three");
        let merged = two.merge(three).group_by(|_, value| value.clone(), Grouped("merged"));
        merged.windowed_by(SessionWindows("2m").grace("7s")).count(Materialized("sessions").formerly("KSTREAM-AGGREGATE-STATE-STORE-0000000009"));
        merged
            .windowed_by(SlidingWindows("3m").grace("9s"))
            .count(Materialized("sliding").formerly("KSTREAM-AGGREGATE-STATE-STORE-0000000014"))
            .suppress(Suppressed("final").until_window_closes().formerly("KTABLE-SUPPRESS-STATE-STORE-0000000020"));
        let minutes = window_store::<String, i64>("minutes", "1m", "65s", Materialized().formerly("KSTREAM-AGGREGATE-STATE-STORE-0000000004"));
        let joined = key_value_store::<String, i64>("joined", Materialized().in_memory().formerly("KSTREAM-AGGREGATE-STATE-STORE-0000000032"));
        three.repartition(Repartitioned("declared")).process(|_, _| Ok(()), [minutes, joined]);
        three.select_key(|_, value| value.clone()).outer_join(
            stream::<String, String>("five"),
            |_, _| String::new(),
            JoinWindows("4s").grace("1s"),
            StreamJoined("outer").store_name("outer").formerly("KSTREAM-OUTERTHIS-0000000028-store"),
        );
        let rates = table::<String, String>("four", Materialized("history").versioned("2h").formerly("rates"));
        two.select_key(|_, value| value.clone()).join(rates, pair, Joined("waiting").grace("1m").formerly("late"));
        two.repartition(Repartitioned("six").partitions(6))
            .to_table(Materialized("rows").formerly("KSTREAM-TOTABLE-STATE-STORE-0000000049"))
            .join(
                table::<String, String>("one", Materialized("only").formerly("one")),
                |value| value.clone(),
                pair,
                TableJoined("rows").formerly("KTABLE-FK-JOIN-SUBSCRIPTION-STATE-STORE-0000000056"),
            );
    };
}
