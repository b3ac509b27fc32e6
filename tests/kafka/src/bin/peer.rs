//! Usage: `peer TOPOLOGY KEY=VALUE...`
//!
//! The twin of java/Peer.java: runs a topology until its standard input ends, and prints `running` whenever all of its
//! tasks are.

use std::collections::BTreeMap;
use std::error::Error;
use std::time::Duration;
use std::{env, io, thread};

use topo::kafka::{Config, Guarantee, Service, Status};
use topo_kafka_tests::{nexmark, successors, topologies};
use tracing_subscriber::filter::LevelFilter;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let level = if arguments.iter().any(|it| it.contains("debug=")) { LevelFilter::DEBUG } else { LevelFilter::INFO };
    tracing_subscriber::fmt().with_max_level(level).with_writer(io::stderr).init();
    #[cfg(feature = "metrics")]
    scrape_metrics()?;
    let topology = match arguments.first().map(String::as_str) {
        Some("takeover") => topologies::TAKEOVER,
        Some("layout") => topologies::LAYOUT,
        Some("tally") => topologies::TALLY,
        Some("word-count") => topologies::WORD_COUNT,
        Some("chores") => topologies::CHORES,
        Some("large-state") => topologies::LARGE_STATE,
        Some("join") => topologies::JOIN,
        Some("purchases") => topologies::PURCHASES,
        Some("plain-rates") => topologies::PLAIN_RATES,
        Some("versioned-rates") => topologies::VERSIONED_RATES,
        Some("regrouped") => topologies::REGROUPED,
        Some("q1") => nexmark::Q1,
        Some("q3") => nexmark::Q3,
        Some("q5") => nexmark::Q5,
        Some("q7") => nexmark::Q7,
        Some("q8") => nexmark::Q8,
        Some("q11") => nexmark::Q11,
        Some("totals") => successors::TOTALS,
        Some("slow-totals") => successors::SLOW_TOTALS,
        Some("shop-totals") => successors::SHOP_TOTALS,
        Some("slow-shop-totals") => successors::SLOW_SHOP_TOTALS,
        Some("named-takeover") => successors::NAMED_TAKEOVER,
        _ => return Err("no such topology".into()),
    };

    let mut settings: BTreeMap<_, _> = arguments.iter().filter_map(|pair| pair.split_once('=')).collect();
    let id = settings.remove("application.id").ok_or("no application.id")?;
    let servers = settings.remove("bootstrap.servers").ok_or("no bootstrap.servers")?;
    let mut config = Config::new(id, servers).topic_prefix(format!("{id}."));
    for (key, value) in settings {
        config = match (key, value) {
            ("state.dir", _) => config.state_dir(value),
            ("commit.interval.ms", "default") => config,
            ("accept", _) => config.accept(value),
            ("commit.interval.ms", _) => config.commit_interval(Duration::from_millis(value.parse()?)),
            ("num.standby.replicas", _) => config.hot_standby(value != "0"),
            ("prefetch.bytes", _) => config.prefetch_bytes(value.parse()?),
            ("stop.timeout.ms", _) => config.stop_timeout(Duration::from_millis(value.parse()?)),
            ("stall.timeout.ms", _) => config.stall_timeout(Duration::from_millis(value.parse()?)),
            ("num.stream.threads", _) => config.threads(value.parse()?),
            ("processing.guarantee", "exactly_once_v2") => config.guarantee(Guarantee::ExactlyOnce),
            ("processing.guarantee", "at_least_once") => config.guarantee(Guarantee::AtLeastOnce),
            _ => config.set(key, value),
        };
    }

    let service = Service::start(&topology, (), config)?;
    let (stopper, watcher) = (service.handle(), service.handle());
    thread::spawn(move || io::copy(&mut io::stdin(), &mut io::sink()).map(|_| stopper.stop()));
    thread::spawn(move || {
        let mut last = Status::Rebalancing;
        loop {
            thread::sleep(Duration::from_millis(10));
            if std::mem::replace(&mut last, watcher.status()) != last && last == Status::Running {
                println!("running");
            }
        }
    });
    Ok(service.wait()?)
}

/// Renders them every second, which is far more often than Prometheus asks.
#[cfg(feature = "metrics")]
fn scrape_metrics() -> Result<(), Box<dyn Error>> {
    let metrics = metrics_exporter_prometheus::PrometheusBuilder::new().install_recorder()?;
    thread::spawn(move || {
        loop {
            thread::sleep(Duration::from_secs(1));
            metrics.render();
        }
    });
    Ok(())
}
