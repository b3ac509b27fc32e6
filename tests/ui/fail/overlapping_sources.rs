use topo::topology;

topology! {
    const STREAM_AND_TABLE: Description = {
        stream("in");
        table("in");
    };

    const TWO_SUBSCRIPTIONS: Description = {
        stream(["a", "b"]);
        stream("a");
    };

    const PATTERN: Description = {
        stream("audit-eu");
        stream(Pattern("audit-.*"));
    };

    const REPARTITION: Description = {
        stream("r-repartition").repartition(Repartitioned("r"));
    };
}

fn main() {}
