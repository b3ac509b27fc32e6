//! The suite that the simulation's model of Kafka passes too.

use std::sync::Arc;
use std::thread;

use simulation::contract::{CASES, Clients};
use topo::kafka::client::{Environment, Librdkafka, OperatingSystem};
use topo_kafka_tests::{App, broker};

#[test]
fn a_real_broker_keeps_the_contract() {
    let app = App::new(&[]);
    thread::scope(|scope| {
        for (number, case) in CASES.iter().enumerate() {
            let environment = Environment { platform: Arc::new(OperatingSystem), connector: Arc::new(Librdkafka) };
            let name = format!("{}.contract{number}", app.id);
            scope.spawn(move || case(&Clients::new(environment, &broker::address(), &name)));
        }
    });
}
