//! The settings of Kafka Streams itself.

use std::time::Duration;

use super::{Effect, Properties, Refusal, class, number};
use crate::config::options::{Config, Guarantee};
use topo_runtime::{OnDecodeError, OnProcessingError};

const DEAD_LETTERS: &str = "errors.dead.letter.queue.topic.name";
const CACHE_BYTES: &str = "statestore.cache.max.bytes";
const DECODE_HANDLER: &str = "deserialization.exception.handler";

/// `None` unless it is one of them.
pub(super) fn apply(config: &mut Config, all: &Properties, key: &str, value: &str) -> Option<Result<Effect, Refusal>> {
    apply_supported(config, all, key, value).transpose().or_else(|| unsupported(key, value))
}

fn apply_supported(config: &mut Config, all: &Properties, key: &str, value: &str) -> Result<Option<Effect>, Refusal> {
    match key {
        "application.id" | "bootstrap.servers" => {}
        "application.server" => config.endpoint = Some(value.to_owned()).filter(|it| !it.is_empty()),
        "state.dir" => config.state_dir = value.into(),
        "num.stream.threads" => config.threads = number(value)?,
        "commit.interval.ms" => config.commit_interval = Some(Duration::from_millis(number(value)?)),
        "replication.factor" => config.replication_factor = (value != "-1").then(|| number(value)).transpose()?,
        "num.standby.replicas" => config.hot_standby = number::<u32>(value)? > 0,
        "processing.guarantee" => config.guarantee = guarantee(value)?,
        "cache.max.bytes.buffering" if all.get(CACHE_BYTES).is_some() => return Ok(Some(Effect::Ignored(REPLACED))),
        "cache.max.bytes.buffering" | CACHE_BYTES => config.cache_bytes = number(value)?,
        "default.deserialization.exception.handler" if all.get(DECODE_HANDLER).is_some() => {
            return Ok(Some(Effect::Ignored(REPLACED)));
        }
        "default.deserialization.exception.handler" | DECODE_HANDLER => {
            config.policies.on_decode_error = policy(all, value, OnDecodeError::Skip, OnDecodeError::DeadLetter)?;
        }
        "processing.exception.handler" => {
            config.policies.on_processing_error =
                policy(all, value, OnProcessingError::Skip, OnProcessingError::DeadLetter)?;
        }
        DEAD_LETTERS if !all.0.iter().any(|it| it.key.ends_with(".exception.handler") && continues(&it.value)) => {
            return Ok(Some(Effect::Ignored("dead letters are sent only where a handler continues")));
        }
        DEAD_LETTERS => {}
        _ if let Some(setting) = key.strip_prefix("topic.") => {
            drop(config.topic_settings.insert(setting.to_owned(), value.to_owned()))
        }
        _ => return Ok(None),
    }
    Ok(Some(Effect::Applied))
}

const REPLACED: &str = "its newer name is set too";

/// The settings of which topo has only Kafka's default, or nothing.
fn unsupported(key: &str, value: &str) -> Option<Result<Effect, Refusal>> {
    let only = |default: &str, refusal: &'static str| {
        if class(value).eq_ignore_ascii_case(default) { Ok(Effect::Applied) } else { Err(refusal.into()) }
    };
    Some(match key {
        "topology.optimization" => {
            only("none", "it changes names, so it belongs on the const: write `#[optimize]`, and remove this")
        }
        "max.task.idle.ms" => only("0", "a task waits for unread input only, as with 0"),
        "default.timestamp.extractor" => {
            only("FailOnInvalidTimestamp", "write `Consumed().timestamp(f)` on each source, and remove this")
        }
        "default.production.exception.handler" | "production.exception.handler" => only(
            "DefaultProductionExceptionHandler",
            "topo runs no Java; use `Config::on_production_error` or `on_error`",
        ),
        "default.interactive.query.isolation.level" => only("READ_UNCOMMITTED", "a query also sees uncommitted writes"),
        "dsl.store.format" => only("DEFAULT", "stores keep no headers"),
        "default.client.supplier" => only("DefaultKafkaClientSupplier", "topo runs no Java"),
        "config.providers" => only("", "topo runs no Java; fill the placeholders in first"),
        "processor.wrapper.class" => only("NoOpProcessorWrapper", "topo runs no Java"),
        "windowstore.changelog.additional.retention.ms" => {
            only("86400000", "the margin is always a day; use `topic.retention.ms`")
        }
        "group.protocol" if value.eq_ignore_ascii_case("classic") => Ok(Effect::Applied),
        "group.protocol" => Ok(Effect::Ignored("topo uses the classic protocol")),
        "default.dsl.store" | "dsl.store.suppliers.class" => {
            Ok(Effect::Ignored("a store is on disk, unless it has `.in_memory()`"))
        }
        "ensure.explicit.internal.resource.naming" => Ok(Effect::Ignored("`#[stable]` checks that at compile time")),
        _ if key.ends_with(".serde") || key.contains(".serde.") => Ok(Effect::Ignored("types pick their codecs")),
        #[cfg(not(feature = "registry"))]
        _ if key.starts_with("schema.registry.") => Ok(Effect::Ignored("topo's feature `registry` is off")),
        _ => return None,
    })
}

fn guarantee(value: &str) -> Result<Guarantee, Refusal> {
    match value {
        "at_least_once" => Ok(Guarantee::AtLeastOnce),
        "exactly_once_v2" | "exactly_once_beta" | "exactly_once" => Ok(Guarantee::ExactlyOnce),
        _ => Err("it is neither `at_least_once` nor `exactly_once_v2`".into()),
    }
}

fn continues(handler: &str) -> bool {
    handler.starts_with("org.apache.kafka.") && class(handler).starts_with("LogAndContinue")
}

fn policy<P: Default>(all: &Properties, handler: &str, skip: P, dead_letter: fn(String) -> P) -> Result<P, Refusal> {
    match all.get(DEAD_LETTERS).filter(|topic| !topic.is_empty()) {
        Some(topic) if continues(handler) => Ok(dead_letter(topic.to_owned())),
        None if continues(handler) => Ok(skip),
        _ if handler.starts_with("org.apache.kafka.") && class(handler).starts_with("LogAndFail") => Ok(P::default()),
        _ => Err("only Kafka's own handlers are known; use `Config::on_error`, or one of its policies".into()),
    }
}
