topo::topology! {
    const GLOBAL: Topology = {
        global_table::<String, i64>("a", Consumed().timestamp_with_partition_time(|_, time| time.unwrap_or(0)));
    };
}

topo::topology! {
    const TWO_EXTRACTORS: Topology = {
        stream::<String, i64>("a", Consumed().timestamp(|_| 0).timestamp_with_partition_time(|_, _| 0)).to("out");
    };
}

topo::topology! {
    const TWO_PARTITIONERS: Topology = {
        stream::<String, i64>("a").to("out", Produced().partitioner(|_, _, _| 0).partitioner_or_default(|_, _, _| None));
    };
}

topo::topology! {
    const NO_OPTION: Topology = {
        stream::<String, i64>("a").to("out", Produced().partitioner_or_default(|_, _, count| count - 1));
    };
}

fn main() {}
