//! Every command sees through functions and fragments.

use crate::project::{MANIFEST, Project, STORE_1, STORE_2, plain, rehearsed};

const COUNTED: &str = "topo::fragment! {
    pub fn counted(events: Stream) -> Table {
        events.group_by_key().count()
    }
}
";
const WRITTEN_OUT: &str = r#"stream("in").group_by_key().count();"#;

/// A fragment of the same name, that no path in these tests leads to.
const DECOY: &str = "topo::fragment! { pub fn counted(events: Stream) { events.print(); } }";

fn calling(attributes: &str, path: &str) -> String {
    format!(
        "topo::topology! {{\n    use {path};\n    {attributes} const T: Description = {{ counted(stream(\"in\")); }};\n}}\n"
    )
}

fn with_common(attributes: &str) -> Project {
    let project = Project::new(&format!("mod common;\n{}", calling(attributes, "crate::common::counted")));
    project.write("src/common.rs", COUNTED);
    project
}

#[test]
fn a_path_is_followed_as_the_compiler_follows_it() {
    let inline = format!("mod a {{ pub mod b {{ {COUNTED} }} }}");
    type Files<'a> = &'a [(&'a str, &'a str)];
    let cases: &[(&str, &str, Files<'_>)] = &[
        (COUNTED, "self::counted", &[]),
        (&inline, "a::b::{self, counted}", &[]),
        ("mod a;", "crate::a::b::counted", &[("a.rs", "pub mod b;"), ("a/b/mod.rs", COUNTED), ("b.rs", DECOY)]),
        (
            "#[path = \"x/y.rs\"] mod a;",
            "a::b::counted",
            &[("x/y.rs", "pub mod b;"), ("x/b.rs", COUNTED), ("a/b.rs", DECOY)],
        ),
        (
            "mod a; mod b; use a::tally;",
            "crate::tally as counted",
            &[("a.rs", "pub use super::b::counted as tally;"), ("b.rs", COUNTED)],
        ),
        (
            "mod a; mod b; mod c;",
            "a::counted",
            &[("a.rs", "pub use crate::{b::*, c::*};"), ("b.rs", COUNTED), ("c.rs", "pub use crate::a::*;")],
        ),
        ("mod a; mod b;", "a::counted", &[("a.rs", &format!("pub use crate::b::*; {COUNTED}")), ("b.rs", DECOY)]),
        ("mod counted; pub use counted::counted;", "crate::counted", &[("counted.rs", COUNTED)]),
        (
            "mod a; mod b;",
            "a::counted",
            &[
                ("a.rs", "topo::fragment! { use crate::b::counted as inner; pub fn counted(s: Stream) { inner(s); } }"),
                ("b.rs", COUNTED),
            ],
        ),
    ];
    let expected = Project::empty().text_of(WRITTEN_OUT);
    for (items, path, files) in cases {
        let project = Project::new(&format!("{items}\n{}", calling("", path)));
        for (name, text) in *files {
            project.write(&format!("src/{name}"), text);
        }
        assert_eq!(project.run("describe").exits(0).stdout, expected, "{items} {path}");
    }
}

#[test]
fn a_path_starts_in_the_module_and_the_crate_of_its_block() {
    let project = Project::new(&format!("pub mod common {{ {DECOY} }}"));
    project.write("src/bin/tool/main.rs", format!("mod app; mod common {{ {COUNTED} }}"));
    project.write(
        "src/bin/tool/app.rs",
        format!(
            "mod common {{ {DECOY} }} mod inner {{ fn f() {{ {} }} }}",
            calling("", "super::super::common::counted")
        ),
    );
    assert_eq!(project.run("describe src/bin/tool/app.rs").exits(0).stdout, project.text_of(WRITTEN_OUT));
}

#[test]
fn a_fragment_is_found_in_a_path_dependency_and_in_the_packages_own_library() {
    let project = Project::empty();
    project.write(
        "Cargo.toml",
        "[workspace]\nmembers = [\"app\"]\n[workspace.dependencies]\nparts = { path = \"libs/parts\", package = \"shop-parts\" }\n",
    );
    project
        .write("libs/parts/Cargo.toml", "[package]\nname = \"shop-parts\"\n[lib]\npath = \"lib.rs\"\n")
        .write("libs/parts/lib.rs", COUNTED);
    let expected = project.text_of(WRITTEN_OUT);
    for (dependencies, path) in [
        ("[dependencies]\nshop-parts.path = \"../libs/parts\"", "shop_parts::counted"),
        ("[target.'cfg(unix)'.dev-dependencies]\nparts.workspace = true", "::parts::counted"),
        ("[dependencies.parts]\nworkspace = true", "shop::counted"),
    ] {
        project
            .write("app/Cargo.toml", format!("{MANIFEST}{dependencies}\n"))
            .write("app/src/lib.rs", "pub use parts::*;");
        project.write("app/src/main.rs", calling("", path));
        assert_eq!(project.run_in("app", "describe").exits(0).stdout, expected, "{path}");
    }
}

#[test]
fn a_fragment_of_a_git_dependency_is_that_of_the_locked_commit() {
    let parts = Project::new(COUNTED);
    parts.write("Cargo.toml", MANIFEST.replace("shop", "parts")).commit();
    let project = Project::new(&calling(r#"#[lock = "t.lock"]"#, "common::counted"));
    let url = format!("file://{}", parts.path("").display());
    project.write("Cargo.toml", format!("{MANIFEST}[dependencies]\ncommon = {{ package = 'parts', git = '{url}' }}"));
    assert_eq!(project.run("describe").exits(0).stdout, project.text_of(WRITTEN_OUT));
    project.run("lock").exits(0).prints("t.lock: created");
    project.commit().run("pin").fails("it is in another package");

    parts.write("src/lib.rs", COUNTED.replace("events.group", "events.filter(_).group")).commit();
    project.run("diff --against HEAD --allow rolling").exits(0);
    project.cargo("update").exits(0);
    project.run("diff --against HEAD").exits(1).prints(STORE_1).prints(STORE_2);

    // Without its `Cargo.lock` and its lock file, a commit does not say what it was built with.
    project.git("rm -q --cached Cargo.lock t.lock").git("commit -qm Forget");
    project.run("diff --against HEAD").fails("could not check `T`");
}

#[test]
fn a_fragment_of_a_registry_dependency_is_found() {
    let project = Project::new(&calling("", "parts::counted"));
    let source = "[source.crates-io]\nreplace-with = 'vendored'\n[source.vendored]\ndirectory = 'vendor'";
    project.write("Cargo.toml", format!("{MANIFEST}[dependencies]\nparts = '1'")).write(".cargo/config.toml", source);
    project.write("vendor/parts/Cargo.toml", "[package]\nname = 'parts'\nversion = '1.2.0'");
    project.write("vendor/parts/.cargo-checksum.json", r#"{"files":{}}"#).write("vendor/parts/src/lib.rs", COUNTED);
    assert_eq!(project.run("describe").exits(0).stdout, project.text_of(WRITTEN_OUT));
    project.commit().run("diff --against HEAD --allow rolling").exits(0);
}

#[test]
fn a_commit_finds_a_path_dependency_outside_its_repository() {
    let (parts, project) = (Project::new(COUNTED), Project::new(&calling("", "parts::counted")));
    parts.write("Cargo.toml", MANIFEST.replace("shop", "parts"));
    let beside = parts.path("").file_name().unwrap().display().to_string();
    project.write("Cargo.toml", format!("{MANIFEST}[workspace]\n[dependencies]\nparts.path = '../{beside}'"));
    project.commit().run("diff --against HEAD --allow rolling").exits(0);
}

#[test]
fn a_fragment_that_is_missing_or_in_doubt_is_an_error() {
    let project = Project::new(&calling("", "registry::counted"));
    project
        .run("check")
        .exits(1)
        .prints("cannot find the fragment `registry::counted`")
        .prints("neither a module nor a dependency");
    project.run("describe").fails("cannot find the fragment");

    let either = |condition| {
        format!("#[cfg_attr({condition}, path = \"fake.rs\")] mod common;\n{}", calling("", "common::counted"))
    };
    project.write("src/lib.rs", either("unix")).write("src/common.rs", COUNTED).write("src/fake.rs", DECOY);
    project.run("check").fails("may mean any of 2 fragments").remarks("src/common.rs:1").remarks("src/fake.rs:1");
    assert_eq!(project.write("src/lib.rs", either("test")).run("describe").stdout, project.text_of(WRITTEN_OUT));

    project.write("src/lib.rs", format!("fragments!();\n{}", calling("", "self::counted")));
    project.run("check").fails("could not check `T`: cannot find the fragment").remarks("that a macro writes");

    project.pipe("describe -", calling("", "crate::common::counted")).fails("give the file's path");
}

#[test]
fn an_error_points_into_the_fragments_file_and_names_the_call() {
    let project = with_common("#[stable]");
    project.run("check").exits(1).prints("src/common.rs:3:31").prints("in the call of `counted` at src/lib.rs:4:40");
}

#[test]
fn an_edit_of_a_fragment_alone_is_compared_with_the_commit_and_the_lock() {
    let project = with_common(r#"#[lock = "t.lock"]"#);
    project.run("lock").exits(0);
    project.commit().run("diff --against HEAD").exits(0);

    project.write("src/common.rs", COUNTED.replace("events.group", "events.filter(_).group"));
    project
        .run("diff --against HEAD")
        .exits(1)
        .prints("state-loss")
        .prints(STORE_1)
        .prints(STORE_2)
        .prints("src/common.rs:3");
    project.run("check").exits(1).prints(STORE_1).prints("src/common.rs:3");
}

#[test]
fn a_processor_that_reads_a_table_does_not_count_as_its_writer() {
    let reading = |input: &str| plain(&format!(r#"let t = table("t", Materialized("t")); {input}.process(_, [t]);"#));
    let project = Project::empty();
    project.write("old.rs", reading(r#"stream("in")"#)).write("new.rs", reading(r#"stream("in").select_key(_)"#));
    project.run("diff old.rs new.rs --allow rolling").exits(0);
}

/// It is spread over several functions, and each tells the lock the types of its own stores.
#[test]
fn the_lock_of_a_large_topology_knows_every_codec() {
    let topics: Vec<String> = (0..160).map(|number| format!("\"t{number}\"")).collect();
    let source = |total: &str| {
        let statements = format!(
            r#"for topic in [{}] {{
                stream::<String, i64>(topic).filter(|_, n| *n > 0).map_values(|n| n + 1).to("out");
            }}
            stream::<String, i64>("last").group_by_key().aggregate(|| {total}, |_, _, n| n, Materialized("totals"));"#,
            topics.join(", ")
        );
        rehearsed("large", &statements).replace("#[rehearse]", "")
    };
    let project = Project::built("large", &source("0_i64"));
    project.run("lock").exits(0);
    project.cargo("check").exits(0);
    project.write("src/lib.rs", source("0_i32"));
    project.cargo("check").exits(101).remarks("the values of the store `totals` change from `i64` to `i32`");
}

mod pin {
    use super::*;

    const PRIVATE: &str =
        "topo::fragment! {\n    pub(crate) fn counted(events: Stream) { events.group_by_key().count(); }\n}\n";

    fn with_private(source: &str) -> Project {
        let project = Project::new(&format!("mod common;\n{source}"));
        project.write("src/common.rs", PRIVATE);
        project
    }

    fn caller(statements: &str) -> String {
        calling("", "crate::common::counted").replace(r#"counted(stream("in"));"#, statements)
    }

    #[track_caller]
    fn keeps_every_name(project: &Project) {
        project.run("check --stable").exits(0);
        project.run("diff --against HEAD --allow rolling").exits(0);
    }

    #[test]
    fn a_fragment_is_edited_when_all_its_callers_agree() {
        let project = with_private(&caller(r#"counted(stream("a")); stream("b").group_by_key().reduce(_);"#));
        project.write("src/other.rs", caller(r#"counted(stream("c"));"#));
        project.write("src/lib.rs", project.read("src/lib.rs") + "mod other;").commit();
        project.run("pin --dry-run").exits(0).prints("--- src/common.rs\n").prints("--- src/lib.rs\n");
        project
            .run("pin")
            .exits(0)
            .remarks("src/common.rs: pinned 1 call in its fragments")
            .remarks("src/lib.rs: pinned 1 call to")
            .remarks("src/other.rs: its names go into the fragments");
        assert_eq!(
            project.read("src/common.rs"),
            PRIVATE.replace("count()", &format!("count(Materialized({STORE_1:?}))"))
        );
        keeps_every_name(&project);
    }

    #[test]
    fn a_function_and_a_fragment_in_the_consts_own_file_are_edited() {
        let block = r#"topo::topology! {
            use self::counted;
            fn reduced(events: Stream) { events.group_by_key().reduce(_); }
            const T: Description = { reduced(stream("a")); counted(stream("b")); };
        }"#;
        for source in [format!("{PRIVATE}{block}"), format!("{block}{PRIVATE}")] {
            let project = Project::new(&source);
            project.commit().run("pin").exits(0).remarks("pinned 2 calls");
            keeps_every_name(&project);
        }
    }

    #[test]
    fn a_fragment_gets_the_name_in_the_lock_file() {
        let project = with_private(&calling(r#"#[lock = "t.lock"]"#, "crate::common::counted"));
        project.run("lock").exits(0);
        project.write("src/common.rs", PRIVATE.replace("events.group", "events.filter(_).group"));
        project.run("check").exits(1);
        project.run("pin").exits(0);
        assert!(project.read("src/common.rs").contains(STORE_1));
        project.run("check --stable").exits(0);
    }

    #[test]
    fn the_advice_for_a_function_with_several_calls_keeps_every_name() {
        let second = "KSTREAM-AGGREGATE-STATE-STORE-0000000004";
        let source = |first: &str, second: &str| {
            caller(&format!(
                r#"counted(stream("a"){first}); counted(stream("b"){second}); table("t").to_stream().group_by_key().count();"#
            ))
        };
        let project = with_private(&source("", ""));
        project
            .commit()
            .run("pin")
            .fails("`pin` cannot write a name into this `count`: `T` inlines it 2 times")
            .remarks("add `store: Name` to the parameters of `counted`, and write `Pinned().store(store)` here")
            .remarks(&format!("in this call of it, give `{STORE_1:?}`"))
            .remarks(&format!("in this call of it, give `{second:?}`"));
        project.git("diff --exit-code");

        let advised =
            PRIVATE.replace("Stream)", "Stream, store: Name)").replace("count()", "count(Pinned().store(store))");
        project.write("src/common.rs", advised);
        project.write(
            "src/lib.rs",
            format!("mod common;\n{}", source(&format!(", {STORE_1:?}"), &format!(", {second:?}"))),
        );
        project.run("pin").exits(0);
        keeps_every_name(&project);
    }

    #[test]
    fn a_class_that_is_passed_without_a_name_is_left_alone() {
        let source = |class: &str, call: &str| {
            let function = format!("fn counted(s: Stream, class: {class}) {{ s{call}; }}");
            plain(&format!(r#"counted(stream("a"), {class}());"#)).replace("const T", &format!("{function} const T"))
        };
        let project = Project::new(&source("Materialized", ".group_by_key().count(class)"));
        project.run("describe").exits(0).prints(STORE_2);
        project.commit().run("pin").fails("its `Materialized` is a parameter").remarks(STORE_2);
        let named = source("Grouped", ".group_by(_, class).count()").replace("Grouped()", r#"Grouped("g")"#);
        project.write("src/lib.rs", named).commit().run("pin").exits(0);
        keeps_every_name(&project);
    }

    #[test]
    fn a_loop_is_told_the_name_of_each_round() {
        let project = Project::new(&plain(r#"for topic in ["a", "b"] { stream(topic).group_by_key().count(); }"#));
        project
            .run("pin")
            .fails("add `store` to the tuple of the `for`")
            .remarks("in round 1 of the `for`")
            .remarks(&format!("in this round, give `{STORE_1:?}`"));
    }

    #[test]
    fn a_fragment_is_left_alone_when_another_caller_could_lose_a_name() {
        let shifted = caller(r#"counted(stream("b").filter(_));"#).replace("const T", "const OTHER");
        let template =
            "macro_rules! m { ($t:literal) => { topo::topology! { const M: Description = { stream($t); }; } } }";
        for (arguments, other, reason) in [
            ("pin", &*shifted, "`OTHER` inlines it too, and needs other names there"),
            ("pin --name T", &shifted, "`OTHER` inlines it too, and is not being pinned"),
            ("pin src/lib.rs", &shifted, "`OTHER` inlines it too, and is not being pinned"),
            ("pin src/lib.rs", template, "a block in `src/other.rs` cannot be read"),
            ("pin src/lib.rs", &plain("oops();"), "a block in `src/other.rs` cannot be read"),
        ] {
            let project = with_private(&format!("mod other;\n{}", caller(r#"counted(stream("a"));"#)));
            project.write("src/other.rs", other).commit().run(arguments).fails(reason);
            project.git("diff --exit-code");
        }
    }

    #[test]
    fn a_fragment_that_other_packages_may_call_is_left_alone() {
        let library = with_common("");
        library.run("pin").fails("its `fragment!` has a `pub fn`, which other packages may call");

        library.write("app/Cargo.toml", "[package]\nname = \"app\"\n[dependencies]\nshop.path = \"..\"\n");
        library.write("app/src/main.rs", calling("", "shop::common::counted"));
        library.run_in("app", "pin").fails("it is in another package");
        assert_eq!(library.read("src/common.rs"), COUNTED);

        library.write("app/src/main.rs", format!("{COUNTED}{}", calling("", "self::counted")));
        library.run_in("app", "pin").exits(0).remarks("pinned 1 call");
    }
}
