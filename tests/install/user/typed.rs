//! Every family of operators, so that the lints see all that the macro generates.

use streams::{topology, Driver, Error, Record};

struct Settings {
    least: i64,
}

topology!(
    const STREAMS: Topology<Settings> = |settings| {
        let seen = key_value_store::<String, i64>("seen");
        let rates = global_table::<String, i64>("rates");
        let amounts = stream::<String, i64>("amounts", Consumed().timestamp(|record| record.timestamp));
        let [large, small, _] =
            amounts.split().branch(|_, n| *n >= settings.least).branch(|_, n| *n > 0).default_branch();
        large.map_values(|n| n * 2).to("doubled");
        small.filter_not(|_, n| *n == 1).peek(|_, _| {}).flat_map_values(Some).repartition().foreach(|_, _| {});
        small.map(|key, n| (key, n + 1)).flat_map(|key, n| [(key, n)]).to(|key, _| format!("to-{key}"));
        small.select_key(|key, _| key.to_uppercase()).merge(small).print();
        large.outer_join(small, |a, b| a.or(b).copied(), JoinWindows("1h")).to("pairs");
        large.left_join(rates, |key, _| key.clone(), |n, rate| n * rate.unwrap_or(&1)).to("converted");
        large
            .process(
                |record, context| {
                    seen.put(context, &record.key, &record.value)?;
                    context.forward(Record::new(record.key, record.value, record.timestamp))
                },
                [seen],
            )
            .process_values(|record, context| context.forward(record))
            .to("processed");
    };

    const TABLES: Topology = {
        let prices = table::<String, i64>("prices");
        let items = table::<String, String>("items");
        let sales = stream::<String, i64>("sales");
        let grouped = sales.group_by_key();
        let counts = grouped.count();
        grouped.windowed_by(TimeWindows("7d")).reduce(i64::max).suppress(Suppressed().until_window_closes());
        grouped.windowed_by(SlidingWindows("1h")).emit_strategy(OnWindowClose).count();
        grouped.windowed_by(SessionWindows("1h")).aggregate(|| 0_i64, |_, n, sum| sum + n, |_, a, b| a + b);
        grouped.cogroup(|_, _, sum| sum + 1).aggregate(|| 0_i64);
        sales.join(prices, |n, price| n * price).to_table().transform_values(|_, n, _| Ok(n));
        prices.filter(|_, n| *n > 0).map_values(|n| n + 1).join(counts, |a, b| a + b).to_stream().to("joined");
        items.join(prices, |item| item.to_lowercase(), |_, price| *price).group_by(|_, price| (price, price)).count();
    };
);

pub fn run() -> Result<(), Error> {
    let mut streams = Driver::new(&STREAMS, &Settings { least: 10 })?;
    streams.send("amounts", "ann", 21_i64)?;
    assert_eq!(streams.read::<String, i64>("doubled")?, [("ann".to_owned(), 42)]);

    let mut tables = Driver::new(&TABLES, &())?;
    tables.send("prices", "tea", 3_i64)?;
    tables.send("sales", "tea", 1_i64)?;
    assert_eq!(tables.read::<String, i64>("joined")?, [("tea".to_owned(), 5)]);
    Ok(())
}

/// Links librdkafka, which refuses the setting before it connects to anything.
#[cfg(feature = "kafka")]
pub fn start_with_a_bad_setting() {
    use streams::kafka::{Config, Service};

    let config = Config::new("shop", "127.0.0.1:1").set("no.such.setting", "1");
    let error = Service::start(&TABLES, (), config).expect_err("the setting is unknown");
    assert!(error.to_string().contains("no.such.setting"), "{error}");
}
