//! Items with the same operator and input can take each other's names without any change to either.

use std::collections::HashMap;
use std::hash::Hash;

use super::pairing::{Fit, Pairing};
use crate::upgrade::layout::{Item, Layout};

/// A new item, and the old one with its name.
#[derive(Clone, Copy)]
struct Member {
    old: Option<usize>,
    new: usize,
}

/// What one kind of clue says about a name.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Evidence {
    Stayed,
    Moved,
    None,
}

/// The old items of a family that no clue speaks for, and the new ones that could be any of them.
pub struct Doubt {
    old: Vec<usize>,
    newcomers: Vec<usize>,
}

impl Doubt {
    /// Once successors are known: a newcomer that is just a renamed twin casts no doubt on those that keep their rank.
    pub fn settle(self, pairing: &mut Pairing<'_>, is_successor: &[bool]) {
        let added = self.newcomers.iter().find(|&&new| !is_successor[new]);
        for old in self.old {
            let Some((new, fit @ Fit::Same)) = &mut pairing.namesakes[old] else { continue };
            let has_other_rank = pairing.old[old].twin != pairing.new[*new].twin;
            if let Some(&newcomer) = added.or(self.newcomers.first().filter(|_| has_other_rank)) {
                *fit = Fit::Ambiguous(newcomer);
            }
        }
    }
}

pub fn tell_apart(pairing: &mut Pairing<'_>, before: &Layout, after: &Layout) -> Vec<Doubt> {
    let kept = pairing.namesakes.iter().enumerate().filter_map(|(old, namesake)| match namesake {
        Some((new, Fit::Same)) => Some(Member { old: Some(old), new: *new }),
        _ => None,
    });
    let added = (0..pairing.new.len()).filter(|&new| pairing.fresh[new]).map(|new| Member { old: None, new });
    let mut families: HashMap<_, Vec<Member>> = HashMap::new();
    for member in kept.chain(added) {
        families.entry(after.likeness(&pairing.new[member.new])).or_default().push(member);
    }
    let mut doubts = Vec::new();
    // Each name is in one family, so their order does not matter.
    for family in families.values().filter(|family| family.len() > 1) {
        doubts.push(weigh_clues(pairing, family, before, after));
        if !(before.is_text() && after.is_text()) {
            compare_ranks(pairing, family, before);
        }
    }
    doubts
}

fn weigh_clues(pairing: &mut Pairing<'_>, family: &[Member], before: &Layout, after: &Layout) -> Doubt {
    let has_sinks = !before.is_lock() && !after.is_lock();
    let has_marks = has_sinks && !before.is_text() && !after.is_text();
    let sinks = evidence(pairing, family, |item| has_sinks.then_some(item.clues.sink.as_deref()));
    let marks = evidence(pairing, family, |item| item.clues.mark.filter(|_| has_marks));
    let mut doubt = Doubt { old: Vec::new(), newcomers: Vec::new() };
    for (member, clues) in family.iter().zip(sinks.into_iter().zip(marks)) {
        match (member.old, <[Evidence; 2]>::from(clues)) {
            (Some(_), clues) if clues.contains(&Evidence::Stayed) => {}
            (Some(old), clues) if clues.contains(&Evidence::Moved) => {
                pairing.namesakes[old] = Some((member.new, Fit::Exchanged));
            }
            _ if !pairing.new[member.new].clues.shifts => {}
            (Some(old), _) => doubt.old.push(old),
            (None, _) => doubt.newcomers.push(member.new),
        }
    }
    doubt
}

/// A name stayed if it alone has the clue that it had. It moved if another name has come to have that clue.
fn evidence<'a, Clue: Eq + Hash>(
    pairing: &Pairing<'a>,
    family: &[Member],
    clue: impl Fn(&'a Item) -> Option<Clue>,
) -> Vec<Evidence> {
    #[derive(Default)]
    struct Holders {
        before: usize,
        after: usize,
        gained_by_old_name: bool,
        gained_by_new_name: bool,
    }
    let clues = |member: &Member| (member.old.and_then(|old| clue(&pairing.old[old])), clue(&pairing.new[member.new]));
    let mut holders: HashMap<Option<Clue>, Holders> = HashMap::new();
    for member in family {
        let (old, new) = clues(member);
        let gained = old != new;
        holders.entry(old).or_default().before += 1;
        let of_new = holders.entry(new).or_default();
        of_new.after += 1;
        of_new.gained_by_old_name |= gained && member.old.is_some();
        of_new.gained_by_new_name |= member.old.is_none();
    }
    let judge = |member: &Member| {
        let (old, new) = clues(member);
        let (of_old, of_new) = (&holders[&old], &holders[&new]);
        let shifted = of_old.gained_by_new_name && pairing.new[member.new].clues.shifts;
        match old {
            None => Evidence::None,
            _ if old == new && of_old.before == 1 && of_old.after == 1 => Evidence::Stayed,
            _ if old != new && (shifted || of_old.gained_by_old_name && of_new.before > 0) => Evidence::Moved,
            _ => Evidence::None,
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
            ranked.entry(before.likeness(&pairing.old[index])).or_default().push((old, new, index));
        }
    }
    for mut twins in ranked.into_values() {
        twins.sort_unstable();
        let mut proper: Vec<usize> = twins.iter().map(|&(_, new, _)| new).collect();
        proper.sort_unstable();
        for ((_, new, index), proper) in twins.into_iter().zip(proper) {
            if let (true, Some((_, fit @ Fit::Same))) = (new != proper, &mut pairing.namesakes[index]) {
                *fit = Fit::Reordered;
            }
        }
    }
}
