//! Records that are still being made up, the ways to vary them, and the scripts in which they are sent.

use std::collections::BTreeSet;

use serde_json::Value;
use topo_upgrade::contents::CLOCK;

use super::inputs::SampledSource;
use super::runner::SentRecord;
use super::{START_MS, STEP_MS};
use crate::lock::{sampler, values};

const DAY_MS: i64 = 86_400_000;
/// A record this late closes the windows. It is still so long ago that it is never taken for the time of day.
const LATE_MS: i64 = START_MS + 200 * DAY_MS;
const NEW_YEAR_MS: i64 = 1_704_067_200_000;
/// How many fields get a record of their own, in which only they change.
const MOST_VARIED_FIELDS: usize = 6;

#[derive(Clone)]
pub struct RecordDraft<'a> {
    pub source: &'a SampledSource,
    /// It has a `key`, and a `value` unless that is null.
    pub record: Value,
    /// The leaves that it needs as they are, to get where it goes.
    pub pinned: BTreeSet<String>,
}

/// Records that are sent together.
pub type DraftGroup<'a> = Vec<RecordDraft<'a>>;

/// A way to vary all leaves of a record. Those that are equal stay equal, so that joins still match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// Other numbers under the same texts, so that a total has something else to add.
    Higher,
    /// For the numbers that are a quantity, a rating or an index.
    Small,
    Large,
    Negative,
    Zero,
    /// For the closures that parse a text.
    Digits,
    /// Blanks at both ends, punctuation, a letter beyond ASCII, and more than most keys are cut to.
    Untidy,
    Empty,
    /// Each date on a day of its own.
    Spread,
    YearEnd,
    YearStart,
    Late,
    /// Other texts, which make other keys.
    Stranger,
}

impl Style {
    /// Those in which every path is tried.
    pub const VARIATIONS: [Self; 11] = {
        use Style::*;
        [Small, Large, Negative, Zero, Digits, Untidy, Empty, Spread, YearEnd, YearStart, Stranger]
    };

    /// When its first record is sent.
    pub fn start_ms(self) -> i64 {
        match self {
            Self::YearEnd => NEW_YEAR_MS - 30_000,
            Self::YearStart => NEW_YEAR_MS + 30_000,
            Self::Late => LATE_MS,
            _ => START_MS,
        }
    }

    fn vary(self, pointer: &str, leaf: &Value, is_time: bool) -> Option<Value> {
        let own = sampler::number(&[pointer.to_owned()]);
        let date = |day: &str, time: &str| match leaf.as_str().filter(|text| values::is_date(text))? {
            text if text.len() < 19 => Some(day.into()),
            text => Some(format!("{day}{}{time}{}", text.get(10..11)?, text.get(19..)?).into()),
        };
        let text = leaf.as_str().filter(|text| !values::is_date(text));
        match self {
            Self::Spread if is_time && leaf.is_i64() => Some((START_MS + own.cast_signed() * 1_000_003).into()),
            Self::YearEnd | Self::YearStart | Self::Late if is_time && leaf.is_i64() => Some(self.start_ms().into()),
            Self::Spread => date(
                &format!("2023-{:02}-{}", 1 + own % 12, 10 + own % 19),
                &format!("{:02}:{}:00", own % 23, 10 + own % 50),
            ),
            Self::YearEnd => date("2023-12-31", "23:59:30"),
            Self::YearStart => date("2024-01-01", "00:00:30"),
            Self::Late => date("2024-06-01", "22:13:20"),
            Self::Higher => values::scaled(leaf, 2, 7).filter(|_| pointer.starts_with("/value") && !is_time),
            Self::Small => {
                leaf.as_i64().map(|it| (2 + it.rem_euclid(3)).into()).or_else(|| Some((leaf.as_f64()? / 1e4).into()))
            }
            Self::Large => values::scaled(leaf, 1_000, 0),
            Self::Negative => values::scaled(leaf, -1, 0).filter(|_| !is_time),
            Self::Zero => values::scaled(leaf, 0, 0).filter(|_| !is_time),
            Self::Digits => text?.rsplit_once(' ').map(|(_, digits)| digits.into()),
            Self::Untidy => Some(format!(" /{}-É_a.B/c:d@e,f;g|h?i=j#k+{}/ ", text?, "l".repeat(40)).into()),
            Self::Empty => text.filter(|_| pointer.starts_with("/value")).map(|_| "".into()),
            Self::Stranger => text.and_then(|_| values::other(leaf, "stranger")),
        }
    }
}

impl<'a> RecordDraft<'a> {
    pub fn new(source: &'a SampledSource) -> Self {
        Self { source, record: source.record(), pinned: BTreeSet::new() }
    }

    /// `None` if its types do not read it.
    fn input(&self, timestamp: i64) -> Option<SentRecord> {
        let SampledSource { topic, key, value, .. } = self.source;
        let value = self.record.get("value").map_or(Some(None), |own| value.encode(own).map(Some))?;
        Some(SentRecord { topic: topic.clone(), key: Some(key.encode(&self.record["key"])?), value, timestamp })
    }

    pub fn leaves(&self) -> Vec<(String, Value)> {
        values::leaves(&self.record)
    }

    /// `None` if it has no such place, or its types refuse the value there.
    pub fn with(&self, pointer: &str, value: Value) -> Option<Self> {
        let mut draft = self.clone();
        *draft.record.pointer_mut(pointer)? = value;
        draft.input(0).map(|_| draft)
    }

    /// A leaf that its type refuses stays as it is.
    pub fn changed(&self, mut change: impl FnMut(&str, &Value) -> Option<Value>) -> Self {
        let changes = self.leaves().into_iter().filter_map(|(pointer, leaf)| Some((change(&pointer, &leaf)?, pointer)));
        let (changes, mut all): (Vec<_>, _) = (changes.collect(), self.clone());
        for (value, pointer) in &changes {
            all.record.pointer_mut(pointer).into_iter().for_each(|leaf| leaf.clone_from(value));
        }
        if changes.is_empty() || all.input(0).is_some() {
            return all;
        }
        changes.into_iter().fold(self.clone(), |draft, (value, pointer)| draft.with(&pointer, value).unwrap_or(draft))
    }

    pub fn tombstone(&self) -> Self {
        Self { record: serde_json::json!({ "key": self.record["key"] }), ..self.clone() }
    }

    /// With several entries in each list and map.
    pub fn widened(&self) -> Self {
        let value = self.record.get("value").map(|value| values::widened(value, &self.source.value.shape, 3));
        value.and_then(|value| self.with("/value", value)).unwrap_or_else(|| self.clone())
    }
}

/// `group` with `draft` in the place of the one at `index`.
pub fn replaced<'a>(group: &[RecordDraft<'a>], index: usize, draft: RecordDraft<'a>) -> DraftGroup<'a> {
    let mut group = group.to_vec();
    group[index] = draft;
    group
}

/// Turns groups into scripts.
pub struct ScriptWriter {
    /// The fields that the closures mention, and those among them that a timestamp is taken from.
    pub fields: BTreeSet<String>,
    pub times: BTreeSet<String>,
    /// Whether there are processors, which may read the wall clock.
    pub has_clock: bool,
}

impl ScriptWriter {
    /// Whether a closure may read the leaf. A key or a value that has no fields goes by any name.
    pub fn is_read(&self, pointer: &str) -> bool {
        pointer.matches('/').count() == 1
            || pointer.split('/').skip(2).any(|step| self.fields.contains(&values::field_of(step)))
    }

    fn is_time(&self, pointer: &str) -> bool {
        let named =
            ["_at", "At", "_at_ms", "AtMs", "time", "Time", "time_ms", "stamp", "stamp_ms", "/ts", "_ts", "date"];
        named.iter().any(|end| pointer.ends_with(end)) || self.times.contains(&values::field_of(pointer))
    }

    pub fn styled<'a>(&self, group: &[RecordDraft<'a>], style: Style, keeps_pins: bool) -> DraftGroup<'a> {
        let each = |draft: &RecordDraft<'a>| {
            let is_free = |pointer: &str| !(keeps_pins && draft.pinned.contains(pointer));
            draft.changed(|pointer, leaf| style.vary(pointer, leaf, self.is_time(pointer)).filter(|_| is_free(pointer)))
        };
        group.iter().map(each).collect()
    }

    /// The rounds a second apart. In each, the tables come first.
    pub fn script(&self, rounds: &[DraftGroup<'_>], start_ms: i64) -> Vec<SentRecord> {
        let mut script = Vec::from_iter(self.clock(start_ms));
        for (round, first) in rounds.iter().zip((start_ms..).step_by(STEP_MS as usize)) {
            let (tables, streams): (Vec<_>, Vec<_>) = round.iter().partition(|draft| draft.source.is_table);
            script.extend(tables.into_iter().chain(streams).zip(first..).filter_map(|(draft, time)| draft.input(time)));
        }
        script
    }

    fn clock(&self, timestamp: i64) -> Option<SentRecord> {
        self.has_clock.then(|| SentRecord { topic: CLOCK.to_owned(), key: None, value: None, timestamp })
    }

    /// Sent twice, so that a total adds to itself and each side of a join finds the other.
    pub fn twice(&self, group: &[RecordDraft<'_>], start_ms: i64) -> Vec<SentRecord> {
        self.script(&[group.to_vec(), self.styled(group, Style::Higher, true)], start_ms)
    }

    /// What closes the windows and makes the schedules run.
    pub fn ending(&self, group: &[RecordDraft<'_>]) -> Vec<SentRecord> {
        self.script(&[self.styled(group, Style::Late, false)], LATE_MS)
    }

    pub fn twice_and_end(&self, group: &[RecordDraft<'_>]) -> Vec<SentRecord> {
        [self.twice(group, START_MS), self.ending(group)].concat()
    }

    /// The same records again, then with one field changed at a time, so that first and last, and least and most differ.
    pub fn thorough(&self, group: &[RecordDraft<'_>]) -> Vec<SentRecord> {
        let mut rounds = vec![group.to_vec(), group.to_vec()];
        for draft in group {
            let read = draft.leaves().into_iter().filter(|(it, _)| it.starts_with("/value") && self.is_read(it));
            for (pointer, leaf) in read.take(MOST_VARIED_FIELDS) {
                let others = [values::other(&leaf, "again"), values::scaled(&leaf, 1, -1)];
                rounds
                    .extend(others.into_iter().flatten().filter_map(|other| Some(vec![draft.with(&pointer, other)?])));
            }
        }
        let mut script = self.script(&rounds, START_MS);
        // One that is out of order.
        script.extend(
            self.styled(group, Style::Higher, true).iter().filter_map(|draft| draft.input(START_MS + STEP_MS / 2)),
        );
        [script, self.ending(group)].concat()
    }
}
