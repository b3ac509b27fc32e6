//! Findings about the application id, the sources, and topic names that brokers cannot tell apart.

use std::collections::{HashMap, HashSet};

use super::Findings;
use crate::contents::{Holder, ItemName};
use crate::layout::{Feed, Item, Layout};
use crate::wording::STOP_FIRST;
use crate::{ChangeKind, Rule, Subject, Verdict};

impl Findings<'_> {
    pub(super) fn application_id(&mut self) {
        match (&self.old.application_id, &self.new.application_id) {
            (Some(old), Some(new)) if old != new => {
                let cause = format!("the application id changes from `{old}` to `{new}`");
                let cost = "every store starts empty, and the committed offsets stay with the old group";
                let advice = format!("keep `{old}`, unless you mean to start anew");
                self.add(Rule::ApplicationIdChanged, old, cause, cost, advice).new_group(true);
            }
            (Some(id), None) | (None, Some(id)) if self.shows_settings() => {
                let cause = format!("only one side declares the application id `{id}`");
                let cost = "if the other runs under another id, all state stays behind";
                let advice = format!("make sure that both use it, and {STOP_FIRST}");
                self.add(Rule::DeclarationChanged, id, cause, cost, advice);
            }
            _ => {}
        }
    }

    pub(super) fn sources(&mut self) {
        let (before, after) = (self.old, self.new);
        let stored: HashSet<&Feed> = before.stores.iter().flat_map(|store| store.lineage.feeds()).collect();
        for new in after.sources.iter().filter(|new| before.source(&new.feed).is_none()) {
            self.note(Subject::Topic, new.feed.name(), ChangeKind::Added);
        }
        for old in &before.sources {
            let name = old.feed.name();
            let Some(new) = after.source(&old.feed) else {
                self.note(Subject::Topic, name, ChangeKind::Removed);
                continue;
            };
            // Without formats, nothing shows whether the stores downstream keep the source's types.
            let feeds_store = stored.contains(&old.feed) || stored.contains(&Feed::Others);
            let verdict = if feeds_store { Verdict::StateLoss } else { Verdict::Drain };
            if let Some(finding) = self.declared_types(ItemName::new(Holder::Source, name), &old.types, &new.types) {
                finding.at(old.call, new.call).at_most(verdict);
                self.note(Subject::Topic, name, ChangeKind::Altered);
            }
        }
    }

    pub(super) fn collisions(&mut self) {
        let key = |topic: &Topic<'_>| (topic.item.is_some(), topic.name.replace('.', "_"));
        let (old_topics, new_topics) = (topics(self.old), topics(self.new));
        let kept: HashSet<_> = new_topics.iter().map(|topic| (topic.item.is_some(), &topic.name)).collect();
        let gone = old_topics.iter().filter(|topic| !kept.contains(&(topic.item.is_some(), &topic.name)));
        let gone: HashMap<_, _> = gone.map(|topic| (key(topic), topic)).collect();
        for new in &new_topics {
            let Some(old) = gone.get(&key(new)) else { continue };
            let cause = format!("the new topic `{}` differs from the old `{}` only in `.` and `_`", new.name, old.name);
            let cost = "brokers refuse to create it while the old one exists";
            let advice = "keep the old spelling, or choose a name that differs in more";
            let call = |topic: &Topic<'_>| topic.item.and_then(|item| item.hints.call);
            let finding =
                self.add(Rule::TopicCollision, old.item.map_or(&old.name, |item| &item.name), cause, cost, advice);
            finding.at(call(old), call(new)).at_most(old.cost_of_deleting).new_group(true);
        }
    }
}

struct Topic<'a> {
    name: String,
    /// Present for an internal topic, whose full name starts with the application id.
    item: Option<&'a Item>,
    cost_of_deleting: Verdict,
}

fn topics(layout: &Layout) -> Vec<Topic<'_>> {
    let topic = |name, item, cost_of_deleting| Topic { name, item, cost_of_deleting };
    let stores = layout.stores.iter();
    let changelogs =
        stores.filter_map(|store| Some(topic(store.internal_changelog()?, Some(store), Verdict::StateLoss)));
    let repartitions = layout.repartitions.iter().map(|item| topic(item.name.clone(), Some(item), Verdict::Drain));
    let sources = layout.sources.iter().filter(|source| matches!(source.feed, Feed::Topic(_)));
    let sources = sources.map(|source| topic(source.feed.name().to_owned(), None, Verdict::Drain));
    changelogs.chain(repartitions).chain(sources).collect()
}
