//! Comparisons in which a side is `describe()` text.

use topo_upgrade::{BlindSpot, ChangeKind, Layout, Rule, Subject, Verdict, compare};

use super::{described, finding, layout, locked, summary};

/// The verdict of every mix of inputs that has text in it.
#[track_caller]
fn assert_verdict(old: &str, new: &str, verdict: Verdict) {
    let pairs = [
        (described(old), described(new)),
        (described(old), layout(new)),
        (layout(old), described(new)),
        (locked(old), described(new)),
    ];
    for (mix, (old, new)) in pairs.iter().enumerate() {
        let comparison = compare(old, new);
        assert_eq!(comparison.verdict(), verdict, "mix {mix}: {:#?}", comparison.findings);
        assert!(comparison.blind_spots.contains(&BlindSpot::Text));
    }
}

#[test]
fn text_shows_what_names_and_edges_show() {
    use Rule::*;
    for rule in [
        StoreRemoved,
        StoreRenamed,
        StoreReassigned,
        KeyChanged,
        TopicCollision,
        RepartitionRemoved,
        RepartitionRenamed,
        RepartitionReassigned,
        StoreAdded,
        RepartitionAdded,
        InputsChanged,
        SubTopologyMoved,
        SubTopologyChanged,
    ] {
        let (old, new) = rule.example();
        assert_verdict(old, new, rule.verdict());
    }
}

#[test]
fn text_invents_no_settings() {
    use Rule::*;
    for rule in
        [StoreKindChanged, WindowChanged, ChangelogRemoved, PartitionsChanged, TypeChanged, ApplicationIdChanged]
    {
        let (old, new) = rule.example();
        assert_verdict(old, new, Verdict::Rolling);
    }
}

#[test]
fn the_edit_is_named_by_its_node() {
    let (old, new) = Rule::StoreRenamed.example();
    for new in [described(new), layout(new)] {
        let comparison = compare(&described(old), &new);
        let edit = finding(&comparison, Rule::StoreRenamed).edit.as_deref();
        assert_eq!(edit, Some("its counter was shifted by adding `KSTREAM-FILTER-0000000001`"));
    }
}

#[test]
fn of_several_filters_the_added_one_is_named() {
    let count = |call| format!(r#"stream("in"){call}.peek(_).filter(_).group_by(_).count();"#);
    let comparison = compare(&described(&count("")), &described(&count(".filter(_)")));
    let edit = finding(&comparison, Rule::StoreRenamed).edit.as_deref();
    assert_eq!(edit, Some("its counter was shifted by adding `KSTREAM-FILTER-0000000001`"));
    let added = comparison.changes.iter().filter(|change| change.kind == ChangeKind::Added);
    assert_eq!(added.map(|change| change.name.as_str()).collect::<Vec<_>>(), ["KSTREAM-FILTER-0000000001"]);
}

#[test]
fn naming_operators_is_no_key_change() {
    let count = |calls| format!(r#"stream("in"){calls}.group_by_key(Grouped("g")).count(Materialized("n"));"#);
    assert_verdict(&count(".map(_)"), &count(r#".filter(_, Named("f")).map(_, Named("m"))"#), Verdict::Rolling);
}

#[test]
fn a_named_key_change_shows_by_its_repartition_topic() {
    let count = |call| format!(r#"stream("in"){call}.group_by_key(Grouped("g")).count(Materialized("n"));"#);
    let (old, new) = (count(""), count(r#".map(_, Named("m"))"#));
    assert_verdict(&old, &new, Verdict::StateLoss);
    assert_verdict(&new, &old, Verdict::StateLoss);
}

#[test]
fn swaps_show_by_their_sinks() {
    let count = |topic| format!(r#"s.filter(_).group_by_key().count().to_stream().to("{topic}");"#);
    let program = |first, second| format!(r#"let s = stream("in"); {} {}"#, count(first), count(second));
    assert_verdict(&program("x", "y"), &program("y", "x"), Verdict::StateLoss);
}

#[test]
fn another_operator_shows_by_its_generated_name() {
    let keep = |call| format!(r#"stream("in").group_by_key().{call}Materialized("n"));"#);
    assert_verdict(&keep("count("), &keep("reduce(_, "), Verdict::StateLoss);
}

#[test]
fn the_other_side_knows_which_topics_are_internal() {
    for source in [
        r#"stream("in").to("own-repartition"); stream("own-repartition").group_by_key().count();"#,
        r#"stream("in").repartition(Pinned().topic("shuffle")).group_by_key().count();"#,
    ] {
        assert_eq!(summary(&compare(&described(source), &layout(source))), [""; 0]);
        assert_eq!(summary(&compare(&locked(source), &described(source))), [""; 0]);
    }
}

#[test]
fn a_loop_through_a_topic_ends() {
    let text = "Topologies:
        Sub-topology: 0
          Source: in (topics: [loop-repartition])
            --> keep
          Processor: keep (stores: [s])
            --> out
            <-- in
          Sink: out (topic: loop-repartition)
            <-- keep";
    let looped = Layout::from_text(&cargo_topo::text::read(text).unwrap());
    assert_eq!(compare(&looped, &looped).findings, []);
    assert_eq!((looped.stores().collect::<Vec<_>>(), looped.to_lock()), (vec!["s"], None));
}

#[test]
fn the_stores_of_chained_foreign_key_joins_find_their_own_successors() {
    let joins = r#"table("p").join(table("q"), _, _).join(table("r"), _, _).group_by(_).count();"#;
    let old = described(&format!(r#"stream("a"); {joins}"#));
    let comparison = compare(&old, &layout(&format!(r#"stream("a").filter(_); {joins}"#)));
    let mut renamed = 0;
    for change in comparison.changes.iter().filter(|change| change.subject == Subject::Store) {
        let ChangeKind::Renamed { from } = &change.kind else { panic!("{change:?}") };
        let (stem, counter) = from.rsplit_once('-').unwrap();
        assert_eq!(change.name, format!("{stem}-{:010}", counter.parse::<u32>().unwrap() + 1));
        renamed += 1;
    }
    assert_eq!(renamed, 8);
}
