//! Asks real Kafka Streams, through `oracle/run`.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io, process};

use serde::{Deserialize, Serialize};

/// What Kafka makes of a program.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "outcome", rename_all = "snake_case")]
pub enum Answer {
    /// It builds the topology.
    Built(Built),
    /// It refuses the program on purpose.
    Rejected {
        /// The exception.
        error: String,
    },
    /// It fails by its own fault.
    Crashed {
        /// The exception.
        error: String,
    },
    /// Its answer differs from one build to the next.
    Varies,
    /// The oracle has no Java call for the program.
    Unsupported {
        /// What it lacks.
        error: String,
    },
}

/// The names of a topology. Topics carry the application id `app`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Built {
    /// The text of `describe()`.
    pub describe: String,
    /// Every store.
    pub stores: BTreeSet<String>,
    /// Every changelog and repartition topic.
    pub topics: BTreeSet<String>,
    /// Those stores and topics whose names a stateless edit takes away. Unknown if Kafka refuses every edit.
    pub unstable: Option<BTreeSet<String>>,
    /// What `ensure.explicit.internal.resource.naming` complains of, if it was asked. Topics have no application id.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unnamed: Option<BTreeSet<String>>,
}

/// One answer for each program. The same question to the same oracle is answered from a cache.
pub fn ask(programs: &[String], explicit_naming: bool) -> io::Result<Vec<Answer>> {
    let oracle = Path::new(env!("CARGO_MANIFEST_DIR")).join("oracle");
    let input = programs.join("\n");
    let cached = cache_folder()?.join(format!("{:016x}.jsonl", digest(&oracle, &input, explicit_naming)?));
    if !cached.exists() {
        let [question, partial] =
            ["rs", "partial"].map(|end| cached.with_extension(format!("{}.{end}", process::id())));
        fs::write(&question, input)?;
        let status = Command::new(oracle.join("run"))
            .args(explicit_naming.then_some("--explicit-naming"))
            .arg(&question)
            .stdin(Stdio::null())
            .stdout(fs::File::create(&partial)?)
            .status()?;
        fs::remove_file(question)?;
        if !status.success() {
            fs::remove_file(partial)?;
            return Err(io::Error::other(format!("the oracle failed ({status}); it needs Java 17 and Maven")));
        }
        fs::rename(partial, &cached)?;
    }
    let answers: Vec<Answer> =
        fs::read_to_string(cached)?.lines().map(serde_json::from_str).collect::<Result<_, _>>()?;
    if answers.len() != programs.len() {
        return Err(io::Error::other(format!("{} answers to {} programs", answers.len(), programs.len())));
    }
    Ok(answers)
}

fn cache_folder() -> io::Result<PathBuf> {
    let home = env::var_os("XDG_CACHE_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cache")));
    let folder = home.unwrap_or_else(env::temp_dir).join("topo-oracle/answers");
    fs::create_dir_all(&folder)?;
    Ok(folder)
}

fn digest(oracle: &Path, input: &str, explicit_naming: bool) -> io::Result<u64> {
    let mut files = BTreeSet::from([oracle.join("run"), oracle.join("pom.xml")]);
    for entry in fs::read_dir(oracle.join("src"))? {
        files.insert(entry?.path());
    }
    let mut hasher = DefaultHasher::new();
    for file in files {
        fs::read(file)?.hash(&mut hasher);
    }
    (input, explicit_naming, env::var_os("KAFKA_VERSION"), env::var_os("KAFKA_CLASSPATH")).hash(&mut hasher);
    Ok(hasher.finish())
}
