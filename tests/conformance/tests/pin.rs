//! `pin`, and the advice of `#[stable]`, over the random programs.

use std::collections::BTreeSet;

use cargo_topo::pin::pin;
use cargo_topo::source::analyze_file;
use conformance::generate;
use topo_core::plan::Plan;
use topo_planner::analysis::Analysis;
use topo_planner::stable;
use topo_upgrade::{Layout, Verdict, compare};

fn analysis(text: &str) -> Analysis {
    analyze_file(text).unwrap().remove(0).consts.remove(0)
}

/// The random programs that plan, each as a file with comments wherever a call may grow.
fn files(count: u64) -> impl Iterator<Item = (String, Analysis)> {
    let file =
        |seed| format!("// é\ntopology! {{\n{}\n}}\n", generate::source(seed).replace(");", " /* ) */); // ,\n"));
    (0..count)
        .map(file)
        .map(|text| (analysis(&text), text))
        .filter(|(it, _)| it.plan.is_some())
        .map(|(it, text)| (text, it))
}

fn persistent_names(plan: &Plan) -> BTreeSet<&str> {
    let stores = plan.graph.stores.iter().map(|store| &store.name);
    stores.chain(plan.graph.internal_topics.iter().map(|topic| &topic.name)).map(|name| name.text.as_str()).collect()
}

#[test]
fn pinning_keeps_every_name_and_makes_it_stable() {
    let mut edited = 0;
    for (text, before) in files(600) {
        let pinned = pin(&text, None).unwrap_or_else(|errors| panic!("{}\n{text}", errors[0]));
        let after = analysis(&pinned.text);
        let (old, new) = (before.plan.as_ref().unwrap(), after.plan.as_ref().unwrap());

        assert_eq!(persistent_names(old), persistent_names(new), "{}", pinned.text);
        assert!(stable::check(&after.program, new, true).is_empty(), "{}", pinned.text);
        let layouts = [Layout::from_plan(&before.program, old), Layout::from_plan(&after.program, new)];
        assert_eq!(compare(&layouts[0], &layouts[1]).verdict(), Verdict::Rolling, "{}", pinned.text);

        let mut rest = pinned.text.chars();
        assert!(text.chars().all(|kept| rest.any(|other| other == kept)), "text was removed:\n{}", pinned.text);
        let again = pin(&pinned.text, None).unwrap();
        assert_eq!((again.calls, &again.text), (0, &pinned.text));
        edited += usize::from(pinned.calls > 0);
    }
    assert!(edited > 250, "only {edited} programs had a name to pin");
}

#[test]
fn the_argument_that_an_error_asks_for_removes_that_error() {
    let mut followed = 0;
    for (text, before) in files(300) {
        let errors = stable::check(&before.program, before.plan.as_ref().unwrap(), true);
        for error in &errors {
            let Some(advice) = error.helps[0].strip_prefix("name it: `") else { continue };
            let arguments =
                advice[advice.find('(').unwrap() + 1..].trim_start_matches(".., ").strip_suffix(")`").unwrap();
            let arguments = arguments.replacen("...", "first-name", 1).replacen("...", "second-name", 1);
            let id =
                before.program.calls.iter().position(|call| call.method.span().byte_range() == error.span.byte_range());
            let start = before.program.calls[id.unwrap()].parentheses.byte_range().start + 1;
            let edited = format!("{}{arguments}, {}", &text[..start], &text[start..]);

            let after = analysis(&edited);
            // A name can split a shared repartition in two, on which Kafka's optimizer may then crash.
            if after.plan.is_none() && after.program.optimizations.merge_repartition_topics {
                continue;
            }
            let plan = after.plan.as_ref().unwrap_or_else(|| panic!("{}\n{edited}", after.diagnostics[0]));
            let remaining = stable::check(&after.program, plan, true);
            assert!(remaining.iter().all(|other| other.span.byte_range() != error.span.byte_range()), "{edited}");
            assert!(remaining.len() < errors.len(), "{edited}");
            followed += 1;
        }
    }
    assert!(followed > 200, "only {followed} errors were followed");
}
