use topo::topology;

topology! {
    const T: Description = {
        stream("a").groupByKey().count();
        stream("b").fitler(_);
        stream("c").through("topic");
        stream("d").clone();
        strem("e");
        stream("f").group_by_key().average();
        source("g");
    };
}

fn main() {}
