//! Sources, sinks, processors, and the operators that keep no state.

use super::functions::*;
use super::processors::*;

cases!(
    const STATELESS: Topology = {
        let s = stream::<N, N>("a").peek(look);
        s.filter(keep).map_values(mark).to("out");
        s.filter_not(keep).map(swap).to("out");
        s.flat_map(twice).flat_map_values(letters).select_key(rekey).to("out");
        s.foreach(consume);
    };

    const MERGE: Topology = {
        let a = stream::<N, N>("a");
        a.merge(stream::<N, N>("b")).merge(a.filter(odd)).merge(a).to("out");
    };

    const SPLIT: Topology = {
        let [x, y, z] = stream::<N, N>("a").split().branch(odd).branch(keep).default_branch();
        z.to("rest");
        x.to("out");
        let [w] = y.split().branch(keep).no_default_branch();
        w.to("out");
        y.map_values(mark).to("out");
    };

    const COMPUTED_SINK: Topology = {
        stream::<N, N>("a").to(route);
    };

    const SEVERAL_TOPICS: Topology = {
        stream::<N, N>(["a", "b"]).map_values(mark).to("out");
        stream::<N, N>(["b", "a"]).filter(keep).to("out");
    };

    const PATTERN: Topology = {
        stream::<N, N>(Pattern("[ab]")).map_values(mark).to("out");
    };

    const PATTERN_WITH_LOOK_AHEAD: Topology = {
        stream::<N, N>(Pattern("(?!out|app-).*")).map_values(mark).to("out");
    };

    const REPARTITION: Topology = {
        let s = stream::<N, N>("a").select_key(rekey).repartition();
        s.to("out");
        s.repartition(Repartitioned("again")).map_values(mark).to("out");
    };

    const THROUGH_A_TOPIC: Topology = {
        stream::<N, N>("a").flat_map(twice).to("b");
        stream::<N, N>("b").group_by_key().count().to_stream().to("out");
    };

    const PARTITION_TIME: Topology = {
        stream::<N, N>("a", Consumed().timestamp_with_partition_time(own_or_next_time)).to("out");
        stream::<N, N>(["b", "c"], Consumed().timestamp_with_partition_time(own_or_next_time)).to("out");
    };

    const CURSORS_OF_A_CACHED_STORE: Topology = {
        let seen = key_value_store::<S, S>("seen", Materialized().caching(true));
        stream::<N, N>("a").process(neighbours, [seen]).to("out");
    };

    const TIMESTAMP_EXTRACTOR: Topology = {
        let t = table::<S, S>("b", Consumed().timestamp(event_time));
        stream::<N, N>("a", Consumed().timestamp(event_time))
            .left_join(t, pair_left)
            .group_by_key()
            .windowed_by(TimeWindows("10ms").grace("5ms"))
            .count()
            .to_stream()
            .to("out");
    };

    const PROCESS: Topology = {
        let seen = key_value_store::<S, S>("seen");
        stream::<N, N>("a").process(tally, [seen]).group_by_key().reduce(plus).to_stream().to("out");
    };

    const PUNCTUATE: Topology = {
        let seen = key_value_store::<S, S>("seen");
        stream::<N, N>("a").process(|context| ticker(context), [seen]).to("out");
    };

    const PROCESS_VALUES: Topology = {
        stream::<N, N>("a").process_values(stamp).group_by_key().reduce(plus).to_stream().to("out");
    };

    const WINDOW_STORE: Topology = {
        let store = window_store::<S, S>("recent", "5ms", "30ms");
        stream::<N, N>("a").process(recent, [store]).to("out");
    };

    const SESSION_STORE: Topology = {
        let store = session_store::<S, S>("visits", "20ms");
        stream::<N, N>("a").process(visits, [store]).to("out");
    };

    const UNLOGGED_STORE: Topology = {
        let seen = key_value_store::<S, S>("seen", Materialized().in_memory().logging(false));
        stream::<N, N>("a").process(tally, [seen]).to("out");
    };

    const PROCESSOR_READS_A_TABLE: Topology = {
        let rates = table::<S, S>("b", Materialized("rates"));
        stream::<N, N>("a").process(quote, [rates]).to("out");
    };

    // With a cache, the scan must see the update that the same record has just made.
    const PROCESSOR_READS_AN_AGGREGATE: Topology = {
        let s = stream::<N, N>("a");
        let rates = s.group_by_key().reduce(plus, Materialized("rates"));
        s.process(quote, [rates]).to("out");
    };

    const SCHEDULE_FORWARDS_FIXED_KEYS: Topology = {
        let seen = key_value_store::<S, S>("seen");
        stream::<N, N>("a")
            .process_values(|context| batch(context), [seen])
            .group_by_key()
            .reduce(plus)
            .to_stream()
            .to("out");
    };

    const GLOBAL_STORE: Topology = {
        global_store::<S, S>("mirrored", "b", mirror);
        stream::<N, N>("a").process(enrich).to("out");
    };
);
