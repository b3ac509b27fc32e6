//! Tokens for SASL OAUTHBEARER, from a function of the user's.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use topo_runtime::BoxError;

use crate::clock;
use crate::model::lock;

/// A bearer token, for [`Config::oauth_token`](crate::Config::oauth_token). `Debug` leaves its text out.
#[derive(Clone)]
pub struct OAuthToken {
    text: String,
    issued_ms: i64,
    expires_ms: i64,
}

impl OAuthToken {
    /// A token that expires after `lifetime`, which an OAuth server calls `expires_in`.
    pub fn new(text: impl Into<String>, lifetime: Duration) -> Self {
        let (issued_ms, lifetime_ms) = (clock::wall_ms(), u32::try_from(lifetime.as_millis()).unwrap_or(u32::MAX));
        Self { text: text.into(), issued_ms, expires_ms: issued_ms + i64::from(lifetime_ms) }
    }
}

impl fmt::Debug for OAuthToken {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("OAuthToken").field("expires_ms", &self.expires_ms).finish_non_exhaustive()
    }
}

/// All clients of a service share one token, until half of its life is over.
#[derive(Clone)]
pub struct TokenSource {
    fetch: Arc<dyn Fn() -> Result<OAuthToken, BoxError> + Send + Sync>,
    last: Arc<Mutex<Option<OAuthToken>>>,
}

// A panic of the function leaves the last token as it was.
impl UnwindSafe for TokenSource {}
impl RefUnwindSafe for TokenSource {}

impl TokenSource {
    pub fn new(fetch: impl Fn() -> Result<OAuthToken, BoxError> + Send + Sync + 'static) -> Self {
        Self { fetch: Arc::new(fetch), last: Arc::default() }
    }

    /// Its text, and when it expires.
    pub fn token(&self) -> Result<(String, i64), String> {
        let last = lock(&self.last).clone().filter(|last| clock::wall_ms() < last.issued_ms.midpoint(last.expires_ms));
        let token =
            last.map_or_else(&*self.fetch, Ok).map_err(|error| format!("could not get an OAuth token: {error}"))?;
        *lock(&self.last) = Some(token.clone());
        Ok((token.text, token.expires_ms))
    }
}

impl fmt::Debug for TokenSource {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a function")
    }
}
