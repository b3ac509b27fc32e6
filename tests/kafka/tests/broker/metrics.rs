//! What Prometheus would read.

use std::sync::LazyLock;
use std::thread;
use std::time::Duration;

use metrics_exporter_prometheus::{PrometheusBuilder, PrometheusHandle};
use topo::{OnDecodeError, OnProcessingError, topology};
use topo_kafka_tests::{App, Message, until};

use crate::running;

static RECORDER: LazyLock<PrometheusHandle> = LazyLock::new(|| PrometheusBuilder::new().install_recorder().unwrap());

topology! {
    const MEASURED: Topology = {
        stream::<String, Option<String>>("input", Consumed("source"))
            .try_filter(|_, text| if text.as_deref() == Some("bad") { Err("bad".into()) } else { Ok(true) }, Named("check"))
            .peek(|_, _| thread::sleep(Duration::from_millis(20)), Named("slow"))
            .group_by_key()
            .count(Named("count"), Materialized("counts"));
    };
}

/// The sum of the application's series that have this name and label.
fn sum(app: &App, name: &str, label: &str) -> f64 {
    let (start, application) = (format!("topo_{name}{{"), format!("application=\"{}\"", app.id));
    let is_wanted = |line: &&str| line.starts_with(&start) && line.contains(&application) && line.contains(label);
    let text = RECORDER.render();
    text.lines().filter(is_wanted).map(|line| line.rsplit(' ').next().unwrap().parse::<f64>().unwrap()).sum()
}

#[track_caller]
fn expect(app: &App, name: &str, label: &str, expected: f64) {
    until(&format!("{name} {label} to be {expected}"), || sum(app, name, label) == expected);
}

#[test]
fn each_figure_follows_the_records() {
    LazyLock::force(&RECORDER);
    let app = App::new(&[("input", 2)]);
    let config = |instance| {
        let config = app.config(instance).commit_interval(Duration::from_secs(1));
        config.on_decode_error(OnDecodeError::Skip).on_processing_error(OnProcessingError::Skip)
    };
    let service = running(&MEASURED, config("a"));
    service.handle().pause();
    crate::contents::<i64>(&service, "counts");

    let an_hour_ago = crate::recent_hour();
    let good = (0..10).map(|number| Message::new(number % 3, "good"));
    let odd = [None, Some(vec![255]), Some(b"bad".to_vec())].map(|value| Message { value, ..Message::new(0, "") });
    app.send("input", good.chain(odd).map(|message| message.at(an_hour_ago)));
    expect(&app, "lag_records", &app.topic("input"), 13.0);
    service.handle().resume();
    app.settle(&["input"]);

    expect(&app, "lag_records", "", 0.0);
    expect(&app, "node_records_total", "node=\"check\"", 12.0);
    expect(&app, "node_records_total", "node=\"count\"", 11.0);
    expect(&app, "dropped_records_total", "node=\"count\",reason=\"null\"", 1.0);
    expect(&app, "skipped_records_total", "reason=\"decode\"", 1.0);
    expect(&app, "skipped_records_total", "reason=\"processing\"", 1.0);
    expect(&app, "rebalances_total", "", 1.0);
    // A sleep is never shorter than asked.
    assert!(sum(&app, "node_time_nanoseconds_total", "node=\"slow\"") >= 11.0 * 20e6);
    let [latency, samples] =
        ["sum", "count"].map(|it| sum(&app, &format!("end_to_end_latency_seconds_{it}"), "source"));
    assert!((3_600.0..7_500.0).contains(&(latency / samples)), "{latency} / {samples}");
    assert!(sum(&app, "commits_total", "") >= 1.0 && sum(&app, "commit_seconds_count", "") >= 1.0);
    let [hits, misses] = ["hits", "misses"].map(|it| sum(&app, &format!("cache_{it}_total"), "store=\"counts\""));
    assert!(hits >= 1.0 && misses >= 3.0, "{hits} {misses}");
    service.stop().unwrap();
    expect(&app, "store_entries", "", 0.0);

    let logged = app.read("-counts-changelog").len();
    let _restored = running(&MEASURED, config("b"));
    expect(&app, "restored_records_total", "store=\"counts\"", logged as f64);
    expect(&app, "restore_remaining_records", "", 0.0);
    expect(&app, "store_entries", "store=\"counts\"", 3.0);
}
