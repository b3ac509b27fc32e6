//! Which new store or topic each old one has become.

mod twins;

use std::collections::{HashMap, VecDeque};

use topo_core::rules::counter_in;

use crate::layout::{Feed, Item, Layout, Overlap, Route, SimilarityKey, lock_words};
use crate::wording;

/// How the new holder of a name relates to the old one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Match {
    Same,
    /// The same operator, but its keys or some of its inputs change.
    Altered,
    /// Another kind of aggregation, or a processor, on the same input, which may well store the same.
    OtherAggregation,
    OtherOperator,
    OtherInput,
    /// It reads the result of more or fewer aggregations.
    OtherStage,
    /// Its functions or outputs are now those of a like item.
    Exchanged,
    /// Like items have changed places, unless their outputs were renamed.
    Reordered,
    /// The new item with this index could be the old one just as well.
    Ambiguous(usize),
}

impl Match {
    fn of(old: &Item, new: &Item, shows_stages: bool) -> Self {
        let known = !old.operators.is_empty() && !new.operators.is_empty();
        let other_stage = |(_, before, after): (_, Route, Route)| before.aggregations != after.aggregations;
        let is_other_operator = known && !old.operators.iter().any(|operator| new.operators.contains(operator));
        let are_both = |words: &[&str]| old.operators.iter().chain(&new.operators).all(|word| words.contains(word));
        let are_aggregations = are_both(&[&lock_words::STREAM_AGGREGATIONS[..], &lock_words::PROCESSOR].concat())
            || are_both(&lock_words::TABLE_AGGREGATIONS);
        match old.lineage.overlap(&new.lineage) {
            Overlap::Different => Self::OtherInput,
            _ if is_other_operator && !are_aggregations => Self::OtherOperator,
            _ if shows_stages && old.lineage.shared(&new.lineage).any(other_stage) => Self::OtherStage,
            _ if is_other_operator => Self::OtherAggregation,
            Overlap::Same if old.lineage.key_change(&new.lineage).is_none() => Self::Same,
            _ => Self::Altered,
        }
    }

    /// Whether the name has gone to something else.
    pub fn is_foreign(self) -> bool {
        !matches!(self, Self::Same | Self::Altered | Self::Ambiguous(_))
    }
}

pub struct Pairing<'a> {
    pub old: &'a [Item],
    pub new: &'a [Item],
    /// For each old item, the new one with its name.
    pub namesakes: Vec<Option<(usize, Match)>>,
    /// For each old item, the new one that does its work under another name.
    pub successors: Vec<Option<usize>>,
    /// For each new item, whether its name is new.
    pub fresh: Vec<bool>,
}

impl<'a> Pairing<'a> {
    pub fn new(before: &Layout, after: &Layout, old: &'a [Item], new: &'a [Item]) -> Self {
        let shows_settings = !before.is_text() && !after.is_text();
        let mut fresh = vec![true; new.len()];
        let namesake = |item: &Item| {
            let index = new.binary_search_by(|other| other.name.cmp(&item.name)).ok()?;
            fresh[index] = false;
            Some((index, Match::of(item, &new[index], shows_settings)))
        };
        let namesakes = old.iter().map(namesake).collect();
        let mut pairing = Self { old, new, namesakes, successors: vec![None; old.len()], fresh };
        let ambiguities = twins::tell_apart(&mut pairing, before, after);
        let is_successor = pairing.find_successors(before, after);
        pairing.find_rebuilt();
        ambiguities.into_iter().for_each(|ambiguity| ambiguity.settle(&mut pairing, &is_successor));
        pairing
    }

    /// The old and the new item for each name that has stayed with its operator.
    pub fn kept(&self) -> impl Iterator<Item = (&'a Item, &'a Item)> {
        self.old.iter().zip(&self.namesakes).zip(&self.successors).filter_map(|((old, namesake), successor)| {
            let (new, matched) = (*namesake)?;
            (!matched.is_foreign() || matched == Match::OtherAggregation && successor.is_none())
                .then(|| (old, &self.new[new]))
        })
    }

    /// The new items that have a new name, and are no old one renamed.
    pub fn added(&self) -> impl Iterator<Item = &'a Item> {
        let mut added = self.fresh.clone();
        self.successors.iter().flatten().for_each(|&successor| added[successor] = false);
        self.new.iter().zip(added).filter_map(|(new, added)| added.then_some(new))
    }

    /// A store with a backfill reads no old entry, so it may replace one of another operator. Its name must show that,
    /// unless it is another aggregation of the same records.
    fn find_rebuilt(&mut self) {
        let added: Vec<&Item> = self.added().filter(|new| new.built_from().is_some()).collect();
        for new in added {
            let is_replaced = |&index: &usize| {
                let old = &self.old[index];
                let is_alike = Match::of(old, new, true) == Match::OtherAggregation
                    && old.operators != lock_words::PROCESSOR
                    && old.lineage.key_change(&new.lineage).is_none();
                (self.namesakes[index].is_none() && self.successors[index].is_none())
                    && old.lineage.overlap(&new.lineage) != Overlap::Different
                    && (is_alike || wording::next_version(&old.name) == new.name)
            };
            if let Some(index) = (0..self.old.len()).find(is_replaced) {
                self.successors[index] = self.new.iter().position(|item| item.name == new.name);
            }
        }
    }

    /// Finds the new name of each old item that lost its own. Returns which new items are such successors.
    ///
    /// Items are paired by structure, one [`MatchLevel`] at a time from the closest resemblance to the loosest, and in the
    /// order of the source on a tie. Say that a `filter` is added before two counts:
    ///
    /// ```text
    /// old: STORE-1 counts `a` into `x`      new: STORE-2 counts `a` into `x`
    ///      STORE-5 counts `b` into `y`           STORE-6 counts `b` into `z`
    /// ```
    ///
    /// No name is kept, so all four are free. At `MatchLevel::Hints` nothing pairs, as the filter changed the fingerprints.
    /// At `MatchLevel::Sink`, STORE-1 and STORE-2 have one key (count, from `a`, into `x`) and pair. The output of the other
    /// count was renamed too, so STORE-5 and STORE-6 pair only at `MatchLevel::Settings`, whose key leaves the output out.
    fn find_successors(&mut self, before: &Layout, after: &Layout) -> Vec<bool> {
        let has_sinks = !before.is_lock() && !after.is_lock();
        let shows_settings = !before.is_text() && !after.is_text();
        let mut new_matches = vec![None; self.new.len()];
        self.namesakes.iter().flatten().for_each(|&(index, matched)| new_matches[index] = Some(matched));
        let mut taken = vec![false; self.new.len()];

        let mut levels = [
            MatchLevel::Hints,
            MatchLevel::Sink,
            MatchLevel::Settings,
            MatchLevel::Operator,
            MatchLevel::Inputs,
            MatchLevel::Stem,
        ];
        if !shows_settings {
            // Text blurs the inputs of a join's stores, and there the stem says more about a store than they do.
            levels[3..].rotate_right(1);
        }
        for level in levels {
            if level <= MatchLevel::Sink && !has_sinks {
                continue;
            }
            // A name whose inputs were merely altered keeps its owner, unless another item is exactly what that owner
            // used to be. Then statements were swapped, or the counter shifted.
            let is_free = |matched: Option<Match>| {
                matched.is_none_or(|matched| {
                    matched.is_foreign() || matched == Match::Altered && level <= MatchLevel::Settings
                })
            };
            let mut candidates: HashMap<PairingKey<'_>, VecDeque<usize>> = HashMap::new();
            for index in in_order(self.new).filter(|&index| !taken[index] && is_free(new_matches[index])) {
                candidates
                    .entry(PairingKey::new(&self.new[index], level, shows_settings))
                    .or_default()
                    .push_back(index);
            }
            for index in in_order(self.old) {
                let (old, namesake) = (&self.old[index], self.namesakes[index]);
                let matched = namesake.map(|(_, matched)| matched);
                if self.successors[index].is_some() || !is_free(matched) {
                    continue;
                }
                let Some(queue) = candidates.get_mut(&PairingKey::new(old, level, shows_settings)) else { continue };
                let is_successor = |&candidate: &usize| {
                    // An explicit name goes to another item only in a swap, and an item with other keys is no party to one.
                    let has_other_keys = shows_settings && old.has_same_keys(&self.new[candidate]) == Some(false);
                    let may_be_swap = !self.fresh[candidate] && !has_other_keys;
                    let plausible = matched != Some(Match::Altered) || old.has_counter() || may_be_swap;
                    let alike = match Match::of(old, &self.new[candidate], shows_settings) {
                        // Equal feeds prove nothing when only one side may list too many.
                        Match::Same => {
                            level >= MatchLevel::Operator || old.lineage.loose == self.new[candidate].lineage.loose
                        }
                        Match::Altered => level >= MatchLevel::Operator,
                        _ => false,
                    };
                    plausible && alike && self.new[candidate].name != old.name
                };
                // The first candidate may be its own namesake. Trying only a few keeps the search linear.
                let Some(position) = queue.iter().take(4).position(is_successor) else { continue };
                self.successors[index] = queue.remove(position);
                self.successors[index].into_iter().for_each(|successor| taken[successor] = true);
            }
        }
        for (namesake, successor) in self.namesakes.iter_mut().zip(&self.successors) {
            if let (Some((_, matched @ Match::Altered)), Some(_)) = (namesake, successor) {
                *matched = Match::OtherInput;
            }
        }
        taken
    }
}

/// Twins by their rank, and the rest by their counters.
fn in_order(items: &[Item]) -> impl Iterator<Item = usize> {
    let mut order: Vec<usize> = (0..items.len()).collect();
    order.sort_by_key(|&index| (items[index].twin, counter_in(&items[index].name).map(|(_, counter)| counter)));
    order.into_iter()
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum MatchLevel {
    Hints,
    Sink,
    Settings,
    Operator,
    Inputs,
    /// Only the generated part of the name, for when the inputs differ or text blurs them.
    Stem,
}

/// What two items must share to be paired at a level.
#[derive(Default, PartialEq, Eq, Hash)]
struct PairingKey<'a> {
    fingerprint: Option<u64>,
    sink: Option<&'a str>,
    similarity_key: Option<SimilarityKey<'a>>,
    operators: &'a [&'static str],
    feeds: Vec<&'a Feed>,
    stem: Option<&'a str>,
}

impl<'a> PairingKey<'a> {
    fn new(item: &'a Item, level: MatchLevel, shows_settings: bool) -> Self {
        let stem = Some(counter_in(&item.name).map_or(item.name.as_str(), |(stem, _)| stem));
        if level == MatchLevel::Stem {
            return Self { stem, ..Self::default() };
        }
        Self {
            fingerprint: item.hints.fingerprint.filter(|_| shows_settings && level == MatchLevel::Hints),
            sink: item
                .hints
                .sink
                .as_deref()
                .filter(|_| level <= MatchLevel::Sink || !shows_settings && level == MatchLevel::Operator),
            similarity_key: (shows_settings && level <= MatchLevel::Settings).then(|| item.similarity_key(true)),
            operators: if shows_settings && level <= MatchLevel::Operator { &item.operators } else { &[] },
            feeds: item.lineage.feeds().collect(),
            stem: stem.filter(|_| !shows_settings && level <= MatchLevel::Settings),
        }
    }
}
