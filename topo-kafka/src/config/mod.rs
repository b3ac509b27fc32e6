//! The user's settings, and those that follow from them.

mod acceptance;
mod bad_records;
mod checks;
mod client_settings;
mod client_setup;
mod oauth;
mod options;
mod properties;
mod timeouts;
mod timing;

pub use client_settings::Role;
pub use client_setup::{CAUTIOUS_BATCH_BYTES, ClientSetup, ClientSetups, DEFAULT_MESSAGE_BYTES};
pub use oauth::{OAuthToken, TokenSource};
pub use options::{Config, Guarantee};
pub use properties::BadSetting;
pub use timing::TIMING;
