//! Functions that fail. A case that starts with `SKIP` or `DEAD_LETTER` runs under that policy, and in Kafka under
//! `LogAndContinueProcessingExceptionHandler`, without or with its dead-letter queue.

use super::functions::*;
use super::processors::*;

cases!(
    const SKIP_TRY_OPERATORS: Topology = {
        let s = stream::<N, N>("a");
        s.try_filter(try_keep).try_map_values(try_mark).to("out");
        s.try_map(try_swap).to("out");
        s.try_flat_map(try_twice).try_flat_map_values(try_letters).to("out");
        s.try_foreach(try_consume);
        s.to("untouched");
    };

    const DEAD_LETTER_TRY_OPERATORS: Topology = {
        let s = stream::<N, N>("a");
        s.try_filter(try_keep).try_map_values(try_mark).to("out");
        s.try_map(try_swap).to("out");
        s.try_flat_map(try_twice).try_flat_map_values(try_letters).to("out");
        s.try_foreach(try_consume);
    };

    const DEAD_LETTER_AFTER_A_REPARTITION_AND_A_CACHE: Topology = {
        stream::<N, N>("a")
            .try_map(try_swap)
            .group_by_key()
            .reduce(plus)
            .to_stream()
            .try_map_values(try_mark)
            .to("out");
    };

    const DEAD_LETTER_AFTER_A_BUFFER: Topology = {
        table::<S, S>("a")
            .suppress(Suppressed().until_time_limit("10ms"))
            .to_stream()
            .try_map_values(try_mark)
            .to("out");
    };

    const DEAD_LETTER_PROCESSORS: Topology = {
        let seen = key_value_store::<S, S>("seen");
        stream::<N, N>("a").process(|context| flaky(context), [seen]).try_map_values(try_mark).to("out");
    };

    const SKIP_PANICS: Topology = {
        let s = stream::<N, N>("a");
        s.filter(panicky_keep).map_values(panicky_mark).to("out");
        let [kept, rest] = s.split().branch(panicky_keep).default_branch();
        kept.to("kept");
        rest.to("rest");
        let rows = table::<S, S>("b");
        s.join(rows, panicky_pair).to("joined");
        rows.map_values(panicky_mark, Materialized("marked")).to_stream().to("marked");
    };

    const DEAD_LETTER_PANICS_IN_AGGREGATES: Topology = {
        let grouped = stream::<N, N>("a").group_by_key();
        grouped.aggregate(zero, panicky_add).to_stream().map_values(panicky_mark).to("out");
        grouped
            .windowed_by(TimeWindows("20ms").advance("10ms").grace("1s"))
            .aggregate(zero, panicky_add)
            .to_stream(key_text)
            .to("hopping");
    };

    const SKIP_TRANSFORM_VALUES: Topology = {
        table::<S, S>("a").transform_values(try_annotate, Materialized("annotated")).to_stream().to("out");
    };
);
