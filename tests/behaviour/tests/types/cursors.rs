use topo::topology;

topology! {
    const WRITES_WHILE_IT_ITERATES: Topology = {
        let seen = key_value_store::<String, i64>("seen");
        stream::<String, i64>("in").process(
            |_, context| {
                for entry in seen.scan(context, ..)?.iter(context) {
                    seen.delete(context, &entry?.key)?;
                }
                Ok(())
            },
            [seen],
        );
    };
}

fn main() {}
