//! Operators, stores, the in-process driver and the Kafka runner.
