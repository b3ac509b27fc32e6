//! The value of `sasl.jaas.config`: a login module, a flag, options, and a semicolon.

pub(super) const USE_TOKENS: &str = "for MSK's IAM, set `sasl.mechanism=OAUTHBEARER`, remove `sasl.jaas.config`, and \
    give signed tokens to `Config::oauth_token`";

/// The librdkafka settings that say the same.
pub(super) fn translate(text: &str) -> Result<Vec<(&'static str, String)>, &'static str> {
    const MALFORMED: &str = "it is not of the form `Module required name=\"value\";`";
    let tokens = tokens(text).ok_or(MALFORMED)?;
    let [Token::Text(module), Token::Text(_flag), options @ .., Token::Semicolon] = &tokens[..] else {
        return Err(MALFORMED);
    };
    let option = |tokens: &'_ [Token]| match tokens {
        [Token::Text(name), Token::Equals, Token::Text(value)] => Ok((name.clone(), value.clone())),
        _ => Err(MALFORMED),
    };
    let options: Vec<(String, String)> = options.chunks(3).map(option).collect::<Result<_, _>>()?;
    let find = |name: &str| options.iter().rfind(|(found, _)| found == name).map(|(_, value)| value.clone());
    match module.rsplit('.').next().unwrap_or_default() {
        "ScramLoginModule" if find("tokenauth").is_some_and(|it| it.eq_ignore_ascii_case("true")) => {
            Err("librdkafka cannot sign in with a delegation token")
        }
        "PlainLoginModule" | "ScramLoginModule" => {
            let (user, password) =
                find("username").zip(find("password")).ok_or("it lacks a `username` or a `password`")?;
            Ok(vec![("sasl.username", user), ("sasl.password", password)])
        }
        "Krb5LoginModule" => {
            let names = [
                ("principal", "sasl.kerberos.principal"),
                ("keyTab", "sasl.kerberos.keytab"),
                ("serviceName", "sasl.kerberos.service.name"),
            ];
            Ok(names.into_iter().filter_map(|(option, setting)| Some((setting, find(option)?))).collect())
        }
        "OAuthBearerLoginModule" if options.iter().any(|(name, _)| name.starts_with("extension_")) => {
            Err("SASL extensions are not supported")
        }
        // Start-up asks for `Config::oauth_token`.
        "OAuthBearerLoginModule" => Ok(Vec::new()),
        "IAMLoginModule" => Err(USE_TOKENS),
        _ => Err("its login module is none of Kafka's own, and topo runs no Java"),
    }
}

enum Token {
    Text(String),
    Equals,
    Semicolon,
}

fn tokens(mut text: &str) -> Option<Vec<Token>> {
    let mut tokens = Vec::new();
    loop {
        text = text.trim_start();
        let mut letters = text.chars();
        let (token, rest) = match letters.next() {
            None => return Some(tokens),
            Some('/') if text.starts_with("//") => (None, text.split_once('\n').map_or("", |(_, rest)| rest)),
            Some('/') if text.starts_with("/*") => (None, text.split_once("*/")?.1),
            Some('=') => (Some(Token::Equals), letters.as_str()),
            Some(';') => (Some(Token::Semicolon), letters.as_str()),
            Some(quote @ ('"' | '\'')) => (Some(Token::Text(quoted(&mut letters, quote)?)), letters.as_str()),
            Some(_) => {
                let (word, rest) = text
                    .split_at(text.find(|it: char| it.is_whitespace() || "=;\"'".contains(it)).unwrap_or(text.len()));
                (Some(Token::Text(word.to_owned())), rest)
            }
        };
        tokens.extend(token);
        text = rest;
    }
}

/// Reads up to the closing quote, with the escapes of Java's `StreamTokenizer`.
fn quoted(letters: &mut std::str::Chars<'_>, quote: char) -> Option<String> {
    let mut text = String::new();
    loop {
        text.push(match letters.next()? {
            end if end == quote => return Some(text),
            '\\' => match letters.next()? {
                first @ '0'..='7' => {
                    let more =
                        letters.clone().take(if first <= '3' { 2 } else { 1 }).take_while(|it| it.is_digit(8)).count();
                    let digits = [first].into_iter().chain(letters.by_ref().take(more));
                    char::from(digits.fold(0, |code, digit| code * 8 + (digit as u8 - b'0')))
                }
                letter => "abfnrtv".find(letter).map_or(letter, |index| char::from(b"\x07\x08\x0c\n\r\t\x0b"[index])),
            },
            letter => letter,
        });
    }
}
