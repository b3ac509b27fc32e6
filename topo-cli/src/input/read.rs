//! Reads an input: a folder, a Rust file, a lock file or a text.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use topo_core::diagnostic::Rule;
use topo_planner::analysis::analyze_with;
use topo_planner::fragment;

use super::{Content, FoundAs, LoadedInput, STANDARD_INPUT, Topology, Unread, listing, read_lock, topology};
use crate::document::Document;
use crate::report::{Failure, Problem};
use crate::source::{self, Block, FileRole, Finder};
use crate::tree::{self, Tree};
use crate::{output, paths};

impl LoadedInput {
    pub(super) fn load(argument: Option<&Path>) -> Result<Self, Failure> {
        if argument == Some(STANDARD_INPUT.as_ref()) {
            let bytes = tree::read_limited(io::stdin()).map_err(|error| tree::cannot_read(STANDARD_INPUT, &error))?;
            let mut input = Self { label: "<stdin>".to_owned(), ..Self::default() };
            input.add(Tree::Disk, Document::new(None, input.label.clone(), &bytes))?;
            return Ok(input);
        }
        let path = locate(argument)?;
        std::fs::metadata(&path).map_err(|error| tree::cannot_read(&paths::label(&path), &error))?;
        let input = Self::read(Tree::Disk, path)?;
        for file in &input.stray_files {
            output::remark(format!("note: `{file}` is left out, since no target of the input has it"));
        }
        Ok(input)
    }

    /// A path that does not exist in `tree` gives an input without topologies.
    pub(super) fn read(tree: Tree<'_>, path: PathBuf) -> Result<Self, Failure> {
        let mut input = Self { label: tree.label(&path), ..Self::default() };
        if path.is_dir() {
            input.add_folder(tree, &path, |_| true)?;
        } else if let Some(document) = tree.open(&path)? {
            input.add(tree, document)?;
        }
        Ok(Self { path: Some(path), ..input })
    }

    /// What its package has outside it.
    pub fn rest_of_package(&self, tree: Tree<'_>) -> Result<Self, Failure> {
        let mut rest = Self::default();
        if let Some(input) = &self.path
            && let Some(package) = paths::package_of(input).filter(|package| package != input)
        {
            rest.add_folder(tree, package, |file| !file.starts_with(input))?;
        }
        Ok(rest)
    }

    /// Adds the blocks of the `wanted` source files of a folder.
    pub(super) fn add_folder(
        &mut self,
        tree: Tree<'_>,
        folder: &Path,
        wanted: impl Fn(&Path) -> bool,
    ) -> Result<(), Failure> {
        let (mut finder, mut files) = (Finder::new(tree), Vec::new());
        for path in finder.sources(folder)?.into_iter().filter(|path| wanted(path)) {
            let templates = finder.templates_for(&path);
            let may_deploy =
                |text: &str| source::may_have_block(text) || templates.keys().any(|name| text.contains(name));
            let Some(mut document) = tree.open(&path)?.filter(|it| may_deploy(&it.text)) else { continue };
            match finder.role(&path, folder) {
                FileRole::Stray if source::blocks(&document.text).is_ok_and(|blocks| blocks.topologies.is_empty()) => {}
                FileRole::Stray => self.stray_files.push(document.label),
                FileRole::Fixture => {}
                role => {
                    document.taken_by = finder.package_with(&path);
                    files.push((document, role == FileRole::Test));
                }
            }
        }
        files.into_iter().for_each(|(document, is_test)| self.add_source(document, is_test, &mut finder));
        Ok(())
    }

    fn add(&mut self, tree: Tree<'_>, document: Document) -> Result<(), Failure> {
        let text = &document.text;
        if text.trim().is_empty() && !document.has_extension("rs") {
            return Err(Failure::new(format!("`{}` is empty", document.label)));
        }
        let is_lock = topo_upgrade::is_lock(text) || document.has_extension("lock") && !text.contains("Sub-topology:");
        // A source may quote `describe()` text, and a log may mention the macro.
        let has_blocks =
            || source::blocks(text).map_or(!text.contains("Sub-topology:"), |blocks| !blocks.topologies.is_empty());
        if document.has_extension("rs") || !is_lock && source::may_have_block(text) && has_blocks() {
            self.add_source(document, false, &mut Finder::new(tree));
            return Ok(());
        }
        let document = Rc::new(document);
        if is_lock {
            let content = Content::Lock(read_lock(&document)?.into());
            self.topologies.push(Topology::new(document, content, FoundAs::Whole));
            return Ok(());
        }
        for found in topology::read_text(&document) {
            match found {
                Ok(topology) => self.topologies.push(topology),
                Err(Failure(problems)) => self.unreadable.extend(problems),
            }
        }
        self.unreadable.truncate(1);
        let Some(problem) = self.unreadable.pop() else { return Ok(()) };
        if self.topologies.is_empty() {
            return Err(problem.into());
        }
        // A copy that is cut short may be the one that is deployed, so the user has to choose.
        let problem = problem.help("to read a whole copy instead, add `--name` with its number");
        self.unreadable.push(listing(problem, &self.topologies));
        Ok(())
    }

    fn add_source(&mut self, document: Document, is_test_file: bool, finder: &mut Finder<'_>) {
        let document = Rc::new(document);
        let problem = |diagnostic| Problem::from_diagnostic(diagnostic, &document);
        if let Some(problem) = topology::bad_encoding(&document) {
            return self.part(is_test_file).unreadable.push(problem);
        }
        let blocks = match source::blocks(&document.text) {
            Ok(blocks) => blocks,
            Err(error) => return self.part(is_test_file).unreadable.push(problem(error)),
        };
        let warning = |diagnostic| Problem { fails: false, ..problem(diagnostic) };
        for block in blocks.fragments.into_iter().filter(|block| block.macro_argument().is_none()) {
            let unused = fragment::outline(block.tokens).unused;
            self.part(is_test_file || block.is_test).warnings.extend(unused.into_iter().map(warning));
        }
        let templates = document.path.as_deref().map(|file| finder.templates_for(file)).unwrap_or_default();
        for call @ Block { name, .. } in blocks.topologies.iter().chain(&blocks.others) {
            let Some(locks) = templates.get(name) else { continue };
            let unread = Unread::template(&document, call.span, locks.clone(), &format!("`{name}!` writes it"));
            self.part(is_test_file || call.is_test).unread.push(unread);
        }
        // An exported template counts where it is called.
        let is_template = |it: &Block| it.exported_as.iter().chain([&it.name]).any(|name| templates.contains_key(name));
        for block in blocks.topologies.into_iter().filter(|block| !is_template(block)).map(Rc::new) {
            let is_test = is_test_file || block.is_test;
            if let Some(argument) = block.macro_argument() {
                let unread = Unread::template(&document, argument, block.locks(), "it takes a macro's arguments");
                self.part(is_test).unread.push(unread);
                continue;
            }
            let mut fragments = finder.seen_from(&document, &block);
            let analyzed = analyze_with(block.tokens.clone(), &mut fragments);
            self.part(is_test).warnings.extend(analyzed.warnings().into_iter().map(warning));
            self.part(is_test).block_errors.extend(analyzed.diagnostics.into_iter().map(problem));
            for analysis in analyzed.consts {
                let part = self.part(is_test || block.is_test_const(&analysis.program));
                match analysis.diagnostics.iter().find(|it| fragments.is_in_doubt && it.rule == Rule::UnknownFragment) {
                    Some(doubt) => part.unread.push(Unread::calling(&document, &analysis.program, doubt.clone())),
                    None => {
                        let (content, found_as) = (Content::Const(analysis.into()), FoundAs::Block(Rc::clone(&block)));
                        part.topologies.push(Topology::new(Rc::clone(&document), content, found_as));
                    }
                }
            }
        }
    }

    fn part(&mut self, is_test: bool) -> &mut Self {
        if is_test { self.tests.get_or_insert_default() } else { self }
    }
}

/// The absolute path that an argument means.
fn locate(argument: Option<&Path>) -> Result<PathBuf, Failure> {
    let path = paths::resolve(argument.unwrap_or(".".as_ref()));
    if argument.is_some() && !(path.ends_with(paths::MANIFEST) && path.is_file()) {
        return Ok(path);
    }
    let problem = || {
        Problem::new("there is no `Cargo.toml` in this folder or above it")
            .help("give a Rust file, a lock file, the text of `describe()`, or `-` for standard input")
    };
    Ok(paths::package_of(&path).ok_or_else(problem)?.to_owned())
}
