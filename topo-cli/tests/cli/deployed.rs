//! Which consts of a folder count as deployed.

use serde_json::{Value, json};

use crate::project::*;

fn named(name: &str) -> String {
    block("", name, COUNT)
}

/// One field of each topology that `diff` compares.
fn compared(project: &Project, folder: &str, field: &str) -> Value {
    column(&project.run_in(folder, "diff --against HEAD --format json").exits(0).json()["topologies"], field)
}

#[test]
fn a_package_has_its_own_targets_and_a_workspace_has_its_members() {
    let project = Project::new(&format!("mod target; {}", plain(COUNT)));
    let own = ["examples/a.rs", "src/bin/b.rs", "src/target/mod.rs"];
    let tests = ["tests/b.rs", "tests/c/main.rs", "tests/ui/f.rs", "benches/g.rs", "build.rs"];
    let foreign = ["target/d.rs", ".hidden/e.rs", "src/old.rs", "member/src/lib.rs", "apart/src/lib.rs"];
    for file in own.iter().chain(&tests).chain(&foreign) {
        project.write(file, plain(COUNT));
    }
    project.write("member/Cargo.toml", MANIFEST.replace("shop", "member"));
    project.write("apart/Cargo.toml", format!("{MANIFEST}[workspace]")).commit();
    let expected = json!(["examples/a.rs", "src/bin/b.rs", "src/lib.rs", "src/target/mod.rs"]);
    assert_eq!(compared(&project, ".", "file"), expected);
    assert_eq!(compared(&project, "member/src", "file"), json!(["lib.rs"]));
    project.write("Cargo.toml", format!("{MANIFEST}[workspace]\nmembers = ['member']")).commit();
    assert_eq!(compared(&project, ".", "file")[1], "member/src/lib.rs");
    let answer = project.run("check").exits(0).prints("checked 5 topologies");
    let note = |file| format!("note: `{file}` is left out, since no target of the input has it\n");
    assert_eq!(answer.stderr, ["apart/src/lib.rs", "src/old.rs"].map(note).concat());
}

#[test]
fn what_only_tests_compile_is_not_deployed() {
    let project = Project::new(&format!(
        "#[cfg(test)] mod fixtures; mod inner; #[cfg(all(unix, test))] mod a {{ {} }} #[test] fn b() {{ {} }}
         #[cfg(test)] {} {} #[cfg(not(test))] {} #[cfg(any(test, unix))] mod c {{ {} }}",
        named("MODULE"),
        named("FUNCTION"),
        named("CALL"),
        block("#[cfg(test)]", "CONST", COUNT),
        named("NOT_IN_TESTS"),
        named("ALSO_IN_TESTS"),
    ));
    project.write("src/fixtures.rs", "mod deep;").write("src/fixtures/deep.rs", named("FILE"));
    project.write("src/inner.rs", format!("#![cfg(test)] {}", named("INNER"))).commit();
    assert_eq!(compared(&project, ".", "name"), json!(["NOT_IN_TESTS", "ALSO_IN_TESTS"]));
    project.run("check src/lib.rs").exits(0).prints("checked 2 topologies");
    project.run("describe --name FILE").exits(0).prints(STORE_1);
}

#[test]
fn deleting_a_test_loses_nothing_with_or_without_a_manifest() {
    for project in [Project::new(""), Project::empty()] {
        project.write("src/lib.rs", format!("#[cfg(test)] mod old; {}", plain(NAMED)));
        project.write("src/old.rs", named("OLD")).write("tests/migration.rs", named("DEPLOYED"));
        let topics = "shop-counts-changelog\nshop-topo-deployed\n";
        assert_eq!(project.run("topics . --application-id shop").exits(0).stdout, topics);
        project.run("diff . src --allow rolling").exits(0);
        for input in ["tests", "tests/migration.rs"] {
            project.run(&format!("describe {input}")).exits(0).prints(STORE_1);
        }
    }
}

#[test]
fn a_const_that_leaves_the_targets_is_gone() {
    let project = Project::new("mod orders;");
    project.write("src/orders.rs", plain(NAMED)).commit();
    for source in ["", "#[cfg(test)] mod orders;"] {
        project.write("src/lib.rs", source).run("diff --against HEAD").exits(1).prints("it is gone");
    }
    project.run("check").fails("only consts of tests");
}

#[test]
fn a_file_that_a_target_may_compile_counts() {
    for (source, file) in [
        ("#[path = \"../tests/shared.rs\"] mod a;", "tests/shared.rs"),
        ("#[path = \"../../shared.rs\"] mod a;", "../shared.rs"),
        ("cfg_if! { if #[cfg(unix)] { mod orders; } }", "src/orders/mod.rs"),
        ("modules!(orders);", "src/orders/deep.rs"),
        ("include!(\"order-counts.rs\");", "src/order-counts.rs"),
        ("mod orders; fn half_typed(", "src/orders.rs"),
    ] {
        let (project, file) = (Project::empty(), format!("app/{file}"));
        project.write("app/Cargo.toml", MANIFEST).write("app/src/lib.rs", source).write(&file, plain(COUNT)).commit();
        project.write(&file, plain(SHIFTED)).run_in("app", "diff --against HEAD").exits(1).prints("store-renamed");
    }
}

#[test]
fn a_test_may_have_a_lock() {
    let project = Project::new(&plain(COUNT));
    project.write("tests/old.rs", block(r#"#[lock = "old.lock"]"#, "OLD", NAMED));
    project.run("lock").exits(0).prints("old.lock: created");
    project.run("check").exits(0).prints("checked 1 topology: 0 errors");
}

#[test]
fn every_file_but_the_tests_counts_where_cargo_cannot_list_the_targets() {
    let project = Project::new(&plain(COUNT));
    project.write("Cargo.toml", "[package").write("src/old.rs", named("OLD")).write("tests/a.rs", named("TEST"));
    project.run("check").exits(0).prints("checked 2 topologies");
}
