//! Graphs that the optimizer has rewired.

use super::functions::*;

cases!(
    #[optimize]
    const MERGED_REPARTITIONS: Topology = {
        let s = stream::<N, N>("a").select_key(rekey);
        s.group_by_key().count().to_stream().to("out");
        s.filter(keep)
            .group_by_key()
            .windowed_by(TimeWindows("10ms").grace("5ms"))
            .reduce(plus)
            .to_stream()
            .to("windows");
        s.to("plain");
        s.join(stream::<N, N>("b"), pair, JoinWindows("10ms").grace("5ms")).to("joined");
    };

    #[optimize]
    const MERGED_BEFORE_A_LEFT_JOIN: Topology = {
        let s = stream::<N, N>("a").map(swap);
        s.left_join(table::<S, S>("b"), pair_left).to("out");
        s.group_by_key().count().to_stream().to("counts");
    };

    #[optimize(merge_repartition_topics)]
    const MERGED_AFTER_A_MERGE: Topology = {
        let s = stream::<N, N>("a").select_key(rekey).merge(stream::<N, N>("b").select_key(rekey));
        s.group_by_key().count().to_stream().to("out");
        s.group_by_key().reduce(plus).to_stream().to("totals");
    };

    #[optimize]
    const MERGED_ABOVE_A_SPLIT: Topology = {
        let [x, y] = stream::<N, N>("a").flat_map(twice).split().branch(odd).default_branch();
        x.group_by_key().count().to_stream().to("out");
        y.to("rest");
    };

    #[optimize(reuse_ktable_source_topics)]
    const REUSED_SOURCE_TOPICS: Topology = {
        table::<S, S>("a")
            .left_join(table::<S, S>("b", Materialized("b-history").versioned("20ms")), pair_left)
            .to_stream()
            .to("out");
    };

    #[optimize(single_store_self_join)]
    const SINGLE_STORE_SELF_JOIN: Topology = {
        let a = stream::<N, N>("a");
        a.join(a, pair, JoinWindows("4ms").after("12ms").grace("3ms")).to("out");
    };

    #[optimize]
    const SINGLE_STORE_OUTER_JOIN: Topology = {
        let j = stream::<N, N>("a").outer_join(stream::<N, N>("a"), pair_outer, JoinWindows("10ms").grace("5ms"));
        j.to("out");
        j.map_values(mark).to("marked");
    };
);
