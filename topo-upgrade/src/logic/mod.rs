//! Reads the text of a topology's closures, for the stores that no sample record vouches for and for the search.
//!
//! ```text
//! program -> Recipe -+-> Logic
//!    files -> Package -+
//! ```
//!
//! A recipe can be written down, so that only the build of a test has to read the package's files.

mod package;
mod reader;

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::wording::stable_hash;
pub use package::Package;
use proc_macro2::{Group, TokenStream, TokenTree};
use quote::quote;
use reader::LogicReader;
use topo_core::plan::Plan;
use topo_core::program::{Call, CallId, Captured, Form, Function, Operator, Program};

use crate::contents::{Clues, Fingerprint, Holder, Logic, Role};
use crate::line::{Word, declare_lines, declare_words, read_all, spaced};
use crate::{TypeOf, planned_parts};

/// The functions of a const, and how its records pass from one to the next.
#[derive(Default)]
pub struct Recipe {
    /// One for each call.
    steps: Vec<RecipeCall>,
    /// Each store with the steps whose results it holds.
    stores: Vec<(String, Box<[usize]>)>,
    /// The type of the settings, whose `Default` has literals too.
    settings: Option<String>,
}

struct RecipeCall {
    kind: CallKind,
    /// What tells it from other operators with the same functions. Of a source, its topics.
    label: String,
    functions: String,
    types: String,
    /// The receiver comes first.
    inputs: Box<[usize]>,
    nodes: Box<[usize]>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum CallKind {
    Source,
    /// It decides only whether a record of a stream goes on.
    Filter,
    /// It matters which topics its second input comes from, whereas other calls pool their inputs.
    Join,
    Other,
}

declare_lines!(Recipe: lines, read_line {
    "step" => steps;
    "store" => stores;
    "settings" => settings;
});

fn indexes(list: &[usize]) -> String {
    list.iter().map(|index| format!("{index}.")).collect()
}

fn read_indexes(word: &str) -> Option<Box<[usize]>> {
    word.split_terminator('.').map(|index| index.parse().ok()).collect()
}

declare_words! {
    (String, Box<[usize]>): |store| spaced([&store.0, &indexes(&store.1)]), {
        [name, steps] => (name.to_owned(), read_indexes(steps)?),
    }
    RecipeCall: |it| {
        let words = spaced([&it.label, &it.functions, &it.types, &indexes(&it.inputs), &indexes(&it.nodes)]);
        format!("{} {words}", it.kind as usize)
    }, {
        [kind, label, functions, types, inputs, nodes] => Self {
            kind: *[CallKind::Source, CallKind::Filter, CallKind::Join, CallKind::Other].get(kind.parse::<usize>().ok()?)?,
            label: label.to_owned(),
            functions: functions.to_owned(),
            types: types.to_owned(),
            inputs: read_indexes(inputs)?,
            nodes: read_indexes(nodes)?,
        },
    }
}

/// Hashes of all that has been done to the results of a step.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct UpstreamLogic {
    whole: u64,
    shaping: u64,
    topics: u64,
}

impl Recipe {
    pub fn new(program: &Program, plan: &Plan) -> Self {
        let mut nodes = vec![Vec::new(); program.calls.len()];
        for (index, node) in plan.graph.nodes.iter().enumerate() {
            node.role.into_iter().for_each(|role| nodes[role.call].push(index));
        }
        // What flows into a call beside its arguments: the processors of a store, and the writers of a topic.
        let (mut users, mut writers) = (vec![Vec::new(); nodes.len()], HashMap::<&str, Vec<usize>>::new());
        for (id, call) in CallId::enumerate(&program.calls) {
            call.arguments.stores.iter().for_each(|&store| users[store].push(id.0));
            for topic in call.arguments.topics.iter().filter(|_| call.operator == Operator::To) {
                writers.entry(&topic.value).or_default().push(id.0);
            }
        }
        let step = |(call, nodes): (&Call, Vec<usize>)| {
            let written = call.arguments.topics.iter().filter(|_| call.receiver.is_none());
            let written = written.filter_map(|topic| writers.get(&*topic.value)).flatten().copied();
            let inputs = call.receiver.into_iter().chain(call.arguments.other).map(|input| input.0);
            RecipeCall::new(call, inputs.chain(written).collect(), nodes.into())
        };
        let mut stores: BTreeMap<String, BTreeSet<usize>> = BTreeMap::new();
        for part in planned_parts(program, plan).into_iter().filter(|part| part.plan.item.holder == Holder::Store) {
            let (TypeOf::Key(call) | TypeOf::Value(call) | TypeOf::Migration(call)) = part.type_of;
            let steps = stores.entry(part.plan.item.name).or_default();
            match part.plan.role {
                _ if part.plan.declared => steps.extend(&users[call]),
                Role::PrimaryKey => steps.extend([part.owner.0]),
                _ => steps.extend([call.0]),
            }
        }
        let settings = match &program.form {
            Form::Topology { settings: Some(settings), .. } => settings.ty.clone().into_iter().last(),
            _ => None,
        };
        Self {
            steps: program.calls.iter().zip(nodes).map(step).collect(),
            stores: stores.into_iter().map(|(name, steps)| (name, steps.into_iter().collect())).collect(),
            settings: settings.map(|name| format!("{name}::default")),
        }
    }

    pub fn to_text(&self) -> String {
        self.lines("")
    }

    /// From a string literal with that text.
    pub fn from_literal(literal: TokenStream) -> Option<Self> {
        read_all(&syn::parse2::<syn::LitStr>(literal).ok()?.value(), Self::read_line)
    }

    pub fn logic(&self, package: &Package) -> Logic {
        let mut reader = LogicReader::new(package);
        let (mut clues, mut hashes) = (Vec::new(), Vec::new());
        for step in &self.steps {
            reader.read(&step.types);
            let summary = reader.read(&step.functions);
            hashes.push((!step.functions.is_empty()).then_some(summary.hash));
            clues.push(Clues { nodes: step.nodes.to_vec(), words: summary.clues });
        }
        clues
            .extend(self.settings.iter().map(|default| Clues { nodes: Vec::new(), words: reader.read(default).clues }));
        clues.retain(|clues| !clues.words.is_empty());

        // A topic may be written by a later statement than the one that reads it, which the second pass takes in.
        let mut upstreams = vec![UpstreamLogic::default(); self.steps.len()];
        for _ in 0..2 {
            for (index, (step, own)) in self.steps.iter().zip(&hashes).enumerate() {
                upstreams[index] = step.after(&upstreams, *own);
            }
        }
        let fingerprint = |(store, steps): &(String, Box<[usize]>)| {
            let UpstreamLogic { whole, shaping, .. } = UpstreamLogic::pooled(steps.iter().map(|&step| upstreams[step]));
            Fingerprint { store: store.clone(), whole: (whole >> 32) as u32, shaping: (shaping >> 32) as u32 }
        };
        let fingerprints = self.stores.iter().map(fingerprint).collect();
        Logic::new(fingerprints, reader.fields, clues)
    }
}

impl UpstreamLogic {
    /// Their order does not count, nor does it that two are equal.
    fn pooled(upstreams: impl Iterator<Item = Self> + Clone) -> Self {
        let sum = |of: fn(Self) -> u64| {
            upstreams.clone().map(of).collect::<BTreeSet<_>>().into_iter().fold(0, u64::wrapping_add)
        };
        Self { whole: sum(|it| it.whole), shaping: sum(|it| it.shaping), topics: sum(|it| it.topics) }
    }
}

impl RecipeCall {
    fn new(call: &Call, inputs: Box<[usize]>, nodes: Box<[usize]>) -> Self {
        use Operator::*;
        let (kind, label) = match call.operator {
            _ if call.receiver.is_none() => {
                let topics = call.arguments.topics.iter().chain(&call.arguments.pattern);
                (CallKind::Source, topics.map(|topic| Word(&topic.value).to_string()).collect())
            }
            Filter | FilterNot | Branch => (CallKind::Filter, format!("{:?}", call.operator)),
            GroupBy => (CallKind::Other, format!("{SelectKey:?}")),
            StreamJoin(_) | StreamTableJoin(_) | GlobalTableJoin(_) | TableJoin(_) | ForeignKeyJoin(_) => {
                (CallKind::Join, format!("{:?}", call.operator))
            }
            other => (CallKind::Other, format!("{other:?}")),
        };
        let options = call.arguments.options().into_iter().flat_map(|it| it.timestamp.iter().chain(&it.partitioner));
        let functions = call.arguments.functions.iter().chain(options);
        let functions = functions.filter(|_| !matches!(call.operator, Peek | Foreach | Print));
        let migration = call.arguments.migration().map(|(function, _)| &function.tokens);
        let types = &call.types;
        let (functions, types) = (functions.map(written_out), quote!(#(#types;)* #migration).to_string());
        Self { kind, label, functions: quote!(#((#functions);)*).to_string(), types, inputs, nodes }
    }

    /// `own` is the hash of its functions, if it has any.
    fn after(&self, upstreams: &[UpstreamLogic], own: Option<u64>) -> UpstreamLogic {
        let mut upstream = UpstreamLogic::pooled(self.inputs.iter().map(|&input| upstreams[input]));
        let mut label = self.label.clone();
        match (self.kind, &*self.inputs) {
            (CallKind::Source, _) => upstream.topics = stable_hash(&std::mem::take(&mut label)),
            (CallKind::Join, [_, other]) => label += &upstreams[*other].topics.to_string(),
            _ => {}
        }
        let Some(own) = own else { return upstream };
        let then = |before: u64| stable_hash(&format!("{before} {label} {own}"));
        let shaping = if self.kind == CallKind::Filter { upstream.shaping } else { then(upstream.shaping) };
        UpstreamLogic { whole: then(upstream.whole), shaping, ..upstream }
    }
}

/// With each argument of a DSL function in the place of its parameter, so that moving a step there changes nothing.
fn written_out(function: &Function) -> TokenStream {
    fn replace(tokens: TokenStream, function: &Function) -> TokenStream {
        let mut is_field = false;
        let each = |token: TokenTree| {
            let follows_dot =
                std::mem::replace(&mut is_field, matches!(&token, TokenTree::Punct(dot) if dot.as_char() == '.'));
            let capture =
                function.captures.iter().rev().find(|it| matches!(&token, TokenTree::Ident(name) if it.name == *name));
            match (token, capture.filter(|_| !follows_dot).map(|capture| &capture.value)) {
                (TokenTree::Group(group), _) => {
                    TokenTree::from(Group::new(group.delimiter(), replace(group.stream(), function))).into()
                }
                (_, Some(Captured::Function(argument))) => written_out(argument),
                (_, Some(Captured::Literal(literal))) => literal.clone(),
                (_, Some(Captured::Duration(duration))) => quote::ToTokens::to_token_stream(&duration.ms),
                (token, _) => token.into(),
            }
        };
        tokens.into_iter().map(each).collect()
    }
    if function.captures.is_empty() { function.tokens.clone() } else { replace(function.tokens.clone(), function) }
}
