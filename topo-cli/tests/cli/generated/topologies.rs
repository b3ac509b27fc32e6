//! Edits of random topologies: a step is added, removed, moved or respelt.

use fastrand::Rng;
use topo_upgrade::{Layout, Verdict, compare};

use super::{Edit, assert_none_too_mild, seeds, truths};
use crate::project::Project;

/// Ways to write one step. `ID` is its name, and what stands in `«»` is left out where names are generated.
type Family = &'static [&'static str];

/// These may be added anywhere on a stream. A verdict must say so where one changes what is stored.
const STREAM_STEPS: [Family; 8] = [
    &[".filter(|_, v| *v >= 0 || v % 2 == 0)", ".peek(|_, _| {})"],
    &[
        ".map_values(alter)",
        ".flat_map_values(|v| [alter(v)])",
        ".process_values(|record, context| { let value = alter(record.value); context.forward(record.with_value(value)) })",
    ],
    &[
        ".select_key(|k, _| rekey(k))",
        ".map(|k, v| (rekey(&k), v))",
        ".process(|record, context| { let key = rekey(&record.key); context.forward(record.with_key(key)) })",
    ],
    &[".map(|k, v| (k, alter(v)))", ".map_values(alter)"],
    &[r#".repartition(«Repartitioned("ID")»)"#, r#".repartition(Repartitioned(«"ID"»).partitions(2))"#],
    &[r#".to("ID"); stream::<String, i64>("ID")"#, r#".repartition(«Repartitioned("ID")»)"#],
    &[
        r#".left_join(rates, |v, rate| joined(*v, *rate.unwrap_or(&0))«, Joined("ID")»)"#,
        r#".left_join(limits, |v, limit| joined(*v, *limit.unwrap_or(&0))«, Joined("ID")»)"#,
    ],
    &[r#".merge(stream::<String, i64>("extra"))"#],
];

/// A new one of these would start empty, as it should, so they are only moved or respelt.
const STATEFUL_STEPS: [Family; 4] = [
    &[
        ".process_values(move |record, context| { let total = add(ID.get(context, &*record.key)?.unwrap_or(0), record.value); \
       ID.put(context, &*record.key, &total)?; context.forward(record.with_value(total)) }, [ID])",
    ],
    &[
        r#".group_by_key(«Grouped("ID")»).reduce(add«, Materialized("ID")»).to_stream()"#,
        r#".group_by_key(«Grouped("ID")»).reduce(add, Materialized(«"ID"»).in_memory()).to_stream()"#,
        r#".group_by(|k, _| k.clone()«, Grouped("ID")»).reduce(add«, Materialized("ID")»).to_stream()"#,
        r#".group_by(|_, v| key_for(*v)«, Grouped("ID")»).reduce(add«, Materialized("ID")»).to_stream()"#,
    ],
    &[
        r#".group_by_key(«Grouped("ID")»).windowed_by(TimeWindows("1h")).reduce(add«, Materialized("ID")»).to_stream(|w, _| w.key.clone())"#,
        r#".group_by_key(«Grouped("ID")»).windowed_by(TimeWindows("30m")).reduce(add«, Materialized("ID")»).to_stream(|w, _| w.key.clone())"#,
        r#".group_by_key(«Grouped("ID")»).windowed_by(TimeWindows("1h")).reduce(add, Materialized(«"ID"»).retention("1d")).to_stream(|w, _| w.key.clone())"#,
    ],
    &[
        r#".join(other, |v, o| joined(*v, *o), JoinWindows("1h")«, StreamJoined("ID").store_name("ID")»)"#,
        r#".join(other, |v, o| joined(*v, *o), JoinWindows("2h")«, StreamJoined("ID").store_name("ID")»)"#,
        r#".left_join(other, |v, o| joined(*v, *o.unwrap_or(&0)), JoinWindows("1h")«, StreamJoined("ID").store_name("ID")»)"#,
    ],
];

const TO_TABLE: [Family; 2] = [
    &[
        r#".to_table(«Named("ID"), Materialized("ID")»)"#,
        r#".to_table(«Named("ID"), »Materialized(«"ID"»).versioned("1h"))"#,
    ],
    &[r#".group_by_key(«Grouped("ID")»).reduce(add«, Materialized("ID")»)"#],
];

const TABLE_STEPS: [Family; 4] = [
    &[".filter(|_, v| v % 2 == 0)", r#".filter(|_, v| v % 2 == 0, Materialized("ID"))"#],
    &[".map_values(|v| v + 1)", r#".map_values(|v| v + 1, Materialized("ID"))"#],
    &[
        ".join(rates, |v, rate| v + rate)",
        r#".join(rates, |v, rate| v + rate, Materialized("ID"))"#,
        ".join(limits, |v, limit| v + limit)",
    ],
    &[
        r#".join(rates, |v| key_for(*v), |v, rate| v + rate«, TableJoined("ID")»)"#,
        r#".join(rates, |v| key_for(*v), |v, rate| v + rate«, TableJoined("ID")», Materialized("ID"))"#,
    ],
];

const TABLE_AGGREGATES: Family = &[
    r#".group_by(|_, v| (key_for(v), v)«, Grouped("ID")»).reduce(|sum, v| sum + v, |sum, v| sum - v«, Materialized("ID")»)"#,
    r#".group_by(|k, v| (rekey(k), v)«, Grouped("ID")»).reduce(|sum, v| sum + v, |sum, v| sum - v«, Materialized("ID")»)"#,
];

#[derive(Clone)]
struct Step {
    family: Family,
    spelling: usize,
    id: u32,
}

#[derive(Clone)]
struct Topology {
    optimized: bool,
    named: bool,
    /// Empty if it starts from a table.
    stream: Vec<Step>,
    to_table: Option<Step>,
    table: Vec<Step>,
}

fn step(rng: &mut Rng, families: &[Family]) -> Step {
    let family = rng.choice(families).unwrap();
    Step { family, spelling: rng.usize(..family.len()), id: rng.u32(..1_000_000) }
}

impl Topology {
    fn random(rng: &mut Rng) -> Self {
        let (has_stream, has_table) = rng.choice([(true, false), (true, false), (true, true), (false, true)]).unwrap();
        let mut steps = |wanted: bool, kinds: [&[Family]; 3]| -> Vec<Step> {
            (0..if wanted { rng.usize(2..5) } else { 0 })
                .map(|_| {
                    let kind = rng.choice(kinds).unwrap();
                    step(rng, kind)
                })
                .collect()
        };
        let stream = steps(has_stream, [&STREAM_STEPS, &STREAM_STEPS, &STATEFUL_STEPS]);
        let table = steps(has_table, [&TABLE_STEPS, &TABLE_STEPS, &[TABLE_AGGREGATES]]);
        let to_table = (has_stream && has_table).then(|| step(rng, &TO_TABLE));
        Self { optimized: rng.u8(..4) == 0, named: rng.u8(..6) > 0, stream, to_table, table }
    }

    fn edited(&self, rng: &mut Rng) -> Self {
        let mut new = self.clone();
        let on_table = self.stream.is_empty() || !self.table.is_empty() && rng.bool();
        let (steps, free) =
            if on_table { (&mut new.table, &TABLE_STEPS[..]) } else { (&mut new.stream, &STREAM_STEPS[..]) };
        let (from, to) = (rng.usize(..steps.len()), rng.usize(..steps.len()));
        let is_free = free.contains(&steps[from].family);
        match rng.u8(..12) {
            0 => new.optimized ^= true,
            1..=3 => steps.insert(rng.usize(..=steps.len()), step(rng, free)),
            4..=5 if is_free => drop(steps.remove(from)),
            6..=8 if is_free => {
                let moved = steps.remove(from);
                steps.insert(to, moved);
            }
            _ => {
                let step = new.to_table.as_mut().filter(|_| rng.u8(..4) == 0).unwrap_or(&mut steps[from]);
                // Only a rehearsal can tell two key functions apart.
                let changes_function = |text: &str| text.contains(".group_by(");
                let spelling = rng.usize(..step.family.len());
                if !(changes_function(step.family[spelling]) && changes_function(step.family[step.spelling])) {
                    step.spelling = spelling;
                }
            }
        }
        new
    }

    fn source(&self) -> String {
        let steps = self.stream.iter().chain(&self.to_table).chain(&self.table);
        let steps: Vec<(String, &str)> =
            steps.map(|step| (format!("s{}", step.id), step.family[step.spelling])).collect();
        let chain: String = steps.iter().map(|(id, text)| text.replace("ID", id) + "\n").collect();
        let stores = steps.iter().filter(|(_, text)| text.contains("[ID]"));
        let mut statements: String =
            stores.map(|(id, _)| format!("let {id} = key_value_store::<String, i64>(\"{id}\");\n")).collect();
        for table in ["rates", "limits"] {
            statements += &format!("let {table} = table::<String, i64>(\"{table}\", Materialized(\"{table}\"));\n");
        }
        statements += "let other = stream::<String, i64>(\"other\");\n";
        statements += if self.stream.is_empty() {
            r#"table::<String, i64>("rows", Materialized("rows"))"#
        } else {
            r#"stream::<String, i64>("in")"#
        };
        statements += &format!("\n{chain}{}.to(\"out\");", if self.table.is_empty() { "" } else { ".to_stream()" });
        let pieces = statements.split(['«', '»']).enumerate().filter(|(index, _)| self.named || index % 2 == 0);
        let statements: String = pieces.map(|(_, piece)| piece).collect();
        format!(
            "topo::topology! {{\n{} #[allow(store_after_rekey)] pub const T: Topology = {{\n{statements}\n}}; }}\n",
            if self.optimized { "#[optimize]" } else { "" }
        )
    }
}

/// `None` for the few that Kafka refuses.
fn layout(source: &str) -> Option<Layout> {
    let analysis = cargo_topo::source::analyze_file(source).ok()?.remove(0).consts.remove(0);
    let plan = analysis.plan.as_ref()?;
    let compiles = !topo_planner::mistakes::in_const(&analysis.program, plan).iter().any(|mistake| mistake.is_error);
    compiles.then(|| Layout::from_plan(&analysis.program, plan))
}

#[test]
fn no_verdict_is_milder_than_an_upgrade_with_partitions_and_unread_records() {
    let edit = |seed: u64| {
        let mut rng = Rng::with_seed(seed);
        let old = Topology::random(&mut rng);
        let mut edits = std::iter::repeat_with(|| old.edited(&mut rng).source());
        let new = edits.find(|new| *new != old.source())?;
        layout(&old.source()).and(layout(&new)).map(|_| Edit { name: format!("seed{seed}"), old: old.source(), new })
    };
    let edits: Vec<Edit> = seeds(60).filter_map(edit).collect();
    let truths = truths("topologies", include_str!("programs/topologies.rs"), &edits);
    let said = |edit: &Edit| {
        let (old, new) = (layout(&edit.old).unwrap(), layout(&edit.new).unwrap());
        let locked = Layout::from_lock(&old.to_lock().unwrap()).unwrap();
        compare(&old, &new).verdict().min(compare(&locked, &new).verdict())
    };
    assert_none_too_mild(&edits, &truths, said, &[Verdict::Rolling, Verdict::Drain, Verdict::StateLoss]);
}

#[test]
#[ignore = "tests/edits/run has the time for it"]
fn every_fresh_lock_passes() {
    let module = |seed: u64| {
        let source = Topology::random(&mut Rng::with_seed(seed)).source();
        layout(&source)?;
        Some(format!(
            "pub mod seed{seed} {{ use crate::*;\n{} }}\n",
            source.replace("pub const T", &format!("#[lock = \"{seed}.lock\"] pub const T"))
        ))
    };
    let modules: String = seeds(30).filter_map(module).collect();
    let project =
        Project::built("fresh", &format!("#![allow(warnings)]\n{}\n{modules}", include_str!("programs/topologies.rs")));
    project.run("lock").exits(0);
    project.cargo("test --lib").exits(0);
    project.run("lock --check").exits(0);
}
