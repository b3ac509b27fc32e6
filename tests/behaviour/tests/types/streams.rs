struct Basket;

topo::topology! {
    const MERGE: Topology = {
        stream::<String, i64>("a").merge(stream::<String, String>("b")).to("out");
    };

    const READ_TWICE: Topology = {
        stream::<String, i64>("a").to("numbers");
        stream::<String, String>("a").to("texts");
    };

    const NOT_CLONE: Topology = {
        let baskets = stream::<String, i64>("in").map_values(|_| Basket);
        baskets.foreach(|_, _| ());
        baskets.foreach(|_, _| ());
    };

    const CHANGED_KEY: Topology = {
        stream::<String, i64>("in").process_values(|record, context| context.forward(record.with_key(1))).to("out");
    };
}

fn main() {}
