//! What a `Description` const holds, and the places where `topology!` works.

use topo::description::{NodeKind, StoreKind, TopicKind, Window};
use topo::topology;

topology!(
    #[application_id = "shop"]
    #[optimize(reuse_ktable_source_topics)]
    const SHOP: Description = {
        let users = table("users", Materialized("users-store").versioned("1h"));
        let shops = global_table("shops");
        stream(Pattern(r#"clicks-"\d+"#), Consumed("clicks"))
            .repartition(Repartitioned("spread").partitions(4))
            .join(users, _)
            .join(shops, _, _)
            .group_by_key()
            .windowed_by(TimeWindows("5m").advance("1m").grace("30s"))
            .count(Materialized().in_memory().caching(false))
            .suppress(Suppressed("final").until_window_closes().logging(false))
            .to_stream()
            .to("counts");
    };
);

#[test]
fn stores_have_their_kind_window_and_changelog() {
    let [users, shops, counts, buffer] = SHOP.stores() else { panic!("{:?}", SHOP.stores()) };
    assert_eq!((users.kind(), users.retention_ms()), (StoreKind::Versioned, Some(3_600_000)));
    assert_eq!((users.changelog(), users.is_explicit()), (Some("users"), true));
    assert_eq!((shops.is_global(), shops.is_explicit(), shops.is_cached()), (true, false, true));
    assert_eq!(counts.window(), Some(Window::Time { size_ms: 300_000, advance_ms: 60_000, grace_ms: 30_000 }));
    assert_eq!((counts.retention_ms(), counts.is_in_memory(), counts.is_cached()), (Some(330_000), true, false));
    assert_eq!((buffer.name(), buffer.kind(), buffer.is_logged()), ("final-store", StoreKind::SuppressBuffer, false));
}

#[test]
fn topics_are_told_apart() {
    assert_eq!(SHOP.source_topics(), ["shops", "users"]);
    assert_eq!(SHOP.sink_topics(), ["counts"]);
    let [changelog, spread] = SHOP.internal_topics() else { panic!("{:?}", SHOP.internal_topics()) };
    assert_eq!((changelog.kind(), changelog.is_explicit()), (TopicKind::Changelog, false));
    assert_eq!((spread.full_name(), spread.partitions()), (Some("shop-spread-repartition"), Some(4)));
    assert_eq!(SHOP.internal_topic("spread-repartition"), spread);
}

#[test]
fn nodes_have_their_edges_and_sub_topology() {
    let clicks = SHOP.node("clicks");
    assert_eq!((clicks.kind(), clicks.pattern()), (NodeKind::Source, Some(r#"clicks-"\d+"#)));
    assert_eq!(clicks.successors(), ["spread-repartition-filter"]);
    assert_eq!(SHOP.node("spread-repartition-filter").predecessors(), ["clicks"]);
    assert_eq!(SHOP.node("final").stores(), ["final-store"]);
    let global: Vec<bool> = SHOP.sub_topologies().iter().map(|sub_topology| sub_topology.is_global()).collect();
    assert_eq!(global, [false, true, false]);
    assert_eq!(SHOP.sub_topologies()[clicks.sub_topology()].nodes()[0], "clicks");
    assert_eq!(SHOP.to_string(), SHOP.describe());
}

#[test]
#[should_panic(expected = "the topology has no node called `click`")]
fn an_unknown_name_panics_at_run_time() {
    let _ = SHOP.node("click");
}

#[test]
fn a_block_in_a_function_ignores_the_names_around_it() {
    #[allow(dead_code)]
    struct Description;
    #[allow(dead_code)]
    struct Node;
    #[allow(dead_code)]
    struct None;
    topology! {
        #[cfg(any())]
        const LOCAL: Description = { stream("left-out"); };
        const LOCAL: Description = { stream("in").to("out") };
    }
    assert_eq!(LOCAL.source_topics(), ["in"]);
}

#[test]
fn a_macro_may_forward_literals_and_expressions() {
    macro_rules! counter {
        ($(#[$meta:meta])* $vis:vis $name:ident: $ty:ty = $input:expr, $store:literal, $size:expr, $sink:expr) => {
            topology! {
                $(#[$meta])*
                $vis const $name: $ty = {
                    let counts = $input.group_by_key().windowed_by(TimeWindows($size)).count(Materialized($store));
                    counts.to_stream().merge($input).to("out", $sink);
                };
            }
        };
    }
    counter!(#[application_id = "app"] FORWARDED: Description = stream("in").filter(_), "counts", "1s", Produced("end"));
    assert_eq!(FORWARDED.internal_topics()[0].full_name(), Some("app-counts-changelog"));
    assert_eq!(FORWARDED.store("counts").retention_ms(), Some(1_000));
    assert_eq!(FORWARDED.node("end").topics(), ["out"]);
}
