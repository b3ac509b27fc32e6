//! Follows records through the topics that a topology writes with `to` and reads back.

use super::{Feed, Item, Layout, Lineage};

impl Layout {
    /// The same layout, with each of its own topics replaced in every lineage by what is written to that topic.
    ///
    /// A topic stays if `other` reads it without writing it, since then others write it too.
    pub(crate) fn through_own_topics(&self, other: &Self) -> Option<Self> {
        if self.own_topics.is_empty() {
            return None;
        }
        let mut layout = self.clone();
        for index in 0..layout.own_topics.len() {
            let topic = &mut layout.own_topics[index];
            let feed = Feed::Topic(topic.name.as_str().into());
            // A retry topic feeds itself.
            topic.lineage.routes.retain(|(own, _)| *own != feed);
            let is_shared = other.source(&feed).is_some() && other.own_topic(&topic.name).is_none();
            if is_shared || topic.lineage.routes.is_empty() {
                continue;
            }
            let written = topic.lineage.clone();
            let items = layout.stores.iter_mut().chain(&mut layout.repartitions).chain(&mut layout.own_topics);
            items.for_each(|item| item.replace_feed(&feed, &written));
        }
        Some(layout)
    }
}

impl Item {
    fn replace_feed(&mut self, feed: &Feed, written: &Lineage) {
        let Ok(position) = self.lineage.routes.binary_search_by(|(own, _)| own.cmp(feed)) else { return };
        let (_, rest) = self.lineage.routes.remove(position);
        let routes = &mut self.lineage.routes;
        for (feed, first) in &written.routes {
            let route = first.then(rest);
            match routes.binary_search_by(|(own, _)| own.cmp(feed)) {
                Ok(index) => routes[index].1 = routes[index].1.or(route),
                Err(index) => routes.insert(index, (feed.clone(), route)),
            }
        }
        self.lineage.estimated |= written.estimated;
        // A `group_by` that ignores the key does so wherever the key came from. Any other count is now too short.
        self.nearby.effective_keys.take_if(|keys| !keys.after_group_by);
    }
}
