use topo::topology;

const HOUR: &str = "1h";

topology! {
    const MISSPELT: Description = {
        let grouped = stream("in").group_by_key();
        grouped.windowed_by(TimeWindows(Setting("window"))).count();
        grouped.windowed_by(TimeWindows(Setting("window", HOUR))).count();
        grouped.windowed_by(TimeWindows("1h").grace(Setting("grace", "soon"))).count();
        grouped.windowed_by(TimeWindows(Setting("window", "0s"))).count();
        grouped.count(Materialized(Setting("store", "counts")));
    };

    const TWO_DEFAULTS: Description = {
        let grouped = stream("in").group_by_key();
        grouped.windowed_by(TimeWindows(Setting("window", "1h"))).count();
        grouped.windowed_by(SessionWindows(Setting("window", "60m"))).count();
        grouped.windowed_by(SlidingWindows(Setting("window", "2h"))).count();
    };
}

fn main() {}
