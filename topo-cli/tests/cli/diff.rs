use serde_json::json;

use crate::project::*;

fn two(old: &str, new: &str) -> Project {
    let project = Project::empty();
    project.write("old.rs", plain(old)).write("new.rs", plain(new));
    project
}

#[test]
fn the_exit_code_follows_allow() {
    let verdicts = [
        ("rolling", r#"stream("in").to("out");"#, r#"stream("in").filter(_).to("out");"#),
        ("restart", r#"stream("in").to("out");"#, NAMED),
        ("drain", r#"stream("in").repartition().to("out");"#, r#"stream("in").to("out");"#),
        ("state-loss", COUNT, SHIFTED),
    ];
    for (rank, (verdict, old, new)) in verdicts.into_iter().enumerate() {
        let project = two(old, new);
        project.run("diff old.rs new.rs").exits(i32::from(rank > 1)).prints(&format!("verdict: {verdict} ("));
        for (limit, (allow, ..)) in verdicts.into_iter().enumerate() {
            let answer = project.run(&format!("diff old.rs new.rs --allow {allow} --format json"));
            let answer = answer.exits(i32::from(rank > limit)).json();
            assert_eq!([&answer["verdict"], &answer["allowed"]], [&json!(verdict), &json!(rank <= limit)]);
        }
    }
}

#[test]
fn a_finding_points_at_its_call() {
    let project = two(COUNT, SHIFTED);
    project.run("diff old.rs new.rs").prints("state-loss[store-renamed]").prints("--> new.rs:3:47").prints("`filter`");
    let answer = project.run("diff old.rs new.rs --format json").json();
    let finding = &answer["findings"][0];
    assert_eq!([&finding["topology"], &finding["rule"], &finding["subject"]], ["T", "store-renamed", STORE_1]);
    assert_eq!(finding["place"], json!({ "file": "new.rs", "line": 3, "column": 47 }));
    assert_eq!(finding["old_place"], json!({ "file": "old.rs", "line": 3, "column": 37 }));
    assert!(["cause", "edit", "cost", "advice"].iter().all(|field| finding[field].is_string()));
    assert_eq!([&finding["needs_new_group"], &answer["needs_new_group"]], [true, true]);
    two(COUNT, r#"stream("in");"#).run("diff old.rs new.rs").exits(1).prints("--> old.rs:3:37");
}

#[test]
fn any_kind_of_input_compares_with_any_other() {
    let project = Project::empty();
    for (side, statements) in [("old", COUNT), ("new", SHIFTED)] {
        project.write(&format!("{side}.rs"), block(&format!(r#"#[lock = "{side}.lock"]"#), "T", statements));
        project.write(&format!("{side}.txt"), project.text_of(statements)).run(&format!("lock {side}.rs")).exits(0);
    }
    for old in ["rs", "lock", "txt"] {
        for new in ["rs", "lock", "txt"] {
            project.run(&format!("diff old.{old} old.{new} --allow rolling")).exits(0);
            let answer = project.run(&format!("diff old.{old} new.{new} --format json")).exits(1).json();
            assert_eq!(column(&answer["findings"], "rule"), json!(["store-renamed"]), "{old} {new}");
        }
    }
    project.pipe("diff - new.rs", project.read("old.txt")).exits(1).prints("text does not show windows");
    project.run("diff - -").fails("only one side");
}

#[test]
fn the_new_side_is_the_package_by_default() {
    let project = Project::new(&(block("", "A", SHIFTED) + &block("", "B", COUNT)));
    project.write("deployed.log", project.text_of(COUNT));
    project.run("diff deployed.log").fails("--name");
    project.run("diff deployed.log --name A").exits(1);
    project.run("diff deployed.log --name B").exits(0);
    project.run("diff").fails("<OLD>");
}

#[test]
fn consts_are_paired_by_name() {
    let project = Project::empty();
    project.write("old.rs", block("", "A", COUNT) + &block("", "B", NAMED));
    project.write("new.rs", block("", "B", NAMED) + &block("", "A", SHIFTED));
    project.run("diff old.rs new.rs").exits(1).prints("B: rolling\nA: state-loss\n");
    project.run("diff old.rs new.rs --name B").exits(0);
    project.run("diff old.rs new.rs --name C").fails("no const called `C`");
}

#[test]
fn a_side_that_cannot_be_read_gives_no_verdict() {
    let project = two(COUNT, r#"stream("in").count();"#);
    project.write("empty.rs", "").write("cut.txt", &project.text_of(COUNT)[..150]);
    for (bad, reason) in [("new.rs", "wrong-receiver"), ("empty.rs", "no `topology!` block"), ("cut.txt", "cut short")]
    {
        project.run(&format!("diff old.rs {bad} --format json")).fails(reason);
        project.run(&format!("diff {bad} old.rs --allow state-loss")).fails(reason);
    }
}

#[test]
fn names_stay_text_in_annotations() {
    let project = Project::empty();
    let text = project.text_of(r#"stream("in");"#);
    project.write("old.txt", &text).write("a,b.txt", text.replace("[in]", "5%0A::error::x\x0b"));
    let answer = project.run("diff old.txt a,b.txt --format github").exits(0).prints(r"5%250A::error::x\u{b}");
    let (findings, closing) = answer.stdout.trim_end().rsplit_once('\n').unwrap();
    assert!(findings.lines().all(|line| line.starts_with("::warning file=a%2Cb.txt,line=")), "{findings}");
    assert!(closing.starts_with("::notice title=topo::verdict: restart"), "{closing}");
}

#[test]
fn a_lock_file_that_cannot_be_read_gives_no_verdict() {
    let project = Project::new(&block(r#"#[lock = "t.lock"]"#, "T", NAMED));
    project.run("lock").exits(0);
    let text = project.commit().read("t.lock");
    project.run("diff --against HEAD").exits(0);
    let unreadable = [
        (text.replace("topo-lock ", "topo-lock 9"), "newer"),
        (text.replace("end\n", ""), "damaged"),
        (text.replace("  store", "<<<<<<< ours\n  store"), "conflict"),
    ];
    for (bad, reason) in unreadable {
        project.write("t.lock", bad).run("diff --against HEAD").fails(reason);
        project.commit().write("t.lock", &text).run("diff --against HEAD").fails(reason).remarks("HEAD:t.lock");
        project.commit();
    }
}

#[test]
fn two_sources_are_compared_by_the_text_of_their_closures() {
    let source = r#"const PREFIX: &str = "www.";
        fn site(host: &str) -> String { host.trim_start_matches(PREFIX).to_owned() }
        fn unused() -> u8 { 1 }
        topo::topology! { const T: Topology = {
            stream::<String, String>("in").peek(|_, _| ()).group_by(|_, host| site(host), Grouped("g"))
                .count(Materialized("n")).to_stream().map_values(|n| n + 7).to("out");
        }; }"#;
    let project = Project::empty();
    let diff = |from: &str, to: &str| {
        assert!(source.contains(from));
        project.write("old.rs", source).write("new.rs", source.replace(from, to)).run("diff old.rs new.rs")
    };
    let unchanged = [
        ("host", "name"),
        ("site", "domain"),
        ("site(host)", "{\n site(host,) /* a note */ }"),
        ("{ 1 }", "{ 2 }"),
        ("n + 7", "n + 8"),
        ("|_, _| ()", "|key, _| println!(\"{key}\")"),
    ];
    unchanged.into_iter().for_each(|(from, to)| drop(diff(from, to).exits(0).prints("verdict: rolling")));
    for (from, to) in [("www.", "m."), ("to_owned", "to_lowercase"), ("|_, host|", "|host, _|")] {
        diff(from, to).exits(1).prints("review[logic-changed]").prints("; then rolling (");
    }
    project.run("diff old.rs new.rs --allow review").exits(0);
    let long = format!("\u{feff}{}{source}", "fn unused() {}\r\n".repeat(1_000));
    project.write("a.rs", &long).write("b.rs", long.replace("www.", "m.")).run("diff a.rs b.rs").exits(1);
    diff(r#"site(host), Grouped("g")"#, r#"host.clone(), Grouped("h")"#).exits(1).prints("; then drain (");
    project.run("diff old.rs new.rs --allow review").exits(1);
}
