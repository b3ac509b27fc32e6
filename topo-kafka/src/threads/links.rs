//! What a thread is given when it starts.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, TryRecvError};

use super::directory::Directory;
use super::mailbox::Mailboxes;
use super::shutdown::{Controls, Shutdown};
use crate::client::{Address, Platform};
use crate::model::{Fault, Outcome};
use crate::task::TaskContext;

/// What connects the threads with the service's handles. It outlasts a change of the layout.
#[derive(Clone)]
pub struct Channels {
    pub controls: Arc<Controls>,
    pub mailboxes: Arc<Mailboxes>,
    pub directory: Arc<Directory>,
}

#[derive(Clone)]
pub struct Links {
    pub context: Arc<TaskContext>,
    pub shutdown: Arc<Shutdown>,
    pub channels: Channels,
    /// The supervisor waits until no clone of it is left. It comes last, so that the context is dropped before it.
    pub supervisor: Address<()>,
}

impl Links {
    pub fn platform(&self) -> &(dyn Platform + 'static) {
        &*self.context.application.environment.platform
    }

    /// Starts a thread with an inbox. If it fails, the others halt.
    pub fn spawn<T: Send + 'static>(
        &self,
        name: &str,
        work: impl FnOnce(&Self, Receiver<T>) -> Outcome + Send + 'static,
    ) -> Outcome<Address<T>> {
        let links = self.clone();
        self.platform().spawn_with_inbox(name, move |inbox| {
            let outcome = catch_unwind(AssertUnwindSafe(|| work(&links, inbox)));
            if let Err(fault) = outcome.unwrap_or_else(|payload| Err(Fault::of_panic(None, &*payload))) {
                links.shutdown.halt(fault);
            }
        })
    }
}

/// Takes the messages that have arrived, and says whether more can come.
pub fn drain<T>(inbox: &Receiver<T>, mut take: impl FnMut(T) -> Outcome) -> Outcome<bool> {
    loop {
        match inbox.try_recv() {
            Ok(message) => take(message)?,
            Err(error) => return Ok(error == TryRecvError::Empty),
        }
    }
}
