//! Windows that are too many for one record, or that are never forgotten.

use topo_core::description::{StoreKind, Window};
use topo_core::diagnostic::Rule;
use topo_core::duration;
use topo_core::graph::{NodeId, Owner, Part};
use topo_core::operators::ValueEffect;
use topo_core::program::Operator;
use topo_core::rules::{MOST_WINDOWS_OF_A_RECORD, windows_of_a_record};

use super::formats::Formats;
use super::nodes::Nodes;
use super::{Mistakes, NodeFinding};

impl Nodes<'_> {
    /// The window that the node adds to its keys.
    pub(super) fn aggregation_window(&self, node: NodeId) -> Option<Window> {
        let (operator, part) = self.operations[node]?;
        let aggregates = part == Part::Main && operator.declaration().value == ValueEffect::Aggregates;
        self.call(node)?.arguments.window.filter(|_| aggregates)
    }
}

pub(super) fn check(nodes: &Nodes<'_>, formats: &[Formats], report: &mut Mistakes<'_>) {
    report.extend(nodes.order.iter().filter_map(|&node| too_many_windows(nodes, node)));
    for store in &nodes.graph.stores {
        // A declared store has no node, and its processor may delete old windows.
        let Some(&node) = store.owner.and_then(|Owner { call, .. }| nodes.results.get(&call)) else { continue };
        let never_forgets =
            store.settings.is_some_and(|it| matches!(it.kind, StoreKind::KeyValue | StoreKind::Versioned));
        let is_table = !matches!(nodes.operations[node], Some((Operator::GlobalStore, _)));
        if never_forgets && is_table && formats[node].key.window.is_some() {
            let message = format!("the store `{}` has windowed keys, and never forgets a window", store.name);
            let finding = NodeFinding::new(Rule::UnboundedWindowedTable, node, message)
                .note("it grows without end, and so does its changelog: only a windowed aggregation has a retention")
                .help("do without this store, take the window off the key, or keep the entries in a `window_store`");
            report.add(finding.edits(node).meant_if("if old windows are deleted or wanted"));
        }
    }
}

fn too_many_windows(nodes: &Nodes<'_>, node: NodeId) -> Option<NodeFinding> {
    let window @ Window::Time { size_ms, advance_ms, .. } = nodes.aggregation_window(node)? else { return None };
    let count = windows_of_a_record(window);
    if count <= MOST_WINDOWS_OF_A_RECORD {
        return None;
    }
    let program = nodes.program()?;
    let call = program.lineage(nodes.call_id(node)?).find(|&call| program.calls[call].operator == Operator::WindowedBy);
    let (size, advance) = (duration::spell(size_ms), duration::spell(advance_ms));
    let least = duration::spell(size_ms.unsigned_abs().div_ceil(MOST_WINDOWS_OF_A_RECORD).cast_signed());
    let message = format!("each record falls into {count} windows of {size} that advance by {advance}");
    let finding = NodeFinding::new(Rule::TooManyWindows, node, message)
        .note(format!("it updates every one of them, and the limit is {MOST_WINDOWS_OF_A_RECORD}"))
        .help(format!(r#"check the units; advance by at least `"{least}"`, or use `SlidingWindows("{size}")`"#));
    Some(NodeFinding { call, ..finding })
}
