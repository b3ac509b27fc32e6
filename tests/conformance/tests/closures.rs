//! What the planner reads from closures and attributes.

use topo_core::program::{Call, Program};
use topo_planner::analysis::analyze;
use topo_planner::fragment::outline;

fn program(block: &str) -> Program {
    let mut block = analyze(block.parse().unwrap());
    block.consts.remove(0).program
}

fn call(text: &str) -> Call {
    program(&format!(r#"const T: Topology = {{ stream::<K, V>("in").{text}; }};"#)).calls.remove(1)
}

#[test]
fn a_key_is_kept_only_where_that_is_sure() {
    for keeping in [
        "map(|k, v| (k, v + 1))",
        "map(move |r#k: String, v| { let n = format!(\"{v}\"); (k.clone(), n) })",
        "map(|k, v| if v < 0 { (k, 0) } else { (k, v) })",
        "map(|k, v| { if v < 0 { return (k, 0); } (k, v) })",
        "map(|k, v| (k, v.iter().map(|n| { return n; }).count()))",
        "map(|k, v| match v { Some(v) => (k, v), None => unreachable!() })",
        "try_map(|k, v| Ok((k, v.parse::<i64>()?)))",
        "try_map(|k, v| v.parse::<i64>().map(|n| (k, n)))",
        "select_key(|k, _| *k)",
        "select_key(|&k, _| k)",
        "group_by(|k, _| k.to_owned())",
        "flat_map(|k, v| vec![(k.clone(), v), (k, -v)])",
        "flat_map(|k, v| (v > 0).then_some((k, v)))",
        "flat_map(|k, v| v.split(' ').map(|word| (k.clone(), word.len())).collect::<Vec<_>>())",
        "try_flat_map(|k, v| Ok([(k, v)]))",
    ] {
        assert!(call(keeping).keeps_key(), "{keeping}");
    }
    for changing in [
        "map(|k, v| (*k, v))",
        "map(|k, v| (v, k))",
        "map(|k, v| (k.to_string(), v))",
        "map(|k, v| (k, if v < 0 { return (other(), v) } else { v }))",
        "map(|k, v| (k, or_refund!(v)))",
        "map(|k, v| (k, format!(\"{}\", or_refund!(v))))",
        "map(|mut k, v| { k.push('x'); (k, v) })",
        "map(|k, v| { let r#k = k.to_lowercase(); (k, v) })",
        "map(|k, v| match v { Some(k) => (k, 0), None => (k, 1) })",
        "map(|k, v| 'found: { if v < 0 { break 'found (other(), v); } (k, v) })",
        "map(|k, v| (k, v.))",
        "map(keep)",
        "select_key(|&k, _| *k)",
        "select_key(|k, _| k.id.clone())",
        "flat_map(|k, v| vec![(k, v), (other(), v)])",
        "flat_map(|k, v| v.into_iter().map(|k| (k, 1)))",
        "flat_map(|k, v| Some((k, v)).into_iter().chain(more()))",
    ] {
        assert!(!call(changing).keeps_key(), "{changing}");
    }
}

#[test]
fn a_key_is_ignored_only_where_that_is_sure() {
    let ignores = |closure: &str| call(&format!("group_by({closure})")).arguments.functions[0].ignores_key();
    for ignoring in ["|_, v| v.clone()", "|_: &String, v| v.page()", "|key, v| v.key.clone()"] {
        assert!(ignores(ignoring), "{ignoring}");
    }
    for reading in [
        "|r#key, _| key.len()",
        "|key, _| r#key.len()",
        "|k, _| format!(\"{k:>4}\")",
        "|(a, _), _| a",
        "|_, v| v.",
        "by",
    ] {
        assert!(!ignores(reading), "{reading}");
    }
}

#[test]
fn a_call_knows_what_is_allowed_around_it() {
    let program = program(
        r#"
        #[allow(topic_loop)]
        fn archive(events: Stream) { #[allow(unused_stream)] events.to("archive"); }

        #[allow(dead_code, store_after_rekey, reason = "it is meant")]
        const T: Description = {
            #[allow(too_many_windows)]
            for topic in ["a"] { archive(stream(topic)); }
            stream("b");
        };"#,
    );
    let allowed = |index: usize| &program.calls[index].allowed[..];
    assert_eq!(allowed(0), ["store-after-rekey", "too-many-windows"]);
    assert_eq!(allowed(1), ["store-after-rekey", "too-many-windows", "topic-loop", "unused-stream"]);
    assert_eq!(allowed(2), ["store-after-rekey"]);
    assert_eq!(program.attributes.to_string().replace(' ', ""), r#"#[allow(dead_code,reason="itismeant")]"#);
}

#[test]
fn what_nothing_names_is_unused() {
    let block = r#"
        use crate::{helper, idle, Trait};

        pub fn f(events: Stream, spare: Name, label: Name, _quiet: Name) {
            let hidden = events.peek(|_, _| println!("{label}"));
            let hidden = events.filter(helper);
            #[allow(unused_variables)]
            let meant = hidden.filter(helper);
            for (topic, size) in [("a", "1h")] { hidden.to(topic); }
        }"#;
    let unused = outline(block.parse().unwrap()).unused;
    let names: Vec<&str> = unused.iter().filter_map(|warning| warning.message.split('`').nth(1)).collect();
    assert_eq!(names, ["hidden", "size", "spare", "idle"]);
}
