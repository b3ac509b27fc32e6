//! A comment for a pull request.

use super::Problem;
use crate::excerpt::{self, printable};

/// A heading, a section for each problem, and then the notes.
pub(super) fn comment(summary: &str, problems: &[Problem], notes: &[String]) -> String {
    let sections: String = problems.iter().map(Problem::to_markdown).collect();
    let notes: String = notes.iter().map(|note| format!("- {}\n", text(&excerpt::sentence(note)))).collect();
    let notes = if notes.is_empty() { notes } else { format!("\n#### Notes\n\n{notes}") };
    format!("### topo: {}\n{sections}{notes}", text(summary))
}

impl Problem {
    fn to_markdown(&self) -> String {
        let Self { message, place, notes, helps, .. } = self.shortened();
        let level = self.level.unwrap_or(if self.fails { "error" } else { "warning" });
        let rule = self.rule.map(|rule| format!("[{rule}]")).unwrap_or_default();
        let place = place.map(|place| format!("at `{}:{}`", place.document.label, place.line()));
        let lines = place.into_iter().chain(notes).chain(helps.iter().map(|help| format!("help: {help}")));
        let lines: String = lines.map(|line| format!("- {}\n", text(&line))).collect();
        format!("\n**`{level}{rule}`** {}\n\n{lines}", text(&message))
    }
}

/// What stands in backticks stays code. In the rest, nothing becomes a tag, a link, a mention or emphasis.
fn text(message: &str) -> String {
    let message = printable(message);
    let pieces: Vec<&str> = message.split('`').collect();
    let escape = |letter: char| match letter {
        // A backslash does not keep GitHub from making a mention.
        '@' => "@\u{200b}".to_owned(),
        _ if r"\*_[]<>&#|~!$".contains(letter) => format!("\\{letter}"),
        _ => letter.to_string(),
    };
    let piece = |(index, piece): (usize, &&str)| {
        let is_open = index % 2 == 1;
        match is_open && index + 1 < pieces.len() && !piece.is_empty() {
            // Without the space, two spans in a row would be read as one that has other ends.
            true => {
                format!("`{piece}`{}", if pieces[index + 1].is_empty() && index + 2 < pieces.len() { " " } else { "" })
            }
            false => piece.chars().map(escape).collect(),
        }
    };
    pieces.iter().enumerate().map(piece).collect()
}
