//! An instance in a process of its own.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::{env, thread};

use crate::{App, broker, eventually, until};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Java,
    Rust,
    /// topo with metrics, or of another commit. `bench` builds it.
    OtherBuild,
}

/// It ends with its standard input, so it never outlives the test.
pub struct Peer {
    child: Child,
    log: PathBuf,
}

impl Language {
    /// Both languages take Kafka Streams' settings, as `key=value`. A later one replaces an earlier one.
    pub fn start(self, app: &App, topology: &str, instance: &str, settings: &[&str]) -> Peer {
        let mut command = match self {
            Self::Rust | Self::OtherBuild => {
                let name = if self == Self::Rust { "peer" } else { "peer-other" };
                // Otherwise `limit_file_size` would end it with a signal.
                let mut shell = Command::new("sh");
                shell.args(["-c", r#"trap "" XFSZ; exec "$0" "$@""#]).arg(Peer::executable(name));
                shell
            }
            Self::Java => {
                let mut java = Command::new("java");
                let flags = env::var("TOPO_KAFKA_JAVA_FLAGS");
                java.args(
                    flags.as_deref().unwrap_or("-Xmx256m -XX:+UseSerialGC -XX:TieredStopAtLevel=1").split_whitespace(),
                );
                // RocksDB unpacks its library there.
                java.arg(format!("-Djava.io.tmpdir={}", app.path("").display()));
                java.args(["-Dorg.slf4j.simpleLogger.defaultLogLevel=warn", "-cp"]);
                java.arg(env::var_os("TOPO_KAFKA_CLASSPATH").unwrap()).arg("Peer");
                java
            }
        };
        command.args([topology, "commit.interval.ms=100", "heartbeat.interval.ms=200"]);
        command.arg(format!("application.id={}", app.id)).arg(format!("bootstrap.servers={}", broker::address()));
        command.arg(format!("state.dir={}", app.path(instance).display())).args(settings);
        let log = app.path(&format!("{instance}.log"));
        let file = File::create(&log).unwrap();
        let child = command.stdin(Stdio::piped()).stdout(file.try_clone().unwrap()).stderr(file).spawn().unwrap();
        Peer { child, log }
    }
}

impl Peer {
    /// A program that cargo built beside the running one.
    pub fn executable(name: &str) -> PathBuf {
        let current = env::current_exe().unwrap();
        let found = current.ancestors().skip(1).take(2).map(|folder| folder.join(name)).find(|path| path.is_file());
        found.unwrap_or_else(|| panic!("`{name}` has not been built"))
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn log(&self) -> String {
        fs::read_to_string(&self.log).unwrap()
    }

    /// Waits until it has restored its stores and runs its tasks.
    #[track_caller]
    pub fn running(mut self) -> Self {
        until("an instance to run", || {
            assert_eq!(self.child.try_wait().unwrap(), None, "the instance has ended");
            self.log().lines().any(|line| line == "running")
        });
        self
    }

    pub fn signal(&self, name: &str) {
        crate::signal(&self.id().to_string(), name);
    }

    /// From now on, its writes to a file fail beyond this size, as on a full disk.
    pub fn limit_file_size(&self, bytes: usize) {
        crate::limit(&self.id().to_string(), "fsize", bytes);
    }

    pub fn limit_open_files(&self, count: usize) {
        crate::limit(&self.id().to_string(), "nofile", count);
    }

    /// The highest resident size so far.
    pub fn peak_mebibytes(&self) -> f64 {
        let status = fs::read_to_string(format!("/proc/{}/status", self.id())).unwrap();
        let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()).unwrap();
        kibibytes.parse::<f64>().unwrap() / 1024.0
    }

    /// `kill -9`.
    #[track_caller]
    pub fn kill(mut self) {
        assert_eq!(self.child.try_wait().unwrap(), None, "the instance had ended by itself");
    }

    /// Asks it to stop, and returns whether it did so without an error, and its log.
    #[track_caller]
    pub fn end(mut self) -> (bool, String) {
        drop(self.child.stdin.take());
        (eventually("an instance to stop", || self.child.try_wait().unwrap()).success(), self.log())
    }

    /// Stops it cleanly, and returns its log.
    #[track_caller]
    pub fn stop(self) -> String {
        let (succeeded, log) = self.end();
        assert!(succeeded, "the instance failed:\n{log}");
        log
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
        if thread::panicking() {
            let log = fs::read_to_string(&self.log).unwrap_or_default();
            let lines: Vec<_> = log.lines().filter(|line| !line.starts_with("\tat ")).collect();
            eprintln!("--- {}\n{}", self.log.display(), lines[lines.len().saturating_sub(30)..].join("\n"));
        }
    }
}
