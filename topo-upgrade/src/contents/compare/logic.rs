//! Where no sample record vouches for a store, any edit of the closures upstream of it is for the author to review.

use super::ContentsDiff;
use crate::contents::{Contents, Holder, Kept, Role};
use crate::{Rule, Verdict};

pub fn compare(old: &Contents, new: &Contents, kept: &[Kept], diff: &mut ContentsDiff) {
    for kept in kept.iter().filter(|kept| kept.holder == Holder::Store) {
        let Some((before, after)) = old.logic.of(&kept.old).zip(new.logic.of(&kept.new)) else { continue };
        let item = kept.old_name();
        // The records for the new filters take every path, so the next lock guards the store again.
        let only_filters = before.shaping == after.shaping && old.reaches(&item) && new.reaches(&kept.new_name());
        let is_shown = diff.findings.iter().any(|it| {
            it.is_about(&item)
                && it.verdict >= Verdict::Review
                && !matches!(it.rule, Rule::FormatChanged | Rule::FormatUnsound)
        });
        if before.whole == after.whole || only_filters || is_shown || diff.rehearsed.contains(&item) {
            continue;
        }
        let cost = match (&old.rehearsal, &new.rehearsal) {
            (Some(_), Some(_)) if old.reaches(&item) => "the locked records no longer reach it as they did",
            (Some(_), Some(_)) => "no locked record takes every path to it",
            _ => "they were not run in both versions",
        };
        let cause = format!("the closures upstream of {item} have changed");
        let cost = format!("{cost}, so nothing shows that it gets the same keys and values");
        diff.findings.push(kept.loss(Rule::LogicChanged, Role::Value, "", cause, &cost));
    }
}
