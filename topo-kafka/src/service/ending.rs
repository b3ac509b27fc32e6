//! How a service has ended, for those who wait for that.

use std::sync::Mutex;
use std::task::Waker;
use std::time::Duration;

use crate::client::Platform;
use crate::model::{Error, lock};

#[derive(Default)]
pub struct Ending(Mutex<Waiting>);

#[derive(Default)]
struct Waiting {
    result: Option<Result<(), Error>>,
    wakers: Vec<Waker>,
}

impl Ending {
    /// Only the first result counts.
    pub fn finish(&self, result: Result<(), Error>) {
        let wakers = {
            let Waiting { result: known, wakers } = &mut *lock(&self.0);
            known.get_or_insert(result);
            std::mem::take(wakers)
        };
        wakers.into_iter().for_each(Waker::wake);
    }

    pub fn has_come(&self) -> bool {
        lock(&self.0).result.is_some()
    }

    pub fn poll(&self, waker: &Waker) -> Option<Result<(), Error>> {
        let Waiting { result, wakers } = &mut *lock(&self.0);
        if result.is_none() && !wakers.iter().any(|known| known.will_wake(waker)) {
            wakers.push(waker.clone());
        }
        result.clone()
    }

    /// None if the time is over first.
    pub fn wait(&self, platform: &dyn Platform, timeout: Duration) -> Option<Result<(), Error>> {
        let (waker, deadline) = (platform.waker(), platform.now() + timeout);
        loop {
            match (self.poll(&waker), platform.now()) {
                (None, now) if now < deadline => platform.park(deadline - now),
                (result, _) => return result,
            }
        }
    }
}
