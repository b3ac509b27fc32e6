//! Compares each pair together with the formats that its lock files and a build show.

use topo_upgrade::{Comparison, Layout, Recovered};

use crate::build::{self, Requests};
use crate::input::{self, Pair, Sides, Topology, Tree};
use crate::report::Failure;

pub struct Compared<'a> {
    pub pair: Pair<'a>,
    pub comparison: Comparison,
    /// The formats of the new side are those in its lock file, which may be out of date.
    pub trusts_lock: bool,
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
        let mut layout = old.layout()?.into_owned();
        // Two files on disk that name one lock cannot both be what it describes.
        if old.document.from_commit || old.lock_path() != new.lock_path() {
            add_locked_contents(&mut layout, old, sides.old_tree())?;
        }
        let lock = new.lock().filter(|_| new.is_typed());
        if let (Some(contents), Some(lock), Some(file)) = (&layout.contents, lock, &new.document.path) {
            requests.add_replaying(file, lock, contents);
        }
        deployed.push(Some(layout));
    }
    let built = requests.build(options)?;

    let compare = |(pair, old): (Pair<'a>, Option<Layout>)| {
        let Some((old, new)) = old.zip(pair.after()) else {
            return Ok(Compared { pair, comparison: pair.compare()?, trusts_lock: false });
        };
        let mut layout = new.layout()?.into_owned();
        let own = built
            .iter()
            .find(|built| Some(&built.lock) == new.lock_path().as_ref() && Some(&built.name) == new.name().as_ref());
        match own {
            Some(built) => layout.contents.clone_from(&built.layout.contents),
            None => add_locked_contents(&mut layout, new, Tree::Disk)?,
        }
        let trusts_lock = own.is_none() && new.is_typed() && old.contents.is_some() && layout.contents.is_some();
        Ok(Compared { pair, comparison: topo_upgrade::compare(&old, &layout), trusts_lock })
    };
    pairs.into_iter().zip(deployed).map(compare).collect()
}

/// A lock file that is missing adds nothing, and the comparison then says that formats were not compared.
fn add_locked_contents(layout: &mut Layout, topology: &Topology, tree: Tree<'_>) -> Result<(), Failure> {
    let Some(path) = topology.lock_path() else { return Ok(()) };
    let Some(document) = tree.open(&path)? else { return Ok(()) };
    // A commit cannot be migrated, and its formats still say what is deployed.
    let locked = match Recovered::read(&document.text).as_deref() {
        Ok([older]) if !older.is_merged && !document.lossy => older.migrated(layout),
        _ => input::read_lock(&document.into())?,
    };
    layout.contents = locked.contents.filter(|_| topology.is_typed());
    Ok(())
}
