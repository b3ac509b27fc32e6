//! A block that source alone cannot read is never passed.

use crate::project::*;

/// A block in a `macro_rules!`, and one that can be read.
fn with_template(attributes: &str, stores: &[&str]) -> String {
    let counter = block(attributes, "$name", &NAMED.replace("\"counts\"", "$store"));
    let call = |store: &&str| format!("counter!({}, \"{store}.lock\", \"{store}\");\n", store.to_uppercase());
    format!(
        "#![allow(dead_code)]\nmacro_rules! counter {{ ($name:ident, $file:literal, $store:literal) => {{ {counter} }}; }}\n{}{}",
        stores.iter().map(call).collect::<String>(),
        block(r#"#[lock = "copy.lock"]"#, "COPY", r#"stream("a").to("b");"#)
    )
}

#[test]
fn a_template_stops_every_command_that_does_not_name_another_const() {
    let project = Project::new(&with_template("", &["counts"]));
    project.write("old.rs", project.read("src/lib.rs")).run("lock --name COPY").exits(0);
    project.commit().write("src/lib.rs", with_template("", &["totals"]));
    for command in ["diff --against HEAD", "diff --against old.rs src/lib.rs", "check", "lock", "lock --check"] {
        project.run(command).fails("could not check this block, since it takes a macro's arguments");
        project.run(&format!("{command} --name COPY")).exits(0);
    }
    project.write("src/lib.rs", plain(COUNT)).run("diff --against HEAD").fails("HEAD:src/lib.rs:3");
}

#[test]
fn a_template_of_a_test_or_without_arguments_stops_nothing() {
    let fixed = format!("macro_rules! fixed {{ () => {{ {} }}; }} fixed!();", plain(COUNT));
    let project = Project::new(&format!("{fixed} #[cfg(test)] mod tests {{ {} }}", with_template("", &["a"])));
    project.write("tests/more.rs", with_template("", &["b"])).commit();
    project.run("check").exits(0).prints("checked 1 topology");
    project.run("diff --against HEAD --allow rolling").exits(0);
}

#[test]
fn an_exported_template_counts_where_it_is_called() {
    let parts = Project::new(&with_template("", &[]).replace("macro_rules", "#[macro_export] macro_rules"));
    parts.write("Cargo.toml", MANIFEST.replace("shop", "parts")).commit();
    parts.run("lock").exits(0);
    parts.write("src/main.rs", "parts::counter!(A, \"a\", \"a\");").run("check").fails("`counter!` writes it");

    let folder = parts.path("").display().to_string();
    for source in [format!("path = '{folder}'"), format!("git = 'file://{folder}'")] {
        let project = Project::new(&(plain(COUNT) + "mod more;"));
        project.write("Cargo.toml", format!("{MANIFEST}[dependencies]\nparts = {{ {source} }}"));
        project.write("src/more.rs", "thread_local! {} fn counter() {}").run("check").exits(0);
        project.write("src/more.rs", "use parts::counter as count; count!(A, \"a\", \"a\");");
        project.run("check").fails("`counter!` writes it").remarks("src/more.rs:1");
    }
}

#[test]
fn a_const_that_may_have_moved_out_of_a_template_is_not_new() {
    let project = Project::new(&(with_template("", &["counts"]) + "mod orders;"));
    project.write("src/orders.rs", "").commit().write("src/orders.rs", plain(NAMED));
    project.run("diff --against HEAD src/orders.rs").fails("could not check this block");
}

#[test]
fn a_file_that_is_not_rust_is_not_passed() {
    let deep = format!("const N: u8 = {}1{};", "(".repeat(100_000), ")".repeat(100_000));
    for (rest, cause) in [("fn struct() {}", "this is not Rust"), (&deep, "brackets nest more than 256 deep")] {
        Project::new(&(plain(COUNT) + rest)).run("check").fails(cause);
    }
}

#[test]
fn locked_blocks_are_taken_from_the_compiler_and_from_the_commits_lock_files() {
    let source = |stores: &[&str], operator: &str| {
        let fragment = |body: &str| format!("topo::fragment! {{ pub(crate) fn counted(s: Stream) {{ s{body}; }} }}");
        format!(
            "{}#[cfg(any())] mod parts {{ {} }} #[cfg(all())] mod parts {{ {} }}
             topo::topology! {{ use parts::counted; #[lock = \"t.lock\"] const T: Description = {{ counted(stream(\"t\")); }}; }}",
            with_template("#[lock = $file]", stores),
            fragment(".print()"),
            fragment(&format!("{operator}.group_by_key().count()")),
        )
    };
    let project = Project::built("unread", &source(&["a", "b"], ""));
    project.run("lock --no-build").fails("could not check `T`").remarks("leave out their `--no-build`");
    project.run("lock").exits(0).prints("a.lock: created").prints("b.lock: created").prints("t.lock: created");
    assert!(project.read("t.lock").contains(STORE_1));
    project.run("check").fails("could not check");
    project.commit().run("diff --against HEAD --allow rolling").exits(0).prints("B: rolling");
    project.run("diff --against HEAD --no-build").fails("could not check");

    project.write("src/lib.rs", source(&["a"], ".filter(_)"));
    let answer = project.run("diff --against HEAD").exits(1).prints("A: rolling").prints("T: state-loss");
    answer.prints("b.lock: state-loss (it is gone)");
    project.run("lock").exits(1).prints("no const claims the lock file `b.lock`");
}
