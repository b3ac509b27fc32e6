//! A record that waits in a buffer, in the bytes of Kafka's suppress buffers and join buffers.

use crate::codec::Reader;
use crate::engine::Origin;
use crate::error::Result;
use crate::record::Headers;

const NULL: i32 = -1;
/// In place of the old value, when it equals the prior one.
const AS_PRIOR: i32 = -2;

#[derive(Default)]
pub(super) struct Waiting<'a> {
    /// The value before the first update that was held back.
    pub prior: Option<&'a [u8]>,
    pub old: Option<&'a [u8]>,
    pub new: Option<&'a [u8]>,
    /// The time that the wait is counted from.
    pub since: i64,
}

/// Appends bytes after their length, as [`Reader::sized`] reads them.
pub(super) fn push_sized(bytes: &mut Vec<u8>, field: Option<&[u8]>) {
    bytes.extend(field.map_or(NULL, |field| field.len() as i32).to_be_bytes());
    bytes.extend_from_slice(field.unwrap_or_default());
}

impl<'a> Waiting<'a> {
    pub fn encode(&self, origin: &Origin) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(128);
        bytes.extend(origin.timestamp.to_be_bytes());
        bytes.extend(origin.offset.to_be_bytes());
        push_sized(&mut bytes, Some(origin.topic.as_deref().unwrap_or_default().as_bytes()));
        bytes.extend(origin.partition.to_be_bytes());
        bytes.extend((origin.headers.iter().len() as i32).to_be_bytes());
        for (name, value) in origin.headers.iter() {
            push_sized(&mut bytes, Some(name.as_bytes()));
            push_sized(&mut bytes, value);
        }
        push_sized(&mut bytes, self.prior);
        match self.old {
            Some(_) if self.old == self.prior => bytes.extend(AS_PRIOR.to_be_bytes()),
            old => push_sized(&mut bytes, old),
        }
        push_sized(&mut bytes, self.new);
        bytes.extend(self.since.to_be_bytes());
        bytes
    }

    pub fn decode(bytes: &'a [u8]) -> Result<(Self, Origin)> {
        let mut reader = Reader::new(bytes);
        let text = |bytes: Option<&'a [u8]>| String::from_utf8_lossy(bytes.unwrap_or_default());
        let (timestamp, offset) = (reader.i64()?, reader.i64()?);
        let topic = Some(text(reader.sized()?)).filter(|topic| !topic.is_empty()).map(Into::into);
        let mut origin = Origin { timestamp, headers: Headers::new(), topic, partition: reader.i32()?, offset };
        for _ in 0..reader.i32()? {
            origin.headers.push(text(reader.sized()?), reader.sized()?.map(<[u8]>::to_vec));
        }
        let prior = reader.sized()?;
        let old = match reader.i32()? {
            AS_PRIOR => prior,
            length => usize::try_from(length).ok().map(|length| reader.take(length)).transpose()?,
        };
        Ok((Self { prior, old, new: reader.sized()?, since: reader.i64()? }, origin))
    }
}
