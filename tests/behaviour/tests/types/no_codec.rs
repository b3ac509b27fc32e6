#[derive(Clone, Default)]
struct Basket;

topo::topology! {
    const SOURCE: Topology = {
        stream::<String, Basket>("in").foreach(|_, _| ());
    };

    const SINK: Topology = {
        stream::<String, i64>("in").map_values(|_| Basket).to("out");
    };

    const STORE: Topology = {
        stream::<String, i64>("in").group_by_key().aggregate(Basket::default, |_, _, basket| basket);
    };

    const REPARTITION: Topology = {
        stream::<String, i64>("in").map(|_, cents| (cents, Basket)).group_by_key().count();
    };

    const TABLE: Topology = {
        table::<String, i64>("in").map_values(|_| Basket, Materialized("baskets"));
    };

    const JOIN: Topology = {
        let baskets = stream::<String, i64>("a").map_values(|_| Basket);
        stream::<String, i64>("b").join(baskets, |cents, _| *cents, JoinWindows("1m")).to("out");
    };
}

fn main() {}
