use topo_core::diagnostic;

use crate::project::*;

/// The indented examples of an explanation, each as a source file.
fn examples(project: &Project, id: &str) -> Vec<String> {
    let text = project.run(&format!("explain {id}")).exits(0).prints(&format!("{id}: ")).stdout;
    text.split("\n\n").filter(|part| part.starts_with("    ")).map(|part| format!("topology! {{\n{part}\n}}")).collect()
}

#[test]
fn the_example_of_each_error_gives_that_error() {
    let project = Project::empty();
    for id in
        diagnostic::Rule::ALL.iter().filter(|rule| rule.level() != diagnostic::Level::Warning).map(|rule| rule.id())
    {
        project.pipe("check -", &examples(&project, id)[0]).exits(1).prints(&format!("error[{id}]"));
    }
}

#[test]
fn the_example_of_each_finding_gives_that_finding() {
    let project = Project::empty();
    for id in topo_upgrade::Rule::ALL.iter().filter(|rule| !rule.needs_build()).map(|rule| rule.id()) {
        let examples = examples(&project, id);
        project
            .write("old.rs", &examples[0])
            .pipe("diff old.rs - --allow rolling", &examples[1])
            .exits(1)
            .prints(&format!("[{id}]"));
    }
}

#[test]
fn the_example_of_each_warning_gives_that_warning() {
    let project = Project::empty();
    let index = project.run("explain").exits(0).stdout;
    let ids: Vec<_> = index.split_once("reported by `check`").unwrap().1.split_whitespace().collect();
    assert!(ids.contains(&"shared-application-id"));
    // The examples that need a lock file are tried with one among the tests of `lock`.
    for id in ids.into_iter().filter(|id| !id.ends_with("-lock")) {
        project.pipe("check -", &examples(&project, id)[0]).exits(0).prints(&format!("warning[{id}]"));
    }
}

#[test]
fn rules_can_be_found() {
    let project = Project::empty();
    project.run("explain").exits(0).prints("    store-renamed\n").prints("    unstable-name\n");
    project.run("explain drain").exits(0).prints("    repartition-removed\n");
    project.run("explain store-renaned").fails("did you mean `store-renamed`?");
}
