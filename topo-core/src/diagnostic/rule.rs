//! Every kind of diagnostic, with its stable id.

macro_rules! rules {
    ($([$level:ident] $($rule:ident $id:literal $explanation:literal $example:literal,)*)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Rule {
            $($(#[doc = $explanation] $rule,)*)*
        }

        impl Rule {
            pub const ALL: &[Self] = &[$($(Self::$rule,)*)*];

            pub fn id(self) -> &'static str {
                match self { $($(Self::$rule => $id,)*)* }
            }

            pub fn level(self) -> Level {
                match self { $($(Self::$rule => Level::$level,)*)* }
            }

            pub fn explanation(self) -> &'static str {
                match self { $($(Self::$rule => $explanation,)*)* }
            }

            /// The inside of a `topology!` block that breaks the rule.
            pub fn example(self) -> &'static str {
                match self { $($(Self::$rule => $example,)*)* }
            }
        }
    };
}

enum_with_text! {
    /// What becomes of a const that breaks a rule.
    pub enum Level {
        Error => "fails the build",
        /// A `Description` runs nothing, and may mirror a Java application.
        ErrorInTopology => "fails the build of a `Topology`; elsewhere a warning of `check`",
        Warning => "reported by `check`",
    }
    pub fn meaning;
}

impl Rule {
    /// Its name in `#[allow(..)]`, if it can be allowed. Unused items go by the compiler's own names.
    pub fn lint_name(self) -> Option<String> {
        use Rule::*;
        let can_be_allowed = match self.level() {
            Level::Error => false,
            Level::ErrorInTopology => self != UnsoundMerge,
            Level::Warning => {
                matches!(self, NeedlessRepartition | DuplicateRepartition | UnboundedWindowedTable | UnusedStream)
            }
        };
        can_be_allowed.then(|| self.id().replace('-', "_"))
    }

    pub fn allowed_by(lint_name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|rule| rule.lint_name().is_some_and(|name| name == lint_name))
    }
}

rules! {
    [Error]
    Syntax "syntax"
        "A block holds `const`, `fn` and `use` items. A statement is a chain of calls, `let` with a chain, or a `for`."
        r#"const T: Description = { if debug { stream("in").print(); } };"#,
    UnknownAttribute "unknown-attribute"
        "A const takes `stable`, `application_id`, `optimize`, `lock`, `rehearse` and `examples`, \
         beside docs, `cfg` and lints. A statement takes only `stable` and `allow`: \
         a macro cannot see which way a `cfg` goes."
        r#"const T: Description = { #[cfg(test)] stream("in").to("out"); };"#,
    UnknownOperator "unknown-operator"
        "Operators are those of Kafka Streams, in snake case."
        r#"const T: Description = { stream("in").groupByKey(); };"#,
    WrongReceiver "wrong-receiver"
        "Each operator applies to certain kinds of input: a stream, a table, a grouped stream and so on."
        r#"const T: Description = { stream("in").count(); };"#,
    WrongArguments "wrong-arguments"
        "A call takes the arguments of Kafka's overload. Names, topics and durations are literals."
        r#"const T: Description = { stream(TOPIC).to("out"); };"#,
    WrongNamingClass "wrong-naming-class"
        "Each operator takes its own naming classes, and each class its own options."
        r#"const T: Description = { stream("in").group_by_key(Named("by-user")); };"#,
    UnknownVariable "unknown-variable"
        "A chain starts at a source, or at a variable that an earlier `let` of the same const has bound."
        r#"const T: Description = { clicks.to("out"); };"#,
    UnknownFragment "unknown-fragment"
        "A `use` names a function of a `fragment!` block. `cargo topo` looks in the package and its dependencies."
        r#"use crate::missing::archive; const T: Description = { archive(stream("in")); };"#,
    Recursion "recursion"
        "A function is inlined at each call, so it cannot call itself, not even through another."
        r#"fn again(events: Stream) { again(events); } const T: Description = { again(stream("in")); };"#,
    BranchCount "branch-count"
        "`let [a, b]` takes one name for each branch of a finished split."
        r#"const T: Description = { let [a] = stream("in").split().branch(_).default_branch(); };"#,
    IllegalName "illegal-name"
        "A name or a topic has 1 to 249 ASCII letters, digits, `.`, `_` or `-`. \
         An internal topic must fit with its application id."
        r#"const T: Description = { stream("in").filter(_, Named("valid txns")); };"#,
    InvalidPattern "invalid-pattern"
        "A `Pattern` is a regular expression in Java's syntax. That of a `Topology` must also be one that topo can run."
        r#"const T: Description = { stream(Pattern("audit-(")); };"#,
    InvalidWindow "invalid-window"
        "A window has a length, advances by no more than that, and is retained for its length and grace."
        r#"const T: Description = { stream("in").group_by_key().windowed_by(TimeWindows("1m").advance("5m")); };"#,
    DuplicateName "duplicate-name"
        "No two nodes, stores or internal topics share a name. \
         Brokers also refuse two topics that differ only in `.` and `_`."
        r#"const T: Description = { stream("in").filter(_, Named("x")).peek(_, Named("x")); };"#,
    OverlappingSources "overlapping-sources"
        "A topic is read by one source. Only `stream` calls with the very same subscription may repeat."
        r#"const T: Description = { stream("in"); table("in"); };"#,
    UnusedStore "unused-store"
        "A declared store must be passed to a processor."
        r#"const T: Description = { key_value_store("seen"); };"#,
    UnlistedStore "unlisted-store"
        "A processor can use only the stores and tables in its `[store, ...]`, and the global ones."
        r#"const T: Topology = {
    let seen = key_value_store::<String, i64>("seen");
    stream::<String, i64>("in").process(|record, context| seen.put(context, &record.key, &record.value));
};"#,
    Unsupported "unsupported-combination"
        "Kafka Streams refuses some combinations of operators and options when it builds a topology."
        r#"const T: Description = {
    stream("in").group_by_key().count().suppress(Suppressed().until_window_closes());
};"#,
    UnstableName "unstable-name"
        "Under `#[stable]`, every store and internal topic has an explicit name. \
         Any other name changes when a stateless operator is added, and its state stays behind."
        r#"#[stable] const T: Description = { stream("in").group_by_key().count(); };"#,
    UnusedPin "unused-pin"
        "Each option of `Pinned` names a store or a topic that its call makes."
        r#"const T: Description = { stream("in").to_table(Pinned().topic("t-repartition")); };"#,
    InvalidFormerly "invalid-formerly"
        "`formerly` copies the changelog of a store that the topology no longer has into that of a new store. \
         `migrate` converts the values on the way."
        r#"const T: Description = { stream("in").group_by_key().count(Materialized("n").formerly("n")); };"#,
    InvalidBackfill "invalid-backfill"
        "`backfill` builds the store of a table or an aggregation again: from the source topics through stateless \
         operators, or from the rows of a stored table. A join or a processor on the way would not give the results \
         that it gave then, and a windowed table has forgotten its old windows. Nothing is sent downstream, so each \
         store that is derived from the new one needs a backfill too."
        r#"const T: Description = {
    stream("in").join(table("users"), _).group_by_key().count(Materialized("n").backfill());
};"#,
    TooLarge "too-large"
        "The size and the nesting of a const are limited, far above real use, so that the error comes quickly."
        r#"const T: Description = { ((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((
    stream("in")
)))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))); };"#,
    Lock "lock"
        "Under `#[lock]`, the lock file must be readable, and hold the persistent layout of the const."
        r#"#[lock = "missing.lock"] const T: Description = { stream("in").to("out"); };"#,
    CopiedState "copied-state"
        "`move` gives each closure its own copy of a variable, so a schedule does not see what the closure for records \
         changes. They share state through a store, or an `Rc<Cell<_>>`."
        r#"const T: Topology = {
    stream::<String, i64>("in").process(|context| {
        let mut seen = 0;
        context.schedule(Clock::Wall, Duration::from_secs(1), move |_, _| Ok(println!("{seen}")));
        move |_, _| Ok(seen += 1)
    });
};"#,

    [ErrorInTopology]
    UnsoundMerge "unsound-merge"
        "`merge_repartition_topics` moves a repartition upstream of a later key change, or away from one input of a \
         merge. The state of one key is then split among tasks, as in Kafka Streams. Call `repartition` after the last \
         key change, or leave that optimization off."
        r#"#[optimize(merge_repartition_topics)]
const T: Topology = {
    stream::<String, i64>("in").select_key(region).process(rekey).group_by_key().count();
};"#,
    StoreAfterRekey "store-after-rekey"
        "Unlike a join or an aggregation, a processor never repartitions its input. After a key change, the records of \
         one key reach several tasks, and each task sees only its own part of a store or a table. Call `repartition` \
         before the processor. That strands the entries of a deployed store, and is needless if the store goes by the \
         old key. After a `process`, which may well keep the key, this is only a warning."
        r#"const T: Topology = {
    let seen = key_value_store::<String, i64>("seen");
    stream::<String, i64>("in").select_key(customer).process(deduplicate, [seen]).to("out");
};"#,
    JoinPartitionedDifferently "join-partitioned-differently"
        "A join sees two records only if they are in partitions of the same number. They are not if only one side has \
         a partitioner, or if windowed keys pass a repartition topic on one side only: that topic goes by key and \
         window, and a windowed table by the key alone. Two partitioners that are spelt \
         differently may agree, so they get only a warning."
        r#"const T: Topology = {
    let users = table::<String, i64>("users");
    stream::<String, i64>("in").repartition(Repartitioned().partitioner(by_region)).join(users, add).to("out");
};"#,
    TopicFormatMismatch "topic-format-mismatch"
        "A const reads its own topic in another format or window size than it writes. Often that decodes: the `i64` 1 \
         is the `f64` 5e-324. Types with the same bytes pass, and so do plain bytes and codecs of your own. `check` \
         knows only the built-in types that the source spells out; the compiler compares all."
        r#"const T: Topology = {
    stream::<String, i64>("in").to("counts");
    stream::<String, f64>("counts").to("out");
};"#,
    TopicLoop "topic-loop"
        "The records of a topic are written back to it, directly or through other topics, and no operator on the way \
         can drop one. Each record then circles for ever. A loop through a `filter`, a `split` or a processor passes."
        r#"const T: Topology = { stream::<String, i64>("jobs").map_values(retry).to("jobs"); };"#,
    TooManyWindows "too-many-windows"
        "A record updates every hopping window that it falls into: the size divided by the advance. Over 10,000 is \
         nearly always a slip in a unit, and the application all but stops."
        r#"const T: Topology = {
    stream::<String, i64>("in").group_by_key().windowed_by(TimeWindows("1d").advance("1ms")).count();
};"#,

    [Warning]
    NeedlessRepartition "needless-repartition"
        "Kafka Streams takes every `map`, `select_key` and `group_by` to change the key, and sends the records through \
         a topic before the next join or aggregation. If the function returns the key as it is, `map_values` or \
         `group_by_key` spares that topic."
        r#"const T: Topology = { stream::<String, i64>("in").map(|key, n| (key, n + 1)).group_by_key().count(); };"#,
    DuplicateRepartition "duplicate-repartition"
        "Each join or aggregation after a key change makes a repartition topic of its own, so the same records are \
         written and read twice. One `repartition` after the key change serves them all."
        r#"const T: Description = {
    let rekeyed = stream("in").select_key(_);
    rekeyed.group_by_key().count();
    rekeyed.group_by_key().reduce(_);
};"#,
    UnboundedWindowedTable "unbounded-windowed-table"
        "Only the store of a windowed aggregation forgets old windows. Any other table with windowed keys gains an \
         entry for each key and window, and keeps it for ever, in its store and in its changelog."
        r#"const T: Description = {
    stream("in").group_by_key().windowed_by(TimeWindows("1m")).count().map_values(_, Materialized("all"));
};"#,
    UnusedStream "unused-stream"
        "A stream or a branch reaches no topic, table or processor, so its records are computed and thrown away. Most \
         often a `to` is missing. To drop a branch on purpose, bind it to `_`."
        r#"const T: Description = { stream("in").filter(_).map_values(_); };"#,
    UnusedVariable "unused-variable"
        "No later statement or closure names this variable. Its calls still run and draw their names. \
         A name that starts with `_` passes, as does one under `#[allow(unused_variables)]`."
        r#"const T: Description = { let counts = stream("in").group_by_key().count(); };"#,
    UnusedImport "unused-import"
        "Nothing in the block names what this `use` imports."
        r#"use crate::common::archive; const T: Description = { stream("in").to("out"); };"#,
    UnusedFunction "unused-function"
        "No const of the block calls this function. Other blocks can call only those of a `fragment!`. \
         `#[allow(dead_code)]` keeps it."
        r#"fn archive(events: Stream) { events.to("cold"); } const T: Description = { stream("in").to("out"); };"#,

    // Only the command line sees enough for these: other consts, and the files of a package.
    UnclaimedLock "unclaimed-lock"
        "No `#[lock]` names this lock file, so nothing guards the state that it describes. If its const has a \
         new path or a new package, `cargo topo lock` compares the two and moves the file."
        r#"#[lock = "another-name.lock"] const T: Description = { table("in", Materialized("t")); };"#,
    StaleLock "stale-lock"
        "A `rolling` edit builds with the old lock file, which then does not know the operators that it added. \
         Until `cargo topo lock` records them, moving one across a repartition topic goes unseen."
        r#"#[lock = "written-before-the-filter.lock"]
const T: Description = { stream("in").filter(_).repartition(Repartitioned("r")).to("out"); };"#,
    SharedApplicationId "shared-application-id"
        "The application id is the consumer group. Two topologies that run under one id on one cluster take \
         part in each other's rebalances, and share their offsets and their internal topics."
        r#"#[application_id = "shop"] const A: Description = { stream("orders").to("bills"); };
#[application_id = "shop"] const B: Description = { stream("returns").to("refunds"); };"#,
    SharedInternalTopic "shared-internal-topic"
        "An internal topic is called by the application id, `-` and its own name. Where one id starts with \
         another, two applications can arrive at one topic, and each then reads the other's records."
        r#"#[application_id = "shop"] const A: Description = { table("a", Materialized("eu-users")); };
#[application_id = "shop-eu"] const B: Description = { table("b", Materialized("users")); };"#,
    PatternMatchesInternalTopic "pattern-matches-internal-topic"
        "A `Pattern` subscribes to every topic that it matches, the application's own changelogs and \
         repartition topics included. What the application writes there comes back as input."
        r#"#[application_id = "shop"] const T: Description = {
    stream(Pattern("shop-.*")).group_by_key().count(Materialized("totals"));
};"#,
}
