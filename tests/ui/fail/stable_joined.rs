use topo::topology;

topology! {
    #[stable]
    const T: Description = {
        let users = table("users", Materialized("users").versioned("1h"));
        stream("a").select_key(_).join(users, _);
        stream("b").select_key(_, Named("by-user")).join(users, _);
        stream("c").join(users, _, Joined().grace("1m"));
    };
}

fn main() {}
