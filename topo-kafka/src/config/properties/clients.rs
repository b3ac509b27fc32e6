//! The settings of Java's consumer, producer and admin client, as librdkafka's.

use super::Translation::{self, Ignored, Settings};
use super::{BadSetting, Effect, Properties, Refusal, number, security};
use crate::config::client_settings::{Role, split_prefix};
use crate::config::client_setup::RESERVED;
use crate::config::options::Config;

pub(super) fn apply(config: &mut Config, all: &Properties, key: &str, value: &str) -> Result<Effect, Refusal> {
    let (prefix, key) = split_prefix(key);
    // An application's own settings, such as `debug`, must not pass for librdkafka's.
    if !key.contains('.') && !matches!(key, "acks" | "retries") {
        return Ok(Effect::Unknown);
    }
    let beside = |key: &str| all.get(&[prefix, key].concat()).or(all.get(key));
    let settings = match security::translate(key, value, &beside)?.map_or_else(|| translate(all, key, value), Ok)? {
        Settings(settings) => settings,
        Ignored(reason) => return Ok(Effect::Ignored(reason)),
    };
    for (key, value) in settings {
        let Some(value) = as_librdkafka_takes(all, key, value)? else { return Ok(Effect::Unknown) };
        config.client.set(&[prefix, key].concat(), value);
    }
    Ok(Effect::Applied)
}

fn translate<'a>(all: &Properties, key: &'a str, value: &str) -> Result<Translation<'a>, Refusal> {
    let one = |name, value: &dyn ToString| Settings(vec![(name, value.to_string())]);
    Ok(match key {
        "interceptor.classes" | "partitioner.class" | "client.id" | "group.instance.id" if value.is_empty() => {
            Settings(Vec::new())
        }
        "interceptor.classes" => return Err("topo runs no Java".into()),
        "partitioner.class" | "partitioner.ignore.keys" if value != "false" => {
            return Err("write `Produced().partitioner(f)`, and remove this".into());
        }
        "bootstrap.servers" if Some(value) != all.get(key) => return Err("all clients use one cluster".into()),
        _ if let Some((_, reason)) = RESERVED.iter().find(|(reserved, _)| *reserved == key) => Ignored(reason),
        "acks" if !matches!(value, "all" | "-1") => Ignored("every write waits for all replicas"),
        "retries" if value == "0" => Ignored("a write is retried until it expires"),
        "delivery.timeout.ms" => Ignored("a record must expire with its transaction, or before its task can move"),
        "request.timeout.ms" => Ignored("librdkafka means only the wait for replicas by it"),
        "max.poll.records" => Ignored("a thread polls the group between short turns of its tasks"),
        "isolation.level"
            if value == "read_uncommitted" && all.get("processing.guarantee") != Some("at_least_once") =>
        {
            Ignored("exactly-once reads only committed records")
        }
        "auto.offset.reset" if value == "none" => one(key, &"error"),
        "max.in.flight.requests.per.connection" => one(key, &number::<u32>(value)?.min(5)),
        "fetch.max.wait.ms" => one("fetch.wait.max.ms", &value),
        "max.request.size" => one("message.max.bytes", &value),
        "metadata.max.age.ms" => one("topic.metadata.refresh.interval.ms", &value),
        "buffer.memory" => one("queue.buffering.max.kbytes", &number::<u64>(value)?.div_ceil(1024)),
        "send.buffer.bytes" => one("socket.send.buffer.bytes", &value),
        "receive.buffer.bytes" => one("socket.receive.buffer.bytes", &value),
        _ => one(key, &value),
    })
}

/// `None` if librdkafka has no such setting. A time or a size beyond its range becomes the nearest within it.
fn as_librdkafka_takes(Properties(_, check): &Properties, key: &str, value: String) -> Result<Option<String>, Refusal> {
    // librdkafka would read `30s` as 30, and wrap a large number around.
    let is_amount = [".ms", "bytes", ".size"].iter().any(|unit| key.ends_with(unit));
    let amount =
        value.parse::<i64>().ok().filter(|&amount| is_amount && amount >= -1).map(|it| it.min(i32::MAX.into()));
    let value = amount.map_or(value, |amount| amount.to_string());
    let reason = match check(key, &value) {
        Err(BadSetting::UnknownKey) => return Ok(None),
        _ if is_amount && amount.is_none() => return Err("it is not a whole number from -1 up".into()),
        Ok(()) => return Ok(Some(value)),
        Err(BadSetting::Value(reason)) => reason,
    };
    let range = reason.rsplit_once("outside allowed range ").and_then(|(_, range)| range.trim().split_once(".."));
    match (range.and_then(|(least, most)| least.parse::<i64>().ok().zip(most.parse().ok())), amount) {
        (Some((least, most)), Some(amount)) => Ok(Some(amount.clamp(least, most).to_string())),
        (Some((least, most)), None) => Err(format!("it must be from {least} to {most}").into()),
        _ if reason.contains("OpenSSL") => Err("it needs topo's feature `kafka-tls`".into()),
        _ => Err("librdkafka does not take this value".into()),
    }
}

/// librdkafka wants some settings to be at least as high as others, which Java does not.
pub(super) fn raise_upper_limits(Config { client, .. }: &mut Config) {
    // The admin's settings also go to a consumer, which looks up offsets.
    let all @ [ref consumers @ .., _] =
        [Role::MainConsumer, Role::RestoreConsumer, Role::GlobalConsumer, Role::Admin, Role::Producer];
    client.raise(&all, ("reconnect.backoff.max.ms", 1_000), ("reconnect.backoff.ms", 100));
    client.raise(consumers, ("max.poll.interval.ms", 300_000), ("session.timeout.ms", 45_000));
    client.raise(consumers, ("fetch.max.bytes", 52_428_800), ("message.max.bytes", 1_000_000));
}
