//! What a const's source shows of the bytes of keys and values, and its own topics that it reads in another format.
//!
//! Only built-in types that are spelt out are known here. The macro has the compiler compare all others.

use std::fmt;

use proc_macro2::TokenStream;
use syn::{Expr, ExprLit, GenericArgument, Lit, PathArguments, Type};
use topo_core::description::Window;
use topo_core::diagnostic::Rule;
use topo_core::graph::{NodeId, Part};
use topo_core::operators::{KeyEffect, ValueEffect};
use topo_core::plan::Plan;
use topo_core::program::{Aggregation, Call, CallId, Operator, Program};
use topo_core::rules::SIZE_FROM_SETTING;

use super::nodes::Nodes;
use super::{Mistakes, NodeFinding};

/// The types in one list have the same bytes.
const BUILT_IN: [&[&str]; 7] =
    [&["String", "Json"], &["bool"], &["i16", "u16"], &["i32", "u32"], &["i64", "u64"], &["f32"], &["f64"]];

#[derive(Clone, Copy, Default)]
pub(super) struct Formats {
    pub key: Format,
    value: Format,
}

/// With neither field, nothing is known.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Format {
    built_in: Option<&'static str>,
    pub window: Option<KeyWindow>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum KeyWindow {
    Time { size_ms: i64 },
    Session,
}

/// A topic that one call of a const writes, and another reads.
pub struct OwnTopic {
    pub name: String,
    pub sink: CallId,
    pub source: CallId,
}

/// Those whose formats must agree.
pub fn own_topics(program: &Program, plan: &Plan) -> Vec<OwnTopic> {
    let nodes = Nodes::new(&plan.graph, Some((program, plan)));
    let topic = |(sink, source): (NodeId, NodeId)| {
        let name = plan.graph.nodes[sink].body.topics()[0].clone();
        Some(OwnTopic { name, sink: nodes.call_id(sink)?, source: nodes.call_id(source)? })
    };
    sinks_and_sources(&nodes).filter_map(topic).collect()
}

fn sinks_and_sources<'a>(nodes: &'a Nodes<'_>) -> impl Iterator<Item = (NodeId, NodeId)> + 'a {
    let sources =
        NodeId::all(nodes.order.len()).filter(|&node| matches!(nodes.operations[node], Some((_, Part::Source))));
    let is_checked = |node: NodeId| nodes.call(node).is_some_and(|call| !call.allows(Rule::TopicFormatMismatch));
    let pairs = sources.flat_map(|source| nodes.inputs[source].iter().map(move |&sink| (sink, source)));
    pairs.filter(move |&(sink, source)| {
        is_checked(sink) && is_checked(source) && nodes.repartition_topic(sink).is_none()
    })
}

/// Those of the records that leave each node of a const.
pub(super) fn of_each_node(nodes: &Nodes<'_>) -> Vec<Formats> {
    let has_types = nodes.program().is_some_and(Program::is_typed);
    let mut formats = vec![Formats::default(); nodes.order.len()];
    for &node in &nodes.order {
        let (Some(call), Some((operator, part))) = (nodes.call(node), nodes.operations[node]) else { continue };
        let inputs = || nodes.inputs[node].iter().map(|&input| formats[input]);
        let mut own = Formats { key: known(inputs().map(|it| it.key)), value: known(inputs().map(|it| it.value)) };
        match (part, &call.types[..]) {
            (Part::Source, [key, value]) if has_types => own = Formats { key: spelt(key), value: spelt(value) },
            (Part::ForeignKey(_), _) => own = Formats::default(),
            (Part::Main, _) => {
                let effect = operator.declaration();
                if effect.key == KeyEffect::Replaces && !call.keeps_key() {
                    own.key = Format::default();
                }
                if let (Operator::ForeignKeyJoin(_), Some(table)) = (operator, call.receiver) {
                    own.key = formats[nodes.results[&table]].key;
                }
                own.key.window = nodes.aggregation_window(node).map(|it| KeyWindow::of(it, call)).or(own.key.window);
                own.value = match (operator, effect.value) {
                    (Operator::Aggregate(Aggregation::Count) | Operator::TableAggregate(Aggregation::Count), _) => {
                        Format { built_in: Some("i64"), window: None }
                    }
                    (_, ValueEffect::Keeps | ValueEffect::Filters) => own.value,
                    (_, ValueEffect::Replaces | ValueEffect::Aggregates) => Format::default(),
                };
            }
            _ => {}
        }
        formats[node] = own;
    }
    formats
}

/// The inputs of a merge have one type, so any that is known will do.
fn known(mut formats: impl Iterator<Item = Format>) -> Format {
    formats.find(|format| *format != Format::default()).unwrap_or_default()
}

fn spelt(tokens: &TokenStream) -> Format {
    syn::parse2(tokens.clone()).ok().and_then(|ty| format_of(&ty)).unwrap_or_default()
}

fn format_of(ty: &Type) -> Option<Format> {
    let last = match ty {
        Type::Group(group) => return format_of(&group.elem),
        Type::Path(path) if path.qself.is_none() => path.path.segments.last()?,
        _ => return None,
    };
    let arguments: Vec<&GenericArgument> = match &last.arguments {
        PathArguments::AngleBracketed(list) => list.args.iter().collect(),
        _ => Vec::new(),
    };
    match (last.ident.to_string().as_str(), &arguments[..]) {
        ("Option", [GenericArgument::Type(present)]) => format_of(present),
        ("Windowed", [GenericArgument::Type(key), size @ ..]) => {
            let size_ms = match size {
                [] => SIZE_FROM_SETTING,
                [GenericArgument::Const(Expr::Lit(ExprLit { lit: Lit::Int(size), .. }))] => size.base10_parse().ok()?,
                _ => return None,
            };
            Some(Format { window: Some(KeyWindow::Time { size_ms }), ..format_of(key).unwrap_or_default() })
        }
        (name, _) => {
            Some(Format { built_in: BUILT_IN.concat().into_iter().find(|known| *known == name), window: None })
        }
    }
}

pub(super) fn check(nodes: &Nodes<'_>, formats: &[Formats], report: &mut Mistakes<'_>) {
    // A `Description` declares no types, and is taken to read what it writes.
    if !nodes.program().is_some_and(Program::is_typed) {
        return;
    }
    for (sink, source) in sinks_and_sources(nodes) {
        let (written, read) = (formats[sink], formats[source]);
        let parts = [("keys", written.key, read.key), ("values", written.value, read.value)];
        let Some((part, written, read)) = parts.into_iter().find(|(_, written, read)| written.differs(*read)) else {
            continue;
        };
        let topic = &nodes.graph.nodes[sink].body.topics()[0];
        let message =
            format!("the {part} of the topic `{topic}` are written as `{written}`, but read here as `{read}`");
        let finding = NodeFinding::new(Rule::TopicFormatMismatch, source, message)
            .note("they would fail to decode, or decode to something else")
            .help(format!("read them as `{written}`, or convert them before they are written"));
        report.add(finding.related(nodes, sink, "they are written here"));
    }
}

impl Format {
    fn differs(self, other: Self) -> bool {
        let same_bytes = |(one, other)| BUILT_IN.iter().any(|types| types.contains(&one) && types.contains(&other));
        let are_known = self != Self::default() && other != Self::default();
        are_known && (self.window != other.window || !self.built_in.zip(other.built_in).is_none_or(same_bytes))
    }
}

impl KeyWindow {
    fn of(window: Window, aggregation: &Call) -> Self {
        match window {
            _ if aggregation.arguments.has_size_from_setting() => Self::Time { size_ms: SIZE_FROM_SETTING },
            Window::Time { size_ms, .. } | Window::Sliding { difference_ms: size_ms, .. } => Self::Time { size_ms },
            _ => Self::Session,
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let inner = self.built_in.map_or("_", |name| if name == "Json" { "Json<_>" } else { name });
        match self.window {
            None => out.write_str(inner),
            Some(KeyWindow::Time { size_ms: SIZE_FROM_SETTING }) => write!(out, "Windowed<{inner}>"),
            Some(KeyWindow::Time { size_ms }) => write!(out, "Windowed<{inner}, {size_ms}>"),
            Some(KeyWindow::Session) => write!(out, "Session<{inner}>"),
        }
    }
}
