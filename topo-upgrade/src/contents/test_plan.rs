//! What the macro tells the test that it generates, and what that test tells `cargo topo lock`.
//!
//! ```text
//! cargo topo lock --BUILD_VARIABLE--> macro --TestPlan--> test --Report, in REPORT_VARIABLE's folder--> cargo topo lock
//! ```

use std::fmt::{self, Display, Formatter};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use super::{ItemName, Kept, Role};
use crate::Finding;
use crate::line::read_all;

/// While the macro sees this, it compares nothing with a lock file, and every locked `Topology` gets its test.
pub const BUILD_VARIABLE: &str = "TOPO_LOCK_BUILD";
/// With this value a locked `Description` gets one too, for the blocks that only the compiler can expand.
pub const BUILD_ALL: &str = "all";
/// With this and the name of a const as its value, that const gets the test for `cargo topo state`.
pub const BUILD_STATE: &str = "state:";
pub const STATE_TEST_SUFFIX: &str = "prints_its_state";
/// What that test is to print, as JSON.
pub const STATE_VARIABLE: &str = "TOPO_STATE_REQUEST";
/// It starts the line with which that test fails, and a JSON string follows.
pub const STATE_FAILURE: &str = "failure ";
/// While a test sees this, it writes its report to that folder and compares nothing.
pub const REPORT_VARIABLE: &str = "TOPO_LOCK_REPORTS";

/// The name of the test is that of its const, `_` and this.
pub const TEST_SUFFIX: &str = "matches_its_lock";

/// It reaches the test as one string, which costs `cargo check` least.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TestPlan {
    /// In the order of the type markers that the const has.
    pub parts: Vec<PartPlan>,
    pub kept: Vec<Kept>,
    /// These stand unless the rehearsal shows that the same keys and values reach their items.
    pub deferred: Vec<Finding>,
    /// For each, the indexes of nodes that a record enters once it has taken that branch.
    pub branches: Vec<Box<[usize]>>,
    /// The same for each side of a join.
    pub join_sides: Vec<Box<[usize]>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PartPlan {
    pub item: ItemName,
    pub role: Role,
    pub from_input: bool,
    /// Whether more than its codec is locked. What others write to a source topic is their matter.
    pub sampled: bool,
    /// Kafka wraps its bytes in others, such as an offset or a hash.
    pub framed: bool,
    /// Whether it is a source that is read as a table.
    pub table: bool,
    /// Whether it is a processor's own store.
    pub declared: bool,
}

impl TestPlan {
    pub fn to_text(&self) -> String {
        self.lines("")
    }

    pub fn parse(text: &str) -> Option<Self> {
        read_all(text, Self::read_line)
    }
}

/// What a build has found out about one const. The macro writes all but the contents, which the test appends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BuildReport<'a> {
    pub name: &'a str,
    /// As written in `#[lock]`.
    pub lock: &'a str,
    /// A lock file without contents.
    pub layout: &'a str,
    /// With their replay. Empty for a `Description`.
    pub contents: &'a str,
}

const REPORT_FORMAT: &str = "topo-report 2";

impl<'a> BuildReport<'a> {
    pub const EXTENSION: &'static str = "report";

    /// `None` if another release of topo wrote it.
    pub fn parse(text: &'a str) -> Option<Self> {
        let [REPORT_FORMAT, name, lock, layout, contents] = text.splitn(5, '\0').collect::<Vec<_>>()[..] else {
            return None;
        };
        Some(Self { name, lock, layout, contents })
    }

    /// For the file that has this text.
    pub fn file_name(text: &str) -> String {
        format!("{:016x}.{}", BuildHasherDefault::<DefaultHasher>::default().hash_one(text), Self::EXTENSION)
    }

    /// The file, among the reports, that a test replays in place of its own lock file.
    pub fn stand_in_for(lock: &str) -> String {
        let tail = lock.bytes().rev().take(100);
        tail.map(|byte| format!("{byte:02x}")).chain([".old".to_owned()]).collect()
    }
}

impl Display for BuildReport<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Self { name, lock, layout, contents } = self;
        write!(out, "{REPORT_FORMAT}\0{name}\0{lock}\0{layout}\0{contents}")
    }
}
