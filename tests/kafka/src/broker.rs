//! The broker that the script started.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

pub fn folder() -> PathBuf {
    env::var_os("TOPO_KAFKA_FOLDER").expect("start this with tests/kafka/run or tests/kafka/bench").into()
}

pub fn address() -> String {
    listener(0)
}

/// It takes SASL PLAIN, for the user `tester` with the password `hunter2`.
pub fn address_with_password() -> String {
    listener(1)
}

fn listener(index: usize) -> String {
    let addresses = fs::read_to_string(folder().join("address")).expect("the broker is running");
    addresses.split(',').nth(index).unwrap().to_owned()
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
