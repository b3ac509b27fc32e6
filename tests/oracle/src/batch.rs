//! What each step gives, computed from all the input at once.

use std::collections::{BTreeMap, BTreeSet};

use crate::functions::*;
use crate::input::Input;
use crate::program::{Derive, Fold, Join, Operator, Program, Stateless, Window};

/// A record of a stream, or a row of a table.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub key: FullKey,
    pub value: i64,
    pub time: i64,
    /// The place in the input of the record that led to it.
    pub cause: usize,
}

pub struct Batch<'a> {
    pub program: &'a Program,
    pub input: &'a [Input],
}

/// Whether the closures that can panic take it.
fn is_sound(row: &Row) -> bool {
    !is_poison(&row.key, row.value)
}

fn joined(kind: Join, left: Option<&Row>, right: Option<&Row>) -> Option<Row> {
    let row = match kind {
        Join::Inner => left.and(right).and(left),
        Join::Left => left,
        Join::Outer => left.or(right),
    }?;
    Some(Row { value: pair_outer(left.map(|row| &row.value), right.map(|row| &row.value)), ..*row })
}

fn find(table: &[Row], key: FullKey) -> Option<&Row> {
    table.iter().find(|row| row.key == key)
}

fn group(rows: impl IntoIterator<Item = Row>) -> BTreeMap<FullKey, Vec<Row>> {
    let mut groups: BTreeMap<FullKey, Vec<Row>> = BTreeMap::new();
    rows.into_iter().for_each(|row| groups.entry(row.key).or_default().push(row));
    groups
}

/// The start and the end of each window over the records of one key. The end is inclusive, but for time windows.
fn windows(window: Window, times: &BTreeSet<i64>) -> BTreeSet<(i64, i64)> {
    match window {
        Window::Time { size_ms, advance_ms } => {
            let starts = times.iter().flat_map(|&time| time - size_ms + 1..=time);
            starts
                .filter(|start| *start >= 0 && start % advance_ms == 0)
                .map(|start| (start, start + size_ms))
                .collect()
        }
        Window::Sliding { difference_ms } => {
            let starts = times.iter().flat_map(|&time| [(time - difference_ms).max(0), time + 1]);
            starts.map(|start| (start, start + difference_ms)).collect()
        }
        Window::Session { gap_ms } => {
            let times: Vec<i64> = times.iter().copied().collect();
            times.chunk_by(|one, next| next - one <= gap_ms).map(|times| (times[0], times[times.len() - 1])).collect()
        }
    }
}

fn total(key: FullKey, rows: &[Row], fold: Fold, initial: i64) -> Row {
    let sum: i64 = rows.iter().map(|row| row.value).sum();
    let value = match fold {
        Fold::Count => rows.len() as i64,
        Fold::Reduce => sum,
        Fold::Aggregate | Fold::Cogroup(_) => initial + sum,
    };
    Row { key, value, time: rows.iter().map(|row| row.time).max().unwrap_or(0), cause: 0 }
}

fn aggregate(rows: Vec<Row>, fold: Fold, window: Option<Window>) -> Vec<Row> {
    let mut totals = Vec::new();
    for (key, rows) in group(rows) {
        let Some(window) = window else {
            totals.push(total(key, &rows, fold, INITIAL));
            continue;
        };
        for (start, end) in windows(window, &rows.iter().map(|row| row.time).collect()) {
            let last = if let Window::Time { .. } = window { end - 1 } else { end };
            let within: Vec<Row> = rows.iter().filter(|row| (start..=last).contains(&row.time)).copied().collect();
            totals.extend((!within.is_empty()).then(|| total((key.0, Some((start, end))), &within, fold, INITIAL)));
        }
    }
    totals
}

fn stateless(operator: Stateless, row: Row) -> Vec<Row> {
    let (key, value) = (row.key.0, row.value);
    let pairs: Vec<(i64, i64)> = match operator {
        Stateless::Filter if !keep(&key, &value) => vec![],
        Stateless::FilterNot if reject(&key, &value) => vec![],
        Stateless::MapValues if !is_sound(&row) => vec![],
        Stateless::Split if keep(&key, &value) => vec![(key, bump(value))],
        Stateless::MapValues | Stateless::TryMapValues | Stateless::ProcessValues => vec![(key, bump(value))],
        Stateless::FlatMapValues => twice(value).map(|value| (key, value)).into(),
        Stateless::SelectKey => vec![(rekey(&key, &value), value)],
        Stateless::Map | Stateless::Process => vec![swap(key, value)],
        Stateless::FlatMap => spread(key, value).into(),
        _ => vec![(key, value)],
    };
    pairs.into_iter().map(|(key, value)| Row { key: (key, None), value, ..row }).collect()
}

fn derive(operator: Derive, row: Row) -> Option<Row> {
    match operator {
        Derive::Filter => keep(&row.key, &row.value).then_some(row),
        Derive::FilterNot => (!reject(&row.key, &row.value)).then_some(row),
        Derive::MapValuesToNull if !keep(&row.key, &row.value) => None,
        _ => Some(Row { value: bump(row.value), ..row }),
    }
}

impl Batch<'_> {
    /// The records of a topic.
    fn records(&self, step: usize) -> impl Iterator<Item = (usize, &Input)> {
        self.input.iter().enumerate().filter(move |(_, input)| input.step == step)
    }

    /// The last value of each key in a topic: by its place there, or by its time among the records up to `as_of`.
    fn latest(&self, step: usize, as_of: Option<i64>) -> Vec<Row> {
        let mut records: Vec<_> =
            self.records(step).filter(|(_, it)| as_of.is_none_or(|time| it.time <= time)).collect();
        records.sort_by_key(|(_, input)| as_of.map(|_| input.time));
        let last: BTreeMap<i64, Option<Row>> = records.into_iter().map(|it| (it.1.key, Self::row(it))).collect();
        last.into_values().flatten().collect()
    }

    fn row((cause, &Input { key, value, time, .. }): (usize, &Input)) -> Option<Row> {
        Some(Row { key: (key, None), value: value?, time, cause })
    }

    fn before(&self, cause: usize) -> Batch<'_> {
        Batch { input: &self.input[..cause], ..*self }
    }

    pub fn rows(&self, step: usize) -> Vec<Row> {
        let rows = |step: usize| self.rows(step).into_iter();
        match self.program.steps[step].operator {
            Operator::Stream => self.records(step).filter_map(Self::row).collect(),
            Operator::Table { versioned } => self.latest(step, versioned.then_some(i64::MAX)),
            Operator::Stateless(input, operator) => rows(input).flat_map(|row| stateless(operator, row)).collect(),
            Operator::Merge(left, right) => rows(left).chain(rows(right)).collect(),
            Operator::StreamJoin { left, right, kind, before_ms, after_ms, .. } => {
                let (lefts, rights) = (self.rows(left), self.rows(right));
                let meet = |left: &Row, right: &Row| {
                    left.key == right.key && (left.time - before_ms..=left.time + after_ms).contains(&right.time)
                };
                let pairs = lefts
                    .iter()
                    .filter(|left| is_sound(left))
                    .flat_map(|left| rights.iter().map(move |right| (left, right)));
                let matched = pairs.filter(|(left, right)| meet(left, right)).filter_map(|(left, right)| {
                    Some(Row { time: left.time.max(right.time), ..joined(kind, Some(left), Some(right))? })
                });
                let lone_lefts =
                    lefts.iter().filter(|left| is_sound(left) && !rights.iter().any(|right| meet(left, right)));
                let lone_rights = rights.iter().filter(|right| !lefts.iter().any(|left| meet(left, right)));
                matched
                    .chain(lone_lefts.filter_map(|left| joined(kind, Some(left), None)))
                    .chain(lone_rights.filter_map(|right| joined(kind, None, Some(right))))
                    .collect()
            }
            Operator::StreamTableJoin { stream, table, kind, grace_ms } => {
                let table_for = |row: &Row| match (&self.program.steps[table].operator, grace_ms) {
                    (_, Some(_)) => self.latest(table, Some(row.time)),
                    (Operator::Table { versioned: true }, _) => self.before(row.cause).latest(table, Some(row.time)),
                    _ => self.before(row.cause).rows(table),
                };
                rows(stream)
                    .filter(is_sound)
                    .filter_map(|row| joined(kind, Some(&row), find(&table_for(&row), row.key)))
                    .collect()
            }
            Operator::GlobalJoin { stream, kind } => {
                let look_up = |row: Row| {
                    let table = self.before(row.cause).latest(step, None);
                    joined(kind, Some(&row), find(&table, (rekey(&row.key, &row.value), None)))
                };
                rows(stream).filter_map(look_up).collect()
            }
            Operator::ToTable(input) => group(rows(input))
                .into_values()
                .filter_map(|rows| rows.into_iter().max_by_key(|row| row.cause))
                .collect(),
            Operator::RunningSum(input) => aggregate(self.rows(input), Fold::Reduce, None),
            Operator::Aggregate { stream, fold, window, .. } => {
                let second = if let Fold::Cogroup(other) = fold { self.rows(other) } else { Vec::new() };
                let doubled = second.into_iter().map(|row| Row { value: 2 * row.value, ..row });
                let taken = rows(stream).filter(|row| matches!(fold, Fold::Count | Fold::Reduce) || is_sound(row));
                aggregate(taken.chain(doubled).collect(), fold, window)
            }
            Operator::Derive(input, operator) => rows(input).filter_map(|row| derive(operator, row)).collect(),
            Operator::TableJoin { left, right, kind } => {
                let (lefts, rights) = (self.rows(left), self.rows(right));
                let keys: BTreeSet<FullKey> = lefts.iter().chain(&rights).map(|row| row.key).collect();
                keys.into_iter().filter_map(|key| joined(kind, find(&lefts, key), find(&rights, key))).collect()
            }
            Operator::ForeignKeyJoin { left, right, kind } => {
                let rights = self.rows(right);
                let partner = |row: &Row| find(&rights, (foreign(row.key.0, &row.value)?, None));
                let taken = rows(left).filter(|row| !matches!(kind, Join::Inner) || is_sound(row));
                taken.filter_map(|row| joined(kind, Some(&row), partner(&row))).collect()
            }
            Operator::Regroup(input, fold) => {
                let regrouped =
                    rows(input).filter(is_sound).map(|row| Row { key: (rekey(&row.key, &row.value), None), ..row });
                group(regrouped).into_iter().map(|(key, rows)| total(key, &rows, fold, 0)).collect()
            }
            Operator::Suppress { table, .. } => self.rows(table),
            Operator::FinalWindows(table) => rows(table).map(|row| Row { key: (row.key.0, None), ..row }).collect(),
        }
    }
}
