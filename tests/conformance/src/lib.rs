//! Compares names with those of real Kafka Streams.
