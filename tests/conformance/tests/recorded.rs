//! The planner and the macro give the answers that were recorded from Kafka Streams.

use std::collections::{BTreeMap, BTreeSet};

use conformance::compare::judge;
use conformance::oracle::{Answer, Built};
use conformance::{corpus, recorded};

/// Hands a block to the real macro, and lists its consts.
macro_rules! topology {
    ($(
        $(fn $function:ident $parameters:tt $(-> $returns:tt)? { $($statements:tt)* })*
        $(#[$($attribute:tt)*])* const $name:ident: $form:ident = $body:tt;
    )*) => {
        topo::topology! {$(
            $(fn $function $parameters $(-> $returns)? { $($statements)* })*
            $(#[$($attribute)*])* const $name: $form = $body;
        )*}
        pub static ALL: &[(&str, topo::Description)] = &[$((stringify!($name), $name)),*];
    };
}

mod guide {
    include!("../cases/guide.rs");
}
mod operators {
    include!("../cases/operators.rs");
}
mod reuse {
    include!("../cases/reuse.rs");
}
mod explicit_naming {
    include!("../cases/explicit_naming.rs");
}
mod generated {
    include!("../recorded/built.rs");
}

#[test]
fn the_planner_agrees_with_kafka() {
    let answered = recorded::load().unwrap();
    assert!(answered.len() > 300, "only {} programs are recorded", answered.len());
    let failures: Vec<String> = answered
        .iter()
        .map(|(program, answer)| (program, judge(program, answer)))
        .filter(|(_, verdict)| !verdict.passed)
        .map(|(program, verdict)| format!("{}\n{program}\n{}", verdict.heading, verdict.detail))
        .collect();
    let smallest = failures.iter().min_by_key(|failure| failure.len());
    assert!(failures.is_empty(), "{} programs differ; the smallest: {}", failures.len(), smallest.unwrap());
}

#[test]
fn the_macro_agrees_with_kafka() {
    let answered = recorded::load().unwrap();
    let answers: BTreeMap<_, _> = answered.iter().map(|(program, answer)| (corpus::name(program), answer)).collect();
    for (name, description) in [guide::ALL, operators::ALL, reuse::ALL, explicit_naming::ALL, generated::ALL].concat() {
        let Answer::Built(kafka) = answers[name] else { panic!("Kafka does not build {name}") };
        let stores = description.stores().iter().map(|store| (store.name().to_owned(), store.is_explicit()));
        let topics = description.internal_topics().iter();
        let topics = topics.map(|topic| (format!("app-{}", topic.name()), topic.is_explicit()));
        let unstable = stores.clone().chain(topics.clone()).filter(|(_, explicit)| !explicit);
        let topo = Built {
            describe: description.describe().to_owned(),
            stores: names(stores),
            topics: names(topics),
            unstable: Some(names(unstable)),
            unnamed: None,
        };
        assert_eq!(&topo, kafka, "{name}");
    }
}

fn names(items: impl Iterator<Item = (String, bool)>) -> BTreeSet<String> {
    items.map(|(name, _)| name).collect()
}

#[test]
fn the_comparison_notices_each_kind_of_difference() {
    let answered = recorded::load().unwrap();
    let (program, answer) = answered.iter().find(|(program, _)| corpus::name(program) == "COUNT").unwrap();
    let Answer::Built(built) = answer else { panic!("Kafka builds COUNT") };
    let changes: [fn(&mut Built); 4] = [
        |built| built.describe.push('\n'),
        |built| built.stores.clear(),
        |built| built.topics.clear(),
        |built| built.unstable = Some(BTreeSet::new()),
    ];
    for change in changes {
        let mut changed = built.clone();
        change(&mut changed);
        assert!(!judge(program, &Answer::Built(changed)).passed);
    }
    assert!(!judge(program, &Answer::Rejected { error: String::new() }).passed);
    assert!(!judge(r#"const T: Description = { stream("in").count(); };"#, answer).passed);
}
