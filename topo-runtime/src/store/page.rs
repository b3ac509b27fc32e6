//! The part of a scan that one query asks for.

use std::ops::{ControlFlow, RangeInclusive};

use super::{Direction, Row, Rows};

/// A partition answers with its first `limit` rows, or more. Whoever asked sorts the rows, and keeps the first.
#[derive(Clone)]
pub struct Page {
    pub direction: Direction,
    /// The key of the row at which the previous page ended.
    pub after: Option<Vec<u8>>,
    pub limit: usize,
}

impl Page {
    pub const WHOLE: Self = Self { direction: Direction::Ascending, after: None, limit: usize::MAX };

    /// Whether a row with this key is still to come, where rows are in the order of their bytes.
    pub(super) fn is_ahead(&self, key: &[u8]) -> bool {
        self.after.as_deref().is_none_or(|after| match self.direction {
            Direction::Ascending => key > after,
            Direction::Descending => key < after,
        })
    }

    /// The part of `times` that is left once the scan has reached `time`.
    pub(super) fn rest_of(&self, times: RangeInclusive<i64>, time: i64) -> RangeInclusive<i64> {
        match self.direction {
            Direction::Ascending => time.max(*times.start())..=*times.end(),
            Direction::Descending => *times.start()..=time.min(*times.end()),
        }
    }

    /// A visitor that adds rows until it has added `limit`.
    pub(super) fn fill<'r>(&self, rows: &'r mut Rows) -> impl FnMut(Row<'_>) -> ControlFlow<()> + use<'r> {
        let full = rows.len().saturating_add(self.limit);
        move |row| {
            rows.push(row);
            if rows.len() < full { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        }
    }
}
