//! `cargo topo topics`.

use serde_json::{Value, json};
use topo_core::description::TopicKind;
use topo_core::graph::StoreSettings;
use topo_core::rules::{self, BACKFILL_MARKERS_SUFFIX, CleanupPolicy, MARKERS_SUFFIX, RECORD_TOPIC};

use super::{Conclusion, DataFormat};
use crate::input::Selection;
use crate::report::{Failure, Problem};
use crate::{output, vocabulary};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// The start of every internal topic's name [default: the const's `#[application_id]`]
    #[arg(long, value_name = "ID")]
    application_id: Option<String>,
    /// The form of the answer
    #[arg(long, value_enum, default_value_t)]
    format: DataFormat,
}

pub fn run(arguments: &Arguments) -> Result<Conclusion, Failure> {
    let topology = arguments.selection.load_one()?;
    let layout = topology.layout()?;
    let id = arguments.application_id.as_deref().or(topology.application_id()).ok_or_else(|| {
        Problem::new("the names of internal topics start with the application id").help("add `--application-id ID`")
    })?;
    expect_legal("the application id", id)?;
    let internal = layout.internal_topics().into_iter();
    let internal =
        internal.map(|(name, kind, store)| (name, vocabulary::topic_kind(kind), cleanup_policy(kind, store)));
    let copies = layout.stores_taking_over().map(|store| format!("{store}{MARKERS_SUFFIX}"));
    let backfills = layout.stores_backfilled().map(|store| format!("{store}{BACKFILL_MARKERS_SUFFIX}"));
    let markers = copies.chain(backfills).map(|name| (name, "markers", Some(CleanupPolicy::Compact)));
    let record = (RECORD_TOPIC.to_owned(), "record", Some(CleanupPolicy::Compact));
    let mut topics: Vec<_> = internal.chain(markers).chain([record]).collect();
    topics.sort_by(|left, right| left.0.cmp(&right.0));
    topics.iter().try_for_each(|(name, ..)| expect_legal("the topic", &format!("{id}-{name}")))?;
    match arguments.format {
        DataFormat::Text => {
            output::exact(topics.iter().map(|(name, ..)| format!("{id}-{name}\n")).collect::<String>())?
        }
        DataFormat::Json => {
            let topics = topics.iter().map(|(name, kind, policy)| {
                json!({
                    "name": format!("{id}-{name}"),
                    "kind": kind,
                    "cleanup_policy": policy.map(CleanupPolicy::as_str),
                    "partitions": if name == RECORD_TOPIC { Some(1) } else { layout.partitions(name) },
                })
            });
            output::json(
                json!({ "application_id": id, "guessed": topology.is_text(), "topics": topics.collect::<Value>() }),
            )?;
        }
    }
    if topology.is_text() {
        output::remark("note: `describe()` text does not show logging or windows, so these topics are a guess");
    }
    Ok(Conclusion::Fine)
}

fn cleanup_policy(kind: TopicKind, store: Option<StoreSettings>) -> Option<CleanupPolicy> {
    match kind {
        TopicKind::Repartition => Some(CleanupPolicy::REPARTITION),
        _ => Some(CleanupPolicy::of_changelog(store?.kind)),
    }
}

pub(super) fn expect_legal(noun: &str, name: &str) -> Result<(), Failure> {
    illegal_name(noun, name).map_or(Ok(()), |problem| Err(problem.into()))
}

pub(super) fn illegal_name(noun: &str, name: &str) -> Option<Problem> {
    let problem = || Problem::new(format!("Kafka refuses {noun} `{name}`"));
    rules::check_name(name).is_err().then(|| problem().note(format!("a topic's name has {}", rules::TOPIC_RULE)))
}
