//! Random programs whose results do not depend on chance.
//!
//! Some results rightly do, such as how many updates a cached table emits. So each step knows what its records are
//! good for, and an operator that goes by time or by order takes only those that are.

use fastrand::Rng;

use crate::program::{Derive, Fold, Join, Lag, Operator, Program, Shape, Stateless, Step, Store, Window};

/// What is known of the result of a step.
#[derive(Clone, Copy, Default)]
struct Facts {
    /// Whether it follows each input record at once, and so in the order of the input.
    is_prompt: bool,
    /// Whether its timestamps are as much in order as those of the input, but for a known delay.
    is_timed: bool,
    /// Whether an operator upstream holds records back until time has moved on.
    is_delayed: bool,
    /// Whether it has passed a repartition topic, or will before a store.
    is_repartitioned: bool,
    is_versioned: bool,
    /// A bit for each step upstream that reads a topic.
    topics: u64,
    /// How many operators upstream multiply records.
    growth: u32,
}

impl Facts {
    fn and(self, other: Self) -> Self {
        Self {
            is_prompt: self.is_prompt && other.is_prompt,
            is_timed: self.is_timed && other.is_timed,
            is_delayed: self.is_delayed || other.is_delayed,
            is_repartitioned: self.is_repartitioned || other.is_repartitioned,
            is_versioned: self.is_versioned || other.is_versioned,
            topics: self.topics | other.topics,
            growth: self.growth + other.growth,
        }
    }
}

const PLAIN: Shape = Shape::Table { window: None, is_final: false };
const STATELESS: [Stateless; 13] = {
    use Stateless::*;
    [
        Filter,
        FilterNot,
        MapValues,
        TryMapValues,
        ProcessValues,
        FlatMapValues,
        Peek,
        Split,
        Repartition,
        SelectKey,
        Map,
        FlatMap,
        Process,
    ]
};
const DERIVES: [Derive; 5] =
    [Derive::Filter, Derive::FilterNot, Derive::MapValues, Derive::MapValuesToNull, Derive::TransformValues];
const WINDOWS: [Window; 5] = [
    Window::Time { size_ms: 10, advance_ms: 10 },
    Window::Time { size_ms: 20, advance_ms: 20 },
    Window::Time { size_ms: 12, advance_ms: 5 },
    Window::Sliding { difference_ms: 7 },
    Window::Session { gap_ms: 6 },
];

struct Generator {
    random: Rng,
    program: Program,
    facts: Vec<Facts>,
    /// Whether the next operator takes the last step, if that fits.
    continues: bool,
}

pub fn program(seed: u64) -> Program {
    let mut random = Rng::with_seed(seed);
    let (disorder_ms, optimizes, length) = (random.i64(0..2) * 3, random.bool(), random.usize(7..14));
    let program = Program { steps: vec![], outputs: vec![], disorder_ms, optimizes, may_lag: Lag::All };
    let mut generator = Generator { random, program, facts: Vec::new(), continues: false };
    while generator.program.steps.len() < length {
        generator.continues = !generator.facts.is_empty() && generator.random.u8(..3) > 0;
        match generator.continues {
            true => generator.continue_last(),
            // Tables lead to more tables, so windows would be rare unless some programs began with them.
            false if seed.is_multiple_of(2) && generator.random.u8(..4) > 0 => generator.windowed_aggregate(),
            false => generator.add_any(),
        }
    }
    let Generator { mut random, mut program, .. } = generator;
    let is_read = |step: usize| program.steps.iter().any(|it| it.operator.inputs().contains(&step));
    program.outputs = (0..program.steps.len()).filter(|&step| !is_read(step) || random.u8(..3) == 0).collect();
    program
}

impl Generator {
    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.random.usize(..items.len())]
    }

    fn grace_ms(&mut self) -> i64 {
        self.program.disorder_ms + self.pick(&[0, 0, 0, 4, 25])
    }

    fn push(&mut self, operator: Operator, shape: Shape, mut facts: Facts) -> usize {
        let store = self.pick(&[Store::Unnamed, Store::Unnamed, Store::Named, Store::Uncached, Store::InMemory]);
        let step = self.facts.len();
        facts.topics |= u64::from(operator.reads_a_topic()) << step;
        self.program.steps.push(Step { operator, store, shape });
        self.facts.push(facts);
        step
    }

    /// One of the steps that fit, and rather a recent one, which makes for long chains and for diamonds.
    fn find(&mut self, fits: impl Fn(Shape, Facts) -> bool) -> Option<usize> {
        let fitting = (0..self.facts.len()).filter(|&step| fits(self.program.steps[step].shape, self.facts[step]));
        let fitting: Vec<usize> = fitting.collect();
        if self.continues && fitting.last().is_some_and(|&step| step + 1 == self.facts.len()) {
            return fitting.last().copied();
        }
        self.random.choice(&fitting).max(self.random.choice(&fitting)).copied()
    }

    fn stream(&mut self, fits: impl Fn(Facts) -> bool) -> usize {
        let found = self.find(|shape, facts| shape == Shape::Stream && fits(facts)).filter(|_| self.random.u8(..6) > 0);
        let facts = Facts { is_prompt: true, is_timed: true, ..Facts::default() };
        found.unwrap_or_else(|| self.push(Operator::Stream, Shape::Stream, facts))
    }

    /// A stream for an operator that goes by time. Often it gets new keys, so that partitions mix before the operator.
    fn timed_stream(&mut self, most_growth: u32) -> usize {
        let stream = self.stream(|facts| facts.is_timed && facts.growth <= most_growth);
        if self.random.u8(..3) > 0 {
            return stream;
        }
        let facts = Facts { is_repartitioned: true, ..self.facts[stream] };
        self.push(Operator::Stateless(stream, Stateless::SelectKey), Shape::Stream, facts)
    }

    fn source_table(&mut self, versioned: bool) -> usize {
        self.push(
            Operator::Table { versioned },
            PLAIN,
            Facts { is_prompt: true, is_versioned: versioned, ..Facts::default() },
        )
    }

    fn plain_table(&mut self, fits: impl Fn(Facts) -> bool) -> usize {
        let found = self.find(|shape, facts| shape == PLAIN && fits(facts)).filter(|_| self.random.u8(..6) > 0);
        let versioned = self.random.u8(..4) == 0;
        found.unwrap_or_else(|| self.source_table(versioned))
    }

    fn any_table(&mut self) -> (usize, Option<Window>) {
        let table = self.find(|shape, _| shape != Shape::Stream).unwrap_or_else(|| self.plain_table(|_| true));
        let Shape::Table { window, .. } = self.program.steps[table].shape else { unreachable!() };
        (table, window)
    }

    /// Notes that an operator goes by the order in which these records arrive.
    fn rely_on_order(&mut self, facts: Facts) {
        let may_lag = if facts.is_repartitioned { Lag::None } else { Lag::Repartitions };
        self.program.may_lag = self.program.may_lag.min(may_lag);
    }

    /// Faults lie where one operator meets the next, so the next is one that depends on what the last does.
    fn continue_last(&mut self) {
        let (last, facts) = (&self.program.steps[self.facts.len() - 1], self.facts[self.facts.len() - 1]);
        let windowed: fn(&mut Self) = Self::windowed_aggregate;
        let choices: &[fn(&mut Self)] = match last.shape {
            Shape::Stream if facts.is_delayed => {
                &[windowed, windowed, Self::stream_join, Self::merge, Self::stateless, Self::join_after_grace]
            }
            Shape::Stream => {
                &[windowed, Self::stream_join, Self::stateless, Self::stateless, Self::stream_to_table, Self::lookup]
            }
            Shape::Table { is_final: true, .. } => &[Self::final_windows, Self::final_windows, Self::table_join],
            Shape::Table { window: Some(_), .. } => {
                &[Self::suppress, Self::suppress, Self::table_join, Self::table_join, Self::regroup]
            }
            Shape::Table { .. } if facts.is_prompt => &[Self::derive, Self::table_join, Self::lookup, Self::regroup],
            Shape::Table { .. } => &[Self::table_join, Self::foreign_key_join, Self::regroup],
        };
        self.pick(choices)(self);
    }

    fn windowed_aggregate(&mut self) {
        let window = self.pick(&WINDOWS);
        self.aggregate(Some(window));
    }

    fn add_any(&mut self) {
        match self.random.u8(..27) {
            0..3 | 24.. => self.stateless(),
            3 => self.merge(),
            4..6 => self.stream_join(),
            6..8 => self.lookup(),
            8 => self.stream_to_table(),
            9 => _ = self.aggregate(None),
            10..13 => self.windowed_aggregate(),
            13..15 => self.derive(),
            15..18 => self.table_join(),
            18 => self.foreign_key_join(),
            19..21 => self.regroup(),
            21..23 => self.suppress(),
            23 => self.final_windows(),
        }
    }

    fn stateless(&mut self) {
        let (input, operator) = (self.stream(|facts| facts.growth < 2), self.pick(&STATELESS));
        let mut facts = self.facts[input];
        facts.is_repartitioned |= STATELESS[8..].contains(&operator);
        facts.growth += u32::from(matches!(operator, Stateless::FlatMapValues | Stateless::FlatMap));
        self.push(Operator::Stateless(input, operator), Shape::Stream, facts);
    }

    fn merge(&mut self) {
        let left = self.stream(|_| true);
        self.continues = false;
        let right = self.stream(|_| true);
        let (one, other) = (self.facts[left], self.facts[right]);
        // Two records of one cause come in no stated order.
        let is_prompt = one.and(other).is_prompt && one.topics & other.topics == 0;
        if left != right {
            self.push(Operator::Merge(left, right), Shape::Stream, Facts { is_prompt, ..one.and(other) });
        }
    }

    fn stream_join(&mut self) {
        let left = self.timed_stream(1);
        self.continues = false;
        let right = self.timed_stream(0);
        let (left, right) = self.pick(&[(left, right), (right, left)]);
        let kind = self.pick(&[Join::Inner, Join::Left, Join::Outer]);
        let (before_ms, after_ms, grace_ms) = (self.pick(&[0, 3, 8]), self.pick(&[0, 3, 8]), self.grace_ms());
        let inputs = self.facts[left].and(self.facts[right]);
        let facts = Facts {
            is_prompt: false,
            is_delayed: inputs.is_delayed || kind != Join::Inner,
            growth: inputs.growth + 1,
            ..inputs
        };
        self.push(Operator::StreamJoin { left, right, kind, before_ms, after_ms, grace_ms }, Shape::Stream, facts);
    }

    fn lookup(&mut self) {
        let last = self.facts.len().saturating_sub(1);
        let given = (self.continues && self.program.steps[last].shape == PLAIN && !self.facts[last].is_versioned)
            .then_some(last);
        if given.is_none() && self.random.bool() {
            return self.join_after_grace();
        }
        let taken = given.map_or(0, |table| self.facts[table].topics);
        let stream = self.stream(|facts| facts.is_prompt && facts.topics & taken == 0);
        let kind = self.pick(&[Join::Inner, Join::Left]);
        let mut facts = self.facts[stream];
        self.rely_on_order(facts);
        let table = match given {
            Some(table) => table,
            None if self.random.bool() => {
                self.push(Operator::GlobalJoin { stream, kind }, Shape::Stream, facts);
                return;
            }
            None => self.plain_table(|it| it.is_prompt && !it.is_versioned && it.topics & facts.topics == 0),
        };
        self.rely_on_order(self.facts[table]);
        facts.topics |= self.facts[table].topics;
        self.push(Operator::StreamTableJoin { stream, table, kind, grace_ms: None }, Shape::Stream, facts);
    }

    fn join_after_grace(&mut self) {
        let (stream, table) = (self.timed_stream(u32::MAX), self.source_table(true));
        let (kind, grace_ms) = (self.pick(&[Join::Inner, Join::Left]), Some(self.program.disorder_ms + 1));
        let topics = self.facts[stream].topics | self.facts[table].topics;
        let facts = Facts { is_prompt: false, is_delayed: true, topics, ..self.facts[stream] };
        self.push(Operator::StreamTableJoin { stream, table, kind, grace_ms }, Shape::Stream, facts);
    }

    fn stream_to_table(&mut self) {
        if self.random.u8(..3) == 0 {
            let input = self.stream(|_| true);
            let facts = Facts { is_prompt: false, is_repartitioned: true, ..self.facts[input] };
            self.push(Operator::RunningSum(input), PLAIN, facts);
        } else {
            let input = self.stream(|facts| facts.is_prompt);
            self.rely_on_order(self.facts[input]);
            self.push(Operator::ToTable(input), PLAIN, self.facts[input]);
        }
    }

    fn aggregate(&mut self, window: Option<Window>) -> usize {
        let stream = if window.is_some() { self.timed_stream(u32::MAX) } else { self.stream(|_| true) };
        let mut facts = self.facts[stream];
        let mut fold = self.pick(&[Fold::Count, Fold::Reduce, Fold::Aggregate]);
        if self.random.u8(..5) == 0 {
            self.continues &= self.random.bool();
            let other = self.stream(|facts| window.is_none() || facts.is_timed);
            (fold, facts) = (Fold::Cogroup(other), facts.and(self.facts[other]));
        }
        let on_close = window.is_some() && !matches!(fold, Fold::Cogroup(_)) && self.random.u8(..3) == 0;
        let (operator, shape) = (
            Operator::Aggregate { stream, fold, window, grace_ms: self.grace_ms(), on_close },
            Shape::Table { window, is_final: on_close },
        );
        // The timestamp of a window is that of its latest record, which the batch knows only for a plain aggregate.
        self.push(operator, shape, Facts { is_timed: true, is_delayed: facts.is_delayed || on_close, ..facts })
    }

    fn derive(&mut self) {
        let ((input, window), operator) = (self.any_table(), self.pick(&DERIVES));
        let facts = Facts { is_timed: false, ..self.facts[input] };
        self.push(Operator::Derive(input, operator), Shape::Table { window, is_final: false }, facts);
    }

    fn table_join(&mut self) {
        let (left, window) = self.any_table();
        self.continues = false;
        let found = self.find(|shape, _| matches!(shape, Shape::Table { window: other, .. } if other == window));
        let right = match found.filter(|_| self.random.u8(..3) > 0) {
            Some(found) => found,
            None if window.is_none() && self.random.bool() => self.source_table(false),
            None => self.aggregate(window),
        };
        let (kind, inputs) =
            (self.pick(&[Join::Inner, Join::Left, Join::Outer]), self.facts[left].and(self.facts[right]));
        let shape = Shape::Table { window, is_final: false };
        self.push(Operator::TableJoin { left, right, kind }, shape, Facts { is_timed: false, ..inputs });
    }

    fn foreign_key_join(&mut self) {
        let left = self.plain_table(|_| true);
        self.continues = false;
        let right = self.plain_table(|_| true);
        let facts = Facts { is_prompt: false, ..self.facts[left].and(self.facts[right]) };
        let kind = self.pick(&[Join::Inner, Join::Left]);
        self.push(Operator::ForeignKeyJoin { left, right, kind }, PLAIN, facts);
    }

    fn regroup(&mut self) {
        let ((input, _), fold) = (self.any_table(), self.pick(&[Fold::Count, Fold::Reduce, Fold::Aggregate]));
        self.push(Operator::Regroup(input, fold), PLAIN, Facts { is_prompt: false, ..self.facts[input] });
    }

    fn suppress(&mut self) {
        let (table, window) = self.any_table();
        let facts = self.facts[table];
        if facts.is_versioned {
            return;
        }
        let is_final = window.is_some() && self.random.u8(..5) > 0;
        let operator = Operator::Suppress { table, limit_ms: (!is_final).then(|| self.pick(&[5, 30])) };
        let facts = Facts { is_prompt: false, is_timed: facts.is_timed && is_final, is_delayed: true, ..facts };
        self.push(operator, Shape::Table { window, is_final }, facts);
    }

    fn final_windows(&mut self) {
        let Some(table) = self.find(|shape, _| matches!(shape, Shape::Table { is_final: true, .. })) else { return };
        let facts = Facts { is_prompt: false, is_repartitioned: true, ..self.facts[table] };
        self.push(Operator::FinalWindows(table), Shape::Stream, facts);
    }
}
