//! Where topo gives the result of a batch computation, and Kafka does not. docs/java.md has a row for each.

/// One of them.
pub struct Difference {
    /// How its row begins.
    pub name: &'static str,
    /// The cases that show it.
    pub cases: &'static [&'static str],
    /// A topic that it changes has one of these in its name. Every other topic must still be Kafka's.
    pub topics: &'static [&'static str],
}

/// All of them.
pub const DIFFERENCES: &[Difference] = &[
    Difference {
        name: "A window that closes and expires in one jump of time",
        cases: &["TUMBLING_ON_CLOSE", "IN_MEMORY_ON_CLOSE", "SLIDING_ON_CLOSE", "SESSIONS_ON_CLOSE"],
        topics: &["out"],
    },
    Difference {
        name: "A record at the last instant of a session or a sliding window",
        cases: &[
            "SESSIONS",
            "SESSION_COUNT",
            "SESSIONS_ON_CLOSE",
            "COGROUP_IN_SESSIONS",
            "FINAL_SESSIONS",
            "FINAL_SLIDING_WINDOWS",
            "WINDOWED_TABLE_JOIN",
        ],
        topics: &["out", "sessions", "-changelog"],
    },
    Difference {
        name: "The inputs of a windowed cogroup",
        cases: &["COGROUP_IN_TIME", "COGROUP_SLIDING", "COGROUP_IN_SESSIONS"],
        topics: &["out", "-changelog"],
    },
    Difference {
        name: "The old value of a new aggregate",
        cases: &["OLD_VALUES_OF_AGGREGATES", "FINAL_WINDOWS"],
        topics: &["out", "hopping", "sliding", "sessions", "KTABLE-AGGREGATE", "KTABLE-SUPPRESS"],
    },
    Difference {
        name: "The old value behind `suppress`",
        cases: &["TIME_LIMIT_BEFORE_OTHERS"],
        topics: &["out", "joined", "KTABLE-AGGREGATE"],
    },
    Difference {
        name: "A join of tables that one record updates on both sides",
        cases: &["TABLE_SELF_JOIN"],
        topics: &["out", "joined", "KTABLE-AGGREGATE"],
    },
    Difference {
        name: "An unmatched record of a left or outer join",
        cases: &[
            "STREAM_LEFT_JOIN",
            "STREAM_OUTER_JOIN",
            "LOPSIDED_OUTER_JOIN",
            "LOPSIDED_LEFT_JOIN",
            "REKEYED_JOINS",
            "SINGLE_STORE_OUTER_JOIN",
        ],
        topics: &["out", "marked", "OUTERSHARED"],
    },
    Difference {
        name: "A late record in a self-join on one store",
        cases: &["SINGLE_STORE_SELF_JOIN", "SINGLE_STORE_OUTER_JOIN"],
        topics: &["out"],
    },
    Difference {
        name: "A record that waits out a join's grace for longer than the table's history",
        cases: &["JOIN_WITH_GRACE"],
        topics: &["out", "left", "Buffer"],
    },
    Difference {
        name: "A value that `transform_values` gives for no row",
        cases: &["TRANSFORM_VALUES"],
        topics: &["out", "twice", "kept", "KTABLE-AGGREGATE"],
    },
    Difference {
        name: "A foreign row of no bytes",
        cases: &[
            "FOREIGN_KEY_JOIN",
            "FOREIGN_KEY_LEFT_JOIN",
            "FOREIGN_KEY_TO_ITSELF",
            "VERSIONED_FOREIGN_KEY_JOIN",
            "CHAINED_FOREIGN_KEY_JOINS",
        ],
        // In the chain, the result of the first join subscribes to the second.
        topics: &[
            "out",
            "joined",
            "RESPONSE",
            "OUTPUT",
            "KTABLE-AGGREGATE",
            "REGISTRATION-0000000025",
            "STORE-0000000029",
        ],
    },
];

/// Those that a case shows.
pub fn of(case: &str) -> impl Iterator<Item = &'static Difference> {
    DIFFERENCES.iter().filter(move |difference| difference.cases.contains(&case))
}

/// Whether a line of a transcript is of a topic that no difference of the case changes.
pub fn is_unchanged(case: &str, line: &str) -> bool {
    let topic = line.split(' ').nth(1).unwrap_or_default();
    !of(case).flat_map(|difference| difference.topics).any(|part| topic.contains(part))
}
