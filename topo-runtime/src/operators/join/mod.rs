//! Joins.

mod foreign_key;
mod left_rows;
mod sides;
mod stream_stream;
mod stream_table;
mod subscription;
mod table_table;
mod unmatched;

use std::rc::Rc;

pub use foreign_key::ForeignKeyNodes;
pub use sides::Sides;
pub use stream_stream::JoinWindows;
pub(super) use unmatched::unmatched_values;

use super::nulls::{Nulls, NullsOf, Probe, probes};
use super::stream::Function;
use super::table::Table;

impl<K: 'static> Probe<K> {
    /// The side of a join that is looked up by this key.
    pub fn keyed_table<'s, V: 'static, N: Nulls>(self, table: &Table<'s, K, V, N>) -> Table<'s, K, V, N> {
        Table::with_lookup(Rc::clone(&table.lookup))
    }
}

/// A closure that finds the key of the other side, as the user wrote it.
pub struct KeyFunction<'s, K, V, R>(Function<'s, K, V, R>);

/// The same, where `None` is null.
pub struct KeySelector<'s, K, V, F>(Function<'s, K, V, Option<F>>);

impl<'s, K: 'static, V: 'static, R: 'static> KeyFunction<'s, K, V, R> {
    probes!(key: R);

    pub fn selector<N: NullsOf<R>>(self, _: N) -> KeySelector<'s, K, V, N::Present> {
        KeySelector(Box::new(move |key, value| N::present((self.0)(key, value))))
    }
}

impl<K, V, F> KeySelector<'_, K, V, F> {
    probes!(key: F);
}

/// A user's joiner, made to take either side as missing. It gives `None` where its kind of join has no result.
type Joiner<'s, A, B, R> = Rc<dyn Fn(Option<&A>, Option<&B>) -> Option<R> + 's>;
