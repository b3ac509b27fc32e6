use serde_json::json;

use crate::project::*;

#[test]
fn an_error_shows_its_line() {
    let project =
        Project::new(&format!("// größe\r\n{}", plain(r#"stream("in").groupByKey();"#).replace('\n', "\r\n")));
    let snippet =
        " --> src/lib.rs:4:22\n  |\n4 |         stream(\"in\").groupByKey();\n  |                      ^^^^^^^^^^\n";
    project
        .run("check")
        .exits(1)
        .prints("error[unknown-operator]")
        .prints(snippet)
        .prints("checked 1 topology: 1 error");
    let answer = project.run("check --format json").exits(1).json();
    assert_eq!(answer["diagnostics"][0]["place"], json!({ "file": "src/lib.rs", "line": 4, "column": 22 }));
    project
        .run("check --format github")
        .exits(1)
        .prints("::error file=src/lib.rs,line=4,col=22,title=unknown-operator::");
}

#[test]
fn a_second_place_is_shown_too() {
    let project = Project::new(&plain("stream(\"in\").filter(_, Named(\"x\"))\n.peek(_, Named(\"x\"));"));
    project.run("check").exits(1).prints(".filter(_, Named").prints(".peek(_, Named");
    assert_eq!(project.run("check --format json").json()["diagnostics"][0]["related"]["place"]["line"], 3);
}

#[test]
fn an_error_outside_any_const_is_a_finding() {
    Project::new("topology! { fn main() {} }").run("check").exits(1).prints("error[syntax]");
}

#[test]
fn stable_treats_every_const_as_marked_and_reports_each_name_once() {
    let marked_statement = format!("#[stable] {COUNT}");
    let source = block("", "A", COUNT) + &block("#[stable]", "B", COUNT) + &block("", "C", &marked_statement);
    let project = Project::new(&(source + &block("", "D", NAMED)));
    project.run("check").exits(1).prints("checked 4 topologies: 2 errors");
    project.run("check --stable").exits(1).prints("checked 4 topologies: 3 errors").prints(STORE_1);
    project.run("check --name A").exits(0);
    project.run("check --stable --name D").exits(0);
}

#[test]
fn the_lock_file_is_checked() {
    let source = |statements| block(r#"#[lock = "t.lock"]"#, "T", statements);
    let project = Project::new(&source(COUNT));
    project.run("check").exits(1).prints("cargo topo lock");
    project.run("lock").exits(0);
    project.run_in("src", "check").exits(0);
    project.run("check t.lock").exits(0);
    project.run("check t.lock --stable").fails("does not show which names are explicit");
    project.write("src/lib.rs", source(SHIFTED));
    project.run("check").exits(1).prints("store-renamed").prints("src/lib.rs:3:47");
}

#[test]
fn text_is_checked_by_the_spelling_of_its_names() {
    let project = Project::empty();
    let text = project.text_of(COUNT);
    project.pipe("check -", &text).exits(0).prints("does not show windows").prints("can shift 1 persistent name");
    project.pipe("check - --stable", &text).exits(1).prints(STORE_1).prints("<stdin>:5:");
    project.pipe("check - --stable", project.text_of(NAMED)).exits(0);
    project.pipe("check -", text.replace(STORE_1, "a.b, a_b")).exits(1).prints("error[duplicate-name]");
    project.pipe("check -", text.replace(STORE_1, "my store")).exits(1).prints("error[illegal-name]");
}

#[test]
fn a_block_that_only_the_compiler_can_expand_could_not_be_checked() {
    let template =
        "macro_rules! copy { ($topic:literal) => { topology! { const C: Description = { stream($topic); }; } } }";
    let project = Project::new(&format!("{template}\n{}", plain(r#"stream("in");"#)));
    project.run("check").fails("could not check this block").remarks("src/lib.rs:1:");
}

fn with_id(id: &str, name: &str, statements: &str) -> String {
    block(&format!(r#"#[application_id = "{id}"]"#), name, statements)
}

fn warnings(project: &Project, arguments: &str) -> serde_json::Value {
    column(&project.run(&format!("check --format json {arguments}")).exits(0).json()["warnings"], "rule")
}

#[test]
fn two_consts_with_one_internal_topic_get_a_warning() {
    let project =
        Project::new(&(with_id("depot", "ALL", &NAMED.replace("counts", "north-a.b")) + "mod north; mod south;"));
    project.write("src/north.rs", with_id("depot-north", "NORTH", &NAMED.replace("counts", "a.b")));
    project.write("src/south.rs", with_id("depot-south", "SOUTH", &NAMED.replace("counts", "a.b")));
    project
        .run("check")
        .exits(0)
        .prints("warning[shared-internal-topic]: `ALL` and `NORTH` both have the internal topic `depot-north-a.b-changelog`")
        .prints("src/lib.rs:3:37")
        .prints("0 errors, 1 warning");
    project.run("check --format github").exits(0).prints("::warning file=src/north.rs,line=3,");
    assert_eq!(warnings(&project, "--name ALL"), json!(["shared-internal-topic"]));
    assert_eq!(warnings(&project, "--name SOUTH"), json!([]));
    project.write("src/north.rs", with_id("depot-north", "NORTH", &NAMED.replace("counts", "a_b")));
    project.run("check").exits(0).prints("differ only in `.` and `_`");
}

#[test]
fn two_consts_with_one_application_id_get_one_warning() {
    let project = Project::new(&(with_id("depot", "A", NAMED) + &with_id("depot", "B", NAMED)));
    assert_eq!(warnings(&project, ""), json!(["shared-application-id"]));
    // Consts of one name in one file stand under opposite `#[cfg]`s.
    project.write("src/lib.rs", with_id("depot", "A", NAMED) + &with_id("depot", "A", COUNT));
    assert_eq!(warnings(&project, ""), json!([]));
    project.write("src/lib.rs", block("", "A", NAMED) + &block("", "B", NAMED));
    assert_eq!(warnings(&project, "--application-id depot"), json!([]));
}

#[test]
fn a_pattern_that_matches_an_own_internal_topic_gets_a_warning() {
    let reading = |pattern: &str| NAMED.replace(r#""in""#, &format!("Pattern({pattern:?})"));
    let (warned, quiet) = (json!(["pattern-matches-internal-topic"]), json!([]));
    for (pattern, with_depot, without_id) in [
        ("depot-.*", &warned, &quiet),
        (r"\Qdepot\E-\w+-changelog", &warned, &quiet),
        (".*", &warned, &warned),
        (r"depot-\d+", &quiet, &quiet),
        ("counts.*", &quiet, &quiet),
    ] {
        let project = Project::new(&with_id("depot", "T", &reading(pattern)));
        project.write("t.txt", project.text_of(&reading(pattern)));
        assert_eq!(&warnings(&project, ""), with_depot, "{pattern}");
        assert_eq!(&warnings(&project, "t.txt --application-id depot"), with_depot, "{pattern}");
        assert_eq!(&warnings(&project, "t.txt"), without_id, "{pattern}");
    }
}

#[test]
fn a_cluster_may_have_its_own_limit_on_topic_names() {
    let project = Project::new(&block(r#"#[application_id = "shop"] #[lock = "t.lock"]"#, "T", NAMED));
    project.write("t.txt", project.text_of(NAMED)).run("lock").exits(0);
    for input in ["src", "t.lock", "t.txt --application-id shop"] {
        project.run(&format!("check {input} --max-topic-length 21")).exits(0);
        project
            .run(&format!("check {input} --max-topic-length 20"))
            .exits(1)
            .prints("error[illegal-name]: the internal topic `shop-counts-changelog` has 21 characters");
    }
    project.run("check t.txt --max-topic-length 18").exits(0).prints("add `--application-id ID`");
    project.run("check t.txt --max-topic-length 17").exits(1).prints("has at least 18 characters");
    project.run(&format!("check t.txt --application-id {}", "a".repeat(233))).exits(1).prints("has 250 characters");
    let copy = plain(r#"stream("orders").to("out");"#);
    project.pipe("check - --max-topic-length 5", copy).exits(1).prints("`orders` has 6").prints("1 error");
    project.run("check --max-topic-length 250").fails("1..=249");
}

#[test]
fn a_mistake_is_a_warning_in_a_description_and_in_its_text() {
    for (rule, attributes, statements) in [
        ("unsound-merge", "#[optimize]", r#"stream("in").map(_).process(_).group_by_key().count();"#),
        ("store-after-rekey", "", r#"let s = key_value_store("s"); stream("in").map(_).process(_, [s], Named("p"));"#),
        ("topic-loop", "", r#"stream("in").map(_).repartition().to("b"); stream("b").to("in");"#),
        (
            "duplicate-repartition",
            "",
            r#"let s = stream("in").group_by(_); s.count(); s.reduce(_, Materialized("r"));"#,
        ),
        ("unused-stream", "", r#"let [a, b] = stream("in").split().branch(_).default_branch(); a.merge(b).map(_);"#),
    ] {
        let project = Project::new(&block(attributes, "T", statements));
        project.write("t.txt", project.run("describe").exits(0).stdout);
        assert_eq!(warnings(&project, "src"), json!([rule]));
        assert_eq!(warnings(&project, "t.txt"), json!([rule]));
    }
}

#[test]
fn text_gets_no_warning_for_what_only_looks_like_a_mistake() {
    let project = Project::empty();
    for statements in [
        r#"stream("in").map(_).join(global_table("g"), _, _).to("out");"#,
        r#"stream("in").map(_).join(stream("b").map(_), _, JoinWindows("1m")).to("out");"#,
        r#"stream("in").filter(_, Named("again")).to("in");"#,
        r#"stream("in").peek(_, Named("log"));"#,
        r#"let s = stream("in").map(_); s.group_by_key().count(); s.map(_, Named("other")).group_by_key().count();"#,
        r#"let t = table("t"); t.join(table("a"), _, _); t.join(table("b"), _, _); t.group_by(_).count();"#,
    ] {
        assert_eq!(warnings(project.write("t.txt", project.text_of(statements)), "t.txt"), json!([]), "{statements}");
    }
}

#[test]
fn a_mistake_in_text_is_shown_where_its_node_is_declared() {
    let project = Project::empty();
    let text = project.text_of(&format!(r#"stream("unused").filter(_); {COUNT}"#));
    project
        .pipe("check -", text)
        .exits(0)
        .prints("<stdin>:5:16")
        .prints("first give its stores and topics today's names");
}

#[test]
fn the_cure_keeps_the_state_after_the_pin_that_it_asks_for() {
    let mistaken = r#"let seen = key_value_store("seen"); stream("a").map(_).process(_, [seen]);"#;
    let project = Project::new(&plain(&format!("{mistaken} {COUNT}")));
    project.write("old.rs", project.read("src/lib.rs"));
    let cure = || project.write("src/lib.rs", project.read("src/lib.rs").replace(".map(_)", ".map(_).repartition()"));
    project.run("check src").exits(0).prints("warning[store-after-rekey]").prints("`cargo topo pin`");
    cure().run("diff old.rs src").prints("store-renamed");

    project.write("src/lib.rs", project.read("old.rs")).run("pin src").exits(0);
    assert_eq!(warnings(cure(), "src"), json!([]));
    assert!(!project.run("diff old.rs src").prints("store `seen`").stdout.contains("store-renamed"));
}

#[test]
fn unused_variables_imports_and_functions_get_warnings() {
    let source = |calls: &str| {
        format!(
            r#"mod common {{ topo::fragment! {{ pub fn archive(events: Stream, topic: Name) {{ events.to(topic); }} }} }}
            topo::topology! {{
                use common::archive;
                fn audit(events: Stream) {{ events.to("audit"); }}
                const T: Description = {{ let users = table("users"); let _spare = table("spare"); {calls} }};
            }}"#
        )
    };
    let project = Project::new(&source(""));
    project.run("check").exits(0).prints("the variable `users` is never used").prints("src/lib.rs:5:46");
    assert_eq!(warnings(&project, ""), json!(["unused-variable", "unused-function", "unused-import"]));

    let used = source(r#"audit(users.to_stream()); archive(stream("in"), "cold");"#);
    assert_eq!(warnings(project.write("src/lib.rs", &used), ""), json!([]));
    project.write("src/lib.rs", used.replace("to(topic)", r#"to("cold")"#));
    project.run("check").exits(0).prints("the variable `topic` is never used");
}
