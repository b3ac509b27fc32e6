//! Two instances of examples/shop, as an operator would run them.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::thread;

use serde_json::{Value, json};
use topo_kafka_tests::{App, Peer, broker, eventually, signal, until};

use crate::python::{Serializers, python};
use crate::{apicurio, assert_mentions};

const CUSTOMERS: [&str; 6] = ["ann", "bob", "cleo", "dinah", "emil", "françois"];

struct Shop {
    child: Child,
    url: String,
    log: std::path::PathBuf,
}

impl Shop {
    fn start(app: &App, registry: &str, instance: &str) -> Self {
        let (properties, log) = (app.path(&format!("{instance}.properties")), app.path(&format!("{instance}.log")));
        let text = format!(
            "application.id={}\nbootstrap.servers={}\nschema.registry.url={}\nstate.dir={}\ncommit.interval.ms=100",
            app.id,
            broker::address(),
            registry,
            app.path(instance).display()
        );
        fs::write(&properties, text).unwrap();
        let mut command = Command::new(Peer::executable("shop"));
        command.arg(properties).arg("127.0.0.1:0").stdout(Stdio::piped()).stderr(File::create(&log).unwrap());
        let mut shop = Self { child: command.spawn().unwrap(), url: String::new(), log };
        let greeting = BufReader::new(shop.child.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
        shop.url = greeting.replace("listening on ", "");
        shop
    }

    fn get(&self, path: &str) -> (u16, String) {
        let client = reqwest::blocking::Client::builder().no_proxy().build().unwrap();
        let answer = client.get(format!("{}/{path}", self.url)).send().unwrap();
        (answer.status().as_u16(), answer.text().unwrap())
    }

    /// The owner of each customer, once every total is complete.
    fn owners(&self) -> Option<BTreeSet<String>> {
        let owner = |(index, customer)| {
            let answer: Value = serde_json::from_str(&self.get(&format!("totals/{customer}")).1).ok()?;
            let is_complete = answer["total"] == json!({ "orders": 10, "cents": 1270 + 10 * index });
            is_complete.then(|| format!("http://{}", answer["owner"].as_str().unwrap()))
        };
        CUSTOMERS.into_iter().enumerate().map(owner).collect()
    }

    fn terminate(mut self) {
        signal(&self.child.id().to_string(), "TERM");
        assert!(eventually("the shop to stop", || self.child.try_wait().unwrap()).success());
    }
}

impl Drop for Shop {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
        if thread::panicking() {
            eprintln!("{}", fs::read_to_string(&self.log).unwrap_or_default());
        }
    }
}

#[test]
fn two_shops_answer_for_each_other_and_stop_cleanly() {
    let (app, registry) = (App::new(&[]), apicurio::url());
    assert!(python("../../examples/shop/samples.py").args([&broker::address(), &registry]).status().unwrap().success());
    let [first, second] = ["a", "b"].map(|instance| Shop::start(&app, &registry, instance));
    let is_ready = |shop: &Shop| shop.get("ready") == (200, "Running\n".to_owned());
    until("both to be ready", || app.members() == Some(2) && is_ready(&first) && is_ready(&second));
    // Each answer is the same from both, so one of them has forwarded it.
    until("the same answers", || first.owners().is_some_and(|owners| second.owners() == Some(owners)));
    for shop in [&first, &second] {
        assert_eq!(shop.get("live").0, 200);
        until("an unknown customer", || shop.get("totals/no%2Fone").0 == 404);
        until("a lag", || shop.get("metrics").1.contains("topo_lag_records{"));
        assert_mentions(shop.get("metrics").1, &["# TYPE topo_node_records_total counter"]);
    }

    first.terminate();
    assert!(fs::read_to_string(app.path("a.log")).unwrap().contains(": stopped"));
    until("it to be gone from the group", || app.members() == Some(1));
    until("the other to have it all", || second.owners() == Some([second.url.clone()].into()));
    second.terminate();

    let updates = app.read("/totals");
    let last = updates.iter().rfind(|update| update.key == b"ann").unwrap().value.as_ref().unwrap();
    let total = Serializers::start(&registry, "totals").decode(json!({ "format": "avro" }), last);
    assert_eq!(total, json!({ "orders": 10, "cents": 1270 }));
}
