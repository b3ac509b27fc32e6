use std::fs;

use crate::project::*;

fn pinned() -> String {
    COUNT.replace("count()", &format!("count(Materialized(\"{STORE_1}\"))"))
}

#[test]
fn it_keeps_every_name_and_is_idempotent() {
    let source = include_str!("../text/shop.rs");
    let project = Project::new(source);
    project.commit().run("check --stable").exits(1);
    project.run("pin").exits(0).remarks("src/lib.rs: pinned 2 calls");
    project.run("check --stable").exits(0);
    project.run("diff --against HEAD --allow rolling").exits(0);
    let once = project.read("src/lib.rs");
    project.run("pin").exits(0).remarks("already has an explicit name");
    assert_eq!(project.read("src/lib.rs"), once);
}

#[test]
fn a_dry_run_prints_the_edit() {
    let project = Project::new(&plain(COUNT));
    let lines = format!("-        {COUNT}\n+        {}\n", pinned());
    project.run("pin src/lib.rs --dry-run").exits(0).prints("--- src/lib.rs\n").prints(&lines);
    assert_eq!(project.read("src/lib.rs"), plain(COUNT));
}

#[test]
fn it_filters_standard_input() {
    let project = Project::empty();
    assert_eq!(project.pipe("pin -", plain(COUNT)).exits(0).stdout, plain(&pinned()));
    project.pipe("pin -", project.text_of(COUNT)).fails("edits Rust source");
}

#[test]
fn name_limits_the_edit() {
    let project = Project::new(&(block("", "A", COUNT) + &block("", "B", COUNT)));
    project.write("src/other.rs", plain(COUNT)).run("pin --name B").exits(0);
    assert_eq!(project.read("src/lib.rs"), block("", "A", COUNT) + &block("", "B", &pinned()));
    assert_eq!(project.read("src/other.rs"), plain(COUNT));
}

#[test]
fn the_encoding_and_the_line_ends_stay() {
    let project = Project::empty();
    let forms: [fn(String) -> Vec<u8>; 2] = [
        |text| format!("\u{feff}// größe\n{text}").replace('\n', "\r\n").into(),
        |text| format!("// mixed\r\n{text}").into(),
    ];
    for form in forms {
        project.write("a.rs", form(plain(COUNT))).run("pin a.rs").exits(0);
        assert_eq!(fs::read(project.path("a.rs")).unwrap(), form(plain(&pinned())));
    }
    let unreadable = utf16(&format!("\u{feff}{}", plain(COUNT)), u16::to_le_bytes);
    project.write("a.rs", &unreadable).run("pin a.rs").fails("save the file as UTF-8");
    assert_eq!(fs::read(project.path("a.rs")).unwrap(), unreadable);
}

#[test]
fn a_failure_in_one_file_leaves_all_as_they_were() {
    let project = Project::new(&(plain(COUNT) + "mod other;"));
    let latin_1 = [b"// gr\xf6\xdfe\n", plain(COUNT).as_bytes()].concat();
    for (other, reason) in [(plain(r#"stream("in").count();"#).into(), "wrong-receiver"), (latin_1, "UTF-8")] {
        project.write("src/other.rs", &other).run("pin").fails(reason);
        assert_eq!(project.read("src/lib.rs"), plain(COUNT) + "mod other;");
        assert_eq!(fs::read(project.path("src/other.rs")).unwrap(), other);
    }
}

#[test]
#[cfg(unix)]
fn permissions_and_links_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let project = Project::new("mod link;");
    project.write("real.txt", plain(COUNT));
    fs::set_permissions(project.path("real.txt"), fs::Permissions::from_mode(0o750)).unwrap();
    symlink("../real.txt", project.path("src/link.rs")).unwrap();
    project.run("pin").exits(0);
    assert!(project.path("src/link.rs").is_symlink());
    assert_eq!(project.read("real.txt"), plain(&pinned()));
    assert_eq!(fs::metadata(project.path("real.txt")).unwrap().permissions().mode() & 0o777, 0o750);
}

fn shifted_and_pinned() -> String {
    pinned().replace(".group", ".filter(_).group")
}

#[test]
fn with_a_lock_it_gives_back_the_names_that_an_edit_has_shifted() {
    let locked = |statements: &str| block(r#"#[lock = "t.lock"]"#, "T", statements);
    let project = Project::new(&locked(COUNT));
    project.run("lock").exits(0);
    project.write("src/lib.rs", locked(SHIFTED)).run("check").exits(1).prints("cargo topo pin");
    project.run("pin").exits(0).remarks("pinned 1 call to the names in `t.lock`");
    assert_eq!(project.read("src/lib.rs"), locked(&shifted_and_pinned()));
    project.run("check --stable").exits(0);
}

#[test]
fn the_names_come_from_a_text_a_source_or_a_commit() {
    let project = Project::new(&plain(COUNT));
    project.commit().write("java.txt", project.text_of(COUNT)).write(".old/lib.rs", plain(COUNT));
    for from in ["java.txt", ".old/lib.rs", "HEAD"] {
        project.write("src/lib.rs", plain(SHIFTED)).run(&format!("pin src/lib.rs --from {from}")).exits(0);
        assert_eq!(project.read("src/lib.rs"), plain(&shifted_and_pinned()), "{from}");
    }
    project.run("pin --from no-such-thing").exits(2);
}

#[test]
fn a_new_store_does_not_get_an_old_name() {
    let project = Project::new(&plain(COUNT));
    project.commit().write("src/lib.rs", plain(&(COUNT.replace("\"in\"", "\"other\"") + COUNT)));
    project.run("pin --from HEAD").exits(0).remarks("is still `restart`");
    project.run("diff --against HEAD").exits(0).prints(&format!("the store `new-{STORE_1}` is added"));
}

#[test]
fn it_does_not_guess_between_twins() {
    let twins = |count| {
        block(
            r#"#[lock = "t.lock"]"#,
            "T",
            &format!(r#"let s = stream("in"); {}"#, "s.filter(_).group_by_key().count();".repeat(count)),
        )
    };
    let project = Project::new(&twins(1));
    project.run("lock").exits(0);
    project.write("src/lib.rs", twins(2)).run("pin").fails("either may be the old one");
}
