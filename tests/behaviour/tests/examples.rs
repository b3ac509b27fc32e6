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
fn upgrade_catches_a_retyped_total_and_a_changed_key() {
    let mut example = Command::new(env!("CARGO_BIN_EXE_example-upgrade"));
    // The tests of the command line build the same dependencies there.
    example.env("CARGO_TARGET_DIR", concat!(env!("CARGO_TARGET_TMPDIR"), "/built"));
    let output = example
        .envs([("CARGO_PROFILE_DEV_DEBUG", "false"), ("CARGO_NET_OFFLINE", "true"), ("CARGO_TERM_COLOR", "never")])
        .output()
        .unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    let (retyped, rekeyed) = printed.split_once("$ cargo test").expect(&printed);
    assert!(retyped.contains("the values of the store `totals` change from `i64` to `f64`"), "{printed}");
    assert!(rekeyed.contains("a record now reaches the store `totals` under the key `Shop "), "{printed}");
}

#[test]
fn orders_follows_an_order_to_its_cancellation() {
    let output = Command::new(env!("CARGO_BIN_EXE_example-orders")).output().unwrap();
    let expected = r#"Ann orders 4 teas, then 40
  rejections: o2 = "cannot ship a quantity of 40"
  invoices: o1 = Some(Json(Invoice { name: "Ann", country: "SE", cents: 1200 }))
  sales: drinks = Json(Sales { orders: 1, cents: 1200 })
The price of tea rises
  invoices: o1 = Some(Json(Invoice { name: "Ann", country: "SE", cents: 1600 }))
  sales: drinks = Json(Sales { orders: 1, cents: 1600 })
  vips: ann = Some("Ann")
She pays the old price
  receipts: o1 = "400 cents short"
She cancels
  invoices: o1 = None
  sales: drinks = Json(Sales { orders: 0, cents: 0 })
  vips: ann = None
"#;
    assert_eq!(String::from_utf8(output.stdout).unwrap(), expected);
}

#[test]
fn migrate_keeps_a_count_through_a_new_name_and_a_new_type() {
    let output = Command::new(env!("CARGO_BIN_EXE_example-migrate")).output().unwrap();
    let expected = "\
Generated names: purchase 1, in KSTREAM-AGGREGATE-STATE-STORE-0000000001
A filter alone: purchase 1, in KSTREAM-AGGREGATE-STATE-STORE-0000000002
  the state in KSTREAM-AGGREGATE-STATE-STORE-0000000001-changelog is lost
A filter and a name, with formerly: purchase 2, in purchase-counts
A new type, with migrate: purchase 3, in totals
Without formerly and migrate: purchase 4, in totals
A rollback from the new type: purchase 4, in purchase-counts
";
    assert_eq!(String::from_utf8(output.stdout).unwrap(), expected);
}
