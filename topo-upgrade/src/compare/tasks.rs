//! Findings about sub-topologies, whose ids and source topics say what each task is.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use topo_core::graph::CallId;

use super::Findings;
use super::pairing::Pairing;
use crate::layout::{Feed, Layout, Place};
use crate::wording::STOP_FIRST;
use crate::{Finding, Rule, wording};

const DISAGREE: &str = "old and new instances disagree about their tasks";

/// The new name of each renamed repartition topic, which already has a finding.
type Renames<'a> = HashMap<&'a str, &'a str>;

#[derive(Default)]
struct SubTopology {
    /// By their new names.
    feeds: BTreeSet<Feed>,
    /// By their own.
    listed: Vec<Feed>,
    call: Option<CallId>,
}

fn sub_topologies(layout: &Layout, renames: &Renames<'_>) -> BTreeMap<Place, SubTopology> {
    let sources =
        layout.sources.iter().map(|source| (source.place, source.feed.clone(), source.feed.clone(), source.call));
    let topics = layout.repartitions.iter().map(|topic| {
        let name = topic.name.as_str();
        let [own, renamed] = [name, renames.get(name).unwrap_or(&name)].map(|name| Feed::Topic(name.into()));
        (topic.place, own, renamed, topic.hints.call)
    });
    let mut sub_topologies: BTreeMap<Place, SubTopology> = BTreeMap::new();
    for (place, own, renamed, call) in sources.chain(topics) {
        let sub_topology = sub_topologies.entry(place).or_default();
        sub_topology.feeds.insert(renamed);
        sub_topology.listed.push(own);
        sub_topology.call = sub_topology.call.or(call);
    }
    // Global stores make no tasks, and have findings of their own.
    sub_topologies.remove(&Place::Global);
    sub_topologies
}

fn name(place: Place) -> String {
    match place {
        Place::Tasks(id) => format!("sub-topology {id}"),
        Place::Global => "the global stores".to_owned(),
    }
}

impl Findings<'_> {
    pub(super) fn tasks(&mut self, stores: &Pairing<'_>, topics: &Pairing<'_>) {
        let successors = topics.old.iter().zip(&topics.successors);
        let renames: Renames<'_> =
            successors.filter_map(|(old, new)| Some((old.name.as_str(), topics.new[(*new)?].name.as_str()))).collect();
        let earlier = self.findings.len();
        self.sub_topologies(&sub_topologies(self.old, &renames), &sub_topologies(self.new, &Renames::new()));
        if self.findings.len() > earlier {
            // What follows would only repeat these.
            return;
        }
        for (old, new) in stores.kept().filter(|(old, new)| old.place != new.place) {
            let cause = format!("the store `{}` moves from {} to {}", old.name, name(old.place), name(new.place));
            let cost = "other tasks restore it from its changelog";
            let finding = self.add(Rule::SubTopologyChanged, &old.name, cause, cost, STOP_FIRST);
            finding.between(old, new).new_group(old.internal_changelog().is_some());
        }
        if self.shows_settings() {
            self.copartitioning(&renames);
        }
    }

    fn sub_topologies(&mut self, before: &BTreeMap<Place, SubTopology>, after: &BTreeMap<Place, SubTopology>) {
        let places: HashMap<&Feed, Place> = after
            .iter()
            .flat_map(|(&place, sub_topology)| sub_topology.feeds.iter().map(move |feed| (feed, place)))
            .collect();
        let mut unexplained: HashSet<Place> = after.keys().copied().collect();
        let mut changed = Vec::new();
        for (&place, old) in before {
            let first = old.feeds.first().and_then(|feed| places.get(feed));
            let Some(&moved) = first.filter(|moved| after[moved].feeds == old.feeds) else {
                changed.push((place, old));
                continue;
            };
            unexplained.remove(&moved);
            if moved != place {
                let cause =
                    format!("{}, which reads {}, becomes {}", name(place), wording::list(&old.listed), name(moved));
                let cost = format!("{DISAGREE}, and any stores of it are restored anew");
                self.add(Rule::SubTopologyMoved, &name(place), cause, cost, STOP_FIRST)
                    .at(old.call, after[&moved].call)
                    .new_group(true);
            }
        }
        for (place, old) in changed {
            let new = unexplained.remove(&place).then(|| &after[&place]);
            let change = match new {
                Some(new) => format!("now reads {}, not {}", wording::list(&new.listed), wording::list(&old.listed)),
                None => format!("is removed; it read {}", wording::list(&old.listed)),
            };
            self.changed(place, &change).at(old.call, new.and_then(|new| new.call));
        }
        for &place in after.keys().filter(|place| unexplained.contains(place)) {
            self.changed(place, &format!("is added; it reads {}", wording::list(&after[&place].listed)))
                .at(None, after[&place].call);
        }
    }

    fn changed(&mut self, place: Place, change: &str) -> &mut Finding {
        let cause = format!("{} {change}", name(place));
        self.add(Rule::SubTopologyChanged, &name(place), cause, DISAGREE, STOP_FIRST).new_group(true)
    }

    fn copartitioning(&mut self, renames: &Renames<'_>) {
        let rename = |topic: &String| renames.get(topic.as_str()).map_or_else(|| topic.clone(), |&new| new.to_owned());
        let renamed = |group: &[String]| Box::from_iter(group.iter().map(rename).collect::<BTreeSet<_>>());
        let before: BTreeSet<_> = self.old.copartitioned.iter().map(|group| renamed(group)).collect();
        let after = &self.new.copartitioned;
        for group in before.symmetric_difference(after) {
            let topics = wording::list(group.iter().map(|topic| format!("`{topic}`")));
            let verb = if after.contains(group) { "now" } else { "no longer" };
            let cause = format!("a join {verb} needs one partition count for {topics}");
            let subject = group.first().map_or("", String::as_str);
            self.add(Rule::SubTopologyChanged, subject, cause, DISAGREE, STOP_FIRST).new_group(true);
        }
    }
}
