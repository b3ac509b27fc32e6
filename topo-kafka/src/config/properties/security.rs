//! Java's settings for TLS and SASL, as librdkafka's.

use super::Translation::{self, Ignored, Settings};
use super::{Refusal, jaas};

pub(super) const CONVERT_TRUSTSTORE: &str = "only PEM is read; run `keytool -list -rfc -keystore truststore.jks > \
    truststore.pem`, name that file, and set the truststore's `type` to `PEM`";
const CONVERT_KEYSTORE: &str = "only PEM and PKCS12 are read; run `keytool -importkeystore -srckeystore keystore.jks \
    -destkeystore keystore.p12 -deststoretype PKCS12`, name that file, and set `ssl.keystore.type=PKCS12`";

/// `None` if the setting is not one of them, or is the same in librdkafka. `beside` gives the client's other settings.
pub(super) fn translate<'a>(
    key: &'a str,
    value: &str,
    beside: &dyn Fn(&str) -> Option<&'a str>,
) -> Result<Option<Translation<'a>>, Refusal> {
    // Java's default is JKS, though it also opens PKCS #12 under that name.
    let store_type = |store: &str| {
        let is_pkcs12 = value.ends_with(".p12") || value.ends_with(".pfx");
        beside(&format!("ssl.{store}.type")).unwrap_or(if is_pkcs12 { "PKCS12" } else { "JKS" }).to_ascii_uppercase()
    };
    let same = |names: &[&'a str]| Settings(names.iter().map(|&name| (name, value.to_owned())).collect());
    Ok(Some(match key {
        "sasl.jaas.config" => Settings(jaas::translate(value)?),
        "sasl.mechanism" if value == "AWS_MSK_IAM" => return Err(jaas::USE_TOKENS.into()),
        // librdkafka would run it as a shell command, without Java's arguments.
        "sasl.kerberos.kinit.cmd" => Ignored("librdkafka runs the `kinit` on the PATH"),
        _ if key == "sasl.login.callback.handler.class" || key.starts_with("sasl.oauthbearer.") => {
            Ignored("tokens come from `Config::oauth_token`")
        }
        "ssl.truststore.location" if store_type("truststore") == "PEM" => same(&["ssl.ca.location"]),
        "ssl.truststore.location" => return Err(CONVERT_TRUSTSTORE.into()),
        "ssl.truststore.certificates" => Settings(vec![("ssl.ca.pem", pem(value))]),
        "ssl.keystore.location" => match &*store_type("keystore") {
            "PEM" => same(&["ssl.key.location", "ssl.certificate.location"]),
            "PKCS12" => same(&["ssl.keystore.location"]),
            _ => return Err(CONVERT_KEYSTORE.into()),
        },
        "ssl.keystore.key" => Settings(vec![("ssl.key.pem", pem(value))]),
        "ssl.keystore.certificate.chain" => Settings(vec![("ssl.certificate.pem", pem(value))]),
        "ssl.keystore.type" | "ssl.truststore.type" => same(&[]),
        "ssl.endpoint.identification.algorithm" if value.eq_ignore_ascii_case("https") && !cfg!(feature = "tls") => {
            same(&[])
        }
        "ssl.endpoint.identification.algorithm" if value.is_empty() => Settings(vec![(key, "none".to_owned())]),
        "ssl.enabled.protocols" | "ssl.cipher.suites" | "ssl.engine.factory.class" | "security.providers"
            if value.is_empty() =>
        {
            same(&[])
        }
        "ssl.enabled.protocols" if !value.contains("TLSv1.2") => {
            return Err("librdkafka cannot restrict the version of TLS".into());
        }
        "ssl.cipher.suites" => return Err("OpenSSL has other names for them; give those to `Config::set`".into()),
        "ssl.engine.factory.class" | "security.providers" => return Err("topo runs no Java".into()),
        _ => return Ok(None),
    }))
}

/// Continued lines have lost their ends, which OpenSSL needs and Java does not.
pub(super) fn pem(value: &str) -> String {
    let mut lines = Vec::new();
    for (index, part) in value.split("-----").enumerate() {
        let content: Vec<char> = part.chars().filter(|letter| !letter.is_whitespace()).collect();
        match index % 2 {
            0 => lines.extend(content.chunks(64).map(String::from_iter)),
            _ => lines.push(format!("-----{part}-----")),
        }
    }
    lines.join("\n") + "\n"
}
