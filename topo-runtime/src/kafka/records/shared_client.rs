//! A producer's client, whose calls may never return.

use std::ops::Deref;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use rdkafka::error::{KafkaError, KafkaResult};

use super::sender::Client;
use crate::kafka::setup::cluster::RETRY_PAUSE;

/// How long after its time-out a call is given up for lost.
const GRACE: Duration = Duration::from_secs(2);

/// It is destroyed on a thread of its own, since that hangs when librdkafka does.
pub(super) struct SharedClient(Option<Arc<Client>>);

impl SharedClient {
    pub fn new(client: Client) -> Self {
        Self(Some(Arc::new(client)))
    }

    /// Makes a transactional call on a thread of its own, since librdkafka may never return from one whose coordinator
    /// has died (its issue 5456). The client then stays with that thread, and its successor fences it.
    pub fn call(
        &self,
        timeout: Duration,
        call: impl Fn(&Client, Duration) -> KafkaResult<()> + Send + 'static,
    ) -> Result<KafkaResult<()>, String> {
        let (client, deadline) = (Arc::clone(self), Instant::now() + timeout);
        let (reply, receiver) = mpsc::channel();
        let spawned = thread::Builder::new().name("topo-commit".to_owned()).spawn(move || {
            let mut result = call(&client, timeout);
            while matches!(&result, Err(KafkaError::Transaction(error)) if error.is_retriable())
                && Instant::now() + RETRY_PAUSE < deadline
            {
                thread::sleep(RETRY_PAUSE);
                result = call(&client, deadline.saturating_duration_since(Instant::now()));
            }
            drop(client);
            reply.send(result).ok();
        });
        spawned.map_err(|error| error.to_string())?;
        receiver.recv_timeout(timeout + GRACE).map_err(|_| format!("librdkafka did not return within {timeout:?}"))
    }
}

impl Deref for SharedClient {
    type Target = Arc<Client>;

    fn deref(&self) -> &Arc<Client> {
        self.0.as_ref().expect("only dropping takes it")
    }
}

impl Drop for SharedClient {
    fn drop(&mut self) {
        let (client, (done, receiver)) = (self.0.take(), mpsc::channel::<()>());
        thread::Builder::new().name("topo-close".to_owned()).spawn(move || drop((client, done))).ok();
        receiver.recv_timeout(GRACE).ok();
    }
}
