//! The look-alikes of `fail/backfill.rs`.

topo::topology! {
    const SOUND: Description = {
        let users = table("users", Materialized("users"));

        // A join, a processor and a `suppress` beside the path or after it.
        let orders = stream("orders");
        orders.join(users, _).process_values(_).to("enriched");
        let counts = orders.group_by(_).count(Materialized("counts").backfill());
        stream("clicks").join(counts, _).group_by_key().count(Materialized("clicks"));
        counts.join(users, _).to_stream().group_by_key().count(Materialized("updates"));
        counts.suppress(Suppressed().until_time_limit("1m")).to_stream().to("out");
        users.join(counts, _, _).to_stream().to("out");

        // The rows of a stored table, whatever made them.
        users.join(table("plans"), _, Materialized("joined")).group_by(_).count(Materialized("of-joined").backfill());
        counts.filter(_, Materialized("large").backfill());

        // A table with no store is read again as its topic has it.
        table("prices").to_stream().group_by_key().count(Materialized("changes").backfill());

        let minutes = stream("views").group_by_key().windowed_by(TimeWindows("1m"));
        minutes.count(Materialized("views").backfill()).filter(_).suppress(Suppressed("final").until_window_closes());
    };
}

fn main() {
    let backfilled = SOUND.stores().iter().filter(|store| store.is_backfilled()).map(|store| store.name());
    assert_eq!(backfilled.collect::<Vec<_>>(), ["counts", "of-joined", "large", "changes", "views", "final-store"]);
}
