use topo::{Json, Session, Windowed};

type Ratio = f64;
const HOUR: i64 = 3_600_000;

topo::topology! {
    pub const BEHIND_AN_ALIAS: Topology = {
        stream::<String, i64>("in").to("counts");
        stream::<String, Ratio>("counts").to("out");
    };

    pub const FROM_A_CLOSURE: Topology<i64> = |factor| {
        global_table::<String, i64>("scaled");
        stream::<String, i64>("in").map_values(|n| Json(n * factor)).to("scaled");
    };

    pub const OTHER_SIZE: Topology = {
        stream::<String, i64>("in").group_by_key().windowed_by(TimeWindows("1m")).count().to_stream().to("counts");
        table::<Windowed<String, HOUR>, i64>("counts");
    };

    pub const NO_WINDOW: Topology = {
        stream::<String, i64>("in").to("visits-eu");
        stream::<Session<String>, i64>(Pattern("visits-.*")).to("out");
    };
}

fn main() {}
