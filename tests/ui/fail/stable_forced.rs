use topo::topology;

topology! {
    #[stable]
    const WHOLE: Description = {
        let users = table("users").map_values(_);
        stream("clicks").left_join(users, _).to("out");
    };

    const STATEMENTS: Description = {
        let users = table("users");
        stream("a").join(users, _).group_by_key().count();
        #[stable]
        stream("b").left_join(users, _);
        #[stable]
        stream("c").group_by_key().count();
    };
}

fn main() {}
