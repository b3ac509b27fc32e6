// The closures are checked even though the names are wrong, which is what lets an editor complete inside them.
topo::topology! {
    const BOTH: Topology = {
        stream::<String, i64>("in")
            .filter(|key, _| key.is_emty(), Named("same"))
            .group_by_key()
            .windowed_by(SessionWindows("1m"))
            .count(Named("same"))
            .to_stream()
            .to("out");
    };
}

fn main() {}
