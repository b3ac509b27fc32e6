//! Runs a topology on a Kafka cluster.
