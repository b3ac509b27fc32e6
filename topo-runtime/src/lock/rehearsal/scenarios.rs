//! Makes up the scenarios of a lock: for each path the records that take it, and then their variations.

use std::collections::HashSet;

use topo_upgrade::contents::{Clue, Clues, Contents, Guess, Scenario, TestPlan};

use super::START_MS;
use super::coverage::{Coverage, Graph};
use super::drafts::{DraftGroup, ScriptWriter, Style};
use super::inputs::SampledSource;
use super::literals::LiteralTrials;
use super::runner::{ScriptRunner, SentRecord};
use super::search::{Attempt, Search, alternatives};

/// For a whole topology, in the units of [`ScriptRunner::effort`]. The variations and the literals each get a third more.
const EFFORT: usize = 200_000;

#[derive(Default)]
pub struct MadeScenarios<'a> {
    pub scenarios: Vec<Scenario>,
    pub guesses: Vec<Guess>,
    pub covered: Coverage,
    /// The groups that take the paths.
    pub groups: Vec<DraftGroup<'a>>,
    sent: HashSet<Vec<SentRecord>>,
}

pub fn writer(graph: &Graph, plan: &TestPlan, clues: &[Clues]) -> ScriptWriter {
    let fields = |is_wanted: &dyn Fn(&Clues) -> bool| {
        let words = clues.iter().filter(|clues| is_wanted(clues)).flat_map(|clues| &clues.words);
        words.filter_map(Clue::field).map(crate::lock::values::field_of).collect()
    };
    ScriptWriter {
        fields: fields(&|_| true),
        // The only function of a source is the one that takes its timestamps.
        times: fields(&|clues| clues.nodes.iter().any(|&node| graph.is_source(node) && graph.inputs[node].is_empty())),
        has_clock: plan.parts.iter().any(|part| part.declared),
    }
}

pub struct ScenarioMaker<'a, Settings> {
    pub runner: &'a ScriptRunner<'a, Settings>,
    pub graph: &'a Graph,
    pub writer: &'a ScriptWriter,
    pub clues: &'a [Clues],
    pub old: &'a Contents,
}

impl<'a, Settings> ScenarioMaker<'a, Settings> {
    /// Sources that have nothing to do with each other get scenarios of their own, so that an edit to one leaves the
    /// others as they are. The user's `own` records come first.
    pub fn make(&self, sources: &'a [SampledSource], own: &[SentRecord]) -> MadeScenarios<'a> {
        let Self { runner, graph, writer, clues, .. } = *self;
        let mut made = MadeScenarios { covered: runner.play(own).reached, ..MadeScenarios::default() };
        self.add(&mut made, own.to_vec(), true);
        let readers: Vec<(usize, &SampledSource)> =
            sources.iter().filter_map(|it| Some((*graph.readers.get(&*it.name)?, it))).collect();
        let mut done = HashSet::new();
        for &(reader, _) in &readers {
            let component = graph.component_of[reader];
            if !done.insert(component) {
                continue;
            }
            let (mut wanted, is_global) =
                (graph.components[component].clone(), |node| graph.global_nodes.contains(&node));
            let takes_part =
                |node: usize| graph.component_of[node] == component || is_global(node) && !is_global(reader);
            let sources = readers.iter().filter(|(node, _)| takes_part(*node)).map(|(_, source)| *source).collect();
            let share = EFFORT * wanted.nodes.len() / graph.inputs.len();
            wanted.nodes.retain(|&node| !graph.is_source(node));
            let most_effort = runner.effort() + share;
            let attempts = Search { runner, graph, writer, clues, sources, wanted, most_effort }.run();
            for attempt in &attempts {
                made.covered.add(&attempt.reached);
                self.add(&mut made, self.covering(attempt), true);
            }
            self.vary(&mut made, &attempts, runner.effort() + share / 3);
            self.try_literals(&mut made, &attempts, share / 3);
            made.groups.extend(attempts.into_iter().map(|attempt| attempt.group));
        }
        made
    }

    /// A record in which one field changes may fail, and would end the script before all is reached.
    fn covering(&self, Attempt { group, reached, .. }: &Attempt<'a>) -> Vec<SentRecord> {
        let mut script = self.writer.thorough(group);
        loop {
            let played = self.runner.play(&script);
            match played.writes.len() {
                _ if played.reached.contains(reached) && played.writes.len() == script.len() => return script,
                failed if failed < script.len() => drop(script.remove(failed)),
                _ => return self.writer.twice_and_end(group),
            }
        }
    }

    /// Leaves out a script that writes nothing, since it has nothing to compare.
    fn add(&self, made: &mut MadeScenarios<'a>, script: Vec<SentRecord>, covers: bool) {
        if made.sent.insert(script.clone()) {
            let scenario = Scenario { covers, ..self.runner.record(&script) };
            made.scenarios.extend(scenario.steps.iter().any(|step| !step.writes.is_empty()).then_some(scenario));
        }
    }

    fn vary(&self, made: &mut MadeScenarios<'a>, attempts: &[Attempt<'a>], most_effort: usize) {
        let mut all = Vec::new();
        for Attempt { group, reached, .. } in attempts.iter().filter(|attempt| !attempt.reached.items.is_empty()) {
            if self.runner.effort() >= most_effort {
                return;
            }
            let reaches = |script: &[SentRecord]| self.runner.play(script).reached.items.is_superset(&reached.items);
            let needs_ending = !reaches(&self.writer.twice(group, START_MS));
            let script = |group: &DraftGroup<'a>, start_ms: i64| {
                let ending = needs_ending.then(|| self.writer.ending(group));
                [self.writer.twice(group, start_ms), ending.unwrap_or_default()].concat()
            };
            let styled = Style::VARIATIONS.map(|style| {
                let [free, pinned] =
                    [false, true].map(|pins| script(&self.writer.styled(group, style, pins), style.start_ms()));
                if free == pinned || reaches(&free) { free } else { pinned }
            });
            let plain = script(group, START_MS);
            let others = alternatives(group).into_iter().map(|group| script(&group, START_MS));
            let scripts = styled.into_iter().chain(others);
            all.extend(scripts.filter(|script| *script != plain).enumerate());
        }
        // Where the effort runs out, every path has had the first variations.
        all.sort_by_key(|(rank, _)| *rank);
        let earlier = made.scenarios.len();
        for (_, script) in all.into_iter().take_while(|_| self.runner.effort() < most_effort) {
            self.add(made, script, false);
        }
        made.scenarios[earlier..]
            .sort_by_key(|it| it.steps.iter().find(|step| step.record.key.is_some()).map(|step| step.topic.clone()));
    }

    fn try_literals(&self, made: &mut MadeScenarios<'a>, attempts: &[Attempt<'a>], effort: usize) {
        let old_literals = (!self.old.logic.fingerprints.is_empty()).then_some(&self.old.logic.literals);
        let (scripts, guesses) = Default::default();
        let mut trials = LiteralTrials { runner: self.runner, writer: self.writer, old_literals, scripts, guesses };
        let mut all = Vec::new();
        for clues in self.clues {
            let beyond = Graph::flood(clues.nodes.iter().copied(), &[&self.graph.outputs]);
            let is_fed = |item| clues.nodes.is_empty() || self.graph.writers[item].iter().any(|it| beyond.contains(it));
            let mut fed = HashSet::new();
            // Each store downstream of the closure needs one group that gets there.
            let groups = attempts.iter().filter(|attempt| {
                attempt.reached.items.iter().filter(|it| is_fed(it) && fed.insert(&it.name)).count() > 0
            });
            let mut literals: Vec<&Clue> = clues.words.iter().filter(|word| word.literal().is_some()).collect();
            literals.sort();
            literals.dedup();
            all.extend(
                groups.flat_map(|attempt| literals.iter().map(move |&literal| (&attempt.group, clues, literal))),
            );
        }
        let most_effort = self.runner.effort() + effort;
        let mut all = all.into_iter();
        while let Some((group, clues, literal)) = (self.runner.effort() < most_effort).then(|| all.next()).flatten() {
            trials.run(group, clues, literal);
        }
        let scripts = std::mem::take(&mut trials.scripts);
        // What the lock holds must not depend on the old file, but no new literal goes untried.
        for (group, clues, literal) in all {
            if trials.is_new(literal) {
                trials.run(group, clues, literal);
            }
        }
        scripts.into_iter().for_each(|script| self.add(made, script, false));
        made.guesses.extend(trials.guesses);
    }
}
