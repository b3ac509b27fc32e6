//! The mistakes that a graph shows: results that must be wrong, and waste.
//!
//! Each check carries a fact along the edges in one pass, so none recurses or enumerates paths. The same checks read
//! the plan of a const and `describe()` text, which shows less.

mod formats;
mod joins;
mod keys;
mod loops;
mod nodes;
mod waste;
mod windows;

use std::collections::HashSet;

use proc_macro2::Span;
use topo_core::diagnostic::{Diagnostic, Level, Rule};
use topo_core::graph::{Graph, NodeId, Origin};
use topo_core::plan::Plan;
use topo_core::program::{CallId, Program};

pub use formats::{OwnTopic, own_topics};
use nodes::Nodes;

#[derive(Clone, Debug)]
pub struct Mistake {
    pub diagnostic: Diagnostic,
    /// Whether the const does not compile. Otherwise `cargo topo check` warns.
    pub is_error: bool,
    /// Its place in text, which has no spans.
    pub node: NodeId,
}

/// All that no `#[allow]` covers.
pub fn in_const(program: &Program, plan: &Plan) -> Vec<Mistake> {
    let nodes = Nodes::new(&plan.graph, Some((program, plan)));
    let mut report = Mistakes::new(&nodes);
    let formats = formats::of_each_node(&nodes);
    let placements = joins::placements(&nodes, &formats);
    keys::check(&nodes, &formats, &placements, &mut report);
    joins::check(&nodes, &formats, &placements, &mut report);
    formats::check(&nodes, &formats, &mut report);
    loops::check(&nodes, &mut report);
    windows::check(&nodes, &formats, &mut report);
    waste::check(&nodes, &mut report);
    report.found
}

/// Those that keep the const from compiling. A `Description` has none, and is not searched.
pub fn errors(program: &Program, plan: &Plan) -> Vec<Diagnostic> {
    let found = if program.is_typed() { in_const(program, plan) } else { Vec::new() };
    found.into_iter().filter(|mistake| mistake.is_error).map(|mistake| mistake.diagnostic).collect()
}

/// Text shows no closures, partitioners, types or windows.
pub fn in_text(graph: &Graph) -> Vec<Mistake> {
    let nodes = Nodes::new(graph, None);
    let mut report = Mistakes::new(&nodes);
    keys::check(&nodes, &[], &[], &mut report);
    loops::check(&nodes, &mut report);
    waste::check(&nodes, &mut report);
    report.found
}

/// What a check says of a node.
struct NodeFinding {
    node: NodeId,
    diagnostic: Diagnostic,
    /// A call without a node that the finding is about, in place of the node's own.
    call: Option<CallId>,
    /// The cure adds or removes operators here, and so shifts the counter.
    edited: Option<NodeId>,
    /// When the author may mean it. It goes on with "write `#[allow(..)]`".
    meant_if: &'static str,
    is_proven: bool,
}

impl NodeFinding {
    fn new(rule: Rule, node: NodeId, message: String) -> Self {
        let diagnostic = Diagnostic::new(rule, Span::call_site(), message);
        Self { node, diagnostic, call: None, edited: None, meant_if: "if it is meant", is_proven: true }
    }

    fn note(self, note: impl Into<String>) -> Self {
        Self { diagnostic: self.diagnostic.note(note), ..self }
    }

    fn help(self, help: impl Into<String>) -> Self {
        Self { diagnostic: self.diagnostic.help(help), ..self }
    }

    fn related(mut self, nodes: &Nodes<'_>, node: NodeId, remark: &str) -> Self {
        self.diagnostic.related = nodes.call(node).map(|call| Box::new((call.method.span(), remark.to_owned())));
        self
    }

    fn edits(self, node: NodeId) -> Self {
        Self { edited: Some(node), ..self }
    }

    fn meant_if(self, meant_if: &'static str) -> Self {
        Self { meant_if, ..self }
    }
}

struct Mistakes<'a> {
    nodes: &'a Nodes<'a>,
    /// The last call that has a store or a topic with a generated name. Text has no calls, so there it is `Some(None)`.
    last_generated: Option<Option<CallId>>,
    /// A call may have several nodes, and a line of a loop or a function many calls. Each is reported once.
    reported: HashSet<(Rule, String)>,
    found: Vec<Mistake>,
}

impl<'a> Mistakes<'a> {
    fn new(nodes: &'a Nodes<'a>) -> Self {
        let stores = nodes.graph.stores.iter().map(|store| (&store.name, store.owner));
        let topics = nodes.graph.internal_topics.iter().map(|topic| (&topic.name, topic.owner));
        let generated = stores.chain(topics).filter(|(name, _)| name.origin != Origin::Explicit);
        let last_generated = generated.map(|(_, owner)| owner.map(|owner| owner.call)).max();
        Self { nodes, last_generated, reported: HashSet::new(), found: Vec::new() }
    }

    fn extend(&mut self, findings: impl IntoIterator<Item = NodeFinding>) {
        findings.into_iter().for_each(|finding| self.add(finding));
    }

    fn add(&mut self, NodeFinding { node, mut diagnostic, call, edited, meant_if, is_proven }: NodeFinding) {
        let rule = diagnostic.rule;
        let renames = edited.is_some_and(|edited| self.last_generated >= Some(self.nodes.call_id(edited)));
        let shift = "that edit shifts generated names, and their state stays behind; if this is deployed,";
        let Some((program, id)) = self.nodes.program().zip(call.or(self.nodes.call_id(node))) else {
            let keep = format!("{shift} first give its stores and topics today's names, and run `cargo topo diff`");
            diagnostic.helps.extend(renames.then_some(keep));
            return self.found.push(Mistake { diagnostic, is_error: false, node });
        };
        let call = &program.calls[id];
        // Spans have no `Eq`.
        let places = (call.method.span(), &diagnostic.related);
        let place = if call.expansion.is_some() { format!("{places:?}") } else { id.0.to_string() };
        if call.allows(rule) || !self.reported.insert((rule, place)) {
            return;
        }
        diagnostic.helps.extend(renames.then(|| format!("{shift} first keep today's names: `cargo topo pin`")));
        diagnostic.helps.extend(rule.lint_name().map(|name| format!("{meant_if}, write `#[allow({name})]`")));
        let is_error = is_proven && rule.level() != Level::Warning && program.is_typed();
        let diagnostic = Diagnostic { span: call.method.span(), ..diagnostic }.within(call);
        self.found.push(Mistake { diagnostic, is_error, node });
    }
}
