//! Programs, grouped by how they came out.

use std::collections::BTreeMap;

use conformance::compare::Verdict;

#[derive(Default)]
pub struct Groups<'a> {
    /// By whether they passed, then by heading: each program with its detail.
    members: BTreeMap<(bool, String), Vec<(&'a str, String)>>,
}

impl<'a> Groups<'a> {
    pub fn add(&mut self, program: &'a str, verdict: Verdict) {
        self.members.entry((verdict.passed, verdict.heading)).or_default().push((program, verdict.detail));
    }

    pub fn failures(&self) -> usize {
        self.members.iter().filter(|((passed, _), _)| !passed).map(|(_, members)| members.len()).sum()
    }

    /// The smallest programs of each group, then the size of every group.
    pub fn print(&mut self, smallest: usize, passing_too: bool) {
        for ((_, heading), members) in self.members.iter_mut().filter(|((passed, _), _)| passing_too || !passed) {
            members.sort_by_key(|(program, _)| program.len());
            for (program, detail) in members.iter().take(smallest) {
                println!("== {heading}\n{program}\n{detail}\n");
            }
        }
        for ((passed, heading), members) in self.members.iter().rev() {
            println!("{} {:>6}  {heading}", if *passed { "ok  " } else { "FAIL" }, members.len());
        }
    }
}
