//! Compares each pair together with the formats that its lock files and a build show.

use std::path::Path;

use topo_upgrade::{Acceptance, Comparison, Finding, Layout, Package, Recipe, Recovered};

use crate::build::{self, Requests};
use crate::input::{self, Pair, Sides, Topology, Tree};
use crate::paths::MANIFEST;
use crate::report::Failure;

pub struct Compared<'a> {
    pub pair: Pair<'a>,
    pub comparison: Comparison,
    /// The formats of the new side are those in its lock file, which may be out of date.
    pub trusts_lock: bool,
    /// Those that the new side's lock file has gained.
    accepted: Vec<Acceptance>,
}

impl Compared<'_> {
    pub fn acceptance(&self, finding: &Finding) -> Option<&Acceptance> {
        self.accepted.iter().rev().find(|accepted| accepted.is_of(finding))
    }
}

pub fn compare<'a>(
    sides: &Sides,
    pairs: Vec<Pair<'a>>,
    options: &build::Options,
) -> Result<Vec<Compared<'a>>, Failure> {
    let (mut deployed, mut requests) = (Vec::new(), Requests::default());
    for pair in &pairs {
        let Pair::Both { old, new } = *pair else {
            deployed.push(None);
            continue;
        };
        let mut layout = with_logic(old)?;
        // Two files on disk that name one lock cannot both be what it describes.
        let has_own_lock = old.document.from_commit || old.lock_path != new.lock_path;
        if has_own_lock && let Some(locked) = locked(old, &layout, sides.old_tree())? {
            layout.succeed(&locked);
            layout.contents = locked.contents.filter(|_| old.is_typed());
        }
        let lock = new.lock().filter(|_| new.is_typed());
        if let (Some(contents), Some(lock), Some(file)) = (&layout.contents, lock, &new.document.path) {
            requests.add_replaying(file, lock, contents);
            build::announce_rehearsal(new, Some(contents), options);
        }
        deployed.push(Some((layout, has_own_lock)));
    }
    let built = requests.build(options)?;

    let compare = |(pair, old): (Pair<'a>, Option<(Layout, bool)>)| {
        let Some(((old, has_own_lock), new)) = old.zip(pair.after()) else {
            return Ok(Compared { pair, comparison: pair.compare()?, trusts_lock: false, accepted: Vec::new() });
        };
        let mut layout = with_logic(new)?;
        let locked = locked(new, &layout, Tree::Disk)?;
        let own = built.iter().find(|it| Some(&it.lock) == new.lock_path.as_ref() && it.name == new.name());
        if let Some(contents) = own.map(|it| &it.layout).or(locked.as_ref()).and_then(|it| it.contents.as_ref()) {
            let mut contents = contents.clone();
            // The file's records are those of other closures.
            let is_stale = layout.logic.as_ref().is_some_and(|logic| logic.fingerprints != contents.logic.fingerprints);
            contents.rehearsal.take_if(|_| own.is_none() && is_stale);
            layout.contents = Some(contents).filter(|_| new.is_typed());
        }
        let trusts_lock = own.is_none() && new.is_typed() && old.contents.is_some() && layout.contents.is_some();
        let comparison = topo_upgrade::compare(&old, &layout);
        let accepted =
            locked.filter(|_| has_own_lock).map(|locked| accepted(&old, &locked, layout)).unwrap_or_default();
        Ok(Compared { pair, comparison, trusts_lock, accepted })
    };
    pairs.into_iter().zip(deployed).map(compare).collect()
}

/// An acceptance holds for the source that it was given for, and not for a later edit with the same finding.
fn accepted(old: &Layout, locked: &Layout, mut new: Layout) -> Vec<Acceptance> {
    new.contents.iter_mut().for_each(|contents| contents.replay = Default::default());
    let since = topo_upgrade::compare(locked, &new).findings;
    let holds = |accepted: &&Acceptance| {
        since.iter().all(|it| it.subject != accepted.subject || !it.verdict.needs_acceptance())
    };
    locked.accepted_since(old).into_iter().filter(holds).cloned().collect()
}

/// Its layout, with the text of its closures if it is the source of a `Topology`.
fn with_logic(topology: &Topology) -> Result<Layout, Failure> {
    let (mut layout, document) = (topology.layout()?.into_owned(), &topology.document);
    if let Some((program, plan)) = topology.planned().filter(|_| topology.is_typed()) {
        let root = Some(document.package()).filter(|root| document.path.is_some() && root.join(MANIFEST).exists());
        let path = document.path.as_deref().unwrap_or(Path::new(""));
        let package = Package::read(root.as_deref(), path, &document.text, &program.name.to_string());
        layout.logic = Some(Recipe::new(program, plan).logic(&package));
    }
    Ok(layout)
}

/// A file that is missing adds nothing, and the comparison then says that formats were not compared.
fn locked(topology: &Topology, layout: &Layout, tree: Tree<'_>) -> Result<Option<Layout>, Failure> {
    let Some(document) = topology.open_lock(tree)? else { return Ok(None) };
    // A commit cannot be migrated, and its formats still say what is deployed.
    match Recovered::read(&document.text).as_deref() {
        Ok([older]) if !older.is_merged && !document.lossy => Ok(Some(older.migrated(layout))),
        _ => input::read_lock(&document.into()).map(Some),
    }
}
