//! `cargo topo pin`.

mod package;

use std::collections::BTreeSet;
use std::path::Path;
use std::rc::Rc;

use package::{File, Package};
use similar::TextDiff;
use topo_upgrade::{Layout, Verdict};

use super::Outcome;
use crate::document::Document;
use crate::input::{self, Pair, Selection, Sides, Topology, Tree};
use crate::output::{self, printable};
use crate::pin::{self, Edits, Refusal, Wanted};
use crate::report::{Failure, Problem};
use crate::staging::Staging;
use crate::vocabulary::count;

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

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let name = arguments.selection.name.as_deref();
    if name.is_some_and(|name| name.contains(':')) {
        return Err(Failure::new("`pin` takes `--name` without a line, and pins every const of that name"));
    }
    let (input, sides);
    let (mut topologies, mut deployed) = (Vec::new(), Vec::new());
    match arguments.from.as_deref() {
        Some(from) => {
            let new = arguments.selection.input.as_deref();
            sides = if Path::new(from).is_dir() {
                Sides::of_inputs(Some(from.as_ref()), new)
            } else {
                Sides::against(from, new)
            }?;
            for pair in sides.pairs(name)? {
                topologies.extend(pair.after());
                if let Pair::Both { old, new } = pair {
                    deployed.push(Deployed {
                        topology: new,
                        layout: old.layout()?.into_owned(),
                        label: old.document.label.clone(),
                    });
                }
            }
        }
        None => {
            input = arguments.selection.load()?;
            topologies = input.select(name)?;
            deployed.extend(
                topologies
                    .iter()
                    .map(|topology| locked(topology))
                    .filter_map(Result::transpose)
                    .collect::<Result<Vec<_>, _>>()?,
            );
        }
    }
    if let Some(other) = topologies.iter().find(|topology| topology.program().is_none()) {
        return Err(Failure::new(format!("`pin` edits Rust source, which `{}` is not", other.document.label)));
    }
    let mut documents: Vec<_> = topologies.iter().map(|topology| &topology.document).collect();
    documents.dedup_by(|one, other| Rc::ptr_eq(one, other));
    let package = Package::around(&documents)?;
    let edits = edits(&package, &topologies, &deployed)?;

    let own: Vec<File> = documents.iter().map(|document| document.path.clone()).collect();
    let files: BTreeSet<&File> = own.iter().chain(edits.files()).collect();
    let mut staging = Staging::default();
    for &file in &files {
        let document = &package.documents[file];
        let text = edits.apply(file, &document.text);
        match &document.path {
            _ if arguments.dry_run => output::exact(unified_diff(document, &text))?,
            None => output::exact(document.encode(&text))?,
            Some(path) if text != document.text => staging.add(path, Some(document), &document.encode(&text))?,
            Some(_) => {}
        }
    }
    staging.commit()?;
    for file in files {
        let document = &package.documents[file];
        let deployed: Vec<&Deployed<'_>> = deployed.iter().filter(|it| it.topology.document.path == *file).collect();
        let calls = count(edits.calls_in(file), "call");
        let outcome = match (edits.calls_in(file), arguments.dry_run, deployed.first()) {
            (0, ..) if package.lacks_names(file) => "its names go into the fragments that it calls".to_owned(),
            (0, ..) => "every store and internal topic already has an explicit name".to_owned(),
            (_, true, _) => format!("would pin {calls}"),
            (_, false, None) if !own.contains(file) => format!("pinned {calls} in its fragments"),
            (_, false, None) => format!("pinned {calls} to the names that this source gives them"),
            (_, false, Some(first)) => format!("pinned {calls} to the names in `{}`", first.label),
        };
        let remaining = deployed.iter().filter_map(|deployed| deployed.remaining(&package, &edits));
        for line in [outcome].into_iter().chain(remaining) {
            output::remark(format_args!("{}: {}", printable(&document.label), printable(&line)));
        }
    }
    Ok(Outcome::Fine)
}

/// The layout whose names a const is to get.
struct Deployed<'a> {
    topology: &'a Topology,
    layout: Layout,
    label: String,
}

fn locked(topology: &Topology) -> Result<Option<Deployed<'_>>, Failure> {
    let Some(document) = topology.lock_path().map(|path| Tree::Disk.open(&path)).transpose()?.flatten() else {
        return Ok(None);
    };
    let label = document.label.clone();
    Ok(Some(Deployed { topology, layout: input::read_lock(&Rc::new(document))?, label }))
}

impl Deployed<'_> {
    /// What names alone could not mend.
    fn remaining(&self, package: &Package, edits: &Edits<File>) -> Option<String> {
        let edited = package.edited(package.consts.iter().position(|it| it.is(self.topology))?, edits)?;
        let layout = Layout::from_plan(&edited.program, edited.plan.as_ref()?);
        let (name, verdict) = (&edited.program.name, topo_upgrade::compare(&self.layout, &layout).verdict());
        (verdict != Verdict::Rolling)
            .then(|| format!("against `{}`, `{name}` is still `{verdict}`; `cargo topo diff` says why", self.label))
    }
}

fn edits(package: &Package, chosen: &[&Topology], deployed: &[Deployed<'_>]) -> Result<Edits<File>, Failure> {
    let names = |own: &package::Const| match deployed.iter().find(|deployed| own.is(deployed.topology)) {
        Some(deployed) => Some(Wanted::Deployed(&deployed.layout)),
        None => chosen.iter().any(|topology| own.is(topology)).then_some(Wanted::Today),
    };
    let consts: Vec<_> =
        package.consts.iter().map(|it| pin::Const { analysis: &it.analysis, names: names(it) }).collect();
    pin::pin_all(package, &consts).map_err(|Refusal { index, errors }| {
        let problem = |error| Problem::from_diagnostic(error, &package.consts[index].document);
        Failure(errors.into_iter().map(problem).collect())
    })
}

fn unified_diff(document: &Document, text: &str) -> String {
    let label = printable(&document.label);
    TextDiff::from_lines(document.text.as_str(), text).unified_diff().header(&label, &label).to_string()
}
