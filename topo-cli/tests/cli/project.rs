//! A temporary package, and what the binary answers in it.

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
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

/// A typed const with a lock file of this name.
pub fn rehearsed(name: &str, statements: &str) -> String {
    format!(
        "topo::topology! {{ #[lock = \"{name}.lock\"] #[rehearse] pub const T: Topology = {{\n{statements}\n}}; }}\n"
    )
}

/// Gives each type, which must be on one line, the derives that it needs.
pub fn derived(items: &str) -> String {
    let derive = "#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)] ";
    let is_type = |line: &str| line.contains("pub struct ") || line.contains("pub enum ");
    items.lines().map(|line| format!("{}{line}\n", if is_type(line) { derive } else { "" })).collect()
}

pub fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

pub struct Project {
    folder: TempDir,
    /// Then its commands need the user's Cargo settings.
    builds: bool,
}

#[derive(Debug)]
pub struct Answer {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Project {
    pub fn empty() -> Self {
        Self { folder: TempDir::new().unwrap(), builds: false }
    }

    /// A package with this `src/lib.rs`.
    pub fn new(source: &str) -> Self {
        let project = Self::empty();
        project.write("Cargo.toml", MANIFEST).write("src/lib.rs", source);
        project
    }

    /// A package that depends on topo. Its path is the same in each run, so that builds do not pile up.
    pub fn built(name: &str, source: &str) -> Self {
        let (root, parent) = (Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap(), env!("CARGO_TARGET_TMPDIR"));
        let _ = fs::remove_dir_all(Path::new(parent).join(name));
        let folder = tempfile::Builder::new().prefix(name).rand_bytes(0).tempdir_in(parent).unwrap();
        let manifest = format!(
            "[package]\nname = '{name}'\nedition = '2024'\n[workspace]\n[dependencies]\n\
             serde = {{ version = '1', features = ['derive'] }}\n\
             topo-streams = {{ path = {root:?}, features = ['runtime'] }}\n"
        );
        let project = Self { folder, builds: true };
        project.write("Cargo.toml", manifest).write("Cargo.lock", fs::read(root.join("Cargo.lock")).unwrap());
        project.write("src/lib.rs", source);
        project
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.folder.path().join(relative)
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
        self.git("init -q").git("add -A").git("commit -qm Deploy")
    }

    pub fn git(&self, arguments: &str) -> &Self {
        assert!(self.try_git(arguments), "git {arguments}");
        self
    }

    /// Conflicts stay in the files.
    pub fn merge(&self, branch: &str) {
        self.try_git(&format!("merge -q --no-edit {branch}"));
    }

    fn try_git(&self, arguments: &str) -> bool {
        let identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com"];
        self.isolated("git", ".").args(identity).args(arguments.split(' ')).output().unwrap().status.success()
    }

    fn isolated(&self, program: &str, folder: &str) -> Command {
        let mut command = Command::new(program);
        if self.builds {
            command.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("built"));
            command.envs([
                ("CARGO_NET_OFFLINE", "true"),
                ("CARGO_PROFILE_DEV_DEBUG", "false"),
                ("CARGO_TERM_COLOR", "never"),
            ]);
        } else {
            command.env_clear().env("PATH", std::env::var_os("PATH").unwrap()).env("CARGO", env!("CARGO"));
            command.env("CARGO_HOME", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cargo-home"));
            command.env("RUSTC", Path::new(env!("CARGO")).with_file_name("rustc"));
        }
        command.current_dir(self.path(folder)).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command.env("GIT_CONFIG_NOSYSTEM", "1").env("GIT_CEILING_DIRECTORIES", self.folder.path().parent().unwrap());
        command
    }

    pub fn command(&self, folder: &str, arguments: &str) -> Command {
        let mut command = self.isolated(env!("CARGO_BIN_EXE_cargo-topo"), folder);
        command.args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Answer {
        self.run_in(".", arguments)
    }

    /// With 1 GiB of address space and two minutes of processor time. Beyond either, it has no exit code.
    #[cfg(target_os = "linux")]
    pub fn run_capped(&self, arguments: &str) -> Answer {
        let script = r#"ulimit -v 1048576 && ulimit -t 120 && exec "$0" "$@""#;
        let mut shell = self.isolated("sh", ".");
        Answer::of(shell.args(["-c", script, env!("CARGO_BIN_EXE_cargo-topo")]).args(arguments.split(' ')), b"")
    }

    pub fn cargo(&self, arguments: &str) -> Answer {
        Answer::of(self.isolated(env!("CARGO"), ".").args(arguments.split(' ')), b"")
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

    /// From the JSON of `diff`, for a package with one const in each module.
    pub fn verdicts_by_module(&self) -> BTreeMap<String, String> {
        let entry = |topology: &Value| {
            let module = Path::new(topology["file"].as_str().unwrap()).file_stem().unwrap();
            (module.display().to_string(), topology["verdict"].as_str().unwrap().to_owned())
        };
        self.json()["topologies"].as_array().unwrap().iter().map(entry).collect()
    }
}

/// One field of each object in a list.
pub fn column(list: &Value, field: &str) -> Value {
    list.as_array().unwrap().iter().map(|object| object[field].clone()).collect()
}
