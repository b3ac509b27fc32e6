//! The real binary, in temporary packages.

mod check;
mod deployed;
mod describe;
mod diff;
mod edits;
mod explain;
mod formats;
mod fragments;
mod generated;
mod graph;
mod history;
mod input;
#[cfg(target_os = "linux")]
mod limits;
mod lock;
mod long_lines;
mod pin;
mod project;
mod unread;
