topo::topology! {
    #[optimize]
    pub const UNSOUND: Topology = {
        stream::<String, i64>("in")
            .map(|key, value| (key, value))
            .process(|record, context| context.forward(record.with_key("all".to_owned())))
            .group_by_key()
            .count(Materialized("total"));
    };

    pub const STORE_AFTER_REKEY: Topology = {
        let users = table::<String, i64>("users", Materialized("users"));
        stream::<String, String>("orders")
            .select_key(|_, user| user.clone())
            .process(|record, context| users.get(context, &record.key).map(|_| context.forward(record))?, [users])
            .group_by_key()
            .count();
    };

    pub const ONE_SIDED_PARTITIONER: Topology = {
        stream::<String, i64>("in")
            .repartition(Repartitioned("spread").partitioner(|_, _, _| 0))
            .join(table::<String, i64>("rows", Materialized("rows")), |a, b| a + b)
            .to("out");
    };

    pub const OTHER_WINDOW: Topology = {
        stream::<String, i64>("in").group_by_key().windowed_by(TimeWindows("1m")).count().to_stream().to("counts");
        stream::<topo::Windowed<String, 3_600_000>, i64>("counts").to("out");
    };

    pub const ONTO_ITSELF: Topology = {
        stream::<String, i64>("jobs").to("jobs");
    };

    pub const TOO_MANY_WINDOWS: Topology = {
        stream::<String, i64>("in").group_by_key().windowed_by(TimeWindows("1d").advance("1ms")).count();
    };

    // It may mirror a Java application, so only `cargo topo check` speaks of it.
    pub const DESCRIBED: Description = {
        stream("jobs").to("jobs");
    };
}

fn main() {}
