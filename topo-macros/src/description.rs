//! A graph as the struct literals of a `Description`.
//!
//! They are written as text and lexed once. A macro is built without optimization, and there that is several times
//! quicker than making each token. Every string goes through `Debug`, which escapes it as a Rust literal.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};

use proc_macro2::TokenStream;
use quote::quote;
use topo_core::graph::{Body, Graph, InternalTopic, Node, Store, SubTopology};
use topo_core::program::Program;

/// The compiler's time grows faster than the size of one const, so past this each node gets a const of its own.
const MOST_NODES_IN_ONE_CONST: usize = 500;

pub fn value(topo: &TokenStream, program: &Program, graph: &Graph) -> TokenStream {
    let application_id = program.application_id.as_ref().map(|id| id.value.as_str());
    let literal: TokenStream =
        Literals { program, graph, application_id }.to_string().parse().expect("the literals are Rust");
    let variables = crate::hygiene::confirm(topo, program);
    quote!({
        #variables
        use #topo::__private::description::*;
        #literal
    })
}

struct Literals<'a> {
    program: &'a Program,
    graph: &'a Graph,
    application_id: Option<&'a str>,
}

impl Display for Literals<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let graph = self.graph;
        write!(out, "Description {{ application_id: {:?},", self.application_id)?;
        write!(out, "source_topics: &{:?},", self.user_topics(Body::is_source))?;
        write!(out, "sink_topics: &{:?},", self.user_topics(Body::is_sink))?;
        out.write_str("stores: &[")?;
        graph.stores.iter().try_for_each(|store| write_store(out, store))?;
        out.write_str("], settings: &[")?;
        for (name, (default_ms, uses)) in self.program.settings(graph) {
            write!(out, "Setting {{ name: {name:?}, value_ms: {default_ms}, uses: &[")?;
            uses.iter().try_for_each(|(store, measure)| write!(out, "({store}, Measure::{measure:?}),"))?;
            out.write_str("] },")?;
        }
        out.write_str("], internal_topics: &[")?;
        graph.internal_topics.iter().try_for_each(|topic| self.write_topic(out, topic))?;
        out.write_str("], sub_topologies: &[")?;
        for SubTopology { id, global, nodes } in &graph.sub_topologies {
            write!(out, "SubTopology {{ id: {id}, global: {global}, nodes: &{:?} }},", graph.node_names(nodes))?;
        }
        out.write_str("], nodes: &[")?;
        let (before, after) = if graph.nodes.len() > MOST_NODES_IN_ONE_CONST {
            ("{ const NODE: Node = ", "; NODE },")
        } else {
            ("", ",")
        };
        for node in &graph.nodes {
            out.write_str(before)?;
            self.write_node(out, node)?;
            out.write_str(after)?;
        }
        // With its line breaks as they are, `cargo expand` shows the text as Kafka prints it.
        let lines: Vec<String> = graph.to_string().split('\n').map(escape).collect();
        write!(out, "], text: \"{}\" }}", lines.join("\n"))
    }
}

/// The inside of a string literal.
fn escape(line: &str) -> String {
    let quoted = format!("{line:?}");
    quoted[1..quoted.len() - 1].to_owned()
}

impl Literals<'_> {
    fn user_topics(&self, of: fn(&Body) -> bool) -> Vec<&String> {
        let topics = self.graph.nodes.iter().filter(|node| of(&node.body)).flat_map(|node| node.body.topics());
        let topics: BTreeSet<&String> = topics.filter(|topic| !self.graph.is_repartition_topic(topic)).collect();
        topics.into_iter().collect()
    }

    fn write_topic(&self, out: &mut Formatter<'_>, topic: &InternalTopic) -> fmt::Result {
        let InternalTopic { name, kind, partitions, store, owner } = topic;
        let options = store.and(*owner).and_then(|it| self.program.calls[it.call].arguments.options_of(it.slot));
        let settings = options.iter().flat_map(|options| &options.changelog_settings);
        let settings: Vec<_> = settings.map(|[key, value]| (&key.value, &value.value)).collect();
        let full_name = self.application_id.map(|id| format!("{id}-{name}"));
        write!(
            out,
            "InternalTopic {{ name: {:?}, full_name: {full_name:?}, explicit: {}, kind: TopicKind::{kind:?}, \
             partitions: {partitions:?}, settings: &{settings:?} }},",
            name.text,
            name.is_explicit(),
        )
    }

    fn write_node(&self, out: &mut Formatter<'_>, node: &Node) -> fmt::Result {
        let body = &node.body;
        let (kind, pattern, stores) = (body.kind(), body.pattern(), self.graph.store_names(body.stores()));
        write!(
            out,
            "Node {{ name: {:?}, explicit: {}, kind: NodeKind::{kind:?}, sub_topology: {}, topics: &{:?}, \
             pattern: {pattern:?}, stores: &{stores:?}, predecessors: &{:?}, successors: &{:?} }}",
            node.name.text,
            node.name.is_explicit(),
            node.sub_topology,
            body.topics(),
            self.graph.node_names(&node.predecessors),
            self.graph.node_names(&node.successors),
        )
    }
}

fn write_store(out: &mut Formatter<'_>, store: &Store) -> fmt::Result {
    let settings = store.settings.expect("a planned store has settings");
    let window = settings.window.map_or("None".to_owned(), |window| format!("Some(Window::{window:?})"));
    write!(
        out,
        "Store {{ name: {:?}, explicit: {}, kind: StoreKind::{:?}, window: {window}, retention_ms: {:?}, \
         changelog: {:?}, global: {}, options: {:?}, formerly: {:?} }},",
        store.name.text,
        store.name.is_explicit(),
        settings.kind,
        settings.retention_ms,
        store.changelog_topic(),
        store.global,
        settings.options,
        store.formerly,
    )
}
