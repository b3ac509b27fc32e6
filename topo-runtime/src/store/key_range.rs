//! The keys between two bounds, by the order of their values. A store has them in the order of their bytes.

use std::cmp::Ordering;
use std::ops::Bound;

use super::{Direction, Page};
use crate::codec::ByteOrder;

/// Set in the first byte of a negative number.
const SIGN: u8 = 0x80;

#[derive(Clone)]
pub(crate) struct KeyRange {
    pub order: ByteOrder,
    pub start: Bound<Vec<u8>>,
    pub end: Bound<Vec<u8>>,
}

/// A stretch of the store, and the way to walk it.
pub(super) struct Span {
    pub from: Vec<u8>,
    /// The first key beyond it. Without one, it goes on to the end of the store.
    pub to: Option<Vec<u8>>,
    pub direction: Direction,
}

fn is_negative(order: ByteOrder, key: &[u8]) -> bool {
    matches!(order, ByteOrder::Signed | ByteOrder::Float) && key.first().is_some_and(|first| first & SIGN != 0)
}

fn float(bytes: &[u8]) -> Option<f64> {
    bytes.try_into().map(f64::from_be_bytes).or_else(|_| bytes.try_into().map(f32::from_be_bytes).map(f64::from)).ok()
}

/// The order in which a scan gives keys. Among floats, -0.0 comes before 0.0, and NaN last.
pub(crate) fn compare_keys(order: ByteOrder, one: &[u8], other: &[u8]) -> Ordering {
    match (is_negative(order, one), is_negative(order, other)) {
        (true, true) if order == ByteOrder::Float => other.cmp(one),
        (is_one_negative, is_other_negative) => is_other_negative.cmp(&is_one_negative).then_with(|| one.cmp(other)),
    }
}

impl KeyRange {
    /// The keys whose bytes begin with `prefix`.
    pub fn with_prefix(prefix: &[u8]) -> Self {
        let end =
            prefix.iter().rposition(|&byte| byte < u8::MAX).map(|last| [&prefix[..last], &[prefix[last] + 1]].concat());
        Self {
            order: ByteOrder::Natural,
            start: Bound::Included(prefix.to_vec()),
            end: end.map_or(Bound::Unbounded, Bound::Excluded),
        }
    }

    pub fn contains(&self, key: &[u8]) -> bool {
        let compare = |bound: &[u8]| match self.order {
            ByteOrder::Float => float(key)?.partial_cmp(&float(bound)?),
            order => Some(compare_keys(order, key, bound)),
        };
        let is_within = |bound: &Bound<Vec<u8>>, inwards: Ordering| match bound {
            Bound::Included(bound) => compare(bound).is_some_and(|side| side != inwards.reverse()),
            Bound::Excluded(bound) => compare(bound) == Some(inwards),
            Bound::Unbounded => true,
        };
        is_within(&self.start, Ordering::Greater) && is_within(&self.end, Ordering::Less)
    }

    /// Where in the store the rest of its keys lie, in the order of the scan. A span may have other keys at its ends.
    ///
    /// The negative numbers lie after the others: `-2..=3` has the spans from -2 to the end, and from 0 to 3.
    pub(super) fn spans(&self, page: &Page) -> impl Iterator<Item = Span> {
        let is_ascending = page.direction == Direction::Ascending;
        let signs = match (self.order, is_ascending) {
            (ByteOrder::Signed | ByteOrder::Float, true) => &[true, false][..],
            (ByteOrder::Signed | ByteOrder::Float, false) => &[false, true],
            _ => &[false],
        };
        let [start, end] = [(&self.start, SIGN), (&self.end, 0)].map(|(bound, sign_of_zero)| {
            let (Bound::Included(key) | Bound::Excluded(key)) = bound else { return None };
            // 0.0 and -0.0 are equal, so a bound at either reaches both.
            let is_zero = self.order == ByteOrder::Float && float(key) == Some(0.0);
            Some(if is_zero { [&[sign_of_zero], &key[1..]].concat() } else { key.clone() })
        });
        signs.iter().filter_map(move |&are_negative| {
            let is_reversed = are_negative && self.order == ByteOrder::Float;
            let mut span = Span {
                from: if are_negative { vec![SIGN] } else { Vec::new() },
                to: (signs.len() > 1 && !are_negative).then(|| vec![SIGN]),
                direction: if is_ascending == is_reversed { Direction::Descending } else { Direction::Ascending },
            };
            for (key, is_least, is_included) in
                [(&start, true, true), (&end, false, true), (&page.after, is_ascending, false)]
            {
                match key {
                    Some(key) if is_negative(self.order, key) == are_negative => {
                        span.narrow(key, is_least != is_reversed, is_included);
                    }
                    // A least key that is positive leaves no negative ones, and the other way round.
                    Some(_) if is_least == are_negative => return None,
                    _ => {}
                }
            }
            span.to.as_ref().is_none_or(|to| span.from < *to).then_some(span)
        })
    }
}

impl Span {
    fn narrow(&mut self, key: &[u8], is_first: bool, is_included: bool) {
        // No key lies between one and the same with a zero appended.
        let bound = if is_first == is_included { key.to_vec() } else { [key, &[0]].concat() };
        if is_first {
            self.from = bound.max(std::mem::take(&mut self.from));
        } else if self.to.as_ref().is_none_or(|to| bound < *to) {
            self.to = Some(bound);
        }
    }

    pub fn contains(&self, key: &[u8]) -> bool {
        *self.from <= *key && self.to.as_deref().is_none_or(|to| key < to)
    }
}
