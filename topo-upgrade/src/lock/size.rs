//! The limits of a lock file, which keep a generated or a mistaken file from stalling a build.

use std::path::Path;
use std::{fs, io};

use super::LockError;
use crate::contents::Contents;
use crate::line::lines;

const MOST_MEBIBYTES: usize = 32;
/// A store takes about seven.
const MOST_LAYOUT_LINES: usize = 50_000;
pub(super) const TOO_LARGE: &str =
    "restore the file from version control, or split a topology of this size into several";

/// As `fs::read_to_string`, but a file beyond the limit is not read.
pub fn read_lock_file(path: &Path) -> io::Result<String> {
    if fs::metadata(path)?.len() > (MOST_MEBIBYTES << 20) as u64 {
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, too_many_bytes()));
    }
    fs::read_to_string(path)
}

pub fn check_lock_size(text: &str) -> Result<(), LockError> {
    let refuse = |line, message| Err(LockError { line, message, help: TOO_LARGE });
    if text.len() > MOST_MEBIBYTES << 20 {
        return refuse(1, too_many_bytes());
    }
    match lines(text).take_while(|(_, line)| *line != Contents::HEADING).nth(MOST_LAYOUT_LINES) {
        Some((line, _)) => refuse(line, format!("the layout in a lock file has at most {MOST_LAYOUT_LINES} lines")),
        None => Ok(()),
    }
}

fn too_many_bytes() -> String {
    format!("a lock file has at most {MOST_MEBIBYTES} MiB")
}
