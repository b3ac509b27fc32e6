//! `cargo topo describe`.

use serde_json::{Value, json};
use topo_core::description::Window;
use topo_core::graph::{Body, Graph, InternalTopic, Node, NodeId, Store, StoreSettings};
use topo_core::rules;

use super::{Conclusion, DataFormat};
use crate::input::Selection;
use crate::report::Failure;
use crate::{output, vocabulary};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// The form of the answer
    #[arg(long, value_enum, default_value_t)]
    format: DataFormat,
}

pub fn run(arguments: &Arguments) -> Result<Conclusion, Failure> {
    let topology = arguments.selection.load_one()?;
    let graph = topology.graph()?;
    match arguments.format {
        DataFormat::Text => output::exact(graph.to_string())?,
        DataFormat::Json => {
            let sub_topologies = graph.sub_topologies.iter().map(|sub_topology| {
                let nodes: Value = sub_topology.nodes.iter().map(|&id| node(graph, &graph.nodes[id])).collect();
                json!({ "id": sub_topology.id, "global": sub_topology.global, "nodes": nodes })
            });
            output::json(json!({
                "name": topology.name(),
                "application_id": topology.application_id(),
                "guessed": topology.is_text(),
                "text": graph.to_string(),
                "sub_topologies": sub_topologies.collect::<Value>(),
                "stores": graph.stores.iter().map(store).collect::<Value>(),
                "internal_topics": graph.internal_topics.iter().map(|each| topic(graph, each)).collect::<Value>(),
            }))?;
        }
    }
    Ok(Conclusion::Fine)
}

fn node(graph: &Graph, node: &Node) -> Value {
    let names = |ids: &[NodeId]| ids.iter().map(|&id| graph.nodes[id].name.text.as_str()).collect::<Value>();
    json!({
        "name": node.name.text,
        "origin": vocabulary::origin(node.name.origin),
        "kind": vocabulary::node_kind(&node.body),
        "topics": node.body.topics(),
        "pattern": if let Body::PatternSource { pattern } = &node.body { Some(pattern) } else { None },
        "extractor": if let Body::DynamicSink { extractor } = &node.body { Some(extractor) } else { None },
        "stores": node.body.stores().iter().map(|&id| graph.stores[id].name.text.as_str()).collect::<Value>(),
        "predecessors": names(&node.predecessors),
        "successors": names(&node.successors),
    })
}

fn store(store: &Store) -> Value {
    let setting = |read: fn(StoreSettings) -> Value| store.settings.map(read);
    json!({
        "name": store.name.text,
        "origin": vocabulary::origin(store.name.origin),
        "global": store.global,
        "changelog": store.changelog_topic(),
        "kind": setting(|settings| rules::store_kind_word(settings.kind).into()),
        "window": setting(|settings| settings.window.map(window).into()),
        "retention_ms": setting(|settings| settings.retention_ms.into()),
        "in_memory": setting(|settings| settings.options.in_memory.into()),
        "cached": setting(|settings| settings.options.cached.into()),
    })
}

fn window(window: Window) -> Value {
    match window {
        Window::Time { size_ms, advance_ms, grace_ms } => {
            json!({ "kind": "time", "size_ms": size_ms, "advance_ms": advance_ms, "grace_ms": grace_ms })
        }
        Window::Sliding { difference_ms, grace_ms } => {
            json!({ "kind": "sliding", "difference_ms": difference_ms, "grace_ms": grace_ms })
        }
        Window::Session { gap_ms, grace_ms } => json!({ "kind": "session", "gap_ms": gap_ms, "grace_ms": grace_ms }),
        Window::Join { before_ms, after_ms, grace_ms } => {
            json!({ "kind": "join", "before_ms": before_ms, "after_ms": after_ms, "grace_ms": grace_ms })
        }
        _ => json!({ "kind": vocabulary::UNKNOWN }),
    }
}

fn topic(graph: &Graph, topic: &InternalTopic) -> Value {
    json!({
        "name": topic.name.text,
        "origin": vocabulary::origin(topic.name.origin),
        "kind": vocabulary::topic_kind(topic.kind),
        "partitions": topic.partitions,
        "store": topic.store.map(|id| &graph.stores[id].name.text),
    })
}
