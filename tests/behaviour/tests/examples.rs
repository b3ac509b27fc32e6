//! The examples, run as a user runs them.

use std::io::Write;
use std::process::{Command, Output, Stdio};

fn word_count(input: &[u8]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_example-word-count"));
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    child.wait_with_output().unwrap()
}

#[test]
fn word_count_prints_each_word_once() {
    let output = word_count("To be\tor NOT\r\n\n  to be ÉTÉ été".as_bytes());
    assert_eq!(String::from_utf8(output.stdout).unwrap(), "be\t2\nnot\t1\nor\t1\nto\t2\nété\t2\n");
    assert!(word_count(b"").stdout.is_empty());
}

#[test]
fn word_count_names_a_line_that_is_not_text() {
    let output = word_count(b"fine\n\xff\n");
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8(output.stderr).unwrap().contains("topic `lines`, partition 0, offset 1"));
}

#[test]
fn upgrade_loses_a_generated_count_and_keeps_a_named_one() {
    let printed =
        String::from_utf8(Command::new(env!("CARGO_BIN_EXE_example-upgrade")).output().unwrap().stdout).unwrap();
    let (generated, named) = printed.split_once("With Materialized").unwrap();
    assert!(generated.contains("a fourth: 1,") && generated.contains("the count was lost"), "{printed}");
    assert!(named.contains("a fourth: 4,") && named.contains("the count was kept"), "{printed}");
}
