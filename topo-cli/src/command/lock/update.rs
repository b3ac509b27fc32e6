//! One lock file: what it holds today, and what it costs to replace that.

use std::collections::HashSet;
use std::path::PathBuf;
use std::rc::Rc;

use topo_upgrade::contents::Unchecked;
use topo_upgrade::{Finding, Layout, Recovered, Verdict};

use super::wanted::WantedLock;
use crate::document::Document;
use crate::input::{self, LoadedInput, Tree, Unclaimed};
use crate::paths;
use crate::report::{Failure, Problem};
use crate::staging::Staging;

const NOT_BUILT: &str = "it must stand in a module of a package that depends on topo, and not in a function; \
    if it is behind a feature, add `--features`";

pub struct Update<'a> {
    pub wanted: WantedLock<'a>,
    old: Option<OldFile>,
    pub findings: Vec<Finding>,
    unchecked: Vec<Unchecked>,
}

struct OldFile {
    path: PathBuf,
    document: Rc<Document>,
    readings: Vec<Recovered>,
}

/// A file that is about to be created may succeed one that no const claims any more.
pub fn prepare<'a>(input: &LoadedInput, wanted: Vec<WantedLock<'a>>) -> Result<Vec<Update<'a>>, Failure> {
    let open = |wanted: &WantedLock<'_>| {
        Tree::Disk.open(&wanted.path)?.map(|document| OldFile::read(wanted.path.clone(), Rc::new(document))).transpose()
    };
    let mut old: Vec<Option<OldFile>> = wanted.iter().map(open).collect::<Result<_, _>>()?;
    let created: Vec<usize> = (0..old.len()).filter(|&index| old[index].is_none()).collect();
    if !created.is_empty() {
        let unclaimed = input.unclaimed_locks_nearby()?.into_iter();
        let mut unclaimed: Vec<OldFile> =
            unclaimed.filter_map(|Unclaimed { path, document }| OldFile::read(path, document).ok()).collect();
        let is_only_choice = created.len() == 1 && unclaimed.len() == 1;
        for index in created {
            let in_common = |file: &OldFile| file.layout(&wanted[index]).names_in_common(&wanted[index].layout);
            let likeliest = (0..unclaimed.len()).max_by_key(|&file| in_common(&unclaimed[file]));
            old[index] = likeliest
                .filter(|&file| is_only_choice || in_common(&unclaimed[file]) > 0)
                .map(|file| unclaimed.remove(file));
        }
    }
    wanted.into_iter().zip(old).map(|(wanted, old)| Update::new(wanted, old)).collect()
}

impl OldFile {
    fn read(path: PathBuf, document: Rc<Document>) -> Result<Self, Failure> {
        Ok(Self { path, readings: recover(&document)?, document })
    }

    fn layout(&self, wanted: &WantedLock<'_>) -> Layout {
        self.readings[0].migrated(&wanted.layout)
    }
}

/// Reads a lock file in any format, also after a merge.
fn recover(document: &Rc<Document>) -> Result<Vec<Recovered>, Failure> {
    match Recovered::read(&document.text) {
        Ok(readings) if !document.lossy => Ok(readings),
        _ => input::read_lock(document).map(|_| Vec::new()),
    }
}

impl<'a> Update<'a> {
    fn new(mut wanted: WantedLock<'a>, old: Option<OldFile>) -> Result<Self, Failure> {
        let readings = old.iter().flat_map(|old| &old.readings).map(|old| old.migrated(&wanted.layout));
        let mut readings: Vec<Layout> = readings.collect();
        if wanted.lacks_formats() && readings.iter().any(|old| old.contents.is_some()) {
            let (file, title) = (paths::label(&wanted.path), &wanted.title);
            let message = format!("`{file}` has formats, which cannot be checked without building `{title}`");
            let help = format!("leave out `--no-build`; {NOT_BUILT}");
            return Err(Problem::new(message).at(wanted.place()).help(help).into());
        }
        if readings.is_empty() {
            // Some findings need no old version.
            readings.push(wanted.layout.without_contents());
        }
        let (mut findings, mut unchecked) = (Vec::new(), Vec::new());
        for old in &readings {
            let comparison = topo_upgrade::compare(old, &wanted.layout);
            wanted.layout.succeed(old);
            findings.extend(
                comparison.findings.into_iter().filter(|finding| !findings.contains(finding)).collect::<Vec<_>>(),
            );
            unchecked.extend(comparison.unchecked);
        }
        findings.sort_by_key(|finding| std::cmp::Reverse(finding.verdict));
        unchecked.sort();
        unchecked.dedup();
        Ok(Self { wanted, old, findings, unchecked })
    }

    /// Notes the findings in the new file.
    pub fn accept(&mut self, is_accepted: impl Fn(&Finding) -> bool, reason: Option<&str>) {
        let mut noted = HashSet::new();
        for finding in self.findings.iter().filter(|finding| is_accepted(finding) && noted.insert(finding.id())) {
            self.wanted.layout.accept(finding, reason);
        }
    }

    pub fn moved_from(&self) -> Option<&PathBuf> {
        self.old.as_ref().map(|old| &old.path).filter(|path| **path != self.wanted.path)
    }

    /// What was compared if that is not plain, and what was not checked.
    pub fn notes(&self, with_title: bool) -> Vec<String> {
        let title = &self.wanted.title;
        let prefix = if with_title { format!("{title}: ") } else { String::new() };
        let not_built = self
            .wanted
            .lacks_formats()
            .then(|| format!("not checked: the formats of `{title}`, which was not built; {NOT_BUILT}"));
        let moved = self.moved_from().filter(|_| !self.findings.is_empty()).map(|from| {
            format!("`{title}` was compared with `{}`, which no const claims; if that is a retired application's, delete it", paths::label(from))
        });
        let reach = self.wanted.layout.contents.as_ref().and_then(|contents| contents.replay.reach.as_ref());
        let reach = reach.map(|reach| format!("{prefix}the sample records reach {reach}"));
        let unchecked = self.unchecked.iter().map(|unchecked| format!("{prefix}{unchecked}"));
        moved.into_iter().chain(reach).chain(unchecked).chain(not_built).collect()
    }

    pub fn is_current(&self) -> bool {
        let proper = self.old.as_ref().filter(|old| old.readings[0].is_proper() && self.moved_from().is_none());
        proper.is_some_and(|old| old.layout(&self.wanted).to_lock() == self.wanted.layout.to_lock())
    }

    /// The words for the report of `--check`.
    pub fn state(&self) -> String {
        if self.is_current() { "up to date" } else { "out of date; run `cargo topo lock`" }.to_owned()
    }

    /// Stages the new text if it is needed, and returns the words for the report.
    pub fn stage(&self, staging: &mut Staging) -> Result<String, Failure> {
        let (path, text) = (&self.wanted.path, self.wanted.layout.to_lock().unwrap_or_default());
        topo_upgrade::check_lock_size(&text).map_err(|error| {
            Problem::new(error.message).at(self.wanted.place()).help("split the topology into several")
        })?;
        let Some(old) = &self.old else {
            return staging.add(path, None, text.as_bytes()).map(|()| "created".to_owned());
        };
        if self.is_current() {
            return Ok("up to date".to_owned());
        }
        let moved_from = self.moved_from();
        staging.add(path, Some(&*old.document).filter(|_| moved_from.is_none()), &old.document.encode(&text))?;
        moved_from.into_iter().for_each(|from| staging.remove(from));
        let what = match moved_from {
            Some(from) => format!("moved here from `{}`", paths::label(from)),
            None if old.readings[0].is_merged => "written anew after a merge".to_owned(),
            None if !old.readings[0].is_proper() => format!("migrated from format {}", old.readings[0].version),
            None => "updated".to_owned(),
        };
        Ok(format!("{what}; {}", Verdict::summary(self.findings.iter().map(|finding| finding.verdict))))
    }
}
