//! Tables, their old values, and suppress.

use super::functions::*;
use super::processors::*;

cases!(
    const TABLE: Topology = {
        table::<S, S>("a").to_stream().to("out");
        table::<S, S>("b", Materialized("kept")).to_stream().to("out");
    };

    const TO_TABLE: Topology = {
        stream::<N, N>("a").select_key(rekey).to_table(Materialized("kept")).to_stream().to("out");
        stream::<N, N>("b").to_table().to_stream().to("out");
    };

    const TABLE_FILTER: Topology = {
        let t = table::<S, S>("a");
        t.filter(keep).to_stream().to("out");
        t.filter_not(keep, Materialized("rest")).to_stream().to("rest-out");
    };

    const FILTER_WITH_OLD_VALUES: Topology = {
        let t = table::<S, S>("a", Materialized("kept"));
        t.filter(keep).to_stream().to("out");
        t.filter_not(odd, Materialized("even")).to_stream().to("even-out");
    };

    const TABLE_MAP_VALUES: Topology = {
        let t = table::<S, S>("a").map_values(maybe);
        t.to_stream().to("out");
        t.map_values(mark, Materialized("marked"))
            .group_by(regroup)
            .aggregate(zero, add, subtract)
            .to_stream()
            .to("regrouped");
    };

    const TRANSFORM_VALUES: Topology = {
        let t = table::<S, S>("a").transform_values(annotate);
        t.group_by(regroup).aggregate(zero, add, subtract).to_stream().to("out");
        stream::<N, N>("b").left_join(t, pair_left).to("joined");
        t.transform_values(annotate, Materialized("kept")).to_stream().to("twice");
    };

    const TABLE_COUNT: Topology = {
        table::<S, S>("a").group_by(regroup).count().to_stream().to("out");
    };

    const TABLE_REDUCE: Topology = {
        let g = table::<S, S>("a").filter(keep).group_by(regroup, Grouped("by-initial"));
        g.reduce(plus, minus).to_stream().to("out");
        g.count().to_stream().to("counts");
    };

    const TABLE_AGGREGATE_TO_NULL: Topology = {
        table::<S, S>("a")
            .map_values(maybe)
            .group_by(regroup)
            .aggregate(some_zero, add_or_clear, subtract)
            .to_stream()
            .to("out");
    };

    const VERSIONED_TABLE: Topology = {
        let t = table::<S, S>("a", Materialized("a-history").versioned("10ms"));
        t.to_stream().to("out");
        t.filter(keep).to_stream().to("filtered");
        t.group_by(regroup).aggregate(zero, add, subtract).to_stream().to("regrouped");
    };

    const TIME_LIMIT: Topology = {
        table::<S, S>("a").suppress(Suppressed().until_time_limit("15ms")).to_stream().to("out");
    };

    const TIME_LIMIT_BEFORE_OTHERS: Topology = {
        let t = stream::<N, N>("a").group_by_key().reduce(plus).suppress(Suppressed("held").until_time_limit("10ms"));
        t.group_by(regroup).aggregate(zero, add, subtract).to_stream().to("out");
        t.outer_join(table::<S, S>("b"), pair_outer).to_stream().to("joined");
    };

    const FINAL_WINDOWS: Topology = {
        stream::<N, N>("a")
            .group_by(rekey)
            .windowed_by(TimeWindows("12ms").advance("5ms").grace("3ms"))
            .count()
            .suppress(Suppressed().until_window_closes())
            .to_stream()
            .to("out");
    };

    const FINAL_SLIDING_WINDOWS: Topology = {
        stream::<N, N>("a")
            .group_by_key()
            .windowed_by(SlidingWindows("10ms").grace("6ms"))
            .reduce(plus)
            .filter(keep)
            .suppress(Suppressed().until_window_closes())
            .to_stream()
            .to("out");
    };

    const FINAL_SESSIONS: Topology = {
        stream::<N, N>("a")
            .group_by_key()
            .windowed_by(SessionWindows("8ms").grace("6ms"))
            .count()
            .suppress(Suppressed("final").until_window_closes().logging(false))
            .to_stream()
            .to("out");
    };
);
