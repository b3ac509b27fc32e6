//! Without transactions, the tasks from before an outage. Starting over would repeat their uncommitted work.

use super::task_manager::TaskManager;
use crate::client::{Background, LogReader};
use crate::model::Outcome;
use crate::protocol::Tasks;
use crate::task::{LastWrites, TaskContext};

pub struct SuspendedTasks<'a> {
    pub manager: TaskManager<'a>,
    check: Option<Background<bool>>,
}

impl<'a> SuspendedTasks<'a> {
    pub fn new(manager: TaskManager<'a>) -> Option<Self> {
        Some(Self { manager: manager.suspend()?, check: None })
    }

    /// Whether they are all among `owned`, and nobody else has worked on them meanwhile. None until that is known.
    pub fn are_intact(&mut self, context: &TaskContext, owned: &Tasks) -> Outcome<Option<bool>> {
        if !self.manager.tasks.iter().all(|task| owned.contains(&task.open.id)) {
            return Ok(Some(false));
        }
        if self.check.is_none() {
            let mut writes = LastWrites::default();
            self.manager.tasks.iter().for_each(|task| task.add_last_writes(&mut writes));
            let (environment, setup) = (context.application.environment.clone(), context.clients().restorer("resume"));
            let check = move || are_last(&writes, &LogReader::new(&environment, &setup)?);
            self.check = Some(Background::start(&*context.application.environment.platform, "resume", check)?);
        }
        Background::take_result(&mut self.check).transpose()
    }

    /// The thread has left the group, so a check that is under way says nothing of the time to come.
    pub fn forget_check(&mut self) {
        self.check = None;
    }
}

/// Whether neither the group's offsets nor the changelogs have anything after these writes.
fn are_last(writes: &LastWrites, reader: &LogReader) -> Outcome<bool> {
    let found = reader.committed(writes.offsets.keys().cloned())?;
    let offsets_fit = writes.offsets.iter().all(|(input, own)| own.contains(&found.get(input).copied()));
    Ok(offsets_fit && reader.first_records(&writes.changelog_ends)?.is_empty())
}
