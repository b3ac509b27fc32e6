//! The old/new pair of each rule.

use std::collections::HashSet;

use topo_upgrade::{Rule, Verdict, compare};

use super::{described, diff, finding, layout, lock, locked};

/// The command line's tests build the examples of the others.
fn shown_by_source() -> impl Iterator<Item = Rule> {
    Rule::ALL.iter().copied().filter(|rule| !rule.needs_build())
}

#[test]
fn each_example_breaks_its_rule() {
    for rule in shown_by_source() {
        let (old, new) = rule.example();
        for comparison in [diff(old, new), compare(&locked(old), &layout(new)), compare(&locked(old), &locked(new))] {
            assert_eq!(finding(&comparison, rule).verdict, rule.verdict(), "{}", rule.id());
            assert_eq!(comparison.verdict(), rule.verdict(), "{}", rule.id());
        }
        assert_ne!(lock(old), lock(new), "{}", rule.id());
        assert_ne!(diff(new, old).verdict(), Verdict::Rolling, "{} undone", rule.id());
    }
}

#[test]
fn each_example_equals_itself_in_every_form() {
    for source in Rule::ALL.iter().flat_map(|rule| <[&str; 2]>::from(rule.example())) {
        let forms = [layout(source), locked(source), described(source)];
        for (old, new) in forms.iter().flat_map(|old| forms.iter().map(move |new| (old, new))) {
            let comparison = compare(old, new);
            assert_eq!((comparison.findings, comparison.changes), (vec![], vec![]), "{source}");
        }
    }
}

#[test]
fn ids_are_unique_and_documented() {
    let page = include_str!("../../../docs/upgrading.md");
    let mut ids: HashSet<&str> = topo_core::diagnostic::Rule::ALL.iter().map(|rule| rule.id()).collect();
    for rule in Rule::ALL {
        assert!(ids.insert(rule.id()), "{}", rule.id());
        assert!(page.contains(&format!("| `{}` | `{}`", rule.id(), rule.verdict())), "{}", rule.id());
    }
}

#[test]
fn a_new_group_is_needed_when_the_broker_would_see_the_change() {
    let needs_none = [
        Rule::StoreReassigned,
        Rule::StoreAmbiguous,
        Rule::FormerStoreMissing,
        Rule::RetentionChanged,
        Rule::KeyChanged,
        Rule::PartitioningChanged,
        Rule::TableInputChanged,
        Rule::OperatorCrossed,
        Rule::OwnTopicStranded,
        Rule::LocalStateLost,
        Rule::PartitionsChanged,
        Rule::PartitionerChanged,
        Rule::TypeChanged,
        Rule::RepartitionReassigned,
        Rule::InputsChanged,
        Rule::DeclarationChanged,
        Rule::RetiredNameReused,
        Rule::StoreIncomplete,
        Rule::BackfillFails,
    ];
    for rule in shown_by_source() {
        let (old, new) = rule.example();
        assert_eq!(finding(&diff(old, new), rule).needs_new_group, !needs_none.contains(&rule), "{}", rule.id());
    }
    let (old, new) = Rule::PartitionsChanged.example();
    assert!(diff(old, new).needs_new_group());
    let unlogged = diff(r#"stream("in");"#, r#"stream("in").to_table(Materialized("t").logging(false));"#);
    assert_eq!((unlogged.verdict(), unlogged.needs_new_group()), (Verdict::Restart, false));
}
