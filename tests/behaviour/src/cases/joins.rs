//! Every join.

use super::functions::*;

cases!(
    const STREAM_JOIN: Topology = {
        stream::<N, N>("a").join(stream::<N, N>("b"), pair, JoinWindows("10ms").grace("5ms")).to("out");
    };

    const STREAM_LEFT_JOIN: Topology = {
        stream::<N, N>("a").left_join(stream::<N, N>("b"), pair_left, JoinWindows("10ms").grace("5ms")).to("out");
    };

    const STREAM_OUTER_JOIN: Topology = {
        stream::<N, N>("a").outer_join(stream::<N, N>("b"), pair_outer, JoinWindows("10ms").grace("5ms")).to("out");
    };

    const LOPSIDED_OUTER_JOIN: Topology = {
        stream::<N, N>("a")
            .flat_map_values(letters)
            .outer_join(stream::<N, N>("b"), pair_outer, JoinWindows("3ms").after("20ms"))
            .to("out");
    };

    const LOPSIDED_LEFT_JOIN: Topology = {
        stream::<N, N>("a")
            .left_join(stream::<N, N>("b"), pair_left, JoinWindows("0ms").before("15ms").grace("30ms"))
            .to("out");
    };

    const REKEYED_JOINS: Topology = {
        let a = stream::<N, N>("a").select_key(rekey);
        let b = stream::<N, N>("b").map(swap);
        a.join(b, pair_or_none, JoinWindows("10ms").grace("5ms")).to("out");
        a.outer_join(b, pair_outer, JoinWindows("10ms").grace("5ms"), StreamJoined("o").logging(false)).to("out");
    };

    const SELF_JOIN: Topology = {
        let a = stream::<N, N>("a");
        a.join(a, pair, JoinWindows("10ms").grace("5ms")).to("out");
    };

    const STREAM_TABLE_JOIN: Topology = {
        let a = stream::<N, N>("a");
        let t = table::<S, S>("b").filter(keep).map_values(mark);
        a.join(t, pair).to("out");
        a.select_key(rekey).left_join(t, pair_left).to("left");
    };

    const VERSIONED_LOOKUP: Topology = {
        stream::<N, N>("a")
            .left_join(table::<S, S>("b", Materialized("b-history").versioned("10ms")).map_values(mark), pair_left)
            .to("out");
    };

    const JOIN_WITH_GRACE: Topology = {
        let a = stream::<N, N>("a");
        let t = table::<S, S>("b", Materialized("b-history").versioned("20ms"));
        a.join(t, pair, Joined().grace("10ms")).to("out");
        a.select_key(key_text).left_join(t, pair_left, Joined("late").grace("4ms")).to("left");
    };

    const GLOBAL_JOIN: Topology = {
        let a = stream::<N, N>("a");
        let g = global_table::<S, S>("b");
        a.join(g, rekey, pair).to("out");
        a.left_join(g, rekey, pair_left).to("left");
    };

    const TABLE_JOIN: Topology = {
        table::<S, S>("a").join(table::<S, S>("b"), pair_or_none).to_stream().to("out");
    };

    const TABLE_LEFT_JOIN: Topology = {
        table::<S, S>("a").left_join(table::<S, S>("b"), pair_left, Materialized("joined")).to_stream().to("out");
    };

    const TABLE_OUTER_JOIN: Topology = {
        table::<S, S>("a")
            .outer_join(table::<S, S>("b").filter(keep), pair_outer)
            .group_by(regroup)
            .aggregate(zero, add, subtract)
            .to_stream()
            .to("out");
    };

    const CHAINED_TABLE_JOINS: Topology = {
        let t = table::<S, S>("a")
            .left_join(table::<S, S>("b"), pair_left)
            .join(stream::<N, N>("c").group_by_key().count(), pair);
        t.filter(keep).to_stream().to("out");
        stream::<N, N>("d").left_join(t, pair_left).to("looked-up");
    };

    const TABLE_SELF_JOIN: Topology = {
        let t = table::<S, S>("a");
        t.outer_join(t.map_values(maybe), pair_outer, Materialized("joined"))
            .group_by(regroup)
            .aggregate(zero, add, subtract)
            .to_stream()
            .to("out");
    };

    const VERSIONED_TABLE_JOIN: Topology = {
        table::<S, S>("a", Materialized("a-history").versioned("20ms"))
            .outer_join(
                table::<S, S>("b", Materialized("b-history").versioned("5ms")),
                pair_outer,
                Materialized("joined").versioned("8ms"),
            )
            .to_stream()
            .to("out");
    };

    const WINDOWED_TABLE_JOIN: Topology = {
        let a = stream::<N, N>("a").group_by_key();
        let b = stream::<N, N>("b").group_by_key();
        a.windowed_by(TimeWindows("10ms").grace("5ms"))
            .count()
            .outer_join(b.windowed_by(TimeWindows("10ms").grace("5ms")).reduce(plus), pair_outer)
            .to_stream()
            .to("out");
        a.windowed_by(SessionWindows("8ms").grace("6ms"))
            .count()
            .left_join(b.windowed_by(SessionWindows("8ms").grace("6ms")).count(), pair_left)
            .to_stream()
            .to("sessions");
    };

    const FOREIGN_KEY_JOIN: Topology = {
        table::<S, S>("a").join(table::<S, S>("b"), foreign, pair).to_stream().to("out");
    };

    const FOREIGN_KEY_LEFT_JOIN: Topology = {
        table::<S, S>("a")
            .left_join(table::<S, S>("b"), foreign, pair_left, Materialized("joined"))
            .to_stream()
            .to("out");
    };

    const FOREIGN_KEY_TO_ITSELF: Topology = {
        let t = table::<S, S>("a");
        t.join(t, foreign, pair_or_none).group_by(regroup).aggregate(zero, add, subtract).to_stream().to("out");
    };

    const VERSIONED_FOREIGN_KEY_JOIN: Topology = {
        table::<S, S>("a", Materialized("a-history").versioned("20ms"))
            .left_join(table::<S, S>("b", Materialized("b-history").versioned("20ms")), foreign, pair_left)
            .to_stream()
            .to("out");
    };

    const CHAINED_FOREIGN_KEY_JOINS: Topology = {
        table::<S, S>("a")
            .map_values(mark)
            .join(table::<S, S>("b").filter(keep), foreign, pair)
            .left_join(stream::<N, N>("c").group_by_key().count(), foreign, pair_left)
            .to_stream()
            .to("out");
    };
);
