//! A Java properties file. No error quotes it, since it may hold passwords.

use std::collections::HashSet;

use encoding_rs::UTF_8;
use java_properties::{LineContent, PropertiesIter};

/// Both are far above what a service has, even with certificates in its file.
const MOST_BYTES: usize = 1 << 20;
const MOST_SETTINGS: usize = 2_000;

pub struct Property {
    pub line: usize,
    pub key: String,
    pub value: String,
}

/// The settings in the order of the file. Of two with one key, only the last is kept.
pub fn parse(bytes: &[u8]) -> Result<Vec<Property>, String> {
    if bytes.len() > MOST_BYTES {
        return Err(format!("the file has {} bytes, and the limit is 1 MiB", bytes.len()));
    }
    // Files that were joined have a byte-order mark at the start of each. The parser drops an unfinished last line.
    let text = UTF_8.decode(bytes).0.replace('\u{feff}', "").replace("\r\n", "\n").replace('\r', "\n") + "\n";
    if text.contains('\0') {
        return Err("it is neither UTF-8 nor UTF-16 with a byte-order mark; save it as UTF-8".to_owned());
    }
    let (lines, mut properties) = (text.lines().collect::<Vec<_>>(), Vec::new());
    for parsed in PropertiesIter::new_with_encoding(text.as_bytes(), UTF_8) {
        match parsed.map(|line| (line.line_number(), line.consume_content())) {
            // Kafka trims every value.
            Ok((line, LineContent::KVPair(key, value))) => {
                properties.push(Property { line, key, value: value.trim_matches(|it| it <= ' ').to_owned() });
            }
            Ok((_, LineContent::Comment(_))) => {}
            Err(error) => {
                let line = error.line_number().unwrap_or(1);
                // Unlike Java, the parser reads escapes in a comment such as `# see C:\users`.
                if !lines[line - 1].trim_start().starts_with(['#', '!']) {
                    return Err(format!("line {line} has a `\\u` that is no character; for a backslash, write two"));
                }
            }
        }
    }
    let mut seen = HashSet::new();
    properties.reverse();
    properties.retain(|property| seen.insert(property.key.clone()));
    properties.reverse();
    match properties.len() {
        ..=MOST_SETTINGS => Ok(properties),
        count => Err(format!("the file has {count} settings, and the limit is {MOST_SETTINGS}")),
    }
}

impl Property {
    /// After a forgotten `\`, the rest of a password or a private key is read as a key. So only a likely name is shown.
    pub fn label(&self) -> String {
        let is_word = |word: &str| {
            word.starts_with(|it: char| it.is_ascii_lowercase())
                && word.bytes().all(|it| matches!(it, b'a'..=b'z' | b'0'..=b'9' | b'-' | b'_'))
        };
        let key = &self.key;
        let is_name = key.contains('.') && key.len() <= 100 && key.trim_start_matches('%').split('.').all(is_word);
        if is_name || matches!(&**key, "acks" | "retries") {
            key.clone()
        } else {
            format!("the setting on line {}", self.line)
        }
    }

    /// Why the value cannot be the one that was meant. That matters only for a setting that is used.
    pub fn flaw(&self) -> Option<&'static str> {
        let value = &self.value;
        let encloses = |start, end| value.split_once(start).is_some_and(|(_, rest)| rest.contains(end));
        // A secret may hold any single sign.
        let is_secret = ["password", "jaas", "user", "url"].iter().any(|word| self.key.contains(word));
        let is_variable = |rest: &str| {
            let name = rest.split(|it: char| !(it.is_ascii_alphanumeric() || it == '_')).next().unwrap_or_default();
            rest.starts_with('(') || name.starts_with(char::is_uppercase) && !name.contains(char::is_lowercase)
        };
        if value.contains(char::REPLACEMENT_CHARACTER) {
            Some("its value is not UTF-8; save the file as UTF-8")
        } else if encloses("${", "}") || encloses("{{", "}}") || !is_secret && value.split('$').skip(1).any(is_variable)
        {
            Some("its value has a placeholder, which topo does not fill; fill it in first, as `envsubst` does")
        } else if !is_secret && ['"', '\''].iter().any(|&quote| value.starts_with(quote) && value.ends_with(quote)) {
            Some("its quotes would be part of its value; remove them")
        } else {
            None
        }
    }
}
