//! What a lock file remembers of earlier versions: the findings that were accepted, and the stores that are gone.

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
    pub fn accepted_since(&self, old: &Self) -> Vec<&Acceptance> {
        let mut known: Vec<&Acceptance> = old.accepted.iter().collect();
        let is_new =
            |own: &&Acceptance| known.iter().position(|it| it == own).map(|index| known.remove(index)).is_none();
        self.accepted.iter().filter(is_new).collect()
    }
}

impl Acceptance {
    pub fn is_of(&self, finding: &Finding) -> bool {
        self.subject == finding.subject && self.rule == finding.rule.id()
    }
}
