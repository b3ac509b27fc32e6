//! The words for kinds of things. JSON uses them, so they never change.

use topo_core::description::TopicKind;
use topo_core::graph::Body;

/// For a variant that a later topo-core adds.
pub const UNKNOWN: &str = "unknown";

pub fn node_kind(body: &Body) -> &'static str {
    match body {
        Body::Source { .. } | Body::PatternSource { .. } => "source",
        Body::Processor { .. } => "processor",
        Body::Sink { .. } | Body::DynamicSink { .. } => "sink",
    }
}

pub fn topic_kind(kind: TopicKind) -> &'static str {
    match kind {
        TopicKind::Changelog => "changelog",
        TopicKind::Repartition => "repartition",
        _ => UNKNOWN,
    }
}

/// `1 store`, `2 stores`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
