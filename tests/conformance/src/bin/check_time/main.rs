//! Times `cargo check` of crates that hold one large topology, and prints ratios.
//!
//! The crates are a user's: outside this workspace, with Cargo's default profile, so the macro is not optimized.

mod shapes;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

const ROUNDS: usize = 5;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let user = UserCrate::create()?;
    let service = block(&shapes::service(1_000), 1_000);
    let giant = block(&shapes::service(10_000), 10_000);
    let [pasted, thousand, giant_pasted, giant] =
        user.quickest(ROUNDS, [user.expand(&service)?, service, user.expand(&giant)?, giant])?;
    // These take a tenth of a second, where noise counts for more. So they get more rounds, apart from the large ones.
    let small = [block(&shapes::service(100), 100), block(&shapes::diamonds(60), 182), block(&shapes::plain(200), 200)];
    let [hundred, diamonds, plain] = user.quickest(8 * ROUNDS, small)?;
    let [empty] = user.quickest(ROUNDS, [String::new()])?;
    println!("least processor time of cargo check, not incremental; an empty crate takes {empty:.0?}");
    for (what, time, peer, remark) in [
        ("1,000 nodes / their expansion pasted in", thousand, pasted, "goal 1.5"),
        ("1,000 nodes / 100 nodes", thousand, hundred, "goal 12"),
        ("10,000 nodes / 1,000 nodes", giant, thousand, "goal 12"),
        ("the same, both pasted in", giant_pasted, pasted, "the compiler alone"),
        ("60 diamonds / 200 plain nodes", diamonds, plain, "goal 1"),
    ] {
        println!("{what:<42}{:>6.2}  ({remark}; {time:.2?} / {peer:.2?})", time.div_duration_f64(peer));
    }
    Ok(())
}

/// The crate fails to build unless the topology has the size that it is reported with.
fn block(statements: &str, nodes: usize) -> String {
    format!(
        "pub mod measured {{ topo::topology! {{ pub const T: Description = {{ {statements} }}; }} }}
        const _: [(); {nodes}] = [(); measured::T.nodes().len()];"
    )
}

struct UserCrate {
    folder: PathBuf,
}

impl UserCrate {
    fn create() -> Result<Self> {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize()?;
        let target = env::var_os("CARGO_TARGET_DIR").map_or_else(|| root.join("target"), PathBuf::from);
        let folder = std::path::absolute(target.join("speed"))?;
        fs::create_dir_all(folder.join("src"))?;
        let manifest = format!(
            "[package]\nname = 'measured'\nedition = '2024'\n[workspace]\n\
             [dependencies]\ntopo-streams = {{ path = {root:?} }}\n"
        );
        fs::write(folder.join("Cargo.toml"), manifest)?;
        fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock"))?;
        Ok(Self { folder })
    }

    /// The rounds interleave, and the quickest counts, so that a busy moment does not favour one crate.
    fn quickest<const N: usize>(&self, rounds: usize, sources: [String; N]) -> Result<[Duration; N]> {
        let mut best = [Duration::MAX; N];
        for _ in 0..rounds {
            for (source, best) in sources.iter().zip(&mut best) {
                *best = self.check(source)?.min(*best);
            }
        }
        Ok(best)
    }

    /// Processor time, since a busy machine delays a long check more surely than a short one.
    fn check(&self, source: &str) -> Result<Duration> {
        let script = r#"TIMEFORMAT='%U %S'; { time "$CARGO" check --quiet 2>&3; } 3>&2 2>&1"#;
        let times = output(self.command("bash", source)?.args(["-c", script]).env("LC_ALL", "C"))?;
        let seconds = times.split_whitespace().map(str::parse::<f64>).sum::<std::result::Result<f64, _>>()?;
        Ok(Duration::from_secs_f64(seconds))
    }

    /// What `cargo expand` would print, without the prelude.
    fn expand(&self, source: &str) -> Result<String> {
        let mut cargo = self.command(env!("CARGO"), source)?;
        cargo.env("RUSTC_BOOTSTRAP", "measured").args(["rustc", "--profile=check", "--", "-Zunpretty=expanded"]);
        let expanded = output(&mut cargo)?;
        Ok(expanded[expanded.find("pub mod measured").ok_or("the expansion lacks the module")?..].to_owned())
    }

    /// Writing the file anew makes Cargo check it anew.
    fn command(&self, program: &str, source: &str) -> Result<Command> {
        fs::write(self.folder.join("src/lib.rs"), source)?;
        let mut command = Command::new(program);
        command.current_dir(&self.folder).env("CARGO", env!("CARGO")).env("CARGO_INCREMENTAL", "0");
        command.env("CARGO_TARGET_DIR", self.folder.join("target"));
        Ok(command)
    }
}

fn output(command: &mut Command) -> Result<String> {
    let output = command.output()?;
    if !output.status.success() {
        return Err(format!("{command:?} failed:\n{}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}
