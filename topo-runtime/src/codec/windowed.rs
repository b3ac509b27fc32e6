//! The keys of windowed tables.

use topo_core::rules::SIZE_FROM_SETTING;

use super::format::{Format, Window};
use super::probe::TypeProbe;
use super::{ByteReader, Codec, CodecContext};
use crate::error::{BoxError, Error, ErrorKind};

/// A key in a time window or a sliding window of `SIZE_MS` milliseconds.
///
/// It has the bytes of Kafka's `TimeWindowedSerde`. Those hold only the start, so the size is part of the type.
///
/// Where the size is a `Setting`, the type is `Windowed<K>`, and a key that is read gets the size of the windows that
/// the topology writes to that topic or store. In any other topic it gets that of the only setting which is a size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Windowed<K, const SIZE_MS: i64 = SIZE_FROM_SETTING> {
    /// The key of the grouped records.
    pub key: K,
    /// The first millisecond of the window.
    pub start: i64,
    /// The start plus the size. A sliding window includes it; a time window does not.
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
    /// The window of `key` that begins at `start`. It does not compile where the size is a `Setting`:
    ///
    /// ```compile_fail,E0080
    /// # use topo_runtime as topo;
    /// let window: topo::Windowed<u8> = topo::Windowed::new(1, 0);
    /// ```
    pub const fn new(key: K, start: i64) -> Self {
        const { assert!(SIZE_MS >= 0, "the size of this window is a setting; write `Windowed::between(key, start, end)`") };
        Self::sized(key, start, SIZE_MS)
    }

    #[inline]
    pub(crate) const fn sized(key: K, start: i64, size_ms: i64) -> Self {
        Self { key, start, end: start.saturating_add(size_ms) }
    }

    /// The same window, of another key.
    pub fn map_key<K2>(self, function: impl FnOnce(K) -> K2) -> Windowed<K2, SIZE_MS> {
        Windowed { key: function(self.key), start: self.start, end: self.end }
    }
}

impl<K> Windowed<K> {
    /// The window of `key` from `start` to `end`, where its size is a `Setting`.
    pub const fn between(key: K, start: i64, end: i64) -> Self {
        Self { key, start, end }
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
        if SIZE_MS == SIZE_FROM_SETTING {
            let message = "the size of a `Windowed<K>` is a setting, so a codec around it must call `decode_with`";
            return Err(Error::new(ErrorKind::Usage, message).into());
        }
        Self::read(bytes, SIZE_MS, K::decode)
    }

    fn encode_with(&self, context: &CodecContext<'_>, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        if SIZE_MS == SIZE_FROM_SETTING {
            self.check_size(context)?;
        }
        self.key.encode_with(context, bytes)?;
        self.start.encode(bytes)
    }

    fn decode_with(context: &CodecContext<'_>, bytes: &[u8]) -> Result<Self, BoxError> {
        let size_ms = if SIZE_MS == SIZE_FROM_SETTING { context.window_size_ms()? } else { SIZE_MS };
        Self::read(bytes, size_ms, |key| K::decode_with(context, key))
    }
}

impl<K: Codec, const SIZE_MS: i64> Windowed<K, SIZE_MS> {
    /// Refuses a window that would be read back with another end. Nothing here reads an output of several sizes.
    fn check_size(&self, context: &CodecContext<'_>) -> Result<(), Error> {
        match context.window_size_ms() {
            Ok(size_ms) if self.start.saturating_add(size_ms) != self.end => {
                let (topic, own_ms) = (context.topic(), self.end.saturating_sub(self.start));
                let message = format!("the windows in `{topic}` are {size_ms} ms long, and this one {own_ms} ms");
                Err(Error::new(ErrorKind::Usage, message))
            }
            Err(unknown) if context.is_internal() => Err(unknown),
            _ => Ok(()),
        }
    }

    fn read(bytes: &[u8], size_ms: i64, read_key: impl Fn(&[u8]) -> Result<K, BoxError>) -> Result<Self, BoxError> {
        let mut reader = ByteReader::new(bytes);
        let key = read_key(reader.all_but(Self::FORMAT.window_bytes())?)?;
        Ok(Self::sized(key, reader.i64()?, size_ms))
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
