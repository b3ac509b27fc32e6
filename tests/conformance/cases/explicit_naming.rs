// Where `#[stable]` and Kafka's `ensure.explicit.internal.resource.naming` disagree.
topology! {
    const UNNAMED_FOREIGN_KEY_JOIN: Description = {
        table("a", Materialized("a")).join(table("b", Materialized("b")), _, _, Materialized("both"));
    };

    const UNNAMED_BUFFER_WITHOUT_A_CHANGELOG: Description = {
        table("a", Materialized("a")).suppress(Suppressed().until_time_limit("5s").logging(false));
    };

    const UNNAMED_TABLE_REGROUPING: Description = {
        table("a", Materialized("a")).group_by(_).count();
    };

    #[stable]
    const STORE_THAT_IS_NEVER_BUILT: Description = {
        table("a").to_stream().to("out");
    };

    #[stable]
    const TOPIC_THAT_IS_NEVER_BUILT: Description = {
        let users = table("users", Materialized("users"));
        let clicks = stream("clicks").map(_);
        clicks.join(users, _, Joined("first"));
        clicks.join(users, _);
    };
}
