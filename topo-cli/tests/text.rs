//! `describe()` text as people have it.

use std::collections::BTreeMap;

use cargo_topo::source::analyze_file;
use cargo_topo::text::{read, read_all};
use topo_core::description::TopicKind;
use topo_core::graph::{Body, Changelog, Graph, NodeId, Origin, StoreId};

/// What Kafka Streams 4.4.0 prints for `text/shop.rs`.
const SHOP: &str = include_str!("text/shop.txt");

fn each_line(edit: impl Fn(&str) -> String) -> String {
    SHOP.lines().map(|line| edit(line) + "\n").collect()
}

fn quoted(text: &str) -> String {
    format!("{text:?}")
}

fn xml(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn csv(text: &str) -> String {
    let field = |line: &str| if line.contains(',') { quoted(line) } else { line.to_owned() };
    text.lines().enumerate().map(|(index, line)| format!("2026-01-05,{},node1,{index}\n", field(line))).collect()
}

/// The sub-topologies in the opposite order.
fn reordered(text: &str) -> String {
    let sections: Vec<_> = text.split("Sub-topology:").skip(1).collect();
    sections.iter().rev().fold("Topologies:\n".to_owned(), |text, section| text + "Sub-topology:" + section)
}

fn one_sub_topology(nodes: &str) -> String {
    format!("Topologies:\n   Sub-topology: 0\n{nodes}\n")
}

fn repartition_topics(graph: &Graph) -> Vec<(&str, Origin)> {
    let topics = graph.internal_topics.iter().filter(|topic| topic.kind == TopicKind::Repartition);
    topics.map(|topic| (topic.name.text.as_str(), topic.name.origin)).collect()
}

#[test]
fn what_kafka_printed_reads_back() {
    assert_eq!(read(SHOP).unwrap().to_string(), SHOP);
    assert_eq!(read("Topologies:\n ").unwrap().to_string(), "Topologies:\n ");
}

fn recorded(file: &str) -> String {
    std::fs::read_to_string(format!("{}/../tests/conformance/recorded/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn every_recorded_answer_of_kafka_reads_back() {
    let answers = recorded("answers.jsonl");
    let answers: Vec<&str> = answers.lines().filter(|line| line.contains("Sub-topology: 0")).collect();
    assert!(answers.len() > 100);
    for answer in answers {
        let text = read(answer).expect(answer).to_string();
        assert!(answer.contains(&quoted(&text)), "{answer}");
        assert_eq!(read(&text).unwrap().to_string(), text);
    }
}

/// Programs with explicit names that imitate Kafka's are left out, and so are the origins of merged topics.
#[test]
fn guesses_agree_with_the_planner() {
    let source = recorded("built.rs");
    let mut compared = 0;
    for analysis in analyze_file(&source).unwrap().remove(0).consts {
        let program = &analysis.program;
        let mut arguments = program.calls.iter().map(|call| &source[call.parentheses.byte_range()]);
        let imitates = |text: &str| text.contains("KSTREAM") || text.contains("KTABLE") || text.contains("STATE-STORE");
        let Some(plan) = analysis.plan.as_ref().filter(|_| !arguments.any(imitates)) else { continue };
        let merged = program.optimizations.merge_repartition_topics;
        let facts = |graph: &Graph| {
            let stores = graph.stores.iter().map(|store| (store.name.text.clone(), store.name.is_explicit()));
            let topics = repartition_topics(graph).into_iter();
            let topics = topics.map(|(name, origin)| (format!("topic {name}"), merged || origin == Origin::Explicit));
            stores.chain(topics).collect::<BTreeMap<_, _>>()
        };
        assert_eq!(facts(&read(&plan.graph.to_string()).unwrap()), facts(&plan.graph), "{}", program.name);
        compared += 1;
    }
    assert!(compared > 100);
}

#[test]
fn wrapping_changes_nothing() {
    let forms = [
        ("bom and crlf", format!("\u{feff}{}", SHOP.replace('\n', "\r\n"))),
        ("cr", SHOP.replace('\n', "\r")),
        ("no indentation", each_line(|line| line.trim().to_owned())),
        ("tabs and blank lines", each_line(|line| format!("\t{}  \n", line.trim()))),
        ("no-break spaces", SHOP.replace("  ", "\u{a0}\u{a0}")),
        ("no header", SHOP.replace("Topologies:\n", "")),
        ("named topology", SHOP.replace("Topologies:", "Topology: shop:")),
        ("after a prefix", format!("starting\n12:00:01 INFO \"main\" Shop - {SHOP}12:00:02 INFO http --> GET /\n")),
        ("behind prefixes", each_line(|line| format!("shop-1  | 12:00:01 [main] shop.Processor: {line}"))),
        ("coloured", each_line(|line| format!("\x1b[36mshop-1 |\x1b[0m{line}\x1b[0m"))),
        ("interleaved", each_line(|line| format!("{line}\n12:00:01 DEBUG Source: pool is idle"))),
        ("json", format!(r#"{{"note":"a \" b","topology":{},"state":null}}"#, quoted(SHOP))),
        ("json from go", quoted(SHOP).replace('>', "\\u003e").replace('<', "\\u003c")),
        ("json in json", format!(r#"{{"log":{}}}"#, quoted(&format!(r#"{{"message":{}}}"#, quoted(SHOP))))),
        ("json lines", each_line(|line| format!(r#"{{"log":{},"stream":"stdout"}}"#, quoted(&format!("{line}\n"))))),
        ("json array", format!("[{}]", SHOP.lines().map(quoted).collect::<Vec<_>>().join(","))),
        ("escapes without quotes", quoted(SHOP).trim_matches('"').to_owned()),
        ("line feeds alone escaped", format!("path=\"C:\\dir\" {}", SHOP.replace('\n', "\\n"))),
        ("syslog", format!("Dec 20 12:00:01 host shop: {}", SHOP.replace('\n', "#012"))),
        ("one line", SHOP.replace('\n', " ")),
        ("http log after it", format!("{SHOP}INFO started\n--> GET /health\n<-- 200 OK\n  Source: disk\n-->\n")),
        ("http log inside it", each_line(|line| format!("{line}\n--> GET /health\n  <-- 200 OK"))),
        ("csv", csv(SHOP)),
        ("csv without quotes", each_line(|line| format!("1,{line},node1"))),
        ("csv with spaces", each_line(|line| format!("1, {line}, node1"))),
        ("csv with semicolons", each_line(|line| format!("1;{line};node1;"))),
        ("one csv field", format!("time,message,host\n1,\"{}\",node1\n", SHOP.trim_end())),
        ("tsv", each_line(|line| format!("1\t{line}\tnode1"))),
        ("table", each_line(|line| format!("| 1 | {line:120} | node1 |"))),
        ("logger after it", each_line(|line| format!("[12:00:01] INFO {line} (com.shop.Main)"))),
        ("logger called Topologies", each_line(|line| format!("shop.Topologies: {line}"))),
        ("newest line first", csv(SHOP).lines().rev().map(|line| format!("{line}\n")).collect()),
        ("out of order", reordered(SHOP)),
        ("in both orders", format!("{SHOP}{}", reordered(SHOP))),
        ("xml", format!("<system-out>{}</system-out>", xml(SHOP.trim_end()))),
        ("xml with plain >", SHOP.replace('<', "&lt;")),
        ("xml with numbers", SHOP.replace('<', "&#60;").replace('>', "&#x3E;")),
        ("xml attribute", format!(r#"<failure message="{}"/>"#, xml(SHOP).replace('\n', "&#10;"))),
        ("xml twice", xml(&xml(SHOP))),
        ("cdata", format!("<![CDATA[{}]]>", SHOP.trim_end())),
        ("html", format!("<p>{}</p>", xml(SHOP).replace("  ", "&nbsp;&nbsp;").replace('\n', "<br/>"))),
        ("json in xml", xml(&format!(r#"{{"topology":{}}}"#, quoted(SHOP)))),
        ("xml in json", quoted(&xml(SHOP)).replace('&', "\\u0026")),
        ("printed at each start", format!("{SHOP}restarting\n{}", SHOP.replace("dynamic", "Router@1b6d3586"))),
    ];
    for (form, text) in forms {
        assert_eq!(read(&text).map(|graph| graph.to_string()).as_deref(), Ok(SHOP), "{form}");
    }
}

#[test]
fn the_one_line_layout_has_bare_topics() {
    let text = "Sub-topologies:
  Sub-topology: 0
    Source: in(topics: a, b) --> keep
    Processor: keep(stores: [seen]) --> out <-- in
    Sink: out(topic: c) <-- keep
Global Stores:
  none";
    let graph = read(text).unwrap();
    let bodies: Vec<_> = graph.nodes.iter().map(|node| node.body.clone()).collect();
    let source = Body::Source { topics: vec!["a".into(), "b".into()] };
    assert_eq!(bodies, [source, Body::Processor { stores: vec![StoreId(0)] }, Body::Sink { topic: "c".into() }]);
    assert_eq!(read(text.trim_end_matches("none")).unwrap_err().line, 6);
}

#[test]
fn patterns_stay_whole() {
    for pattern in ["orders", "[a-z]+-[0-9]", "[^x]", r"(a|b) --> \n(c)", r#""Sink: x (topic: y)""#, " a, b ", "#012"]
        .into_iter()
        .chain(["a&gt;", r"a\)", "a[)]", r"\Q)\E"])
    {
        let text = one_sub_topology(&format!("    Source: in (topics: {pattern})\n      --> none\n"));
        let graph = read(&text).unwrap();
        assert_eq!(graph.nodes[0].body, Body::PatternSource { pattern: pattern.into() });
        assert_eq!(graph.to_string(), text);
        assert_eq!(read(&text.replace(")\n", ") (com.shop.Main)\n")).as_ref(), Ok(&graph));
        assert_eq!(read(&xml(&text)).as_ref(), Ok(&graph));
        assert_eq!(read(&quoted(&text)), Ok(graph));
    }
}

#[test]
fn names_of_the_processor_api_stay_whole() {
    for name in ["none", "parse, then (maybe) drop", "a-->b", "say \"hi\"", "größe"] {
        let source = format!("    Source: in (topics: [a])\n      --> {name}\n");
        let text = one_sub_topology(&format!("{source}    Sink: {name} (topic: b)\n      <-- in\n"));
        let graph = read(&text).unwrap();
        assert_eq!((graph.nodes[1].name.text.as_str(), &graph.nodes[0].successors), (name, &vec![NodeId(1)]));
        assert_eq!(graph.to_string(), text);
    }
}

#[test]
fn nodes_follow_their_predecessors() {
    let graph = read(SHOP).unwrap();
    for (id, node) in NodeId::enumerate(&graph.nodes) {
        assert!(node.predecessors.iter().all(|&predecessor| predecessor < id), "{}", node.name);
    }
}

#[test]
fn origins_and_changelogs_are_guessed() {
    let graph = read(SHOP).unwrap();
    let expected = [
        ("KSTREAM-AGGREGATE-STATE-STORE-0000000012-repartition", Origin::Counter),
        ("by-user-repartition", Origin::Borrowed),
    ];
    assert_eq!(repartition_topics(&graph), expected);
    let store = |name: &str| graph.stores.iter().find(|store| store.name.text == name).unwrap();
    assert_eq!(store("users").name.origin, Origin::Explicit);
    assert_eq!(store("users").changelog, Changelog::Internal);
    assert_eq!(store("KSTREAM-AGGREGATE-STATE-STORE-0000000012").name.origin, Origin::Counter);
    assert_eq!(store("shops").changelog, Changelog::Source("shop-updates".into()));
    assert!(store("shops").global && graph.internal_topic("shops-changelog").is_none());
}

#[test]
fn a_store_that_shares_a_number_with_a_node_is_explicit() {
    let text = SHOP.replace("STATE-STORE-0000000012", "STATE-STORE-0000000013");
    let graph = read(&text).unwrap();
    assert!(graph.stores.iter().all(|store| store.name.is_explicit()));
}

#[test]
fn a_topic_of_the_user_is_not_internal_by_its_name_alone() {
    let graph = read(&one_sub_topology(
        "    Source: in (topics: [a])\n      --> out\n    Sink: out (topic: b-repartition)\n      <-- in\n\n  \
         Sub-topology: 1\n    Source: again (topics: [b-repartition])\n      --> none\n",
    ));
    assert_eq!(repartition_topics(&graph.unwrap()), []);
}

#[test]
fn a_cut_anywhere_is_refused() {
    // Only the first sub-topology, a global store, is a whole topology by itself.
    let first = SHOP.find("  Sub-topology: 1").unwrap();
    let whole = ["Topologies:", SHOP[..first].trim_end(), SHOP.trim_end()];
    for end in (0..SHOP.len()).filter(|&end| !whole.contains(&SHOP[..end].trim_end())) {
        let error = read(&SHOP[..end]).expect_err(&SHOP[..end]);
        assert!((1..=SHOP[..end].lines().count().max(1)).contains(&error.line), "{error}");
    }
    let json = quoted(SHOP);
    for end in 0..json.len() {
        read(&json[..end]).expect_err(&json[..end]);
    }
}

#[test]
fn a_lost_line_is_refused() {
    let lines: Vec<_> = SHOP.lines().collect();
    for lost in (1..lines.len()).filter(|&index| !lines[index].is_empty()) {
        let text = [&lines[..lost], &lines[lost + 1..]].concat().join("\n");
        for form in [csv(&text), xml(&text), text.replace('\n', " (com.shop.Main)\n"), text] {
            assert!(read(&form).is_err(), "read without line {}:\n{form}", lost + 1);
        }
    }
}

#[test]
fn a_lost_node_is_not_taken_for_a_column() {
    let text = one_sub_topology("  Source: in (topics: [a])\n    --> out, lost\n  Sink: out (topic: b)\n    <-- in");
    for suffix in ["", ",node1", ", node1", " node1"] {
        let error = read(&text.replace('\n', &format!("{suffix}\n"))).unwrap_err();
        assert!(error.line == 4 && error.message.starts_with("`lost"), "{suffix:?}: {error}");
    }
}

#[test]
fn each_distinct_topology_is_listed_once_with_its_line() {
    let small = one_sub_topology("    Source: in (topics: [a])\n      --> none");
    let cut = &SHOP[..SHOP.len() / 2];
    let found = read_all(&format!("{small}{}{small}{cut}", reordered(SHOP)));
    let [Ok(first), Ok(second), Err(_)] = &found[..] else { panic!("{found:?}") };
    assert_eq!((first.line, first.graph.to_string().trim_end()), (2, small.trim_end()));
    assert_eq!((second.line, second.graph.to_string().as_str()), (6, SHOP));
}

#[test]
fn errors_name_their_line() {
    let source = "    Source: in (topics: [a])\n      --> step\n";
    let differs = format!("line {}: this topology differs from the one at line 2", SHOP.lines().count() + 2);
    let cases = [
        ("\n\nDear all,\n".to_owned(), "line 3: this is not the text of `describe()`"),
        (one_sub_topology(source), "line 4: `step` is named here, but never listed"),
        (one_sub_topology(&source.repeat(2)), "line 5: `in` is already listed at line 3"),
        (one_sub_topology(&format!("{source}    Processor: step (sto")), "line 5: this line is not whole"),
        (
            one_sub_topology(&format!("{source}    Processor: step (stores: [])\n      --> step\n      <-- in, step")),
            "line 5: `step` is in or after a cycle",
        ),
        (format!("{SHOP}{}", SHOP.replace("users", "people")), &differs),
    ];
    for (text, expected) in cases {
        let error = read(&text).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
    }
}
