//! What a lock file remembers of earlier versions: the findings that were accepted, and the stores that are gone.

use std::collections::HashMap;

use crate::Finding;
use crate::layout::{Acceptance, Layout};

impl Layout {
    /// Carries on the history in `old`, the file that this layout replaces.
    pub fn succeed(&mut self, old: &Self) {
        let logged = old.stores.iter().filter(|store| store.internal_changelog().is_some()).map(|store| &store.name);
        let gone: Vec<String> = logged.chain(&old.retired).filter(|name| self.store(name).is_none()).cloned().collect();
        self.retired.extend(gone);
        let added: Vec<Acceptance> = old.accepted_since(self).into_iter().cloned().collect();
        self.accepted.extend(added);
    }

    pub fn accept(&mut self, finding: &Finding, reason: Option<&str>) {
        let (subject, rule) = (finding.subject.clone(), finding.rule.id().to_owned());
        self.accepted.push(Acceptance { subject, rule, reason: reason.map(str::to_owned) });
    }

    /// Those that `old` does not have. A finding that was accepted once more is among them.
    pub fn accepted_since<'a>(&'a self, old: &Self) -> Vec<&'a Acceptance> {
        let mut known: HashMap<&Acceptance, isize> = HashMap::new();
        old.accepted.iter().for_each(|accepted| *known.entry(accepted).or_default() += 1);
        let is_new = |&own: &&'a Acceptance| *known.entry(own).and_modify(|left| *left -= 1).or_insert(-1) < 0;
        self.accepted.iter().filter(is_new).collect()
    }
}

impl Acceptance {
    pub fn is_of(&self, finding: &Finding) -> bool {
        self.subject == finding.subject && self.rule == finding.rule.id()
    }
}
