//! Edits of typed services under `#[lock]` alone.
//!
//! Each is a diff under its name, its acceptable verdicts and the reason. The verdicts are model-labelled, from runs of
//! the driver or by reasoning. All edits of a set are modules of one package, so that a few builds score them all.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;

use crate::project::*;

/// These have only statements and one-line items.
const SHORT: [&str; 4] =
    [include_str!("backfills.txt"), include_str!("keys.txt"), include_str!("layout.txt"), include_str!("values.txt")];
/// These are whole files, with dates and UUIDs.
const WHOLE: [&str; 3] = [include_str!("services.txt"), include_str!("further.txt"), include_str!("kinds.txt")];

const PRELUDE: &str = "#![allow(unused)]
use topo::Json;
pub struct Order { pub customer: String, pub shop: String, pub cents: i64 }
";

struct Edit {
    name: &'static str,
    verdicts: Vec<&'static str>,
    diff: &'static str,
}

fn edits(files: &[&'static str]) -> Vec<Edit> {
    let edit = |text: &'static str| {
        let (heading, diff) = text.trim_start_matches("== ").split_once('\n').unwrap();
        let (name, rest) = heading.split_once(": ").unwrap();
        Edit { name, verdicts: rest.split_once(',').unwrap().0.split(' ').collect(), diff }
    };
    files.iter().flat_map(|file| file.split("\n== ").map(edit)).collect()
}

impl Edit {
    /// `side` is `-` for the old version, and `+` for the new one.
    fn write(&self, project: &Project, side: char) {
        let lines = self.diff.lines().filter(|line| line.starts_with([' ', side])).map(|line| &line[2..]);
        let source = if self.diff.contains("topology! {") {
            let lock = format!("    #[lock = \"{}.lock\"]\n    pub const ", self.name);
            lines.map(|line| line.replace("    pub const ", &lock) + "\n").collect()
        } else {
            let (items, statements): (Vec<&str>, Vec<&str>) =
                lines.partition(|line| ["pub ", "fn ", "#["].iter().any(|start| line.starts_with(start)));
            let source = rehearsed(self.name, &statements.join("\n")).replace("#[rehearse] ", "");
            format!("use crate::*;\n{}{source}", derived(&items.join("\n")))
        };
        project.write(&format!("src/{}.rs", self.name), source);
    }
}

fn package(name: &str, edits: &[Edit]) -> Project {
    let modules: String = edits.iter().map(|edit| format!("mod {};\n", edit.name)).collect();
    Project::built(name, &(derived(PRELUDE) + &modules))
}

#[test]
#[ignore = "tests/edits/run has the time for it"]
fn each_short_edit_gets_its_verdict() {
    let edits = edits(&SHORT);
    score(&package("edits", &edits), &edits);
}

#[test]
#[ignore = "tests/edits/run has the time for it"]
fn each_edit_of_a_service_gets_its_verdict() {
    let edits = edits(&WHOLE);
    let project = package("services", &edits);
    let libraries = "serde_json = '1'\nuuid = { version = '1', features = ['serde'] }\n\
        chrono = { version = '0.4', default-features = false, features = ['now', 'serde'] }\n";
    project.write("Cargo.toml", project.read("Cargo.toml").replace("['runtime']", "['uuid']") + libraries);
    assert!(Command::new(env!("CARGO")).arg("fetch").current_dir(project.path(".")).status().unwrap().success());
    score(&project, &edits);
}

/// Every fresh lock passes, each edit gets its verdict, and only a `rolling` one passes `cargo check` and `cargo test`.
fn score(project: &Project, edits: &[Edit]) {
    edits.iter().for_each(|edit| edit.write(project, '-'));
    project.run("lock").exits(0);
    project.commit().cargo("test --lib").exits(0);
    project.run("lock --check").exits(0);

    edits.iter().for_each(|edit| edit.write(project, '+'));
    let verdicts = project.run("diff --against HEAD --format json").exits(1).verdicts_by_module();
    let wrong = edits.iter().filter(|edit| !edit.verdicts.contains(&&*verdicts[edit.name]));
    let wrong: BTreeMap<_, _> =
        wrong.map(|edit| (edit.name, format!("{}, not {:?}", verdicts[edit.name], edit.verdicts))).collect();
    assert!(wrong.is_empty(), "{}\n{wrong:#?}", project.run("diff --against HEAD").stdout);

    // One error may hide others, so each edit is undone once it has been stopped.
    let mut stopped = BTreeSet::new();
    loop {
        let log = project.cargo("check --message-format=short").stderr;
        let fails = |edit: &&Edit| {
            log.lines().any(|line| line.starts_with(&format!("src/{}.rs", edit.name)) && line.contains(": error"))
        };
        let failing: Vec<&Edit> = edits.iter().filter(fails).collect();
        if failing.is_empty() {
            break;
        }
        for edit in failing {
            assert!(stopped.insert(edit.name), "{log}");
            edit.write(project, '-');
        }
    }
    let log = project.cargo("test --lib").stdout;
    let has_failed =
        |name: &&str| log.lines().any(|line| line.starts_with(&format!("test {name}::")) && line.ends_with("FAILED"));
    stopped.extend(edits.iter().map(|edit| edit.name).filter(has_failed));
    assert_eq!(stopped, edits.iter().map(|edit| edit.name).filter(|name| verdicts[*name] != "rolling").collect());
}
