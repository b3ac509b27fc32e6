//! The messages of a foreign-key join, in Kafka's bytes.

use crate::codec::{ByteReader, Codec, CodecContext};
use crate::error::{Error, ErrorKind, Result};

/// Identifies the value of a row, so that an answer to an older one can be dropped.
pub(super) type Hash = [u8; 16];

/// Set in the first byte, beside the version, when no hash follows.
const NO_HASH: u8 = 0x80;
const SUBSCRIPTION_VERSION: u8 = 1;
const RESPONSE_VERSION: u8 = 0;
const HASH_SEED: u32 = 104_729;

pub(super) fn hash(row: &[u8]) -> Hash {
    // Kafka writes the low half first.
    murmur3::murmur3_x64_128_of_slice(row, HASH_SEED).rotate_left(64).to_be_bytes()
}

/// Refuses a row whose bytes vary, since every answer to it would be mistaken for an answer to an older value.
pub(super) fn check_repeatable<V: Codec>(context: CodecContext<'_>, row: &V) -> Result<()> {
    // A map of two entries comes out in the same order half of the time.
    const TRIES: usize = 8;
    let bytes = context.bytes_of(row)?;
    let again = || context.bytes_of(&context.decode::<V>(&bytes).ok()?).ok();
    let first = again();
    if (0..TRIES).all(|_| again() == first) {
        return Ok(());
    }
    let message = "a foreign-key join needs the values of its left table to encode to the same bytes each time; \
                   use a `BTreeMap` or a `BTreeSet` in place of a `HashMap` or a `HashSet`";
    Err(Error::new(ErrorKind::Encode, message))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Request {
    Leave = 0,
    LeaveAndAnswer = 1,
    JoinAndAnswer = 2,
    /// Answer only if the foreign table has the key.
    Join = 3,
}

/// What a row of the left table asks of the partition that has its foreign key.
#[derive(Clone)]
pub(super) struct Subscription {
    pub request: Request,
    pub hash: Option<Hash>,
    pub primary_key: Vec<u8>,
    /// Where the answer goes. The first version of the format has none.
    pub partition: Option<i32>,
}

fn first_byte(version: u8, hash: Option<&Hash>) -> u8 {
    if hash.is_some() { version } else { version | NO_HASH }
}

fn read_hash(first_byte: u8, reader: &mut ByteReader<'_>) -> Result<Option<Hash>> {
    (first_byte & NO_HASH == 0).then(|| reader.array()).transpose()
}

fn unknown(what: &str) -> Error {
    Error::new(ErrorKind::Decode, format!("the value is not {what} of a foreign-key join"))
}

impl Subscription {
    pub fn encode(&self) -> Vec<u8> {
        let version = if self.partition.is_some() { SUBSCRIPTION_VERSION } else { 0 };
        let mut bytes = vec![first_byte(version, self.hash.as_ref()), self.request as u8];
        bytes.extend(self.hash.iter().flatten());
        bytes.extend_from_slice(&self.primary_key);
        bytes.extend(self.partition.into_iter().flat_map(i32::to_be_bytes));
        bytes
    }

    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let mut reader = ByteReader::new(bytes);
        let [first, request] = reader.array()?;
        let requests = [Request::Leave, Request::LeaveAndAnswer, Request::JoinAndAnswer, Request::Join];
        let request = *requests.get(usize::from(request)).ok_or_else(|| unknown("a subscription"))?;
        let hash = read_hash(first, &mut reader)?;
        let (primary_key, partition) = match first & !NO_HASH {
            0 => (reader.rest(), None),
            SUBSCRIPTION_VERSION => (reader.all_but(4)?, Some(reader.i32()?)),
            _ => return Err(unknown("a subscription")),
        };
        Ok(Self { request, hash, primary_key: primary_key.to_vec(), partition })
    }

    /// The value of the answer that carries `foreign_value`.
    pub fn response(&self, foreign_value: Option<&[u8]>) -> Vec<u8> {
        let mut bytes = vec![first_byte(RESPONSE_VERSION, self.hash.as_ref())];
        bytes.extend(self.hash.iter().flatten());
        bytes.extend_from_slice(foreign_value.unwrap_or_default());
        bytes
    }
}

/// The hash and the foreign value. `is_empty` tells a value of no bytes from null.
pub(super) fn decode_response<V: Codec>(
    context: CodecContext<'_>,
    bytes: &[u8],
    is_empty: bool,
) -> Result<(Option<Hash>, Option<V>)> {
    let mut reader = ByteReader::new(bytes);
    let first = reader.u8()?;
    if first & !NO_HASH != RESPONSE_VERSION {
        return Err(unknown("a response"));
    }
    let hash = read_hash(first, &mut reader)?;
    let value = Some(reader.rest()).filter(|value| is_empty || !value.is_empty());
    Ok((hash, context.called("foreign value").decode_nullable(value)?))
}
