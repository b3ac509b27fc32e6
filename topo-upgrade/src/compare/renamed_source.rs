//! A source topic gets a new name. Behind a repartition topic, no store depends on that topic's partitions.

use super::Findings;
use crate::layout::{Feed, Layout, Source};
use crate::{ChangeKind, Rule, Subject};

/// The old name and the new, if one source is gone and another has its place in a sub-topology without stores.
pub fn find<'a>(old: &'a Layout, new: &'a Layout) -> Option<(&'a Feed, &'a Feed)> {
    let only_in = |one: &'a Layout, other: &Layout| -> Option<&'a Source> {
        let mut own = one.sources.iter().filter(|source| other.source(&source.feed).is_none());
        let is_stateless = |source: &&Source| one.stores.iter().all(|store| store.place != source.place);
        let is_repartitioned =
            |source: &&Source| one.repartitions.iter().any(|it| it.lineage.feeds().any(|feed| *feed == source.feed));
        own.next().filter(|_| own.next().is_none()).filter(is_stateless).filter(is_repartitioned)
    };
    let (from, to) = only_in(old, new).zip(only_in(new, old))?;
    (from.place == to.place).then_some((&from.feed, &to.feed))
}

/// The old layout as if it had read the new topic, so that all else is compared as usual.
pub fn apply(old: &Layout, from: &Feed, to: &Feed) -> Layout {
    let mut layout = old.clone();
    layout.sources.iter_mut().filter(|source| source.feed == *from).for_each(|source| source.feed = to.clone());
    for item in layout.stores.iter_mut().chain(&mut layout.repartitions).chain(&mut layout.own_topics) {
        let routes = &mut item.lineage.routes;
        routes.iter_mut().filter(|(feed, _)| feed == from).for_each(|(feed, _)| *feed = to.clone());
        routes.sort_by(|(one, _), (other, _)| one.cmp(other));
    }
    layout.sort();
    layout
}

impl Findings<'_> {
    pub(super) fn renamed_source(&mut self, from: &Feed, to: &Feed) {
        let cause = format!("the topology now reads {to} in place of {from}");
        let cost = "the stores keep what they got, which is right if the new topic carries on the old one";
        let advice = format!("let the old version read {from} to its end, then stop all instances");
        let call = |layout: &Layout| layout.source(to).and_then(|source| source.call);
        let (old, new) = (call(self.old), call(self.new));
        self.add(Rule::InputsChanged, from.name(), cause, cost, advice).at(old, new).new_group(true);
        self.note(Subject::Topic, to.name(), ChangeKind::Renamed { from: from.name().to_owned() });
    }
}
