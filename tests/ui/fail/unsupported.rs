use topo::topology;

topology! {
    const VERSIONS: Description = {
        table("a", Materialized().versioned("1h"));
        table("b", Materialized("b").versioned("1h").in_memory());
        stream("c").group_by_key().windowed_by(TimeWindows("1m")).count(Materialized("c").versioned("1h"));
    };

    const OPERATORS: Description = {
        stream("a").group_by_key().count().suppress(Suppressed().until_window_closes());
        stream("b").join(table("c", Materialized("c")), _, Joined("j").grace("1m"));
        let versioned = table("d", Materialized("d").versioned("1h"));
        stream("e").join(versioned, _, Joined("k").grace("2h"));
        versioned.filter(_).suppress(Suppressed().until_time_limit("5s"));
        global_table("f", Materialized("f").versioned("1h"));
        global_table("g", Materialized().in_memory());
        stream("h").process(_, Named());
        let four = stream("i").repartition(Repartitioned("i").partitions(4));
        four.join(stream("j").repartition(Repartitioned("j").partitions(6)), _, JoinWindows("1m"));
    };

    const GLOBAL_STORE: Description = {
        let rates = global_store("rates", "rates-topic", _);
        stream("in").process(_, [rates]);
    };

    #[optimize]
    const OPTIMIZER: Description = {
        let rekeyed = stream("in").map(_).filter(_);
        rekeyed.group_by_key().count();
        rekeyed.group_by_key().reduce(_);
    };
}

fn main() {}
