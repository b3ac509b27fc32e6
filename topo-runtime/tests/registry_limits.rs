//! How much a client takes from a registry, against a stand-in on this machine.

#![cfg(all(feature = "avro", feature = "registry"))]

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};
use topo::{Driver, Error, ErrorKind, topology};
use topo_runtime::Avro;
use topo_runtime::registry::{Registered, SchemaRegistry};

const MEBIBYTE: usize = 1 << 20;

topology! {
    const NUMBERS: Topology = {
        stream::<String, Registered<Avro<i64>>>("in").map_values(|number| **number).to("out");
    };
}

/// `answer` gets the path of each request, and writes the body.
fn registry(answer: impl Fn(&str, &mut TcpStream) -> std::io::Result<()> + Send + 'static) -> SchemaRegistry {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let registry = SchemaRegistry::new(format!("http://{}", listener.local_addr().unwrap()));
    thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let lines = BufReader::new(&stream).lines().map(Result::unwrap);
            let head: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
            stream.write_all(b"HTTP/1.1 200 OK\r\nconnection: close\r\n\r\n").unwrap();
            // The client hangs up once it has had enough.
            let _ = answer(head[0].split(' ').nth(1).unwrap(), &mut stream);
        }
    });
    registry
}

/// Reads the number 3, which was written with the schema 1.
fn read(registry: SchemaRegistry) -> Result<(), Error> {
    let mut driver = Driver::builder(&NUMBERS, &()).codec_value(registry).start()?;
    driver.send("in", "key", &[0, 0, 0, 0, 1, 6])?;
    assert_eq!(driver.read::<String, i64>("out")?, [("key".to_owned(), 3)]);
    Ok(())
}

#[track_caller]
fn assert_refused(registry: SchemaRegistry, reason: &str) {
    let error = read(registry).unwrap_err();
    assert!(error.kind() == ErrorKind::Usage && error.to_string().contains(reason), "{error}");
}

/// A schema of this size, which refers to the subjects with these numbers.
fn schema(bytes: usize, references: impl Iterator<Item = usize>) -> Value {
    let reference = |number: usize| json!({ "name": number.to_string(), "subject": number.to_string(), "version": 1 });
    json!({ "schema": r#""long""#.to_owned() + &" ".repeat(bytes - 6), "references": Vec::from_iter(references.map(reference)) })
}

/// Each schema refers to the next, up to `last`.
fn chain(last: usize, bytes: usize) -> SchemaRegistry {
    registry(move |path, stream| {
        let own = path.split('/').nth(2).unwrap().parse().unwrap_or(0);
        stream.write_all(schema(bytes, (own + 1..=last).take(1)).to_string().as_bytes())
    })
}

#[test]
fn an_answer_without_end_is_refused_and_a_large_one_is_read() {
    let endless = registry(|_, stream| (0..).try_for_each(|_: u64| stream.write_all(&[b' '; 1 << 16])));
    assert_refused(endless, "larger than the limit of 8 MiB");
    read(chain(0, 8 * MEBIBYTE - 100)).unwrap();
}

#[test]
fn an_answer_that_trickles_runs_into_the_time_out() {
    let pause = Duration::from_millis(10);
    let slow =
        registry(move |_, stream| (0..).try_for_each(|_: u64| stream.write_all(b" ").map(|()| thread::sleep(pause))));
    assert_eq!(read(slow.timeout(30 * pause)).unwrap_err().kind(), ErrorKind::Unavailable);
}

#[test]
fn references_are_limited_in_number_and_in_size() {
    let reason = "the schema 1 refers to more than 500 schemas, or 8 MiB of them";
    read(chain(500, 6)).unwrap();
    assert_refused(chain(usize::MAX, 6), reason);
    read(chain(8, MEBIBYTE)).unwrap();
    assert_refused(chain(9, MEBIBYTE), reason);
}

#[test]
fn a_schema_that_many_refer_to_counts_once() {
    read(registry(|_, stream| stream.write_all(schema(6, 1..=30).to_string().as_bytes()))).unwrap();
}
