//! Requests to the first of a registry's servers that answers.

use std::io::Read;
use std::time::Duration;
use std::{iter, panic, thread};

use reqwest::blocking::Client;
use reqwest::header::{ACCEPT, CONTENT_TYPE};
use reqwest::{Certificate, Url};
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::codec::unfit::shortened;
use crate::error::{Error, ErrorKind};

const MEDIA_TYPE: &str = "application/vnd.schemaregistry.v1+json";
/// For one answer, and for the texts of all that a schema refers to.
pub(super) const MOST_MEBIBYTES: usize = 8;

#[derive(Clone)]
pub(super) struct Connection {
    /// Without credentials. None where the text was not an HTTP URL, since it may hold a password.
    pub urls: Vec<Option<String>>,
    pub credentials: Option<(String, String)>,
    pub root_certificates: Option<Vec<u8>>,
    pub timeout: Duration,
}

impl Connection {
    pub fn new(urls: &str) -> Self {
        let mut credentials = None;
        let split = |text: &str| {
            let mut url = Url::parse(text.trim()).ok().filter(|url| matches!(url.scheme(), "http" | "https"))?;
            let decode = |part: &str| percent_encoding::percent_decode_str(part).decode_utf8_lossy().into_owned();
            credentials =
                credentials.take().or(url.password().map(|password| (decode(url.username()), decode(password))));
            url.set_username("").and(url.set_password(None)).ok()?;
            Some(url.into())
        };
        let urls = urls.split(',').map(split).collect();
        Self { urls, credentials, root_certificates: None, timeout: Duration::from_secs(10) }
    }

    pub fn open(&self) -> Result<Http, String> {
        let urls = self.urls.iter().map(|url| Url::parse(url.as_ref()?).ok()).collect::<Option<_>>();
        let urls = urls.ok_or("a URL must start with `http://` or `https://`")?;
        let parse = |pem: &Vec<u8>| Certificate::from_pem_bundle(pem).ok().filter(|roots| !roots.is_empty());
        let roots = self.root_certificates.as_ref().map_or(Some(Vec::new()), parse);
        let roots = roots.ok_or("the root certificates are not PEM")?;
        let client = outside_async(|| Client::builder().tls_certs_merge(roots).build());
        Ok(Http { client: client.map_err(|error| causes(&error))?, urls, connection: self.clone() })
    }
}

pub(super) struct Http {
    client: Client,
    urls: Vec<Url>,
    connection: Connection,
}

impl Http {
    /// With a body it is a POST, and otherwise a GET.
    pub fn call<T: DeserializeOwned + Send>(
        &self,
        path: &[&str],
        subject: Option<&str>,
        body: Option<&Value>,
    ) -> Result<T, Failure> {
        let call = |server: &Url| {
            let mut url = server.clone();
            url.path_segments_mut().expect("an HTTP URL has a path").pop_if_empty().extend(path);
            if let Some(subject) = subject {
                url.query_pairs_mut().append_pair("subject", subject);
            }
            self.send(url, body)
        };
        outside_async(|| {
            let mut answers = self.urls.iter().map(call);
            let is_answer = |answer: &Result<T, Failure>| !answer.as_ref().is_err_and(Failure::is_away);
            let first = answers.next().expect("there is at least one URL");
            if is_answer(&first) { first } else { answers.find(is_answer).unwrap_or(first) }
        })
    }

    fn send<T: DeserializeOwned>(&self, url: Url, body: Option<&Value>) -> Result<T, Failure> {
        let mut request = match body {
            Some(body) => self.client.post(url).header(CONTENT_TYPE, MEDIA_TYPE).body(body.to_string()),
            None => self.client.get(url),
        };
        if let Some((user, password)) = &self.connection.credentials {
            request = request.basic_auth(user, Some(password));
        }
        // The time-out of a request covers its whole answer, whereas that of a client starts anew with each read.
        let request =
            request.timeout(self.connection.timeout).header(ACCEPT, format!("{MEDIA_TYPE}, application/json"));
        let lost = |error: &dyn std::error::Error| Failure { status: None, code: 0, reason: causes(error) };
        let (answer, mut bytes) = (request.send().map_err(|error| lost(&error))?, Vec::new());
        let status = answer.status();
        answer.take((MOST_MEBIBYTES << 20) as u64 + 1).read_to_end(&mut bytes).map_err(|error| lost(&error))?;
        let failure = |code, reason| Failure { status: Some(status.as_u16()), code, reason };
        if bytes.len() > MOST_MEBIBYTES << 20 {
            return Err(failure(0, format!("its answer is larger than the limit of {MOST_MEBIBYTES} MiB")));
        }
        if status.is_success() {
            return serde_json::from_slice(&bytes)
                .map_err(|error| failure(0, format!("its answer is not a registry's: {error}")));
        }
        let refusal: Value = serde_json::from_slice(&bytes).unwrap_or_default();
        let message = refusal["message"].as_str().map(|message| format!(": {message}")).unwrap_or_default();
        Err(failure(refusal["error_code"].as_u64().unwrap_or(0), format!("it answered {}{message}", status.as_u16())))
    }
}

/// reqwest's blocking client panics on a thread of an async runtime, where a test may run a driver.
fn outside_async<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    thread::scope(|scope| scope.spawn(work).join()).unwrap_or_else(|panic| panic::resume_unwind(panic))
}

pub(super) struct Failure {
    /// None if the request or its answer was lost.
    pub status: Option<u16>,
    /// The registry's own, or zero.
    pub code: u64,
    reason: String,
}

impl Failure {
    /// Whether asking again may help. The registry reports its own time-outs as 500.
    fn is_away(&self) -> bool {
        matches!(self.status, None | Some(408 | 429 | 500..))
    }

    /// No failure of the registry's is the fault of a record.
    pub fn into_error(self, doing: &str) -> Error {
        let kind = if self.is_away() { ErrorKind::Unavailable } else { ErrorKind::Usage };
        Error::new(kind, format!("could not {doing} at the schema registry: {}", shortened(self.reason)))
    }
}

fn causes(error: &dyn std::error::Error) -> String {
    iter::successors(error.source(), |&cause| cause.source())
        .fold(error.to_string(), |text, cause| format!("{text}: {cause}"))
}
