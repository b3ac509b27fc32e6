//! Reads the text of Kafka's `describe()` back into a graph.
