//! What the planner makes of a program.

use std::collections::{BTreeMap, HashMap, HashSet};

use crate::graph::{Graph, NodeId, Rebuild, StoreId};
use crate::program::CallId;

/// A graph, and what running it takes beyond its shape.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub graph: Graph,
    /// One for each call that yields a table or a global table, and for each `group_by` of a table.
    pub tables: HashMap<CallId, Table>,
    /// A `stream` call that repeats a subscription has no node: it shares that of the call given here.
    pub shared_sources: BTreeMap<CallId, CallId>,
    /// Disjoint groups of source nodes whose topics must have one partition count.
    pub copartitioned: Vec<Vec<NodeId>>,
    /// For each `suppress` with `until_window_closes`, the aggregations whose windows it waits for.
    pub awaited: HashMap<CallId, Vec<CallId>>,
    /// Table operators whose input is versioned, so that they ignore updates that are out of order.
    pub versioned_inputs: HashSet<NodeId>,
    /// One for each `.backfill()`, after that of the table which it reads.
    pub backfills: Vec<Backfill>,
    /// The stores that have a backfill, or could have one.
    pub rebuildable: HashMap<StoreId, Rebuild>,
}

/// What runs to build a store with `.backfill()`. The runtime's type of this name explains the fields.
#[derive(Clone, Debug)]
pub struct Backfill {
    pub stores: Vec<StoreId>,
    pub table: Option<StoreId>,
    pub table_sources: Vec<NodeId>,
    pub needs_history: bool,
    pub last: Vec<NodeId>,
    pub upstream: Vec<NodeId>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Table {
    /// The store that holds the table itself. Without one, a lookup is computed from its inputs.
    pub store: Option<StoreId>,
    /// Whether its updates carry the value that they replace.
    pub sends_old_values: bool,
    /// The call that needs the store, when the table would otherwise have none.
    pub forced_by: Option<CallId>,
}
