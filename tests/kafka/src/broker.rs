//! The broker that the script started, and a cluster that stands in for it.

use std::net::TcpListener;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, PoisonError, RwLock, RwLockWriteGuard};
use std::{env, fs, thread};

/// Shared by all tests but those that disturb the broker.
pub(crate) static BROKER: RwLock<()> = RwLock::new(());
static CLUSTER_ADDRESS: Mutex<Option<String>> = Mutex::new(None);

pub fn folder() -> PathBuf {
    env::var_os("TOPO_KAFKA_FOLDER").expect("start this with tests/kafka/run or tests/kafka/bench").into()
}

pub fn address() -> String {
    CLUSTER_ADDRESS.lock().unwrap().clone().unwrap_or_else(|| listener(0))
}

/// It takes SASL PLAIN, for the user `tester` with the password `hunter2`, and OAUTHBEARER with unsigned tokens. The
/// user `limited` has the same password, and only the rights that [`allow`] gives.
pub fn address_with_password() -> String {
    listener(1)
}

/// It takes SCRAM-SHA-512 for the same user. Its certificate is `certificate.pem` in the [`folder`].
pub fn address_with_tls() -> String {
    listener(2)
}

/// Gives the user `limited` rights, each as `OPERATION:RESOURCE_TYPE:name`. A `*` ends a prefix.
pub fn allow(rights: &[String]) {
    let mut java = Command::new("java");
    java.args(["-XX:TieredStopAtLevel=1", "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn", "-cp"]);
    java.arg(env::var_os("TOPO_KAFKA_CLASSPATH").unwrap()).args(["Acls", &address()]).args(rights);
    assert!(java.status().unwrap().success());
}

fn listener(index: usize) -> String {
    let addresses = fs::read_to_string(folder().join("address")).expect("the broker is running");
    addresses.split(',').nth(index).unwrap().to_owned()
}

/// Kills it as a crash would, and starts it again after `events`.
pub fn while_dead(events: impl FnOnce()) {
    control(&folder(), "stop");
    finally(events, || control(&folder(), "start"));
}

pub fn while_frozen(events: impl FnOnce()) {
    freeze(&folder(), events);
}

fn freeze(folder: &Path, events: impl FnOnce()) {
    crate::signal(&process(folder), "STOP");
    finally(events, || crate::signal(&process(folder), "CONT"));
}

/// The broker must come back even if `events` panics, or every later test would fail too.
fn finally(events: impl FnOnce(), bring_back: impl FnOnce()) {
    let outcome = panic::catch_unwind(AssertUnwindSafe(events));
    bring_back();
    outcome.unwrap_or_else(|payload| panic::resume_unwind(payload));
}

fn process(folder: &Path) -> String {
    fs::read_to_string(folder.join("pid")).unwrap().trim().to_owned()
}

fn control(folder: &Path, action: &str) {
    let mut script = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/broker"));
    let status = script.env("TOPO_KAFKA_FOLDER", folder).arg(action).status().unwrap();
    assert!(status.success(), "could not {action} the broker");
}

/// Three brokers, numbered from 1, in the racks `rack1` to `rack3`. While it lives, no other test runs, and
/// [`address`] leads to it.
pub struct Cluster {
    folder: tempfile::TempDir,
    _sole: RwLockWriteGuard<'static, ()>,
}

impl Cluster {
    pub const NODES: [i32; 3] = [1, 2, 3];

    pub fn start() -> Self {
        Self::start_with("")
    }

    /// `settings` are lines that replace those of each broker.
    pub fn start_with(settings: &str) -> Self {
        let sole = BROKER.write().unwrap_or_else(PoisonError::into_inner);
        let cluster = Self { folder: tempfile::TempDir::with_prefix_in("cluster", folder()).unwrap(), _sole: sole };
        let sockets = Self::NODES.map(|_| [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap()));
        let addresses = sockets.map(|pair| pair.map(|socket| socket.local_addr().unwrap().to_string()));
        let voters: Vec<_> = (1..).zip(&addresses).map(|(node, [_, quorum])| format!("{node}@{quorum}")).collect();
        thread::scope(|scope| {
            for (node, [clients, quorum]) in (1..).zip(&addresses) {
                let overrides = format!(
                    "node.id={node}\nbroker.rack=rack{node}\ncontroller.quorum.voters={}\n\
                     listeners=PLAINTEXT://{clients},CONTROLLER://{quorum}\nadvertised.listeners=PLAINTEXT://{clients}\n\
                     default.replication.factor=3\noffsets.topic.replication.factor=3\n\
                     transaction.state.log.replication.factor=3\ntransaction.state.log.min.isr=2\n\
                     broker.heartbeat.interval.ms=500\nbroker.session.timeout.ms=4000\n{settings}\n",
                    voters.join(",")
                );
                let folder = cluster.node(node);
                fs::create_dir(&folder).and_then(|()| fs::write(folder.join("overrides"), overrides)).unwrap();
                scope.spawn(move || control(&folder, "start"));
            }
        });
        *CLUSTER_ADDRESS.lock().unwrap() = Some(addresses.map(|[clients, _]| clients).join(","));
        cluster
    }

    pub fn kill(&self, node: i32) {
        control(&self.node(node), "stop");
    }

    pub fn restart(&self, node: i32) {
        control(&self.node(node), "start");
    }

    pub fn while_frozen(&self, node: i32, events: impl FnOnce()) {
        freeze(&self.node(node), events);
    }

    /// Until it is restarted, none of its files can grow.
    pub fn fill_disk(&self, node: i32) {
        crate::limit(&process(&self.node(node)), "fsize", 0);
    }

    fn node(&self, node: i32) -> PathBuf {
        self.folder.path().join(node.to_string())
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        *CLUSTER_ADDRESS.lock().unwrap() = None;
        Self::NODES.into_iter().for_each(|node| self.kill(node));
    }
}
