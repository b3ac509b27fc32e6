//! The lock of a `Topology`, in packages that are really built.

use topo_upgrade::Rule;

use crate::project::*;

const TOTALS: &str = "pub struct Totals { pub orders: i64, pub last_shop: Option<String> }";

fn totals(types: &str, aggregate: &str) -> String {
    let statements =
        format!(r#"stream::<String, i64>("orders").group_by_key().aggregate({aggregate}, Materialized("totals"));"#);
    format!("use topo::Json;\n{}{}", derived(types), rehearsed("totals", &statements))
}

#[test]
fn each_check_names_what_changed() {
    const KEEP: &str = "|| Json(Totals::default()), |_, _, totals| totals";
    let project = Project::built("checks", &totals(TOTALS, KEEP));
    project.run("lock").exits(0).remarks("building `Cargo.toml`").prints("totals.lock: created");
    let locked = project.read("totals.lock");
    assert!(locked.contains("    value json\n      shape { last_shop?: string | null, orders: i64 }\n"), "{locked}");

    project.write("src/lib.rs", totals("", "|| 0.0, |_, cents, sum: f64| sum + *cents as f64"));
    let error =
        project.cargo("check").exits(101).remarks("the values of the store `totals` change from `json` to `f64`");
    error
        .remarks(r#"`Materialized("totals-v2").formerly("totals").migrate(|old: Json<OldType>| ..)`"#)
        .remarks("src/lib.rs:3:");

    project.write("src/lib.rs", totals(&TOTALS.replace("last_shop", "latest_shop"), KEEP)).cargo("check").exits(0);
    let cause = "the values of the store `totals` lose the field `last_shop`";
    project.cargo("test --lib").exits(101).prints(cause).prints("cargo topo lock --accept totals");
    project.run("lock --no-build").fails("cannot be checked without building");
    project.run("lock").exits(1).prints(cause);
    assert_eq!(project.read("totals.lock"), locked);
    project.write("totals.lock", format!("\u{feff}{}", locked.replace('\n', "\r\n")));
    project.run("lock --accept totals").exits(0);
    project.cargo("test --lib").exits(0);
}

#[test]
fn only_bytes_reach_the_file_and_no_side_effect_runs() {
    let source = |items: &str, input: &str, total: &str| {
        let statements = format!(
            r#"let orders = stream::<String, {input}>("orders").peek(|_, _| std::process::exit(3));
            orders.foreach(|_, _| std::process::exit(3));
            orders.group_by_key().aggregate(
                || Json({total}::default()),
                |_, _, Json(mut total)| {{
                    total.at = std::time::UNIX_EPOCH.elapsed().unwrap().as_secs();
                    total.tags.extend(["a", "b", "c", "d"].map(String::from));
                    total.counts.extend(total.tags.iter().map(|tag| (tag.clone(), 1)));
                    Json(total)
                }},
                Materialized("totals"),
            );"#
        );
        format!("use std::collections::*;\nuse topo::Json;\n{}{}", derived(items), rehearsed("t", &statements))
    };
    let fields = ["pub at: u64", "pub tags: HashSet<String>", "pub counts: HashMap<String, u8>"];
    let old = format!("pub struct Total {{ {} }}", fields.join(", "));
    let project = Project::built("spelling", &source(&old, "Json<(u8, u8)>", "Total"));
    project.run("lock").exits(0);
    let locked = project.read("t.lock");

    let new =
        format!("pub mod model {{ use super::*;\npub struct Sum {{ {}, {}, {} }}\n}}", fields[2], fields[0], fields[1]);
    project.write("src/lib.rs", source(&new, "topo::Json<\n(u8, u8,),\n>,", "model::Sum"));
    std::fs::remove_file(project.path("t.lock")).unwrap();
    project.run("lock").exits(0);
    assert_eq!(project.read("t.lock"), locked);
}

#[test]
fn what_was_not_checked_is_named_until_it_is_supplied() {
    let source = |attributes: &str, unit: &str| {
        format!(
            r#"#![allow(unused)]
            pub struct Cents(i64);
            impl topo::Codec for Cents {{
                fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), topo::BoxError> {{ format!("{{}}{unit}", self.0).encode(bytes) }}
                fn decode(bytes: &[u8]) -> Result<Self, topo::BoxError> {{
                    Ok(Self(str::from_utf8(bytes)?.strip_suffix("{unit}").ok_or("no unit")?.parse()?))
                }}
            }}
            fn examples(examples: &mut topo::Examples) {{ examples.add(Cents(250)); }}
            fn records() -> topo::Rehearsal {{ topo::Rehearsal::new(()).send("in", "vip", 1_i64) }}
            topo::topology! {{
                #[lock = "t.lock"] {attributes} pub const T: Topology = {{
                    stream::<String, i64>("in").filter(|key, _| key.bytes().map(u32::from).sum::<u32>() == 335).map_values(Cents).to_table(Materialized("vips"));
                }};
            }}"#
        )
    };
    let notes = [
        "not checked: the values of the store `vips` cannot be sampled; supply values of that type with `#[examples(function)]`",
        "not checked: no sample record reaches the store `vips`; send records that do with `#[rehearse(function)]`",
    ];
    let project = Project::built("unchecked", &source("#[rehearse]", "c"));
    project.run("lock").exits(0).prints(notes[0]).prints(notes[1]);
    project.commit();
    for command in ["check", "diff --against HEAD", "diff --against HEAD --no-build"] {
        project.run(command).exits(0).prints(notes[0]).prints(notes[1]);
    }

    let supplied = "#[rehearse(records)] #[examples(examples)]";
    project.write("src/lib.rs", source(supplied, "c")).run("lock").exits(0);
    assert!(!project.run("check").exits(0).stdout.contains("not checked"));
    project.commit().write("src/lib.rs", source(supplied, "ct"));
    project.run("diff --against HEAD").exits(1).prints("the values of the store `vips` no longer decode: no unit");
    project.run("diff --against HEAD --no-build").exits(0).prints("the new source, which was not built");
}

#[test]
fn a_file_of_format_1_gains_the_formats() {
    let project =
        Project::built("format1", &totals("", "|| 0_i64, |_, cents, sum| sum + cents").replace("#[rehearse]", ""));
    let released = "topo-lock 1\n\nsub-topology 0\n  source topic orders\n    types \"String, i64\"\n  store totals\n    \
        operator aggregate\n    kind key-value\n    changelog internal\n    from topic orders\n\nend\n";
    project.write("totals.lock", released).cargo("check").exits(101).remarks("run `cargo topo lock`");
    project.run("lock").exits(0).prints("migrated from format 1; verdict: rolling");
    assert!(project.read("totals.lock").contains("  store totals\n    key string\n    value i64\n"));
}

#[test]
fn blocks_that_take_a_macros_arguments_are_locked_by_building() {
    let source = |store: &str| {
        format!(
            r#"use topo::topology as flow;
            macro_rules! counter {{
                ($name:ident, $file:literal, $store:literal) => {{
                    flow! {{ #[lock = $file] pub const $name: Description = {{ stream("in").group_by_key().count(Materialized($store)); }}; }}
                }};
            }}
            macro_rules! copy {{
                ($value:ty) => {{
                    flow! {{ #[lock = "c.lock"] pub const C: Topology = {{ table::<String, $value>("in", Materialized("c")); }}; }}
                }};
            }}
            counter!(A, "a.lock", "a");
            counter!(B, "b.lock", "{store}");
            copy!(i64);"#
        )
    };
    let project = Project::built("templates", &source("b"));
    project.cargo("check").exits(101).remarks("run `cargo topo lock`");
    project.run("lock").exits(0).prints("a.lock: created\nb.lock: created\nc.lock: created\n");
    project.cargo("test --lib").exits(0).prints("C_matches_its_lock ... ok");
    project.write("src/lib.rs", source("b2")).cargo("check").exits(101).remarks("cargo topo lock --accept b");
    project.run("lock").exits(1);
    project.run("lock --accept b").exits(0).prints("b.lock: updated");
    project.cargo("check").exits(0);
}

#[test]
fn the_example_of_each_rule_that_needs_a_build_breaks_it() {
    let rules: Vec<Rule> = Rule::ALL.iter().copied().filter(|rule| rule.needs_build()).collect();
    let source = |side: fn((&'static str, &'static str)) -> &'static str| -> String {
        let module = |rule: &Rule| {
            let (name, example) = (format!("{rule:?}"), side(rule.example()));
            let example = example.replace("const T", &format!("pub const {name}"));
            format!("topo::topology! {{ #[lock = \"{name}.lock\"] {example} }}\n")
        };
        format!("#![allow(warnings)]\nuse topo::Json;\n{}", rules.iter().map(module).collect::<String>())
    };
    let project = Project::built("explained", &source(|(old, _)| old));
    project.run("lock").exits(0);
    let answer = project.write("src/lib.rs", source(|(_, new)| new)).run("lock").exits(1);
    rules.iter().fold(answer, |answer, rule| answer.prints(&format!("{}[{}]", rule.verdict(), rule.id())));
}

#[test]
fn a_file_of_format_2_has_its_rehearsal_compared_as_it_is_migrated() {
    let source = |field: &str| {
        let statements = format!(
            r#"stream::<String, topo::Json<Order>>("orders")
                .group_by(|_, order| order.{field}.clone(), Grouped("by-customer"))
                .aggregate(|| 0, |_, order, total| total + i64::from(order.cents), Materialized("totals"));"#
        );
        derived("pub struct Order { pub customer: String, pub shop: String, pub cents: u32 }")
            + &rehearsed("t", &statements)
    };
    let project = Project::built("format2", &source("shop"));
    project.write("t.lock", include_str!("edits/format-2.lock")).run("lock").exits(1).prints("state-loss[key-changed]");
    project
        .write("src/lib.rs", source("customer"))
        .run("lock")
        .exits(0)
        .prints("migrated from format 2; verdict: rolling");
}

#[test]
fn no_finding_hides_another_and_the_advice_for_a_declared_store_compiles() {
    let source = |store: &str, key: &str, value: &str| {
        let statements = format!(
            r#"let last = key_value_store::<String, {store};
            stream::<String, i64>("in").process_values(
                move |record, context| {{ last.put(context, &record.key.{key}(), &{value})?; context.forward(record) }},
                [last],
            );"#
        );
        rehearsed("t", &statements).replace("#[rehearse] ", "")
    };
    let project = Project::built("declared", &source(r#"i64>("last")"#, "to_string", "record.value"));
    project.run("lock").exits(0).remarks("add `#[rehearse(false)]`").prints("reach 1 of 1 stores, 0 of 0 branches");

    project.write("src/lib.rs", source(r#"f64>("last")"#, "to_uppercase", "(record.value as f64)"));
    let answer = project.run("lock --accept last:type-changed").exits(1).prints("state-loss[key-changed]");
    assert!(!answer.stderr.contains("rehearse(false)"));
    let advice = answer.stdout.split("declare the store with `").nth(1).unwrap().split('`').next().unwrap();
    let migrating =
        |body: &str| source(&format!("f64>{}", advice.replace("..", body)), "to_string", "(record.value as f64)");
    project.write("src/lib.rs", migrating("old as f64")).run("lock").exits(0).prints("verdict: restart");

    // The file no longer has the old store, but still guards its `migrate`.
    project.write("src/lib.rs", migrating("old as f64 / 2.0"));
    project
        .cargo("test --lib")
        .exits(101)
        .prints("review[value-changed]: the `migrate` of the store `last-v2` now makes");
}

#[test]
fn closures_with_effects_are_compared_by_their_text() {
    let source = |call: &str| {
        let statements = r#"stream::<String, String>("in").map_values(fetch).to_table(Materialized("t"));"#;
        let helper =
            format!("fn fetch(url: String) -> String {{ if url.{call}() {{ url }} else {{ std::process::exit(3) }} }}");
        helper + &rehearsed("t", statements).replace("#[rehearse]", "#[rehearse(false)]")
    };
    let project = Project::built("effects", &source("is_empty"));
    assert!(!project.run("lock").exits(0).stderr.contains("about to run"));
    project.cargo("test --lib").exits(0).remarks("not checked: what the closures compute");
    project.commit().write("src/lib.rs", source("is_ascii"));
    project.cargo("test --lib").exits(101).prints("review[logic-changed]");
    // The command line and the macro must read the same text alike.
    project.run("lock --accept t:logic-changed").exits(0);
    project.run("diff --against HEAD --no-build").exits(0).prints("1 accepted");
}

#[test]
fn an_added_field_is_a_short_diff_of_the_file() {
    const KEEP: &str = "|| Json(Totals::default()), |_, _, totals| totals";
    let project = Project::built("short", &totals(TOTALS, KEEP));
    project.run("lock").exits(0);
    let before = project.read("totals.lock");
    project.write("src/lib.rs", totals(&TOTALS.replace(" }", ", pub note: Option<String> }"), KEEP));
    project.run("lock").exits(0).prints("an old instance would erase it").prints("verdict: restart");
    let after = project.read("totals.lock");
    assert_eq!(after.lines().filter(|line| !before.lines().any(|old| old == *line)).count(), 3, "{after}");
}

#[test]
fn a_script_of_the_rehearsal_starts_only_the_part_that_it_needs() {
    const JOINS: &str = r#"
        let customers = table::<String, String>("customers", Materialized("customers"));
        table::<String, String>("orders", Materialized("orders"))
            .join(customers, |customer| customer.clone(), |_, name| name.clone(), TableJoined("j"), Materialized("billed"));
        stream::<String, i64>("payments")
            .join(global_table::<String, i64>("rates", Materialized("rates")), |key, _| key.clone(), |n, rate| n + rate)
            .group_by_key().windowed_by(TimeWindows(Setting("size", "1h"))).count(Materialized("hourly"))
            .suppress(Suppressed("final").until_window_closes());"#;
    let processor = |index: usize| {
        format!(
            r#"let seen = key_value_store::<String, i64>("seen-{index}");
            stream::<String, i64>("in-{index}").process(|_| {{
                println!("started");
                move |record, context| seen.put(context, &record.key, &record.value)
            }}, [seen]);"#
        )
    };
    let module =
        |name: &str, statements: String| format!("mod {name} {{ {} }}\n", rehearsed(name, &(statements + JOINS)));
    // So many calls are spread over several functions.
    let long = format!(r#"stream::<String, i64>("long"){};"#, ".peek(|_, _| ())".repeat(600));
    let source = module("few", (0..2).map(processor).collect())
        + &module("many", (0..8).map(processor).collect())
        + &module("spread", processor(0) + &long);
    let project = Project::built("parts", &source);
    project.run("lock").exits(0).prints("9 of 9 stores").prints("15 of 15 stores").prints("8 of 8 stores");

    let starts = |module| project.cargo(&format!("test --lib {module}:: -- --nocapture")).exits(0).stdout;
    let [few, many] = ["few", "many"].map(|module| starts(module).matches("started").count());
    assert!(0 < few && many <= 4 * few, "{few} and {many}");

    project.write("src/lib.rs", source.replace("&record.key,", "&record.key.to_lowercase(),"));
    project.cargo("test --lib spread::").exits(101).prints("a record now reaches the store `seen-0` under the key");
}
