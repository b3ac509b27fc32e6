//! The functions that cases name. judge/src/Functions.java has the same ones.

use topo::{BoxError, FixedKey, Record, Session, Windowed};

pub type S = String;
pub type N = Option<String>;

/// What Java's `String.valueOf` makes of a key or a value.
pub trait Text {
    fn text(&self) -> String;
}

impl Text for String {
    fn text(&self) -> String {
        self.clone()
    }
}

impl Text for i64 {
    fn text(&self) -> String {
        self.to_string()
    }
}

impl<T: Text> Text for &T {
    fn text(&self) -> String {
        T::text(self)
    }
}

impl<T: Text> Text for FixedKey<T> {
    fn text(&self) -> String {
        T::text(self)
    }
}

impl<T: Text> Text for Option<T> {
    fn text(&self) -> String {
        self.as_ref().map_or("null".to_owned(), T::text)
    }
}

impl<K: Text, const SIZE_MS: i64> Text for Windowed<K, SIZE_MS> {
    fn text(&self) -> String {
        format!("{}@{}/{}", self.key.text(), self.start, self.end)
    }
}

impl<K: Text> Text for Session<K> {
    fn text(&self) -> String {
        format!("{}@{}/{}", self.key.text(), self.start, self.end)
    }
}

pub fn sum(item: &impl Text) -> i64 {
    item.text().bytes().map(i64::from).sum()
}

/// Keeps totals short.
pub fn tail(text: &str) -> String {
    text[text.len().saturating_sub(12)..].to_owned()
}

fn joined(left: &impl Text, sign: &str, right: &impl Text) -> String {
    tail(&[&left.text(), sign, &right.text()].concat())
}

fn unless_fourth(text: String) -> N {
    Some(text).filter(|text| sum(text) % 4 != 0)
}

/// The first letter of a value, which the script draws from the keys. It is null for `n`.
pub fn foreign(value: &impl Text) -> N {
    value.text().get(..1).filter(|initial| *initial != "n").map(str::to_owned)
}

pub fn keep(key: &impl Text, value: &impl Text) -> bool {
    (sum(key) + sum(value)) % 3 != 0
}

pub fn odd(_: &impl Text, value: &impl Text) -> bool {
    sum(value) % 2 == 1
}

pub fn look(_: &impl Text, _: &impl Text) {}

pub fn consume(_: impl Text, _: impl Text) {}

pub fn mark(value: impl Text) -> S {
    tail(&(value.text() + "'"))
}

pub fn maybe(value: impl Text) -> N {
    unless_fourth(value.text())
}

pub fn letters(value: impl Text) -> Vec<S> {
    value.text().chars().take(2).map(String::from).collect()
}

pub fn rekey(_: &impl Text, value: &impl Text) -> N {
    foreign(value)
}

pub fn key_text(key: &impl Text, _: &impl Text) -> S {
    key.text()
}

pub fn swap(key: impl Text, value: impl Text) -> (N, S) {
    regroup(&key, value)
}

pub fn regroup(key: &impl Text, value: impl Text) -> (N, S) {
    (foreign(&value), joined(&value, "", key))
}

pub fn twice(key: impl Text, value: impl Text) -> [(N, S); 2] {
    [(foreign(&value), key.text()), (Some(key.text()), value.text())]
}

pub fn route(_: &impl Text, value: &impl Text) -> String {
    format!("routed-{}", sum(value) % 2)
}

pub fn event_time<K, V: Text>(record: &Record<K, V>) -> i64 {
    record.timestamp + sum(&record.value) % 9 - 4
}

pub fn own_or_next_time<K, V: Text>(record: &Record<K, V>, partition_time: Option<i64>) -> i64 {
    if sum(&record.value) % 3 == 0 { partition_time.map_or(0, |time| time.saturating_add(1)) } else { record.timestamp }
}

pub fn zero() -> S {
    "0".to_owned()
}

pub fn some_zero() -> N {
    Some(zero())
}

pub fn add(_: &impl Text, value: &impl Text, total: S) -> S {
    joined(&total, "+", value)
}

pub fn subtract<A: Text + From<S>>(_: &impl Text, value: &impl Text, total: A) -> A {
    joined(&total, "-", value).into()
}

pub fn add_or_clear(_: &impl Text, value: &impl Text, total: N) -> N {
    unless_fourth(joined(&total, "+", value))
}

pub fn plus<V: Text + From<S>>(total: V, value: V) -> V {
    joined(&total, "+", &value).into()
}

pub fn minus(total: S, value: S) -> S {
    joined(&total, "-", &value)
}

pub fn unite<A: Text + From<S>>(_: &impl Text, total: A, more: A) -> A {
    joined(&total, "&", &more).into()
}

pub fn pair(left: &impl Text, right: &impl Text) -> S {
    joined(left, "|", right)
}

pub fn pair_left(left: &impl Text, right: Option<&impl Text>) -> S {
    pair(left, &right)
}

pub fn pair_outer(left: Option<&impl Text>, right: Option<&impl Text>) -> S {
    pair(&left, &right)
}

pub fn pair_or_none(left: &impl Text, right: &impl Text) -> N {
    unless_fourth(format!("{}|{}", left.text(), right.text()))
}

/// Fails for about one value in `period`.
pub fn check(value: &impl Text, period: i64) -> Result<(), BoxError> {
    if sum(value) % period == 0 { Err("refused".into()) } else { Ok(()) }
}

pub fn try_keep(key: &impl Text, value: &impl Text) -> Result<bool, BoxError> {
    check(value, 7).map(|()| keep(key, value))
}

pub fn try_mark(value: impl Text) -> Result<S, BoxError> {
    check(&value, 5).map(|()| mark(value))
}

pub fn try_swap(key: impl Text, value: impl Text) -> Result<(N, S), BoxError> {
    check(&value, 4).map(|()| swap(key, value))
}

pub fn try_twice(key: impl Text, value: impl Text) -> Result<[(N, S); 2], BoxError> {
    check(&value, 6).map(|()| twice(key, value))
}

pub fn try_letters(value: impl Text) -> Result<Vec<S>, BoxError> {
    check(&value, 7).map(|()| letters(value))
}

pub fn try_consume(_: impl Text, value: impl Text) -> Result<(), BoxError> {
    check(&value, 3)
}

/// Panics where `check` fails, without the hook's message.
fn insist(value: &impl Text, period: i64) {
    if check(value, period).is_err() {
        std::panic::resume_unwind(Box::new("refused"));
    }
}

pub fn panicky_keep(key: &impl Text, value: &impl Text) -> bool {
    insist(value, 7);
    keep(key, value)
}

pub fn panicky_mark(value: impl Text) -> S {
    insist(&value, 5);
    mark(value)
}

pub fn panicky_add(key: &impl Text, value: &impl Text, total: S) -> S {
    insist(value, 4);
    add(key, value, total)
}

pub fn panicky_pair(left: &impl Text, right: &impl Text) -> S {
    insist(right, 3);
    pair(left, right)
}
