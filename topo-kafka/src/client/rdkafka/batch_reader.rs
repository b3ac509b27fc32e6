//! Takes fetched records from librdkafka many at a time, and lends them out without a copy.
//!
//! rdkafka offers one record per call, for which it allocates and reads the clock. It also hides the offset at which a
//! partition ends.

#![expect(unsafe_code, reason = "rdkafka does not wrap `rd_kafka_consume_batch_queue`")]

use std::ffi::{CStr, CString, c_void};
use std::ptr::{self, NonNull};
use std::sync::Arc;
use std::{slice, str};

use rdkafka::bindings as native;
use rdkafka::consumer::{BaseConsumer, Consumer};
use rdkafka::error::RDKafkaErrorCode as Code;
use rdkafka::types::{RDKafkaMessage, RDKafkaQueue, RDKafkaRespErr};
use topo_runtime::Headers;

use super::logs::Logs;

const BATCH: usize = 128;

pub struct BatchReader {
    queue: NonNull<RDKafkaQueue>,
    /// The next one is last.
    messages: Vec<Message>,
    /// Outlives the queue and the messages.
    _consumer: Arc<BaseConsumer<Logs>>,
}

// SAFETY: librdkafka lets any thread use a queue and its messages, and only their owner reaches these.
unsafe impl Send for BatchReader {}

/// A record, or an error in its place. It is only ever lent, so it cannot outlive its consumer.
#[repr(transparent)]
pub struct Message(NonNull<RDKafkaMessage>);

impl BatchReader {
    pub fn open(consumer: &Arc<BaseConsumer<Logs>>, topic: &str, partition: i32) -> Option<Self> {
        let topic = CString::new(topic).ok()?;
        // SAFETY: the client and the name are alive. The queue is ours to destroy.
        let queue =
            unsafe { native::rd_kafka_queue_get_partition(consumer.client().native_ptr(), topic.as_ptr(), partition) };
        Some(Self { queue: NonNull::new(queue)?, messages: Vec::new(), _consumer: Arc::clone(consumer) })
    }

    /// Takes what has arrived, unless a message is left. It never waits.
    #[inline]
    pub fn fill(&mut self) {
        if self.messages.is_empty() {
            self.messages.reserve_exact(BATCH);
            // SAFETY: there is room for `BATCH` messages, which have the layout of pointers. librdkafka writes as many
            // as it returns, none of them null, and each is ours to destroy.
            unsafe {
                let room = self.messages.as_mut_ptr().cast();
                let count = native::rd_kafka_consume_batch_queue(self.queue.as_ptr(), 0, room, BATCH);
                self.messages.set_len(usize::try_from(count).unwrap_or(0));
            }
            self.messages.reverse();
        }
    }

    #[inline]
    pub fn front(&self) -> Option<&Message> {
        self.messages.last()
    }

    #[inline]
    pub fn pop(&mut self) {
        self.messages.pop();
    }

    pub fn clear(&mut self) {
        self.messages.clear();
    }
}

impl Drop for BatchReader {
    fn drop(&mut self) {
        // SAFETY: the queue is ours, and is not used again.
        unsafe { native::rd_kafka_queue_destroy(self.queue.as_ptr()) }
    }
}

impl Message {
    #[inline]
    fn fields(&self) -> &RDKafkaMessage {
        // SAFETY: the message is alive, and these fields do not change.
        unsafe { self.0.as_ref() }
    }

    #[inline]
    pub fn error(&self) -> Option<Code> {
        let error = self.fields().err;
        (error != RDKafkaRespErr::RD_KAFKA_RESP_ERR_NO_ERROR).then(|| error.into())
    }

    #[inline]
    pub fn offset(&self) -> i64 {
        self.fields().offset
    }

    /// -1 if it has none.
    #[inline]
    pub fn timestamp(&self) -> i64 {
        // SAFETY: the message is alive, and the type of the timestamp need not be asked for.
        unsafe { native::rd_kafka_message_timestamp(self.0.as_ptr(), ptr::null_mut()) }
    }

    #[inline]
    pub fn key(&self) -> Option<&[u8]> {
        // SAFETY: the message owns these bytes.
        unsafe { bytes(self.fields().key, self.fields().key_len) }
    }

    #[inline]
    pub fn value(&self) -> Option<&[u8]> {
        // SAFETY: the message owns these bytes.
        unsafe { bytes(self.fields().payload, self.fields().len) }
    }

    /// Fails for a name that is not UTF-8.
    pub fn headers(&self) -> Result<Headers, str::Utf8Error> {
        const FOUND: RDKafkaRespErr = RDKafkaRespErr::RD_KAFKA_RESP_ERR_NO_ERROR;
        let (mut headers, mut list) = (Headers::new(), ptr::null_mut());
        let (mut name, mut value, mut length) = (ptr::null(), ptr::null(), 0);
        // SAFETY: the message owns the list, its names and its values. Each is read only once it was found, and a name
        // ends in a null character.
        unsafe {
            if native::rd_kafka_message_headers(self.0.as_ptr(), &raw mut list) == FOUND {
                let mut index = 0;
                while native::rd_kafka_header_get_all(list, index, &raw mut name, &raw mut value, &raw mut length)
                    == FOUND
                {
                    headers.push(CStr::from_ptr(name).to_str()?, bytes(value, length).map(<[u8]>::to_vec));
                    index += 1;
                }
            }
        }
        Ok(headers)
    }
}

impl Drop for Message {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: the message is ours, and is not used again.
        unsafe { native::rd_kafka_message_destroy(self.0.as_ptr()) }
    }
}

/// # Safety
///
/// Unless `start` is null, `length` bytes must follow it and stay as they are for `'a`.
#[inline]
unsafe fn bytes<'a>(start: *const c_void, length: usize) -> Option<&'a [u8]> {
    // SAFETY: the caller vouches for them.
    (!start.is_null()).then(|| unsafe { slice::from_raw_parts(start.cast(), length) })
}
