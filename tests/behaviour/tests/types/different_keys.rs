topo::topology! {
    const STREAMS: Topology = {
        stream::<String, i64>("a").join(stream::<i64, i64>("b"), |a, b| a + b, JoinWindows("1m")).to("out");
    };

    const STREAM_AND_TABLE: Topology = {
        stream::<String, i64>("a").left_join(table::<i32, i64>("b"), |a, _| *a).to("out");
    };

    const TABLES: Topology = {
        table::<String, i64>("a").join(table::<i64, i64>("b"), |a, b| a + b);
    };

    const FOREIGN_KEY: Topology = {
        table::<String, i64>("a").join(table::<String, i64>("b"), |a| *a, |a, b| a + b);
    };

    const GLOBAL: Topology = {
        stream::<String, i64>("a").join(global_table::<String, i64>("b"), |_, a| *a, |a, b| a + b).to("out");
    };

    const COGROUP: Topology = {
        let other = stream::<i64, i64>("b").group_by_key();
        stream::<String, i64>("a").group_by_key().cogroup(|_, a, n| n + a).cogroup(other, |_, b, n| n + b).aggregate(|| 0_i64);
    };
}

fn main() {}
