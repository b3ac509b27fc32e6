topo::topology! {
    const OF_THE_STORE: Description = {
        stream("a").group_by_key().count(Materialized("unlogged").logging(false).backfill());
        stream("b").group_by_key().count(Materialized("both").formerly("old").backfill());
        global_table("c", Materialized("global").backfill());
        table("d", Materialized().backfill());
        stream("e").process(_, [key_value_store("own", Materialized().backfill())]);
    };

    const UPSTREAM: Description = {
        let users = table("users", Materialized("users"));
        stream("a").join(users, _).group_by_key().count(Materialized("joined").backfill());
        users.join(table("b"), _, Materialized("tables").backfill());
        stream("c").process_values(_).group_by(_).count(Materialized("processed").backfill());
        users.suppress(Suppressed().until_time_limit("1m")).filter(_, Materialized("held").backfill());
        users.to_stream().group_by_key().count(Materialized("updates").backfill());
        users.filter(_, Materialized("versions").versioned("1h").backfill());
        let hours = stream("d").group_by_key().windowed_by(TimeWindows("1h")).count(Materialized("hours"));
        hours.group_by(_).reduce(_, _, Materialized("days").backfill());
        table("e", Materialized("local").logging(false)).filter(_, Materialized("of-local").backfill());
        table("f", Materialized("moved").formerly("old")).filter(_, Materialized("of-moved").backfill());
    };

    const DOWNSTREAM: Description = {
        let users = table("users", Materialized("users"));
        table("a", Materialized("a").backfill()).filter(_).group_by(_).count(Materialized("of-a"));
        table("b", Materialized("b").backfill()).join(users, _, Materialized("of-b"));
        table("c", Materialized("c").backfill()).join(users, _, _).to_stream().to("out");
        let minutes = stream("d").group_by_key().windowed_by(TimeWindows("1m"));
        minutes
            .count(Materialized("d").backfill())
            .join(minutes.reduce(_), _)
            .suppress(Suppressed().until_window_closes());
    };
}

fn main() {}
