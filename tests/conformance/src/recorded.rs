//! The committed answers of the oracle, which let `cargo test` compare with no Java.
//!
//! `recorded/built.rs` and `recorded/other.rs` hold generated programs as text, so a change to the generator leaves
//! them valid. `recorded/answers.jsonl` holds a header, then an answer for each of them and for each written case.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use serde::{Deserialize, Serialize};

use crate::corpus;
use crate::oracle::Answer;

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Header {
    version: u32,
    kafka: String,
}

#[derive(Serialize, Deserialize)]
struct Line {
    name: String,
    #[serde(flatten)]
    answer: Answer,
}

/// Every written case and recorded program, with Kafka's answer.
pub fn load() -> io::Result<Vec<(String, Answer)>> {
    let text = fs::read_to_string(file("answers.jsonl"))?;
    let mut lines = text.lines();
    let header: Header = serde_json::from_str(lines.next().unwrap_or_default())?;
    if header.version != VERSION {
        return Err(io::Error::other(format!("the answers have format {}, not {VERSION}", header.version)));
    }
    let lines = lines.map(|line| serde_json::from_str(line).map(|Line { name, answer }| (name, answer)));
    let mut answers = lines.collect::<Result<BTreeMap<_, _>, _>>()?;
    let programs = [corpus::cases()?, corpus::read(&file("built.rs"))?, corpus::read(&file("other.rs"))?].concat();
    let answered = programs.into_iter().map(|program| match answers.remove(corpus::name(&program)) {
        Some(answer) => Ok((program, answer)),
        None => Err(io::Error::other(format!("{} has no answer: use `run --record`", corpus::name(&program)))),
    });
    answered.collect()
}

/// Replaces the committed set.
pub fn save(cases: &[(&str, &Answer)], generated: &[(&str, &Answer)]) -> io::Result<()> {
    let kafka = env::var("KAFKA_VERSION").unwrap_or_else(|_| "4.4.0".to_owned());
    let mut answers = serde_json::to_string(&Header { version: VERSION, kafka })? + "\n";
    for &(program, answer) in cases.iter().chain(generated) {
        answers += &serde_json::to_string(&Line { name: corpus::name(program).to_owned(), answer: answer.clone() })?;
        answers.push('\n');
    }
    fs::write(file("answers.jsonl"), answers)?;
    for (name, built) in [("built.rs", true), ("other.rs", false)] {
        let programs = generated.iter().filter(|(_, answer)| matches!(answer, Answer::Built(_)) == built);
        let block = programs.map(|(program, _)| *program).collect::<Vec<_>>().join("\n");
        fs::write(file(name), format!("// Written by `run --record`.\ntopology! {{\n{block}\n}}\n"))?;
    }
    Ok(())
}

fn file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("recorded").join(name)
}
