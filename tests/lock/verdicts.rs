topo::topology! {
    #[lock = "counts.lock"]
    const SHIFTED: Description = {
        stream("input").filter(_).group_by_key().count().to_stream().to("output");
    };

    #[lock = "counts.lock"]
    const REMOVED: Description = {
        stream("input").to("output");
    };

    #[lock = "shuffle.lock"]
    const DRAINED: Description = {
        stream("input").repartition(Repartitioned("mix")).to("output");
    };

    #[lock = "counts.lock"]
    const EXTENDED: Description = {
        stream("input").group_by_key().count().filter(_, Materialized("large"));
    };
}

fn main() {
    println!("{SHIFTED}{REMOVED}{DRAINED}{EXTENDED}");
}
