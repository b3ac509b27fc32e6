topo::topology! {
    #[lock = "counts.lock"]
    #[rehearse]
    const UNTYPED: Description = {
        stream("input").group_by_key().count();
    };
}

fn main() {
    println!("{UNTYPED}");
}
