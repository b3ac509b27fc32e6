use topo::topology;

topology! {
    const NODE: Description = {
        stream("in").filter(_, Named("x")).peek(_, Named("x"));
    };

    const TAKEN_BY_THE_COUNTER: Description = {
        stream("in").filter(_, Named("KSTREAM-PEEK-0000000002")).peek(_);
    };

    const STORE: Description = {
        stream("a").group_by_key().count(Materialized("s"));
        stream("b").group_by_key().count(Materialized("s"));
    };

    const TOPIC: Description = {
        stream("a").repartition(Repartitioned("r"));
        stream("b").repartition(Repartitioned("r"));
    };

    const DOT_AND_UNDERSCORE: Description = {
        table("a", Materialized("by.user"));
        table("b", Materialized("by_user"));
    };

    const COGROUP: Description = {
        stream("a").group_by(_).cogroup(_).cogroup(stream("b").group_by(_), _).aggregate(_, Materialized("s"));
    };
}

fn main() {}
