//! How a join reads a table.

use std::rc::Rc;

use crate::engine::{NodeContext, NodeId, Turn};
use crate::error::Result;

/// Finds the value of a key and its timestamp.
pub(super) type Lookup<'s, K, V> = Rc<dyn Fn(&mut NodeContext<'_, 's>, &K, View) -> Result<Option<(V, i64)>> + 's>;

/// Which value of a key a lookup finds.
#[derive(Clone, Copy)]
pub(super) enum View {
    /// The last that was written. Only a versioned table heeds the time.
    AsOf(i64),
    /// The last whose update has reached the node that asks. `is_waiting` says that the one in flight has not.
    Forwarded { is_waiting: bool },
}

impl View {
    pub const FORWARDED: Self = Self::Forwarded { is_waiting: false };

    /// For a lookup that has computed its row. A stream's record fails with it, while to a table it is
    /// [deleted](super::change::compute_rows).
    #[inline]
    pub fn row<T>(self, context: &mut NodeContext<'_, '_>, computed: Result<Option<T>>) -> Result<Option<T>> {
        match self {
            Self::AsOf(_) => computed,
            Self::Forwarded { .. } => context.recover(computed).map(Option::flatten),
        }
    }

    /// The view of the table above `node`, for a lookup on its way up from the node that asks.
    ///
    /// An update goes down the graph depth first. So whether it has already come the way of the lookup is decided at
    /// the highest node where it is now on another branch.
    pub fn through(self, context: &NodeContext<'_, '_>, node: Option<NodeId>) -> Self {
        match (self, node.map(|node| context.turn(node))) {
            (Self::Forwarded { .. }, Some(turn @ (Turn::Waiting | Turn::Served))) => {
                Self::Forwarded { is_waiting: turn == Turn::Waiting }
            }
            _ => self,
        }
    }
}
