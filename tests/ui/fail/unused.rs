use topo::topology;

topology! {
    const STORE: Description = {
        let seen = key_value_store("seen");
        stream("in").process(_);
    };

    const PIN: Description = {
        stream("in").to_table(Pinned().topic("table-repartition"));
    };
}

fn main() {}
