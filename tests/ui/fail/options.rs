use topo::topology;

topology! {
    const T: Description = {
        table("a", Materialized("a").withLoggingDisabled());
        table("b", Materialized("b").withKeySerde(Serdes.String()));
        table("c", Materialized("c").compressed());
        table("d", Materialized("d").logging("no"));
        table("e", Materialized("e").logging());
        table("f", Materialized("f").in_memory(true));
        table("g", Materialized("g").caching(true).caching(false));
        table("h").suppress(Suppressed().until_window_closes().until_time_limit("5s"));
        stream("i").repartition(Repartitioned().partitions(0));
        stream("j").filter(_, Named().with_name("x"));
    };
}

fn main() {}
