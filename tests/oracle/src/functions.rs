//! The user's functions. Values are positive, so that a total of zero means no rows.
//!
//! A run ends with records that only move time on. Their keys pass every filter and never change, so they reach every
//! operator in every partition, and meet no other key.

use std::ops::Range;

use topo::{BoxError, Context, FixedKey, KeyValueStore, Record, Session, Windowed};

pub const KEYS: i64 = 4;
pub const CLOSING_KEYS: Range<i64> = 100..106;

/// A key with the start and the end of its window.
pub type FullKey = (i64, Option<(i64, i64)>);

pub trait Key {
    fn full(&self) -> FullKey;

    fn closes(&self) -> bool {
        CLOSING_KEYS.contains(&self.full().0)
    }
}

impl Key for FullKey {
    fn full(&self) -> FullKey {
        *self
    }
}

impl Key for i64 {
    fn full(&self) -> FullKey {
        (*self, None)
    }
}

impl<const SIZE_MS: i64> Key for Windowed<i64, SIZE_MS> {
    fn full(&self) -> FullKey {
        (self.key, Some((self.start, self.end)))
    }
}

impl Key for Session<i64> {
    fn full(&self) -> FullKey {
        (self.key, Some((self.start, self.end)))
    }
}

/// The key of an output. It is null for a record that only moves time on.
pub fn label<K: Key, V>(key: &K, _: &V) -> Option<String> {
    (!key.closes()).then(|| format!("{:?}", key.full()))
}

pub fn keep<K: Key>(key: &K, value: &i64) -> bool {
    key.closes() || value % 3 != 0
}

pub fn is_poison<K: Key>(key: &K, value: i64) -> bool {
    !key.closes() && value % 11 == 7
}

/// Panics for poison, without the hook's message.
pub fn sound<'v, K: Key>(key: &K, value: &'v i64) -> &'v i64 {
    if is_poison(key, *value) { std::panic::resume_unwind(Box::new("poison")) } else { value }
}

pub fn reject<K: Key>(key: &K, value: &i64) -> bool {
    !key.closes() && value % 4 == 1
}

pub fn has_rows(_: &i64, total: &i64) -> bool {
    *total != 0
}

pub fn bump(value: i64) -> i64 {
    value * 7 % 97 + 1
}

pub fn try_bump(value: i64) -> Result<i64, BoxError> {
    Ok(bump(value))
}

pub fn twice(value: i64) -> [i64; 2] {
    [value, bump(value)]
}

pub fn rekey<K: Key>(key: &K, value: &i64) -> i64 {
    if key.closes() { key.full().0 } else { (key.full().0 + value) % KEYS }
}

pub fn swap(key: i64, value: i64) -> (i64, i64) {
    (rekey(&key, &value), bump(value))
}

pub fn spread(key: i64, value: i64) -> [(i64, i64); 2] {
    [swap(key, value), swap(key, value + 1)]
}

pub fn regroup<K: Key>(key: &K, value: i64) -> (i64, i64) {
    (rekey(key, &value), value)
}

/// It is null for some rows, and for others a key that no table has.
pub fn foreign(key: i64, value: &i64) -> Option<i64> {
    if key.closes() { Some(key) } else { (value % 7 != 0).then_some(value % (KEYS + 1)) }
}

pub fn pair_outer(left: Option<&i64>, right: Option<&i64>) -> i64 {
    (left.unwrap_or(&0) * 31 + right.unwrap_or(&0) * 17) % 997 + 1
}

pub fn pair_left(left: &i64, right: Option<&i64>) -> i64 {
    pair_outer(Some(left), right)
}

pub fn pair(left: &i64, right: &i64) -> i64 {
    pair_left(left, Some(right))
}

/// It is not zero, so that taking it for an old value shows.
pub const INITIAL: i64 = 5;

pub fn initial() -> i64 {
    INITIAL
}

pub fn add(_: &i64, value: &i64, total: i64) -> i64 {
    total + value
}

pub fn add_sound(key: &i64, value: &i64, total: i64) -> i64 {
    total + sound(key, value)
}

pub fn add_twice(_: &i64, value: &i64, total: i64) -> i64 {
    total + 2 * value
}

pub fn subtract(_: &i64, value: &i64, total: i64) -> i64 {
    total - value
}

pub fn merge(_: &i64, one: i64, other: i64) -> i64 {
    one + other - INITIAL
}

pub fn plus(total: i64, value: i64) -> i64 {
    total + value
}

pub fn minus(total: i64, value: i64) -> i64 {
    total - value
}

pub fn forward_swapped(record: Record<i64, i64>, context: &mut Context<'_, '_, i64, i64>) -> Result<(), BoxError> {
    let (key, value) = swap(record.key, record.value);
    context.forward(record.with_key(key).with_value(value))
}

pub fn never_earlier(record: &Record<i64, i64>, partition_time: Option<i64>) -> i64 {
    record.timestamp.max(partition_time.unwrap_or(0))
}

pub fn odd_keys_first(key: &i64, _: &i64, _: u32) -> Option<u32> {
    (!key.closes() && key % 2 == 1).then_some(0)
}

/// It skips a record that is not where `odd_keys_first` has sent it.
pub fn add_to(
    sums: KeyValueStore<i64, i64>,
    record: Record<FixedKey<i64>, i64>,
    context: &mut Context<'_, '_, FixedKey<i64>, i64>,
) -> Result<(), BoxError> {
    if odd_keys_first(&record.key, &record.value, 0).is_some_and(|first| first.cast_signed() != context.partition()) {
        return Ok(());
    }
    let nearest = sums.scan(context, ..=*record.key)?.rev().next(context)?;
    let sum = nearest.filter(|entry| entry.key == *record.key).map_or(0, |entry| entry.value) + record.value;
    sums.put(context, &*record.key, &sum)?;
    context.forward(record.with_value(sum))
}
