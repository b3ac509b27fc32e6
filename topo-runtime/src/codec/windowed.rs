//! The keys of windowed tables.

use super::format::{Format, Window};
use super::probe::TypeProbe;
use super::{ByteReader, Codec, CodecContext};
use crate::error::BoxError;

/// A key in a time window or a sliding window of `SIZE_MS` milliseconds.
///
/// It has the bytes of Kafka's `TimeWindowedSerde`. Those hold only the start, so the size is part of the type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Windowed<K, const SIZE_MS: i64> {
    /// The key of the grouped records.
    pub key: K,
    /// The first millisecond of the window.
    pub start: i64,
    /// `start + SIZE_MS`. A sliding window includes it; a time window does not.
    pub end: i64,
}

/// A key in a session. It has the bytes of Kafka's `SessionWindowedSerde`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Session<K> {
    /// The key of the grouped records.
    pub key: K,
    /// The time of its first record.
    pub start: i64,
    /// The time of its last record.
    pub end: i64,
}

impl<K, const SIZE_MS: i64> Windowed<K, SIZE_MS> {
    /// The window of `key` that begins at `start`.
    pub const fn new(key: K, start: i64) -> Self {
        Self { key, start, end: start.saturating_add(SIZE_MS) }
    }

    /// The same window, of another key.
    pub fn map_key<K2>(self, function: impl FnOnce(K) -> K2) -> Windowed<K2, SIZE_MS> {
        Windowed { key: function(self.key), start: self.start, end: self.end }
    }
}

impl<K> Session<K> {
    /// The session of `key` from `start` to `end`.
    pub const fn new(key: K, start: i64, end: i64) -> Self {
        Self { key, start, end }
    }

    /// The same session, of another key.
    pub fn map_key<K2>(self, function: impl FnOnce(K) -> K2) -> Session<K2> {
        Session { key: function(self.key), start: self.start, end: self.end }
    }
}

impl<K: Codec, const SIZE_MS: i64> Codec for Windowed<K, SIZE_MS> {
    const FORMAT: Format = K::FORMAT.windowed(Window::Time { size_ms: SIZE_MS });

    fn type_probe() -> TypeProbe {
        K::type_probe()
    }

    fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        self.key.encode(bytes)?;
        self.start.encode(bytes)
    }

    fn decode(bytes: &[u8]) -> Result<Self, BoxError> {
        Self::read(bytes, K::decode)
    }

    fn encode_with(&self, context: &CodecContext<'_>, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        self.key.encode_with(context, bytes)?;
        self.start.encode(bytes)
    }

    fn decode_with(context: &CodecContext<'_>, bytes: &[u8]) -> Result<Self, BoxError> {
        Self::read(bytes, |key| K::decode_with(context, key))
    }
}

impl<K: Codec, const SIZE_MS: i64> Windowed<K, SIZE_MS> {
    fn read(bytes: &[u8], read_key: impl Fn(&[u8]) -> Result<K, BoxError>) -> Result<Self, BoxError> {
        let mut reader = ByteReader::new(bytes);
        let key = read_key(reader.all_but(Self::FORMAT.window_bytes())?)?;
        Ok(Self::new(key, reader.i64()?))
    }
}

impl<K: Codec> Codec for Session<K> {
    const FORMAT: Format = K::FORMAT.windowed(Window::Session);

    fn type_probe() -> TypeProbe {
        K::type_probe()
    }

    fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        self.key.encode(bytes)?;
        self.write_window(bytes)
    }

    fn decode(bytes: &[u8]) -> Result<Self, BoxError> {
        Self::read(bytes, K::decode)
    }

    fn encode_with(&self, context: &CodecContext<'_>, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        self.key.encode_with(context, bytes)?;
        self.write_window(bytes)
    }

    fn decode_with(context: &CodecContext<'_>, bytes: &[u8]) -> Result<Self, BoxError> {
        Self::read(bytes, |key| K::decode_with(context, key))
    }
}

impl<K: Codec> Session<K> {
    fn write_window(&self, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        self.end.encode(bytes)?;
        self.start.encode(bytes)
    }

    fn read(bytes: &[u8], read_key: impl Fn(&[u8]) -> Result<K, BoxError>) -> Result<Self, BoxError> {
        let mut reader = ByteReader::new(bytes);
        let key = read_key(reader.all_but(Self::FORMAT.window_bytes())?)?;
        Ok(Self { key, end: reader.i64()?, start: reader.i64()? })
    }
}

/// A key that has a window.
#[diagnostic::on_unimplemented(
    message = "`until_window_closes` needs a windowed key, and this table has `{Self}`",
    label = "no window to wait for"
)]
pub trait WindowKey {
    fn window_end(&self) -> i64;
}

impl<K, const SIZE_MS: i64> WindowKey for Windowed<K, SIZE_MS> {
    fn window_end(&self) -> i64 {
        self.end
    }
}

impl<K> WindowKey for Session<K> {
    fn window_end(&self) -> i64 {
        self.end
    }
}
