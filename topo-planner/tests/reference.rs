//! The tables of the reference page follow the declarations. `TOPO_REFERENCE=overwrite` rewrites them.

use std::{env, fs};

use topo_core::operators::{BUILDERS, Head, SIGNATURES, Signature};
use topo_core::program::Kind;

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/dsl.md");

fn list<T>(items: impl IntoIterator<Item = T>, show: impl Fn(T) -> String) -> String {
    items.into_iter().map(show).collect::<Vec<_>>().join(", ")
}

fn operators() -> String {
    let noun = |kind: &Kind| kind.noun().split_once(' ').unwrap().1.to_owned();
    let alike = |a: &Signature, b: &Signature| (a.receivers, a.classes, a.yields) == (b.receivers, b.classes, b.yields);
    let mut table = "| on | call | naming classes | yields |\n| --- | --- | --- | --- |\n".to_owned();
    for row in SIGNATURES.chunk_by(alike) {
        let (on, classes) = (list(row[0].receivers, noun), list(row[0].classes, |class| format!("{class:?}")));
        let yields = if row[0].yields == Kind::Nothing { String::new() } else { noun(&row[0].yields) };
        table += &format!("| {on} | {} | {classes} | {yields} |\n", list(row, |call| format!("`{call}`")));
    }
    table
}

fn options() -> String {
    let mut table = "| class | options |\n| --- | --- |\n".to_owned();
    for builder in BUILDERS.iter().filter(|builder| !builder.options.is_empty()) {
        let head = match builder.head {
            Head::Duration(name) => name,
            Head::Nothing => "",
            Head::OptionalName | Head::Regex => "..",
        };
        let options = list(builder.options, |option| format!("`{option}`"));
        table += &format!("| `{}({head})` | {options} |\n", builder.name);
    }
    table
}

#[test]
fn the_reference_page_is_current() {
    let page = fs::read_to_string(PAGE).unwrap().replace("\r\n", "\n");
    let mut expected = page.clone();
    for table in [operators(), options()] {
        let start = expected.find(table.lines().next().unwrap()).unwrap();
        let length = expected[start..].find("\n\n").unwrap() + 1;
        expected.replace_range(start..start + length, &table);
    }
    if env::var("TOPO_REFERENCE").is_ok_and(|value| value == "overwrite") {
        fs::write(PAGE, expected).unwrap();
    } else {
        assert_eq!(page, expected, "run this test with TOPO_REFERENCE=overwrite");
    }
}
