//! An extractor that sees its partition's time.

use topo::{Driver, Record, Topology, topology};

/// As Kafka's `UsePartitionTimeOnInvalidTimestamp`, for a time in the value.
fn own_or_latest(record: &Record<String, i64>, partition_time: Option<i64>) -> i64 {
    if record.value < 0 { partition_time.unwrap_or(-1) } else { record.value }
}

topology! {
    const TWO_TOPICS: Topology = {
        stream::<String, i64>(["a", "b"], Consumed().timestamp_with_partition_time(own_or_latest)).to("out");
    };

    const PATTERN: Topology = {
        stream::<String, i64>(Pattern("[ab]"), Consumed().timestamp_with_partition_time(own_or_latest)).to("out");
    };

    const ONE_TOPIC: Topology = {
        stream::<String, i64>("a", Consumed().timestamp_with_partition_time(|_, time| time.map_or(0, |it| it + 1))).to("out");
    };

    const EARLIER_VERSION: Topology = {
        stream::<String, i64>("a", Consumed().timestamp(|record| record.value)).to("out");
    };
}

fn times(driver: &mut Driver<'_>, input: &[(&str, i64)]) -> Vec<i64> {
    for (topic, time) in input {
        driver.send(topic, "k", *time).unwrap();
    }
    driver.read_records::<String, i64>("out").unwrap().iter().map(|record| record.timestamp).collect()
}

fn restart(driver: &Driver<'_>, topology: &Topology) -> Driver<'static> {
    Driver::builder(topology, &()).restore(driver.snapshot().unwrap()).start().unwrap()
}

#[test]
fn each_topic_has_its_own_time_across_restarts() {
    for topology in [&TWO_TOPICS, &PATTERN] {
        let mut driver = Driver::new(topology, &()).unwrap();
        assert_eq!(times(&mut driver, &[("a", -1), ("a", 90), ("a", 70), ("a", -1), ("b", -1)]), [90, 70, 90]);
        let mut driver = restart(&driver, topology);
        assert_eq!(times(&mut driver, &[("b", -1), ("b", 20)]), [20]);
        assert_eq!(times(&mut restart(&driver, topology), &[("b", -1), ("a", -1)]), [20, 90]);
    }
}

#[test]
fn each_partition_has_its_own_time() {
    let mut driver = Driver::builder(&ONE_TOPIC, &()).partitions(2).start().unwrap();
    (0..8).for_each(|key| driver.send("a", key.to_string(), 0_i64).unwrap());
    let records = driver.read_records::<String, i64>("out").unwrap();
    for partition in [0, 1] {
        let times: Vec<i64> =
            records.iter().filter(|it| it.partition() == Some(partition)).map(|it| it.timestamp).collect();
        assert!(times.len() > 1 && times.iter().copied().eq((0..).take(times.len())), "{times:?}");
    }
}

#[test]
fn a_record_that_has_waited_sees_the_time_of_the_one_before() {
    let mut driver = Driver::new(&TWO_TOPICS, &()).unwrap();
    driver.pause("a").unwrap();
    assert!(times(&mut driver, &[("a", 10), ("a", -1), ("a", 30), ("a", -1)]).is_empty());
    driver.resume("a").unwrap();
    assert_eq!(times(&mut driver, &[]), [10, 10, 30, 30]);
}

#[test]
fn a_single_input_has_the_time_that_an_earlier_version_reached() {
    let mut driver = Driver::new(&EARLIER_VERSION, &()).unwrap();
    assert_eq!(times(&mut driver, &[("a", 50)]), [50]);
    assert_eq!(times(&mut restart(&driver, &ONE_TOPIC), &[("a", 0), ("a", 0)]), [51, 52]);
}
