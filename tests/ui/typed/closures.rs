topo::topology! {
    const NOT_CLOSURES: Topology = {
        stream::<String, i64>("a").filter((key, n) -> n > 0).to("out");
        stream::<String, i64>("b").map_values(n => n + 1).to("out");
        stream::<String, i64>("c").filter(n > 0).to("out");
        stream::<String, i64>("d").group_by_key().aggregate(0, |_, n, sum| sum + n);
        stream::<String, i64>("e").group_by_key().aggregate(String::new(), |_, _, text| text);
        stream::<String, i64>("f").group_by_key().aggregate(|| 0, |n, sum| sum + n);
        stream::<String, i64>("g").join(table::<String, i64>("h"), |n| n).to("out");
    };

    const ASYNC: Topology = {
        stream::<String, i64>("a").map_values(async |n| n + 1).to("out");
        stream::<String, i64>("b").map_values(|n| async move { n + 1 }).to("out");
        stream::<String, i64>("c").foreach(|_, n| send(n).await);
    };

    const OUT_OF_REACH: Topology = {
        let seen = table::<String, i64>("seen", Materialized("seen"));
        let names = global_table::<String, String>("names");
        let events = stream::<String, i64>("a");
        events.filter(|key, _| seen.get(key).is_none()).to("out");
        events.filter(|key, _| is_new(&seen, key)).to("out");
        events.map_values(|key, _| names.get(key)).to("out");
        events.foreach(|_, _| events.to("out"));
    };

    const PROCESSORS: Topology = {
        let seen = key_value_store::<String, i64>("seen");
        let events = stream::<String, i64>("a");
        events.process(|record, context| seen.put(context, &record.key, &record.value), [seen]).to("out");
        events.merge(events.process_values(|_| |_, _| Ok(())));
        events.process(|record| Ok(()));
        events.process(
            |context| {
                context.schedule(Clock::Wall, SECOND, |_, context| Ok(drop(seen.all(context)?)));
                |_, _| Ok(())
            },
            [seen],
        );
    };
}

fn main() {}
