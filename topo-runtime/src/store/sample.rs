//! A few entries of a store, for a look at their bytes.

use std::ops::ControlFlow;

use super::layout::{self, ENTRIES};
use super::{Direction, Row, RowLayout, Rows, Store, Versioned};
use crate::error::Result;

impl Store {
    /// The first and the last `count` entries. Where a store is laid out by time, those are its oldest and its newest.
    pub fn sample(&self, count: usize) -> Result<Rows> {
        let mut rows = Rows::default();
        for direction in [Direction::Ascending, Direction::Descending] {
            let mut left = count;
            self.data.backend.scan(&[ENTRIES], &[ENTRIES + 1], direction, &mut |address, stored| {
                self.live_row(address, stored).into_iter().for_each(|row| rows.push(row));
                left = left.saturating_sub(1);
                if left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })?;
        }
        Ok(rows)
    }

    fn live_row<'a>(&self, address: &'a [u8], stored: &'a [u8]) -> Option<Row<'a>> {
        match &self.data.layout {
            RowLayout::Plain => Some(layout::row(&address[1..], stored)),
            RowLayout::Timed(timed) => timed.live_row(address, stored),
            RowLayout::Versioned(_) => {
                let (key, value, timestamp) = Versioned::version(address, stored)?;
                Some(Row { key, value: value?, timestamp })
            }
        }
    }
}
