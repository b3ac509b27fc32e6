//! `cargo topo describe`.

use serde_json::{Value, json};
use topo_core::description::Window;
use topo_core::graph::{Body, Graph, InternalTopic, Node, Store, StoreSettings};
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
    json!({
        "name": node.name.text,
        "origin": node.name.origin.word(),
        "kind": vocabulary::node_kind(&node.body),
        "topics": node.body.topics(),
        "pattern": node.body.pattern(),
        "extractor": if let Body::DynamicSink { extractor } = &node.body { Some(extractor) } else { None },
        "stores": graph.store_names(node.body.stores()),
        "predecessors": graph.node_names(&node.predecessors),
        "successors": graph.node_names(&node.successors),
    })
}

fn store(store: &Store) -> Value {
    let setting = |read: fn(StoreSettings) -> Value| store.settings.map(read);
    json!({
        "name": store.name.text,
        "origin": store.name.origin.word(),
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
        "origin": topic.name.origin.word(),
        "kind": vocabulary::topic_kind(topic.kind),
        "partitions": topic.partitions,
        "store": topic.store.map(|id| &graph.stores[id].name.text),
    })
}
