use topo::topology;

topology! {
    const MISSPELT: Description = {
        let counts = stream("in").groupByKey().count(Materialized("counts"));
        counts.to_stream().to("out");
    };

    #[stable]
    const UNSTABLE: Description = {
        stream("in").group_by_key().count();
    };

    #[cfg(any())]
    const LEFT_OUT: Description = {
        nonsense();
    };
}

const STORE: &str = MISSPELT.store("counts").name();
const NODE: &str = UNSTABLE.node("KSTREAM-SOURCE-0000000000").name();

fn main() {
    println!("{MISSPELT} {STORE} {NODE} {}", UNSTABLE.describe());
}
