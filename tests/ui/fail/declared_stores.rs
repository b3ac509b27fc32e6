topo::topology! {
    const MISFITS: Description = {
        let named = key_value_store("a", Materialized("b"));
        let retained = key_value_store("c", Materialized().retention("1h"));
        let twice = window_store("d", "1m", "1h", Materialized().retention("2h"));
        let versioned = session_store("e", "1h", Materialized().versioned("1h"));
        let cached = key_value_store("f", Materialized().versioned("1h").caching(true));
        let both = key_value_store("g", Materialized().versioned("1h").in_memory());
        global_store("h", "topic", _, Materialized().logging(true));
        stream("in").process(_, [named, retained, twice, versioned, cached, both]);
    };
}

fn main() {}
