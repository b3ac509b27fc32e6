//! How threads tell each other things. Sending never waits.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::task::Waker;

use super::platform::Platform;
use crate::model::{Fault, Moment, Outcome};

/// Sends to one thread, and wakes it. Dropping an address also wakes the thread, which so notices when none is left.
pub struct Address<T> {
    sender: mpsc::Sender<T>,
    waker: WakeOnDrop,
}

#[derive(Clone)]
struct WakeOnDrop(Waker);

impl Drop for WakeOnDrop {
    fn drop(&mut self) {
        self.0.wake_by_ref();
    }
}

impl<T> Address<T> {
    /// A thread that has ended needs no message.
    pub fn send(&self, message: T) {
        self.sender.send(message).ok();
        self.wake();
    }

    pub fn wake(&self) {
        self.waker.0.wake_by_ref();
    }
}

impl<T> Clone for Address<T> {
    fn clone(&self) -> Self {
        Self { sender: self.sender.clone(), waker: self.waker.clone() }
    }
}

impl dyn Platform {
    /// An inbox for the calling thread.
    pub fn inbox<T>(&self) -> (Address<T>, Receiver<T>) {
        let (sender, inbox) = mpsc::channel();
        (Address { sender, waker: WakeOnDrop(self.waker()) }, inbox)
    }

    pub fn spawn_with_inbox<T: Send + 'static>(
        &self,
        name: &str,
        work: impl FnOnce(Receiver<T>) + Send + 'static,
    ) -> Outcome<Address<T>> {
        let (sender, inbox) = mpsc::channel();
        Ok(Address { sender, waker: WakeOnDrop(self.spawn(name, Box::new(move || work(inbox)))?) })
    }

    /// Waits for a message. None once the deadline has passed, or nobody can send one.
    pub fn receive<T>(&self, inbox: &Receiver<T>, deadline: Moment) -> Option<T> {
        loop {
            match (inbox.try_recv(), self.now()) {
                (Err(TryRecvError::Empty), now) if now < deadline => self.park(deadline - now),
                (received, _) => return received.ok(),
            }
        }
    }
}

/// Requests that run on a thread of their own, for a caller that must not wait for the cluster.
pub struct Background<T>(Receiver<Outcome<T>>);

impl<T: Send + 'static> Background<T> {
    /// The calling thread is woken when it is done.
    pub fn start(
        platform: &(dyn Platform + 'static),
        name: &str,
        work: impl FnOnce() -> Outcome<T> + Send + 'static,
    ) -> Outcome<Self> {
        let (caller, inbox) = platform.inbox();
        let run = move || {
            let outcome = catch_unwind(AssertUnwindSafe(work));
            caller.send(outcome.unwrap_or_else(|payload| Err(Fault::of_panic(None, &*payload))));
        };
        platform.spawn(name, Box::new(run)).map(|_| Self(inbox))
    }

    /// Takes the result of the work in `slot`, and empties the slot, if the work is done.
    pub fn take_result(slot: &mut Option<Self>) -> Option<Outcome<T>> {
        let result = slot.as_ref()?.0.try_recv().ok()?;
        *slot = None;
        Some(result)
    }

    /// None if it is not done by then.
    pub fn wait(self, platform: &(dyn Platform + 'static), deadline: Moment) -> Option<Outcome<T>> {
        platform.receive(&self.0, deadline)
    }
}
