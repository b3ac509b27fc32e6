//! The text of a JSON type's shape.

use topo_upgrade::contents::Shape;

#[test]
fn every_kind_reads_back_to_its_text() {
    let text = r#"{ a or or?: i64 | null, "b c": [(bool, number, 1..9)], d: map [any], e: like "1-2" | string } | "X" | closed { Y: {  } }"#;
    assert_eq!(Shape::parse(text).unwrap().to_string(), text);
}

#[test]
fn a_damaged_shape_is_refused() {
    for text in ["", "{ a }", "[i64", "i65", "i64 i64", &"[".repeat(100_000)] {
        assert_eq!(Shape::parse(text), None);
    }
}
