//! The id of each topic, and what this client may do with it.

#![expect(unsafe_code, reason = "rdkafka does not wrap `rd_kafka_DescribeTopics`")]

use std::collections::BTreeSet;
use std::ffi::{CStr, CString};
use std::time::Duration;
use std::{ptr, slice};

use rdkafka::bindings::rd_kafka_AclOperation_t::{RD_KAFKA_ACL_OPERATION_READ, RD_KAFKA_ACL_OPERATION_WRITE};
use rdkafka::bindings::rd_kafka_admin_op_t::RD_KAFKA_ADMIN_OP_DESCRIBETOPICS;
use rdkafka::bindings::{self as native};
use rdkafka::client::NativeClient;
use rdkafka::error::RDKafkaErrorCode as Code;

use crate::model::{Fault, Outcome, TopicDescription, TopicDescriptions, TopicId};

/// It leaves out the topics that are missing, or hidden from this client.
pub fn describe(client: &NativeClient, topics: &BTreeSet<String>, timeout: Duration) -> Outcome<TopicDescriptions> {
    let names: Vec<CString> = topics.iter().filter_map(|topic| CString::new(&**topic).ok()).collect();
    let mut names: Vec<_> = names.iter().map(|name| name.as_ptr()).collect();
    // SAFETY: the client and the names are alive. The request copies the collection and the options, and always ends
    // in one event. All that is created here is destroyed here, and the descriptions are read before their event is.
    unsafe {
        let collection = native::rd_kafka_TopicCollection_of_topic_names(names.as_mut_ptr(), names.len());
        let options = native::rd_kafka_AdminOptions_new(client.ptr(), RD_KAFKA_ADMIN_OP_DESCRIBETOPICS);
        native::rd_kafka_AdminOptions_set_request_timeout(options, timeout.as_millis() as i32, ptr::null_mut(), 0);
        native::rd_kafka_AdminOptions_set_include_authorized_operations(options, 1);
        let queue = native::rd_kafka_queue_new(client.ptr());
        native::rd_kafka_DescribeTopics(client.ptr(), collection, options, queue);
        let event = native::rd_kafka_queue_poll(queue, -1);
        let described = match native::rd_kafka_event_error(event).into() {
            Code::NoError => {
                let (result, mut count) = (native::rd_kafka_event_DescribeTopics_result(event), 0);
                let first = native::rd_kafka_DescribeTopics_result_topics(result, &raw mut count);
                (0..count).filter_map(|index| read(*first.add(index)).transpose()).collect()
            }
            code => Err(code),
        };
        native::rd_kafka_event_destroy(event);
        native::rd_kafka_queue_destroy(queue);
        native::rd_kafka_AdminOptions_destroy(options);
        native::rd_kafka_TopicCollection_destroy(collection);
        described.map_err(|code| Fault::code("describe the topics", code))
    }
}

/// # Safety
///
/// The event that holds `topic` must be alive.
unsafe fn read(topic: *const native::rd_kafka_TopicDescription_t) -> Result<Option<(String, TopicDescription)>, Code> {
    // SAFETY: the event owns all that these calls return. The error and the operations may be null, and nothing else.
    unsafe {
        match native::rd_kafka_error_code(native::rd_kafka_TopicDescription_error(topic)).into() {
            Code::NoError => {}
            Code::UnknownTopicOrPartition | Code::TopicAuthorizationFailed => return Ok(None),
            code => return Err(code),
        }
        let uuid = native::rd_kafka_TopicDescription_topic_id(topic);
        let id = native::rd_kafka_Uuid_most_significant_bits(uuid) ^ native::rd_kafka_Uuid_least_significant_bits(uuid);
        let mut count = 0;
        let first = native::rd_kafka_TopicDescription_authorized_operations(topic, &raw mut count);
        let allowed = if first.is_null() { &[] } else { slice::from_raw_parts(first, count) };
        // Whoever is told of a topic may at least describe it.
        let denies = |operation| !allowed.is_empty() && !allowed.contains(&operation);
        let description = TopicDescription {
            id: TopicId(id.cast_unsigned()),
            denies_read: denies(RD_KAFKA_ACL_OPERATION_READ),
            denies_write: denies(RD_KAFKA_ACL_OPERATION_WRITE),
        };
        let name = CStr::from_ptr(native::rd_kafka_TopicDescription_name(topic));
        Ok(Some((name.to_string_lossy().into_owned(), description)))
    }
}
