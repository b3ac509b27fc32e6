//! Times `cargo check` of crates that hold one large topology, and prints ratios. Its argument is the number of rounds.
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
    let rounds = env::args().nth(1).map_or(Ok(ROUNDS), |rounds| rounds.parse())?;
    println!("least processor time of cargo check, not incremental");
    descriptions(&UserCrate::create("description", "")?, rounds)?;
    topologies(&UserCrate::create("topology", "'runtime'")?, rounds)
}

fn descriptions(user: &UserCrate, rounds: usize) -> Result<()> {
    let block = |statements: String, nodes| block("Description", "", &statements, nodes);
    let [service, giant] = [1_000, 10_000].map(|nodes| block(shapes::service(nodes), nodes));
    let [pasted, thousand, giant_pasted, giant] =
        user.quickest(rounds, [user.expand(&service)?, service, user.expand(&giant)?, giant])?;
    // These take a tenth of a second, where noise counts for more. So they get more rounds, apart from the large ones.
    let small = [block(shapes::service(100), 100), block(shapes::diamonds(60), 182), block(shapes::plain(200), 200)];
    let [hundred, diamonds, plain] = user.quickest(8 * rounds, small)?;
    let [empty] = user.quickest(rounds, [String::new()])?;
    println!("Description; an empty crate takes {empty:.0?}");
    report("1,000 nodes / their expansion pasted in", thousand, pasted, "goal 1.2");
    report("10,000 nodes / their expansion pasted in", giant, giant_pasted, "goal 1.2");
    report("1,000 nodes / 100 nodes", thousand, hundred, "goal 12");
    report("10,000 nodes / 1,000 nodes", giant, thousand, "goal 12");
    report("the same, both pasted in", giant_pasted, pasted, "the compiler alone");
    report("60 diamonds / 200 plain nodes", diamonds, plain, "goal 1");
    Ok(())
}

fn topologies(user: &UserCrate, rounds: usize) -> Result<()> {
    let service = |nodes| block("Topology", "", &shapes::typed_service(nodes), nodes);
    let [hundred, thousand, giant] = user.quickest(rounds, [100, 1_000, 10_000].map(service))?;
    let calls = |nodes| block("Topology", shapes::PART_AS_FUNCTION, &shapes::calls_of_a_function(nodes), nodes);
    let [hundred_inlined, thousand_inlined] = user.quickest(rounds, [100, 1_000].map(calls))?;
    let chain = |nodes| block("Topology", "", &shapes::typed_chain(nodes), nodes);
    let [short_chain, long_chain] = user.quickest(rounds, [100, 1_000].map(chain))?;
    println!("Topology");
    report("1,000 nodes / 100 nodes", thousand, hundred, "goal 12");
    report("10,000 nodes / 1,000 nodes", giant, thousand, "goal 12");
    report("1,000 / 100 nodes from one function", thousand_inlined, hundred_inlined, "goal 12");
    report("1,000 / 100 nodes in one chain", long_chain, short_chain, "goal 12");
    Ok(())
}

fn report(what: &str, time: Duration, peer: Duration, remark: &str) {
    println!("  {what:<42}{:>6.2}  ({remark}; {time:.2?} / {peer:.2?})", time.div_duration_f64(peer));
}

/// The crate fails to build unless the topology has the size that it is reported with.
fn block(form: &str, functions: &str, statements: &str, nodes: usize) -> String {
    let description = if form == "Topology" { "measured::T.description()" } else { "measured::T" };
    format!(
        "pub mod measured {{ topo::topology! {{ {functions} pub const T: {form} = {{ {statements} }}; }} }}
        const _: [(); {nodes}] = [(); {description}.nodes().len()];"
    )
}

struct UserCrate {
    folder: PathBuf,
}

impl UserCrate {
    fn create(name: &str, features: &str) -> Result<Self> {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize()?;
        let target = env::var_os("CARGO_TARGET_DIR").map_or_else(|| root.join("target"), PathBuf::from);
        let folder = std::path::absolute(target.join("speed").join(name))?;
        fs::create_dir_all(folder.join("src"))?;
        let manifest = format!(
            "[package]\nname = 'measured'\nedition = '2024'\n[workspace]\n\
             [dependencies]\ntopo-streams = {{ path = {root:?}, features = [{features}] }}\n"
        );
        fs::write(folder.join("Cargo.toml"), manifest)?;
        fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock"))?;
        Ok(Self { folder })
    }

    /// The rounds interleave, and the quickest counts, so that a busy moment does not favour one crate.
    fn quickest<const N: usize>(&self, rounds: usize, sources: [String; N]) -> Result<[Duration; N]> {
        // This builds the dependencies, also after `expand`, whose `RUSTC_BOOTSTRAP` makes some of them stale.
        self.check("")?;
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
        command.env("CARGO_TARGET_DIR", self.folder.with_file_name("target"));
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
