//! What every command shares: finding and decoding inputs, and writing to pipes.

use serde_json::json;

use crate::project::*;

#[test]
fn it_runs_with_and_without_cargo() {
    let project = Project::new(&plain(COUNT));
    assert_eq!(project.run("topo describe").exits(0).prints(STORE_1).stdout, project.run("describe").stdout);
    project.run("topo --version").exits(0).prints(env!("CARGO_PKG_VERSION"));
    project.run("describe --format yaml").fails("invalid value 'yaml'");
    project.run("").fails("Usage: cargo topo");
}

#[test]
fn every_way_to_name_the_source_gives_the_same() {
    let project = Project::new(&plain(COUNT));
    project.write("src/deep/mod.rs", "// No topology here.").write("copy.txt", plain(COUNT));
    let expected = project.text_of(COUNT);
    for (folder, input) in [(".", ""), ("src/deep", ""), (".", "src"), ("src", "../Cargo.toml"), (".", "copy.txt")] {
        assert_eq!(project.run_in(folder, &format!("describe {input}")).exits(0).stdout, expected, "{folder} {input}");
    }
}

#[test]
fn every_encoding_gives_the_same() {
    let project = Project::empty();
    let expected = project.text_of(COUNT);
    let (text, source) = (expected.replace('\n', "\r\n"), plain(COUNT));
    let marked = |text: &str| format!("\u{feff}{text}");
    let in_utf16 = |text: &str| [u16::to_le_bytes, u16::to_be_bytes].map(|order| utf16(&marked(text), order));
    for bytes in [marked(&text).into(), marked(&source).into()].into_iter().chain(in_utf16(&text)) {
        assert_eq!(project.pipe("describe -", bytes).exits(0).stdout, expected);
    }
    for bytes in in_utf16(&source) {
        project.pipe("describe -", bytes).fails("save the file as UTF-8");
    }
    project.pipe("describe -", utf16(&text, u16::to_le_bytes)).fails("save the file as UTF-8");
}

#[test]
fn a_stray_byte_matters_only_inside_the_topology() {
    let project = Project::empty();
    let text = project.text_of(COUNT);
    assert_eq!(project.pipe("describe -", [b"gest\xe4rtet\n", text.as_bytes()].concat()).exits(0).stdout, text);
    let (before, after) = text.split_once("out").unwrap();
    let damaged = [before.as_bytes(), b"\xe4", after.as_bytes()].concat();
    project.pipe("describe -", damaged).fails("this is not UTF-8").remarks("<stdin>:11");
}

#[test]
fn what_holds_no_topology_is_an_error() {
    let project = Project::new("fn main() {} // topology! is not used yet");
    project.run("check").fails("has no `topology!` block");
    project.run("describe src/lib.rs").fails("`src/lib.rs` has no `topology!` block");
    project.run("describe missing.rs").fails("cannot read `missing.rs`");
    project.pipe("check -", "\nDear all,").fails("<stdin>:2:1");
    project.pipe("check -", "").fails("`<stdin>` is empty");
    project.pipe("graph -", &project.text_of(COUNT)[..200]).fails("cut short");
    project.pipe("check -", &plain(COUNT)[..60]).fails("unbalanced");
    Project::empty().run("describe").fails("no `Cargo.toml`");
}

#[test]
fn an_input_past_the_limits_is_refused() {
    let project = Project::empty();
    std::fs::File::create(project.path("huge.log")).unwrap().set_len(1 << 30).unwrap();
    project.run("describe huge.log").fails("at most 128 MiB");
    project.write("long.log", "\n".repeat(4_000_000) + "more").run("describe long.log").fails("at most 4000000 lines");
}

#[test]
fn name_picks_one_of_several() {
    let project = Project::new(&(block("", "A", COUNT) + &block("", "B", NAMED) + &block("", "B", SHIFTED)));
    project.run("describe").fails("`A` is at src/lib.rs:2").remarks("--name A");
    project.run("describe --name A").exits(0).prints(STORE_1);
    project.run("describe --name B").fails("--name B:7");
    project.run("describe --name B:12").exits(0).prints(STORE_2);
    project.run("describe --name C").fails("no const called `C`").remarks("`B` is at src/lib.rs:12");
}

#[test]
fn name_picks_a_topology_of_a_text_by_its_number() {
    let project = Project::new(&(block("", "A", COUNT) + &block("", "B", SHIFTED)));
    let (first, second) = (project.text_of(COUNT), project.text_of(SHIFTED));
    project.write("two.json", json!([first, second, first]).to_string()).write("first.txt", &first);
    project.run("describe two.json").fails("`2` is at two.json:1, and reads `in` with 5 nodes").remarks("--name 1");
    assert_eq!(project.run("describe two.json --name 2").exits(0).stdout, second);
    project.run("describe two.json --name 3").fails("no topology with the number `3`");
    project.run("check two.json").exits(0).prints("checked 2 topologies");

    project.run("diff first.txt two.json").fails("2 topologies to choose from");
    project.run("diff first.txt two.json --name 1").exits(0);
    project.run("diff first.txt two.json --name 2").exits(1);
    project.run("diff two.json two.json --name 1,2").exits(1).prints("store-renamed");
    project.run("diff two.json src --name B").fails("--name OLD,NEW");
    project.run("diff two.json src --name 2,B").exits(0);
    project.run("diff two.json src --name 2,A").exits(1);
}

#[test]
fn a_whole_copy_beside_a_cut_one_is_read_only_when_picked() {
    let project = Project::empty();
    let text = project.text_of(COUNT);
    for log in [format!("{text}{}", &text[..200]), format!("{}{text}", &text[100..])] {
        project.pipe("describe -", &log).fails("cut short").remarks("`1` is at <stdin>:");
        assert_eq!(project.pipe("describe - --name 1", &log).exits(0).stdout, text);
    }
}

#[test]
fn a_broken_const_stops_only_what_needs_it() {
    let project = Project::new(&(block("#[stable]", "A", COUNT) + &block("", "B", r#"stream("in").count();"#)));
    project.run("describe --name A").exits(0).prints(STORE_1);
    project.run("describe --name B").fails("error[wrong-receiver]");
}

#[test]
fn the_macro_is_found_under_another_name() {
    let flow = |statements| block(r#"#[lock = "t.lock"]"#, "T", statements).replace("topo::topology", "flow");
    for (import, file) in [
        ("use topo::topology as flow;", "src/lib.rs"),
        ("use topo::{Description, topology as flow};", "src/lib.rs"),
        ("pub(crate) use topo::topology as flow;", "src/orders.rs"),
    ] {
        let project = Project::new(&format!("{import} mod orders;"));
        let write = |statements| {
            project.write(file, format!("{}\n{}", if file == "src/lib.rs" { import } else { "" }, flow(statements)))
        };
        write(COUNT).run("lock").exits(0).prints("t.lock: created");
        project.commit();
        write(SHIFTED).run("diff --against HEAD").exits(1).prints("store-renamed");
        write(COUNT).run("pin").exits(0).remarks("pinned 1 call");
    }
    Project::new("use topo::topology as flow; flow! { fn main() {} }").run("check").exits(1).prints("error[syntax]");
}

#[test]
fn other_macros_are_not_taken_for_it() {
    let inside = format!("const T: Description = {{ {COUNT} }};");
    let others = format!(
        "quote! {{ {inside} }} macro_rules! wrap {{ ($($t:tt)*) => {{}} }} wrap! {{ {inside} }}
         other! {{ const N: Topology = {{ mesh(3) }}; }} cfg_if! {{ if #[cfg(a)] {{ {} }} }}",
        plain(NAMED)
    );
    assert_eq!(Project::new(&others).run("describe").exits(0).stdout, Project::empty().text_of(NAMED));
}

#[test]
fn colour_needs_a_terminal() {
    let project = Project::new(&plain(COUNT));
    assert!(!project.run("check --stable").exits(1).stdout.contains('\x1b'));
    assert!(!project.run("check missing").exits(2).stderr.contains('\x1b'));
    Answer::of(project.command(".", "check --stable").env("CLICOLOR_FORCE", "1"), b"").prints("\x1b[");
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_exit_code() {
    let project = Project::new(&plain(COUNT));
    for (arguments, code) in [("describe", 0), ("check --stable", 1)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(Answer::of(project.command(".", arguments).stdout(writer), b"").exits(code).stderr, "");
    }
}

#[test]
#[cfg(not(feature = "kafka"))]
fn reset_says_how_to_get_it() {
    Project::empty().run("reset --application-id shop --help").fails("--features kafka");
}
