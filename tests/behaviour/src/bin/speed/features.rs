//! A small topology for each feature of the driver. All read numbers, write to `out`, and have no setting but `grace`.

use std::time::Duration;

use topo::{Clock, Record, Session, Topology, topology};

pub const FEATURES: &[(&str, Topology)] = &[
    ("stateless operators", STATELESS),
    ("a count after a new key", REKEYED_COUNT),
    ("hopping windows", HOPPING),
    ("sliding windows", SLIDING),
    ("sessions", SESSIONS),
    ("windows that are emitted on close", ON_CLOSE),
    ("suppress after one large window", LARGE_WINDOW),
    ("suppress with a time limit", TIME_LIMIT),
    ("an outer join of streams", OUTER_JOIN),
    ("a left join with `before(\"0ms\")`", ONE_SIDED_JOIN),
    ("joins with a table and a global table", LOOKUPS),
    ("a join with a versioned table, after a grace", VERSIONED_JOIN),
    ("a join of tables, regrouped", TABLE_JOIN),
    ("a foreign-key join", FOREIGN_KEY_JOIN),
    ("a cursor over the nearest keys", CURSOR),
    ("`range` on a versioned store", VERSIONED_RANGE),
    ("`fetch_all` of recent windows and sessions", RECENT),
    ("a schedule for each record", SCHEDULES),
];

topology! {
    const STATELESS: Topology = {
        let [even, odd] = stream::<i64, i64>("a").split().branch(|_, n| n % 2 == 0).default_branch();
        even.flat_map_values(|n| [n, n]).merge(odd.filter(|_, n| *n > 0)).map(|key, n| (n, key)).to("out");
    };

    const REKEYED_COUNT: Topology = {
        stream::<i64, i64>("a").group_by(|key, _| key + 1).count().to_stream().to("out");
    };

    const HOPPING: Topology = {
        let grouped = stream::<i64, i64>("a").group_by_key();
        grouped.windowed_by(TimeWindows("20ms").advance("10ms").grace(Setting("grace", "0ms"))).count().to_stream().to("out");
    };

    const SLIDING: Topology = {
        let grouped = stream::<i64, i64>("a").group_by_key();
        grouped.windowed_by(SlidingWindows("10ms").grace(Setting("grace", "0ms"))).count().to_stream().to("out");
    };

    const SESSIONS: Topology = {
        let grouped = stream::<i64, i64>("a").group_by_key();
        grouped.windowed_by(SessionWindows("10ms").grace(Setting("grace", "0ms"))).count().to_stream().to("out");
    };

    const ON_CLOSE: Topology = {
        let windows = stream::<i64, i64>("a").group_by_key().windowed_by(TimeWindows("50ms").grace(Setting("grace", "0ms")));
        windows.emit_strategy(OnWindowClose).count().to_stream().to("out");
    };

    const LARGE_WINDOW: Topology = {
        stream::<i64, i64>("a", Consumed().timestamp(|record| if record.value < 0 { 0 } else { record.timestamp }))
            .group_by_key()
            .windowed_by(TimeWindows("50ms").grace(Setting("grace", "0ms")))
            .count()
            .suppress(Suppressed().until_window_closes())
            .to_stream()
            .to("out");
    };

    const TIME_LIMIT: Topology = {
        table::<i64, i64>("a").suppress(Suppressed().until_time_limit("5s")).to_stream().to("out");
    };

    const OUTER_JOIN: Topology = {
        let b = stream::<i64, i64>("b");
        stream::<i64, i64>("a").outer_join(b, |a, b| a.or(b).copied(), JoinWindows("10ms").grace(Setting("grace", "0ms"))).to("out");
    };

    const ONE_SIDED_JOIN: Topology = {
        let others = stream::<i64, i64>("b").select_key(|_, n| *n);
        stream::<i64, i64>("a").left_join(others, |n, _| *n, JoinWindows("1h").before("0ms")).to("out");
    };

    const LOOKUPS: Topology = {
        stream::<i64, i64>("a")
            .left_join(table::<i64, i64>("b"), |n, _| *n)
            .left_join(global_table::<i64, i64>("c"), |key, _| *key, |n, _| *n)
            .to("out");
    };

    const VERSIONED_JOIN: Topology = {
        let rows = table::<i64, i64>("b", Materialized("rows").versioned("2h"));
        stream::<i64, i64>("a").left_join(rows, |n, _| *n, Joined().grace(Setting("grace", "1s"))).to("out");
    };

    const TABLE_JOIN: Topology = {
        let joined = table::<i64, i64>("a").outer_join(table::<i64, i64>("b"), |a, b| a.or(b).copied());
        joined.group_by(|_, n| (n % 10, n)).count().to_stream().to("out");
    };

    const FOREIGN_KEY_JOIN: Topology = {
        table::<i64, i64>("a").left_join(table::<i64, i64>("b"), |key, _| key / 2, |n, _| *n).to_stream().to("out");
    };

    const CURSOR: Topology = {
        let seen = key_value_store::<i64, i64>("seen", Materialized().caching(true));
        stream::<i64, i64>("a")
            .process(
                |record, context| {
                    seen.put(context, &record.timestamp, &record.value)?;
                    let nearest = seen.scan(context, ..record.timestamp)?.rev().iter(context).take(3).count();
                    context.forward(record.with_value(nearest as i64))
                },
                [seen],
            )
            .to("out");
    };

    const VERSIONED_RANGE: Topology = {
        let rows = table::<i64, i64>("b", Materialized("rows").versioned("2h"));
        stream::<i64, i64>("a")
            .process(
                |record, context| {
                    let found = rows.range(context, record.key..=record.key)?.len();
                    context.forward(record.with_value(found as i64))
                },
                [rows],
            )
            .to("out");
    };

    const RECENT: Topology = {
        let windows = window_store::<i64, i64>("windows", "10ms", "1h");
        let sessions = session_store::<i64, i64>("sessions", "1h");
        stream::<i64, i64>("a")
            .process(
                |context| {
                    context.schedule(Clock::Stream, Duration::from_secs(1), move |now, context| {
                        let found = windows.fetch_all(context, now - 1000..)?.len() + sessions.fetch_all(context, now - 1000..)?.len();
                        context.forward(Record::new(now, found as i64, now))
                    });
                    move |Record { key, value, timestamp, .. }, context| {
                        windows.put(context, &key, timestamp, &value)?;
                        sessions.put(context, &Session::new(key, timestamp, timestamp), &value)
                    }
                },
                [windows, sessions],
            )
            .to("out");
    };

    const SCHEDULES: Topology = {
        stream::<i64, i64>("a")
            .process(|record, context| {
                context.schedule(Clock::Wall, Duration::from_secs(3600), move |_, context| context.forward(record.clone()));
                Ok(())
            })
            .to("out");
    };

    pub const FAILING: Topology = {
        let counts = stream::<i64, i64>("a").group_by_key().count().to_stream();
        counts.try_filter(|_, count| if count % 4 == 0 { Err("a multiple of four") } else { Ok(true) }).to("out");
    };

    fn rekeyed_windows(numbers: Stream) -> Table {
        numbers.group_by(|key, _| *key).windowed_by(TimeWindows("50ms").grace(Setting("grace", "0ms"))).count()
    }

    pub const REKEYED_WINDOWS: Topology = {
        rekeyed_windows(stream::<i64, i64>("a")).to_stream().to("out");
    };

    pub const DELAYED_WINDOWS: Topology = {
        let finals = rekeyed_windows(stream::<i64, i64>("a")).suppress(Suppressed().until_window_closes());
        rekeyed_windows(finals.to_stream(|window, _| window.key)).to_stream().to("out");
    };

    fn five_stores(numbers: Stream) {
        for size in ["1s", "2s", "3s", "4s", "5s"] {
            numbers.group_by_key().windowed_by(TimeWindows(size).grace("1m")).count().to_stream().to("out");
        }
    }

    pub const FIVE_STORES: Topology = {
        five_stores(stream::<i64, i64>("a"));
    };

    pub const FIFTY_STORES: Topology = {
        for _name in ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"] {
            five_stores(stream::<i64, i64>("a"));
        }
    };

    fn five_parts(name: Name) {
        for part in ["a", "b", "c", "d", "e"] {
            stream::<i64, i64>(concat!(name, part)).group_by_key().count().to_stream().to("out");
        }
    }

    pub const FIVE_PARTS: Topology = {
        five_parts("0");
    };

    pub const FIFTY_PARTS: Topology = {
        for name in ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"] {
            five_parts(name);
        }
    };
}
