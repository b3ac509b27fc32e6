//! The consts that an edit may reach, which are more than those being pinned once they share a fragment.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use topo_core::diagnostic::Diagnostic;
use topo_core::plan::Plan;
use topo_core::program::{Call, Program};
use topo_planner::analysis::Analysis;
use topo_planner::stable;

use crate::document::Document;
use crate::input::{self, Finder, Topology, Tree, paths};
use crate::pin::{self, Edits, Sources};
use crate::report::{Failure, Problem};
use crate::source;
use crate::source::items::{Items, Visibility};

/// Standard input has no path.
pub type File = Option<PathBuf>;

pub struct Const {
    pub document: Rc<Document>,
    /// Among the consts of its file.
    position: usize,
    pub analysis: Analysis,
}

impl Const {
    pub fn is(&self, topology: &Topology) -> bool {
        let name = |program: &Program| program.name.span().byte_range();
        topology.document.path == self.document.path
            && topology.program().map(name) == Some(name(&self.analysis.program))
    }
}

#[derive(Default)]
pub struct Package {
    pub consts: Vec<Const>,
    /// Those that the consts and their calls are written in.
    pub documents: BTreeMap<File, Rc<Document>>,
    /// A file with a block whose calls are not all known.
    unread: Option<String>,
}

impl Package {
    /// The consts of `documents` come first.
    pub fn around(documents: &[&Rc<Document>]) -> Result<Self, Failure> {
        let (mut package, finder) = (Self::default(), &mut Finder::new(Tree::Disk));
        for &document in documents {
            let problem = |diagnostic| Problem::from_diagnostic(diagnostic, document);
            package.add(document, finder).map_err(|errors| Failure(errors.into_iter().map(problem).collect()))?;
        }
        let sharing = package.consts.iter().filter(|it| calls_function(&it.analysis));
        let mut folders: Vec<_> = sharing.filter_map(|it| Some(folder_of(&it.document)?.to_owned())).collect();
        folders.sort();
        folders.dedup();
        for folder in folders {
            for path in Tree::Disk.sources(&folder)? {
                let is_new = documents.iter().all(|known| known.path.as_ref() != Some(&path));
                let document = if is_new { Tree::Disk.open(&path)? } else { None };
                if let Some(document) = document.filter(|it| source::may_have_block(&it.text)).map(Rc::new)
                    && package.add(&document, finder).is_err()
                {
                    package.unread = Some(document.label.clone());
                }
            }
        }
        Ok(package)
    }

    fn add(&mut self, document: &Rc<Document>, finder: &mut Finder<'_>) -> Result<(), Vec<Diagnostic>> {
        let consts = pin::consts(&document.text, &mut finder.seen_from(document))?;
        if consts.iter().any(|it| it.plan.is_none()) || !source::templates(&document.text).is_empty() {
            self.unread = Some(document.label.clone());
        }
        let inlined = consts.iter().flat_map(|it| &it.program.calls).filter(|call| call.expansion.is_some());
        for file in inlined.map(|call| document.file_of(call.parentheses)).chain([Rc::clone(document)]) {
            self.documents.entry(file.path.clone()).or_insert(file);
        }
        let entry = |(position, analysis)| Const { document: Rc::clone(document), position, analysis };
        self.consts.extend(consts.into_iter().enumerate().map(entry));
        Ok(())
    }

    pub fn lacks_names(&self, file: &File) -> bool {
        let own = self.consts.iter().filter(|it| it.document.path == *file);
        own.filter_map(|it| it.analysis.plan.as_ref()).any(|plan| !stable::unnamed(plan).is_empty())
    }

    /// The const `index` as it is after `edits`.
    pub fn edited(&self, index: usize, edits: &Edits<File>) -> Option<Analysis> {
        let Const { document, position, .. } = &self.consts[index];
        let edited = |file: &File| self.documents[file].with_text(&edits.apply(file, &self.documents[file].text));
        let mut finder = Finder::new(Tree::Disk);
        edits.files().into_iter().for_each(|file| finder.replace(edited(file)));
        let document = edited(&document.path);
        pin::consts(&document.text, &mut finder.seen_from(&document)).ok()?.into_iter().nth(*position)
    }
}

impl Sources for Package {
    type File = File;

    fn file_of(&self, index: usize, call: &Call) -> File {
        self.consts[index].document.file_of(call.parentheses).path.clone()
    }

    fn plan_after(&self, index: usize, edits: &Edits<File>) -> Option<Plan> {
        self.edited(index, edits)?.plan
    }

    fn other_callers(&self, index: usize, call: &Call) -> Option<String> {
        let (own, file) = (&self.consts[index].document, &self.documents[&self.file_of(index, call)]);
        let visibility = Items::of_file(&file.text).ok()?.widest_fragment_at(call.parentheses.byte_range().start)?;
        match folder_of(own) {
            None => Some("there is no package in which to look for the fragment's other callers".to_owned()),
            Some(folder) if folder_of(file) != Some(folder) => Some("it is in another package".to_owned()),
            Some(folder) if visibility == Visibility::Public && input::has_library(folder) => {
                Some("its `fragment!` has a `pub fn`, which other packages may call".to_owned())
            }
            Some(_) => self.unread.as_ref().map(|file| format!("a block in `{file}` cannot be read, and may call it")),
        }
    }
}

fn folder_of(document: &Document) -> Option<&Path> {
    paths::package_of(document.path.as_deref()?)
}

fn calls_function(analysis: &Analysis) -> bool {
    analysis.program.calls.iter().filter_map(|call| call.expansion.as_ref()).any(|it| it.outermost_call().is_some())
}
