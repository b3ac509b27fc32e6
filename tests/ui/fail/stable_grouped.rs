use topo::topology;

topology! {
    #[stable]
    const T: Description = {
        stream("in").group_by(_).count();
    };
}

fn main() {}
