use topo::topology;

topology! {
    #[stable]
    const TOPICS: Description = {
        stream("a").map(_).join(stream("b").map(_), _, JoinWindows("1m"), StreamJoined().store_name("s"));
    };

    #[stable]
    const STORES: Description = {
        stream("a").map(_).join(stream("b"), _, JoinWindows("1m"), StreamJoined("j"));
    };

    #[stable]
    const BOTH: Description = {
        stream("a").map(_).left_join(stream("b"), _, JoinWindows("1m"));
    };
}

fn main() {}
