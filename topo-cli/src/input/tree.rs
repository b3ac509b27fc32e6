//! Finds the sources of a package, on disk or in a commit, by the same rules.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::git::Commit;
use super::paths::{self, MANIFEST};
use crate::document::Document;
use crate::report::Failure;
use crate::source;

#[derive(Clone, Copy)]
pub enum Tree<'a> {
    Disk,
    Commit(&'a Commit),
}

#[derive(PartialEq, Eq)]
enum Manifest {
    None,
    Package,
    Workspace,
}

impl Tree<'_> {
    pub fn open(self, path: &Path) -> Result<Option<Document>, Failure> {
        let label = paths::label(path);
        let document = |bytes| match self {
            Self::Disk => Document::new(Some(path.to_owned()), label, bytes),
            Self::Commit(commit) => {
                let mut document = Document::new(Some(path.to_owned()), format!("{}:{label}", commit.reference), bytes);
                document.from_commit = true;
                document
            }
        };
        Ok(self.read(path)?.map(document))
    }

    fn read(self, path: &Path) -> Result<Option<Vec<u8>>, Failure> {
        match self {
            Self::Commit(commit) => commit.read(path),
            Self::Disk => match fs::read(path) {
                Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
                result => result.map(Some).map_err(|error| cannot_read(path, &error)),
            },
        }
    }

    /// The Rust files under `root` that may hold a block, sorted.
    pub fn sources(self, root: &Path) -> Result<Vec<PathBuf>, Failure> {
        self.files_with(root, &source::WORDS)
    }

    /// The Rust files under `root`, sorted. Those that have none of `words` may be left out.
    pub fn files_with(self, root: &Path, words: &[&str]) -> Result<Vec<PathBuf>, Failure> {
        let manifest = self.manifest(root)?;
        let mut files = Vec::new();
        match self {
            Self::Disk => return self.files(root, &|path| path.extension().is_some_and(|extension| extension == "rs")),
            Self::Commit(commit) => {
                'files: for file in commit.rust_files(root, words)? {
                    for folder in
                        file.ancestors().skip(1).take_while(|folder| folder.starts_with(root) && *folder != root)
                    {
                        if self.skips(folder, &manifest)? {
                            continue 'files;
                        }
                    }
                    files.push(file);
                }
            }
        }
        files.sort();
        Ok(files)
    }

    /// The files on disk under `root` that are `wanted`, sorted.
    pub fn files(self, root: &Path, wanted: &dyn Fn(&Path) -> bool) -> Result<Vec<PathBuf>, Failure> {
        let (manifest, mut files, mut folders) = (self.manifest(root)?, Vec::new(), vec![root.to_owned()]);
        while let Some(folder) = folders.pop() {
            let entries = fs::read_dir(&folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
            for entry in entries.map_err(|error| cannot_read(&folder, &error))? {
                let path = entry.path();
                if !entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    files.extend((wanted(&path) && path.is_file()).then_some(path));
                } else if !self.skips(&path, &manifest)? {
                    folders.push(path);
                }
            }
        }
        files.sort();
        Ok(files)
    }

    /// The nearest workspace around `path`, or else its package.
    pub fn workspace_of(self, path: &Path) -> Result<Option<&Path>, Failure> {
        for folder in path.ancestors().filter(|folder| folder.is_dir()) {
            if self.manifest(folder)? == Manifest::Workspace {
                return Ok(Some(folder));
            }
        }
        Ok(paths::package_of(path))
    }

    fn skips(self, folder: &Path, root: &Manifest) -> Result<bool, Failure> {
        let has = |folder: &Path, name: &str| Ok::<_, Failure>(self.read(&folder.join(name))?.is_some());
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        let parent = folder.parent().unwrap_or(folder);
        if name.starts_with('.') || has(folder, "CACHEDIR.TAG")? || has(folder, ".cargo-checksum.json")? {
            return Ok(true);
        }
        Ok(match self.manifest(folder)? {
            Manifest::Workspace => *root != Manifest::None,
            Manifest::Package => *root == Manifest::Package,
            Manifest::None if name == "target" => has(parent, MANIFEST)?,
            // Cargo compiles no other folder of `tests`: it holds fixtures, which may be wrong on purpose.
            Manifest::None if parent.ends_with("tests") && has(parent.parent().unwrap_or(parent), MANIFEST)? => {
                !has(folder, "main.rs")? && !has(folder, "mod.rs")?
            }
            Manifest::None => false,
        })
    }

    fn manifest(self, folder: &Path) -> Result<Manifest, Failure> {
        let Some(bytes) = self.read(&folder.join(MANIFEST))? else { return Ok(Manifest::None) };
        let opens_workspace =
            |line: &str| ["[workspace]", "[workspace."].iter().any(|table| line.trim().starts_with(table));
        let text = String::from_utf8_lossy(&bytes);
        Ok(if text.trim_start_matches('\u{feff}').lines().any(opens_workspace) {
            Manifest::Workspace
        } else {
            Manifest::Package
        })
    }
}

pub fn cannot_read(path: &Path, error: &io::Error) -> Failure {
    Failure::new(format!("cannot read `{}`: {error}", paths::label(path)))
}
