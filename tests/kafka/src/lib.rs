//! What the broker tests and the benchmark share. Start them with `tests/kafka/run` and `tests/kafka/bench`.

#![cfg(feature = "broker")]
#![allow(missing_docs)]

mod app;
pub mod broker;
pub mod figures;
pub mod nexmark;
mod peer;
pub mod relay;
pub mod successors;
pub mod topologies;
pub mod viewed;

use std::process::Command;
use std::thread;
use std::time::{Duration, Instant};

pub use app::{App, Message};
pub use peer::{Language, Peer};

/// Far longer than anything takes on a busy machine.
pub const TIMEOUT: Duration = Duration::from_secs(120);

/// Polls until `check` yields something.
#[track_caller]
pub fn eventually<T>(what: &str, mut check: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + TIMEOUT;
    loop {
        if let Some(found) = check() {
            return found;
        }
        assert!(Instant::now() < deadline, "gave up waiting for {what}");
        thread::sleep(Duration::from_millis(25));
    }
}

#[track_caller]
pub fn until(what: &str, mut check: impl FnMut() -> bool) {
    eventually(what, || check().then_some(()));
}

pub fn signal(process: &str, name: &str) {
    let status = Command::new("sh").args(["-c", r#"kill -s "$0" "$1""#, name, process]).status();
    assert!(status.unwrap().success());
}

/// Lowers a limit of a running process, such as `fsize` or `nofile`.
fn limit(process: &str, resource: &str, most: usize) {
    let status = Command::new("prlimit").args([format!("--pid={process}"), format!("--{resource}={most}")]).status();
    assert!(status.unwrap().success());
}

#[cfg(all(doctest, feature = "full"))]
#[doc = include_str!("../../../docs/codecs.md")]
mod codecs_page {}
