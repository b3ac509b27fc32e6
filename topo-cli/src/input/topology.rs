//! One topology, whichever kind of input it came from.

use std::borrow::Cow;
use std::path::PathBuf;
use std::rc::Rc;

use topo_core::graph::Graph;
use topo_core::plan::Plan;
use topo_core::program::{CallId, Form, Program};
use topo_planner::analysis::Analysis;
use topo_upgrade::{Layout, LockError};

use super::paths;
use crate::document::Document;
use crate::excerpt;
use crate::report::{Failure, Place, Problem};
use crate::text::{self, Printed};

pub struct Topology {
    pub document: Rc<Document>,
    pub content: Content,
    /// Present if it is one of several in a text.
    pub position: Option<Position>,
}

#[derive(Clone, Copy)]
pub struct Position {
    /// What `--name` takes, counted from 1.
    pub number: usize,
    pub line: usize,
}

pub enum Content {
    Const(Box<Analysis>),
    Text(Graph),
    Lock(Box<Layout>),
}

impl Topology {
    pub fn program(&self) -> Option<&Program> {
        match &self.content {
            Content::Const(analysis) => Some(&analysis.program),
            Content::Text(_) | Content::Lock(_) => None,
        }
    }

    /// The name of its const.
    pub fn name(&self) -> Option<String> {
        self.program().map(|program| program.name.to_string())
    }

    /// The name of its const, for a report.
    pub fn short_name(&self) -> Option<String> {
        self.name().map(|name| excerpt::sentence(&name).into_owned())
    }

    /// The name of its const, or else of its file.
    pub fn title(&self) -> String {
        let number = self.position.map(|position| format!(" #{}", position.number)).unwrap_or_default();
        self.short_name().unwrap_or_else(|| format!("{}{number}", self.document.label))
    }

    /// Where its const is named, or else where it starts in its file.
    pub fn place(&self) -> Place {
        match self.program() {
            Some(program) => Place::of_span(&self.document, program.name.span()),
            None => Place::of_line(&self.document, self.position.map_or(1, |position| position.line)),
        }
    }

    pub fn place_of(&self, call: Option<CallId>) -> Option<Place> {
        Some(Place::of_span(&self.document, self.program()?.calls.get(call?.0)?.method.span()))
    }

    pub fn is_typed(&self) -> bool {
        self.program().is_some_and(|program| !matches!(program.form, Form::Description))
    }

    pub fn is_text(&self) -> bool {
        matches!(self.content, Content::Text(_))
    }

    pub fn application_id(&self) -> Option<&str> {
        match &self.content {
            Content::Const(analysis) => analysis.program.application_id.as_ref().map(|id| id.value.as_str()),
            Content::Text(_) => None,
            Content::Lock(layout) => layout.application_id(),
        }
    }

    /// The file of its `#[lock]`. Outside a package, that is relative to the source file.
    pub fn lock_path(&self) -> Option<PathBuf> {
        let relative = &self.program()?.lock.as_ref()?.value;
        let folder = self.document.path.as_ref().and_then(|path| path.parent());
        let folder = folder.map_or_else(|| paths::resolve(".".as_ref()), PathBuf::from);
        Some(paths::resolve(&paths::package_of(&folder).unwrap_or(&folder).join(relative)))
    }

    pub fn graph(&self) -> Result<&Graph, Failure> {
        match &self.content {
            Content::Const(analysis) => Ok(&self.plan(analysis)?.graph),
            Content::Text(graph) => Ok(graph),
            Content::Lock(_) => {
                Err(Problem::new(format!("`{}` is a lock file, which has no nodes", self.document.label))
                    .help("give the Rust source, or the text of `describe()`")
                    .into())
            }
        }
    }

    pub fn layout(&self) -> Result<Cow<'_, Layout>, Failure> {
        Ok(match &self.content {
            Content::Const(analysis) => Cow::Owned(Layout::from_plan(&analysis.program, self.plan(analysis)?)),
            Content::Text(graph) => Cow::Owned(Layout::from_text(graph)),
            Content::Lock(layout) => Cow::Borrowed(layout),
        })
    }

    fn plan<'a>(&self, analysis: &'a Analysis) -> Result<&'a Plan, Failure> {
        let problems = analysis.diagnostics.iter().map(|error| Problem::from_diagnostic(error.clone(), &self.document));
        analysis.plan.as_ref().ok_or_else(|| Failure(problems.collect()))
    }
}

pub fn read_lock(document: &Rc<Document>) -> Result<Layout, Failure> {
    if let Some(problem) = bad_encoding(document) {
        return Err(problem.into());
    }
    Layout::from_lock(&document.text).map_err(|LockError { line, message, help }| {
        Problem::new(message).at(Place::of_line(document, line)).help(help).into()
    })
}

/// Each distinct topology of a text, or what is wrong with that copy.
pub fn read_text(document: &Rc<Document>) -> Vec<Result<Topology, Failure>> {
    let found = text::read_all(&document.text);
    let has_several = found.len() > 1;
    let mut numbers = 1..;
    let topology = |found| {
        let Printed { line, graph } = Result::map_err(found, |text::Error { line, message }| {
            Problem::new(format!("line {line}: {message}")).at(Place::of_line(document, line))
        })?;
        // Stray bytes in the rest of a log do no harm.
        if let Some(problem) =
            bad_encoding(document).filter(|_| graph.to_string().contains(char::REPLACEMENT_CHARACTER))
        {
            return Err(problem.into());
        }
        let position = numbers.next().filter(|_| has_several).map(|number| Position { number, line });
        Ok(Topology { document: Rc::clone(document), content: Content::Text(graph), position })
    };
    found.into_iter().map(topology).collect()
}

pub fn bad_encoding(document: &Rc<Document>) -> Option<Problem> {
    let start = document.lossy.then(|| document.text.find(char::REPLACEMENT_CHARACTER))??;
    let place = Place { document: Rc::clone(document), bytes: start..start + char::REPLACEMENT_CHARACTER.len_utf8() };
    Some(Problem::new("this is neither UTF-8 nor UTF-16").at(place).help("save the file as UTF-8"))
}
