//! Counts the records that enter each node, so that a rehearsal knows which paths they take.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::Range;

use super::stage::Stage;
use super::{NodeContext, Operator, Slot};
use crate::error::{Error, ErrorKind, Result};

/// A made-up number may be taken for a quantity, and its record then fans out without end.
const MOST_VISITS: usize = 2_000;

thread_local! {
    /// By node. A driver runs in its caller's thread.
    static VISITS: RefCell<BTreeMap<usize, usize>> = const { RefCell::new(BTreeMap::new()) };
}

/// How often each node was entered since the last call.
pub(crate) fn take() -> BTreeMap<usize, usize> {
    VISITS.take()
}

/// `stages` are the first of each node.
pub(super) fn count(stages: &mut [Stage<'_>]) {
    for stage in stages.iter_mut().filter(|stage| stage.source.is_none()) {
        stage.operator = Some(RefCell::new(Box::new(Counted(stage.operator.take().map(RefCell::into_inner)))));
    }
}

struct Counted<'s>(Option<Box<dyn Operator<'s> + 's>>);

impl<'s> Operator<'s> for Counted<'s> {
    fn process(&mut self, context: &mut NodeContext<'_, 's>, slot: Slot<'_>) -> Result<()> {
        let node = context.node_id().0;
        if VISITS.with_borrow_mut(|visits| *visits.entry(node).and_modify(|count| *count += 1).or_insert(1))
            > MOST_VISITS
        {
            let message = format!("one record becomes over {MOST_VISITS} in `{}`", context.node_name());
            return Err(Error::new(ErrorKind::Usage, message));
        }
        match &mut self.0 {
            Some(operator) => operator.process(context, slot),
            None => context.forward_slot(slot),
        }
    }

    fn start(&mut self, context: &mut NodeContext<'_, 's>) -> Result<()> {
        self.0.as_mut().map_or(Ok(()), |operator| operator.start(context))
    }

    fn close(&mut self, context: &mut NodeContext<'_, 's>, close_times: Range<i64>) -> Result<()> {
        self.0.as_mut().map_or(Ok(()), |operator| operator.close(context, close_times))
    }

    fn flush(&mut self, context: &mut NodeContext<'_, 's>) -> Result<()> {
        self.0.as_mut().map_or(Ok(()), |operator| operator.flush(context))
    }
}
