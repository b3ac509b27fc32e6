//! The settings of Confluent's serializers.

use super::security::{CONVERT_TRUSTSTORE, pem};
use super::{Effect, Properties, Refusal, class};
use crate::config::options::Config;
use topo_runtime::registry::{SchemaRegistry, SubjectNameStrategy};

const URL: &str = "schema.registry.url";
const NO_RULES: &str = "topo runs no rules, so it would not encrypt or check any field";
const BY_TEXT: &str = "a schema is found by its text, or is the latest";
const ID_FIRST: &str = "the id of a schema is always at the start of the bytes";

/// The settings of which topo has only these values, and why.
const FIXED: [(&str, &[&str], &str); 14] = [
    ("bearer.auth.credentials.source", &[], "only basic authentication is supported for the registry"),
    ("basic.auth.credentials.source", &["USER_INFO", "URL"], "only `USER_INFO` and `URL` are supported"),
    ("context.name.strategy", &["NullContextNameStrategy"], "for a context, end the URL in `/contexts/NAME`"),
    ("json.fail.invalid.schema", &["false"], "records are checked by serde, not against their schema"),
    ("normalize.schemas", &["false"], "turn it on in the registry instead, and remove this"),
    ("reference.subject.name.strategy", &["DefaultReferenceSubjectNameStrategy"], "an import's subject is its file"),
    ("rule.actions", &[], NO_RULES),
    ("rule.executors", &[], NO_RULES),
    ("schema.id.deserializer", &["DualSchemaIdDeserializer", "PrefixSchemaIdDeserializer"], ID_FIRST),
    ("schema.id.serializer", &["PrefixSchemaIdSerializer"], ID_FIRST),
    ("ssl.keystore", &[], "client certificates are not supported for the registry"),
    ("use.latest.with.metadata", &[], BY_TEXT),
    ("use.schema.guid", &[], BY_TEXT),
    ("use.schema.id", &["-1"], BY_TEXT),
];

/// `None` unless it is one of them.
pub(super) fn apply(config: &mut Config, all: &Properties, key: &str, value: &str) -> Option<Result<Effect, Refusal>> {
    // Without the prefix, it is about the brokers.
    let key =
        key.strip_prefix("schema.registry.").or(Some(key).filter(|key| !key.starts_with("ssl.") && *key != "url"))?;
    let of_any_part = key.strip_prefix("key.").or(key.strip_prefix("value.")).unwrap_or(key);
    let is_under =
        |name: &str| of_any_part.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'));
    if let Some((_, allowed, reason)) = FIXED.iter().find(|(name, ..)| is_under(name)) {
        let is_allowed = value.is_empty() || allowed.iter().any(|it| it.eq_ignore_ascii_case(class(value)));
        return Some(if is_allowed { Ok(Effect::Applied) } else { Err((*reason).into()) });
    }
    let registry =
        config.codec_values.get().cloned().unwrap_or_else(|| SchemaRegistry::new(all.get(URL).unwrap_or_default()));
    let is_pem = all.get("schema.registry.ssl.truststore.type").is_some_and(|it| it.eq_ignore_ascii_case("PEM"));
    let changed = match key {
        "url" => Ok(registry),
        "ssl.truststore.type" if is_pem => Ok(registry),
        "ssl.truststore.certificates" => Ok(registry.root_certificates(pem(value))),
        "ssl.truststore.location" if is_pem => {
            std::fs::read(value).map(|pem| registry.root_certificates(pem)).map_err(|_| "its file cannot be read")
        }
        "ssl.truststore.location" => Err(CONVERT_TRUSTSTORE),
        "basic.auth.user.info" => value
            .split_once(':')
            .map(|(user, password)| registry.basic_auth(user, password))
            .ok_or("it is not `user:password`"),
        "auto.register.schemas" => boolean(value).map(|on| registry.auto_register(on)),
        "use.latest.version" => boolean(value).map(|on| registry.use_latest_version(on)),
        "key.subject.name.strategy" => strategy(value).map(|it| registry.key_subjects(it)),
        "value.subject.name.strategy" => strategy(value).map(|it| registry.value_subjects(it)),
        _ => return None,
    };
    if all.get(URL).is_none() {
        return Some(Err("the file has no `schema.registry.url`; add it, or set this on your `SchemaRegistry`".into()));
    }
    Some(changed.map_err(Refusal::from).map(|registry| {
        config.codec_values.insert(registry);
        Effect::Applied
    }))
}

fn boolean(value: &str) -> Result<bool, &'static str> {
    value.to_ascii_lowercase().parse().map_err(|_| "it is neither `true` nor `false`")
}

fn strategy(value: &str) -> Result<SubjectNameStrategy, &'static str> {
    match class(value) {
        "TopicNameStrategy" => Ok(SubjectNameStrategy::TopicName),
        "RecordNameStrategy" => Ok(SubjectNameStrategy::RecordName),
        "TopicRecordNameStrategy" => Ok(SubjectNameStrategy::TopicRecordName),
        _ => Err("it is none of Confluent's three strategies, and topo runs no Java"),
    }
}
