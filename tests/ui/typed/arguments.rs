use topo::topology;

topology! {
    const NO_TYPES: Topology = {
        stream("in").to("out");
    };

    const HOLE: Topology = {
        stream::<String, i64>("in").filter(_);
    };

    const CONSTANT: Topology = {
        stream::<String, i64>("in").to(OUTPUT);
    };

    const SECOND_EXTRACTOR: Topology = {
        stream::<String, i64>("in").to("a");
        stream::<String, i64>("in", Consumed().timestamp(|record| record.timestamp)).to("b");
    };

    const COGROUPED_TWICE: Topology = {
        let grouped = stream::<String, i64>("in").group_by_key();
        grouped.cogroup(|_, _, sum| sum).cogroup(grouped, |_, _, sum| sum).aggregate(|| 0_i64);
    };
}

fn main() {}
