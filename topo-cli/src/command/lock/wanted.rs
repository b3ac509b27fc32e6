//! What each lock file should hold, from the source and from a build.

use std::collections::HashMap;
use std::path::PathBuf;

use topo_core::program::Program;
use topo_upgrade::contents::Contents;
use topo_upgrade::{Finding, Layout};

use crate::build::{self, LockedConst, Requests};
use crate::input::{LoadedInput, Topology};
use crate::paths;
use crate::report::{Failure, Place, Problem};

pub struct WantedLock<'a> {
    pub path: PathBuf,
    pub title: String,
    pub layout: Layout,
    pub source: &'a Topology,
}

/// One for each file that the selected consts name.
pub fn find<'a>(
    input: &'a LoadedInput,
    name: Option<&str>,
    options: &build::Options,
) -> Result<Vec<WantedLock<'a>>, Failure> {
    let (mut wanted, mut requests) = (Vec::<WantedLock<'_>>::new(), Requests::default());
    let (mut by_lock, mut positions) = (input.by_lock(), HashMap::new());
    for topology in input.select(name)? {
        let Some((path, sharers)) = topology.lock_path.as_ref().and_then(|path| by_lock.remove_entry(path)) else {
            continue;
        };
        let layout = topology.layout()?.into_owned();
        let own = WantedLock { path: path.clone(), title: topology.title(), layout, source: topology };
        for other in sharers {
            own.expect_same_layout(&other.title(), &*other.layout()?, other.place())?;
            if let Some(file) = other.document.path.as_ref().filter(|_| other.program().is_some_and(Program::is_typed))
            {
                requests.add(file);
            }
        }
        let old = std::fs::read_to_string(&own.path).ok().and_then(|text| Contents::from_lock(&text).ok()?);
        build::announce_rehearsal(topology, old.as_ref(), options);
        positions.insert(path, wanted.len());
        wanted.push(own);
    }

    for LockedConst { name, lock, layout } in requests.build(options)? {
        if let Some(own) = positions.get(&lock).map(|&position| &mut wanted[position]) {
            own.expect_same_layout(&name.unwrap_or_default(), &layout, own.place())?;
            own.layout.contents = own.layout.contents.take().or(layout.contents);
        }
    }
    Ok(wanted)
}

impl WantedLock<'_> {
    pub fn place(&self) -> Place {
        self.source.place()
    }

    pub fn place_of(&self, finding: &Finding) -> Place {
        self.source.place_of(finding.call).unwrap_or_else(|| self.place())
    }

    /// A `Topology` whose test did not run.
    pub fn lacks_formats(&self) -> bool {
        self.source.is_typed() && self.layout.contents.is_none()
    }

    /// Consts may share a file, such as under opposite `#[cfg]`s, only if each could be deployed over the other.
    fn expect_same_layout(&self, title: &str, layout: &Layout, place: Place) -> Result<(), Failure> {
        let is_rolling = |old: &Layout, new: &Layout| topo_upgrade::compare(old, new).findings.is_empty();
        let (one, other) = (self.layout.without_contents(), layout.without_contents());
        if is_rolling(&one, &other) && is_rolling(&other, &one) {
            return Ok(());
        }
        let (own, file) = (&self.title, paths::label(&self.path));
        let problem = Problem::new(format!("`{own}` and `{title}` have different layouts, but both lock `{file}`"));
        let related = Some((self.place(), "this const has the same `#[lock]`".to_owned()));
        Err(Problem { related, ..problem.at(place).help("give each its own file") }.into())
    }
}
