//! The findings that keep a version from starting: those under which it would misread state, or mix it with other state.
//!
//! State that is merely left unused is no reason, so that a rollback starts.

use std::collections::BTreeSet;
use std::fmt;

use super::version::Upgrade;
use super::{AcceptedChange, Deployed, Retired, Version};
use crate::layout::Item;
use crate::{Finding, Rule, Verdict, wording};

/// What the findings are weighed against. Names are those of the topology.
pub trait Cluster {
    type Error;

    /// Whether the store's own changelog has had records.
    fn has_changelog(&self, store: &str) -> Result<bool, Self::Error>;
    fn has_unread_records(&self, repartition_topic: &str) -> Result<bool, Self::Error>;
    /// How far the store has come with its `formerly`.
    fn copied(&self, store: &str) -> Result<Copied, Self::Error>;
}

/// By the partitions whose copy is done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Copied {
    Nothing,
    Partly,
    Wholly,
}

/// `Display` says what is wrong and what to do about it, short of accepting it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    /// What `accept` takes for it, such as `counts:type-changed`. The next change under that id is `counts:type-changed:2`.
    pub id: String,
    pub(super) change: AcceptedChange,
    cost: String,
    advice: String,
}

impl fmt::Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "against the version that ran before, {}\n{}\nhelp: {}", self.change.cause, self.cost, self.advice)
    }
}

impl Deployed {
    /// Why `version` must not go on from this record. What its lock file has accepted since is left out.
    pub fn refusals<C: Cluster>(&self, version: &Version, cluster: &C) -> Result<Vec<Refusal>, C::Error> {
        let Some(current) = self.current().filter(|current| *current != version) else { return Ok(Vec::new()) };
        let Upgrade { old, new, mut findings } = Upgrade::new(current, version);
        // Another codec says more than another aggregation does, and one refusal is enough.
        let retyped: BTreeSet<String> =
            findings.iter().filter(|it| it.rule == Rule::TypeChanged).map(|it| it.subject.clone()).collect();
        findings.retain(|it| {
            !(it.rule == Rule::StoreReassigned && it.unless_rehearsed_alike && retyped.contains(&it.subject))
        });
        let mut refusals = Vec::new();
        for finding in findings {
            let stands = match old.store(&finding.subject) {
                Some(store) => misreads_store(&finding) && has_entries(store, cluster)?,
                None if old.repartition(&finding.subject).is_some() => {
                    misreads_topic(&finding) && cluster.has_unread_records(&finding.subject)?
                }
                None => false,
            };
            refusals.extend(stands.then(|| Refusal::of(finding)));
        }
        for store in new.stores.iter().filter(|store| old.store(&store.name).is_none()) {
            refusals.extend(self.reused_name(store, version, cluster)?);
        }
        for store in &new.stores {
            refusals.extend(self.retired_former(store, version, cluster)?);
        }

        let mut accepted = new.accepted_since(&old);
        // The lock has seen only the defaults.
        accepted.retain(|it| {
            it.rule != Rule::WindowChanged.id() || !(current.has_set_windows() || version.has_set_windows())
        });
        let accepted: BTreeSet<String> = accepted.iter().map(|it| format!("{}:{}", it.subject, it.rule)).collect();
        refusals.retain(|refusal| !accepted.contains(&refusal.id));
        refusals.sort_by(|one, other| one.id.cmp(&other.id));
        Ok(refusals.chunk_by(|one, other| one.id == other.id).map(|same| self.as_one(same, version)).collect())
    }

    /// A store may come back in the format that it had, unless another has gone on from its state.
    fn reused_name<C: Cluster>(
        &self,
        store: &Item,
        version: &Version,
        cluster: &C,
    ) -> Result<Option<Refusal>, C::Error> {
        let name = &store.name;
        let Some((retired, last)) = self.last_with_entries(name, cluster)? else { return Ok(None) };
        let refusal = |cause, cost, advice| Refusal::new(Rule::RetiredNameReused.about(name), cause, cost, advice);
        if let Some(heir) = &retired.heir {
            match (cluster.copied(heir)?, store.former_name() == Some(heir)) {
                // The copy back replaces every entry.
                (Copied::Wholly, true) => return Ok(None),
                (Copied::Wholly | Copied::Partly, false) => {
                    return Ok(Some(refusal(
                        format!("the store `{name}` was taken over by `{heir}`"),
                        format!("it lacks all that `{heir}` has processed since"),
                        format!(
                            "copy the state back: give it `.formerly({heir:?})`, and a `.migrate` if the types differ"
                        ),
                    )));
                }
                (Copied::Nothing, _) | (Copied::Partly, true) => {}
            }
        }
        Ok(misreadings(last, version, name).next().map(|finding| {
            let cause = format!("`{name}` is the name of a retired store, and {}", finding.cause);
            refusal(cause, finding.cost, "give the new store another name".to_owned())
        }))
    }

    /// A `formerly` that names a store which the current version does not have.
    fn retired_former<C: Cluster>(
        &self,
        store: &Item,
        version: &Version,
        cluster: &C,
    ) -> Result<Vec<Refusal>, C::Error> {
        let (name, Some(former)) = (&store.name, store.former_name()) else { return Ok(Vec::new()) };
        let Some((retired, last)) = self.last_with_entries(former, cluster)? else { return Ok(Vec::new()) };
        let mut refusals: Vec<Refusal> = misreadings(last, version, former).map(Refusal::of).collect();
        match &retired.heir {
            Some(heir) if heir == name && cluster.copied(heir)? == Copied::Wholly => refusals.clear(),
            Some(heir) if heir != name && cluster.copied(heir)? != Copied::Nothing => refusals.push(Refusal::new(
                Rule::FormerStoreMissing.about(name),
                format!("the store `{name}` is to take over `{former}`, which `{heir}` has taken over already"),
                format!("it would lack all that `{heir}` has processed since"),
                format!("take over the current state, with `.formerly({heir:?})`"),
            )),
            _ => {}
        }
        Ok(refusals)
    }

    /// A retired store that has left entries behind, and the last version that had it.
    fn last_with_entries<C: Cluster>(&self, name: &str, cluster: &C) -> Result<Option<(&Retired, &Version)>, C::Error> {
        let Some(retired) = self.head.retired.iter().find(|retired| retired.store == name) else { return Ok(None) };
        let last = &self.versions[&retired.version];
        let has_entries = last.layout().store(name).map_or(Ok(false), |store| has_entries(store, cluster))?;
        Ok(has_entries.then_some((retired, last)))
    }

    /// Joins the refusals that have one id, and numbers the id if it has been accepted for another change.
    fn as_one(&self, same: &[Refusal], version: &Version) -> Refusal {
        let mut refusal = same[0].clone();
        refusal.change.cause = Vec::from_iter(same.iter().map(|it| &*it.change.cause)).join("; and ");
        let earlier = self.head.accepted.iter().filter(|accepted| accepted.finding == refusal.id);
        if let number @ 2.. = earlier.take_while(|accepted| **accepted != refusal.change).count() + 1 {
            refusal.id = format!("{}:{number}", refusal.id);
        }
        if !version.is_locked() {
            refusal.advice = wording::without_lock(&refusal.advice);
        }
        refusal
    }
}

impl Refusal {
    fn new(id: String, cause: String, cost: String, advice: String) -> Self {
        Self { change: AcceptedChange { finding: id.clone(), cause }, id, cost, advice }
    }

    fn of(finding: Finding) -> Self {
        Self::new(finding.id(), finding.cause, finding.cost, finding.advice)
    }
}

fn misreadings<'a>(old: &Version, new: &Version, store: &'a str) -> impl Iterator<Item = Finding> + use<'a> {
    Upgrade::new(old, new).findings.into_iter().filter(move |it| it.subject == store && misreads_store(it))
}

/// A store without a changelog of its own has files, which only its instances see.
fn has_entries<C: Cluster>(store: &Item, cluster: &C) -> Result<bool, C::Error> {
    match store.internal_changelog() {
        Some(_) => cluster.has_changelog(&store.name),
        None => Ok(store.storage.as_ref().is_some_and(|storage| !storage.volatile)),
    }
}

fn misreads_store(finding: &Finding) -> bool {
    use Rule::*;
    let is_misread = matches!(finding.rule, TypeChanged | FormatChanged | StoreKindChanged | WindowChanged);
    let is_anothers = matches!(finding.rule, StoreReassigned | StoreAmbiguous);
    let is_mixed = matches!(finding.rule, KeyChanged | PartitioningChanged | PartitionerChanged | TableInputChanged);
    finding.verdict == Verdict::StateLoss && (is_misread || is_anothers || is_mixed)
}

fn misreads_topic(finding: &Finding) -> bool {
    use Rule::*;
    finding.verdict == Verdict::Drain
        && matches!(
            finding.rule,
            TypeChanged | FormatChanged | RepartitionReassigned | OperatorCrossed | PartitionerChanged
        )
}
