struct NoCodec;

topo::topology! {
    const VALUE_WITHOUT_A_CODEC: Topology = {
        stream::<String, i64>("a").process(|_, context| context.encode_value("out", &NoCodec).map(drop));
    };
}

topo::topology! {
    const PARTITION_AS_AN_OPTION: Topology = {
        stream::<String, i64>("a").process(|record, context| {
            let partition = context.partition().unwrap_or(0);
            context.forward(record.with_value(partition))
        }).to("out");
    };
}

fn main() {}
