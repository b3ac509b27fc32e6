//! Chooses the generated programs that are worth committing.

use std::collections::{BTreeMap, BTreeSet};

use conformance::compare::{analysis, gist};
use conformance::oracle::Answer;
use topo_core::description::Measure;
use topo_core::program::{Call, Naming, Program};

/// With the written cases, the set stays under 1 MB.
const BUDGET_BYTES: usize = 900_000;

/// Again and again takes the program that shows the most new features for its size.
pub fn select<'a>(answered: &[(&'a str, &'a Answer)]) -> Vec<(&'a str, &'a Answer)> {
    let size = |(program, answer): &(&str, &Answer)| program.len() + format!("{answer:?}").len() + 40;
    let mut ids = BTreeMap::new();
    let mut number = |feature| {
        let next = ids.len();
        *ids.entry(feature).or_insert(next)
    };
    let mut candidates: Vec<(usize, usize, Vec<usize>)> = Vec::new();
    for (index, entry) in answered.iter().enumerate() {
        candidates.push((index, size(entry), features(entry.0, entry.1).into_iter().map(&mut number).collect()));
    }
    let mut seen = vec![false; ids.len()];
    // Only a large program makes Java turn a bucket into a tree, and none would earn its place by its features.
    let mut crowded: Vec<usize> = (0..answered.len()).filter(|&index| is_crowded(answered[index].1)).collect();
    crowded.sort_by_key(|&index| size(&answered[index]));
    let mut chosen: BTreeSet<usize> = crowded.into_iter().take(3).collect();
    let mut budget = BUDGET_BYTES - chosen.iter().map(|&index| size(&answered[index])).sum::<usize>();
    candidates.retain(|(index, ..)| !chosen.contains(index));
    while let Some((index, size, features)) =
        candidates.iter().max_by_key(|(_, size, new)| new.len() * 1_000_000 / size)
    {
        chosen.insert(*index);
        budget -= size;
        features.iter().for_each(|&feature| seen[feature] = true);
        candidates.retain_mut(|(_, size, features)| {
            features.retain(|&feature| !seen[feature]);
            !features.is_empty() && *size <= budget
        });
    }
    let shown = seen.iter().filter(|&&seen| seen).count();
    println!("recorded {} programs, which show {shown} of {} features", chosen.len(), seen.len());
    chosen.into_iter().map(|index| answered[index]).collect()
}

fn is_crowded(answer: &Answer) -> bool {
    let colliding = |line: &str| line.matches(" Aa").count() + line.matches(" BB").count();
    matches!(answer, Answer::Built(built) if built.describe.lines().any(|line| colliding(line) > 20))
}

fn features(source: &str, answer: &Answer) -> BTreeSet<String> {
    let program = analysis(source).program;
    let mut features = outcome_features(&program, answer);
    for pattern in program.calls.iter().filter_map(|call| call.arguments.pattern.as_ref()) {
        let signs: Vec<char> = pattern.value.chars().filter(char::is_ascii_punctuation).collect();
        features.extend(signs.windows(2).map(|pair| format!("{pair:?} {}", matches!(answer, Answer::Built(_)))));
    }
    features
}

fn outcome_features(program: &Program, answer: &Answer) -> BTreeSet<String> {
    match answer {
        Answer::Built(built) => {
            let list_lengths = built.describe.lines().map(|line| {
                let list = line.split_whitespace().next().unwrap_or_default();
                format!("{list} {}", line.matches(',').count().min(26))
            });
            let calls = program.calls.iter().flat_map(|call| call_features(program, call));
            calls.chain(list_lengths).collect()
        }
        Answer::Rejected { error } | Answer::Crashed { error } => {
            let last = program.calls.last().map(|call| call.operator);
            BTreeSet::from([gist(error), format!("{} {last:?}", gist(error))])
        }
        Answer::Varies | Answer::Unsupported { .. } => BTreeSet::from([format!("{answer:?}")]),
    }
}

fn call_features(program: &Program, call: &Call) -> Vec<String> {
    let (operator, arguments) = (call.operator, &call.arguments);
    let mut features = vec![
        format!("{operator:?} {:?}", [&arguments.naming, &arguments.materialized].map(|naming| named(naming.as_ref()))),
        format!("{operator:?} {:?} {:?}", arguments.window.as_ref().map(std::mem::discriminant), arguments.emit),
        format!("{operator:?} {:?}", program.optimizations),
        format!("{operator:?} inlined {:?}", call.expansion.as_ref().map(|it| std::mem::discriminant(&it.cause))),
        format!("{} {}", call.method, arguments.stores.len().min(1)),
    ];
    for Naming { options, .. } in arguments.naming.iter().chain(&arguments.materialized) {
        let has = |wanted| options.durations.iter().any(|(measure, _)| *measure == wanted);
        let given = (options.logging, has(Measure::History), options.store_name.is_some());
        features.push(format!("{operator:?} {given:?} {}", has(Measure::Grace)));
    }
    for (side, input) in [call.receiver, arguments.other].into_iter().enumerate() {
        let Some(input) = input else { continue };
        let uses = program.calls.iter().filter(|user| [user.receiver, user.arguments.other].contains(&Some(input)));
        let shared = uses.count() > 1;
        features.push(format!("{operator:?} {side} {:?} {shared}", program.calls[input].operator));
    }
    features
}

/// Whether the class is there, and if it has a name, whether Kafka treats that name specially.
fn named(naming: Option<&Naming>) -> Option<Option<bool>> {
    let special = |name: &str| name.starts_with("KSTREAM") || name.ends_with("-repartition");
    naming.map(|naming| naming.name.as_ref().map(|name| special(&name.value)))
}
