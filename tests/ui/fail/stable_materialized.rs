use topo::topology;

topology! {
    #[stable]
    const T: Description = {
        stream("a").group_by_key().count().to_stream().to("out");
        stream("b").group_by_key().reduce(_, Named("only-the-node"));
        stream("c").group_by_key().count(Materialized().logging(false));
        global_table("d");
    };
}

fn main() {}
