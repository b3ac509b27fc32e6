//! Hands OAuth tokens to librdkafka.

use std::ffi::{CString, c_char};
use std::ptr;

use rdkafka::ClientContext;
use rdkafka::client::Client;
use rdkafka::types::RDKafkaRespErr;

use crate::config::TokenSource;
use crate::model::{Fault, Outcome};

/// librdkafka needs one for its logs. The broker takes the real one from the token.
pub const PRINCIPAL: &str = "topo";

/// rdkafka asks for a token only while a client is polled, and it never polls an admin client. So each client gets
/// its first one here.
#[expect(unsafe_code, reason = "rdkafka has no safe way to set a token")]
pub fn give_token<C: ClientContext>(tokens: &TokenSource, client: &Client<C>) -> Outcome {
    let (token, expires_ms) = tokens.token().map_err(Fault::Retriable)?;
    // librdkafka's own reason may quote the token.
    let refused =
        || Fault::Retriable("the OAuth token has expired, or has characters that a token cannot have".to_owned());
    let [text, principal] = [&*token, PRINCIPAL].map(CString::new);
    let (text, principal) = text.ok().zip(principal.ok()).ok_or_else(refused)?;
    let mut reason: [c_char; 512] = [0; 512];
    // SAFETY: the client and both strings outlive the call, which copies them. There are no extensions to read, and
    // it writes at most the given length to `reason`.
    let outcome = unsafe {
        rdkafka::bindings::rd_kafka_oauthbearer_set_token(
            client.native_ptr(),
            text.as_ptr(),
            expires_ms,
            principal.as_ptr(),
            ptr::null_mut(),
            0,
            reason.as_mut_ptr(),
            reason.len(),
        )
    };
    if outcome == RDKafkaRespErr::RD_KAFKA_RESP_ERR_NO_ERROR { Ok(()) } else { Err(refused()) }
}
