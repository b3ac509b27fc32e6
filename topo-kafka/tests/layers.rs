//! Keeps the crate's layers in order.

use std::fs;
use std::path::{Path, PathBuf};

/// Each imports only those before it.
const LAYERS: [&str; 10] =
    ["model", "clock", "config", "client", "state", "protocol", "startup", "task", "threads", "service"];

/// Some text, and the only places that may have it.
const CONFINED: &[(&str, &[&str])] = &[
    ("rdkafka::", &["client/rdkafka/", "client/mod.rs"]),
    ("unsafe ", &["client/rdkafka/"]),
    ("fjall::", &["state/disk/", "state/storage.rs"]),
    ("Instant", &["clock.rs"]),
    ("SystemTime", &["clock.rs"]),
    // The simulation stands in for these files, and for no other.
    ("clock::", &["client/platform.rs", "client/rdkafka/", "state/disk/", "config/oauth.rs"]),
    ("std::thread", &["client/platform.rs", "client/rdkafka/", "state/disk/"]),
    // The last two read files of settings, before any service runs.
    ("std::fs", &["state/disk/", "config/properties/registry.rs", "service/print_state.rs"]),
];

fn source_files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { source_files(&path) } else { vec![path] }).collect()
}

/// `path` is within `src`.
fn breaches(path: &str, source: &str) -> Vec<String> {
    let lines = source.lines().take_while(|line| *line != "mod tests {");
    let code: String = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
    let layer = LAYERS.iter().position(|layer| path.starts_with(layer)).expect("every file is in a layer");
    let unknown: &[&str] = match LAYERS[layer] {
        "state" => &["client"],
        "protocol" => &["client", "state"],
        _ => &[],
    };
    let is_allowed = |name: &&str| LAYERS[..=layer].contains(name) && !unknown.contains(name);
    let imported = code.split("crate::").skip(1).map(|rest| rest.split([':', ';', ',']).next().unwrap());
    let misplaced =
        CONFINED.iter().filter(|(text, places)| code.contains(text) && !places.iter().any(|it| path.starts_with(it)));
    imported
        .filter(|name| !is_allowed(name))
        .chain(misplaced.map(|(text, _)| *text))
        .map(|it| format!("{path}: {it}"))
        .collect()
}

#[test]
fn each_layer_imports_only_earlier_ones() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut found = Vec::new();
    for file in source_files(&root).iter().filter(|file| !file.ends_with("lib.rs")) {
        let path = file.strip_prefix(&root).unwrap().to_str().unwrap().replace('\\', "/");
        found.extend(breaches(&path, &fs::read_to_string(file).unwrap()));
    }
    assert_eq!(found, [""; 0]);
}

#[test]
fn a_breach_is_found_and_its_look_alike_is_not() {
    let count = |path, source| breaches(path, source).len();
    assert_eq!(
        [count("task/a.rs", "use crate::threads::Links;"), count("task/a.rs", "use crate::state::Lease;")],
        [1, 0]
    );
    assert_eq!(
        [count("state/a.rs", "use crate::client::Admin;"), count("state/a.rs", "/// [a](crate::Service)")],
        [1, 0]
    );
    assert_eq!([count("task/a.rs", "Instant::now()"), count("clock.rs", "Instant::now()")], [1, 0]);
}
