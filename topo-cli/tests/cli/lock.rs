use std::fs;

use crate::project::*;

const REGROUPED: &str = r#"stream("in").group_by(_, Grouped("old")).count(Materialized("counts"));"#;

fn locked(statements: &str) -> String {
    block(r#"#[lock = "locks/t.lock"]"#, "T", statements)
}

/// A package with its lock file, and that file's text.
fn deployed(statements: &str) -> (Project, String) {
    let project = Project::new(&locked(statements));
    project.run_in("src", "lock").exits(0).prints("../locks/t.lock: created");
    let text = project.read("locks/t.lock");
    (project, text)
}

#[test]
fn a_rolling_edit_leaves_the_file_alone() {
    let (project, text) = deployed(NAMED);
    let commented = format!("# Deployed on Mondays.\n{text}");
    project.write("locks/t.lock", &commented).write("src/lib.rs", locked(&NAMED.replace(".group", ".peek(_).group")));
    project.run("lock").exits(0).prints("up to date");
    assert_eq!(project.read("locks/t.lock"), commented);
}

#[test]
fn a_restart_needs_no_acceptance() {
    let (project, _) = deployed(r#"stream("in").to("out");"#);
    project.write("src/lib.rs", locked(NAMED)).run("lock").exits(0).prints("store-added").prints("verdict: restart");
    project.run("check").exits(0);
}

#[test]
fn each_loss_is_accepted_by_name() {
    let (project, text) = deployed(REGROUPED);
    project.write("src/lib.rs", locked(&REGROUPED.replace("old", "new").replace("counts", "totals")));
    project.run("lock").exits(1).prints("--accept counts").prints("--accept old-repartition");
    project.run("lock --accept counts").exits(1).prints("nothing was written");
    project.run("lock --accept old-repartition --accept count").exits(1).remarks("no finding is about `count`");
    assert_eq!(project.read("locks/t.lock"), text);
    project.run("lock --accept counts --accept old-repartition").exits(0).prints("verdict: state-loss");
    project.run("check").exits(0);
    assert_eq!(fs::read_dir(project.path("locks")).unwrap().count(), 1);
}

#[test]
fn one_refusal_holds_back_every_file() {
    let (project, _) = deployed(COUNT);
    project
        .write("src/a.rs", block(r#"#[lock = "a.lock"]"#, "A", NAMED))
        .write("src/lib.rs", locked(SHIFTED) + "mod a;");
    project.run("lock").exits(1);
    assert!(!project.path("a.lock").exists());

    let mut permissions = fs::metadata(project.path("locks/t.lock")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(project.path("locks/t.lock"), permissions).unwrap();
    project.run(&format!("lock --accept {STORE_1}")).fails("read-only");
    assert_eq!(fs::read_dir(project.path(".")).unwrap().count(), 3);
    project.run("lock --name A").exits(0).prints("a.lock: created");
}

#[test]
fn a_file_that_cannot_be_read_is_never_overwritten() {
    let (project, text) = deployed(NAMED);
    let files = [
        (text.replace("topo-lock 3", "topo-lock 99"), "newer"),
        (text[..text.len() - 10].to_owned(), "locks/t.lock:"),
        ("Remember the milk.\n".to_owned(), "locks/t.lock:1"),
    ];
    for (file, reason) in files {
        project.write("locks/t.lock", &file).run("lock --accept counts").fails(reason);
        project.run("diff locks/t.lock").fails(reason);
        assert_eq!(project.read("locks/t.lock"), file);
    }
}

#[test]
fn an_update_keeps_the_mark_and_the_line_ends() {
    let (project, text) = deployed(COUNT);
    let windows = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
    project.write("locks/t.lock", windows(&text)).write("src/lib.rs", locked(SHIFTED));
    project.run(&format!("lock --accept {STORE_1}")).exits(0);
    let history = format!("accepted {STORE_1} store-renamed\nretired {STORE_1}\n\nend\n");
    assert_eq!(project.read("locks/t.lock"), windows(&text.replace(STORE_1, STORE_2).replace("end\n", &history)));
}

#[test]
fn consts_share_a_file_only_if_they_agree() {
    let project = Project::new(&(locked(COUNT) + "mod other;"));
    project.write("src/other.rs", block(r#"#[lock = "./locks/t.lock"]"#, "U", NAMED));
    project.run("lock --name U").fails("`U` and `T` have different layouts");
    project.write("src/other.rs", locked(COUNT)).run("lock").exits(0);
}

#[test]
fn each_member_of_a_workspace_has_its_own_root() {
    let project = Project::empty();
    project.write("Cargo.toml", "[workspace]\nmembers = [\"a\", \"b\"]\n");
    project.write("a/Cargo.toml", MANIFEST).write("a/src/lib.rs", locked(COUNT));
    project.write("b/Cargo.toml", MANIFEST).write("b/src/lib.rs", locked(NAMED));
    project.run("lock").exits(0).prints("a/locks/t.lock: created\nb/locks/t.lock: created\n");
}

#[test]
fn a_name_that_two_topologies_would_lose_is_accepted_for_one_at_a_time() {
    let second_const = |statements| block(r#"#[lock = "u.lock"]"#, "T", statements);
    let project = Project::empty();
    let write = |statements| {
        project.write("a/src/lib.rs", locked(statements) + &second_const(statements));
        project.write("b/src/lib.rs", locked(statements))
    };
    project.write("Cargo.toml", "[workspace]\n").write("a/Cargo.toml", MANIFEST).write("b/Cargo.toml", MANIFEST);
    write(NAMED).run("lock").exits(0);
    let deployed = project.read("b/locks/t.lock");
    let renamed = NAMED.replace("counts", "totals");
    write(&renamed);

    let commands =
        ["a/src/lib.rs --name T:2", "a/src/lib.rs --name T:7"].map(|it| format!("lock {it} --accept counts"));
    project.run("lock").exits(1).prints(&format!("run `cargo topo {}:store-renamed`", commands[1]));
    project.run("lock --accept counts").fails("fits 3 topologies").remarks(&commands[0]).remarks(&commands[1]);
    project.run("lock a --accept counts").fails("fits 2 topologies");
    assert_eq!(project.read("a/locks/t.lock"), deployed);
    for command in commands {
        project.run(&command).exits(0).prints("updated");
    }
    assert_eq!(project.read("b/locks/t.lock"), deployed);
    project.run("lock --accept counts").exits(0).prints("b/locks/t.lock: updated");
}

#[test]
fn there_must_be_something_to_lock() {
    Project::new(&plain(COUNT)).run("lock").fails("no const with `#[lock]`");
    Project::new(&locked(r#"stream("in").count();"#)).run("lock").fails("wrong-receiver");
}

fn counts(topic: &str, name: &str) -> String {
    format!(r#"stream("{topic}").group_by_key().count(Materialized("{name}"));"#)
}

#[test]
fn it_recovers_when_two_branches_each_add_a_statement() {
    let statements = ["a", "m", "z"].map(|name| format!(r#"s.group_by_key().count(Materialized("{name}"));"#));
    let source = |chosen: &[&str]| locked(&format!("let s = stream(\"in\");\n{}", chosen.join("\n\n")));
    let (first, middle, last) = (&*statements[0], &*statements[1], &*statements[2]);
    let (ours, theirs) = (counts("b", "b"), counts("c", "c"));
    let project = Project::new(&source(&[first, middle, last]));
    project.run("lock").exits(0);
    project.commit().git("checkout -qb theirs").write("src/lib.rs", source(&[first, middle, last, &theirs]));
    project.run("lock").exits(0);
    project.commit().git("checkout -q -").write("src/lib.rs", source(&[&ours, first, middle, last]));
    project.run("lock").exits(0);
    project.commit().merge("theirs");
    let merged = project.read("locks/t.lock");
    project.run("check").exits(1).prints("run `cargo topo lock`");

    project.write("src/lib.rs", source(&[&ours, first, middle, last]));
    project.run("lock").exits(1).prints("the store `c` is removed");
    assert_eq!(project.read("locks/t.lock"), merged);
    project.write("src/lib.rs", source(&[&ours, first, middle, last, &theirs]));
    project.run("lock").exits(0).prints("written anew after a merge");
    project.run("check").exits(0);
}

#[test]
fn a_loss_against_either_side_of_a_conflict_must_be_accepted() {
    let (project, text) = deployed(NAMED);
    let conflict = "<<<<<<< ours\n  store counts\n||||||| base\n  store n\n=======\n  store sums\n>>>>>>> theirs\n";
    project.write("locks/t.lock", text.replace("  store counts\n", conflict));
    project.run("diff locks/t.lock").fails("conflict");
    project.run("lock").exits(1).prints("--accept sums");
    project.run("lock --accept sums").exits(0);
    assert_eq!(
        project.read("locks/t.lock"),
        text.replace("end\n", "accepted sums store-renamed\nretired sums\n\nend\n")
    );
}

#[test]
fn a_new_path_does_not_hide_a_loss() {
    let (project, text) = deployed(NAMED);
    let moved = |statements: &str| block(r#"#[lock = "new.lock"]"#, "T", statements);
    project.write("src/lib.rs", moved(&NAMED.replace("counts", "totals")));
    project.run("check").exits(1).prints("error[unclaimed-lock]");
    project.run("lock").exits(1).prints("--accept counts").prints("`T` was compared with `locks/t.lock`");
    assert!(!project.path("new.lock").exists());
    project.write("src/lib.rs", moved(NAMED)).run("lock").exits(0).prints("moved here from `locks/t.lock`");
    assert_eq!((project.read("new.lock"), project.path("locks/t.lock").exists()), (text, false));
}

#[test]
fn nor_does_another_package() {
    let project = Project::empty();
    project.write("Cargo.toml", "[workspace]\n").write("a/Cargo.toml", MANIFEST).write("b/Cargo.toml", MANIFEST);
    project.write("a/src/lib.rs", locked(NAMED)).run("lock").exits(0);
    project.write("a/src/lib.rs", "").write("b/src/lib.rs", locked(&NAMED.replace("counts", "totals")));
    for folder in [".", "b"] {
        project.run_in(folder, "lock").exits(1).prints("--accept counts");
    }
    project.run_in("b", "lock --accept counts").exits(0).prints("moved here from `../a/locks/t.lock`");
    project.run("check").exits(0);
}

#[test]
fn the_file_of_a_const_that_is_gone_is_a_finding() {
    let (project, _) = deployed(NAMED);
    project
        .write("src/lib.rs", plain(NAMED))
        .run("lock")
        .exits(1)
        .prints("no const claims the lock file `locks/t.lock`");
    project.run("check").exits(1).prints("error[unclaimed-lock]");
}

#[test]
fn check_tells_a_stale_file_and_writes_nothing() {
    let (project, text) = deployed(REGROUPED);
    project.run("lock --check").exits(0).prints("up to date");
    project.write("src/lib.rs", locked(&REGROUPED.replace(".group", ".filter(_).group")));
    project.run("check").exits(0).prints("warning[stale-lock]");
    project.run("lock --check").exits(1).prints("out of date");
    assert_eq!(project.read("locks/t.lock"), text);
    project.run("lock").exits(0).prints("verdict: rolling");
    project.run("lock --check").exits(0);
}

#[test]
fn only_lock_reads_an_older_format() {
    let (project, text) = deployed(NAMED);
    project.write("locks/t.lock", text.replace("topo-lock 3", "topo-lock 1"));
    project.run("check").exits(1).prints("the older format 1").prints("run `cargo topo lock`");
    project.run("lock --check").exits(1);
    project.write("src/lib.rs", locked(&NAMED.replace("counts", "totals"))).run("lock").exits(1);
    project.write("src/lib.rs", locked(NAMED)).run("lock").exits(0).prints("migrated from format 1; verdict: rolling");
    assert_eq!(project.read("locks/t.lock"), text);
}

#[test]
fn each_finding_is_accepted_by_itself_and_the_file_shows_it() {
    let hourly = r#"stream("in").group_by_key().windowed_by(TimeWindows("1h")).count(Materialized("n"));"#;
    let edited = hourly.replace("1h", "2h").replace(r#"("n")"#, r#"("n").logging(false)"#);
    let (project, _) = deployed(hourly);
    project.commit().write("src/lib.rs", locked(&edited));
    project.run("lock --accept n:window-changed").exits(1).prints("add `--accept n:changelog-removed`");
    project.run("diff --against HEAD").exits(1);
    project.run("lock --accept n --reason <b>@all</b>").exits(0).prints("accepted as `n:changelog-removed`");
    assert!(project.read("locks/t.lock").contains("accepted n window-changed \"<b>@all</b>\"\n"));
    project.run("lock --check").exits(0);
    project.run("diff --against HEAD").exits(0).prints("accepted in the lock file: <b>@all</b>").prints("2 accepted");
    let comment = project.run("diff --against HEAD --format markdown").exits(0).prints("### topo: verdict: state-loss");
    comment.prints("**`state-loss[window-changed]`** the window of the store `n`").prints("\\<b\\>@\u{200b}all");

    // An acceptance holds neither for a later edit, nor once it has been merged.
    project.write("src/lib.rs", locked(&edited.replace("2h", "3h"))).run("diff --against HEAD").exits(1);
    project.write("src/lib.rs", locked(&edited)).commit().write("src/lib.rs", locked(&edited.replace("2h", "3h")));
    project.run("diff --against HEAD").exits(1);
    project.run("lock --accept n:window-changed --reason <b>@all</b>").exits(0);
    project.run("diff --against HEAD").exits(0);
}

#[test]
fn a_retired_name_is_not_empty() {
    let (project, _) = deployed(NAMED);
    let renamed = NAMED.replace("counts", "totals");
    project.write("src/lib.rs", locked(&renamed)).run("lock --accept counts").exits(0);
    project.commit().write("src/lib.rs", locked(&(renamed.clone() + &counts("other", "views")))).run("lock").exits(0);
    project.write("src/lib.rs", locked(&(renamed + &counts("other", "views") + &counts("third", "counts"))));
    project.run("check").exits(1).prints("has the name of one that was retired");
    project.run("check --format markdown").exits(1).prints("**`error[lock]`** the new store `counts` has the name");
    project.run("diff --against HEAD").exits(1).prints("state-loss[retired-name-reused]");
    project.run("lock --accept counts:retired-name-reused").exits(0);
    assert!(!project.read("locks/t.lock").contains("retired counts"));
}
