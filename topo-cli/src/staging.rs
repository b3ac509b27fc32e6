//! Replaces files so that each is either old or new, and none is touched until all are ready.

use std::fs::{self, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile};

use crate::document::Document;
use crate::paths;
use crate::report::Failure;

/// Dropping it leaves everything as it was.
#[derive(Default)]
pub struct Staging {
    written: Vec<(NamedTempFile, PathBuf)>,
    removed: Vec<PathBuf>,
}

impl Staging {
    /// Writes `bytes` beside `path`, which must still hold `expected`, or else not exist.
    pub fn add(&mut self, path: &Path, expected: Option<&Document>, bytes: &[u8]) -> Result<(), Failure> {
        let expected = expected.map(|document| document.encode(&document.text));
        self.written.push(stage(path, expected.as_deref(), bytes).map_err(|error| cannot_write(path, &error))?);
        Ok(())
    }

    /// It goes once all others are in place.
    pub fn remove(&mut self, path: &Path) {
        self.removed.push(path.to_owned());
    }

    pub fn commit(self) -> Result<(), Failure> {
        for (file, target) in self.written {
            file.persist(&target).map_err(|failure| cannot_write(&target, &failure.error))?;
        }
        self.removed.iter().try_for_each(|path| fs::remove_file(path).map_err(|error| cannot_write(path, &error)))
    }
}

fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    Failure::new(format!("cannot write `{}`: {error}", paths::label(path)))
}

fn stage(path: &Path, expected: Option<&[u8]>, bytes: &[u8]) -> io::Result<(NamedTempFile, PathBuf)> {
    // Renaming over a symbolic link would replace the link, and not its file.
    let (target, old) = match fs::canonicalize(path) {
        Ok(target) => (target, Some(fs::metadata(path)?)),
        Err(error) if error.kind() == ErrorKind::NotFound && !path.is_symlink() => (path.to_owned(), None),
        Err(error) => return Err(error),
    };
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::other("it is read-only"));
    }
    if old.as_ref().map(|_| fs::read(&target)).transpose()?.as_deref() != expected {
        return Err(io::Error::other("it has changed since it was read"));
    }
    let folder = target.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // An ordinary file, whose permissions follow the umask.
    let mut file = Builder::new().prefix(".topo").make_in(folder, |path| fs::File::create_new(path))?;
    if let Some(old) = old {
        keep_owner(file.as_file(), &old);
        file.as_file().set_permissions(old.permissions())?;
    }
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    Ok((file, target))
}

/// Only root may give a file away, and only root needs to.
#[cfg(unix)]
fn keep_owner(file: &fs::File, old: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(file, Some(old.uid()), Some(old.gid()));
}

#[cfg(not(unix))]
fn keep_owner(_: &fs::File, _: &Metadata) {}
