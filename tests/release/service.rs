//! Usage: `START_MS=.. service SERVERS APPLICATION_ID STATE_DIR ROUND [wiped]`
//!
//! A service with each kind of store that lies on disk, which `run` builds against a release and against this tree.
//! Round 1 fills every store. Each later round sends records whose results need all that the earlier rounds stored.

use std::collections::BTreeSet;
use std::error::Error;
use std::time::{Duration, Instant};
use std::{env, io};

use rdkafka::admin::{AdminClient, AdminOptions, NewTopic, TopicReplication};
use rdkafka::consumer::{BaseConsumer, Consumer};
use rdkafka::producer::{BaseProducer, BaseRecord, Producer};
use rdkafka::{ClientConfig, Message, Offset, TopicPartitionList};
use topo::kafka::{Config, Service};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const TOPICS: [&str; 7] = ["events", "others", "rates", "shops", "orders", "customers", "results"];
const PARTITIONS: i32 = 2;
const KEYS: [&str; 4] = ["a", "b", "c", "d"];
const TIMEOUT: Duration = Duration::from_secs(90);

topo::topology! {
    #[lock = "locks/service.lock"]
    const STORES: Topology = {
        let events = stream::<String, String>("events");
        let grouped = events.group_by_key();
        grouped.reduce(|all, event| all + &event).to_stream().map_values(|all| format!("key-value {all}")).to("results");
        grouped
            .reduce(|all, event| all + &event, Materialized("unlogged").logging(false))
            .to_stream()
            .map_values(|all| format!("unlogged {all}"))
            .to("results");
        grouped
            .windowed_by(TimeWindows("1h"))
            .reduce(|all, event| all + &event)
            .to_stream(|window, _| window.key.clone())
            .map_values(|all| format!("window {all}"))
            .to("results");
        grouped
            .windowed_by(SessionWindows("1m"))
            .reduce(|all, event| all + &event)
            .to_stream(|window, _| window.key.clone())
            .map_values(|all| format!("session {}", all.unwrap_or_default()))
            .to("results");
        events
            .left_join(
                stream::<String, String>("others"),
                |event, other| format!("join {event}{}", other.map_or("", |other| other)),
                JoinWindows("1h"),
            )
            .to("results");
        events
            .join(table::<String, String>("rates", Materialized("rates").versioned("1h")), |event, rate| format!("versioned {event}{rate}"))
            .to("results");
        events
            .join(global_table::<String, String>("shops"), |key, _| key.clone(), |event, shop| format!("global {event}{shop}"))
            .to("results");
        table::<String, String>("orders", Materialized("orders"))
            .join(
                table::<String, String>("customers", Materialized("customers")),
                |order| order.clone(),
                |order, customer| format!("foreign-key {customer}{order}"),
            )
            .to_stream()
            .to("results");
    };
}

fn main() -> Outcome {
    tracing_subscriber::fmt().with_writer(io::stderr).init();
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [servers, id, state_dir, round, wiped @ ..] = &arguments[..] else { return Err("too few arguments".into()) };
    let round = round.parse()?;
    let mut settings = ClientConfig::new();
    settings.set("bootstrap.servers", servers);
    let cluster = Cluster { settings, prefix: format!("{id}.") };

    if round == 1 {
        cluster.create_topics()?;
    }
    cluster.send_round(round)?;
    let config = Config::new(id, servers).topic_prefix(&cluster.prefix).state_dir(state_dir);
    let service = Service::start(&STORES, (), config.commit_interval(Duration::from_millis(100)))?;
    let arrived = cluster.wait_for(expected(round, !wiped.is_empty()));
    service.stop()?;
    arrived
}

/// The results of a round, each after its key. A store without a changelog does not outlive its folder.
fn expected(round: i64, wiped: bool) -> BTreeSet<String> {
    let all: String = (1..=round).map(|round| round.to_string()).collect();
    let results = [
        format!("key-value {all}"),
        format!("unlogged {}", if wiped { round.to_string() } else { all.clone() }),
        format!("window {all}"),
        format!("session {all}"),
        format!("join {round}others"),
        format!("versioned {round}rates"),
        format!("global {round}shops"),
        format!("foreign-key {round}orders"),
    ];
    KEYS.iter().flat_map(|key| results.iter().map(move |result| format!("{key} {result}"))).collect()
}

struct Cluster {
    settings: ClientConfig,
    prefix: String,
}

impl Cluster {
    fn topic(&self, name: &str) -> String {
        format!("{}{name}", self.prefix)
    }

    fn create_topics(&self) -> Outcome {
        let names = TOPICS.map(|name| self.topic(name));
        let topics = names.each_ref().map(|name| NewTopic::new(name, PARTITIONS, TopicReplication::Fixed(1)));
        let admin: AdminClient<_> = self.settings.create()?;
        for result in pollster::block_on(admin.create_topics(&topics, &AdminOptions::new()))? {
            result.map_err(|(topic, code)| format!("cannot create `{topic}`: {code}"))?;
        }
        Ok(())
    }

    fn send_round(&self, round: i64) -> Outcome {
        let producer: BaseProducer = self.settings.clone().set("partitioner", "murmur2_random").create()?;
        let send = |topic: &str, key: &str, value: &str, timestamp: i64| {
            let topic = self.topic(topic);
            producer
                .send(BaseRecord::to(&topic).key(key).payload(value).timestamp(timestamp))
                .map_err(|(error, _)| error)
        };
        // The broker deletes the changelog of windows that are old by its own clock.
        let start_ms: i64 = env::var("START_MS")?.parse()?;
        let (value, now) = (round.to_string(), start_ms + round * 1_000);
        for key in KEYS {
            for topic in ["others", "rates", "shops", "orders"].into_iter().filter(|_| round == 1) {
                send(topic, key, topic, start_ms)?;
            }
            send("events", key, &value, now)?;
        }
        // Every order has its topic's name as its value, and so points to this customer.
        send("customers", "orders", &value, now)?;
        Ok(producer.flush(TIMEOUT)?)
    }

    fn wait_for(&self, mut missing: BTreeSet<String>) -> Outcome {
        let consumer: BaseConsumer =
            self.settings.clone().set("group.id", "readers").set("enable.auto.commit", "false").create()?;
        let mut partitions = TopicPartitionList::new();
        partitions.add_partition_range(&self.topic("results"), 0, PARTITIONS - 1);
        partitions.set_all_offsets(Offset::Beginning)?;
        consumer.assign(&partitions)?;
        let deadline = Instant::now() + TIMEOUT;
        while !missing.is_empty() && Instant::now() < deadline {
            if let Some(Ok(record)) = consumer.poll(Duration::from_millis(100)) {
                let [key, value] =
                    [record.key(), record.payload()].map(|bytes| String::from_utf8_lossy(bytes.unwrap_or_default()));
                missing.remove(&format!("{key} {value}"));
            }
        }
        if missing.is_empty() { Ok(()) } else { Err(format!("these results never came: {missing:?}").into()) }
    }
}
