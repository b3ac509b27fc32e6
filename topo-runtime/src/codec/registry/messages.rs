//! The messages of a registered `.proto` file, each with the indexes by which a record names it.

use std::collections::BTreeMap;

use base64::prelude::{BASE64_STANDARD, Engine};
use prost::Message;
use prost_types::{DescriptorProto, FileDescriptorProto};

/// Full names, by their places: `[1, 0]` is the first message inside the second one of the file.
pub(super) type Messages = BTreeMap<Vec<u64>, String>;

/// A registry gives a file as its text, or as its descriptor in Base64.
pub(super) fn of(schema: &str) -> Messages {
    let descriptor = BASE64_STANDARD.decode(schema).ok().and_then(|bytes| FileDescriptorProto::decode(&*bytes).ok());
    of_file(&descriptor.unwrap_or_else(|| outline(schema)))
}

pub(super) fn of_file(file: &FileDescriptorProto) -> Messages {
    let mut messages = Messages::new();
    let mut pending = vec![(Vec::new(), file.package().to_owned(), &file.message_type)];
    while let Some((outer_place, outer_name, inner)) = pending.pop() {
        for (index, message) in (0..).zip(inner) {
            let place = [&outer_place[..], &[index]].concat();
            let name = format!("{outer_name}.{}", message.name()).trim_start_matches('.').to_owned();
            messages.insert(place.clone(), name.clone());
            pending.push((place, name, &message.nested_type));
        }
    }
    messages
}

/// The package and the messages that a text declares. A compiler would add one for each map, which Confluent's
/// serializers do not count.
fn outline(mut text: &str) -> FileDescriptorProto {
    let (mut package, mut statement) = (None, Vec::new());
    // The blocks that are open, the file first. Only messages have names.
    let mut blocks = vec![DescriptorProto::default()];
    while let Some(token) = next_token(&mut text) {
        match (token, &statement[..]) {
            ("{", ["export" | "local", "message", name] | ["message", name]) => {
                blocks.push(DescriptorProto { name: Some(String::from(*name)), ..DescriptorProto::default() });
            }
            ("{", _) => blocks.push(DescriptorProto::default()),
            ("}", _) if let [.., outer, inner] = &mut blocks[..] => {
                outer.nested_type.extend(inner.name.is_some().then(|| std::mem::take(inner)));
                blocks.pop();
            }
            (";", ["package", name]) if blocks.len() == 1 => package = Some(String::from(*name)),
            (";", _) => {}
            _ => {
                statement.push(token);
                continue;
            }
        }
        statement.clear();
    }
    FileDescriptorProto { package, message_type: blocks.swap_remove(0).nested_type, ..FileDescriptorProto::default() }
}

/// A word, a string or one other character, after any comments.
fn next_token<'a>(text: &mut &'a str) -> Option<&'a str> {
    let is_in_word = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | '.');
    loop {
        *text = text.trim_start_matches(|letter: char| letter.is_whitespace() || letter == '\u{feff}');
        match [("//", "\n"), ("/*", "*/")].into_iter().find(|(start, _)| text.starts_with(start)) {
            Some((_, end)) => *text = text[2..].split_once(end)?.1,
            None => break,
        }
    }
    let length = match text.chars().next()? {
        quote @ ('"' | '\'') => {
            let mut is_escaped = false;
            let ends = |letter| {
                let was_escaped = is_escaped;
                is_escaped = letter == '\\' && !was_escaped;
                letter == quote && !was_escaped
            };
            text[1..].find(ends)? + 2
        }
        first if is_in_word(first) => text.find(|letter| !is_in_word(letter)).unwrap_or(text.len()),
        other => other.len_utf8(),
    };
    let (token, rest) = text.split_at(length);
    *text = rest;
    Some(token)
}

#[test]
fn only_declared_messages_count() {
    let text = r#"syntax = "proto3"; package shop.v1; // message Commented {
        /* message Old {} */ option (note) = "message Quoted { \" }";
        enum State { OPEN = 0; }
        message Paid {
            map<string, int32> counts = 1 [(rule) = { message { min: 1 } }];
            string message = 2;
            oneof payer { string name = 3; }
            message Note {}
        }
        message Refund{}"#;
    let expected = [(vec![0], "shop.v1.Paid"), (vec![0, 0], "shop.v1.Paid.Note"), (vec![1], "shop.v1.Refund")];
    assert_eq!(of(text), expected.map(|(place, name)| (place, name.to_owned())).into());
}
