//! topo writes what Kafka's `TopologyTestDriver` wrote. `tests/behaviour/run` shows where a case differs.

use std::collections::BTreeSet;

use topo::description::StoreKind;
use topo_behaviour_tests::script::script;
use topo_behaviour_tests::transcript::{self, Transcript};
use topo_behaviour_tests::{CACHING, SEEDS, answer, cases, differences};

#[test]
fn outputs_repartitions_and_changelogs_are_kafkas() {
    let recorded: Vec<&str> = include_str!("../answers.txt").lines().filter(|line| !line.starts_with('#')).collect();
    assert_eq!(recorded.len(), cases::all().count(), "record the answers again: tests/behaviour/run --record");
    let mut different = Vec::new();
    for (case, recorded) in cases::all().zip(recorded) {
        let runs =
            |caching| SEEDS.map(|seed| transcript::of_topo(case, caching, &script(case, seed)).unwrap()).collect();
        // The last two digests are topo's own if a difference is known, and otherwise Kafka's.
        let words: Vec<&str> = recorded.split(' ').collect();
        assert_eq!((words[0], words.len() > 3), (case.name, differences::of(case.name).count() > 0));
        if answer(&CACHING.map(runs)) != words[words.len() - 2..].join(" ") {
            different.push(case.name);
        }
    }
    assert!(different.is_empty(), "see: tests/behaviour/run {}", different.join(" "));
}

#[test]
fn every_case_writes_to_every_topic_that_it_has() {
    for case in cases::all() {
        let lines: Transcript =
            SEEDS.flat_map(|seed| transcript::of_topo(case, false, &script(case, seed)).unwrap()).collect();
        let written: BTreeSet<&str> = lines.iter().filter_map(|line| line.split(' ').nth(1)).collect();
        let internal = case.topology.description().internal_topics().iter().map(|topic| topic.name());
        let topics: BTreeSet<&str> = transcript::outputs(case).into_iter().chain(internal).collect();
        assert_eq!(written, topics, "{}", case.name);
    }
}

#[test]
fn the_cases_have_every_kind_of_store() {
    let kinds: BTreeSet<StoreKind> =
        cases::all().flat_map(|case| case.topology.description().stores()).map(|store| store.kind()).collect();
    assert_eq!(kinds.len(), 9, "{kinds:?}");
}

#[test]
fn the_manual_lists_every_known_difference() {
    let page = include_str!("../../../docs/java.md");
    for difference in differences::DIFFERENCES {
        assert!(page.contains(&format!("\n| {}", difference.name)), "{}", difference.name);
    }
}

/// The input has late records, jumps of time and schedules. Only state that has no changelog cannot come back.
#[test]
fn restarts_from_snapshots_change_no_output() {
    for case in cases::all().filter(|case| case.topology.description().stores().iter().all(|store| store.is_logged())) {
        let outputs = |restarts: bool| {
            let (mut driver, mut lines) = (case.driver().start().unwrap(), Transcript::new());
            for (number, step) in script(case, 0).iter().enumerate() {
                lines.extend(transcript::play(&mut driver, number, step, &transcript::outputs(case)).unwrap());
                if restarts && number % 5 == 0 {
                    driver = case.driver().restore(driver.snapshot().unwrap()).start().unwrap();
                    assert_eq!(driver.unclaimed_changelogs(), [""; 0]);
                }
            }
            if case.name == "DEAD_LETTER_AFTER_A_BUFFER" {
                lines.iter_mut().for_each(without_bytes_of_dead_letter);
            }
            lines
        };
        let (steady, restarted) = (outputs(false), outputs(true));
        let first = (0..steady.len().max(restarted.len())).find(|&line| steady.get(line) != restarted.get(line));
        assert_eq!(first.map(|line| (steady.get(line), restarted.get(line))), None, "{}", case.name);
    }
}

/// A buffer's changelog has the position of the input behind an update, but not its bytes.
fn without_bytes_of_dead_letter(line: &mut String) {
    let mut words: Vec<&str> = line.split(' ').collect();
    if words[1] == cases::DEAD_LETTERS {
        words.drain(3..words.iter().position(|word| word.starts_with("__streams")).unwrap());
        *line = words.join(" ");
    }
}
