use topo::topology;

topology! {
    const T: Description = {
        stream("in").group_by_key().count(Materialized("counts"));
    };
}

const STORE: &str = T.store("cuonts").name();

fn main() {
    println!("{STORE}");
}
