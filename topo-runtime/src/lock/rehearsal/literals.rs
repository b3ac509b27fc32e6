//! Puts the literals of the closures into records, to find those that the code treats apart.
//!
//! A text is special in a field if two decoys have the same effect there, and it has another. The lock keeps a record
//! with each special literal. One that the old code did not have was to it what a decoy is to the new code: so the run
//! with the decoy stands in for the old version, which can no longer be run.

use std::collections::BTreeSet;

use serde_json::Value;
use topo_upgrade::contents::{Clue, Clues, Datum, Entry, Guess, ItemName, Scenario};

use super::START_MS;
use super::drafts::{DraftGroup, RecordDraft, ScriptWriter, replaced};
use super::runner::{ScriptRunner, SentRecord};
use crate::lock::values;

/// Of the fields to try, where a closure mentions none of the record's own.
const MOST_PLACES: usize = 8;

/// The leaves that a closure may compare with its literals, each with the index of its record.
pub fn places(group: &[RecordDraft<'_>], clues: &Clues, writer: &ScriptWriter) -> Vec<(usize, String, Value)> {
    let leaves = group.iter().enumerate();
    let leaves =
        leaves.flat_map(|(index, it)| it.leaves().into_iter().map(move |(pointer, leaf)| (index, pointer, leaf)));
    let fields: BTreeSet<String> = clues.words.iter().filter_map(Clue::field).map(values::field_of).collect();
    let mentions = |pointer: &str| pointer.split('/').skip(2).any(|step| fields.contains(&values::field_of(step)));
    let (mut own, others): (Vec<_>, Vec<_>) =
        leaves.filter(|(_, pointer, _)| writer.is_read(pointer)).partition(|(_, pointer, _)| mentions(pointer));
    // The closure may get what another has taken from the record.
    let is_plain = |pointer: &str| pointer.matches('/').count() == 1;
    let takes_all = own.is_empty();
    own.extend(others.into_iter().filter(|(_, pointer, _)| takes_all || is_plain(pointer)).take(MOST_PLACES));
    own
}

/// Whether the field is the last one before the literal or the first one after it, as in `order.cents > 100`.
pub fn stand_together(clues: &Clues, literal: &Clue, pointer: &str) -> bool {
    let field = values::field_of(pointer);
    let is_next = |words: &mut dyn Iterator<Item = &Clue>| {
        words.filter_map(Clue::field).take(2).any(|name| values::field_of(name) == field)
    };
    let mut positions =
        clues.words.iter().enumerate().filter(|(_, word)| *word == literal).map(|(position, _)| position);
    positions.any(|at| is_next(&mut clues.words[..at].iter().rev()) || is_next(&mut clues.words[at..].iter()))
}

/// What to put in the place of `leaf`: a text whole, as either end and between parts, or a number and its neighbours.
pub fn forms(literal: &Clue, leaf: &Value) -> Vec<Value> {
    match (literal, leaf) {
        (Clue::Text(text), Value::String(own)) => {
            let parts = ["12", "34", "56", "78", "90"].join(text);
            [text.clone(), format!("{text}{own}"), format!("{own}{text}"), parts, format!("12{text}34")]
                .map(Value::from)
                .into()
        }
        (Clue::Number(number), Value::Number(_)) => {
            [0, 1, -1].into_iter().filter_map(|step| near(number, step)).collect()
        }
        (Clue::Number(number), Value::String(_)) => {
            let lengths =
                number.parse().into_iter().filter(|length| (1..=300).contains(length)).flat_map(|it| [it, it + 1]);
            let digits = [0, 1].into_iter().filter_map(|step| near(number, step)).map(|it| it.to_string());
            digits.chain(lengths.map(|length: usize| "7".repeat(length))).map(Value::from).collect()
        }
        _ => Vec::new(),
    }
}

fn near(number: &str, step: i64) -> Option<Value> {
    values::scaled(&serde_json::from_str(number).ok()?, 1, step)
}

/// A text that is as long as `text` and looks like it.
fn decoy(text: &str, letters: &str, sign: char) -> String {
    let has_letters = text.contains(char::is_alphanumeric);
    let each = |(own, letter): (char, char)| match own {
        'a'..='z' | '0'..='9' => letter,
        'A'..='Z' => letter.to_ascii_uppercase(),
        _ if has_letters => own,
        _ => sign,
    };
    text.chars().zip(letters.chars().cycle()).map(each).collect()
}

pub struct LiteralTrials<'a, Settings> {
    pub runner: &'a ScriptRunner<'a, Settings>,
    pub writer: &'a ScriptWriter,
    /// The literals of the old version, if it was rehearsed with them.
    pub old_literals: Option<&'a BTreeSet<String>>,
    pub scripts: Vec<Vec<SentRecord>>,
    pub guesses: Vec<Guess>,
}

impl<'a, Settings> LiteralTrials<'a, Settings> {
    pub fn is_new(&self, literal: &Clue) -> bool {
        let Some((old, text)) = self.old_literals.zip(literal.literal()) else { return false };
        // `> 100` may become `>= 101`, and a second 1,000 milliseconds.
        let is_alike = |old: f64, new: f64| (old - new).abs() <= 1.0 || old == new * 1e3 || old * 1e3 == new;
        match (literal, text.parse()) {
            (Clue::Number(_), Ok(new)) => !old.iter().filter_map(|old| old.parse().ok()).any(|old| is_alike(old, new)),
            _ => !old.contains(text),
        }
    }

    pub fn run(&mut self, group: &[RecordDraft<'a>], clues: &Clues, literal: &Clue) {
        let places = places(group, clues, self.writer);
        let is_beside = |pointer: &str, leaf: &Value| leaf.is_number() && stand_together(clues, literal, pointer);
        let has_neighbour = places.iter().any(|(_, pointer, leaf)| is_beside(pointer, leaf));
        for (index, pointer, leaf) in &places {
            let with = |value: Value| {
                group[*index].with(pointer, value).map(|mut draft| {
                    draft.pinned.insert(pointer.clone());
                    replaced(group, *index, draft)
                })
            };
            match literal {
                Clue::Text(text) => self.text(text, leaf, &with),
                Clue::Number(number) if is_beside(pointer, leaf) || leaf.is_number() && !has_neighbour => {
                    self.number(number, &with)
                }
                _ => None,
            };
        }
    }

    fn record(&self, group: &[RecordDraft<'a>]) -> Scenario {
        self.runner.record(&self.writer.twice(group, START_MS))
    }

    fn text(&mut self, text: &str, leaf: &Value, with: &dyn Fn(Value) -> Option<DraftGroup<'a>>) -> Option<()> {
        let texts = [text.to_owned(), decoy(text, "qzx", '~'), decoy(text, "jxq", '^')];
        let [own, first, second] = texts.clone().map(|text| forms(&Clue::Text(text), leaf));
        for ((own, first), second) in own.into_iter().zip(first).zip(second) {
            let (own, first) = (with(own)?, with(first)?);
            let undisguised = |group: &[RecordDraft<'a>]| undisguised(self.record(group), &texts[1..], text);
            let (mut found, mut predicted) = (undisguised(&own), undisguised(&first));
            if writes(&found, None) == writes(&predicted, None) {
                continue;
            }
            // A hash or a part of the text differs for any two.
            let control = undisguised(&with(second)?);
            retain([&mut found, &mut predicted], |predicted, item| {
                writes(predicted, Some(item)) == writes(&control, Some(item))
            });
            if writes(&found, None) != writes(&predicted, None) {
                self.scripts.push(self.writer.twice(&own, START_MS));
                let guess = Guess { literal: text.to_owned(), scenarios: vec![predicted, found] };
                self.guesses.extend(self.is_new(&Clue::Text(text.to_owned())).then_some(guess));
                break;
            }
        }
        Some(())
    }

    /// A number is special to the stores that get the same on each side of it, and not the same on both.
    fn number(&mut self, number: &str, with: &dyn Fn(Value) -> Option<DraftGroup<'a>>) -> Option<()> {
        let group = |step: i64| with(near(number, step)?);
        // Each starts with empty stores, since a filter that moves ends the comparison of a scenario.
        self.scripts.extend([-1, 0, 1].into_iter().filter_map(group).map(|group| self.writer.twice(&group, START_MS)));
        self.is_new(&Clue::Number(number.to_owned())).then_some(())?;
        let around = || [-2, -1, 0, 1, 2].map(|step| group(step).map(|group| self.record(&group)));
        let [lowest, below, at, above, highest] = self.runner.uncounted(around);
        let (lowest, below, at, above, highest) = (lowest?, below?, at?, above?, highest?);
        let is_flat = |item: &ItemName| {
            let of = |scenario| writes(scenario, Some(item));
            of(&lowest) == of(&below) && of(&above) == of(&highest)
        };
        for (mut one, mut other) in [(below.clone(), at.clone()), (at, above.clone())] {
            retain([&mut other, &mut one], |_, item| is_flat(item));
            one.steps.iter_mut().zip(&other.steps).for_each(|(one, other)| one.record = other.record.clone());
            self.guesses.push(Guess { literal: number.to_owned(), scenarios: vec![one, other] });
        }
        Some(())
    }
}

/// What each step writes to `item`, or to any.
fn writes<'s>(scenario: &'s Scenario, item: Option<&ItemName>) -> Vec<(usize, &'s (ItemName, Entry))> {
    let all =
        scenario.steps.iter().enumerate().flat_map(|(index, step)| step.writes.iter().map(move |write| (index, write)));
    all.filter(|(_, (own, _))| item.is_none_or(|item| own == item)).collect()
}

/// Keeps in both only the writes to the items that pass `test`, which gets the second as it was.
fn retain(scenarios: [&mut Scenario; 2], test: impl Fn(&Scenario, &ItemName) -> bool) {
    let items = scenarios.iter().flat_map(|scenario| writes(scenario, None)).map(|(_, (item, _))| item.clone());
    let mut items: BTreeSet<ItemName> = items.collect();
    items.retain(|item| test(scenarios[1], item));
    for step in scenarios.into_iter().flat_map(|scenario| &mut scenario.steps) {
        step.writes.retain(|(item, _)| items.contains(item));
    }
}

/// With `text` in the place of each decoy, in whichever case the code has left it.
fn undisguised(mut scenario: Scenario, decoys: &[String], text: &str) -> Scenario {
    let cases: [fn(&str) -> String; 3] = [str::to_owned, str::to_lowercase, str::to_uppercase];
    let restore = |entry: &mut Entry| {
        for datum in entry.key.iter_mut().chain(&mut entry.value) {
            let Ok(mut own) = String::from_utf8(datum.bytes()) else { continue };
            for (decoy, case) in decoys.iter().flat_map(|decoy| cases.map(|case| (decoy, case))) {
                own = own.replace(&case(decoy), &case(text));
            }
            *datum = Datum::new(own.as_bytes());
        }
    };
    for step in &mut scenario.steps {
        restore(&mut step.record);
        step.writes.iter_mut().for_each(|(_, entry)| restore(entry));
        step.writes.sort();
    }
    scenario
}
