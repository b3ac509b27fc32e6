//! The limit that the client library and the broker set: one thread that reads what an application has read, and
//! writes what it has written, with no work in between and no transactions.

use std::time::{Duration, Instant};

use rdkafka::consumer::{BaseConsumer, Consumer};
use rdkafka::producer::{BaseProducer, BaseRecord, Producer};
use rdkafka::{ClientConfig, Offset, TopicPartitionList};
use topo_kafka_tests::{App, Message, TIMEOUT, broker};

/// A repartition topic is purged as it is read, so it is filled again with the records that `repartitioned` gives.
pub fn seconds(app: &App, inputs: &[&str], repartitioned: &dyn Fn() -> Vec<Message>) -> f64 {
    let is_repartition = |name: &str| name.starts_with('-') && !name.ends_with("-changelog");
    for (name, partition_count) in app.topics().into_iter().filter(|(name, _)| is_repartition(name)) {
        app.delete(&name);
        app.create(&name, partition_count, &[]);
        app.send_with(&App::producer(), &name, repartitioned());
    }
    let (mut partitions, mut reads, mut writes) = (TopicPartitionList::new(), 0, Vec::new());
    for (name, partition_count) in app.topics() {
        let (is_input, records) = (inputs.contains(&&*name), app.read(&name));
        if is_input || is_repartition(&name) {
            partitions.add_partition_range(&app.topic(&name), 0, partition_count - 1);
            reads += records.len();
        }
        if !is_input {
            writes.extend(records);
        }
    }
    partitions.set_all_offsets(Offset::Beginning).unwrap();
    app.create("bare", app.topics().into_values().max().unwrap(), &[]);
    let topic = app.topic("bare");

    let mut settings = ClientConfig::new();
    settings.set("bootstrap.servers", broker::address());
    let producer: BaseProducer = settings.clone().set("enable.idempotence", "true").create().unwrap();
    settings.set("group.id", "bare").set("enable.auto.commit", "false").set("check.crcs", "true");
    let consumer: BaseConsumer = settings.set("fetch.queue.backoff.ms", "5").create().unwrap();
    producer.client().fetch_metadata(Some(&topic), TIMEOUT).unwrap();
    consumer.assign(&partitions).unwrap();

    let (mut start, mut written) = (None, 0);
    for read in 1..=reads {
        consumer.poll(TIMEOUT).expect("a record").unwrap();
        start.get_or_insert_with(Instant::now);
        let due = writes.len() * read / reads;
        for message in &writes[std::mem::replace(&mut written, due)..due] {
            let (partition, payload) = (message.partition, message.value.as_ref());
            let record = || BaseRecord { partition, key: Some(&message.key), payload, ..BaseRecord::to(&topic) };
            while producer.send(record()).is_err() {
                producer.poll(Duration::from_millis(1));
            }
        }
        if read % 100 == 0 {
            producer.poll(Duration::ZERO);
        }
    }
    producer.flush(TIMEOUT).unwrap();
    start.unwrap().elapsed().as_secs_f64()
}
