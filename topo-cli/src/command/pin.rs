//! `cargo topo pin`.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::ptr;
use std::rc::Rc;

use similar::TextDiff;
use topo_planner::stable;
use topo_upgrade::{Layout, Verdict};

use super::Conclusion;
use crate::document::Document;
use crate::excerpt::printable;
use crate::input::{self, Content, FoundAs, LoadedInput, Pair, Selection, Sides, Topology, Tree};
use crate::pin::{self, Const, Consts, Edits, PinRefusal, WantedNames};
use crate::report::{Failure, Problem};
use crate::staging::Staging;
use crate::vocabulary::count;
use crate::{output, paths};

#[derive(clap::Args)]
#[command(
    mut_arg("input", |input| input.value_name("FILE").help(
        "A Rust file, a folder, or `-` to filter standard input [default: the current package]"
    )),
    mut_arg("name", |name| name.help("Pin only the consts of this name")),
)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// Take the names from what is deployed: describe() text, a source, a lock file or a git ref [default: the
    /// const's lock file, or else today's names]
    #[arg(long, value_name = "OLD")]
    from: Option<String>,
    /// Print the edit as a unified diff, and write nothing
    #[arg(long)]
    dry_run: bool,
}

pub fn run(arguments: &Arguments) -> Result<Conclusion, Failure> {
    let name = arguments.selection.name.as_deref();
    if name.is_some_and(|name| name.contains(':')) {
        return Err(Failure::new("`pin` takes `--name` without a line, and pins every const of that name"));
    }
    let Some(from) = arguments.from.as_deref() else {
        let input = arguments.selection.load()?;
        let chosen = input.select(name)?.into_iter().map(|topology| Ok((ptr::from_ref(topology), locked(topology)?)));
        return pin(&input, &chosen.collect::<Result<_, Failure>>()?, arguments.dry_run);
    };
    let new = arguments.selection.input.as_deref();
    let sides =
        if Path::new(from).is_dir() { Sides::of_inputs(Some(from.as_ref()), new) } else { Sides::against(from, new) }?;
    let mut chosen = Chosen::new();
    for pair in sides.pairs(name)? {
        let deployed = match pair {
            Pair::Both { old, .. } => {
                Some(Deployed { layout: old.layout()?.into_owned(), label: old.document.label.clone() })
            }
            Pair::New(_) => None,
            Pair::Gone(_) => continue,
        };
        chosen.insert(pair.latest(), deployed);
    }
    pin(sides.new_input(), &chosen, arguments.dry_run)
}

/// The topologies to pin.
type Chosen = HashMap<*const Topology, Option<Deployed>>;

/// The layout whose names a const is to get.
struct Deployed {
    layout: Layout,
    label: String,
}

fn locked(topology: &Topology) -> Result<Option<Deployed>, Failure> {
    let Some(document) = topology.open_lock(Tree::Disk)? else { return Ok(None) };
    Ok(Some(Deployed { label: document.label.clone(), layout: input::read_lock(&Rc::new(document))? }))
}

fn pin(input: &LoadedInput, chosen: &Chosen, dry_run: bool) -> Result<Conclusion, Failure> {
    let mut calls = input.topologies().iter().filter_map(Topology::program).flat_map(|program| &program.calls);
    let inlines = calls.any(|call| call.expansion.is_some());
    let rest = if inlines { input.rest_of_package(Tree::Disk)? } else { LoadedInput::default() };
    let (mut consts, mut deployed) = (Vec::new(), Vec::new());
    for topology @ Topology { document, content, found_as, .. } in input.with_tests().chain(rest.with_tests()) {
        let (Content::Const(analysis), FoundAs::Block(block)) = (content, found_as) else {
            return Err(Failure::new(format!("`pin` edits Rust source, which `{}` is not", document.label)));
        };
        let choice = chosen.get(&ptr::from_ref(topology)).map(Option::as_ref);
        let names = choice.map(|deployed| deployed.map_or(WantedNames::Today, |it| WantedNames::Deployed(&it.layout)));
        consts.push(Const { document, block, analysis, names });
        deployed.push(choice.flatten());
    }
    let consts = Consts::new(consts, input.files_in_doubt().chain(rest.files_in_doubt()).next().map(paths::label));
    let edits = pin::pin_all(&consts).map_err(|PinRefusal { index, errors }| {
        Failure(errors.into_iter().map(|error| Problem::from_diagnostic(error, consts.all[index].document)).collect())
    })?;

    // The files of the pinned consts, each with those consts, and the files of their fragments.
    let mut files = BTreeMap::new();
    for (own, deployed) in consts.all.iter().zip(deployed).filter(|(own, _)| own.names.is_some()) {
        files.entry(own.document.path.clone()).or_insert((Rc::clone(own.document), Vec::new())).1.push((own, deployed));
        for file in own.analysis.program.calls.iter().map(|call| own.document.file_of(call.parentheses)) {
            files.entry(file.path.clone()).or_insert((file, Vec::new()));
        }
    }
    files.retain(|_, (document, own)| !own.is_empty() || edits.calls_in(document) > 0);
    let mut staging = Staging::default();
    for (document, _) in files.values() {
        let text = edits.apply(document, 0..document.text.len());
        match &document.path {
            _ if dry_run => output::exact(unified_diff(document, &text))?,
            None => output::exact(document.encode(&text))?,
            Some(path) if text != document.text => staging.add(path, Some(document), &document.encode(&text))?,
            Some(_) => {}
        }
    }
    staging.commit()?;
    for (document, own) in files.values() {
        let remaining = own.iter().filter_map(|&(own, deployed)| deployed?.remaining(&consts, own, &edits));
        for line in [outcome(edits.calls_in(document), own, dry_run)].into_iter().chain(remaining) {
            output::remark(format!("{}: {line}", document.label));
        }
    }
    Ok(Conclusion::Fine)
}

/// What became of a file with these consts.
fn outcome(edited_calls: usize, consts: &[(&Const<'_>, Option<&Deployed>)], dry_run: bool) -> String {
    let lacks_names =
        consts.iter().flat_map(|(own, _)| &own.analysis.plan).any(|plan| !stable::unnamed(plan).is_empty());
    let calls = count(edited_calls, "call");
    match (edited_calls, dry_run, consts.iter().find_map(|(_, deployed)| *deployed)) {
        (0, ..) if lacks_names => "its names go into the fragments that it calls".to_owned(),
        (0, ..) => "every store and internal topic already has an explicit name".to_owned(),
        (_, true, _) => format!("would pin {calls}"),
        (_, false, None) if consts.is_empty() => format!("pinned {calls} in its fragments"),
        (_, false, None) => format!("pinned {calls} to the names that this source gives them"),
        (_, false, Some(first)) => format!("pinned {calls} to the names in `{}`", first.label),
    }
}

impl Deployed {
    /// What names alone could not mend.
    fn remaining(&self, consts: &Consts<'_>, own: &Const<'_>, edits: &Edits) -> Option<String> {
        let edited = consts.edited(own, edits)?;
        let layout = Layout::from_plan(&edited.program, edited.plan.as_ref()?);
        let (name, verdict) = (&edited.program.name, topo_upgrade::compare(&self.layout, &layout).verdict());
        (verdict != Verdict::Rolling)
            .then(|| format!("against `{}`, `{name}` is still `{verdict}`; `cargo topo diff` says why", self.label))
    }
}

fn unified_diff(document: &Document, text: &str) -> String {
    let label = printable(&document.label);
    TextDiff::from_lines(document.text.as_str(), text).unified_diff().header(&label, &label).to_string()
}
