//! The state folder, and fjall in it.

pub mod compactor;
pub mod database;
pub mod state_dir;
pub mod tuning;
