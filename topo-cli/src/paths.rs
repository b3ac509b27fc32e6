//! Paths as the program compares them, and as people read them.

use std::env;
use std::path::{Component, Path, PathBuf};

pub const MANIFEST: &str = "Cargo.toml";

/// Absolute, and with its folders resolved. If the file itself is a symbolic link, it is not followed.
pub fn resolve(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let mut folders = path.ancestors().skip(usize::from(!path.is_dir()));
    let resolved = folders.find_map(|folder| Some(folder.canonicalize().ok()?.join(path.strip_prefix(folder).ok()?)));
    resolved.map_or(path.clone(), |resolved| resolved.components().collect())
}

/// Relative to the current folder, unless the two share only the root.
pub fn label(path: &Path) -> String {
    let current = resolve(&env::current_dir().unwrap_or_default());
    let shared =
        current.ancestors().enumerate().find(|(_, folder)| path.starts_with(folder) && folder.parent().is_some());
    let Some((steps_up, folder)) = shared else { return path.display().to_string() };
    let below = path.components().skip(folder.components().count());
    let relative: PathBuf = std::iter::repeat_n(Component::ParentDir, steps_up).chain(below).collect();
    if relative.as_os_str().is_empty() { ".".to_owned() } else { with_slashes(&relative) }
}

pub fn with_slashes(relative: &Path) -> String {
    relative.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
}

/// The nearest folder with a manifest, at or above `path`.
pub fn package_of(path: &Path) -> Option<&Path> {
    path.ancestors().find(|folder| folder.join(MANIFEST).is_file())
}
