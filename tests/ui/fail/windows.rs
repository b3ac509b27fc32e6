use topo::topology;

topology! {
    const SHAPE: Description = {
        let grouped = stream("in").group_by_key();
        grouped.windowed_by(TimeWindows("1m").advance("5m"));
        grouped.windowed_by(TimeWindows("1m").advance("0s"));
        grouped.windowed_by(TimeWindows("0s"));
        grouped.windowed_by(TimeWindows());
    };

    const RETENTION: Description = {
        let grouped = stream("in").group_by_key();
        grouped.windowed_by(TimeWindows("1h")).count(Materialized("a").retention("1m"));
        grouped.windowed_by(SlidingWindows("1h")).count(Materialized("b").retention("1h"));
        grouped.windowed_by(SessionWindows("1h").grace("30m")).count(Materialized("c").retention("1h"));
        stream("d").process(_, [window_store("d", "1h", "1m")]);
    };
}

fn main() {}
