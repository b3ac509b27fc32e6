//! The five topologies of Kafka's guide to naming operators, and what becomes of their names.

use topo::topology;

topology!(
    const GENERATED_NAMES: Description = {
        stream("input").filter(_).map_values(_).to("output");
    };

    const NAMED_PROCESSORS: Description = {
        stream("input", Consumed("Customer_transactions_input_topic"))
            .filter(_, Named("filter_out_invalid_txns"))
            .map_values(_, Named("Map_values_to_first_6_characters"))
            .to("output", Produced("Mapped_transactions_output_topic"));
    };

    const COUNT: Description = {
        stream("input").group_by_key().count().to_stream().to("output");
    };

    const FILTER_SHIFTS_THE_STORE: Description = {
        stream("input").filter(_).group_by_key().count().to_stream().to("output");
    };

    #[stable]
    const NAMED_STORE: Description = {
        stream("input").filter(_).group_by_key().count(Materialized("Purchase_count_store")).to_stream().to("output");
    };
);

fn main() {
    for (title, description) in [
        ("Kafka names every node from one counter", GENERATED_NAMES),
        ("Each can have a name of its own", NAMED_PROCESSORS),
        ("The counter also names stores", COUNT),
        ("So a filter above the count renames its store, and the counts are lost", FILTER_SHIFTS_THE_STORE),
        ("A named store stays, and #[stable] insists on one", NAMED_STORE),
    ] {
        println!("# {title}\n\n{description}");
    }
}
