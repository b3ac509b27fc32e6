//! A record with its time and headers.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

/// A key and a value, with their time and headers.
///
/// Two records are equal if those four are, whichever partitions they were read from.
#[derive(Clone, Debug, Eq)]
#[non_exhaustive]
pub struct Record<K, V> {
    /// The key.
    pub key: K,
    /// The value.
    pub value: V,
    /// Milliseconds since the Unix epoch.
    pub timestamp: i64,
    /// The headers.
    pub headers: Headers,
    pub(crate) partition: Option<i32>,
}

impl<K: PartialEq, V: PartialEq> PartialEq for Record<K, V> {
    fn eq(&self, other: &Self) -> bool {
        (&self.key, &self.value, self.timestamp, &self.headers)
            == (&other.key, &other.value, other.timestamp, &other.headers)
    }
}

impl<K, V> Record<K, V> {
    /// A record with no headers.
    pub fn new(key: K, value: V, timestamp: i64) -> Self {
        Self { key, value, timestamp, headers: Headers::new(), partition: None }
    }

    /// The partition that it was written to, if it comes from [`Driver::read_records`](crate::Driver::read_records).
    #[must_use]
    pub fn partition(&self) -> Option<i32> {
        self.partition
    }

    /// The same record with another key.
    pub fn with_key<T>(self, key: T) -> Record<T, V> {
        Record { key, value: self.value, timestamp: self.timestamp, headers: self.headers, partition: self.partition }
    }

    /// The same record with another value.
    pub fn with_value<T>(self, value: T) -> Record<K, T> {
        Record { key: self.key, value, timestamp: self.timestamp, headers: self.headers, partition: self.partition }
    }

    /// The same record with a value that is made from its own.
    pub fn map_value<T>(self, mapper: impl FnOnce(V) -> T) -> Record<K, T> {
        Record {
            key: self.key,
            value: mapper(self.value),
            timestamp: self.timestamp,
            headers: self.headers,
            partition: self.partition,
        }
    }

    /// The same record with one more header.
    #[must_use]
    pub fn with_header(mut self, name: impl Into<String>, value: impl Into<Vec<u8>>) -> Self {
        self.headers.push(name, Some(value.into()));
        self
    }
}

/// The headers of a record, in order. A name may repeat, and a value may be null. Cloning them is cheap.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Headers(Option<Arc<Vec<Header>>>);

type Header = (String, Option<Vec<u8>>);

impl Headers {
    /// No headers.
    #[must_use]
    pub const fn new() -> Self {
        Self(None)
    }

    /// Whether there are none.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The value of the last header called `name`, unless it is null.
    #[must_use]
    pub fn get(&self, name: &str) -> Option<&[u8]> {
        self.iter().rfind(|(found, _)| *found == name)?.1
    }

    /// Each name with its value.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&str, Option<&[u8]>)> + ExactSizeIterator {
        let headers = self.0.as_deref().map_or(&[][..], Vec::as_slice);
        headers.iter().map(|(name, value)| (name.as_str(), value.as_deref()))
    }

    /// Adds a header at the end.
    pub fn push(&mut self, name: impl Into<String>, value: Option<Vec<u8>>) {
        Arc::make_mut(self.0.get_or_insert_default()).push((name.into(), value));
    }

    /// Removes every header called `name`.
    pub fn remove(&mut self, name: &str) {
        if let Some(headers) = &mut self.0 {
            Arc::make_mut(headers).retain(|(found, _)| found != name);
        }
        self.0.take_if(|headers| headers.is_empty());
    }
}

/// A key that `process_values` can read and forward but not make, since no repartition follows it.
///
/// A schedule has no record to take one from. It reads them from its store, with
/// [`KeyValueStore::all_fixed`](crate::KeyValueStore::all_fixed) and the like.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FixedKey<K>(pub(crate) K);

impl<K: fmt::Display> fmt::Display for FixedKey<K> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl<K> Deref for FixedKey<K> {
    type Target = K;

    fn deref(&self) -> &K {
        &self.0
    }
}
