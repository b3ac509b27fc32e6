//! Compares records and changelogs with those of real Kafka Streams.
