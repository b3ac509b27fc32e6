//! The program behind `tests/behaviour/speed`.

mod breadth;
mod build;
mod features;
mod memory;
mod throughput;
mod workloads;

use std::sync::LazyLock;
use std::time::Instant;

use topo::BoxError;

/// Seconds on a clock.
type Clock = fn() -> f64;

fn wall_time() -> f64 {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed().as_secs_f64()
}

/// The time that this thread has run, where Linux tells it, so that other processes do not count.
fn thread_time() -> f64 {
    let nanoseconds =
        || std::fs::read_to_string("/proc/thread-self/schedstat").ok()?.split(' ').next()?.parse::<f64>().ok();
    nanoseconds().filter(|time| *time > 0.0).map_or_else(wall_time, |time| time / 1e9)
}

/// The time that the finished children of this process have run, likewise.
fn children_time() -> f64 {
    const TICKS_A_SECOND: f64 = 100.0;
    let ticks = || {
        let status = std::fs::read_to_string("/proc/self/stat").ok()?;
        let user_and_system = status.rsplit_once(") ")?.1.split(' ').skip(13).take(2);
        user_and_system.map(|field| field.parse::<f64>().ok()).sum::<Option<f64>>()
    };
    ticks().map_or_else(wall_time, |ticks| ticks / TICKS_A_SECOND)
}

/// The least time in seconds that each piece of work takes. They take turns, so that a busy moment hits them alike.
fn fastest<const N: usize>(
    clock: Clock,
    rounds: usize,
    mut works: [&mut dyn FnMut() -> Result<(), BoxError>; N],
) -> Result<[f64; N], BoxError> {
    let mut least = [f64::INFINITY; N];
    for _ in 0..rounds {
        for (work, least) in works.iter_mut().zip(&mut least) {
            let start = clock();
            work()?;
            *least = least.min(clock() - start);
        }
    }
    Ok(least)
}

fn main() -> Result<(), BoxError> {
    const PARTS: [&str; 5] = ["throughput", "kafka", "breadth", "memory", "build"];
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, records] = &arguments[..]
        && flag == memory::CHILD
    {
        return memory::child(records.parse()?);
    }
    if let Some(unknown) = arguments.iter().find(|argument| !PARTS.contains(&argument.as_str())) {
        return Err(format!("`{unknown}` is not one of {}", PARTS.join(", ")).into());
    }
    let [throughput, kafka, breadth, memory, build] =
        PARTS.map(|part| arguments.is_empty() || arguments.iter().any(|chosen| chosen == part));
    if throughput || kafka {
        throughput::report(kafka)?;
    }
    if breadth {
        breadth::report()?;
    }
    if memory {
        memory::report()?;
    }
    if build { build::report() } else { Ok(()) }
}
