//! Finds the records of an input that lie in another partition than topo gives their key on the other side of a join.

use std::cell::RefCell;

use super::NodeId;
use crate::codec::{CodecContext, Codecs, Decode, Format};
use crate::error::{Error, ErrorKind, Result};
use crate::incoming::Incoming;
use crate::partitioning::murmur;

/// What follows the topic and a colon in the text for `accept`.
pub const WRONG_PARTITION: &str = "wrong-partition";

/// The key of a source.
#[derive(Clone, Copy)]
pub(crate) struct SourceKey {
    format: Format,
    /// Decodes a key in the first context, and appends its bytes in the second.
    respell: fn(&CodecContext<'_>, &CodecContext<'_>, &[u8], &mut Vec<u8>) -> Result<()>,
}

impl SourceKey {
    pub fn of<K: Decode>() -> Self {
        Self { format: K::READS, respell: |from, to, key, bytes| to.append(&from.decode::<K::Present>(key)?, bytes) }
    }
}

/// For one source whose records are joined with those of a sink of the topology.
pub struct KeyCheck {
    key: SourceKey,
    has_one_spelling: bool,
    /// It has placed the other side.
    sink: NodeId,
    respelt: RefCell<Vec<u8>>,
}

/// The check of a running source.
pub(super) struct Placement {
    pub check: KeyCheck,
    pub partitions: i32,
    /// The topics that are not checked.
    pub exempt: Vec<String>,
}

impl Placement {
    #[inline]
    pub fn check(&self, codecs: &Codecs, record: &Incoming<'_>) -> Result<()> {
        let is_exempt = self.exempt.iter().any(|topic| topic == record.topic);
        if is_exempt { Ok(()) } else { self.check.check(codecs, record, self.partitions) }
    }
}

impl KeyCheck {
    pub(super) fn new(key: SourceKey, sink: NodeId) -> Self {
        Self { key, has_one_spelling: key.format.has_one_spelling(), sink, respelt: RefCell::default() }
    }

    /// Refuses a record of a topic with `partitions` partitions, with an error of the kind `Decode` that names the cause.
    #[inline]
    pub fn check(&self, codecs: &Codecs, record: &Incoming<'_>, partitions: i32) -> Result<()> {
        let Some(key) = record.key.filter(|_| partitions > 1) else { return Ok(()) };
        let mut respelt = self.respelt.borrow_mut();
        respelt.clear();
        if !self.has_one_spelling {
            let (from, to) = (codecs.topic(record.topic).key(), codecs.sink(self.sink).key());
            if let Err(error) = (self.key.respell)(&from, &to, key, &mut respelt) {
                // The source reports a key that does not decode.
                return if error.is_about_data() { Ok(()) } else { Err(error) };
            }
        }
        let own = if self.has_one_spelling { key } else { &respelt };
        // A repartition topic goes by all of a windowed key, and any other by the key inside it.
        let inner = &own[..own.len().saturating_sub(self.key.format.window_bytes())];
        if [own, inner].iter().any(|bytes| murmur::partition(bytes, partitions) == record.partition) {
            return Ok(());
        }
        Err(self.misplaced(record, key, own, partitions))
    }

    #[cold]
    fn misplaced(&self, record: &Incoming<'_>, key: &[u8], own: &[u8], partitions: i32) -> Error {
        let schema_id = |key: &[u8]| Some(u32::from_be_bytes(*key.get(1..)?.first_chunk()?));
        let schema_ids = schema_id(key).zip(schema_id(own)).filter(|_| self.key.format.is_registered());
        let follows_its_bytes = murmur::partition(key, partitions) == record.partition;
        let cause = match schema_ids {
            Some((id, own_id)) if follows_its_bytes && id != own_id => {
                format!("its key has the schema {id}, and topo writes the schema {own_id}; the id is part of the bytes")
            }
            _ if follows_its_bytes => {
                "its producer spells the key in other bytes than topo, as JSON with a space or another order".to_owned()
            }
            _ if (crc32fast::hash(key) % partitions.cast_unsigned()).cast_signed() == record.partition => {
                "its producer has librdkafka's default partitioner; give it `partitioner=murmur2_random`".to_owned()
            }
            _ => "its producer has another partitioner than Java's, or the topic has had fewer partitions".to_owned(),
        };
        let message = format!(
            "the record is in the wrong partition for its join: the other side has its key in partition {}\n\
             likely cause: {cause}\n\
             help: mend the producer, or `repartition` this side before the join\n\
             help: to join such records where they are, and miss their partners, add `.accept(\"{}:{WRONG_PARTITION}\")`",
            murmur::partition(own, partitions),
            record.topic,
        );
        Error::new(ErrorKind::Decode, message)
    }
}
