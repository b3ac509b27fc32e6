// Valid programs on which Kafka Streams crashes, or builds a graph that gives wrong results.
topology! {
    #[optimize(merge_repartition_topics)]
    const TWO_USES_BEHIND_ONE_FILTER: Description = {
        let rekeyed = stream("in").map(_).filter(_);
        rekeyed.group_by_key().count();
        rekeyed.group_by_key().reduce(_);
    };

    #[optimize(merge_repartition_topics)]
    const TWO_MERGES_AFTER_A_NEW_KEY: Description = {
        stream("a").map(_).merge(stream("b")).merge(stream("c")).group_by_key().count();
    };

    const JOIN_BETWEEN_TWO_USES_OF_A_NAMED_GROUPING: Description = {
        let grouped = stream("a").group_by(_, Grouped("by-user"));
        let counts = grouped.count();
        stream("b").join(counts, _);
        grouped.reduce(_);
    };

    const GLOBAL_TABLE_WITH_UNNAMED_MATERIALIZED: Description = {
        global_table("shops", Materialized().in_memory());
    };

    const PROCESS_WITH_UNNAMED_NAMED: Description = {
        stream("in").process(_, Named());
    };

    #[optimize(merge_repartition_topics)]
    const PROCESS_AFTER_A_NEW_KEY: Description = {
        stream("in").map(_).process(_).group_by_key().count();
    };

    #[optimize(merge_repartition_topics)]
    const NEW_KEY_USED_ALONE_AND_MERGED: Description = {
        let rekeyed = stream("a").map(_);
        rekeyed.group_by_key().count();
        rekeyed.merge(stream("b").map(_)).group_by_key().count();
    };
}
