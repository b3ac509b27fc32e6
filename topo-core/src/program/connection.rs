//! Which calls of a `Topology` pass inferred types to each other, so that the compiler must check them together.

use std::collections::BTreeMap;

use super::{Call, CallId, Captured, Program};
use crate::union_find::UnionFind;

impl Call {
    /// Whether it starts a chain. In a `Topology`, such a call declares its types.
    pub fn is_source(&self) -> bool {
        self.receiver.is_none()
    }

    /// The earlier calls whose results it uses, also as stores in its closures. One may come twice.
    pub fn inputs(&self) -> Vec<CallId> {
        let arguments = &self.arguments;
        let in_closures = arguments.captured().filter_map(|value| match value {
            Captured::Store(call) | Captured::Global(call) => Some(call),
            _ => None,
        });
        self.receiver.iter().chain(&arguments.other).chain(&arguments.stores).chain(in_closures).copied().collect()
    }
}

impl Program {
    /// The calls, in groups that share at most sources and declared stores. Groups and calls are in written order.
    pub fn connected_calls(&self) -> Vec<Vec<CallId>> {
        let mut connected = UnionFind::new(CallId::all(self.calls.len()));
        for (id, call) in CallId::enumerate(&self.calls) {
            for input in call.inputs().into_iter().filter(|&input| !self.calls[input].is_source()) {
                connected.unite(id, input);
            }
        }
        let mut groups: BTreeMap<CallId, Vec<CallId>> = BTreeMap::new();
        for id in CallId::all(self.calls.len()) {
            groups.entry(connected.first(id)).or_default().push(id);
        }
        groups.into_values().collect()
    }
}
