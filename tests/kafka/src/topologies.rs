//! The topologies that peers run. Where java/Topologies.java has a twin, they have no name that it lacks.

use topo::topology;

/// How many keys `TALLY` counts under.
pub const BUCKETS: usize = 40;

pub(crate) fn pair(left: &String, right: &String) -> String {
    format!("{left}+{right}")
}

fn number(text: &str) -> usize {
    text.parse().expect("an event is a number")
}

fn word(text: &str, index: usize) -> usize {
    text.split(' ').nth(index).map_or(0, number)
}

/// Adds an event to a set of bits. Unlike a count, the set shows a loss even beside a repeat.
pub fn note(mut seen: Vec<u8>, event: usize) -> Vec<u8> {
    let bit = event / BUCKETS;
    seen.resize(seen.len().max(bit / 8 + 1), 0);
    seen[bit / 8] |= 1 << (bit % 8);
    seen
}

topology! {
    pub const TAKEOVER: Topology = {
        let clicks = stream::<String, String>("clicks");
        clicks.group_by(|_, page| page.clone()).count().to_stream().map_values(|count| count.to_string()).to("counts");
        clicks
            .group_by_key()
            .windowed_by(TimeWindows("10s").grace("1h"))
            .aggregate(String::new, |_, page, pages| pages + page)
            .to_stream()
            .to("visits");
        clicks.join(stream::<String, String>("views"), pair, JoinWindows("5s").grace("1h")).to("pairs");
        table::<String, String>("orders", Materialized("orders"))
            .join(table::<String, String>("customers", Materialized("customers")), |order| order.split(':').take(1).collect::<String>(), pair)
            .to_stream()
            .to("invoices");
        stream::<String, String>("readings")
            .group_by_key()
            .windowed_by(TimeWindows("10s").grace("2s"))
            .count()
            .suppress(Suppressed().until_window_closes())
            .to_stream(|window, _| format!("{}@{}", window.key, window.start))
            .map_values(|count| count.to_string())
            .to("totals");
    };

    /// Every kind of changelog, and every way in which a repartition topic gets its partition count.
    pub const LAYOUT: Topology = {
        let two = stream::<String, String>("two");
        let three = stream::<String, String>("three");
        let merged = two.merge(three).group_by(|_, value| value.clone());
        merged.windowed_by(TimeWindows("1m").grace("5s")).count();
        merged.windowed_by(SessionWindows("2m").grace("7s")).count();
        merged.windowed_by(SlidingWindows("3m").grace("9s")).count().suppress(Suppressed().until_window_closes());
        three
            .select_key(|_, value| value.clone())
            .outer_join(stream::<String, String>("five"), |_, _| String::new(), JoinWindows("4s").grace("1s"))
            .group_by(|_, value| value.clone())
            .count();
        let rates = table::<String, String>("four", Materialized("rates").versioned("2h"));
        two.select_key(|_, value| value.clone()).join(rates, pair, Joined("late").grace("1m"));
        two.repartition(Repartitioned().partitions(6))
            .to_table()
            .join(table::<String, String>("one", Materialized("one")), |value| value.clone(), pair);
    };

    #[stable]
    pub const TALLY: Topology = {
        let events = stream::<String, String>("events");
        events.to("copies");
        let buckets = events.group_by(|_, event| (number(event) % BUCKETS).to_string(), Grouped("buckets"));
        buckets.count(Materialized("counts")).to_stream().map_values(|count| count.to_string()).to("counts");
        buckets.aggregate(Vec::<u8>::new, |_, event, seen| note(seen, number(event)), Materialized("seen"));
    };

    /// Copies each record. Its value says how many milliseconds it takes in the end, and how many kilobytes it writes
    /// before that. More than a megabyte opens a transaction at once.
    pub const CHORES: Topology = {
        let input = stream::<String, String>("input");
        input.to("copies");
        input.flat_map_values(|chore| std::iter::repeat_n("x".repeat(1000), word(&chore, 1))).to("output");
        input.foreach(|_, chore| std::thread::sleep(std::time::Duration::from_millis(word(&chore, 0) as u64)));
    };

    pub const WORD_COUNT: Topology = {
        stream::<String, String>("lines")
            .flat_map_values(|line| line.to_lowercase().split(' ').map(str::to_owned).collect::<Vec<_>>())
            .group_by(|_, word| word.clone())
            .count()
            .to_stream()
            .to("counts");
    };

    pub const LARGE_STATE: Topology = {
        stream::<String, String>("updates")
            .group_by_key()
            .reduce(|_, update| update.clone(), Materialized("latest").caching(false))
            .to_stream()
            .to("latest");
    };

    pub const PURCHASES: Topology = {
        stream::<String, String>("purchases").group_by_key().count().to_stream().map_values(|count| count.to_string()).to("counts");
        table::<String, String>("members", Materialized("members"));
    };

    pub const PLAIN_RATES: Topology = {
        let rates = table::<String, String>("rates", Materialized("rates"));
        stream::<String, String>("asks").join(rates, |_, rate| rate.clone()).to("answers");
    };

    pub const VERSIONED_RATES: Topology = {
        let rates = table::<String, String>("rates", Materialized("rates").versioned("1h"));
        stream::<String, String>("asks").join(rates, |_, rate| rate.clone()).to("answers");
    };

    pub const JOIN: Topology = {
        stream::<String, String>("left")
            .join(stream::<String, String>("right"), pair, JoinWindows("1s").grace("60s"))
            .to("pairs");
    };

    /// The value of a record is its number.
    pub const REGROUPED: Topology = {
        stream::<String, String>("input")
            .left_join(stream::<String, String>("other"), |number, _| number.clone(), JoinWindows("1m"))
            .group_by(|_, number| (number.parse::<i64>().unwrap() % 7).to_string())
            .windowed_by(TimeWindows("1m"))
            .count(Materialized("counts"))
            .suppress(Suppressed("final").until_window_closes())
            .to_stream(|window, _| format!("{} {}", window.key, window.start))
            .map_values(|count| count.to_string())
            .to("output");
    };
}
