//! The workflow commands that GitHub Actions shows as annotations.

use super::{Place, Problem};
use crate::excerpt::printable;
use crate::paths;

impl Problem {
    /// One line.
    pub fn to_annotation(&self) -> String {
        let Self { message, notes, helps, .. } = self.shortened();
        let command = if self.fails { "error" } else { "warning" };
        let title = [self.level, self.rule].into_iter().flatten().collect::<Vec<_>>().join(": ");
        let mut properties = self.place.as_ref().and_then(Place::properties).unwrap_or_default();
        properties.push(format!("title={}", escape_property(if title.is_empty() { "topo" } else { &title })));
        let notes = notes.iter().map(|note| escape(note));
        let helps = helps.iter().map(|help| format!("help: {}", escape(help)));
        let lines: Vec<String> = [escape(&message)].into_iter().chain(notes).chain(helps).collect();
        format!("::{command} {}::{}\n", properties.join(","), lines.join("%0A"))
    }
}

impl Place {
    /// GitHub wants the path from the top of the repository, wherever the step runs.
    fn properties(&self) -> Option<Vec<String>> {
        let path = self.document.path.as_ref().filter(|_| !self.document.from_commit)?;
        let top = path.ancestors().find(|folder| folder.join(".git").exists());
        let file =
            top.and_then(|top| path.strip_prefix(top).ok()).map_or(self.document.label.clone(), paths::with_slashes);
        Some(vec![
            format!("file={}", escape_property(&file)),
            format!("line={}", self.line()),
            format!("col={}", self.column()),
        ])
    }
}

/// The closing line of a report.
pub(super) fn notice(summary: &str, notes: &[String]) -> String {
    let notes: String = notes.iter().map(|note| format!("%0A{}", escape(note))).collect();
    format!("::notice title=topo::{}{notes}\n", escape(summary))
}

fn escape(text: &str) -> String {
    printable(text).replace('%', "%25")
}

fn escape_property(text: &str) -> String {
    escape(text).replace(':', "%3A").replace(',', "%2C")
}
