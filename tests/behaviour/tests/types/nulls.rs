topo::topology! {
    const TOMBSTONE: Topology = {
        table::<String, i64>("in").to_stream().filter(|_, cents| *cents > 0).to("out");
    };

    const MISSING_PARTNER: Topology = {
        stream::<String, i64>("a").left_join(table::<String, String>("b"), |_, name| name.len() as i64).to("out");
    };
}

fn main() {}
