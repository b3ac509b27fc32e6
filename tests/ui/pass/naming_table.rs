use topo::topology;

topology! {
    #[stable]
    const GROUPED: Description = {
        stream("in").group_by(_, Grouped("g")).count(Materialized("s"));
    };

    #[stable]
    const STREAM_JOINED: Description = {
        let joined = stream("a").map(_).join(stream("b").map(_), _, JoinWindows("1m"), StreamJoined("j").store_name("s"));
    };

    #[stable]
    const JOINED: Description = {
        stream("in").map(_).join(table("t", Materialized("s")), _, Joined("j"));
    };

    #[stable]
    const MATERIALIZED: Description = {
        stream("in").group_by(_).count(Materialized("s"));
    };

    #[stable]
    const NAMED: Description = {
        stream("in").filter(_, Named("valid")).map(_).to_table(Named("n"));
    };

    #[stable]
    const NEVER_BUILT: Description = {
        table("in").filter(_).to_stream().to("out");
    };
}

fn topics(description: topo::Description) -> Vec<&'static str> {
    description.internal_topics().iter().map(|topic| topic.name()).collect()
}

fn main() {
    assert_eq!(topics(GROUPED), ["g-repartition", "s-changelog"]);
    assert_eq!(
        topics(STREAM_JOINED),
        ["j-left-repartition", "j-right-repartition", "s-other-join-store-changelog", "s-this-join-store-changelog"],
    );
    assert_eq!(topics(JOINED), ["j-repartition", "s-changelog"]);
    assert_eq!(topics(MATERIALIZED), ["s-changelog", "s-repartition"]);
    assert_eq!(topics(NAMED), ["n-repartition"]);
    assert!(NAMED.node("valid").is_explicit());
    assert!(NEVER_BUILT.stores().is_empty());
}
