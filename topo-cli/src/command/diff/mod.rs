//! `cargo topo diff`.

mod formats;

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use serde_json::{Value, json};
use topo_upgrade::{Acceptance, BlindSpot, Finding, Verdict};

use super::Conclusion;
use crate::input::{Pair, Sides, Topology};
use crate::report::{Failure, NEW_GROUP, Place, Problem, Report, ReportFormat};
use crate::{build, excerpt};
use formats::Compared;

#[derive(clap::Args)]
#[command(override_usage = "cargo topo diff [OPTIONS] <OLD> [NEW]
       cargo topo diff [OPTIONS] --against <GIT_REF> [INPUT]")]
pub struct Arguments {
    /// What is deployed: a Rust file, a folder, a lock file, describe() text, or `-`. With --against, the new side
    #[arg(required_unless_present = "against")]
    old: Option<PathBuf>,
    /// What is to be deployed [default: the current package]
    #[arg(conflicts_with = "against")]
    new: Option<PathBuf>,
    /// Compare with the same input at a commit, a branch or a tag
    #[arg(long, value_name = "GIT_REF")]
    against: Option<String>,
    /// Pick one of several: a const, CONST:LINE, or the number of a topology in a text; OLD,NEW picks one on each side
    #[arg(long, value_name = "CONST")]
    name: Option<String>,
    /// The worst verdict that exits with 0; `review` does not allow `drain`
    #[arg(long, value_name = "VERDICT", value_parser = verdicts(), default_value = Verdict::Restart.id())]
    allow: Verdict,
    /// The form of the answer
    #[arg(long, value_enum, default_value_t)]
    format: ReportFormat,
    #[command(flatten)]
    build: build::Options,
}

fn verdicts() -> impl TypedValueParser<Value = Verdict> {
    let values = Verdict::ALL.iter().map(|verdict| PossibleValue::new(verdict.id()).help(verdict.meaning()));
    let find = |id: String| Verdict::ALL.iter().copied().find(|verdict| verdict.id() == id).ok_or("no such verdict");
    PossibleValuesParser::new(values).try_map(find)
}

struct DiffReport<'a> {
    compared: Vec<Compared<'a>>,
    allow: Verdict,
}

pub fn run(arguments: &Arguments) -> Result<Conclusion, Failure> {
    let (first, second) = (arguments.old.as_deref(), arguments.new.as_deref());
    let mut sides = match &arguments.against {
        Some(base) => Sides::against(base, first)?,
        None => Sides::of_inputs(first, second)?,
    };
    sides.compile_unread(arguments.name.as_deref(), &arguments.build)?;
    let compared = formats::compare(&sides, sides.pairs(arguments.name.as_deref())?, &arguments.build)?;
    let report = DiffReport { compared, allow: arguments.allow };
    let (problems, verdicts) = (report.problems(arguments.format), report.topology_verdicts());
    Report { problems, verdicts, notes: report.notes(), summary: report.summary() }
        .print(arguments.format, || report.to_json())?;
    Ok(Conclusion::fine_if(report.is_allowed()))
}

impl DiffReport<'_> {
    fn verdict(&self) -> Verdict {
        self.compared.iter().map(|Compared { comparison, .. }| comparison.verdict()).max().unwrap_or(Verdict::Rolling)
    }

    fn needs_new_group(&self) -> bool {
        self.compared.iter().any(|Compared { comparison, .. }| comparison.needs_new_group())
    }

    fn findings(&self) -> impl Iterator<Item = (Pair<'_>, &Finding, Option<&Acceptance>)> + Clone {
        self.compared
            .iter()
            .flat_map(|it| it.comparison.findings.iter().map(|finding| (it.pair, finding, it.acceptance(finding))))
    }

    fn verdicts(&self) -> impl Iterator<Item = Verdict> + Clone {
        self.findings().map(|(_, finding, _)| finding.verdict)
    }

    fn is_allowed(&self) -> bool {
        self.findings().all(|(_, finding, accepted)| accepted.is_some() || self.allow.allows(finding.verdict))
    }

    fn blind_spots(&self) -> Vec<BlindSpot> {
        let mut spots: Vec<_> =
            self.compared.iter().flat_map(|Compared { comparison, .. }| &comparison.blind_spots).copied().collect();
        spots.sort_by_key(|spot| (spot.id(), spot.to_string()));
        spots.dedup();
        spots
    }

    /// Each with the store or topic that it is about, if any.
    fn unchecked(&self) -> impl Iterator<Item = (Pair<'_>, Option<&str>, String)> {
        const TRUSTS_LOCK: &str =
            "not checked: whether the new source, which was not built, has the formats in its lock file";
        self.compared.iter().flat_map(|Compared { pair, comparison, trusts_lock, .. }| {
            let items = comparison.unchecked.iter().map(|it| (*pair, Some(it.item.name.as_str()), it.to_string()));
            items.chain(trusts_lock.then(|| (*pair, None, TRUSTS_LOCK.to_owned())))
        })
    }

    fn notes(&self) -> Vec<String> {
        let group = self.needs_new_group().then(|| NEW_GROUP.to_owned());
        let unchecked = self.unchecked().map(|(pair, _, message)| match self.compared.len() {
            1 => message,
            _ => format!("{}: {message}", pair.latest().title()),
        });
        group.into_iter().chain(unchecked).chain(self.blind_spots().iter().map(ToString::to_string)).collect()
    }

    /// A line for each topology. A single one that kept its name needs none, since the summary has its verdict.
    fn topology_verdicts(&self) -> Vec<String> {
        let line = |Compared { pair, comparison, .. }: &Compared<'_>| {
            let (title, verdict) = (pair.latest().title(), comparison.verdict());
            match *pair {
                Pair::New(_) => Some(format!("{title}: new, so nothing is deployed yet")),
                Pair::Gone(_) => Some(format!("{title}: {verdict} (it is gone)")),
                Pair::Both { old, new } if old.name().zip(new.name()).is_some_and(|(old, new)| old != new) => {
                    Some(format!("{title}: {verdict} (it was {})", old.title()))
                }
                Pair::Both { .. } => (self.compared.len() > 1).then(|| format!("{title}: {verdict}")),
            }
        };
        self.compared.iter().filter_map(line).collect()
    }

    fn summary(&self) -> String {
        let accepted = self.findings().filter(|(.., accepted)| accepted.is_some()).count();
        Verdict::summary(self.verdicts())
            + &if accepted == 0 { String::new() } else { format!("; {accepted} accepted") }
    }

    fn problems(&self, format: ReportFormat) -> Vec<Problem> {
        let problem = |(pair, finding, accepted): (Pair<'_>, &Finding, Option<&Acceptance>)| {
            let place = new_place(pair, finding).or_else(|| match format {
                // An annotation can only point into the new side.
                ReportFormat::Github => pair.after().map(Topology::place),
                _ => old_place(pair, finding).or_else(|| pair.latest().name().map(|_| pair.latest().place())),
            });
            let problem =
                Problem::from_finding(finding, place, accepted.is_none() && !self.allow.allows(finding.verdict));
            match accepted.map(|accepted| &accepted.reason) {
                Some(Some(reason)) => problem.note(format!("accepted in the lock file: {reason}")),
                Some(None) => problem.note("accepted in the lock file"),
                None => problem,
            }
        };
        self.findings().map(problem).collect()
    }

    fn to_json(&self) -> Value {
        let findings = self.findings().map(|(pair, finding, accepted)| {
            json!({
                "topology": pair.latest().short_name(),
                "rule": finding.rule.id(),
                "verdict": finding.verdict.id(),
                "subject": excerpt::value(&finding.subject),
                "cause": excerpt::sentence(&finding.cause),
                "edit": finding.edit.as_deref().map(excerpt::sentence),
                "record": finding.record.as_deref().map(excerpt::sentence),
                "accepted": accepted.is_some(),
                "reason": accepted.and_then(|accepted| accepted.reason.as_deref()).map(excerpt::sentence),
                "cost": excerpt::sentence(&finding.cost),
                "advice": excerpt::value(&finding.advice),
                "needs_new_group": finding.needs_new_group,
                "place": new_place(pair, finding).as_ref().map(Place::to_json),
                "old_place": old_place(pair, finding).as_ref().map(Place::to_json),
            })
        });
        let topologies = self.compared.iter().map(|Compared { pair, comparison, .. }| {
            let status = match pair {
                Pair::Both { .. } => "compared",
                Pair::New(_) => "new",
                Pair::Gone(_) => "gone",
            };
            json!({
                "name": pair.latest().short_name(),
                "old_name": pair.before().and_then(Topology::short_name),
                "file": pair.latest().document.label,
                "status": status,
                "verdict": comparison.verdict().id(),
            })
        });
        let blind_spots =
            self.blind_spots().into_iter().map(|spot| json!({ "id": spot.id(), "message": spot.to_string() }));
        let unchecked = self.unchecked().map(|(pair, subject, message)| {
            json!({ "topology": pair.latest().short_name(), "subject": subject, "message": excerpt::sentence(&message) })
        });
        json!({
            "verdict": self.verdict().id(),
            "allowed": self.is_allowed(),
            "deploy": self.verdicts().filter(|verdict| *verdict <= Verdict::Drain).max().unwrap_or(Verdict::Rolling).id(),
            "needs_new_group": self.needs_new_group(),
            "findings": findings.collect::<Value>(),
            "topologies": topologies.collect::<Value>(),
            "unchecked": unchecked.collect::<Value>(),
            "blind_spots": blind_spots.collect::<Value>(),
        })
    }
}

fn new_place(pair: Pair<'_>, finding: &Finding) -> Option<Place> {
    pair.after()?.place_of(finding.call)
}

fn old_place(pair: Pair<'_>, finding: &Finding) -> Option<Place> {
    pair.before()?.place_of(finding.old_call)
}
