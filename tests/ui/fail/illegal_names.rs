use topo::topology;

topology! {
    const LITERALS: Description = {
        stream("a").filter(_, Named(""));
        stream("b").filter(_, Named("valid txns"));
        stream("c").group_by_key().count(Materialized("a/b"));
        stream("d").to("..");
        stream("événements");
        stream(Pattern("audit-("));
        stream(Pattern("*-eu"));
    };

    const DERIVED: Description = {
        stream("a").repartition(Repartitioned("by user"));
        stream("b").process(_, [key_value_store("../seen")]);
    };

    #[application_id = "my app"]
    const APPLICATION_ID: Description = {
        stream("in");
    };
}

fn main() {}
