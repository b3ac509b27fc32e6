//! What becomes of an input whose log does not have its next offset.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::links::Links;
use crate::client::{Background, LogReader};
use crate::model::{Fault, Offsets, Outcome, Partition};
use crate::startup::checks::inputs;
use crate::task::ActiveTask;

/// Looks up the offsets of such logs, without making the stream thread wait.
#[derive(Default)]
pub struct OutOfRange(Option<Background<BTreeMap<Partition, Range<i64>>>>);

impl OutOfRange {
    /// An input goes on from the start of its log if that is accepted. Otherwise the service commits, and stops.
    pub fn resolve(&mut self, links: &Links, tasks: &mut [ActiveTask<'_>]) -> Outcome {
        let Links { context, shutdown, .. } = links;
        let logs = Background::take_result(&mut self.0).transpose()?.unwrap_or_default();
        let mut unknown = Offsets::new();
        for queue in tasks.iter_mut().flat_map(ActiveTask::queues).filter(|queue| queue.is_out_of_range()) {
            let Some(log) = logs.get(&queue.id()) else {
                unknown.insert(queue.id(), queue.next);
                continue;
            };
            match context.config().refuse([inputs::out_of_range(&queue.id(), queue.next, log)]) {
                Ok(()) => queue.seek(log.start)?,
                Err(error) => shutdown.halt(error.into()),
            }
        }
        if unknown.is_empty() || self.0.is_some() {
            return Ok(());
        }
        let (admin, environment) = (Arc::clone(&context.application.admin), context.application.environment.clone());
        let setup = context.clients().offset_reader();
        let look_up = move || {
            let (starts, ends) = (admin.starts(unknown.keys().cloned())?, admin.ends(unknown.keys().cloned())?);
            // A thread that has stood still may not know yet that another has read these records, and purged them.
            let committed = LogReader::new(&environment, &setup)?.committed(unknown.keys().cloned())?;
            if committed.iter().any(|(input, offset)| *offset > unknown[input]) {
                return Err(Fault::Retriable("another member has read on in an input of this thread".to_owned()));
            }
            Ok(starts.into_iter().zip(ends.into_values()).map(|((log, start), end)| (log, start..end)).collect())
        };
        Background::start(links.platform(), "offsets", look_up).map(|lookup| self.0 = Some(lookup))
    }
}
