//! Sorts librdkafka's errors into those that starting over cures, and those that stop the service.

use std::fmt::Display;

use rdkafka::error::{KafkaError, RDKafkaErrorCode as Code};

use crate::model::{Error, Fault, Outcome};

impl Fault {
    /// `doing` completes "could not".
    pub(super) fn kafka(doing: impl Display, error: &KafkaError) -> Self {
        let (retriable, reason) = match (error, code_of(error)) {
            (KafkaError::Transaction(error), _) => {
                let curable = error.is_retriable() || error.txn_requires_abort();
                (is_retriable(error.code()) || (curable && !is_refusal(error.code())), error.to_string())
            }
            (_, Some(code)) => (is_retriable(code), code.to_string()),
            _ => (false, error.to_string()),
        };
        let message = format!("could not {doing}: {reason}{}", code_of(error).map_or("", help));
        if retriable { Self::Retriable(message) } else { Self::Fatal(Error::Kafka(message)) }
    }

    pub(super) fn code(doing: impl Display, code: Code) -> Self {
        Self::kafka(doing, &KafkaError::Global(code))
    }
}

fn code_of(error: &KafkaError) -> Option<Code> {
    match error {
        KafkaError::AdminOp(code) => Some(*code),
        _ => error.rdkafka_error_code(),
    }
}

fn help(code: Code) -> &'static str {
    match code {
        Code::TopicAuthorizationFailed => {
            "\nhelp: allow Read on inputs, Write on outputs, and Read, Write, Create and Delete on internal topics"
        }
        Code::GroupAuthorizationFailed => "\nhelp: allow Read on the group, whose name is the application id",
        Code::TransactionalIdAuthorizationFailed => {
            "\nhelp: allow Write on the transactional ids that start with the application id"
        }
        Code::InvalidTransactionTimeout => {
            "\nhelp: lower the commit interval or `transaction.timeout.ms`, or raise the brokers' `transaction.max.timeout.ms`"
        }
        Code::OffsetMetadataTooLarge => {
            "\nhelp: a task commits the time of each window and schedule; raise the brokers' `offset.metadata.max.bytes`"
        }
        _ => "",
    }
}

pub trait Doing<T> {
    fn doing(self, what: &str) -> Outcome<T>;
}

impl<T> Doing<T> for Result<T, KafkaError> {
    fn doing(self, what: &str) -> Outcome<T> {
        self.map_err(|error| Fault::kafka(what, &error))
    }
}

/// Errors that the cluster would repeat on every retry.
pub fn is_refusal(code: Code) -> bool {
    matches!(
        code,
        Code::TopicAuthorizationFailed
            | Code::GroupAuthorizationFailed
            | Code::ClusterAuthorizationFailed
            | Code::TransactionalIdAuthorizationFailed
            | Code::MessageSizeTooLarge
            | Code::MessageBatchTooLarge
            | Code::OffsetMetadataTooLarge
            | Code::InvalidRecord
            | Code::InvalidTimestamp
            | Code::InvalidTopic
            | Code::InvalidGroupId
            | Code::InvalidSessionTimeout
            | Code::InvalidTransactionTimeout
            | Code::FencedInstanceId
            | Code::UnknownTopic
            | Code::AutoOffsetReset
            | Code::BadCompression
            | Code::NotImplemented
            | Code::UnsupportedVersion
            | Code::UnsupportedFeature
    )
}

/// The client lost touch with the cluster for now, and keeps trying by itself.
pub fn is_outage(code: Code) -> bool {
    matches!(
        code,
        Code::BrokerTransportFailure
            | Code::AllBrokersDown
            | Code::Resolve
            | Code::SSL
            | Code::Authentication
            | Code::BrokerDestroy
            | Code::DestroyBroker
            | Code::OperationTimedOut
            | Code::TimedOutQueue
            | Code::RequestTimedOut
            | Code::NetworkException
            | Code::BrokerNotAvailable
            | Code::LeaderNotAvailable
            | Code::NotLeaderForPartition
            | Code::ReplicaNotAvailable
            | Code::OffsetNotAvailable
            | Code::FencedLeaderEpoch
            | Code::UnknownLeaderEpoch
            | Code::KafkaStorageError
            | Code::NotController
            | Code::WaitingForCoordinator
            | Code::CoordinatorLoadInProgress
            | Code::CoordinatorNotAvailable
            | Code::NotCoordinator
            | Code::UnstableOffsetCommit
            | Code::ConcurrentTransactions
            | Code::ThrottlingQuotaExceeded
    )
}

/// As librdkafka advises, an error that is not known to be retriable is fatal.
fn is_retriable(code: Code) -> bool {
    is_outage(code)
        || matches!(
            code,
            // Delivery failed.
            Code::MessageTimedOut
                | Code::NotEnoughReplicas
                | Code::NotEnoughReplicasAfterAppend
                | Code::PurgeQueue
                | Code::PurgeInflight
                // Metadata is stale. If a topic is really gone, joining anew finds that out.
                | Code::UnknownTopicOrPartition
                | Code::UnknownPartition
                | Code::UnknownTopicId
                // The group went on without this member.
                | Code::RebalanceInProgress
                | Code::IllegalGeneration
                | Code::UnknownMemberId
                | Code::AssignmentLost
                | Code::PollExceeded
                // The broker gave up on this producer, which is fatal to the producer alone.
                | Code::Fenced
                | Code::ProducerFenced
                | Code::InvalidProducerEpoch
                | Code::InvalidProducerIdMapping
                | Code::InvalidTransactionalState
                | Code::UnknownProducerId
                | Code::OutOfOrderSequenceNumber
        )
}
