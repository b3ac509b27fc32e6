//! The broker that the script started.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

pub fn folder() -> PathBuf {
    env::var_os("TOPO_KAFKA_FOLDER").expect("start this with tests/kafka/run or tests/kafka/bench").into()
}

pub fn address() -> String {
    fs::read_to_string(folder().join("address")).expect("the broker is running")
}

/// Kills it as a crash would.
pub fn kill() {
    control("stop");
}

pub fn start() {
    control("start");
}

fn control(action: &str) {
    let status = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/broker")).arg(action).status().unwrap();
    assert!(status.success(), "could not {action} the broker");
}
