//! Problems as data, and their forms for a terminal, for JSON, for GitHub and for Markdown.

mod github;
mod markdown;
mod terminal;

use std::ops::Range;
use std::rc::Rc;

use proc_macro2::Span;
use serde_json::{Value, json};
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_upgrade::Finding;

use crate::document::Document;
use crate::excerpt::{self, printable};
use crate::output;

/// Said once for a comparison, however many of its findings call for it.
pub const NEW_GROUP: &str = "under Kafka's `group.protocol=streams`, this change needs a new group";

/// More notes than this are counted and not listed.
const LISTED_NOTES: usize = 50;

/// A diagnostic, a finding, or the reason why a command could not run.
#[derive(Clone)]
pub struct Problem {
    /// Whether it fails the command.
    pub fails: bool,
    /// A verdict, which is printed in place of `error`.
    pub level: Option<&'static str>,
    pub rule: Option<&'static str>,
    pub message: String,
    pub place: Option<Place>,
    pub related: Option<(Place, String)>,
    pub notes: Vec<String>,
    pub helps: Vec<String>,
}

#[derive(Clone)]
pub struct Place {
    pub document: Rc<Document>,
    pub bytes: Range<usize>,
}

/// The answer of `check` or `diff`.
#[derive(Default)]
pub struct Report {
    pub problems: Vec<Problem>,
    /// A line for each topology.
    pub verdicts: Vec<String>,
    pub notes: Vec<String>,
    pub summary: String,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum ReportFormat {
    #[default]
    Text,
    Json,
    /// Annotations for GitHub Actions
    Github,
    /// A comment for a pull request
    Markdown,
}

/// Why a command could not give an answer.
pub struct Failure(pub Vec<Problem>);

impl Report {
    /// Each command has JSON of its own.
    pub fn print(&self, format: ReportFormat, json: impl FnOnce() -> Value) -> Result<(), Failure> {
        let Self { problems, verdicts, notes, summary } = self;
        let lines = [&verdicts[..], notes].concat();
        match format {
            ReportFormat::Text => {
                let problems = problems.iter().map(|problem| problem.to_terminal() + "\n");
                let closing =
                    notes.iter().map(|note| format!("note: {note}")).chain(verdicts.clone()).chain([summary.clone()]);
                output::styled(
                    &problems.chain(closing.map(|line| format!("{}\n", printable(&line)))).collect::<String>(),
                )
            }
            ReportFormat::Json => output::json(json()),
            ReportFormat::Markdown => output::exact(markdown::comment(summary, problems, &lines)),
            ReportFormat::Github => {
                let annotations: String = problems.iter().map(Problem::to_annotation).collect();
                output::exact(annotations + &github::notice(summary, &lines))
            }
        }
    }
}

impl Problem {
    pub fn new(message: impl Into<String>) -> Self {
        let message = message.into();
        Self { fails: true, level: None, rule: None, message, place: None, related: None, notes: vec![], helps: vec![] }
    }

    pub fn warning(rule: Rule, message: String, place: Place) -> Self {
        Self { fails: false, rule: Some(rule.id()), ..Self::new(message).at(place) }
    }

    pub fn from_diagnostic(diagnostic: Diagnostic, document: &Rc<Document>) -> Self {
        let Diagnostic { rule, span, message, mut notes, helps, related, expansion } = diagnostic;
        notes.extend(expansion.iter().flat_map(|expansion| expansion.summary()).map(|expansion| {
            let place = Place::of_span(document, expansion.span());
            format!("{expansion} at {}:{}:{}", place.document.label, place.line(), place.column())
        }));
        let related = related.map(|related| (Place::of_span(document, related.0), related.1));
        Self { rule: Some(rule.id()), related, notes, helps, ..Self::new(message).at(Place::of_span(document, span)) }
    }

    pub fn from_finding(finding: &Finding, place: Option<Place>, fails: bool) -> Self {
        Self {
            fails,
            level: Some(finding.verdict.id()),
            rule: Some(finding.rule.id()),
            place,
            notes: finding.edit.iter().chain(&finding.record).chain([&finding.cost]).cloned().collect(),
            ..Self::new(&finding.cause).help(&finding.advice)
        }
    }

    pub fn at(self, place: Place) -> Self {
        Self { place: Some(place), ..self }
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.helps.push(help.into());
        self
    }

    /// What every format prints: the problem with a bound on all that it quotes.
    fn shortened(&self) -> Self {
        let short = |text: &String| excerpt::sentence(text).into_owned();
        let unlisted = self.notes.len().saturating_sub(LISTED_NOTES);
        let more = (unlisted > 0).then(|| format!("and {unlisted} more"));
        Self {
            message: short(&self.message),
            place: self.place.clone(),
            related: self.related.as_ref().map(|(place, message)| (place.clone(), short(message))),
            notes: self.notes.iter().take(LISTED_NOTES).map(short).chain(more).collect(),
            helps: self.helps.iter().map(|help| excerpt::value(help).into_owned()).collect(),
            ..*self
        }
    }

    pub fn to_json(&self) -> Value {
        let Self { rule, message, place, related, notes, helps, .. } = self.shortened();
        json!({
            "rule": rule,
            "message": message,
            "place": place.as_ref().map(Place::to_json),
            "related": related.map(|(place, message)| json!({ "message": message, "place": place.to_json() })),
            "notes": notes,
            "helps": helps,
        })
    }
}

impl Place {
    pub fn of_span(document: &Rc<Document>, span: Span) -> Self {
        let document = document.file_of(span);
        let bytes = Some(span.byte_range()).filter(|bytes| document.text.get(bytes.clone()).is_some());
        Self { document, bytes: bytes.unwrap_or_default() }
    }

    /// The line without its indentation.
    pub fn of_line(document: &Rc<Document>, number: usize) -> Self {
        let line = document.line(number);
        let start = line.end - document.text[line.clone()].trim_start().len();
        Self { document: Rc::clone(document), bytes: start..line.end }
    }

    /// The first place where `text` stands.
    pub fn of_text(document: &Rc<Document>, text: &str) -> Option<Self> {
        let in_name = |character: char| character.is_alphanumeric() || "._-".contains(character);
        let whole = |bytes: &Range<usize>| {
            !document.text[..bytes.start].ends_with(in_name) && !document.text[bytes.end..].starts_with(in_name)
        };
        let bytes = document.text.match_indices(text).map(|(at, _)| at..at + text.len()).find(whole)?;
        Some(Self { document: Rc::clone(document), bytes })
    }

    pub fn line(&self) -> usize {
        self.document.line_of(self.bytes.start)
    }

    /// In characters, counted from 1.
    pub fn column(&self) -> usize {
        self.document.text[self.document.line(self.line()).start..self.bytes.start].chars().count() + 1
    }

    pub fn to_json(&self) -> Value {
        json!({ "file": self.document.label, "line": self.line(), "column": self.column() })
    }
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Self {
        Problem::new(message).into()
    }
}

impl From<Problem> for Failure {
    fn from(problem: Problem) -> Self {
        Self(vec![problem])
    }
}
