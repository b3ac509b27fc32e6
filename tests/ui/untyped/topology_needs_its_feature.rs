use topo::topology;

topology! {
    const T: Topology = {
        stream::<String, i64>("in").filter(|_, cents| *cents > 0).to("out");
    };
}

const TEXT: &str = T.description().describe();

fn main() {
    println!("{TEXT}");
}
