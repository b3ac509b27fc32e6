//! The cluster's record of what is deployed.

use std::convert::Infallible;

use topo_upgrade::contents::{Contents, Format, Holder, ItemName, Role};
use topo_upgrade::deployed::{Cluster, Copied, Deployed, Entry, Version};
use topo_upgrade::{Layout, Rule, compare};

use crate::{diff, finding, layout, locked, summary};

/// The topic of the record, on a cluster where every store has entries.
#[derive(Clone)]
struct Application {
    topic: Vec<Entry>,
    has_unread_records: bool,
    copied: Copied,
}

impl Cluster for Application {
    type Error = Infallible;

    fn has_changelog(&self, _: &str) -> Result<bool, Infallible> {
        Ok(true)
    }

    fn has_unread_records(&self, _: &str) -> Result<bool, Infallible> {
        Ok(self.has_unread_records)
    }

    fn copied(&self, _: &str) -> Result<Copied, Infallible> {
        Ok(self.copied)
    }
}

impl Application {
    fn after(versions: &[&Version]) -> Self {
        let mut application = Self { topic: Vec::new(), has_unread_records: false, copied: Copied::Wholly };
        for version in versions {
            let mut deployed = Deployed::read(&application.topic).unwrap();
            let Ok(accepted) = deployed.refusals(version, &application);
            application.topic.extend(deployed.succeed(version, &accepted));
        }
        application
    }

    fn refuses(&self, version: &Version) -> Vec<String> {
        let Ok(refusals) = Deployed::read(&self.topic).unwrap().refusals(version, self);
        refusals.into_iter().map(|refusal| refusal.id).collect()
    }
}

const NOTHING: [&str; 0] = [];

/// Each store has values of `codec`.
fn typed(source: &str, codec: &str, lock: Option<&Layout>) -> Version {
    let layout = layout(source);
    let parts = || vec![(Role::Value, Format { codec: codec.to_owned(), ..Format::default() })];
    let formats = layout.stores().map(|store| (ItemName::new(Holder::Store, store), parts())).collect();
    Version::complete(&Version::declare(layout, lock), &[], formats)
}

fn version(source: &str) -> Version {
    typed(source, "i64", None)
}

fn table(options: &str) -> String {
    format!(r#"table("in", Materialized{options});"#)
}

#[test]
fn only_what_would_be_misread_or_mixed_is_refused() {
    use Rule::*;
    let refused = Rule::ALL.iter().filter(|rule| !rule.needs_build() && **rule != TypeChanged).filter(|rule| {
        let (old, new) = rule.example();
        Application::after(&[&version(old)]).refuses(&version(new)).iter().any(|id| id.ends_with(rule.id()))
    });
    let expected = [
        StoreReassigned,
        StoreAmbiguous,
        StoreKindChanged,
        WindowChanged,
        KeyChanged,
        PartitioningChanged,
        TableInputChanged,
        PartitionerChanged,
    ];
    assert_eq!(Vec::from_iter(refused.copied()), expected);
}

#[test]
fn a_topic_may_change_once_it_is_read_to_its_end() {
    let (old, new) = Rule::OperatorCrossed.example();
    let drained = Application::after(&[&version(old)]);
    assert_eq!(drained.refuses(&version(new)), NOTHING);
    let behind = Application { has_unread_records: true, ..drained };
    assert_eq!(behind.refuses(&version(new)), ["r-repartition:operator-crossed"]);
}

#[test]
fn an_acceptance_holds_for_one_pair_of_formats() {
    let [long, double, text] = ["i64", "f64", "string"].map(|codec| typed(&table(r#"("t")"#), codec, None));
    assert_eq!(Application::after(&[&long]).refuses(&double), ["t:type-changed"]);
    assert_eq!(Application::after(&[&long, &double]).refuses(&text), ["t:type-changed:2"]);
    assert_eq!(Application::after(&[&long, &double, &long]).refuses(&double), ["t:type-changed"]);
}

#[test]
fn a_lock_accepts_its_own_upgrade_but_no_rollback() {
    let source = table(r#"("t")"#);
    let (old, new) = Rule::TypeChanged.example();
    let changed = finding(&diff(old, new), Rule::TypeChanged).clone();
    let mut lock = locked(&source);
    lock.contents = Some(Contents::default());
    let versions = ["i64", "f64", "string"].map(|codec| {
        let version = typed(&source, codec, Some(&lock));
        lock.accept(&topo_upgrade::Finding { subject: "t".to_owned(), ..changed.clone() }, None);
        version
    });
    let [first, second, third] = &versions;
    assert_eq!(Application::after(&[first]).refuses(second), NOTHING);
    assert_eq!(Application::after(&[first]).refuses(third), NOTHING);
    assert_eq!(Application::after(&[third]).refuses(second), ["t:type-changed"]);
}

#[test]
fn codecs_that_may_share_their_bytes_are_left_to_the_test_of_a_lock() {
    let source = table(r#"("t")"#);
    let mut lock = locked(&source);
    lock.contents = Some(Contents::default());
    for (lock, refused) in [(Some(&lock), false), (None, true)] {
        let [old, new] = ["i64", "u64"].map(|codec| typed(&source, codec, lock));
        assert_eq!(!Application::after(&[&old]).refuses(&new).is_empty(), refused);
        assert_eq!(new.conflict_with(&old).is_some(), refused);
    }
}

/// Two aggregations of one stream, each with its calls up to the name of its store.
fn two_stores([first, second]: [&str; 2], [first_name, second_name]: [&str; 2]) -> Version {
    version(&format!(
        r#"let input = stream::<String, i64>("in");
           input{first}Materialized("{first_name}"));
           input{second}Materialized("{second_name}"));"#
    ))
}

#[test]
fn a_named_store_that_gains_as_many_key_changes_as_another_had_is_not_swapped_with_it() {
    let by_value = r#".group_by(|_, value| value, Grouped("by-value")).count("#;
    let mapped_by_value = &format!(".map(|key, value| (key.to_uppercase(), value)){by_value}");
    let plain = [by_value, ".group_by_key().count("];
    let edited = [mapped_by_value, r#".group_by(|key, _| key.clone(), Grouped("by-key")).count("#];
    let (names, swapped) = (["values", "keys"], ["keys", "values"]);
    for (old, new) in [(plain, edited), (edited, plain)] {
        let application = Application::after(&[&two_stores(old, names)]);
        assert_eq!(application.refuses(&two_stores(new, names)), NOTHING);
        assert_eq!(
            application.refuses(&two_stores(old, swapped)),
            ["keys:store-reassigned", "values:store-reassigned"]
        );
        assert_ne!(application.refuses(&two_stores(new, swapped)), NOTHING);
    }
    // Both ignore the key, so only the number of key changes tells them apart.
    let alike = [&by_value.replace("by-value", "other"), &**mapped_by_value];
    let refused = Application::after(&[&two_stores(alike, names)]).refuses(&two_stores(alike, swapped));
    assert_eq!(refused, ["keys:store-reassigned", "values:store-reassigned"]);
}

#[test]
fn a_reduce_may_become_an_aggregate_of_the_same_codec() {
    let [reduce, aggregate, count] = ["reduce(|sum, n| sum + n, ", "aggregate(|| 0, |_, n, sum| sum + n, ", "count("]
        .map(|call| format!(".group_by_key().{call}"));
    let only =
        |calls: &str, codec| typed(&format!(r#"stream::<String, i64>("in"){calls}Materialized("a"));"#), codec, None);
    for (old, new) in [(&reduce, &aggregate), (&aggregate, &reduce)] {
        let application = Application::after(&[&only(old, "i64")]);
        assert_eq!(application.refuses(&only(new, "i64")), NOTHING);
        assert_eq!(only(new, "i64").conflict_with(&only(old, "i64")), None);
        assert_eq!(application.refuses(&only(new, "f64")), ["a:type-changed"]);
        assert_eq!(application.refuses(&only(&format!(".select_key(|_, n| n){new}"), "i64")), ["a:key-changed"]);
        assert_eq!(application.refuses(&only(&count, "i64")), ["a:store-reassigned"]);

        let both = Application::after(&[&two_stores([old, new], ["a", "b"])]);
        assert_eq!(both.refuses(&two_stores([old, new], ["b", "a"])), ["a:store-reassigned", "b:store-reassigned"]);
        assert_eq!(both.refuses(&only(new, "i64")), ["a:store-reassigned"], "`b` has moved to the name `a`");
    }
}

#[test]
fn a_retired_store_comes_back_only_in_its_format() {
    let both = table(r#"("t")"#) + r#"table("other", Materialized("extra"));"#;
    let rolled_back = Application::after(&[&version(&both), &version(&table(r#"("t")"#))]);
    assert_eq!(rolled_back.refuses(&version(&both)), NOTHING);
    let versioned = both.replace(r#"("extra")"#, r#"("extra").versioned("1h")"#);
    let retired = Application::after(&[&version(&versioned), &version(&table(r#"("t")"#))]);
    assert_eq!(retired.refuses(&version(&both)), ["extra:retired-name-reused"]);
}

#[test]
fn a_store_that_was_taken_over_is_stale_once_a_partition_is_copied() {
    let sources =
        [r#"("a")"#, r#"("b").formerly("a")"#, r#"("b")"#, r#"("a").formerly("b")"#, r#"("c").formerly("a")"#];
    let [first, migrated, tidied, back, sibling] = sources.map(|options| version(&table(options)));
    for application in [Application::after(&[&first, &migrated]), Application::after(&[&first, &migrated, &tidied])] {
        assert_eq!(application.refuses(&first), ["a:retired-name-reused"]);
        assert_eq!(application.refuses(&sibling), ["c:former-store-missing"]);
        assert_eq!(application.refuses(&back), NOTHING);
        assert_eq!(Application { copied: Copied::Nothing, ..application }.refuses(&first), NOTHING);
    }
    assert_eq!(Application::after(&[&first, &migrated, &back]).refuses(&migrated), NOTHING);
    let against_the_lock = compare(&locked(&table(sources[1])), &layout(&table(sources[3])));
    assert_eq!(summary(&against_the_lock), ["store-taken-over b"]);
}

#[test]
fn versions_run_together_unless_they_need_a_restart_or_worse() {
    for rule in Rule::ALL.iter().filter(|rule| !rule.needs_build()) {
        let (old, new) = rule.example();
        let (old, new) = (version(old), version(new));
        // A record has codecs in place of declarations, and lies under its application id.
        let is_invisible = matches!(rule, Rule::TypeChanged | Rule::DeclarationChanged | Rule::ApplicationIdChanged);
        assert_eq!(new.conflict_with(&old).is_none(), is_invisible, "{}", rule.id());
        assert_eq!(old.conflict_with(&new).is_none(), is_invisible, "{}", rule.id());
    }
    let count = |filter| version(&format!(r#"stream("in"){filter}.group_by_key().count(Materialized("n"));"#));
    assert_eq!(count(".filter(_)").conflict_with(&count("")), None);
    let sessions = |gap| {
        let count = r#"count(Materialized("n").retention("1d"))"#;
        version(&format!(r#"stream("in").group_by_key().windowed_by(SessionWindows("{gap}")).{count};"#))
    };
    assert_eq!(sessions("1m").conflict_with(&sessions("5m")), None, "`review` plays no part");
}

#[test]
fn a_record_of_a_later_release_or_a_damaged_one_is_not_read() {
    let topic = Application::after(&[&version(&table(r#"("t")"#))]).topic;
    assert!(topic.iter().all(|(_, value)| value.starts_with("topo-deployed 1\n")));
    for (from, to) in
        [("topo-deployed 1", "topo-deployed 2"), ("topo-lock 3", "topo-lock 4"), ("current", "now"), ("end", "")]
    {
        let edited: Vec<_> = topic.iter().map(|(key, value)| (key.clone(), value.replace(from, to))).collect();
        assert!(Deployed::read(&edited).is_none(), "{to}");
    }
}

#[test]
fn a_write_that_arrives_late_undoes_nothing() {
    let [first, migrated] = [r#"("a")"#, r#"("b").formerly("a")"#].map(|options| version(&table(options)));
    let mut application = Application::after(&[&first, &migrated]);
    application.topic.extend(Application::after(&[&first]).topic);
    assert_eq!(Deployed::read(&application.topic).unwrap().current(), Some(&migrated));
}
