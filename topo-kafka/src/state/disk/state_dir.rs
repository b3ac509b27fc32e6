//! An application's state folder.
//!
//! ```text
//! lock       held by the instance that uses the folder
//! instance   `topo-state`, the format's version, and the instance's id
//! stores/    one database, with a keyspace for each store and partition
//! inputs/    an empty file for each topic on which the instance has committed offsets, named after the topic's id
//! set-aside/ a database for each store partition that could not be used, though it may be the only copy
//! damaged/   a database that could not be read; later ones are in `damaged-2` and so on
//! ```

use std::fs::{self, DirBuilder, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tracing::warn;
use uuid::Uuid;

use super::database::{FjallDatabase, STORES, unused_path};
use crate::model::{Error, Outcome, TopicId};
use crate::state::storage::{Database, StateFolder, unusable_folder};

const MAGIC: &str = "topo-state";
const VERSION: u32 = 1;

pub struct StateDir {
    path: PathBuf,
    instance: String,
    _lock: File,
}

impl StateDir {
    pub fn open(path: PathBuf) -> Result<Self, Error> {
        let refuse = |reason: String| Error::State { folder: path.clone(), reason };
        let unusable = |error: io::Error| refuse(format!("cannot be used: {error}"));

        create_private(&path).map_err(unusable)?;
        let lock = File::create(path.join("lock")).map_err(unusable)?;
        lock.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => {
                refuse("is in use by another instance\nhelp: give each its own `Config::state_dir`".to_owned())
            }
            TryLockError::Error(error) => unusable(error),
        })?;

        let file = path.join("instance");
        let text = match fs::read(&file) {
            Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
            other => other.map_err(unusable)?,
        };
        let instance = match parse(&text) {
            Some((VERSION, Some(instance))) => instance,
            Some((version, _)) if version > VERSION => {
                return Err(refuse(format!(
                    "has format {version}, and this release reads format {VERSION}\n\
                     help: delete it, and the stores are restored from their changelogs"
                )));
            }
            _ => {
                let instance = Uuid::new_v4();
                fs::write(file, format!("{MAGIC} {VERSION} {instance}\n")).map_err(unusable)?;
                instance
            }
        };
        Ok(Self { path, instance: instance.to_string(), _lock: lock })
    }

    fn input(&self, TopicId(id): TopicId) -> PathBuf {
        self.path.join(format!("inputs/{id:016x}"))
    }

    fn error(&self, reason: impl std::fmt::Display) -> Error {
        unusable_folder(&self.path, reason)
    }
}

impl StateFolder for StateDir {
    fn path(&self) -> &Path {
        &self.path
    }

    fn instance_id(&self) -> &str {
        &self.instance
    }

    fn open_database(&self) -> Outcome<Arc<dyn Database>> {
        Ok(Arc::new(FjallDatabase::open(&self.path)?))
    }

    fn set_aside(&self, reason: &str) -> Result<(), Error> {
        let damaged = unused_path(&self.path, "damaged");
        warn!(reason, kept_in = %damaged.display(), "the stores' files are damaged; restoring from the changelogs");
        fs::rename(self.path.join(STORES), damaged).map_err(|error| self.error(error))
    }

    fn note_read(&self, topic: TopicId) -> Result<(), Error> {
        let noted = fs::create_dir_all(self.path.join("inputs")).and_then(|()| File::create(self.input(topic)));
        noted.map(drop).map_err(|error| self.error(error))
    }

    fn has_read(&self, topic: TopicId) -> bool {
        topic.is_known() && self.input(topic).exists()
    }

    fn forget_inputs(&self) -> Result<(), Error> {
        match fs::remove_dir_all(self.path.join("inputs")) {
            Err(error) if error.kind() != ErrorKind::NotFound => Err(self.error(error)),
            _ => Ok(()),
        }
    }
}

fn parse(bytes: &[u8]) -> Option<(u32, Option<Uuid>)> {
    let mut words = str::from_utf8(bytes).ok()?.strip_prefix(MAGIC)?.split_whitespace();
    Some((words.next()?.parse().ok()?, words.next().and_then(|id| id.parse().ok())))
}

/// Stores hold users' data.
fn create_private(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path)
}

/// Creates a folder in a place where anybody could have put one first, to read the stores or to plant some.
pub fn claim_folder(path: &Path) -> Result<(), Error> {
    let refuse = |reason: String| Error::State { folder: path.to_owned(), reason };
    let found = create_private(path).and_then(|()| fs::symlink_metadata(path));
    let found = found.map_err(|error| refuse(format!("cannot be used: {error}")))?;
    #[cfg(unix)]
    let is_private = {
        use std::os::unix::fs::MetadataExt;
        found.uid() == rustix::process::geteuid().as_raw() && found.mode() & 0o077 == 0
    };
    #[cfg(not(unix))]
    let is_private = true;
    if found.is_dir() && is_private {
        return Ok(());
    }
    let help = "help: remove it, or name another with `Config::state_dir`";
    Err(refuse(format!("is a link, belongs to another user, or is open to others\n{help}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn open(parent: &tempfile::TempDir) -> Result<StateDir, String> {
        StateDir::open(parent.path().join("app")).map_err(|error| error.to_string())
    }

    #[test]
    fn a_folder_serves_one_instance_at_a_time_and_keeps_its_id() {
        let parent = tempfile::tempdir().unwrap();
        let first = open(&parent).unwrap();
        assert!(open(&parent).err().unwrap().contains("in use by another instance"));
        let instance = first.instance.clone();
        drop(first);
        assert_eq!(open(&parent).unwrap().instance, instance);
    }

    #[test]
    #[cfg(unix)]
    fn only_a_private_folder_is_claimed() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let parent = tempfile::tempdir().unwrap();
        let [own, link] = ["own", "link"].map(|name| parent.path().join(name));
        assert!(claim_folder(&own).is_ok() && claim_folder(&own).is_ok());
        symlink(&own, &link).unwrap();
        assert!(claim_folder(&link).is_err());
        fs::set_permissions(&own, fs::Permissions::from_mode(0o755)).unwrap();
        assert!(claim_folder(&own).unwrap_err().to_string().contains("open to others"));
        assert!(StateDir::open(link).is_ok(), "a folder that the user names may be anybody's");
    }

    #[test]
    fn a_newer_format_is_refused_and_left_alone() {
        let parent = tempfile::tempdir().unwrap();
        drop(open(&parent));
        let file = parent.path().join("app/instance");
        fs::write(&file, "topo-state 2 and more").unwrap();
        assert!(open(&parent).err().unwrap().contains("has format 2"));
        assert_eq!(fs::read_to_string(file).unwrap(), "topo-state 2 and more");
    }
}
