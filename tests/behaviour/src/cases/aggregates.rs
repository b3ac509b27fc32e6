//! Aggregations and cogroups, with each kind of window.

use super::functions::*;

cases!(
    const COUNT: Topology = {
        stream::<N, N>("a").group_by_key().count().to_stream().to("out");
    };

    const REDUCE: Topology = {
        stream::<N, N>("a").group_by(rekey).reduce(plus).to_stream().to("out");
    };

    const AGGREGATE: Topology = {
        stream::<N, N>("a")
            .flat_map(twice)
            .group_by_key()
            .aggregate(zero, add, Materialized("totals").in_memory())
            .to_stream()
            .to("out");
    };

    const AGGREGATE_TO_NULL: Topology = {
        stream::<N, N>("a").group_by_key().aggregate(some_zero, add_or_clear).to_stream().to("out");
    };

    const UNCACHED_AND_UNLOGGED: Topology = {
        let g = stream::<N, N>("a").flat_map_values(letters).group_by_key();
        g.count(Materialized("x").caching(false)).to_stream().to("out");
        g.count(Materialized("y").logging(false)).to_stream().to("out");
    };

    const VERSIONED_AGGREGATE: Topology = {
        let t = stream::<N, N>("a").group_by_key().aggregate(zero, add, Materialized("totals").versioned("10ms"));
        t.to_stream().to("out");
        stream::<N, N>("b").left_join(t, pair_left).to("joined");
    };

    const TUMBLING: Topology = {
        stream::<N, N>("a").group_by_key().windowed_by(TimeWindows("10ms")).count().to_stream().to("out");
    };

    const TUMBLING_WITH_GRACE: Topology = {
        stream::<N, N>("a")
            .group_by_key()
            .windowed_by(TimeWindows("10ms").grace("5ms"))
            .reduce(plus)
            .to_stream()
            .to("out");
    };

    const HOPPING: Topology = {
        stream::<N, N>("a")
            .group_by(rekey)
            .windowed_by(TimeWindows("12ms").advance("5ms").grace("3ms"))
            .aggregate(zero, add)
            .to_stream()
            .to("out");
    };

    const HOPPING_TO_NULL: Topology = {
        stream::<N, N>("a")
            .group_by_key()
            .windowed_by(TimeWindows("12ms").advance("5ms").grace("3ms"))
            .aggregate(some_zero, add_or_clear, Materialized("w").in_memory())
            .to_stream()
            .to("out");
    };

    const TUMBLING_ON_CLOSE: Topology = {
        stream::<N, N>("a")
            .group_by_key()
            .windowed_by(TimeWindows("10ms").grace("5ms"))
            .emit_strategy(OnWindowClose)
            .aggregate(zero, add)
            .to_stream()
            .to("out");
    };

    const HOPPING_ON_CLOSE: Topology = {
        stream::<N, N>("a")
            .group_by_key()
            .windowed_by(TimeWindows("12ms").advance("5ms").grace("3ms"))
            .emit_strategy(OnWindowClose)
            .count(Materialized("w").retention("1h"))
            .to_stream()
            .to("out");
    };

    const IN_MEMORY_ON_CLOSE: Topology = {
        stream::<N, N>("a")
            .group_by_key()
            .windowed_by(TimeWindows("12ms").advance("5ms").grace("3ms"))
            .emit_strategy(OnWindowClose)
            .count(Materialized("w").in_memory().retention("30ms"))
            .to_stream()
            .to("out");
    };

    const SLIDING: Topology = {
        stream::<N, N>("a")
            .group_by_key()
            .windowed_by(SlidingWindows("10ms").grace("6ms"))
            .aggregate(zero, add)
            .to_stream()
            .to("out");
    };

    const SLIDING_WITHOUT_GRACE: Topology = {
        stream::<N, N>("a")
            .group_by_key()
            .windowed_by(SlidingWindows("25ms"))
            .reduce(plus, Materialized("w").in_memory())
            .to_stream()
            .to("out");
    };

    const SLIDING_WITH_LONG_GRACE: Topology = {
        stream::<N, N>("a")
            .group_by_key()
            .windowed_by(SlidingWindows("40ms").grace("1s"))
            .count()
            .to_stream()
            .to("out");
    };

    const SLIDING_ON_CLOSE: Topology = {
        stream::<N, N>("a")
            .group_by_key()
            .windowed_by(SlidingWindows("10ms").grace("6ms"))
            .emit_strategy(OnWindowClose)
            .count()
            .to_stream()
            .to("out");
    };

    const SESSIONS: Topology = {
        stream::<N, N>("a")
            .group_by_key()
            .windowed_by(SessionWindows("8ms").grace("6ms"))
            .aggregate(zero, add, unite)
            .to_stream()
            .to("out");
    };

    const SESSION_COUNT: Topology = {
        stream::<N, N>("a")
            .group_by_key()
            .windowed_by(SessionWindows("12ms"))
            .count(Materialized("w").in_memory())
            .to_stream()
            .to("out");
    };

    const SESSION_REDUCE: Topology = {
        stream::<N, N>("a")
            .group_by_key()
            .windowed_by(SessionWindows("6ms").grace("1s"))
            .reduce(plus)
            .to_stream()
            .to("out");
    };

    const SESSIONS_ON_CLOSE: Topology = {
        stream::<N, N>("a")
            .group_by_key()
            .windowed_by(SessionWindows("8ms").grace("6ms"))
            .emit_strategy(OnWindowClose)
            .aggregate(zero, add, unite)
            .to_stream()
            .to("out");
    };

    const OLD_VALUES_OF_AGGREGATES: Topology = {
        let g = stream::<N, N>("a").group_by_key();
        g.aggregate(zero, add).group_by(regroup).aggregate(zero, add, subtract).to_stream().to("out");
        g.windowed_by(TimeWindows("12ms").advance("5ms").grace("3ms"))
            .count()
            .group_by(regroup)
            .aggregate(zero, add, subtract)
            .to_stream()
            .to("hopping");
        g.windowed_by(SlidingWindows("10ms").grace("6ms"))
            .aggregate(zero, add)
            .group_by(regroup)
            .aggregate(zero, add, subtract)
            .to_stream()
            .to("sliding");
        g.windowed_by(SessionWindows("8ms").grace("6ms"))
            .count()
            .group_by(regroup)
            .aggregate(zero, add, subtract)
            .to_stream()
            .to("sessions");
    };

    const WINDOWED_KEYS: Topology = {
        let t = stream::<N, N>("a").group_by_key().windowed_by(TimeWindows("10ms").grace("5ms")).count();
        t.to_stream(key_text).to("text");
        t.to_stream().map_values(mark).repartition().to("out");
        t.filter(odd, Materialized("odd")).to_stream().to("odd-out");
    };

    const COGROUP: Topology = {
        stream::<N, N>("a")
            .group_by_key()
            .cogroup(add)
            .cogroup(stream::<N, N>("b").group_by(rekey), subtract)
            .aggregate(zero)
            .to_stream()
            .to("out");
    };

    const COGROUP_IN_TIME: Topology = {
        stream::<N, N>("a")
            .group_by_key()
            .cogroup(add)
            .cogroup(stream::<N, N>("b").group_by_key(), subtract)
            .windowed_by(TimeWindows("12ms").advance("5ms").grace("3ms"))
            .aggregate(zero)
            .to_stream()
            .to("out");
    };

    const COGROUP_SLIDING: Topology = {
        stream::<N, N>("a")
            .group_by_key()
            .cogroup(add)
            .cogroup(stream::<N, N>("b").group_by_key(), subtract)
            .windowed_by(SlidingWindows("10ms").grace("6ms"))
            .aggregate(zero)
            .to_stream()
            .to("out");
    };

    const COGROUP_IN_SESSIONS: Topology = {
        stream::<N, N>("a")
            .group_by_key()
            .cogroup(add)
            .cogroup(stream::<N, N>("b").group_by_key(), subtract)
            .windowed_by(SessionWindows("8ms").grace("6ms"))
            .aggregate(zero, unite)
            .to_stream()
            .to("out");
    };
);
