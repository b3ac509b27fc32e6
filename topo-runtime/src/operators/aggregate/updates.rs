//! What one record does to the windows of its key. All of it is computed and encoded before any is written, so that a
//! failure leaves the store unchanged.

use std::ops::Range;

use crate::codec::Codec;
use crate::engine::{NodeContext, StoreId};
use crate::error::Result;

/// The total of a key or a window after one more record.
pub(super) struct TotalUpdate<A> {
    pub new: Option<A>,
    pub old: Option<A>,
    pub timestamp: i64,
}

/// `W` says which window each is for.
pub(super) struct Updates<W, A> {
    store: StoreId,
    /// The length of a key of the store, with its window.
    key_bytes: usize,
    steps: Vec<(W, TotalUpdate<A>, Range<usize>)>,
    encoded: Vec<u8>,
}

impl<W, A: Codec> Updates<W, A> {
    pub fn new(store: StoreId) -> Self {
        Self { store, key_bytes: 0, steps: Vec::new(), encoded: Vec::new() }
    }

    #[inline]
    pub fn begin(&mut self, key_bytes: usize) {
        self.key_bytes = key_bytes;
        self.steps.clear();
        self.encoded.clear();
    }

    #[inline]
    pub fn push(&mut self, context: &NodeContext<'_, '_>, window: W, step: TotalUpdate<A>) -> Result<()> {
        let start = self.encoded.len();
        if let Some(new) = &step.new {
            context.in_store(self.store).value().append(new, &mut self.encoded)?;
            context.check_entry_size(self.store, self.key_bytes + self.encoded.len() - start)?;
        }
        self.steps.push((window, step, start..self.encoded.len()));
        Ok(())
    }

    /// Each with the bytes of its new total.
    #[inline]
    pub fn drain(&mut self) -> impl Iterator<Item = (W, TotalUpdate<A>, Option<&[u8]>)> {
        self.steps.drain(..).map(|(window, step, range)| {
            let encoded = step.new.as_ref().map(|_| &self.encoded[range]);
            (window, step, encoded)
        })
    }
}
