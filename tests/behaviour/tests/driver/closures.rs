use std::collections::BTreeMap;
use std::sync::Mutex;

use serde::{Deserialize, Serialize};
use topo::{Driver, Json, Topology, topology};

use crate::pairs;

// It is neither `Clone` nor `Debug`.
#[derive(Serialize, Deserialize)]
struct Purchase {
    cents: i64,
}

struct Settings {
    min_cents: i64,
    seen: Mutex<Vec<String>>,
}

topology! {
    #[stable]
    const PURCHASES: Topology<Settings> = |settings| {
        stream::<String, Json<Purchase>>("input")
            .filter(|_, p| p.cents >= settings.min_cents)
            .peek(|key, _| settings.seen.lock().unwrap().push(key.clone()))
            .group_by_key()
            .count(Materialized("Purchase_count_store"))
            .to_stream()
            .to("output");
    };

    const DESCRIBED: Description = {
        stream("input").filter(_).peek(_).group_by_key().count(Materialized("Purchase_count_store")).to_stream().to("output");
    };
}

#[test]
fn closures_borrow_the_settings() {
    let settings = Settings { min_cents: 100, seen: Mutex::default() };
    let mut driver = Driver::new(&PURCHASES, &settings).unwrap();
    for (customer, cents) in [("ann", 100), ("bob", 99), ("ann", 500)] {
        driver.send("input", customer, Json(Purchase { cents })).unwrap();
    }
    assert_eq!(driver.read("output").unwrap(), pairs(&[("ann", 1_i64), ("ann", 2)]));
    assert_eq!(driver.read::<String, i64>("output").unwrap(), []);
    assert_eq!(*settings.seen.lock().unwrap(), ["ann", "ann"]);
}

#[test]
fn a_topology_has_the_names_of_its_description() {
    const TEXT: &str = PURCHASES.description().describe();
    assert_eq!((TEXT, PURCHASES.description()), (DESCRIBED.describe(), DESCRIBED));
}

#[test]
fn a_function_may_take_the_key_or_leave_it_out() {
    fn double(n: i64) -> i64 {
        2 * n
    }
    macro_rules! forwarding {
        ($name:ident, $forwarded:expr) => {
            topology! {
                const $name: Topology<i64> = |offset| {
                    let names = table::<String, String>("names");
                    stream::<String, i64>("in")
                        .map_values(double)
                        .map_values($forwarded)
                        .map_values({
                            let squared = offset * offset;
                            move |n| n + squared
                        })
                        .map_values(|key, n| BTreeMap::from([(key.clone(), n)]))
                        .flat_map_values(|map: BTreeMap<String, i64>| map.into_values())
                        .join(names, |n, name| format!("{name} {n}"))
                        .left_join(names, |key, text, _| format!("{key}: {text}"))
                        .to("out");
                };
            }
        };
    }
    forwarding!(FORMS, |n| n + 1);

    let mut driver = Driver::new(&FORMS, &10).unwrap();
    driver.send("names", "a", "Ann").unwrap();
    driver.send("in", "a", 3_i64).unwrap();
    assert_eq!(driver.read("out").unwrap(), pairs(&[("a", "a: Ann 107".to_owned())]));
}

#[test]
fn only_what_reaches_a_topic_or_a_store_needs_a_codec() {
    struct Bare(i64);
    topology! {
        const BARE: Topology = {
            let prices = table::<String, i64>("prices").map_values(Bare).filter(|_, price| price.0 > 0);
            let [large, _small] = stream::<String, i64>("in").map_values(Bare).split().branch(|_, n| n.0 > 1).default_branch();
            large.join(prices, |n, price| Bare(n.0 * price.0)).group_by_key().aggregate(|| 0, |_, n, sum| sum + n.0).to_stream().to("out");
        };
    }
    let mut driver = Driver::new(&BARE, &()).unwrap();
    driver.send("prices", "tea", 7_i64).unwrap();
    for amount in [2_i64, 1, 3] {
        driver.send("in", "tea", amount).unwrap();
    }
    assert_eq!(driver.read("out").unwrap(), pairs(&[("tea", 14_i64), ("tea", 35)]));
}

#[test]
fn closures_see_an_option_only_where_null_can_arrive() {
    topology! {
        const NULLS: Topology = {
            let amounts = stream::<Option<String>, Option<i64>>("in");
            let sums = amounts.group_by_key().reduce(|sum, n| sum + n);
            sums.map_values(|sum| sum * 10).to_stream().filter(|key, sum| !key.is_empty() && *sum > 0).to("sums");
            sums.map_values(|sum| (sum < 3).then_some(sum)).to_stream().map_values(|sum| sum.is_none()).to("deleted");
            amounts
                .group_by_key()
                .windowed_by(TimeWindows("1s"))
                .aggregate(|| 0_i64, |_, n, nulls| nulls + i64::from(n.is_none()))
                .to_stream(|window, _| format!("{}@{}", window.key, window.end))
                .to("nulls");
        };
    }
    let mut driver = Driver::new(&NULLS, &()).unwrap();
    for (key, amount) in [(Some("a"), Some(1_i64)), (None, Some(5)), (Some("a"), None), (Some("a"), Some(2))] {
        driver.send("in", key, amount).unwrap();
    }
    assert_eq!(driver.read("sums").unwrap(), pairs(&[("a", 10_i64), ("a", 30)]));
    assert_eq!(driver.read("deleted").unwrap(), pairs(&[("a", false), ("a", true)]));
    assert_eq!(driver.read("nulls").unwrap(), pairs(&[("a@1000", 0_i64), ("a@1000", 1), ("a@1000", 1)]));
}

#[test]
fn a_cogroup_takes_the_type_of_its_total_from_the_initial_value() {
    topology! {
        const COGROUP: Topology = {
            let texts = stream::<String, String>("texts").group_by_key();
            stream::<String, i64>("numbers")
                .group_by_key()
                .cogroup(|_, n, mut all| {
                    all.push(n.to_string());
                    all
                })
                .cogroup(texts, |_, text, all| Json([&all[..], &[text.to_uppercase()]].concat()))
                .aggregate(|| Json(Vec::<String>::new()))
                .to_stream()
                .to("out");
        };
    }
    let mut driver = Driver::new(&COGROUP, &()).unwrap();
    driver.send("numbers", "k", 1_i64).unwrap();
    driver.send("texts", "k", "a").unwrap();
    assert_eq!(driver.read::<String, String>("out").unwrap()[1].1, r#"["1","A"]"#);
}

#[test]
fn generated_code_ignores_the_users_names() {
    #[allow(dead_code, non_camel_case_types)]
    enum Shadow {
        Some,
        None,
    }
    #[allow(unused_imports)]
    use Shadow::{None, Some};
    topology! {
        const SHADOWED: Topology<i64> = |__topo| {
            let a = stream::<String, i64>("a");
            a.left_join(stream::<String, i64>("b"), |a, _| a + __topo, JoinWindows("1s")).to("out");
        };
    }
    let topology: Topology<i64> = SHADOWED;
    let mut driver = Driver::new(&topology, &1).unwrap();
    driver.send("a", "k", 1_i64).unwrap();
    driver.send("b", "k", 0_i64).unwrap();
    assert_eq!(driver.read("out").unwrap(), pairs(&[("k", 2_i64)]));
}

/// It runs itself again, to read its own standard output.
#[test]
fn print_labels_each_record_with_its_node() {
    topology! {
        const PRINTED: Topology = {
            stream::<Option<String>, i64>("in", Consumed("amounts")).print();
        };
    }
    if std::env::var_os("PRINT").is_some() {
        return Driver::new(&PRINTED, &()).unwrap().send("in", "k", 1_i64).unwrap();
    }
    let mut itself = std::process::Command::new(std::env::current_exe().unwrap());
    let printed = String::from_utf8(itself.arg("print_labels").env("PRINT", "1").output().unwrap().stdout).unwrap();
    assert!(printed.contains("[amounts]: Some(\"k\"), 1\n"), "{printed}");
}

#[test]
fn what_only_looks_like_a_mistake_still_compiles() {
    struct Routes {
        by_length: fn(&String, &i64) -> String,
    }
    topology! {
        const CLOSURES: Topology<Routes> = |routes| {
            let seen = key_value_store::<String, i64>("seen");
            stream::<String, String>("in")
                .flat_map_values(|text| text.strip_prefix('#')?.parse::<i64>().ok())
                .select_key(|key, _| key.as_str().into())
                .filter(|key: &String, _| !key.is_empty())
                .repartition()
                .process(|seen, context| context.forward(seen.map_value(|n| n + 1)))
                .process(|_| |record, context| seen.put(context, &record.key, &0).and(context.forward(record)), [seen])
                .to(routes.by_length);
        };
    }
    let routes = Routes { by_length: |key, _| format!("out-{}", key.len()) };
    let mut driver = Driver::new(&CLOSURES, &routes).unwrap();
    for text in ["#1", "2", "#x"] {
        driver.send("in", "k", text).unwrap();
    }
    assert_eq!(driver.read("out-1").unwrap(), pairs(&[("k", 2_i64)]));
}

#[test]
#[allow(clippy::let_and_return, clippy::trivially_copy_pass_by_ref, reason = "these forms are what is tested")]
fn a_block_that_ends_in_a_function_does_not_run_for_each_record() {
    static RUNS: Mutex<usize> = Mutex::new(0);
    fn first_partition(_: &String, _: &i64, _: u32) -> u32 {
        0
    }
    topology! {
        const BLOCKS: Topology = {
            stream::<String, i64>("in")
                .filter({ *RUNS.lock().unwrap() += 1; let positive = |_: &String, n: &i64| *n > 0; positive })
                .to("out", Produced().partitioner({ *RUNS.lock().unwrap() += 1; first_partition }));
        };
    }
    let mut driver = Driver::new(&BLOCKS, &()).unwrap();
    let runs_at_start = *RUNS.lock().unwrap();
    driver.send("in", "k", 1_i64).unwrap();
    assert_eq!(driver.read("out").unwrap(), pairs(&[("k", 1_i64)]));
    assert_eq!(*RUNS.lock().unwrap(), runs_at_start);
}
