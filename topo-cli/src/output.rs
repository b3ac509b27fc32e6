//! Standard output and standard error: colour only on a terminal, and no error for a closed pipe.

use std::io::{ErrorKind, Write};

use serde_json::Value;

use crate::excerpt::printable;
use crate::report::Failure;

/// The version of every JSON answer.
const JSON_VERSION: u32 = 1;

/// Writes text that may hold colours.
pub fn styled(text: &str) -> Result<(), Failure> {
    finish(anstream::stdout().lock(), text.as_bytes())
}

/// Writes bytes as they are.
pub fn exact(bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
    finish(std::io::stdout().lock(), bytes.as_ref())
}

pub fn json(mut object: Value) -> Result<(), Failure> {
    object["version"] = JSON_VERSION.into();
    exact(format!("{object:#}\n"))
}

/// A closed pipe is no failure, so that the exit code still gives the answer.
fn finish(mut out: impl Write, bytes: &[u8]) -> Result<(), Failure> {
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error. Whatever it quotes cannot act on the terminal.
pub fn remark(line: impl AsRef<str>) {
    styled_error(&printable(line.as_ref()));
}

/// Writes lines that may hold colours to standard error. If that fails, there is nowhere left to say so.
pub fn styled_error(text: &str) {
    let _ = anstream::stderr().write_all(format!("{}\n", text.trim_end()).as_bytes());
}
