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
fn a_block_that_only_the_compiler_can_expand_is_skipped_with_a_warning() {
    let template =
        "macro_rules! copy { ($topic:literal) => { topology! { const C: Description = { stream($topic); }; } } }";
    let project = Project::new(&format!("{template}\n{}", plain(r#"stream("in");"#)));
    project.run("check").exits(0).prints("checked 1 topology").remarks("src/lib.rs:1: this block is not read");
}
