//! `diff --against`.

use serde_json::{Value, json};

use crate::project::*;

fn topologies(project: &Project, arguments: &str, code: i32) -> Value {
    let answer = project.run(&format!("diff --against HEAD --format json {arguments}")).exits(code).json();
    let fields = |topology: &Value| json!([topology["name"], topology["status"], topology["verdict"]]);
    answer["topologies"].as_array().unwrap().iter().map(fields).collect()
}

#[test]
fn it_works_from_a_subfolder_of_a_member() {
    let project = Project::empty();
    project.write("shop/Cargo.toml", MANIFEST).write("shop/src/größe [1].rs", plain(COUNT)).commit();
    project.run_in("shop/src", "diff --against HEAD --allow rolling").exits(0);
    project.write("shop/src/größe [1].rs", plain(SHIFTED)).commit();
    let answer = project.run_in("shop/src", "diff --against HEAD~1 --format github").exits(1);
    answer.prints("::error file=shop/src/größe [1].rs,line=3,col=47,title=state-loss%3A store-renamed::");
}

#[test]
fn a_new_const_has_nothing_to_lose() {
    let project = Project::new("");
    project.commit().write("src/lib.rs", plain(COUNT) + "mod more;").write("src/more.rs", block("", "U", COUNT));
    assert_eq!(topologies(&project, "--allow rolling", 0), json!([["T", "new", "rolling"], ["U", "new", "rolling"]]));
    project.run("diff --against HEAD src/more.rs").exits(0).prints("U: new");
}

#[test]
fn a_const_that_is_gone_loses_its_state() {
    let project = Project::new(&plain(COUNT));
    project.commit().write("src/lib.rs", "");
    assert_eq!(topologies(&project, "", 1), json!([["T", "gone", "state-loss"]]));
    project.run("diff --against HEAD src/lib.rs").exits(1).prints("--> HEAD:src/lib.rs:3:37").prints("it is gone");
}

#[test]
fn a_const_is_followed_to_another_file() {
    let project = Project::new(&plain(COUNT));
    project.commit().write("src/lib.rs", block("", "U", NAMED) + "mod moved;").write("src/moved.rs", plain(SHIFTED));
    assert_eq!(topologies(&project, "", 1), json!([["U", "new", "rolling"], ["T", "compared", "state-loss"]]));
    assert_eq!(topologies(&project, "src/moved.rs", 1), json!([["T", "compared", "state-loss"]]));
    assert_eq!(topologies(&project, "src/lib.rs", 0), json!([["U", "new", "rolling"]]));
}

#[test]
fn a_package_is_followed_to_another_folder() {
    let project = Project::new(&plain(COUNT));
    project.commit().write("Cargo.toml", "[workspace]");
    std::fs::remove_file(project.path("src/lib.rs")).unwrap();
    project.write("shop/Cargo.toml", MANIFEST).write("shop/src/lib.rs", plain(SHIFTED));
    for input in ["", "shop", "shop/src/lib.rs"] {
        assert_eq!(topologies(&project, input, 1), json!([["T", "compared", "state-loss"]]), "{input}");
    }
}

#[test]
fn a_const_is_followed_to_another_name() {
    let id = r#"#[application_id = "shop"]"#;
    let project = Project::new(&(block(id, "A", COUNT) + &block("", "B", NAMED)));
    project.commit().write("src/lib.rs", block("", "D", NAMED) + &block(id, "C", SHIFTED));
    project.run("diff --against HEAD").exits(1).prints("D: rolling (it was B)\nC: state-loss (it was A)\n");
}

#[test]
fn consts_of_one_name_stay_with_their_files() {
    let project = Project::new("mod a; mod b; mod c;");
    project.write("src/b.rs", plain(COUNT)).write("src/c.rs", plain(NAMED)).commit().write("src/a.rs", plain(SHIFTED));
    let same = json!(["T", "compared", "rolling"]);
    assert_eq!(topologies(&project, "", 0), json!([["T", "new", "rolling"], same, same]));
}

#[test]
fn text_is_compared_with_its_own_history() {
    let project = Project::empty();
    project.write("a.txt", project.text_of(COUNT)).commit();
    project.write("a.txt", project.text_of(SHIFTED)).write("b.txt", project.text_of(SHIFTED));
    assert_eq!(topologies(&project, "a.txt", 1), json!([[null, "compared", "state-loss"]]));
    assert_eq!(topologies(&project, "b.txt", 0), json!([[null, "new", "rolling"]]));
}

#[test]
fn a_base_that_cannot_be_read_gives_no_verdict() {
    let project = Project::new("topology! { const T: Description = {");
    project.run("diff --against HEAD").fails("needs a git repository");
    project.commit().write("src/lib.rs", plain(COUNT));
    project.run("diff --against HEAD").fails("HEAD:src/lib.rs:1");
    project.run("diff --against origin/main").fails("git knows no commit `origin/main`");
    project.run("diff --against=--all").fails("git knows no commit `--all`");
    project.pipe("diff --against HEAD -", plain(COUNT)).fails("standard input");
    project.run("diff --against HEAD a b").fails("cannot be used with");
}
