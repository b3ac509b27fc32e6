//! Gives a replay its input: the records of source topics, merged by timestamp, or the rows of a table.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, VecDeque};

use topo_runtime::runner::{Replay, Scope, SourceId, StoreId};

use super::loader::Loader;
use crate::client::{LogReader, RecordQueue};
use crate::config::TIMING;
use crate::model::{BackfillMarker, BackfillMarkers, Fault, Offsets, Outcome, Partition, TaskId};
use crate::startup::backfills::{BackfillWork, ResolvedBackfill};
use crate::task::{BATCH, OpenTask, RecordCollector, RestoringTask, TaskContext, fetch_room};

/// How many records pass between two looks at the clock.
const STRETCH: usize = 64;

pub struct Feed<'a> {
    context: &'a TaskContext,
    backfill: ResolvedBackfill<'a>,
    inputs: Vec<Input>,
    /// Indexes of the inputs that are left. Those of one group are merged, and the groups go one after the other.
    groups: VecDeque<Vec<usize>>,
    /// The inputs of the first group whose next records have arrived, by their timestamps, and those that are awaited.
    heads: BinaryHeap<Reverse<(i64, usize)>>,
    awaited: Vec<usize>,
    table: Option<TablePartition<'a>>,
    reader: LogReader,
}

struct Input {
    id: Partition,
    next: i64,
    end: i64,
    /// The partitions of the store that an earlier attempt has taken further, each with the first offset that it lacks.
    ahead: BTreeMap<i32, i64>,
    /// While it is fetched.
    queue: Option<(RecordQueue, SourceId)>,
}

enum TablePartition<'a> {
    Restoring(Loader<'a>),
    Reading { task: Box<OpenTask<'a>>, last_key: Option<Vec<u8>>, rows: i64 },
}

impl Input {
    fn is_lacking(&self, partition: i32, offset: i64) -> bool {
        self.ahead.get(&partition).is_none_or(|&next| offset >= next)
    }
}

impl<'a> Feed<'a> {
    /// It goes on from the `markers`, and gives each the work that it has.
    pub fn new(
        context: &'a TaskContext,
        backfill: ResolvedBackfill<'a>,
        work: &BackfillWork,
        markers: &mut BackfillMarkers,
    ) -> Outcome<Self> {
        let (mut inputs, mut groups) = (Vec::new(), BTreeMap::<i32, Vec<usize>>::new());
        for (id, range) in &work.ranges {
            let fed = markers.iter_mut().filter(|(partition, _)| backfill.feeds(id, **partition));
            let mut ahead: BTreeMap<i32, i64> = BTreeMap::new();
            for (&partition, marker) in fed {
                marker.next.raise(id, range.start);
                ahead.insert(partition, marker.next.get(id));
            }
            // Even an input with nothing to replay may have an unread record to stop before.
            let is_needed = |&next: &i64| next < range.end || backfill.plan.table.is_none();
            let Some(next) = ahead.values().copied().min().filter(is_needed) else { continue };
            ahead.retain(|_, own| *own > next);
            let is_merged = backfill.is_routed() && backfill.plan.table.is_none();
            groups.entry(if is_merged { 0 } else { id.1 }).or_default().push(inputs.len());
            inputs.push(Input { id: id.clone(), next, end: range.end, ahead, queue: None });
        }
        let reader = LogReader::new(&context.application.environment, &context.clients().input_reader("replay"))?;
        let (groups, heads, awaited) = (groups.into_values().collect(), BinaryHeap::new(), Vec::new());
        let feed = Self { context, backfill, inputs, groups, heads, awaited, table: None, reader };
        markers.iter_mut().for_each(|(&partition, it)| it.total = it.replayed + feed.left(partition, it));
        Ok(feed)
    }

    fn left(&self, partition: i32, marker: &BackfillMarker) -> u64 {
        let inputs = self.inputs.iter().filter(|input| self.backfill.feeds(&input.id, partition));
        inputs.map(|input| input.end.saturating_sub(marker.next.get(&input.id)).max(0) as u64).sum()
    }

    pub fn is_done(&self) -> bool {
        self.groups.is_empty()
    }

    /// Notes all that a partition of the store has been given.
    pub fn mark(&self, partition: i32, marker: &mut BackfillMarker) {
        let inputs = self.inputs.iter().filter(|input| self.backfill.feeds(&input.id, partition));
        inputs.for_each(|input| marker.next.raise(&input.id, input.next));
        marker.replayed = marker.total - self.left(partition, marker);
    }

    pub fn positions(&mut self) -> Offsets {
        let mut positions: Offsets =
            self.inputs.iter().map(|input| (input.id.clone(), input.next.min(input.end))).collect();
        if let Some(TablePartition::Restoring(loader)) = &mut self.table {
            let restores = loader.tasks.iter_mut().flat_map(RestoringTask::restores);
            positions.extend(restores.map(|restore| (restore.queue.id(), restore.queue.next)));
        }
        positions
    }

    /// Replays some of what has arrived, and says whether there was any.
    pub fn step(
        &mut self,
        replay: &mut Replay<'a, OpenTask<'a>>,
        changelog_reader: &LogReader,
        output: &mut RecordCollector<'_>,
    ) -> Outcome<bool> {
        match (self.groups.front(), self.backfill.plan.table) {
            (None, _) => Ok(false),
            (Some(group), Some(table)) => self.replay_rows(group[0], StoreId(table), replay, changelog_reader, output),
            (Some(_), None) => self.replay_records(replay, output),
        }
    }

    fn replay_records(
        &mut self,
        replay: &mut Replay<'a, OpenTask<'a>>,
        output: &mut RecordCollector<'_>,
    ) -> Outcome<bool> {
        let (context, is_merged) = (self.context, self.groups[0].len() > 1);
        let (deadline, fault_of) = (context.now() + TIMING.longest_turn, |error| context.fault_of(error));
        self.reader.consumer.serve()?;
        if self.heads.is_empty() && self.awaited.is_empty() {
            self.fetch()?;
        }
        for count in 0..BATCH {
            while let Some(&index) = self.awaited.last() {
                let input = &mut self.inputs[index];
                let (queue, source) = input.queue.as_mut().expect("the first group is fetched");
                queue.load()?;
                match queue.head() {
                    unread if queue.next >= input.end && (unread.is_some() || queue.is_at_end()) => {
                        unread.map_or(Ok(()), |it| replay.stop_before(*source, &it, output)).map_err(fault_of)?;
                        (input.next, input.queue) = (input.end, None);
                    }
                    Some(head) if is_merged => {
                        self.heads.push(Reverse((replay.timestamp(*source, &head).map_err(fault_of)?, index)))
                    }
                    Some(_) => self.heads.push(Reverse((0, index))),
                    // The next attempt refuses that, unless it is accepted.
                    None if queue.is_out_of_range() => {
                        return Err(Fault::Retriable(format!("`{}` has lost records during a backfill", queue.topic)));
                    }
                    None => return Ok(count > 0),
                }
                self.awaited.pop();
            }
            let Some(Reverse((_, index))) = self.heads.pop() else { return Ok(self.groups.pop_front().is_some()) };
            let input = &self.inputs[index];
            let (queue, source) = input.queue.as_ref().expect("it has a record");
            let record = queue.head().expect("it has a record");
            replay.record(*source, &record, &|at| input.is_lacking(at, record.offset), output).map_err(fault_of)?;
            let input = &mut self.inputs[index];
            input.queue.iter_mut().for_each(|(queue, _)| {
                queue.advance();
                input.next = queue.next;
            });
            self.awaited.push(index);
            if count % STRETCH == 0 && context.now() >= deadline {
                break;
            }
        }
        Ok(true)
    }

    /// Begins with the first group, and fetches ahead for as many of the others as there is room.
    fn fetch(&mut self) -> Outcome {
        self.awaited.clone_from(&self.groups[0]);
        let room = fetch_room(self.context.config()).max(self.awaited.len());
        for &index in self.groups.iter().flatten().take(room) {
            let Input { id: (topic, partition), next, queue: queue @ None, .. } = &mut self.inputs[index] else {
                continue;
            };
            let source =
                self.backfill.path().find(|input| input.topic == *topic).expect("the input is on the path").source;
            *queue = Some((self.reader.read(topic, *partition, *next)?, self.context.source_id(source)));
            self.reader.consumer.look_up(topic);
        }
        Ok(())
    }

    /// No task runs meanwhile, so the rows and their order are the same in every attempt.
    fn replay_rows(
        &mut self,
        index: usize,
        table: StoreId,
        replay: &mut Replay<'a, OpenTask<'a>>,
        reader: &LogReader,
        output: &mut RecordCollector<'_>,
    ) -> Outcome<bool> {
        let (context, input) = (self.context, &mut self.inputs[index]);
        let (partition, fault_of) = (input.id.1, |error| context.fault_of(error));
        match &mut self.table {
            None if context.state.is_leased(&context.application.description.stores()[table.0], partition) => {
                return Ok(false);
            }
            None => {
                let id = TaskId { sub_topology: self.backfill.table().expect("it reads a table").0.id, partition };
                let loader = Loader::new(context, reader, &[id], (Scope::Store(table), &[table.0]), |_| ())?;
                self.table = Some(TablePartition::Restoring(loader));
            }
            Some(TablePartition::Restoring(loader)) => {
                let worked = loader.step()?;
                let Some(task) = loader.take_complete()?.and_then(|mut tasks| tasks.pop()) else { return Ok(worked) };
                task.begin_save()?;
                self.table = Some(TablePartition::Reading { task: Box::new(task), last_key: None, rows: 0 });
            }
            Some(TablePartition::Reading { task, last_key, rows }) => {
                let page = task.engine.rows_after(table, last_key.take(), BATCH).map_err(fault_of)?;
                for row in page.iter() {
                    if *rows >= input.next {
                        replay.row(partition, row, &|at| input.is_lacking(at, *rows), output).map_err(fault_of)?;
                        input.next = *rows + 1;
                    }
                    *rows += 1;
                }
                *last_key = page.iter().next_back().map(|row| row.key.to_vec());
                if last_key.is_none() {
                    (input.next, self.table) = (i64::MAX, None);
                    self.groups.pop_front();
                }
            }
        }
        Ok(true)
    }
}
