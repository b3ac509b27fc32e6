//! A stand-in for what the real registry lacks, and Confluent's serializers. Both are Python programs.

use std::env;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::Value;

/// `script` is relative to this package.
pub fn python(script: &str) -> Command {
    let mut command = Command::new(env::var_os("TOPO_KAFKA_PYTHON").expect("start this with tests/kafka/run"));
    command.arg(format!("{}/{script}", env!("CARGO_MANIFEST_DIR")));
    command
}

/// A program that answers each line with one.
struct Dialogue {
    child: Child,
    answers: BufReader<ChildStdout>,
}

impl Dialogue {
    fn start(script: &str, arguments: &[&str]) -> Self {
        let mut child = python(script).args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        Self { answers: BufReader::new(child.stdout.take().unwrap()), child }
    }

    fn line(&mut self) -> String {
        (&mut self.answers).lines().next().expect("the script has failed").unwrap()
    }

    fn ask(&mut self, question: &str) -> String {
        writeln!(self.child.stdin.as_ref().unwrap(), "{question}").unwrap();
        self.line()
    }
}

impl Drop for Dialogue {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

pub struct StandIn {
    pub url: String,
    dialogue: Dialogue,
}

impl StandIn {
    pub fn start(options: &[&str]) -> Self {
        let mut dialogue = Dialogue::start("python/registry.py", options);
        Self { url: dialogue.line(), dialogue }
    }

    pub fn command(&mut self, command: &str) -> String {
        self.dialogue.ask(command)
    }

    /// The path of each request so far.
    pub fn requests(&mut self) -> Vec<String> {
        self.command("requests").split_whitespace().map(str::to_owned).collect()
    }
}

pub struct Serializers(Dialogue);

impl Serializers {
    pub fn start(registry: &str, topic: &str) -> Self {
        Self(Dialogue::start("python/serializers.py", &[registry, topic]))
    }

    pub fn encode(&mut self, mut request: Value, value: Value) -> Vec<u8> {
        request["value"] = value;
        serde_json::from_str(&self.0.ask(&request.to_string())).unwrap()
    }

    pub fn decode(&mut self, mut request: Value, bytes: &[u8]) -> Value {
        request["bytes"] = bytes.into();
        serde_json::from_str(&self.0.ask(&request.to_string())).unwrap()
    }
}
