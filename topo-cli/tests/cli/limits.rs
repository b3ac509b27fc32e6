//! Huge inputs end in an answer or a refusal, under a cap on memory and time.

use crate::project::*;

const SOURCE: &str = "Sub-topology: 0\n  Source: a (topics: [b])\n";

fn describe(text: String) -> Answer {
    Project::empty().write("t.log", text).run_capped("describe t.log")
}

/// Sources that have two names each, after the one of their sub-topology.
fn sources(count: usize) -> String {
    let sources = (0..count).map(|n| format!("  Source: s{n} (topics: [t{n}])\n    --> none\n"));
    "Sub-topology: 0\n".to_owned() + &sources.collect::<String>()
}

#[test]
fn a_text_has_at_most_500_000_names_wherever_they_stand() {
    for text in [
        sources(250_000),
        SOURCE.to_owned() + &" --> c".repeat(5_000_000),
        SOURCE.replace("[b]", &format!("[b{}]", ",b".repeat(600_000))),
    ] {
        describe(text).fails("at most 500000 names");
    }
    describe(sources(249_999)).exits(0).prints("Source: s249998 ");
}

#[test]
fn a_text_has_at_most_10_000_copies() {
    describe("Sub-topology: 0\n".repeat(3_000_000)).fails("line 10001: a text may have at most 10000 copies");
    describe(sources(1).repeat(10_000)).exits(0).prints("Source: s0 ");
}

#[test]
fn the_arrows_of_a_log_do_not_count() {
    let requests = "INFO --> GET /a\nINFO <-- 200 OK\n".repeat(300_000);
    describe([&*requests, &sources(1), &requests].concat()).exits(0).prints("Source: s0 ");
}

#[test]
fn a_picture_too_large_for_svg_is_drawn_in_parts() {
    let copies: String = (0..9_000).map(|n| format!(r#"stream("in-{n}").to("out-{n}");"#)).collect();
    let project = Project::new(&plain(&copies));
    project.run_capped("graph src/lib.rs --format svg").fails("it has 36000 nodes, stores and topics");
    project.run_capped("graph src/lib.rs --format svg --sub-topology 8999").exits(0).prints("out-8999");
}
