//! Every kind of finding, with its stable id.

use super::Verdict;

macro_rules! rules {
    ($($rule:ident $id:literal $verdict:ident $explanation:literal $old:literal $new:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Rule {
            $(#[doc = $explanation] $rule,)*
        }

        impl Rule {
            pub const ALL: &[Self] = &[$(Self::$rule),*];

            pub fn id(self) -> &'static str {
                match self { $(Self::$rule => $id,)* }
            }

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

rules! {
    StoreRemoved "store-removed" StateLoss
        "A store is gone. Its state stays behind in its changelog and on disk, where nothing reads it."
        r#"const T: Description = { stream("in").group_by_key().count(Materialized("n")); };"#
        r#"const T: Description = { stream("in").to("out"); };"#,
    StoreRenamed "store-renamed" StateLoss
        "A store finds its state by name, so under a new name it starts empty. \
         A generated name changes whenever an operator is added or removed ahead of it."
        r#"const T: Description = { stream("in").group_by_key().count(); };"#
        r#"const T: Description = { stream("in").filter(_).group_by_key().count(); };"#,
    StoreReassigned "store-reassigned" StateLoss
        "An old name now belongs to another operator or input, which reads state that is not its own."
        r#"const T: Description = { stream("a").group_by_key().count(); stream("b").group_by_key().count(); };"#
        r#"const T: Description = { stream("b").group_by_key().count(); stream("a").group_by_key().count(); };"#,
    StoreAmbiguous "store-ambiguous" StateLoss
        "Two stores with generated names have the same operator and input, and nothing shows which is the old one. \
         Naming the new store settles it."
        r#"const T: Description = { let s = stream("in"); s.filter(_).group_by_key().count(); };"#
        r#"const T: Description = {
    let s = stream("in");
    s.filter(_).group_by_key().count();
    s.filter(_).group_by_key().count();
};"#,
    StoreKindChanged "store-kind-changed" StateLoss
        "A store keeps its name but lays out its entries differently, so it cannot read the old ones."
        r#"const T: Description = { table("in", Materialized("t")); };"#
        r#"const T: Description = { table("in", Materialized("t").versioned("1h")); };"#,
    WindowChanged "window-changed" StateLoss
        "A store keeps its name but its window changes, so old entries are taken for windows that they are not. \
         A new grace closes windows early, or reopens some whose state has expired."
        r#"const T: Description = { stream("in").group_by_key().windowed_by(TimeWindows("1h")).count(); };"#
        r#"const T: Description = { stream("in").group_by_key().windowed_by(TimeWindows("2h")).count(); };"#,
    RetentionChanged "retention-changed" StateLoss
        "A shorter retention drops old entries. A longer one is a `restart` if the store can be restored: \
         Kafka Streams sizes its files by the retention, and never updates an existing changelog's."
        r#"const T: Description = { stream("in").process(_, [window_store("w", "1m", "7d")]); };"#
        r#"const T: Description = { stream("in").process(_, [window_store("w", "1m", "1d")]); };"#,
    KeyChanged "key-changed" StateLoss
        "An operator that may change the key appears or goes ahead of a store, whose entries keep their old keys."
        r#"const T: Description = { stream("in").group_by_key().count(Materialized("n")); };"#
        r#"const T: Description = { stream("in").group_by(_, Grouped("g")).count(Materialized("n")); };"#,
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
         A repartition topic must be drained and deleted, and the keys of the stores behind it move to other tasks."
        r#"const T: Description = {
    stream("in").repartition(Repartitioned("r").partitions(4)).to_table(Materialized("t"));
};"#
        r#"const T: Description = {
    stream("in").repartition(Repartitioned("r").partitions(8)).to_table(Materialized("t"));
};"#,
    TypeChanged "type-changed" StateLoss
        "The declared types of a source or a store change, and with them the way its bytes are read. \
         For a source that feeds no store, the verdict is `drain`. Types are compared as they are spelt."
        r#"const T: Topology = { table::<String, i32>("in", Materialized("t")); };"#
        r#"const T: Topology = { table::<String, i64>("in", Materialized("t")); };"#,
    ApplicationIdChanged "application-id-changed" StateLoss
        "The application id names the consumer group, the state folder and every internal topic."
        r#"#[application_id = "shop"] const T: Description = { stream("in").to("out"); };"#
        r#"#[application_id = "shop-2"] const T: Description = { stream("in").to("out"); };"#,
    TopicCollision "topic-collision" StateLoss
        "Brokers refuse a topic that differs from an existing one only in `.` and `_`, so the old one must go first. \
         Unless that is a changelog, the verdict is `drain`."
        r#"const T: Description = { table("in", Materialized("by.user")); };"#
        r#"const T: Description = { table("in", Materialized("by_user")); };"#,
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
    StoreAdded "store-added" Restart
        "A new store starts empty: records that were already consumed are not in it."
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
        "A store or a repartition topic gains or loses some of its source topics. What it holds is kept."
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
