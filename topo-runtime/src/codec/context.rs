//! What a codec can learn about the place of its bytes, and the calls of codecs in that place.

use std::any::{Any, type_name};
use std::fmt;

use super::{Codec, Codecs, Decode, Encode, Unfit, short};
use crate::error::{self, BoxError, Error, ErrorKind, Result, catch_panic};

/// Where a key or a value is kept, as Kafka tells a `Serializer`, and the values that were given for codecs.
///
/// [`Codec::encode_with`] and [`Codec::decode_with`] get one.
#[derive(Clone, Copy)]
pub struct CodecContext<'a> {
    place: Place<'a>,
    is_key: bool,
    /// What an error calls the bytes of a record.
    part: &'static str,
}

/// A topic or a store.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub(super) codecs: &'a Codecs,
    pub(super) topic: &'a str,
    pub store: Option<&'static str>,
}

impl<'a> Place<'a> {
    /// The same topic, for bytes that lie in the store of `other`.
    pub fn within(self, other: Self) -> Self {
        Self { store: other.store, ..self }
    }

    #[inline]
    pub fn key(self) -> CodecContext<'a> {
        CodecContext { place: self, is_key: true, part: "key" }
    }

    #[inline]
    pub fn value(self) -> CodecContext<'a> {
        CodecContext { place: self, is_key: false, part: "value" }
    }
}

impl<'a> CodecContext<'a> {
    /// The topic, by its name on the cluster. For a store it is the changelog, even if logging is off.
    #[must_use]
    pub fn topic(&self) -> &'a str {
        self.place.topic
    }

    /// Whether the bytes are a key.
    #[must_use]
    pub fn is_key(&self) -> bool {
        self.is_key
    }

    /// The value of this type that the service or the driver was given with `codec_value`.
    #[must_use]
    pub fn value<T: Any>(&self) -> Option<&'a T> {
        self.place.codecs.values.get()
    }

    /// Whether a service is running the codec, and not a driver or the test of a lock.
    #[cfg(feature = "registry")]
    pub(crate) fn is_on_cluster(&self) -> bool {
        self.place.codecs.is_on_cluster
    }

    /// Whether the topic is a changelog or a repartition topic, to which only this application writes.
    pub(crate) fn is_internal(&self) -> bool {
        self.place.codecs.internal_topics.contains(self.place.topic)
    }

    pub(super) fn window_size_ms(&self) -> Result<i64> {
        self.place.codecs.window_size_ms(self.place.topic)
    }

    #[cfg(feature = "registry")]
    pub(crate) fn in_topic(self, topic: &'a str) -> Self {
        Self { place: Place { topic, ..self.place }, ..self }
    }

    pub(crate) fn called(self, part: &'static str) -> Self {
        Self { part, ..self }
    }

    #[inline]
    pub(crate) fn append<T: Codec>(&self, item: &T, bytes: &mut Vec<u8>) -> Result<()> {
        let start = bytes.len();
        while let Err(cause) = catch_panic(|| item.encode_with(self, bytes)).flatten() {
            bytes.truncate(start);
            self.wait_or_fail(ErrorKind::Encode, type_name::<T>(), cause)?;
        }
        Ok(())
    }

    /// Encodes into a buffer that is used again and again. `None` is null.
    #[inline]
    pub(crate) fn encode<'b>(&self, item: &impl Encode, buffer: &'b mut Vec<u8>) -> Result<Option<&'b [u8]>> {
        buffer.clear();
        Ok(item.write_to(self, buffer)?.then_some(buffer))
    }

    /// As [`encode`](Self::encode), for a value that is only borrowed.
    #[inline]
    pub(crate) fn encode_nullable<'b>(
        &self,
        item: Option<&impl Codec>,
        buffer: &'b mut Vec<u8>,
    ) -> Result<Option<&'b [u8]>> {
        item.map_or(Ok(None), |item| self.encode(item, buffer))
    }

    pub(crate) fn bytes_of(&self, item: &impl Codec) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.append(item, &mut bytes).map(|()| bytes)
    }

    #[inline]
    pub(crate) fn decode<T: Codec>(&self, bytes: &[u8]) -> Result<T> {
        self.decode_nullable(Some(bytes))
    }

    #[inline]
    pub(crate) fn decode_nullable<T: Decode>(&self, bytes: Option<&[u8]>) -> Result<T> {
        loop {
            match catch_panic(|| T::read_from(self, bytes)).flatten() {
                Ok(item) => return Ok(item),
                Err(cause) => self.wait_or_fail(ErrorKind::Decode, type_name::<T>(), cause)?,
            }
        }
    }

    /// Returns if the codec is to be called again.
    #[cold]
    fn wait_or_fail(&self, kind: ErrorKind, type_name: &str, cause: BoxError) -> Result<()> {
        // These say nothing about the bytes, so no policy may skip a record for them.
        let own_kind = cause.downcast_ref::<Error>().map(Error::kind);
        let own_kind = if error::is_unavailable(&cause) { Some(ErrorKind::Unavailable) } else { own_kind };
        if let Some(kind @ (ErrorKind::Unavailable | ErrorKind::Usage)) = own_kind {
            let error = Error::new(kind, format!("the codec of `{}` cannot work", short(type_name))).caused_by(cause);
            return if kind == ErrorKind::Unavailable { self.place.codecs.wait_out(error) } else { Err(error) };
        }
        let message = match (kind, self.place.store) {
            (ErrorKind::Encode, _) => format!("a `{}` does not encode", short(type_name)),
            (_, Some(store)) => format!("an entry of the store `{store}` does not decode as `{}`", short(type_name)),
            (_, None) => format!("the {} does not decode as `{}`", self.part, short(type_name)),
        };
        let Unfit { problem, original } = Unfit::from(cause);
        let error = Error::new(kind, format!("{message}: {problem}")).with_hidden_cause(original);
        // Only a source knows that bytes which do not decode are a record's, and not a store's.
        Err(if kind == ErrorKind::Encode { error.for_policy() } else { error })
    }
}

impl fmt::Debug for CodecContext<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("CodecContext");
        fields.field("topic", &self.topic()).field("is_key", &self.is_key).finish_non_exhaustive()
    }
}
