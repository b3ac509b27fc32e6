struct Settings {
    input: String,
    limit: i64,
}

const LIMIT: i64 = 5;

topo::topology! {
    const LITERAL: Topology = {
        let limit = 5;
        stream::<String, i64>("in").filter(|_, n| *n > limit).to("out");
    };

    const CONSTANT: Topology = {
        let limit = LIMIT;
        stream::<String, i64>("in").filter(|_, n| *n > limit).to("out");
    };

    const SETTINGS: Topology<Settings> = |settings| {
        let limit = settings.limit;
        stream::<String, i64>(settings.input).filter(|_, n| *n > limit).to("out");
    };

    const UNLISTED: Topology = {
        let seen = key_value_store::<String, i64>("seen");
        let other = key_value_store::<String, i64>("other");
        let rates = table::<String, i64>("rates", Materialized("rates"));
        let events = stream::<String, i64>("in");
        events.process(|record, context| seen.put(context, &record.key, &record.value));
        events.process_values(|record, context| note(&seen, record, context), [other]);
        events.process(|record, context| Ok(drop(rates.get(context, &record.key)?)), [seen]);
    };

    fn five(events: Stream) -> Stream {
        events.repartition().repartition().repartition().repartition().repartition()
    }

    const CONNECTED: Topology = {
        let shared = stream::<String, i64>("in").repartition();
        for _ in [0, 1, 2, 3, 4, 5, 6, 7, 8, 9] {
            for _ in [0, 1, 2, 3, 4, 5, 6, 7, 8, 9] {
                five(five(five(five(shared))));
            }
        }
    };
}

fn main() {}
