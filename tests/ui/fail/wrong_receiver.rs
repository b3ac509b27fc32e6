use topo::topology;

topology! {
    const T: Description = {
        stream("a").count();
        table("b").to("out");
        table("c").count();
        stream("d").branch(_);
        stream("e").to("out").filter(_);
        stream("f").group_by_key().filter(_);
        stream("g").split().default_branch().to("out");
        global_table("h").filter(_);
        stream("i").stream("j");
        filter(_);
    };
}

fn main() {}
