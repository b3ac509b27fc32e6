//! Enough of what a codec's bytes mean to tell when a test or a query names the wrong type, or an edit changes it.
//!
//! Decoding cannot tell: eight bytes are an `i64`, an `f64` and often a `String`.

use std::any::type_name;

use topo_core::rules::SIZE_FROM_SETTING;
use topo_upgrade::contents::{self, CUSTOM, JSON, REGISTRY, Role};

use super::probe::TypeProbe;
use super::{CodecContext, Decode, Encode, short};
use crate::error::{Error, ErrorKind, Result};

#[derive(Clone, Copy, Debug)]
pub struct Format {
    base: Base,
    window: Option<Window>,
    /// The lock file's word for the codec, without any window.
    word: &'static str,
    schema_id: SchemaId,
    /// Present where the codec has a schema.
    probe: Option<fn() -> TypeProbe>,
}

/// The id that a registry has for the bytes in a topic, given whether this application writes them.
type SchemaId = fn(&CodecContext<'_>, bool) -> Result<Option<u32>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Base {
    /// Plain bytes, or a user's codec.
    Any,
    Text,
    Bool,
    /// With its length in bytes.
    Integer(usize),
    Float(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Window {
    Time { size_ms: i64 },
    Session,
}

impl Format {
    pub(super) const ANY: Self = Self::plain(Base::Any, "bytes");
    pub(super) const CUSTOM: Self = Self::plain(Base::Any, CUSTOM);
    pub(super) const TEXT: Self = Self::plain(Base::Text, "string");
    pub(super) const JSON: Self = Self::plain(Base::Text, JSON);

    pub(super) const fn plain(base: Base, word: &'static str) -> Self {
        Self { base, window: None, word, schema_id: |_, _| Ok(None), probe: None }
    }

    #[cfg(feature = "registry")]
    pub(super) const fn with_schema_id(self, schema_id: SchemaId) -> Self {
        Self { schema_id, ..self }
    }

    #[cfg(any(feature = "avro", feature = "protobuf", feature = "registry"))]
    pub(super) const fn with_schema(self, probe: fn() -> TypeProbe) -> Self {
        Self { probe: Some(probe), ..self }
    }

    pub(crate) fn schema_id(self, context: &CodecContext<'_>, is_written: bool) -> Result<Option<u32>> {
        (self.schema_id)(context, is_written)
    }

    /// What a lock file says of it, short of samples, which would run the user's code on made-up values.
    pub(crate) fn recorded(self, role: Role, with_schema: bool) -> contents::Format {
        let ((window, word), probe) = (self.words(), self.probe.filter(|_| with_schema).map(|probe| probe()));
        let registered = probe.filter(|_| role.is_exact()).and_then(|probe| probe.registered_fingerprint());
        contents::Format {
            codec: [window, word].concat(),
            schema: probe.and_then(|probe| probe.view()).map(|view| view.lines()).unwrap_or_default(),
            registered: registered.map(|hash| format!("{hash:08x}")),
            ..contents::Format::default()
        }
    }

    pub(crate) fn window_size_ms(self) -> Option<i64> {
        if let Some(Window::Time { size_ms }) = self.window { Some(size_ms).filter(|size| *size > 0) } else { None }
    }

    pub(super) const fn windowed(self, window: Window) -> Self {
        Self { base: if self.window.is_some() { Base::Any } else { self.base }, window: Some(window), ..self }
    }

    /// How a lock file spells it: what it says of any window, and then the codec.
    pub(crate) const fn words(self) -> (&'static str, &'static str) {
        let window = match self.window {
            None => "",
            Some(Window::Time { .. }) => "windowed ",
            Some(Window::Session) => "session ",
        };
        (window, self.word)
    }

    /// Whether its bytes or its effects can depend on a [`CodecContext`].
    #[inline]
    pub(crate) fn may_use_context(self) -> bool {
        self.word == CUSTOM || self.is_registered()
    }

    #[inline]
    pub(crate) fn is_registered(self) -> bool {
        self.word.starts_with(REGISTRY)
    }

    /// Whether all bytes that decode are written again as they were.
    pub(crate) fn has_one_spelling(self) -> bool {
        matches!(self.base, Base::Integer(_)) || [Self::TEXT.word, Self::ANY.word].contains(&self.word)
    }

    /// Whether a reader of `other` gets from these bytes what was written. Unlike `fits`, it tells Avro from Protobuf.
    pub(crate) const fn is_readable_as(self, other: Self) -> bool {
        let windows_fit = match (self.window, other.window) {
            (Some(Window::Time { size_ms }), Some(Window::Time { size_ms: other_ms })) => size_ms == other_ms,
            (Some(Window::Session), Some(Window::Session)) | (None, None) => true,
            (Some(_), Some(_)) => false,
            (None, Some(_)) => self.is_opaque(),
            (Some(_), None) => other.is_opaque(),
        };
        let codecs_fit = match (self.base, other.base) {
            (Base::Integer(length), Base::Integer(other_length)) => length == other_length,
            (Base::Text, Base::Text) => true,
            _ => self.is_opaque() || other.is_opaque() || self.word.eq_ignore_ascii_case(other.word),
        };
        windows_fit && codecs_fit
    }

    pub(crate) const fn unwindowed(self) -> Self {
        Self { window: None, ..self }
    }

    /// Whether a handle with `other` is of the same codec and window, or takes the bytes as they are.
    pub(crate) const fn is_handled_by(self, other: Self) -> bool {
        let is_alike = self.word.eq_ignore_ascii_case(other.word) && self.window_bytes() == other.window_bytes();
        other.is_bytes() || (is_alike && self.is_readable_as(other))
    }

    const fn is_bytes(self) -> bool {
        self.word.eq_ignore_ascii_case(Self::ANY.word) && self.window.is_none()
    }

    /// Plain bytes and a user's codec may hold any format. `==` on text is not const.
    const fn is_opaque(self) -> bool {
        self.word.eq_ignore_ascii_case(Self::ANY.word) || self.word.eq_ignore_ascii_case(CUSTOM)
    }

    /// Whether the bytes begin as the value does, with no quote, length or schema id. A user's codec is taken to.
    pub(crate) fn has_plain_bytes(self) -> bool {
        self.is_opaque() || self.word == Self::TEXT.word
    }

    fn is_plain(self, base: Base) -> bool {
        self.base == base && self.window.is_none()
    }

    /// How many bytes at the end of a key hold its window, which Kafka leaves out when it picks a partition.
    pub(crate) const fn window_bytes(self) -> usize {
        match self.window {
            None => 0,
            Some(Window::Time { .. }) => 8,
            Some(Window::Session) => 16,
        }
    }

    #[inline]
    fn fits(self, other: Self) -> bool {
        let bases_fit = self.base == other.base || self.base == Base::Any || other.base == Base::Any;
        self.is_plain(Base::Any) || other.is_plain(Base::Any) || (bases_fit && self.window == other.window)
    }
}

#[derive(Clone, Copy, Debug)]
struct Type {
    format: Format,
    name: &'static str,
}

/// The types of a key and a value.
#[derive(Clone, Copy, Debug)]
pub struct Types {
    key: Type,
    value: Type,
}

impl Types {
    #[inline]
    pub fn written<K: Encode, V: Encode>() -> Self {
        Self::new::<K, V>(K::WRITES, V::WRITES)
    }

    #[inline]
    pub fn read<K: Decode, V: Decode>() -> Self {
        Self::new::<K, V>(K::READS, V::READS)
    }

    /// Those of a record that a test sends. Null is of every type, and text may stand for bytes that do not decode.
    #[inline]
    pub fn sent<K: Encode, V: Encode>(key: Option<&[u8]>, value: Option<&[u8]>) -> Self {
        let format = |format: Format, bytes: Option<_>| {
            if bytes.is_none() || format.is_plain(Base::Text) { Format::ANY } else { format }
        };
        Self::new::<K, V>(format(K::WRITES, key), format(V::WRITES, value))
    }

    #[inline]
    fn new<K, V>(key: Format, value: Format) -> Self {
        Self {
            key: Type { format: key, name: type_name::<K>() },
            value: Type { format: value, name: type_name::<V>() },
        }
    }

    pub fn key_window_bytes(&self) -> usize {
        self.key.format.window_bytes()
    }

    /// `None` unless the key is `Registered`, and its subject has a schema or is written.
    #[cfg(feature = "registry")]
    pub fn key_schema_id(&self, context: &CodecContext<'_>, is_written: bool) -> Result<Option<u32>> {
        (self.key.format.schema_id)(context, is_written)
    }

    pub(crate) fn parts(&self) -> [(Role, Format); 2] {
        [(Role::Key, self.key.format), (Role::Value, self.value.format)]
    }

    /// Refuses a handle of other types than these, the store's, unless it is sure to find and read the same entries.
    ///
    /// A key of another type could encode to other bytes, and then nothing would be found.
    #[inline]
    pub fn check_handle(&self, used: &Self, store: &str) -> Result<()> {
        let is_same = |own: Type, used: Type| {
            let are_integers = matches!(own.format.base, Base::Integer(_)) && own.format.base == used.format.base;
            own.name == used.name || own.format.is_bytes() || used.format.is_bytes() || are_integers
        };
        if !is_same(self.key, used.key) {
            return Err(mismatch("keys", "store", store, self.key, used.key));
        }
        // JSON says what it is, so another type reads it rightly or not at all.
        let are_text = self.value.format.base == Base::Text && used.value.format.base == Base::Text;
        if !are_text && !is_same(self.value, used.value) {
            return Err(mismatch("values", "store", store, self.value, used.value));
        }
        self.check_types(used, "store", store)
    }

    /// The same, with this size for windows whose size is a setting.
    pub fn with_window_size(mut self, size_ms: i64) -> Self {
        if self.key.format.window == Some(Window::Time { size_ms: SIZE_FROM_SETTING }) {
            self.key.format.window = Some(Window::Time { size_ms });
        }
        self
    }

    /// Refuses `used` for the `sort` of thing ("topic" or "store") called `name`, which has these types.
    #[inline]
    pub fn check_types(&self, used: &Self, sort: &str, name: &str) -> Result<()> {
        if !self.key.format.fits(used.key.format) {
            return Err(mismatch("keys", sort, name, self.key, used.key));
        }
        if !self.value.format.fits(used.value.format) {
            return Err(mismatch("values", sort, name, self.value, used.value));
        }
        Ok(())
    }
}

#[cold]
fn mismatch(parts: &str, sort: &str, name: &str, actual: Type, used: Type) -> Error {
    let (actual, used) = (short(actual.name), short(used.name));
    Error::new(ErrorKind::Usage, format!("the {parts} of the {sort} `{name}` are `{actual}`, not `{used}`"))
}
