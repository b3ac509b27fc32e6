//! `cargo topo diff` against the start of a JVM with Kafka Streams, and against ten times the nodes.
//!
//! Run it with `cargo bench -p cargo-topo`. It needs a JDK and Maven, and fails if a ratio is over its limit.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;
use std::{env, fs};

use wait4::Wait4;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const KAFKA_VERSION: &str = "4.4.0";
const RUNS: usize = 15;
const SIZES: [usize; 2] = [500, 5000];
const JVM_LIMIT: f64 = 0.1;
const GROWTH_LIMIT: f64 = 12.0;

/// Its new side has one more filter at the start, which shifts every generated name.
struct Workload {
    name: &'static str,
    /// The statements that follow `let head`, for about this many nodes.
    statements: fn(usize) -> String,
}

const WORKLOADS: [Workload; 2] = [
    Workload { name: "wide", statements: |nodes| (0..nodes.div_ceil(24)).map(pipeline).collect() },
    Workload {
        name: "deep",
        statements: |nodes| "let head = head.group_by(_).count().to_stream();\n".repeat(nodes.div_ceil(6)),
    },
];

/// Makes 24 nodes.
fn pipeline(id: usize) -> String {
    format!(
        r#"let orders = stream("orders-{id}").filter(_).select_key(_).join(table("users-{id}"), _);
orders.group_by(_).windowed_by(TimeWindows("1h")).count().to_stream().to("hourly-{id}");
orders.left_join(stream("payments-{id}"), _, JoinWindows("5m")).map_values(_).to("paid-{id}");
"#
    )
}

/// The least of several runs, since other load only ever adds.
#[derive(Clone, Copy)]
struct Cost {
    milliseconds: f64,
    mebibytes: f64,
}

fn measure(command: &mut Command, exit_code: i32) -> Result<Cost> {
    let mut least = Cost { milliseconds: f64::MAX, mebibytes: f64::MAX };
    for _ in 0..RUNS {
        let start = Instant::now();
        let end = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?.wait4()?;
        least.milliseconds = least.milliseconds.min(start.elapsed().as_secs_f64() * 1e3);
        least.mebibytes = least.mebibytes.min(end.rusage.maxrss as f64 / f64::from(1 << 20));
        if end.status.code() != Some(exit_code) {
            return Err(format!("{command:?} ended with {}", end.status).into());
        }
    }
    Ok(least)
}

fn succeed(command: &mut Command) -> Result<()> {
    let status = command.status().map_err(|error| format!("{command:?}: {error}"))?;
    status.success().then_some(()).ok_or_else(|| format!("{command:?} ended with {status}").into())
}

fn jvm(scratch: &Path) -> Result<Command> {
    let cache = env::var_os("XDG_CACHE_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cache")));
    let jars = cache.ok_or("there is no home folder")?.join("topo-bench").join(KAFKA_VERSION);
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    if !jars.join("ready").exists() {
        let pom = scratch.join("pom.xml");
        fs::copy(package.join("../tests/conformance/oracle/pom.xml"), &pom)?;
        let settings = [format!("-Dkafka.version={KAFKA_VERSION}"), format!("-DoutputDirectory={}", jars.display())];
        succeed(Command::new("mvn").args(["-q", "-B", "dependency:copy-dependencies", "-f"]).arg(pom).args(settings))?;
        fs::write(jars.join("ready"), "")?;
    }
    let classes = env::join_paths([scratch, &jars.join("*")])?;
    succeed(
        Command::new("javac").arg("-cp").arg(&classes).arg("-d").arg(scratch).arg(package.join("benches/StartUp.java")),
    )?;
    let mut java = Command::new("java");
    java.arg("-cp").arg(classes).arg("StartUp");
    Ok(java)
}

fn topo(scratch: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cargo-topo"));
    command.current_dir(scratch).args(arguments);
    command
}

/// Writes both sides as source and as text, and counts the nodes of the old one.
fn prepare(scratch: &Path, statements: &str) -> Result<usize> {
    for (side, edit) in [("old", ""), ("new", ".filter(_)")] {
        let source = format!("{side}.rs");
        let block =
            format!("topology! {{ const T: Description = {{\nlet head = stream(\"in\"){edit};\n{statements}}}; }}");
        fs::write(scratch.join(&source), block)?;
        succeed(topo(scratch, &["describe", &source]).stdout(fs::File::create(scratch.join(format!("{side}.txt")))?))?;
    }
    let is_node = |line: &&str| ["Source:", "Processor:", "Sink:"].iter().any(|kind| line.trim().starts_with(kind));
    Ok(fs::read_to_string(scratch.join("old.txt"))?.lines().filter(is_node).count())
}

fn main() -> Result<ExitCode> {
    // `cargo test --all-targets` runs benchmarks too, where there may be no Java.
    if !env::args().any(|argument| argument == "--bench") {
        return Ok(ExitCode::SUCCESS);
    }
    let scratch = tempfile::tempdir()?;
    let scratch = scratch.path();
    let peer = measure(&mut jvm(scratch)?, 0)?;
    println!("JVM with Kafka Streams {KAFKA_VERSION}: {:.0} ms, {:.0} MiB\n", peer.milliseconds, peer.mebibytes);
    println!("| shape | input | nodes | ms | MiB | time / JVM | time, large / small | memory, large / small |");
    println!("| --- | --- | --- | --- | --- | --- | --- | --- |");
    let mut within_limits = true;
    for Workload { name, statements } in WORKLOADS {
        for (input, old, new) in [("source", "old.rs", "new.rs"), ("text", "old.txt", "new.txt")] {
            let [small, large] = SIZES.map(|size| {
                let nodes = prepare(scratch, &statements(size))?;
                Result::Ok((nodes, measure(&mut topo(scratch, &["diff", old, new]), 1)?))
            });
            let ((few, small), (many, large)) = (small?, large?);
            let share = small.milliseconds / peer.milliseconds;
            let (time, memory) = (large.milliseconds / small.milliseconds, large.mebibytes / small.mebibytes);
            let milliseconds = format!("{:.1}, {:.1}", small.milliseconds, large.milliseconds);
            let mebibytes = format!("{:.1}, {:.1}", small.mebibytes, large.mebibytes);
            let ratios = format!("{share:.3} | {time:.1} | {memory:.1}");
            println!("| {name} | {input} | {few}, {many} | {milliseconds} | {mebibytes} | {ratios} |");
            within_limits &= share < JVM_LIMIT && time.max(memory) <= GROWTH_LIMIT;
        }
    }
    println!("\nLimits: {JVM_LIMIT} of the JVM's time, and {GROWTH_LIMIT} for growth.");
    Ok(if within_limits { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
