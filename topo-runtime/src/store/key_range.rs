//! The keys between two bounds, by the order of their values. A store has them in the order of their bytes.

use std::cmp::Ordering;
use std::ops::Bound;

use crate::codec::ByteOrder;

/// Set in the first byte of a negative number.
const SIGN: u8 = 0x80;

/// A stretch of the store that includes its ends. Without a last key, it goes on to the end of the store.
type Span = (Vec<u8>, Option<Vec<u8>>);

#[derive(Clone)]
pub(crate) struct KeyRange {
    pub order: ByteOrder,
    pub start: Bound<Vec<u8>>,
    pub end: Bound<Vec<u8>>,
}

fn is_negative(number: &[u8]) -> bool {
    number.first().is_some_and(|first| first & SIGN != 0)
}

fn float(bytes: &[u8]) -> Option<f64> {
    bytes.try_into().map(f64::from_be_bytes).or_else(|_| bytes.try_into().map(f32::from_be_bytes).map(f64::from)).ok()
}

/// How the values of two keys compare. A NaN compares with nothing.
pub(crate) fn compare_keys(order: ByteOrder, one: &[u8], other: &[u8]) -> Option<Ordering> {
    match order {
        ByteOrder::Signed => Some(is_negative(other).cmp(&is_negative(one)).then_with(|| one.cmp(other))),
        ByteOrder::Float => float(one)?.partial_cmp(&float(other)?),
        _ => Some(one.cmp(other)),
    }
}

impl KeyRange {
    pub fn contains(&self, key: &[u8]) -> bool {
        let is_within = |bound: &Bound<Vec<u8>>, inwards: Ordering| match bound {
            Bound::Included(bound) => {
                compare_keys(self.order, key, bound).is_some_and(|side| side != inwards.reverse())
            }
            Bound::Excluded(bound) => compare_keys(self.order, key, bound) == Some(inwards),
            Bound::Unbounded => true,
        };
        is_within(&self.start, Ordering::Greater) && is_within(&self.end, Ordering::Less)
    }

    /// Where in the store its keys lie. A span may have a few other keys at its ends.
    ///
    /// The negative numbers come after the others: `-2..=3` has the spans from 0 to 3, and from -2 to the end.
    pub(super) fn spans(&self) -> Vec<Span> {
        let [start, end] = [&self.start, &self.end].map(|bound| match bound {
            Bound::Included(key) | Bound::Excluded(key) => Some(key.clone()),
            Bound::Unbounded => None,
        });
        let Some(length) = start.as_ref().or(end.as_ref()).map(Vec::len) else { return vec![(Vec::new(), None)] };
        let number = |first: u8, rest: u8| [first].into_iter().chain([rest].repeat(length.saturating_sub(1))).collect();
        let (zero, greatest, least): (Vec<u8>, _, Vec<u8>) = (number(0, 0), number(!SIGN, 0xff), number(SIGN, 0));
        // A bound of the other sign leaves one key, since 0.0 and -0.0 are equal.
        let positive = |bound: Option<Vec<u8>>| bound.map(|key| if is_negative(&key) { zero.clone() } else { key });
        let negative = |bound: Option<Vec<u8>>, or: Vec<u8>| bound.map(|key| if is_negative(&key) { key } else { or });
        let from_zero = (positive(start.clone()).unwrap_or_default(), positive(end.clone()).or(Some(greatest)));
        match self.order {
            ByteOrder::Signed => {
                let minus_one: Vec<u8> = number(0xff, 0xff);
                vec![from_zero, (negative(start, minus_one.clone()).unwrap_or(least), negative(end, minus_one))]
            }
            ByteOrder::Float => {
                vec![from_zero, (negative(end, least.clone()).unwrap_or(least.clone()), negative(start, least))]
            }
            _ => vec![(start.unwrap_or_default(), end)],
        }
    }
}
