//! A file of librdkafka settings.

use crate::document::Document;
use crate::report::{Failure, Problem};

/// The keys and values, in the order of the file. No error quotes a line, since it may hold a password.
pub fn read(document: &Document) -> Result<Vec<(&str, &str)>, Failure> {
    let lines = document.text.lines().flat_map(|line| line.trim_end_matches('\r').split('\r'));
    // Files that were joined have a byte-order mark at the start of each.
    let lines = lines.map(|line| line.trim_start_matches('\u{feff}').trim());
    let mut settings = Vec::new();
    for (number, line) in (1..).zip(lines).filter(|(_, line)| !line.is_empty() && !line.starts_with(['#', '!'])) {
        let problem = |fault: &str| Problem::new(format!("line {number} of `{}` {fault}", document.label));
        if line.contains('\0') || document.lossy && line.contains(char::REPLACEMENT_CHARACTER) {
            return Err(problem("is neither UTF-8 nor UTF-16").help("save the file as UTF-8").into());
        }
        let setting = line.split_once('=').map(|(key, value)| (key.trim(), value.trim()));
        let is_key = |key: &str| !key.is_empty() && !key.contains(|it: char| it.is_whitespace() || it == ':');
        settings.push(setting.filter(|(key, _)| is_key(key)).ok_or_else(|| problem("is not of the form key=value"))?);
    }
    Ok(settings)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn settings(bytes: &[u8]) -> Result<String, String> {
        let document = Document::new(None, "client.properties".to_owned(), bytes);
        read(&document).map(|settings| format!("{settings:?}")).map_err(|Failure(problems)| problems[0].message.clone())
    }

    #[test]
    fn every_encoding_and_line_end_gives_the_same() {
        let expected = r#"[("security.protocol", "ssl"), ("sasl.password", "größe=1")]"#;
        for start in ["", "\u{feff}", "# test\n", "\u{feff}# test\n", "! test\n\n\u{feff}"] {
            for line_end in ["\n", "\r\n", "\r"] {
                let text = format!("{start}security.protocol=ssl\n sasl.password = größe=1\n").replace('\n', line_end);
                let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
                for bytes in [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), text.clone().into_bytes()] {
                    assert_eq!(settings(&bytes).as_deref(), Ok(expected), "{bytes:?}");
                }
            }
        }
    }

    #[test]
    fn a_stray_byte_matters_only_in_a_setting() {
        assert_eq!(settings(b"# gr\xf6\xdfe\na=b").as_deref(), Ok(r#"[("a", "b")]"#));
        let error = "line 2 of `client.properties` is neither UTF-8 nor UTF-16";
        assert_eq!(settings(b"a=b\nsasl.password=gr\xf6\xdfe"), Err(error.to_owned()));
    }

    #[test]
    fn an_error_does_not_quote_its_line() {
        for line in ["secret", "sasl.password: secret==", "sasl.password secret==", "=secret"] {
            let error = "line 1 of `client.properties` is not of the form key=value";
            assert_eq!(settings(line.as_bytes()), Err(error.to_owned()));
        }
    }
}
