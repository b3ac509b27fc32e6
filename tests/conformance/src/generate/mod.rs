//! Random programs from a seed.
//!
//! Each is well typed, and breaks none of the rules that only topo has. Kafka rejects some for their names or options.
//! A program first draws a style, so that some are all joins and some all tables, some fully named and some not at all.

mod names;
mod operators;
mod options;
mod patterns;
mod reuse;
mod sources;
mod statements;

use fastrand::Rng;
use topo_core::program::Kind;

pub use patterns::pattern_source;

use crate::tree::{Argument, Chain, Program, Statement};

const OPTIMIZATIONS: [&str; 3] = ["merge_repartition_topics", "reuse_ktable_source_topics", "single_store_self_join"];

/// The source text of one `const` item, called `P{seed}`.
pub fn source(seed: u64) -> String {
    program(seed).to_string()
}

/// The program that [`source`] writes.
pub fn program(seed: u64) -> Program {
    Generator::new(seed).program()
}

/// As [`source`], after the functions that it calls. It may also have loops, consumers, the `try_` operators, options
/// on declared stores, settings and processors that read tables, so it is only text, and cannot be edited.
pub fn extended_source(seed: u64) -> String {
    let mut generator = Generator { is_extended: true, ..Generator::new(seed) };
    let program = generator.program();
    // A setting is named after its default, so that none has two.
    let durations = options::DURATIONS.iter().skip(usize::from(seed.is_multiple_of(2))).step_by(2);
    durations.fold(format!("{}{program}", generator.functions.concat()), |text, duration| {
        ["Windows", ".grace", ".advance", ".retention", ".until_time_limit"].iter().fold(text, |text, call| {
            text.replace(&format!("{call}({duration:?})"), &format!("{call}(Setting({duration:?}, {duration:?}))"))
        })
    })
}

/// What is known of a value, so that most calls on it are valid.
#[derive(Clone, Copy)]
struct Value {
    kind: Kind,
    windowed: bool,
    versioned: bool,
}

impl From<Kind> for Value {
    fn from(kind: Kind) -> Self {
        Self { kind, windowed: false, versioned: false }
    }
}

/// Chances, in percent, that hold for one program.
struct Style {
    named: u32,
    odd_names: u32,
    colliding_hashes: u32,
    options: u32,
    mistakes: u32,
    reuse: u32,
    /// Whether it is mostly new keys, forks and merges, with `merge_repartition_topics` on.
    for_optimizer: bool,
    /// Whether it has hundreds of nodes, and so no mistakes, lest it be rejected for sure.
    huge: bool,
    /// Multiplies the weight of each family of operators.
    emphasis: [u32; operators::FAMILIES],
}

struct Generator {
    seed: u64,
    rng: Rng,
    is_extended: bool,
    /// The text of each function.
    functions: Vec<String>,
    /// How many functions, loops and consumers are open.
    blocks: usize,
    style: Style,
    statements: Vec<Statement>,
    variables: Vec<(String, Value)>,
    /// The variable that the chain being written starts at.
    origin: Option<String>,
    depth: usize,
    serial: usize,
    names: Vec<String>,
    topics: Vec<String>,
    subscriptions: Vec<String>,
}

impl Generator {
    fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let huge = rng.u32(..50) == 0;
        let mut pick = |choices: &[u32]| choices[rng.usize(..choices.len())];
        let style = Style {
            named: pick(&[0, 20, 50, 50, 85, 100]),
            odd_names: pick(&[0, 10, 40]),
            colliding_hashes: if huge { pick(&[0, 60, 100]) } else { pick(&[0, 0, 0, 0, 0, 70]) },
            options: pick(&[0, 15, 40]),
            mistakes: if huge { 0 } else { pick(&[0, 0, 0, 0, 4, 15]) },
            reuse: pick(&[40, 70, 90]),
            for_optimizer: !huge && pick(&[0, 0, 0, 0, 0, 1]) == 1,
            huge,
            emphasis: std::array::from_fn(|_| pick(&[1, 4, 4, 16])),
        };
        Self {
            seed,
            rng,
            is_extended: false,
            functions: Vec::new(),
            blocks: 0,
            style,
            statements: Vec::new(),
            variables: Vec::new(),
            origin: None,
            depth: 0,
            serial: 0,
            names: Vec::new(),
            topics: Vec::new(),
            subscriptions: Vec::new(),
        }
    }

    fn program(&mut self) -> Program {
        let attributes = self.attributes();
        if self.style.huge {
            self.crowd();
        }
        // In a long program, the optimizer is almost sure to crash.
        let most = if self.style.for_optimizer { 4 } else { self.pick(&[1, 2, 2, 3, 3, 4, 6, 9, 14]) };
        for _ in 0..self.rng.usize(1..=most) {
            self.statement();
        }
        Program { name: format!("P{}", self.seed), attributes, statements: std::mem::take(&mut self.statements) }
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    fn mistake(&mut self) -> bool {
        self.chance(self.style.mistakes)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn next_serial(&mut self) -> usize {
        self.serial += 1;
        self.serial
    }

    fn attributes(&mut self) -> Vec<String> {
        let mut attributes = Vec::new();
        if self.chance(10) {
            attributes.push(r#"application_id = "app""#.to_owned());
        }
        if self.style.for_optimizer {
            attributes.push(self.pick(&["optimize", "optimize(merge_repartition_topics)"]).to_owned());
        } else if self.chance(10) {
            attributes.push("optimize".to_owned());
        } else if self.chance(25) {
            let mut chosen = OPTIMIZATIONS;
            self.rng.shuffle(&mut chosen);
            attributes.push(format!("optimize({})", chosen[..self.rng.usize(1..=3)].join(", ")));
        }
        attributes
    }

    /// Binds a new variable, or shadows one that is not a store.
    fn bind(&mut self, chain: Chain, value: Value) -> String {
        let index = self.rng.choice(0..self.variables.len()).filter(|_| self.chance(15));
        match index.filter(|&index| self.variables[index].1.kind != Kind::Store) {
            Some(index) => {
                let (name, _) = self.variables.remove(index);
                self.bind_as(name, chain, value)
            }
            None => self.bind_new(chain, value),
        }
    }

    fn bind_new(&mut self, chain: Chain, value: Value) -> String {
        let name = format!("v{}", self.next_serial());
        self.bind_as(name, chain, value)
    }

    fn bind_as(&mut self, name: String, chain: Chain, value: Value) -> String {
        self.statements.push(Statement { pattern: Some(name.clone()), chain });
        self.variables.push((name.clone(), value));
        name
    }

    fn variable(&mut self, fits: impl Fn(Value) -> bool) -> Option<(Chain, Value)> {
        let fitting: Vec<_> = self.variables.iter().filter(|(_, value)| fits(*value)).cloned().collect();
        let (name, value) = self.rng.choice(fitting).filter(|_| self.chance(self.style.reuse))?;
        Some((Chain { variable: Some((name, value.kind)), calls: Vec::new() }, value))
    }

    /// A global table, or a stream or a table, grouped or not, to pass as an argument or to build on.
    fn operand(&mut self, kind: Kind) -> (Chain, Value) {
        self.depth += 1;
        let start = match kind {
            Kind::GroupedStream => Kind::Stream,
            Kind::GroupedTable => Kind::Table,
            _ => kind,
        };
        let (mut chain, mut value) = self.variable(|value| value.kind == kind).unwrap_or_else(|| self.source(start));
        if self.depth < (if self.style.for_optimizer { 2 } else { 3 })
            && kind != Kind::GlobalTable
            && value.kind == start
        {
            for _ in 0..self.pick(&[0, 0, 0, 1, 1, 2]) {
                value = self.step(&mut chain, value, false);
            }
        }
        while value.kind != kind {
            value = self.step_towards(&mut chain, value, kind);
        }
        self.depth -= 1;
        (chain, value)
    }

    fn extend(&mut self, chain: &mut Chain, mut value: Value, steps: usize) -> Value {
        for remaining in (0..steps).rev() {
            self.origin = chain.variable.clone().filter(|_| chain.calls.is_empty()).map(|(name, _)| name);
            value = self.step(chain, value, remaining == 0);
        }
        // A grouping that is never aggregated is legal, but dull.
        while !matches!(value.kind, Kind::Stream | Kind::Table | Kind::Nothing) && self.chance(70) {
            value = self.step(chain, value, false);
        }
        value
    }
}

fn holes(count: usize) -> Vec<Argument> {
    vec![plain("_"); count]
}

fn plain(text: impl Into<String>) -> Argument {
    Argument::Plain(text.into())
}

fn quoted(text: &str) -> Argument {
    plain(format!("{text:?}"))
}
