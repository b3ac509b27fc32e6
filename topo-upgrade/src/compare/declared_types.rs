//! The types that sources and stores declare, which are all there is to compare when a side has no formats.

use std::collections::BTreeSet;

use super::Findings;
use crate::contents::{ItemName, JSON, Unchecked};
use crate::wording::{self, STOP_FIRST};
use crate::{Finding, Rule};

const BUILT_IN: [&str; 11] = ["String", "Vec<u8>", "bool", "i16", "i32", "i64", "u16", "u32", "u64", "f32", "f64"];

impl Findings<'_> {
    /// Each of `old` and `new` is "K, V" for one way in which `item` is declared.
    pub(super) fn declared_types(
        &mut self,
        item: ItemName,
        old: &BTreeSet<String>,
        new: &BTreeSet<String>,
    ) -> Option<&mut Finding> {
        // A lock file that has formats has no declared types.
        let has_formats = |layout: &crate::Layout, types: &BTreeSet<String>| {
            layout.contents.is_some() && (layout.is_lock() || !types.is_empty())
        };
        let (old_has_formats, new_has_formats) = (has_formats(self.old, old), has_formats(self.new, new));
        let hides_types = old_has_formats && self.old.is_lock() || new_has_formats && self.new.is_lock();
        let plain = |types: &BTreeSet<String>| types.iter().map(|types| without_paths(types)).collect::<BTreeSet<_>>();
        let (old, new) = (plain(old), plain(new));
        if old == new || !self.shows_settings() || hides_types || old_has_formats && new_has_formats {
            return None;
        }
        if old.is_subset(&new) || new.is_subset(&old) {
            let cause =
                format!("only one side declares the types {} for {item}", spell(old.symmetric_difference(&new)));
            let advice = format!("make sure that both sides read the same bytes, and {STOP_FIRST}");
            let cost = "a change of types would go unseen";
            return Some(self.add(Rule::DeclarationChanged, &item.name, cause, cost, advice));
        }
        let cause = format!("the types of {item} change from {} to {}", spell(old.iter()), spell(new.iter()));
        let is_other_codec =
            |(old, new): (Option<&str>, Option<&str>)| old.zip(new).is_some_and(|(old, new)| old != new);
        let has_other_codec = old.iter().zip(&new).any(|(old, new)| codecs(old).zip(codecs(new)).any(is_other_codec));
        let (cost, advice) = if has_other_codec {
            (
                "bytes written for the old types are read as the new",
                "undo the change, or give each store of these values a new name, the old one in `.formerly`, and a `.migrate`",
            )
        } else if self.old.is_lock() {
            // The spelling is all that this file guards, so it must go on guarding it.
            (
                "the lock file has no formats, so it does not show whether the bytes are the same",
                "run `cargo topo lock` on the deployed source first, or accept it if a type was only renamed",
            )
        } else {
            let help = "give the const a `#[lock]`, and compare the commits with `cargo topo diff --against`";
            let what = format!("whether the bytes stay the same when {cause}");
            self.unchecked.push(Unchecked { item, what, help });
            return None;
        };
        Some(self.add(Rule::TypeChanged, &item.name, cause, cost, advice))
    }
}

fn spell<'a>(types: impl Iterator<Item = &'a String>) -> String {
    wording::list(types.map(|types| format!("`<{types}>`")).collect::<Vec<_>>())
}

/// Moving a type or running rustfmt changes neither its bytes nor this.
fn without_paths(types: &str) -> String {
    let pieces = types.split_inclusive(|letter: char| !(letter.is_alphanumeric() || matches!(letter, '_' | ':')));
    pieces.filter_map(|piece| piece.rsplit("::").next()).collect::<String>().replace(", )", ")")
}

/// The codec of the key and that of the value, where the spelling gives it away.
fn codecs(types: &str) -> impl Iterator<Item = Option<&str>> {
    let mut depth = 0_usize;
    let at_top = move |letter: char| {
        depth = (depth + usize::from("<([".contains(letter))).saturating_sub(usize::from(">)]".contains(letter)));
        letter == ',' && depth == 0
    };
    types.split(at_top).map(str::trim).map(|spelt| {
        let spelt = spelt.strip_prefix("Option<").and_then(|inner| inner.strip_suffix('>')).unwrap_or(spelt);
        if spelt.starts_with("Json<") { Some(JSON) } else { BUILT_IN.contains(&spelt).then_some(spelt) }
    })
}
