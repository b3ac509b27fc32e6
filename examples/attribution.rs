//! The state of a service with windows and joins: its stores, and the topics to provision for it.

use topo::topology;

topology!(
    /// Credits each order to the ads that its customer clicked in the hour before.
    #[stable]
    #[application_id = "attribution"]
    const ATTRIBUTION: Description = {
        let campaigns = table("campaigns", Materialized("campaigns-store"));
        let clicks = stream("clicks").filter(_, Named("drop-bots"));
        let orders = stream("orders").select_key(_, Named("by-customer"));

        let [credited, organic] = orders
            .left_join(
                clicks,
                _,
                JoinWindows("1h").after("0s").grace("5m"),
                StreamJoined("credit").store_name("credit"),
            )
            .split(Named("orders-"))
            .branch(_, Branched("credited"))
            .default_branch(Branched("organic"));
        organic.to("organic-orders");

        credited
            .select_key(_, Named("by-campaign"))
            .join(campaigns, _, Joined("add-campaign"))
            .group_by_key()
            .windowed_by(TimeWindows("1d").grace("2h"))
            .aggregate(_, _, Materialized("daily-revenue").retention("30d"))
            .suppress(Suppressed("close-of-day").until_window_closes())
            .to_stream()
            .to("campaign-revenue");

        clicks.group_by_key().windowed_by(SessionWindows("30m")).count(Materialized("visits")).to_stream().to("visits");
    };
);

fn main() {
    print!("{ATTRIBUTION}");
    println!("Stores:");
    for store in ATTRIBUTION.stores() {
        let retention = store.retention_ms().map(|ms| format!(", kept for {} min", ms / 60_000));
        println!("  {} ({:?}{})", store.name(), store.kind(), retention.unwrap_or_default());
    }
    println!("Internal topics:");
    for topic in ATTRIBUTION.internal_topics() {
        println!("  {}", topic.full_name().unwrap_or(topic.name()));
    }
}
