//! Items with the same operator and input can take each other's names without any change to either.

use std::collections::HashMap;
use std::hash::Hash;

use super::{Match, Pairing};
use crate::layout::{Item, Layout};

/// A new item, and the old one with its name.
#[derive(Clone, Copy)]
struct Member {
    old: Option<usize>,
    new: usize,
}

/// What one kind of hint says about a name.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Signal {
    Stayed,
    Moved,
    None,
}

/// The old twins that no hint identifies, and the added twins, each of which could be any of them.
pub struct Ambiguity {
    old: Vec<usize>,
    newcomers: Vec<usize>,
}

impl Ambiguity {
    /// Once successors are known: a newcomer that is just a renamed twin does not make ambiguous those that keep their rank.
    pub fn settle(self, pairing: &mut Pairing<'_>, is_successor: &[bool]) {
        let added = self.newcomers.iter().find(|&&new| !is_successor[new]);
        for old in self.old {
            let Some((new, matched @ Match::Same)) = &mut pairing.namesakes[old] else { continue };
            let has_other_rank = pairing.old[old].twin != pairing.new[*new].twin;
            if let Some(&newcomer) = added.or(self.newcomers.first().filter(|_| has_other_rank)) {
                *matched = Match::Ambiguous(newcomer);
            }
        }
    }
}

pub fn tell_apart(pairing: &mut Pairing<'_>, before: &Layout, after: &Layout) -> Vec<Ambiguity> {
    let kept = pairing.namesakes.iter().enumerate().filter_map(|(old, namesake)| match namesake {
        Some((new, Match::Same)) => Some(Member { old: Some(old), new: *new }),
        _ => None,
    });
    let added = (0..pairing.new.len()).filter(|&new| pairing.fresh[new]).map(|new| Member { old: None, new });
    let mut families: HashMap<_, Vec<Member>> = HashMap::new();
    for member in kept.chain(added) {
        families.entry(after.similarity_key(&pairing.new[member.new])).or_default().push(member);
    }
    let mut ambiguities = Vec::new();
    // Each name is in one family, so their order does not matter.
    for family in families.values().filter(|family| family.len() > 1) {
        ambiguities.push(weigh_hints(pairing, family, before, after));
        if !(before.is_text() && after.is_text()) {
            compare_ranks(pairing, family, before);
        }
    }
    ambiguities
}

fn weigh_hints(pairing: &mut Pairing<'_>, family: &[Member], before: &Layout, after: &Layout) -> Ambiguity {
    let has_sinks = !before.is_lock() && !after.is_lock();
    let has_fingerprints = has_sinks && !before.is_text() && !after.is_text();
    let sinks = signals(pairing, family, |item| has_sinks.then_some(item.hints.sink.as_deref()));
    let fingerprints = signals(pairing, family, |item| item.hints.fingerprint.filter(|_| has_fingerprints));
    let mut ambiguity = Ambiguity { old: Vec::new(), newcomers: Vec::new() };
    for (member, (by_sink, by_fingerprint)) in family.iter().zip(sinks.into_iter().zip(fingerprints)) {
        let shows = |signal: Signal| by_sink == signal || by_fingerprint == signal;
        match member.old {
            Some(_) if shows(Signal::Stayed) => {}
            Some(old) if shows(Signal::Moved) => {
                pairing.namesakes[old] = Some((member.new, Match::Exchanged));
            }
            _ if !pairing.new[member.new].hints.shifts => {}
            Some(old) => ambiguity.old.push(old),
            None => ambiguity.newcomers.push(member.new),
        }
    }
    ambiguity
}

/// A name stayed if it alone has the hint that it had. It moved if another name has come to have that hint.
fn signals<'a, Hint: Eq + Hash>(
    pairing: &Pairing<'a>,
    family: &[Member],
    hint: impl Fn(&'a Item) -> Option<Hint>,
) -> Vec<Signal> {
    #[derive(Default)]
    struct Holders {
        before: usize,
        after: usize,
        gained_by_old_name: bool,
        gained_by_new_name: bool,
    }
    let hints = |member: &Member| (member.old.and_then(|old| hint(&pairing.old[old])), hint(&pairing.new[member.new]));
    let mut holders: HashMap<Option<Hint>, Holders> = HashMap::new();
    for member in family {
        let (old, new) = hints(member);
        let gained = old != new;
        holders.entry(old).or_default().before += 1;
        let of_new = holders.entry(new).or_default();
        of_new.after += 1;
        of_new.gained_by_old_name |= gained && member.old.is_some();
        of_new.gained_by_new_name |= member.old.is_none();
    }
    let judge = |member: &Member| {
        let (old, new) = hints(member);
        let (of_old, of_new) = (&holders[&old], &holders[&new]);
        let shifted = of_old.gained_by_new_name && pairing.new[member.new].hints.shifts;
        match old {
            None => Signal::None,
            _ if old == new && of_old.before == 1 && of_old.after == 1 => Signal::Stayed,
            _ if old != new && (shifted || of_old.gained_by_old_name && of_new.before > 0) => Signal::Moved,
            _ => Signal::None,
        }
    };
    family.iter().map(judge).collect()
}

fn compare_ranks(pairing: &mut Pairing<'_>, family: &[Member], before: &Layout) {
    // Ranks count within a family, and text draws wider ones than source does.
    let mut ranked: HashMap<_, Vec<(usize, usize, usize)>> = HashMap::new();
    for member in family {
        let Some(index) = member.old else { continue };
        if let (Some(old), Some(new)) = (pairing.old[index].twin, pairing.new[member.new].twin) {
            ranked.entry(before.similarity_key(&pairing.old[index])).or_default().push((old, new, index));
        }
    }
    for mut twins in ranked.into_values() {
        twins.sort();
        let mut proper: Vec<usize> = twins.iter().map(|&(_, new, _)| new).collect();
        proper.sort();
        for ((_, new, index), proper) in twins.into_iter().zip(proper) {
            if let (true, Some((_, matched @ Match::Same))) = (new != proper, &mut pairing.namesakes[index]) {
                *matched = Match::Reordered;
            }
        }
    }
}
