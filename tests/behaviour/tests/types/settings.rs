use topo::{Windowed, topology};

topology! {
    const READ_WITH_A_LITERAL: Topology = {
        stream::<String, i64>("in").group_by_key().windowed_by(TimeWindows(Setting("size", "1s"))).count().to_stream().to("own");
        stream::<Windowed<String, 1000>, i64>("own").to("out");
    };
}

fn main() {}
