//! One topology, whichever kind of input it came from.

use std::borrow::Cow;
use std::path::PathBuf;
use std::rc::Rc;

use topo_core::graph::Graph;
use topo_core::plan::Plan;
use topo_core::program::{CallId, Program};
use topo_planner::analysis::Analysis;
use topo_upgrade::{Layout, LockError};

use crate::document::Document;
use crate::report::{Failure, Place, Problem};
use crate::source::Block;
use crate::text::{self, Printed};
use crate::tree::Tree;
use crate::{excerpt, paths};

pub struct Topology {
    pub document: Rc<Document>,
    pub content: Content,
    pub found_as: FoundAs,
    /// The file that its `#[lock]` names.
    pub lock_path: Option<PathBuf>,
}

/// Where in its document it comes from.
pub enum FoundAs {
    /// It is all that a text or a lock file has.
    Whole,
    /// It is one of several in a text. `--name` takes the number, which counts from 1.
    Printed {
        number: usize,
        line: usize,
    },
    Block(Rc<Block>),
    /// A block that could not be read. Its layout is from the compiler, or from its lock file, which has no name.
    Compiled {
        place: Place,
        name: Option<String>,
        lock: String,
    },
}

pub enum Content {
    Const(Box<Analysis>),
    Text(Graph),
    Lock(Box<Layout>),
}

impl Topology {
    pub(super) fn new(document: Rc<Document>, content: Content, found_as: FoundAs) -> Self {
        let own = Self { document, content, found_as, lock_path: None };
        Self { lock_path: own.lock().map(|lock| paths::resolve(&own.document.package().join(lock))), ..own }
    }

    pub fn program(&self) -> Option<&Program> {
        if let Content::Const(analysis) = &self.content { Some(&analysis.program) } else { None }
    }

    /// For a const without errors.
    pub fn planned(&self) -> Option<(&Program, &Plan)> {
        let Content::Const(analysis) = &self.content else { return None };
        Some((&analysis.program, analysis.plan.as_ref()?))
    }

    /// The name of its const.
    pub fn name(&self) -> Option<String> {
        match &self.found_as {
            FoundAs::Compiled { name, .. } => name.clone(),
            _ => self.program().map(|program| program.name.to_string()),
        }
    }

    /// The name of its const, for a report.
    pub fn short_name(&self) -> Option<String> {
        self.name().map(|name| excerpt::sentence(&name).into_owned())
    }

    /// The name of its const, or else of its file.
    pub fn title(&self) -> String {
        self.short_name().unwrap_or_else(|| match &self.found_as {
            FoundAs::Printed { number, .. } => format!("{} #{number}", self.document.label),
            FoundAs::Compiled { lock, .. } => lock.clone(),
            _ => self.document.label.clone(),
        })
    }

    /// Where its const is named, or else where it starts in its file.
    pub fn place(&self) -> Place {
        match (self.program(), &self.found_as) {
            (Some(program), _) => Place::of_span(&self.document, program.name.span()),
            (_, FoundAs::Compiled { place, .. }) => place.clone(),
            (_, FoundAs::Printed { line, .. }) => Place::of_line(&self.document, *line),
            _ => Place::of_line(&self.document, 1),
        }
    }

    pub fn place_of(&self, call: Option<CallId>) -> Option<Place> {
        Some(Place::of_span(&self.document, self.program()?.calls.get(call?.0)?.method.span()))
    }

    /// The place of the call, or in a text the first one where `name` stands.
    pub fn place_of_name(&self, call: Option<CallId>, name: &str) -> Place {
        self.place_of(call).or_else(|| Place::of_text(&self.document, name)).unwrap_or_else(|| self.place())
    }

    pub fn is_typed(&self) -> bool {
        match &self.content {
            Content::Const(analysis) => analysis.program.is_typed(),
            Content::Lock(layout) => self.is_source() && layout.contents.is_some(),
            Content::Text(_) => false,
        }
    }

    pub fn is_source(&self) -> bool {
        matches!(self.found_as, FoundAs::Block(_) | FoundAs::Compiled { .. })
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

    /// The path in its `#[lock]`.
    pub fn lock(&self) -> Option<&str> {
        match &self.found_as {
            FoundAs::Compiled { lock, .. } => Some(lock),
            _ => Some(&self.program()?.lock.as_ref()?.value),
        }
    }

    pub fn open_lock(&self, tree: Tree<'_>) -> Result<Option<Document>, Failure> {
        self.lock_path.as_ref().map_or(Ok(None), |path| tree.open(path))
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
            let problem = Problem::new(format!("line {line}: {message}")).at(Place::of_line(document, line));
            if document.text.contains('\0') { problem.help("if it is UTF-16, save the file as UTF-8") } else { problem }
        })?;
        // Stray bytes in the rest of a log do no harm.
        if let Some(problem) =
            bad_encoding(document).filter(|_| graph.to_string().contains(char::REPLACEMENT_CHARACTER))
        {
            return Err(problem.into());
        }
        let found_as =
            numbers.next().filter(|_| has_several).map_or(FoundAs::Whole, |number| FoundAs::Printed { number, line });
        Ok(Topology::new(Rc::clone(document), Content::Text(graph), found_as))
    };
    found.into_iter().map(topology).collect()
}

pub fn bad_encoding(document: &Rc<Document>) -> Option<Problem> {
    let start = document.lossy.then(|| document.text.find(char::REPLACEMENT_CHARACTER).unwrap_or_default())?;
    let place = Place { document: Rc::clone(document), bytes: start..document.text.ceil_char_boundary(start + 1) };
    Some(Problem::new("this is not UTF-8").at(place).help("save the file as UTF-8"))
}
