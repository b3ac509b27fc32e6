//! Properties of the upgrade comparison and the lock file, over random programs.

use std::collections::{BTreeMap, BTreeSet};

use conformance::generate;
use conformance::tree::{Argument, Call, Chain, Program};
use fastrand::Rng;
use topo_core::graph::{Graph, Part};
use topo_core::program::Kind;
use topo_planner::analysis::analyze;
use topo_upgrade::{Comparison, Layout, Verdict, compare};

struct Case {
    source: String,
    graph: Graph,
    layout: Layout,
    lock: String,
    /// For each store, the statement that makes it, and which of that statement's stores it is.
    makers: BTreeMap<String, (usize, String)>,
}

impl Case {
    fn new(program: &Program) -> Option<Self> {
        let source = program.to_string();
        let analysis = analyze(source.parse().unwrap()).consts.pop()?;
        let (program, plan) = (analysis.program, analysis.plan?);
        let layout = Layout::from_plan(&program, &plan);
        let makers = plan.graph.stores.iter().map(|store| {
            let owner = store.owner.unwrap();
            let statement = program.statements.iter().position(|calls| calls.contains(&owner.call)).unwrap();
            let offset = owner.call.0 - program.statements[statement].start.0;
            (store.name.text.clone(), (statement, format!("{offset} {:?}", owner.slot)))
        });
        Some(Self { source, makers: makers.collect(), lock: layout.to_lock().unwrap(), layout, graph: plan.graph })
    }

    fn locked(&self) -> Layout {
        Layout::from_lock(&self.lock).unwrap_or_else(|error| panic!("{error}\n{}", self.lock))
    }

    fn described(&self) -> Layout {
        Layout::from_text(&cargo_topo::text::read(&self.graph.to_string()).unwrap())
    }

    /// Whether a node was given a name such as Kafka generates, which only source can tell.
    fn misleads(&self) -> bool {
        let mut nodes = self.graph.nodes.iter().filter(|node| node.name.is_explicit());
        nodes.any(|node| {
            let is_whole = node.role.is_some_and(|role| role.part == Part::Main);
            node.name.text.contains("-0000000")
                || is_whole
                    && ["-repartition-filter", "-this-join"].iter().any(|suffix| node.name.text.ends_with(suffix))
        })
    }

    /// Its one store makes that of the other side needless.
    fn has_self_join(&self) -> bool {
        self.graph.nodes.iter().any(|node| node.role.is_some_and(|role| role.part == Part::SelfJoin))
    }

    /// The lock file without its counts of operators, which a `rolling` edit may change.
    fn persistent_lines(&self) -> Vec<&str> {
        let counts = ["upstream", "downstream", "readers", "table-steps"];
        self.lock.lines().filter(|line| !counts.iter().any(|word| line.trim().starts_with(word))).collect()
    }

    fn names(&self) -> BTreeSet<&str> {
        let topics = self.graph.internal_topics.iter().map(|topic| topic.name.text.as_str());
        self.makers.keys().map(String::as_str).chain(topics).collect()
    }
}

/// `UPGRADE_SEEDS` sets how many programs each property tries.
fn programs() -> impl Iterator<Item = (Rng, Program, Case)> {
    let seeds = std::env::var("UPGRADE_SEEDS").map_or(400, |count| count.parse().unwrap());
    (0..seeds).filter_map(|seed| {
        let program = generate::program(seed);
        Case::new(&program).map(|case| (Rng::with_seed(seed), program, case))
    })
}

/// Compares from source and against the lock file, and checks what holds for every pair.
fn check(old: &Case, new: &Case) -> [Comparison; 2] {
    let both = [compare(&old.layout, &new.layout), compare(&old.locked(), &new.layout)];
    let context = || format!("{}\n{}\n{:#?}", old.source, new.source, both.each_ref().map(|one| &one.findings));
    assert!(old.lock != new.lock || both[1].findings.is_empty(), "{}", context());
    // Beginning to write to a source topic costs nothing.
    let own_topics = |case: &Case| case.lock.matches("own-topic").count();
    let has_same_layout = old.persistent_lines() == new.persistent_lines() || own_topics(old) != own_topics(new);
    assert!(has_same_layout || both.iter().all(|one| !one.findings.is_empty()), "{}", context());
    for comparison in &both {
        let reported = |name: &str, verdict| {
            comparison.findings.iter().any(|finding| finding.subject == name && finding.verdict >= verdict)
        };
        for store in old.makers.keys().filter(|store| !new.makers.contains_key(*store)) {
            assert!(reported(store, Verdict::StateLoss) || new.has_self_join(), "{store}\n{}", context());
        }
        for topic in
            old.graph.internal_topics.iter().filter(|topic| new.graph.internal_topic(&topic.name.text).is_none())
        {
            let name = topic.store.map_or(&topic.name, |store| &old.graph.stores[store].name);
            assert!(
                reported(&name.text, Verdict::Drain) || topic.store.is_some() && new.has_self_join(),
                "{name}\n{}",
                context()
            );
        }
    }
    both
}

fn call(method: &'static str, name: Option<String>) -> Call {
    let naming = name.map(|name| Argument::Naming(format!("Named({name:?})")));
    Call {
        method,
        arguments: [Argument::Plain("_".to_owned())].into_iter().chain(naming).collect(),
        yields: Kind::Stream,
    }
}

/// Inserts a call at one of the places that `allowed` picks, if there is any.
fn insert(program: &mut Program, rng: &mut Rng, call: &Call, allowed: impl Fn(&Chain, usize) -> bool) -> bool {
    let places = |chain: &Chain| -> Vec<usize> {
        (0..=chain.calls.len()).filter(|&at| chain.kind_after(at) == Some(Kind::Stream) && allowed(chain, at)).collect()
    };
    let mut count = 0;
    program.for_each_chain(&mut |chain| count += places(chain).len());
    let Some(chosen) = rng.choice(0..count) else { return false };
    let mut passed = 0;
    program.for_each_chain(&mut |chain| {
        let places = places(chain);
        if let Some(&at) = chosen.checked_sub(passed).and_then(|index| places.get(index)) {
            chain.calls.insert(at, call.clone());
        }
        passed += places.len();
    });
    true
}

#[test]
fn a_topology_equals_itself_in_every_form() {
    let mut tried = 0;
    for (_, _, case) in programs() {
        assert_eq!(case.locked().to_lock().as_ref(), Some(&case.lock));
        let forms = [("source", case.layout.clone()), ("lock", case.locked()), ("text", case.described())];
        for (from, old) in &forms {
            for (to, new) in &forms {
                if case.misleads() && matches!((*from, *to), ("lock", "text") | ("text", "lock")) {
                    continue;
                }
                let comparison = compare(old, new);
                assert_eq!(
                    (comparison.findings, comparison.changes),
                    (vec![], vec![]),
                    "{from} to {to}\n{}",
                    case.source
                );
            }
        }
        tried += 1;
    }
    assert!(tried > 200, "{tried}");
}

#[test]
fn stateless_edits_that_shift_no_name_are_rolling() {
    let mut tried = 0;
    for (mut rng, mut program, old) in programs() {
        // Under the optimizer, a stateless edit may rewire repartition topics.
        if program.attributes.iter().any(|attribute| attribute.starts_with("optimize")) {
            continue;
        }
        for serial in 0..rng.usize(1..4) {
            let method =
                rng.choice(["filter", "filter_not", "peek", "map_values", "flat_map_values", "process_values"]);
            let call = call(method.unwrap(), rng.bool().then(|| format!("added-{serial}")));
            insert(&mut program, &mut rng, &call, |_, _| true);
        }
        let Some(new) = Case::new(&program) else { continue };
        let comparisons = check(&old, &new);
        if old.names() == new.names() && old.makers.iter().all(|(name, maker)| new.makers[name].0 == maker.0) {
            let text = new.described();
            let mut with_text = vec![compare(&old.described(), &text), compare(&old.layout, &text)];
            with_text.extend((!old.misleads()).then(|| compare(&old.locked(), &text)));
            for comparison in comparisons.iter().chain(&with_text) {
                assert_eq!(comparison.findings, [], "{}\n{}", old.source, new.source);
            }
            tried += usize::from(!old.makers.is_empty());
        }
    }
    assert!(tried > 20, "{tried}");
}

#[test]
fn a_key_change_upstream_of_an_aggregation_loses_state() {
    let mut tried = 0;
    for (mut rng, mut program, old) in programs() {
        let call = call(rng.choice(["map", "flat_map", "select_key", "process"]).unwrap(), None);
        let is_aggregation = |call: &Call| ["count", "reduce", "aggregate"].contains(&call.method);
        if insert(&mut program, &mut rng, &call, |chain, at| chain.calls[at..].iter().any(is_aggregation))
            && let Some(new) = Case::new(&program)
        {
            for comparison in check(&old, &new).into_iter().chain(check(&new, &old)) {
                assert_eq!(comparison.verdict(), Verdict::StateLoss, "{}\n{}", old.source, new.source);
            }
            tried += 1;
        }
    }
    assert!(tried > 60, "{tried}");
}

/// Gives every result an output of its own, as real topologies do.
fn add_outputs(program: &mut Program) {
    for (index, statement) in program.statements.iter_mut().enumerate().filter(|(_, it)| it.pattern.is_none()) {
        let calls = &mut statement.chain.calls;
        if calls.last().is_some_and(|call| call.yields == Kind::Table) {
            calls.push(Call { method: "to_stream", arguments: Vec::new(), yields: Kind::Stream });
        }
        if calls.last().is_some_and(|call| call.yields == Kind::Stream) {
            let arguments = vec![Argument::Plain(format!("\"result-{index}\""))];
            calls.push(Call { method: "to", arguments, yields: Kind::Nothing });
        }
    }
}

#[test]
fn swapped_statements_never_exchange_stores_unseen() {
    let mut tried = 0;
    for (_, mut program, _) in programs() {
        add_outputs(&mut program);
        let Some(old) = Case::new(&program) else { continue };
        let has_output = |index: usize| program.statements[index].chain.to_string().contains("\"result-");
        for second in
            (1..program.statements.len().min(12)).filter(|&second| has_output(second - 1) && has_output(second))
        {
            let mut swapped = program.clone();
            swapped.statements.swap(second - 1, second);
            let Some(new) = Case::new(&swapped) else { continue };
            let moved = |index| if index == second { second - 1 } else { index + usize::from(index == second - 1) };
            let comparisons = check(&old, &new);
            let stays = |(name, (statement, place)): (&String, &(usize, String))| {
                new.makers.get(name) == Some(&(moved(*statement), place.clone()))
            };
            if !old.makers.iter().all(stays) {
                for comparison in comparisons {
                    assert_eq!(comparison.verdict(), Verdict::StateLoss, "{}\n{}", old.source, new.source);
                }
                tried += 1;
            }
        }
    }
    assert!(tried > 30, "{tried}");
}

#[test]
fn any_change_to_a_lock_file_is_a_finding() {
    let mut previous: Option<Case> = None;
    let mut tried = 0;
    for (mut rng, program, case) in programs() {
        let mut shorter = program.clone();
        shorter.statements.remove(rng.usize(..program.statements.len()));
        let mut optimized = program;
        optimized.attributes = if optimized.attributes.is_empty() { vec!["optimize".to_owned()] } else { Vec::new() };
        for other in [Case::new(&shorter), Case::new(&optimized), previous.take()].into_iter().flatten() {
            check(&case, &other);
            check(&other, &case);
            tried += usize::from(case.lock != other.lock);
        }
        previous = Some(case);
    }
    assert!(tried > 200, "{tried}");
}

#[test]
fn the_error_about_merged_topics_agrees_with_the_check_of_soundness() {
    let mut unsound = 0;
    // Few programs have such a shape.
    for mut program in (0..1500).map(generate::program) {
        program.attributes = vec!["optimize".to_owned()];
        let source = program.to_string();
        let analysis = analyze(source.parse().unwrap()).consts.pop().unwrap();
        let Some(plan) = &analysis.plan else { continue };
        let (is_refused, soundness) = (
            topo_planner::mistakes::in_const(&analysis.program, plan)
                .iter()
                .any(|it| it.diagnostic.rule.id() == "unsound-merge"),
            conformance::soundness::check(&analysis.program, &plan.graph),
        );
        assert_eq!(is_refused, soundness.is_err(), "{soundness:?}\n{source}");
        unsound += usize::from(soundness.is_err());
    }
    assert!(unsound > 2, "{unsound}");
}
