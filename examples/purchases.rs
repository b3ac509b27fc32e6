//! Prints a topology as Kafka Streams would describe it, and the topics that it would create.

use topo::topology;

topology!(
    /// Counts valid purchases per customer.
    #[stable]
    #[application_id = "purchases"]
    const PURCHASES: Description = {
        stream("input")
            .filter(_, Named("valid"))
            .group_by(_, Grouped("by-customer"))
            .count(Materialized("Purchase_count_store"))
            .to_stream()
            .to("output");
    };
);

// A typo here fails the build.
const STORE: &str = PURCHASES.store("Purchase_count_store").name();

fn main() {
    print!("{PURCHASES}");
    println!("Counts are kept in: {STORE}");
    println!("Internal topics:");
    for topic in PURCHASES.internal_topics() {
        println!("  {} ({:?})", topic.full_name().unwrap_or(topic.name()), topic.kind());
    }
}
