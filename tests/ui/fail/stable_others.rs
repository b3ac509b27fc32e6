use topo::topology;

topology! {
    #[stable]
    const T: Description = {
        stream("a").repartition();
        stream("b").map(_).to_table(Materialized("b"));
        let orders = table("orders", Materialized("orders"));
        orders.suppress(Suppressed().until_time_limit("5s"));
        orders.join(table("customers", Materialized("customers")), _, _);
    };
}

fn main() {}
