fn positive<S>(events: S) -> S {
    events
}

topo::topology! {
    fn never_called(events: Stream, users: Table, size: Duration, wait: Suppressed) {
        events.group_by_key().windowed_by(TimeWindows("1m").advance(size));
        users.suppress(wait);
        events.count();
    }

    fn counted(events: Stream, store: Materialized) -> Table {
        events.group_by_key().count(store.in_memory())
    }

    const CLASSES: Description = {
        counted(stream("a"), "counts");
        counted(stream("b"), Named("counts"));
        counted(stream("c"), Materialized("counts").in_memory());
    };

    const NOT_OURS: Description = {
        positive(stream("a")).to("out");
        add_source("source", "b");
        stream<String, i64>("c").to("out");
        stream("d").map_values(_)?.to("out");
    };

    #[cfg_attr(true, stable)]
    const STABLE: Description = {
        stream("in").group_by_key().count();
    };

    #[cfg_attr(test, optimize)]
    #[allow(unsound_merge)]
    const ATTRIBUTES: Description = {
        #[allow(unused_streams)]
        stream("in");
    };
}

fn main() {}
