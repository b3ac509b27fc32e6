//! Every kind of finding, with its stable id.

use super::Verdict;
use crate::line::keywords;

macro_rules! rules {
    ($($rule:ident $id:literal $verdict:ident $explanation:literal $old:literal $new:literal,)*) => {
        keywords! {
            pub enum Rule { $(#[doc = $explanation] $rule $id,)* }
        }

        impl Rule {
            /// The worst verdict that it gives.
            pub fn verdict(self) -> Verdict {
                match self { $(Self::$rule => Verdict::$verdict,)* }
            }

            pub fn explanation(self) -> &'static str {
                match self { $(Self::$rule => $explanation,)* }
            }

            /// The insides of an old and a new `topology!` block that break the rule.
            pub fn example(self) -> (&'static str, &'static str) {
                match self { $(Self::$rule => ($old, $new),)* }
            }
        }
    };
}

impl Rule {
    /// Whether only compiled code shows it.
    pub fn needs_build(self) -> bool {
        use Rule::*;
        matches!(
            self,
            FormatChanged
                | FormatUnsound
                | MigrateFails
                | TimestampChanged
                | ValueChanged
                | LogicChanged
                | OutputChanged
        )
    }

    /// What `--accept` takes for a finding of this rule.
    pub fn about(self, subject: &str) -> String {
        format!("{subject}:{}", self.id())
    }
}

rules! {
    StoreRemoved "store-removed" StateLoss
        "A store is gone. Its state stays behind in its changelog and on disk, where nothing reads it. \
         The second store of a join that `single_store_self_join` makes needless is a `restart`."
        r#"const T: Description = { stream("in").group_by_key().count(Materialized("n")); };"#
        r#"const T: Description = { stream("in").to("out"); };"#,
    StoreRenamed "store-renamed" StateLoss
        "A store finds its state by name, so under a new name it starts empty. \
         A generated name changes whenever an operator is added or removed before it."
        r#"const T: Description = { stream("in").group_by_key().count(); };"#
        r#"const T: Description = { stream("in").filter(_).group_by_key().count(); };"#,
    StoreReassigned "store-reassigned" StateLoss
        "An old name now belongs to another operator or input, which reads state that is not its own."
        r#"const T: Description = { stream("a").group_by_key().count(); stream("b").group_by_key().count(); };"#
        r#"const T: Description = { stream("b").group_by_key().count(); stream("a").group_by_key().count(); };"#,
    JoinSideEmpty "join-side-empty" StateLoss
        "A join that kept both sides in one store gets a second one, which starts empty. \
         New records miss the waiting ones on that side."
        r#"#[optimize(single_store_self_join)] const T: Description = {
    let s = stream("in");
    s.join(s, _, JoinWindows("5m"));
};"#
        r#"const T: Description = { let s = stream("in"); s.join(s, _, JoinWindows("5m")); };"#,
    StoreAmbiguous "store-ambiguous" StateLoss
        "Two stores with generated names have the same operator and input, and nothing shows which is the old one. \
         Naming the new store settles it."
        r#"const T: Description = { let s = stream("in"); s.filter(_).group_by_key().count(); };"#
        r#"const T: Description = {
    let s = stream("in");
    s.filter(_).group_by_key().count();
    s.filter(_).group_by_key().count();
};"#,
    FormerStoreMissing "former-store-missing" StateLoss
        "`.formerly` names no store of the old version that has a changelog, so nothing is taken over."
        r#"const T: Description = { table("in", Materialized("totals")); };"#
        r#"const T: Description = { table("in", Materialized("sums").formerly("total")); };"#,
    StoreKindChanged "store-kind-changed" StateLoss
        "A store keeps its name but lays out its entries differently, so it cannot read the old ones. \
         A plain store that becomes versioned is a `restart`, since both have the same changelog."
        r#"const T: Description = { table("in", Materialized("t").versioned("1h")); };"#
        r#"const T: Description = { table("in", Materialized("t")); };"#,
    WindowChanged "window-changed" StateLoss
        "A store keeps its name but its window changes, so old entries are taken for windows that they are not. \
         A shorter session gap is `review`, as is more grace than the changelog can make up for. \
         Any other grace, a longer gap, and a wider or narrower join window are a `restart`."
        r#"const T: Description = { stream("in").group_by_key().windowed_by(TimeWindows("1h")).count(); };"#
        r#"const T: Description = { stream("in").group_by_key().windowed_by(TimeWindows("2h")).count(); };"#,
    RetentionChanged "retention-changed" StateLoss
        "A new retention is a `restart` if the store can be restored: Kafka Streams sizes its files by the retention, \
         and never updates an existing changelog's. A store without a changelog has only those files."
        r#"const T: Description = {
    stream("in").group_by_key().windowed_by(TimeWindows("1h")).count(Materialized("n").logging(false));
};"#
        r#"const T: Description = {
    stream("in").group_by_key().windowed_by(TimeWindows("1h")).count(Materialized("n").logging(false).retention("1d"));
};"#,
    KeyChanged "key-changed" StateLoss
        "An operator that may change the key appears or goes upstream of a store, whose entries keep their old keys. \
         So does a function that gives a sample record another key."
        r#"const T: Description = { stream("in").group_by_key().count(Materialized("n")); };"#
        r#"const T: Description = { stream("in").group_by(_, Grouped("g")).count(Materialized("n")); };"#,
    PartitioningChanged "partitioning-changed" StateLoss
        "A repartition topic appears or goes between a key change and a store. \
         The entries stay in the partitions of one key, and records now go to those of another."
        r#"const T: Description = { stream("in").select_key(_).process_values(_, [key_value_store("s")]); };"#
        r#"const T: Description = {
    stream("in").select_key(_).repartition().process_values(_, [key_value_store("s")]);
};"#,
    TableInputChanged "table-input-changed" StateLoss
        "A table's `filter`, `map_values` or join appears or goes upstream of a store that is derived from the table. \
         It also applies to the value that an update replaces, so a row that was counted earlier is never subtracted. \
         A predicate that lets other rows through is `review`."
        r#"const T: Description = { table("in", Materialized("t")).group_by(_, Grouped("g")).count(Materialized("n")); };"#
        r#"const T: Description = {
    table("in", Materialized("t")).filter(_).group_by(_, Grouped("g")).count(Materialized("n"));
};"#,
    ChangelogRemoved "changelog-removed" StateLoss
        "A store is no longer restored from the topic that holds its state: logging is off, \
         or `reuse_ktable_source_topics` is turned on or off."
        r#"const T: Description = { table("in", Materialized("t")); };"#
        r#"const T: Description = { table("in", Materialized("t").logging(false)); };"#,
    LocalStateLost "local-state-lost" StateLoss
        "A store without a changelog has only its files. \
         It loses them when it moves into memory, or to a sub-topology with another id."
        r#"const T: Description = { stream("in").to_table(Materialized("t").logging(false)); };"#
        r#"const T: Description = { stream("in").to_table(Materialized("t").logging(false).in_memory()); };"#,
    PartitionsChanged "partitions-changed" StateLoss
        "Kafka Streams refuses an internal topic with the wrong number of partitions. \
         A repartition topic must be drained and deleted, and the keys of the stores downstream move to other tasks."
        r#"const T: Description = {
    stream("in").repartition(Repartitioned("r").partitions(4)).to_table(Materialized("t"));
};"#
        r#"const T: Description = {
    stream("in").repartition(Repartitioned("r").partitions(8)).to_table(Materialized("t"));
};"#,
    PartitionerChanged "partitioner-changed" StateLoss
        "A partitioner decides which task gets a key. When one comes, goes or changes, the keys of the stores downstream \
         move to other tasks. For a repartition topic the verdict is `drain`, and for an output `restart`."
        r#"const T: Description = {
    stream("in").repartition(Repartitioned("r")).to_table(Materialized("t"));
};"#
        r#"const T: Description = {
    stream("in").repartition(Repartitioned("r").partitioner(_)).to_table(Materialized("t"));
};"#,
    TypeChanged "type-changed" StateLoss
        "The codec of a key or a value changes, so old bytes are misread. For a topic, the verdict is `drain`. \
         Without formats in the lock file, only the types that sources and stores declare are compared."
        r#"const T: Topology = { table::<String, i32>("in", Materialized("t")); };"#
        r#"const T: Topology = { table::<String, i64>("in", Materialized("t")); };"#,
    FormatChanged "format-changed" StateLoss
        "A type keeps its codec, but a field or a variant changes. A key must keep its exact bytes, and a value must \
         read whole. For a topic the verdict is `drain`, and if only the old version cannot read the new bytes, `restart`."
        r#"const T: Topology = { table::<String, Json<(i64, i64)>>("in", Materialized("t")); };"#
        r#"const T: Topology = { table::<String, Json<(i64, i64, i64)>>("in", Materialized("t")); };"#,
    FormatUnsound "format-unsound" StateLoss
        "A type writes bytes that it cannot read back, or equal keys get different bytes, as with a `HashMap`."
        r#"const T: Topology = { table::<Json<std::collections::BTreeMap<String, i64>>, i64>("in", Materialized("t")); };"#
        r#"const T: Topology = { table::<Json<std::collections::HashMap<String, i64>>, i64>("in", Materialized("t")); };"#,
    MigrateFails "migrate-fails" StateLoss
        "The function in `.migrate` fails on a value of the old store, so the new store is never filled."
        r#"const T: Topology = { table::<String, i64>("in", Materialized("t")); };"#
        r#"const T: Topology = {
    table::<String, i64>("in", Materialized("t-v2").formerly("t").migrate(|_: i64| -> i64 { todo!() }));
};"#,
    BackfillFails "backfill-fails" StateLoss
        "A store with `.backfill()` already has state of its own, or reads a table that is new and empty. \
         It is `review` if the old sample records no longer decode, or leave other entries in a backfill than live."
        r#"const T: Description = { table("in"); };"#
        r#"const T: Description = { table("in", Materialized("t")).filter(_, Materialized("n").backfill()); };"#,
    RetiredNameReused "retired-name-reused" StateLoss
        "A new store has the name of one that was retired. It would start with whatever that changelog still holds."
        r#"const T: Description = { table("in", Materialized("new").formerly("old")); };"#
        r#"const T: Description = { table("in", Materialized("new")); table("other", Materialized("old")); };"#,
    TimestampChanged "timestamp-changed" StateLoss
        "A sample record gets another time, so windows and versions no longer line up. \
         For a repartition topic the verdict is `drain`, and for a plain store `restart`."
        r#"const T: Topology = { table::<String, i64>("in", Materialized("t").versioned("1h")); };"#
        r#"const T: Topology = {
    table::<String, i64>("in", Consumed().timestamp(|r| r.value.unwrap_or(0)), Materialized("t").versioned("1h"));
};"#,
    ApplicationIdChanged "application-id-changed" StateLoss
        "The application id names the consumer group, the state folder and every internal topic."
        r#"#[application_id = "shop"] const T: Description = { stream("in").to("out"); };"#
        r#"#[application_id = "shop-2"] const T: Description = { stream("in").to("out"); };"#,
    TopicCollision "topic-collision" StateLoss
        "Brokers refuse a topic that differs from an existing one only in `.` and `_`, so the old one must go first. \
         Unless that is a changelog, the verdict is `drain`."
        r#"const T: Description = { table("in", Materialized("by.user")); };"#
        r#"const T: Description = { table("in", Materialized("by_user")); };"#,
    ValueChanged "value-changed" Review
        "The same sample records leave another value in a store, as after a change of unit, or `migrate` does not give \
         what the new version computes. For a repartition topic, the verdict is `drain`."
        r#"const T: Topology = { stream::<String, i64>("in").map_values(|n| n).to_table(Materialized("t")); };"#
        r#"const T: Topology = { stream::<String, i64>("in").map_values(|n| n / 100).to_table(Materialized("t")); };"#,
    LogicChanged "logic-changed" Review
        "The text of the closures upstream of a store, or of a function that they name, has changed, and no sample \
         record shows what that does."
        r#"const T: Topology = {
    stream::<String, u64>("in").filter(|_, n| n.count_ones() == 47).map_values(|n| n + 1).to_table(Materialized("t"));
};"#
        r#"const T: Topology = {
    stream::<String, u64>("in").filter(|_, n| n.count_ones() == 47).map_values(|n| n + 2).to_table(Materialized("t"));
};"#,
    StoreIncomplete "store-incomplete" Review
        "A new store starts empty, but stands for rows or entries that are already there: it is derived from a table, \
         or a processor uses it as an index."
        r#"const T: Description = { table("in", Materialized("t")); };"#
        r#"const T: Description = { table("in", Materialized("t")).group_by(_, Grouped("g")).count(Materialized("n")); };"#,
    OutputChanged "output-changed" Review
        "An output topic gets bytes that its readers may not read. An added field is no finding."
        r#"const T: Topology = { stream::<String, i64>("in").to("out"); };"#
        r#"const T: Topology = { stream::<String, i64>("in").map_values(Json).to("out"); };"#,
    RepartitionRemoved "repartition-removed" Drain
        "A repartition topic is removed or merged away. Records that are still in it are never processed."
        r#"const T: Description = { stream("in").repartition(Repartitioned("r")).to("out"); };"#
        r#"const T: Description = { stream("in").to("out"); };"#,
    RepartitionRenamed "repartition-renamed" Drain
        "A repartition topic has a new name. Records that are still in the old one are never processed."
        r#"const T: Description = { stream("in").repartition().to("out"); };"#
        r#"const T: Description = { stream("in").filter(_).repartition().to("out"); };"#,
    RepartitionReassigned "repartition-reassigned" Drain
        "A repartition topic keeps its name but carries other records or keys. The unread ones would be misread."
        r#"const T: Description = { stream("in").repartition(Repartitioned("r")).to("out"); };"#
        r#"const T: Description = { stream("in").select_key(_).repartition(Repartitioned("r")).to("out"); };"#,
    OperatorCrossed "operator-crossed" Drain
        "An operator that changes or drops records moves to the other side of a repartition topic. \
         The records that are still in the topic would pass it twice, or never."
        r#"const T: Description = { stream("in").map_values(_).repartition(Repartitioned("r")).to("out"); };"#
        r#"const T: Description = { stream("in").repartition(Repartitioned("r")).map_values(_).to("out"); };"#,
    OwnTopicStranded "own-topic-stranded" Drain
        "The topology wrote a topic with `to` and read it back, and no longer reads it. \
         Records that are still in it are never processed."
        r#"const T: Description = { stream("in").to("between"); stream("between").to("out"); };"#
        r#"const T: Description = { stream("in").to("out"); };"#,
    StoreBackfilled "store-backfilled" Drain
        "A new store is built from the input that was already read, before the first record is processed. The store \
         that it replaces stays as it is, for a rollback. It is a `restart` unless the records pass a repartition \
         topic that the old version has too, whose unread records would count twice."
        r#"const T: Description = { stream("in").group_by(_, Grouped("g")).count(Materialized("n")); };"#
        r#"const T: Description = { stream("in").group_by(_, Grouped("g")).count(Materialized("n-v2").backfill()); };"#,
    StoreTakenOver "store-taken-over" Restart
        "A store takes over the state of an old one through `.formerly`. Each task copies its partition before its \
         first record, so the old version must have stopped writing."
        r#"const T: Description = { table("in", Materialized("totals")); };"#
        r#"const T: Description = { table("in", Materialized("sums").formerly("totals")); };"#,
    StoreAdded "store-added" Restart
        "A new store starts empty: records that were already consumed are not in it, unless it has `.backfill()`."
        r#"const T: Description = { stream("in").to("out"); };"#
        r#"const T: Description = { stream("in").to_table(Materialized("t")).to_stream().to("out"); };"#,
    DurabilityAdded "durability-added" Restart
        "A store without a changelog gains one, or moves to disk. That protects only what is written from now on."
        r#"const T: Description = { table("in", Materialized("t").logging(false)); };"#
        r#"const T: Description = { table("in", Materialized("t")); };"#,
    RepartitionAdded "repartition-added" Restart
        "A new repartition topic cuts a sub-topology in two, so old and new instances disagree about their tasks."
        r#"const T: Description = { stream("in").to("out"); };"#
        r#"const T: Description = { stream("in").repartition(Repartitioned("r")).to("out"); };"#,
    InputsChanged "inputs-changed" Restart
        "A store or a repartition topic gains or loses some of its source topics, or a source topic that only feeds \
         repartition topics is renamed. What it holds is kept."
        r#"const T: Description = { stream("a").group_by_key().count(Materialized("n")); };"#
        r#"const T: Description = { stream(["a", "b"]).group_by_key().count(Materialized("n")); };"#,
    SubTopologyMoved "sub-topology-moved" Restart
        "A task's id, and its state folder, start with the id of its sub-topology. \
         When that moves, old and new instances mean different work by one task, and stores are restored anew."
        r#"const T: Description = { stream("a").to("x"); stream("b").to("y"); };"#
        r#"const T: Description = { stream("b").to("y"); stream("a").to("x"); };"#,
    SubTopologyChanged "sub-topology-changed" Restart
        "A sub-topology is added or removed, or its source topics, its stores or the topics that it joins change. \
         An instance fails on a task or a partition that its own topology does not have."
        r#"const T: Description = { stream("a").to("out"); };"#
        r#"const T: Description = { stream(["a", "b"]).to("out"); };"#,
    DeclarationChanged "declaration-changed" Restart
        "Only one side declares an application id, or some types of a source or a store, \
         so nothing shows that they stay the same."
        r#"const T: Description = { stream("in").to("out"); };"#
        r#"const T: Topology = { stream::<String, String>("in").to("out"); };"#,
}
