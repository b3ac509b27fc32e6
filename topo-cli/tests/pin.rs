//! The exact text that `pin` writes.

use cargo_topo::pin::pin;
use topo_core::diagnostic::Rule;

fn pinned(statements: &str) -> String {
    let (opening, closing) = ("topology! { const T: Description = { ", " }; }");
    let text = pin(&format!("{opening}{statements}{closing}"), None).unwrap().text;
    text[opening.len()..text.len() - closing.len()].to_owned()
}

#[test]
fn kafkas_classes_are_used_where_they_spell_the_name() {
    assert_eq!(
        pinned(r#"stream("in").group_by(_).count().to_stream().repartition();"#),
        r#"stream("in").group_by(_).count(Materialized("KSTREAM-AGGREGATE-STATE-STORE-0000000002")).to_stream().repartition(Repartitioned("KSTREAM-REPARTITION-0000000008"));"#,
    );
    assert_eq!(
        pinned(r#"stream("in").map(_, Named("by-user")).join(table("t", Materialized().in_memory()), _);"#),
        r#"stream("in").map(_, Named("by-user")).join(table("t", Materialized("t-STATE-STORE-0000000002").in_memory()), _, Joined("by-user-repartition"));"#,
    );
}

#[test]
fn pinned_is_used_where_they_cannot() {
    assert_eq!(
        pinned(r#"stream("a").map(_).left_join(stream("b"), _, JoinWindows("1m"), Pinned().topic("t"));"#),
        r#"stream("a").map(_).left_join(stream("b"), _, JoinWindows("1m"), Pinned().store("KSTREAM-JOINTHIS-0000000008-store").other_store("KSTREAM-OUTEROTHER-0000000009-store").shared_store("KSTREAM-OUTERSHARED-0000000008-store").topic("t"));"#,
    );
}

#[test]
fn a_call_with_one_argument_a_line_gets_one_more_line() {
    assert_eq!(
        pinned("stream(\"in\").group_by_key().reduce(\r\n\t_, // Sum.\r\n);"),
        "stream(\"in\").group_by_key().reduce(\r\n\t_, // Sum.\r\n\tMaterialized(\"KSTREAM-REDUCE-STATE-STORE-0000000001\"),\r\n);",
    );
}

#[test]
fn only_the_chosen_const_is_edited_or_has_to_be_valid() {
    let text = "\u{feff}topology! { const A: Description = { nonsense(); }; const B: Description = { table(\"t\").group_by(_); }; }";
    assert_eq!(pin(text, None).unwrap_err()[0].rule, Rule::UnknownOperator);
    let expected = text.replace("\"t\"", "\"t\", Materialized(\"t-STATE-STORE-0000000000\")");
    assert_eq!(pin(text, Some("B")).unwrap().text, expected);
}

#[test]
fn a_const_is_planned_again_with_every_function_that_it_reaches() {
    let text = r#"topology! {
        fn r#same(s: Stream) -> Stream { s }
        fn outer(s: Stream) { inner(r#same(s)); }
        const A: Description = { outer(stream("a")); };
        fn inner(s: Stream) { s.group_by_key().count(); }
        fn other(s: Stream) { s.repartition(); }
        const B: Description = { other(stream("b")); };
    }"#;
    let expected = text
        .replace("count()", r#"count(Materialized("KSTREAM-AGGREGATE-STATE-STORE-0000000001"))"#)
        .replace("repartition()", r#"repartition(Repartitioned("KSTREAM-REPARTITION-0000000001"))"#);
    assert_eq!(pin(text, None).unwrap().text, expected);
}
