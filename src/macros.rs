/// Defines topologies as consts, with the names that Kafka Streams would give them.
///
/// A block holds one or more `const` items, the `fn` items that they call, and a `use` for each
/// [`fragment!`](crate::fragment) that they call. A [`Description`](crate::Description) takes `_` for each function. A
/// `Topology`, with the feature `runtime`, takes closures and runs. Both have the same operators and get the same
/// names: a call means the Kafka Streams overload with the same arguments, in snake case.
///
/// ```
/// topo::topology! {
///     #[stable]
///     #[application_id = "shop"]
///     const CLICKS: Description = {
///         let users = table("users", Materialized("users-store"));
///         let [known, anonymous] = stream("clicks").split().branch(_).default_branch();
///         known.select_key(_).join(users, _, Joined("enrich")).to("enriched");
///         anonymous.to("anonymous");
///     };
/// }
///
/// // In a const, an unknown name fails the build.
/// const TOPIC: Option<&str> = CLICKS.internal_topic("enrich-repartition").full_name();
/// assert_eq!(TOPIC, Some("shop-enrich-repartition"));
/// ```
///
/// | attribute | on | effect |
/// | --- | --- | --- |
/// | `#[stable]` | const | The build fails unless every store and internal topic has an explicit name. |
/// | `#[stable]` | statement, `fn` | The same, for what it creates or forces into existence. |
/// | `#[allow(store_after_rekey)]` | const, statement, `fn` | Says that a mistake which the graph shows is meant. |
/// | `#[application_id = "x"]` | const | Full topic names become const too, and are checked for length. |
/// | `#[optimize]`, `#[optimize(a, b)]` | const | Kafka's `topology.optimization`: all of, or some of, `merge_repartition_topics`, `reuse_ktable_source_topics` and `single_store_self_join`. The first can be unsound: see `cargo topo explain unsound-merge`. |
/// | `#[lock = "path"]` | const | The build fails when the persistent layout differs from that file, whose path starts at the package's root. |
/// | `#[rehearse]` | locked `Topology` | It is an error if the lock cannot make the settings, and so cannot run the closures on sample records. |
/// | `#[rehearse(function)]` | locked `Topology` | Supplies those settings, and further records, as a `Rehearsal`. |
/// | `#[rehearse(false)]` | locked `Topology` | The lock runs no closure, for those that have effects. |
/// | `#[examples(function)]` | locked `Topology` | Supplies values of the types that the lock cannot sample. |
///
/// Doc comments, `#[cfg]` and lint attributes on a const pass through. rustfmt formats a block that is written
/// `topology!( ... );`. [The guide](crate::guide::dsl) lists every operator.
///
/// As in Rust, a variable that a `macro_rules!` declares is not its caller's variable of the same name. A function that
/// nothing calls is checked too, but for its closures and its names. `cargo expand` shows a `Description` as struct
/// literals.
#[macro_export]
#[doc(alias = "StreamsBuilder")]
macro_rules! topology {
    // Only a `macro_rules!` knows `$crate`, which is right even when the dependency is renamed.
    ($($block:tt)*) => {
        $crate::__private::topology! { $crate { $($block)* } [] }
    };
}

/// Defines parts of a topology, for [`topology!`] blocks in any module or crate to call.
///
/// A call is inlined where Java would run a helper method, so its names are those of the statements written out.
///
/// ```
/// mod common {
///     topo::fragment! {
///         /// Counts a stream's records under a new key.
///         pub fn counted(events: Stream, name: Name, size: Duration, key: Function) -> Table {
///             events
///                 .group_by(key, Grouped(name))
///                 .windowed_by(TimeWindows(size))
///                 .count(Materialized(concat!(name, "-counts")))
///         }
///     }
/// }
///
/// topo::topology! {
///     use common::counted;
///
///     #[stable]
///     const CLICKS: Description = {
///         counted(stream("clicks"), "by-page", "1h", _).to_stream().to("pages");
///     };
/// }
///
/// assert_eq!(CLICKS.stores()[0].name(), "by-page-counts");
/// ```
///
/// A parameter is a `Stream`, `Table`, `GlobalTable`, `Store`, `Name`, `Duration` or `Function`, or a class such as
/// `Materialized`. The result is one of the first four, or an array such as `[Stream; 2]`. The types of keys and values
/// are inferred at each call.
///
/// A fragment's closures are compiled where the const is. They see what the block imports with `use` and the public
/// items of the module that the fragment is imported from, and then the names around the const. They do not see the
/// settings: pass a `Function`.
///
/// `crate::` stays the fragment's own crate, and a path cannot start with `self::` or `super::`. All that a fragment
/// names, also another fragment, must be visible to the const. So reach a dependency of the fragment's crate through a
/// `pub use` in that crate.
#[macro_export]
macro_rules! fragment {
    ($($block:tt)*) => {
        $crate::__private::fragment! { $($block)* }
    };
}

/// The handle of one of a topology's stores. The build fails if there is no such store, or if the handle is of another
/// kind or has other codecs.
///
/// ```
/// use topo::{Driver, KeyValueStore, store, topology};
///
/// topology! {
///     const VISITS: Topology = {
///         stream::<String, String>("visits").group_by_key().count(Materialized("counts"));
///     };
/// }
/// const COUNTS: KeyValueStore<String, i64> = store!(VISITS, "counts");
///
/// let mut driver = Driver::new(&VISITS, &())?;
/// driver.send("visits", "ann", "home")?;
/// assert_eq!(COUNTS.get(&driver, "ann")?, Some(1));
/// # Ok::<(), topo::Error>(())
/// ```
///
/// It also works in a `let`, where `cargo check` sees a wrong name, and only `cargo build` a wrong codec. Two types of
/// one codec, such as `Json<A>` and `Json<B>`, are told apart when the handle is used. So are the types of a join's
/// stores, and of one with a generated name. `Vec<u8>` reads any codec's bytes.
#[cfg(feature = "runtime")]
#[macro_export]
#[doc(alias("StoreQueryParameters", "QueryableStoreTypes"))]
macro_rules! store {
    ($topology:expr, $name:expr $(,)?) => {{
        // An item is evaluated even where the code around it is never compiled.
        const __TOPO_STORE: $crate::__private::FoundStore = $crate::__private::FoundStore::new(&$topology, $name);
        struct __TopoStore;
        impl $crate::__private::HasStore for __TopoStore {
            const STORE: $crate::__private::FoundStore = __TOPO_STORE;
        }
        const { $crate::__private::FoundStore::handle::<__TopoStore, _>() }
    }};
}
