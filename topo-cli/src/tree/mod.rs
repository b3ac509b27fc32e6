//! Files as they are on disk, or as they were in a commit.

mod git;

use std::fs;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

pub use git::Commit;

use crate::document::Document;
use crate::paths::{self, MANIFEST};
use crate::report::Failure;

const MAX_MEBIBYTES: u64 = 128;

#[derive(Clone, Copy)]
pub enum Tree<'a> {
    Disk,
    /// Its paths point into the checkout.
    Commit(&'a Commit),
}

impl Tree<'_> {
    pub fn open(self, path: &Path) -> Result<Option<Document>, Failure> {
        let bytes = match fs::File::open(path).and_then(read_limited) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            result => result.map_err(|error| cannot_read(&self.label(path), &error))?,
        };
        let mut document = Document::new(Some(path.to_owned()), self.label(path), &bytes);
        document.from_commit = matches!(self, Self::Commit(_));
        Ok(Some(document))
    }

    pub fn label(self, path: &Path) -> String {
        match self {
            Self::Commit(commit) if let Some(path) = commit.new_path(path) => {
                format!("{}:{}", commit.reference, paths::label(&path))
            }
            _ => paths::label(path),
        }
    }

    /// The files under `root` that are `wanted`, sorted. Hidden folders, build folders and vendored crates are left out.
    pub fn files(self, root: &Path, wanted: impl Fn(&Path) -> bool) -> Result<Vec<PathBuf>, Failure> {
        let (mut files, mut folders) = (Vec::new(), vec![root.to_owned()]);
        while let Some(folder) = folders.pop() {
            let entries = fs::read_dir(&folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
            for entry in entries.map_err(|error| cannot_read(&self.label(&folder), &error))? {
                let path = entry.path();
                if !entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    files.extend((wanted(&path) && path.is_file()).then_some(path));
                } else if !is_left_out(&path) {
                    folders.push(path);
                }
            }
        }
        files.sort();
        Ok(files)
    }
}

pub fn read_limited(reader: impl Read) -> io::Result<Vec<u8>> {
    let (limit, mut bytes) = (MAX_MEBIBYTES << 20, Vec::new());
    if reader.take(limit + 1).read_to_end(&mut bytes)? as u64 > limit {
        return Err(io::Error::other(format!("an input may have at most {MAX_MEBIBYTES} MiB")));
    }
    Ok(bytes)
}

fn is_left_out(folder: &Path) -> bool {
    folder.file_name().unwrap_or_default().as_encoded_bytes().starts_with(b".")
        || ["CACHEDIR.TAG", ".cargo-checksum.json"].iter().any(|marker| folder.join(marker).exists())
        || folder.ends_with("target") && folder.with_file_name(MANIFEST).exists()
}

pub fn cannot_read(label: &str, error: &io::Error) -> Failure {
    Failure::new(format!("cannot read `{label}`: {error}"))
}
