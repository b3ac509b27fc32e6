//! Where the records of a store or a topic come from, in terms that stateless edits do not change.

use std::fmt;
use std::rc::Rc;

/// What a source subscribes to.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Feed {
    Topic(Rc<str>),
    Pattern(Rc<str>),
    /// In a lineage, all but the first few.
    Others,
}

impl Feed {
    pub fn name(&self) -> &str {
        match self {
            Self::Topic(name) | Self::Pattern(name) => name,
            Self::Others => "others",
        }
    }
}

impl fmt::Display for Feed {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Topic(topic) => write!(out, "`{topic}`"),
            Self::Pattern(pattern) => write!(out, "the pattern `{pattern}`"),
            Self::Others => out.write_str("others"),
        }
    }
}

/// A summary of all paths from one feed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Route {
    pub fewest_key_changes: usize,
    pub most_key_changes: usize,
    /// The distinct operators that make them, up to a limit.
    pub key_changers: usize,
    /// The most on one path. Unknown in text.
    pub aggregations: usize,
}

impl Route {
    /// The paths of `self`, each continued by those of `rest`.
    pub fn then(self, rest: Self) -> Self {
        Self {
            fewest_key_changes: self.fewest_key_changes.saturating_add(rest.fewest_key_changes),
            most_key_changes: self.most_key_changes.saturating_add(rest.most_key_changes),
            key_changers: self.key_changers.saturating_add(rest.key_changers),
            aggregations: self.aggregations.saturating_add(rest.aggregations),
        }
    }

    /// The paths of both.
    pub fn or(self, other: Self) -> Self {
        Self {
            fewest_key_changes: self.fewest_key_changes.min(other.fewest_key_changes),
            most_key_changes: self.most_key_changes.max(other.most_key_changes),
            key_changers: self.key_changers.max(other.key_changers),
            aggregations: self.aggregations.max(other.aggregations),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Lineage {
    /// Sorted by feed.
    pub routes: Vec<(Feed, Route)>,
    /// The key changes are only bounds, as text does not show what a named operator does.
    pub estimated: bool,
    /// It may hold too many feeds, as text does not show which processors only read a store.
    pub loose: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overlap {
    Same,
    /// Feeds were only added, or only removed.
    Nested,
    Different,
}

impl Lineage {
    pub fn feeds(&self) -> impl ExactSizeIterator<Item = &Feed> {
        self.routes.iter().map(|(feed, _)| feed)
    }

    pub fn most_key_changes(&self) -> usize {
        self.routes.iter().map(|(_, route)| route.most_key_changes).max().unwrap_or(0)
    }

    fn route(&self, feed: &Feed) -> Option<Route> {
        self.routes.binary_search_by(|(own, _)| own.cmp(feed)).ok().map(|index| self.routes[index].1)
    }

    fn may_have(&self, feed: &Feed) -> bool {
        match self.routes.as_slice() {
            [.., (last, _), (Feed::Others, _)] if feed > last => true,
            _ => self.route(feed).is_some(),
        }
    }

    pub fn overlap(&self, other: &Self) -> Overlap {
        let within = |part: &Self, whole: &Self| part.feeds().all(|feed| *feed == Feed::Others || whole.may_have(feed));
        let (grew, shrank) = (within(self, other), within(other, self));
        let may_be_same = match (self.loose, other.loose) {
            (false, false) => self.feeds().eq(other.feeds()),
            (false, true) => grew,
            (true, false) => shrank,
            (true, true) => grew || shrank,
        };
        match (may_be_same, grew || shrank) {
            (true, _) => Overlap::Same,
            (false, true) => Overlap::Nested,
            (false, false) => Overlap::Different,
        }
    }

    /// The old and the new route of each feed that both have.
    pub fn shared<'a>(&'a self, new: &'a Self) -> impl Iterator<Item = (&'a Feed, Route, Route)> {
        let same_others = !self.loose && !new.loose && self.feeds().eq(new.feeds());
        let routes = self.routes.iter().filter(move |(feed, _)| same_others || *feed != Feed::Others);
        routes.filter_map(|(feed, route)| Some((feed, *route, new.route(feed)?)))
    }

    /// A feed whose keys change in another way, and whether more than before.
    pub fn key_change<'a>(&'a self, new: &'a Self) -> Option<(&'a Feed, bool)> {
        let estimated = self.estimated || new.estimated;
        self.shared(new).find_map(|(feed, before, after)| {
            let fewest = after.fewest_key_changes.cmp(&before.fewest_key_changes);
            let most = after.most_key_changes.cmp(&before.most_key_changes);
            let change = fewest.then(most).then(after.key_changers.cmp(&before.key_changers));
            // Naming an operator widens the bounds. Only a real change moves both the same way.
            (change.is_ne() && (!estimated || fewest == most && most.is_ne())).then_some((feed, change.is_gt()))
        })
    }
}
