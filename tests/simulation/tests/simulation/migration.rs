//! `formerly` converts each entry once, whatever strikes during the copy.

use std::time::Duration;

use simulation::{Disk, Fleet, Instance, chance, create_topic, for_each_seed, is_drained, pick, send, sleep, wall_ms};
use topo::{Driver, topology};
use topo_kafka::Guarantee;

use crate::shop::{self, expected, stored_whole};

topology! {
    const EUROS: Topology = {
        stream::<String, Option<i64>>("prices").to_table(Materialized("euros"));
    };

    const CENTS: Topology = {
        stream::<String, Option<i64>>("prices").to_table(Materialized("cents").formerly("euros").migrate(|euros: i64| Some(euros * 100)));
    };
}

fn feed(driver: &mut Driver<'_>, records: u64, keys: u64) {
    for _ in 0..records {
        let (key, price) = (format!("k{}", pick(0..keys)), chance(0.7).then(|| pick(1..1000) as i64));
        send("prices", key.as_bytes(), price.map(i64::to_be_bytes).as_ref().map(|it| &it[..]), wall_ms());
        driver.send_at("prices", key, price, wall_ms()).unwrap();
    }
}

#[test]
fn each_entry_is_converted_once() {
    for_each_seed(0..8, || {
        let guarantee = if chance(0.5) { Guarantee::ExactlyOnce } else { Guarantee::AtLeastOnce };
        create_topic("prices", pick(1..4) as i32);
        let mut old = Driver::new(&EUROS, &()).unwrap();
        feed(&mut old, 300, 100);
        let mut fleet =
            Fleet::new(Vec::new(), |disk| Instance::start(&EUROS, (), simulation::config().cache_bytes(0), disk));
        fleet.settle(|| is_drained(&["prices"]));
        let disks: Vec<Disk> = fleet.stop();

        let mut new = Driver::builder(&CENTS, &()).restore(old.snapshot().unwrap()).start().unwrap();
        let mut fleet = Fleet::new(disks, |disk| Instance::start(&CENTS, (), shop::any_config(guarantee), disk));
        // The copies are soon over, so these strike early. A slow fetch makes a copy take several transactions.
        simulation::set_slow_fetches(chance(0.7));
        fleet.make_network_flaky();
        for _ in 0..pick(1..5) {
            sleep(Duration::from_millis(pick(0..2500)));
            fleet.strike();
        }
        fleet.run_with_faults(20, |_| feed(&mut new, 1, 20));
        simulation::set_slow_fetches(false);
        fleet.settle(|| is_drained(&["prices"]));

        let exact = expected::<i64>(&new, "cents");
        assert_eq!(stored_whole(&fleet, "cents", exact.len()), exact);
        let logged = exact.into_iter().map(|(key, cents)| (key.into_bytes(), cents.to_be_bytes().into()));
        assert_eq!(shop::latest("app-cents-changelog"), logged.collect());
    });
}
