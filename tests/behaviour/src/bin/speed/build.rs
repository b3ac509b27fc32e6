//! The time of a debug build of a crate with one typed topology, at 20 operators and at 200.

use std::fs;
use std::path::Path;
use std::process::Command;

use topo::BoxError;

use crate::{fastest, wall_time};

/// Ten operators, with two joins and a windowed aggregation. `N` keeps names and window types apart.
const LINK: &str = r#"
    .filter(|key, value| key.len() > N || *value > 0)
    .map_values(|value| value + N)
    .select_key(|key, value| format!("{key}{value}"))
    .join(others, |left, right| left + right, JoinWindows("N1s"), StreamJoined("join-N"))
    .left_join(lookup, |left, right| left + right.unwrap_or(&N))
    .group_by_key()
    .windowed_by(TimeWindows("N1m"))
    .aggregate(|| 0_i64, |_, value, total| total + value)
    .to_stream()
    .map(|window, total| (window.key, total))"#;

fn program(operators: usize) -> String {
    let chain: String = (0..operators / 10).map(|link| LINK.replace('N', &(link + 1).to_string())).collect();
    format!(
        r#"topo::topology! {{
    const CHAIN: Topology = {{
        let others = stream::<String, i64>("others");
        let lookup = table::<String, i64>("lookup");
        stream::<String, i64>("input"){chain}.to("output");
    }};
}}

fn main() -> Result<(), topo::Error> {{
    topo::Driver::new(&CHAIN, &())?.send("input", "key", 1_i64)
}}
"#
    )
}

pub fn report() -> Result<(), BoxError> {
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize()?;
    let target = std::env::current_exe()?.with_file_name("typed-build");
    let package = tempfile::tempdir()?;
    let manifest = format!(
        "[package]\nname = \"chain\"\nedition = \"2024\"\n\n[workspace]\n\n[dependencies]\n\
         topo-streams = {{ path = {workspace:?}, features = [\"runtime\"] }}\n"
    );
    fs::write(package.path().join("Cargo.toml"), manifest)?;
    fs::copy(workspace.join("Cargo.lock"), package.path().join("Cargo.lock"))?;
    fs::create_dir(package.path().join("src"))?;

    let build = |operators: usize| -> Result<(), BoxError> {
        fs::write(package.path().join("src/main.rs"), program(operators))?;
        let mut cargo = Command::new(env!("CARGO"));
        cargo
            .args(["run", "--quiet"])
            .current_dir(&package)
            .env("CARGO_TARGET_DIR", &target)
            .env("CARGO_INCREMENTAL", "0");
        if cargo.status()?.success() {
            Ok(())
        } else {
            Err(format!("{operators} operators did not build and run").into())
        }
    };
    build(10)?;
    let [small, large] = fastest(wall_time, 3, [&mut || build(20), &mut || build(200)])?;
    println!(
        "typed build: {small:.2} s for 20 operators, {large:.2} s for 200; ratio = {:.1} (at most 12)",
        large / small
    );
    Ok(())
}
