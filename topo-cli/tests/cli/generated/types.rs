//! Edits of random types, as a store's value or as its key.

use fastrand::Rng;
use topo_upgrade::Verdict;

use super::{Edit, assert_none_too_mild, seeds, truths, verdict};
use crate::project::*;

/// A type, three examples, and how its value `v` is shown. Equal values look alike in every type, and none is empty.
type Kind = (&'static str, [&'static str; 3], &'static str);

const PLAIN: &str = "v.to_string()";
const OPTIONAL: &str = "v.iter().map(|v| v.to_string()).collect::<String>()";
const DEBUG: &str = r#"format!("{v:?}")"#;
/// These have codecs of their own too.
const BARE: usize = 5;
const KINDS: [Kind; 14] = [
    ("i32", ["7", "-9", "i32::MAX"], PLAIN),
    ("i64", ["7", "-9", "1 << 40"], PLAIN),
    ("u64", ["7", "9", "u64::MAX"], PLAIN),
    ("f64", ["7.0", "-0.25", "1234.567891234"], PLAIN),
    ("String", [r#""7".into()"#, r#""New".into()"#, r#""a b".into()"#], PLAIN),
    ("f32", ["7.0", "-0.25", "0.5"], PLAIN),
    ("bool", ["true", "false", "true"], PLAIN),
    ("Option<i64>", ["Some(7)", "None", "Some(-9)"], OPTIONAL),
    ("Option<String>", [r#"Some("7".into())"#, "None", r#"Some("a".into())"#], OPTIONAL),
    ("Vec<i64>", ["vec![7]", "vec![]", "vec![1, 1 << 40]"], DEBUG),
    ("Vec<u8>", ["vec![7]", "vec![]", "vec![1, 2]"], DEBUG),
    ("Two", ["Two::New", "Two::Paid(7)", "Two::New"], DEBUG),
    ("Three", ["Three::New", "Three::Paid(7)", "Three::Late"], DEBUG),
    ("Tagged", ["Tagged::New", "Tagged::Paid { cents: 7 }", "Tagged::New"], DEBUG),
];
/// For each kind, one that reads most or all of its values.
const WIDER: [usize; 14] = [1, 7, 3, 5, 8, 3, 6, 1, 4, 10, 9, 12, 11, 12];
const ENUMS: &str = r#"pub enum Two { #[default] New, Paid(i64) }
pub enum Three { #[default] New, Late, Paid(i64) }
#[serde(tag = "state")] pub enum Tagged { #[default] New, Paid { cents: i64 } }
"#;

#[derive(Clone)]
struct Field {
    id: u32,
    name: String,
    kind: usize,
    attribute: String,
}

#[derive(Clone)]
struct Stored {
    is_key: bool,
    /// Its first field is stored by itself, with no JSON.
    is_bare: bool,
    attribute: &'static str,
    fields: Vec<Field>,
    /// Added to the number of the example that a key is made from.
    shift: u8,
}

fn field(rng: &mut Rng, kinds: usize) -> Field {
    let id = rng.u32(..1_000);
    let attribute = if rng.u8(..3) == 0 { "#[serde(default)]" } else { "" };
    Field { id, name: format!("field_{id}"), kind: rng.usize(..kinds), attribute: attribute.to_owned() }
}

impl Stored {
    fn random(rng: &mut Rng) -> Self {
        let is_bare = rng.u8(..8) == 0;
        let fields = (0..rng.usize(2..4)).map(|_| field(rng, if is_bare { BARE } else { KINDS.len() })).collect();
        let attribute = if rng.u8(..6) == 0 { "#[serde(deny_unknown_fields)]" } else { "" };
        Self { is_key: rng.u8(..5) == 0, is_bare, attribute, fields, shift: 0 }
    }

    fn edited(&self, rng: &mut Rng) -> Self {
        let mut new = self.clone();
        let index = rng.usize(..self.fields.len());
        let chosen = &mut new.fields[index];
        match rng.u8(..16) {
            _ if self.is_bare => new.fields[0].kind = rng.usize(..BARE),
            0..=1 => new.fields.push(field(rng, KINDS.len())),
            2 => drop(new.fields.remove(index)),
            12 => new.fields.push(Field { attribute: "#[serde(default)]".to_owned(), ..field(rng, KINDS.len()) }),
            13..=15 => chosen.kind = WIDER[chosen.kind],
            3 => chosen.name += "_x",
            4 => {
                let how = rng.choice(["alias", "rename"]).unwrap();
                chosen.attribute += &format!("#[serde({how} = {:?})]", chosen.name);
                chosen.name += "_x";
            }
            5 => new.fields.rotate_left(1),
            6 => new.attribute = r#"#[serde(rename_all = "camelCase")]"#,
            7 if self.is_key => new.shift = 1,
            7 => chosen.attribute += "#[serde(skip)]",
            8 => chosen.kind = (chosen.kind + 1) % KINDS.len(),
            9 => chosen.kind = chosen.kind.saturating_sub(1),
            _ => chosen.kind = rng.usize(..KINDS.len()),
        }
        new
    }

    fn source(&self) -> String {
        let fields = &self.fields[..if self.is_bare { 1 } else { self.fields.len() }];
        let each = |write: &dyn Fn(&Field, Kind) -> String| {
            fields.iter().map(|field| write(field, KINDS[field.kind])).collect::<String>()
        };
        let declared = each(&|field, (kind, ..)| format!("{} pub {}: {kind}, ", field.attribute, field.name));
        let made = each(&|field, (_, examples, _)| {
            format!("{}: [{}].into_iter().nth(index).unwrap(), ", field.name, examples.join(", "))
        });
        let shown = each(&|field, (.., show)| format!("({}, {{ let v = &row.{}; {show} }}), ", field.id, field.name));
        let first = &fields[0].name;
        let (stored, wrap, unwrap) = match self.is_bare {
            true => (KINDS[fields[0].kind].0, format!("row.{first}"), format!("Row {{ {first}: stored }}")),
            false => ("Json<Row>", "Json(row)".to_owned(), "stored.0".to_owned()),
        };
        let chain = match self.is_key {
            true => {
                r#".group_by(|key, _| make(key.bytes().map(i64::from).sum()), Grouped("g")).count(Materialized("s"))
                .to_stream().map_values(|count| format!("count={count}"))"#
            }
            false => {
                r#".group_by_key().aggregate(|| make(0), |_, n, old| if *n == 0 { old } else { make(*n) }, Materialized("s"))
                .to_stream().map_values(facts)"#
            }
        };
        let row = derived(&format!("{} pub struct Row {{ {declared}}}", self.attribute));
        format!(
            "{row}fn make(n: i64) -> {stored} {{ let index = (n + {}).rem_euclid(3) as usize; let row = Row {{ {made}}}; {wrap} }}
            fn facts(stored: {stored}) -> String {{
                let row = {unwrap};
                [{shown}].into_iter().filter(|(_, v)| !v.is_empty()).map(|(id, v)| format!(\"{{id}}={{v}};\")).collect()
            }}
            topo::topology! {{ pub const T: Topology = {{ stream::<String, i64>(\"in\"){chain}.to(\"out\"); }}; }}\n",
            self.shift
        )
    }
}

#[test]
fn no_verdict_is_milder_than_a_restore() {
    let edit = |seed: u64| {
        let mut rng = Rng::with_seed(seed);
        let old = Stored::random(&mut rng);
        let new = std::iter::repeat_with(|| old.edited(&mut rng).source()).find(|new| *new != old.source()).unwrap();
        Edit { name: format!("seed{seed}"), old: old.source(), new }
    };
    let edits: Vec<Edit> = seeds(40).map(edit).collect();
    let truths = truths("restores", &(derived(ENUMS) + include_str!("programs/types.rs")), &edits);

    let modules: String = edits.iter().map(|edit| format!("mod {};\n", edit.name)).collect();
    let project =
        Project::built("types", &format!("#![allow(warnings)]\nuse topo::Json;\n{}{modules}", derived(ENUMS)));
    let write = |name: &str, source: &str| {
        let locked = source.replace("pub const T", &format!("#[lock = \"{name}.lock\"] pub const T"));
        project.write(&format!("src/{name}.rs"), format!("use crate::*;\n{locked}"));
    };
    edits.iter().for_each(|edit| write(&edit.name, &edit.old));
    project.run("lock").exits(0);
    // Every fresh lock passes.
    project.commit().cargo("test --lib").exits(0);
    edits.iter().for_each(|edit| write(&edit.name, &edit.new));
    let verdicts = project.run("diff --against HEAD --format json").exits(1).verdicts_by_module();
    let expected = [Verdict::Rolling, Verdict::Restart, Verdict::StateLoss];
    assert_none_too_mild(&edits, &truths, |edit| verdict(&verdicts[&edit.name]), &expected);
}
