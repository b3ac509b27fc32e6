//! `cargo topo explain`.

use topo_core::diagnostic::{self, Level};
use topo_upgrade::Verdict;

use super::Conclusion;
use crate::output;
use crate::report::{Failure, Problem};

const WIDTH: usize = 100;

#[derive(clap::Args)]
pub struct Arguments {
    /// The id in the brackets of an error or a finding, or a verdict [default: list them all]
    rule: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<Conclusion, Failure> {
    let text = match &arguments.rule {
        Some(id) => explain(&id.to_lowercase().replace('_', "-")).ok_or_else(|| unknown(id))?,
        None => index(),
    };
    output::exact(text)?;
    Ok(Conclusion::Fine)
}

fn explain(id: &str) -> Option<String> {
    if let Some(rule) = topo_upgrade::Rule::ALL.iter().find(|rule| rule.id() == id) {
        let (verdict, (old, new)) = (rule.verdict(), rule.example());
        let heading = format!("{id}: at worst `{verdict}` ({})", verdict.meaning());
        let example = format!("For example, from\n\n{}\nto\n\n{}", indented(old), indented(new));
        return Some(format!("{heading}\n\n{}\n{example}", wrapped(rule.explanation())));
    }
    if let Some(rule) = diagnostic::Rule::ALL.iter().find(|rule| rule.id() == id) {
        let (explanation, example) = (wrapped(rule.explanation()), indented(rule.example()));
        let allow = rule
            .lint_name()
            .map(|name| format!("If it is meant, write `#[allow({name})]` on the statement or the const.\n\n"));
        let (heading, allow) = (rule.level().meaning(), allow.unwrap_or_default());
        return Some(format!("{id}: {heading}\n\n{explanation}\n{allow}For example:\n\n{example}"));
    }
    Verdict::ALL.iter().find(|verdict| verdict.id() == id).map(|&verdict| rules_of(verdict))
}

fn rules_of(verdict: Verdict) -> String {
    let rules = topo_upgrade::Rule::ALL.iter().filter(|rule| rule.verdict() == verdict);
    format!("{verdict}: {}\n{}", verdict.meaning(), rules.map(|rule| indented(rule.id())).collect::<String>())
}

fn index() -> String {
    let findings: String = Verdict::ALL.iter().map(|&verdict| rules_of(verdict) + "\n").collect();
    let levels = [Level::Error, Level::ErrorInTopology, Level::Warning].map(|level| {
        let rules = diagnostic::Rule::ALL.iter().filter(|rule| rule.level() == level);
        format!("{}\n{}", level.meaning(), rules.map(|rule| indented(rule.id())).collect::<String>())
    });
    format!("Each finding stands under its worst verdict.\n\n{findings}{}", levels.join("\n"))
}

fn unknown(id: &str) -> Problem {
    let ids =
        topo_upgrade::Rule::ALL.iter().map(|rule| rule.id()).chain(diagnostic::Rule::ALL.iter().map(|rule| rule.id()));
    let nearest = ids.map(|known| (strsim::jaro(id, known), known)).max_by(|left, right| left.0.total_cmp(&right.0));
    let suggestion =
        nearest.filter(|(similarity, _)| *similarity > 0.8).map(|(_, known)| format!("did you mean `{known}`?"));
    let problem = suggestion.into_iter().fold(Problem::new(format!("there is no rule `{id}`")), Problem::help);
    problem.help("`cargo topo explain` lists them all")
}

fn indented(text: &str) -> String {
    text.lines().map(|line| format!("    {line}\n")).collect()
}

fn wrapped(paragraph: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in paragraph.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < WIDTH => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines.join("\n") + "\n"
}
