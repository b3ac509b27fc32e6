//! A temporary package, and what the binary answers in it.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const MANIFEST: &str = "[package]\nname = \"shop\"\n";

pub const COUNT: &str = r#"stream("in").group_by_key().count().to_stream().to("out");"#;
/// `COUNT`, with its store's name shifted by one.
pub const SHIFTED: &str = r#"stream("in").filter(_).group_by_key().count().to_stream().to("out");"#;
pub const NAMED: &str = r#"stream("in").group_by_key().count(Materialized("counts"));"#;
pub const STORE_1: &str = "KSTREAM-AGGREGATE-STATE-STORE-0000000001";
pub const STORE_2: &str = "KSTREAM-AGGREGATE-STATE-STORE-0000000002";

/// A block of five lines, whose statements are on the third.
pub fn block(attributes: &str, name: &str, statements: &str) -> String {
    format!("topo::topology! {{\n    {attributes} const {name}: Description = {{\n        {statements}\n    }};\n}}\n")
}

pub fn plain(statements: &str) -> String {
    block("", "T", statements)
}

pub fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

pub struct Project(TempDir);

#[derive(Debug)]
pub struct Answer {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Project {
    pub fn empty() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A package with this `src/lib.rs`.
    pub fn new(source: &str) -> Self {
        let project = Self::empty();
        project.write("Cargo.toml", MANIFEST).write("src/lib.rs", source);
        project
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.0.path().join(relative)
    }

    pub fn write(&self, relative: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(relative).parent().unwrap()).unwrap();
        fs::write(self.path(relative), content).unwrap();
        self
    }

    pub fn read(&self, relative: &str) -> String {
        fs::read_to_string(self.path(relative)).unwrap()
    }

    pub fn commit(&self) -> &Self {
        let identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com"];
        for arguments in [&["init", "-q"][..], &["add", "-A"], &["commit", "-qm", "Deploy"]] {
            assert!(self.isolated("git", ".").args(identity).args(arguments).status().unwrap().success());
        }
        self
    }

    fn isolated(&self, program: &str, folder: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.path(folder)).env_clear().env("PATH", std::env::var_os("PATH").unwrap());
        command.env("GIT_CONFIG_NOSYSTEM", "1").env("GIT_CEILING_DIRECTORIES", self.0.path().parent().unwrap());
        command
    }

    pub fn command(&self, folder: &str, arguments: &str) -> Command {
        let mut command = self.isolated(env!("CARGO_BIN_EXE_cargo-topo"), folder);
        command.args(arguments.split_whitespace()).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &str) -> Answer {
        self.run_in(".", arguments)
    }

    pub fn run_in(&self, folder: &str, arguments: &str) -> Answer {
        Answer::of(&mut self.command(folder, arguments), b"")
    }

    pub fn pipe(&self, arguments: &str, input: impl AsRef<[u8]>) -> Answer {
        Answer::of(&mut self.command(".", arguments), input.as_ref())
    }

    /// The `describe()` text of these statements.
    pub fn text_of(&self, statements: &str) -> String {
        self.pipe("describe -", plain(statements)).exits(0).stdout
    }
}

impl Answer {
    pub fn of(command: &mut Command, input: &[u8]) -> Self {
        let mut child = command.spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { code: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "\n{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "no {text:?} in\n{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn remarks(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no {text:?} in\n{}", self.stderr);
        self
    }

    /// It could not check, says why, and gives no partial answer.
    #[track_caller]
    pub fn fails(self, reason: &str) -> Self {
        assert_eq!(self.stdout, "");
        self.exits(2).remarks(reason)
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        let value: Value = serde_json::from_str(&self.stdout).unwrap();
        assert_eq!(value["version"], 1);
        value
    }
}

/// One field of each object in a list.
pub fn column(list: &Value, field: &str) -> Value {
    list.as_array().unwrap().iter().map(|object| object[field].clone()).collect()
}
