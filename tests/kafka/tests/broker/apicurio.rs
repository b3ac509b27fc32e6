//! The real registry that the script started. All tests share it, so each has a topic of its own.

use std::fs;
use std::sync::{Mutex, MutexGuard, PoisonError};

use reqwest::Method;
use reqwest::blocking::Client;
use serde_json::Value;
use topo_kafka_tests::broker;

/// Its database fails on writes at the same time, so this waits until no other test has the URL. Make any `App` first.
pub fn url() -> String {
    static TURNS: Mutex<()> = Mutex::new(());
    thread_local!(static TURN: MutexGuard<'static, ()> = TURNS.lock().unwrap_or_else(PoisonError::into_inner));
    TURN.with(|_| ());
    fs::read_to_string(broker::folder().join("registry/url")).expect("the registry is running")
}

/// A request of Confluent's API that must succeed.
#[track_caller]
pub fn call(registry: &str, method: Method, path: &str, body: &Value) -> Value {
    let request = Client::builder().no_proxy().build().unwrap().request(method, format!("{registry}/{path}"));
    let answer = request.header("Content-Type", "application/json").body(body.to_string()).send().unwrap();
    let (status, text) = (answer.status(), answer.text().unwrap());
    assert!(status.is_success(), "{status}: {text}");
    serde_json::from_str(&text).unwrap()
}
