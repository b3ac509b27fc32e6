use topo::topology;

topology! {
    const WRONG_KEY: Topology = {
        let seen = key_value_store::<String, i64>("seen");
        stream::<i64, i64>("in").process(|record, context| seen.put(context, &record.key, &record.value), [seen]);
    };
}

fn main() {}
