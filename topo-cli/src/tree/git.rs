//! A commit, checked out in a temporary folder so that Cargo can read it. The work tree is never touched.

use std::fs;
use std::io::Write;
#[cfg(unix)]
use std::os::unix::fs::symlink;
#[cfg(windows)]
use std::os::windows::fs::symlink_dir as symlink;
use std::path::{Component, Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::paths;
use crate::report::{Failure, Problem};

/// Outside the input's package, only what Cargo and the search for fragments read is checked out.
const NEEDED_ENDINGS: [&str; 5] = [".rs", ".toml", ".lock", ".cargo/config", ".cargo-checksum.json"];
const SYMBOLIC_LINK: &str = "120000";
const SUBMODULE: &str = "160000";

pub struct Commit {
    /// As the user typed it.
    pub reference: String,
    /// The top of the work tree.
    pub top: PathBuf,
    /// Stands for the root of the file system.
    folder: TempDir,
}

impl Commit {
    /// Looks `reference` up in the repository that holds `input`.
    pub fn check_out(reference: &str, input: &Path) -> Result<Self, Failure> {
        let near = input.ancestors().find(|folder| folder.is_dir()).unwrap_or(input);
        let top = answer(git(near).args(["rev-parse", "--show-toplevel"]), "").map_err(|complaint| {
            let message = format!("`--against` needs a git repository around `{}`", paths::label(input));
            Problem::new(message).note(complaint).help("to compare two files, run `cargo topo diff OLD NEW`")
        })?;
        let revision = format!("{reference}^{{commit}}");
        let id =
            answer(git(near).args(["rev-parse", "--verify", "--end-of-options", &revision]), "").map_err(|_| {
                Problem::new(format!("git knows no commit `{reference}`"))
                    .help("in a shallow clone, such as CI makes, fetch it first")
            })?;
        let cannot_read = |complaint| Problem::new(format!("git cannot check out `{reference}`")).note(complaint);
        let folder = tempfile::tempdir_in(paths::resolve(&std::env::temp_dir()));
        let folder = folder.map_err(|error| cannot_read(error.to_string()))?;
        let commit = Self { reference: reference.to_owned(), top: paths::resolve(top.as_ref()), folder };
        commit.write_files(&commit.top, &id, paths::package_of(input).unwrap_or(input)).map_err(cannot_read)?;
        commit.link_outer_folders();
        Ok(commit)
    }

    /// Where the commit's version of a file or folder of the work tree is.
    pub fn old_path(&self, path: &Path) -> PathBuf {
        let below_root = path.strip_prefix(root_of(path)).unwrap_or(path);
        self.folder.path().join(below_root)
    }

    /// The inverse of [`Self::old_path`].
    pub fn new_path(&self, old: &Path) -> Option<PathBuf> {
        Some(root_of(&self.top).join(old.strip_prefix(self.folder.path()).ok()?))
    }

    /// Writes the files of the commit `id` of `repository`, and of its submodules that are at hand.
    fn write_files(&self, repository: &Path, id: &str, package: &Path) -> Result<(), String> {
        let (listing, mut needed) = (answer(git(repository).args(["ls-tree", "-rz", id]), "")?, String::new());
        for entry in listing.split_terminator('\0') {
            let (object, name) = entry.split_once('\t').unwrap_or_default();
            let path = repository.join(name);
            if object.starts_with(SUBMODULE) && path.join(".git").exists() {
                // If that commit has not been fetched, whatever needs its files says that they are missing.
                let _ = self.write_files(&path, object.rsplit(' ').next().unwrap_or_default(), package);
            } else if object.starts_with(SYMBOLIC_LINK)
                || path.starts_with(package)
                || NEEDED_ENDINGS.iter().any(|ending| name.ends_with(ending))
            {
                needed.extend([entry, "\0"]);
            }
        }
        let (target, index) = (self.old_path(repository), self.folder.path().join(format!(".index-{id}")));
        fs::create_dir_all(&target).map_err(|error| error.to_string())?;
        answer(git(repository).env("GIT_INDEX_FILE", &index).args(["update-index", "-z", "--index-info"]), &needed)?;
        let prefix = format!("--prefix={}/", target.display());
        answer(git(repository).env("GIT_INDEX_FILE", &index).args(["checkout-index", "--all", &prefix]), "").map(drop)
    }

    /// Links to all that lies around the work tree, so that a dependency such as `path = "../parts"` is still found.
    /// If a link that matters cannot be made, Cargo names the path that it misses.
    fn link_outer_folders(&self) {
        for entry in self.top.ancestors().skip(1).flat_map(fs::read_dir).flatten().flatten() {
            let _ = symlink(entry.path(), self.old_path(&entry.path()));
        }
    }
}

fn root_of(path: &Path) -> PathBuf {
    path.components().take_while(|component| !matches!(component, Component::Normal(_))).collect()
}

fn git(folder: &Path) -> Command {
    let mut command = Command::new("git");
    // A hook sets these, relative to another folder.
    command.env_remove("GIT_DIR").env_remove("GIT_WORK_TREE").env_remove("GIT_INDEX_FILE");
    command.env("GIT_LFS_SKIP_SMUDGE", "1").arg("-C").arg(folder);
    command
}

/// Its output, or the first line of its complaint.
fn answer(command: &mut Command, input: &str) -> Result<String, String> {
    let mut run = || {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        child.stdin.take().map_or(Ok(()), |mut stdin| stdin.write_all(input.as_bytes()))?;
        child.wait_with_output()
    };
    let output = run().map_err(|error| format!("cannot run `git`: {error}"))?;
    match output.status.success() {
        true => Ok(String::from_utf8_lossy(&output.stdout).trim_end().to_owned()),
        false => Err(String::from_utf8_lossy(&output.stderr).lines().next().unwrap_or_default().to_owned()),
    }
}
